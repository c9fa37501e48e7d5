"""What makes a design ready to run: wind, sea, initial conditions, steps and channels."""
