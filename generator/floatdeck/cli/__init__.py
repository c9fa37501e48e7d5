"""The `floatdeck` command: arguments and terminal output."""

from floatdeck.cli import decks, runs
from floatdeck.cli.group import main

__all__ = ["decks", "main", "runs"]
