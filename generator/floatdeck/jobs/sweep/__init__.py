"""Many designs from one case."""
