"""Uncontrolled blades, held at the same pitch in every version."""

from __future__ import annotations

from dataclasses import replace

from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, warning
from floatdeck.model.turbine.blade_pitch import (
    INITIAL_PITCH,
    controlled_later,
    held_pitch,
    with_neutral_pitch_stated,
)


def with_held_pitch(deck: Deck, version: float) -> tuple[Deck, list[Finding]]:
    if version >= 5.0:
        return with_neutral_pitch_stated(deck), []
    structure = deck.turbine.structure
    held = dict(zip(INITIAL_PITCH, held_pitch(deck), strict=False))
    moved = [key for key, pitch in held.items() if pitch != structure[key]]
    if not moved:
        return deck, []
    key = moved[0]
    message = (
        f"{key} is now {held[key]:g}° and not {structure[key]:g}°. OpenFAST 5.0 holds uncontrolled blades at"
        f" ServoDyn's PitNeut from the first step, and {version} holds them at BlPitch."
    )
    if controlled_later(deck):
        message += " The controller starts from BlPitch too, so the runs differ from TPCOn on."
    turbine = replace(deck.turbine, structure=structure.updated(held))
    return replace(deck, turbine=turbine), [warning("translated-input", message, structure.origin(key))]
