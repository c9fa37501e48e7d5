"""The unit and scaling law of every input."""
