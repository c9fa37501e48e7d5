"""The main file's switches for the modules. A `Deck` holds a module only if its switch is on."""

from __future__ import annotations

from dataclasses import replace

from floatdeck.errors import InputError
from floatdeck.formats.module_switches import module_switches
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


def switched(deck: Deck, key: str, value: int) -> Deck:
    """A module can be switched off. To switch one on needs its file, which was not read."""
    if value == module_switches(deck)[key]:
        return deck
    if value or key not in _MODULES:
        remedy = f"give {_FILES[key]} too" if key in _FILES else "read a deck in which it is switched on"
        raise InputError(f"the deck does not hold the module that {value} would choose; {remedy}")
    deck = put(deck, _MODULES[key], None)
    if key == "CompInflow":
        return replace(deck, simulation=deck.simulation.updated(CompInflow=0))
    return replace(deck, floater=replace(deck.floater, dampers=())) if key == "CompServo" else deck
