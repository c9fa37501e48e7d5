"""What a deck must become, and what must be said, for it to behave the same in another version."""
