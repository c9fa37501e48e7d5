"""Masses, the bending tower, and ElastoDyn's fast modes."""
