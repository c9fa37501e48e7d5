"""Telling a spar from other hulls."""

from __future__ import annotations

from floatdeck.model.deck import Deck
from floatdeck.model.hull.members import draft
from floatdeck.physics.hydro.hull import Hull

_SLENDERNESS = 3.0  # draft over the cube root of displacement; OC3's spar has 6, and the MIT TLP 2


def is_spar(deck: Deck) -> bool:
    if deck.floater.hydro is None or deck.simulation["CompSub"]:
        return False
    return bool(draft(deck) >= _SLENDERNESS * max(Hull(deck).volume, 0.0) ** (1 / 3))
