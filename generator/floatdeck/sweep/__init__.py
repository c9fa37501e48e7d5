"""Many designs from one case, on all cores or on a cluster."""
