"""Where the nacelle points."""

from __future__ import annotations

from dataclasses import replace

from floatdeck.model.deck import Deck


def with_nacelle_toward(deck: Deck, heading: float) -> Deck:
    """The nacelle, and the rest position of its spring, for a wind toward `heading` (deg)."""
    structure, controller = deck.turbine.structure.updated(NacYaw=heading), deck.controller
    return replace(
        deck,
        turbine=replace(deck.turbine, structure=structure),
        controller=controller and replace(controller, servo=controller.servo.updated(YawNeut=heading)),
    )
