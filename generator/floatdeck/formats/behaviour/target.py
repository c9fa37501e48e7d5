"""A deck in the terms of the version that is about to be written."""

from __future__ import annotations

from floatdeck.formats.behaviour.pitch import with_held_pitch
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding


def in_terms_of(deck: Deck, version: str) -> tuple[Deck, list[Finding]]:
    """The deck that behaves in `version` as `deck` does, and a finding for each input that stands in the way."""
    return with_held_pitch(deck, float(version))
