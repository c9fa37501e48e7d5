"""The depth of the seabed that OpenFAST gives to the mooring."""

from __future__ import annotations

from dataclasses import replace

from floatdeck.model.deck import Deck

_WITHOUT_TIDE = ("4.0", "4.1", "4.2", "5.0")


def seabed_depth(deck: Deck, version: str) -> float:
    """Before 4.0 the lines' seabed lies MSL2SWL deeper than WtrDpth (m)."""
    return deck.site.environment.number("WtrDpth") if version in _WITHOUT_TIDE else deck.site.depth


def with_seabed_stated(deck: Deck) -> Deck:
    """Under a tide, MoorDyn's own WtrDpth holds the seabed where the deck's version has it."""
    mooring = deck.mooring
    if (
        not mooring
        or mooring.kind != "MoorDyn"
        or "WtrDpth" in mooring
        or not deck.site.environment["MSL2SWL"]
    ):
        return deck
    return replace(deck, mooring=mooring.updated(WtrDpth=seabed_depth(deck, deck.provenance.version)))
