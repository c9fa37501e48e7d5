"""Steps that turn one deck into another."""
