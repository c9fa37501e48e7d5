"""The whole floating turbine: equilibrium, modes, RAOs and the closed loop."""
