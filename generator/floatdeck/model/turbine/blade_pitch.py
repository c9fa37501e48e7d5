"""The pitch at which blades stand while nothing controls them.

OpenFAST 5.0 holds them at ServoDyn's PitNeut, and earlier versions at ElastoDyn's BlPitch. A deck that was read
from an earlier version has no PitNeut, and so its blades stay wherever BlPitch puts them.
"""

from __future__ import annotations

from dataclasses import replace

from floatdeck.model.deck import Deck

INITIAL_PITCH = tuple(f"BlPitch({n})" for n in (1, 2, 3))
NEUTRAL_PITCH = tuple(f"PitNeut({n})" for n in (1, 2, 3))


def starts_uncontrolled(deck: Deck) -> bool:
    """Whether ServoDyn commands the blades at the start, with no pitch controller to say where to."""
    servo = deck.controller.servo if deck.controller else None
    return servo is not None and (servo["PCMode"] == 0 or servo["TPCOn"] > 0)


def controlled_later(deck: Deck) -> bool:
    """Whether a pitch controller takes over within the run. It has then been running since the start."""
    servo = deck.controller.servo if deck.controller else None
    return servo is not None and servo["PCMode"] != 0 and 0 < servo["TPCOn"] <= deck.simulation["TMax"]


def held_pitch(deck: Deck) -> tuple[float, ...]:
    """The pitch of each blade (deg) until a controller or a manoeuvre moves it."""
    structure = deck.turbine.structure
    initial = [structure[key] for key in INITIAL_PITCH[: deck.turbine.blade_count]]
    if not deck.controller or not starts_uncontrolled(deck):
        return tuple(initial)
    servo = deck.controller.servo
    return tuple(servo.get(key, pitch) for key, pitch in zip(NEUTRAL_PITCH, initial, strict=False))


def with_blade_pitch(deck: Deck, pitch: float) -> Deck:
    """The deck with its blades starting at `pitch` (deg), and staying there while they are uncontrolled."""
    structure = deck.turbine.structure.updated(dict.fromkeys(INITIAL_PITCH, pitch))
    deck = replace(deck, turbine=replace(deck.turbine, structure=structure))
    if not deck.controller or not starts_uncontrolled(deck):
        return deck
    servo = deck.controller.servo
    stated = {key: pitch for key in NEUTRAL_PITCH if key in servo}
    return replace(deck, controller=replace(deck.controller, servo=servo.updated(stated)))


def with_neutral_pitch_stated(deck: Deck) -> Deck:
    """The deck with the PitNeut that makes OpenFAST 5.0 hold the blades where the deck holds them."""
    if not deck.controller or not starts_uncontrolled(deck):
        return deck
    servo = deck.controller.servo.updated(dict(zip(NEUTRAL_PITCH, held_pitch(deck), strict=False)))
    return replace(deck, controller=replace(deck.controller, servo=servo))
