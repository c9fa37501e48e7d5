"""Folders of load cases: writing them, and the table of their runs."""
