"""Text to model and back: the only part that knows files, versions and templates."""
