"""The `floatdeck` command: arguments and terminal output."""

from floatdeck.cli import comparing, decks, runs, seas, simulations
from floatdeck.cli.group import main

__all__ = ["comparing", "decks", "main", "runs", "seas", "simulations"]
