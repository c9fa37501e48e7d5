"""A deck tuned to records of free decays."""
