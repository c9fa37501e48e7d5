"""Waves, hydrostatics, strip theory and potential flow."""
