"""From what a user names, a path or a deck, to a deck."""

from __future__ import annotations

import os
from pathlib import Path

from floatdeck.formats.read import read_deck
from floatdeck.model.deck import Deck

DeckLike = Deck | str | os.PathLike[str]


def is_built_in(name: str) -> bool:
    return False


def load(deck: DeckLike, *, floater_only: bool = False, mooring_file: str | None = None) -> Deck:
    if isinstance(deck, Deck):
        return deck
    return read_deck(
        Path(deck), floater_only=floater_only, mooring_file=Path(mooring_file) if mooring_file else None
    )
