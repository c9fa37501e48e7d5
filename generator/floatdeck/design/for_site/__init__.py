"""Sizing mooring, tower and controller for the loads at a site."""
