"""Scaling a turbine, and fitting its tower to the floater."""
