"""The files that need a reader or a translation of their own."""
