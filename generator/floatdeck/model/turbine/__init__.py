"""The rotor's performance, its wind field, and who controls it."""
