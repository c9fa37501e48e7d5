"""Findings: what is wrong or doubtful in a deck, where, and how to mend it."""
