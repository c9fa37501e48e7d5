"""The kinds of mooring, and how each is sized."""
