"""ROSCO's settings, its table of rotor performance, and its compiled library."""
