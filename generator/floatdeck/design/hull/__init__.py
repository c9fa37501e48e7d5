"""Scaling, ballasting and solving a hull."""
