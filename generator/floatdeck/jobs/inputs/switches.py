"""The main file's switches for the modules. A `Deck` holds a module only if its switch is on."""

from __future__ import annotations

from dataclasses import replace

from floatdeck.errors import InputError
from floatdeck.jobs.inputs.places import Place, put
from floatdeck.model.deck import Deck

_MODULES: dict[str, Place] = {
    "CompInflow": ("site", "wind"),
    "CompAero": ("turbine", "aero"),
    "CompServo": ("controller",),
    "CompSeaSt": ("site", "sea"),
    "CompHydro": ("floater", "hydro"),
    "CompMooring": ("mooring",),
}
_FILES = {"CompInflow": "InflowFile", "CompMooring": "MooringFile"}


def value_of(deck: Deck, key: str) -> int:
    aero, mooring = deck.turbine.aero, deck.mooring
    return {
        "CompElast": 2 if deck.turbine.beam_blades else 1,
        "CompInflow": 1 if deck.site.wind else int(deck.simulation["CompInflow"] == 2) * 2,
        "CompAero": 0 if aero is None else 2 if aero.kind == "AeroDyn" else 1,
        "CompServo": int(deck.controller is not None),
        "CompSeaSt": int(deck.site.sea is not None),
        "CompHydro": int(deck.floater.hydro is not None),
        "CompMooring": 0 if mooring is None else 1 if mooring.kind == "MAP" else 3,
    }[key]


def switched(deck: Deck, key: str, value: int) -> Deck:
    """A module can be switched off. To switch one on needs its file, which was not read."""
    if value == value_of(deck, key):
        return deck
    if value or key not in _MODULES:
        remedy = f"give {_FILES[key]} too" if key in _FILES else "read a deck in which it is switched on"
        raise InputError(f"the deck does not hold the module that {value} would choose; {remedy}")
    deck = put(deck, _MODULES[key], None)
    if key == "CompInflow":
        return replace(deck, simulation=deck.simulation.updated(CompInflow=0))
    return replace(deck, floater=replace(deck.floater, dampers=())) if key == "CompServo" else deck
