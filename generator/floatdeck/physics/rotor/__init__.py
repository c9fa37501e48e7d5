"""Thrust, torque and the pitch loop's gains."""
