"""Lines at rest, and what they are made of."""
