"""Free decays: what a record shows, and the simulation that is fitted to it."""
