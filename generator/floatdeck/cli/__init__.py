"""The `floatdeck` command: arguments and terminal output."""

from floatdeck.cli import comparing, decks, editing, runs, seas, simulations
from floatdeck.cli.group import main

__all__ = ["comparing", "decks", "editing", "main", "runs", "seas", "simulations"]
