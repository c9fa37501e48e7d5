"""Where each file's inputs lie within a `Deck`, under the module names that `diff` prints."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from floatdeck.model.deck import Deck
from floatdeck.model.values import Inputs

Place = tuple[str | int, ...]  # attributes, keys and positions, from the deck down
MAIN: Place = ("simulation",)
ENVIRONMENT: Place = ("site", "environment")
SERVO: Place = ("controller", "servo")
DAMPERS: Place = ("floater", "dampers")
_NUMBER = re.compile(r"\(\d+\)")


class Module(NamedTuple):
    name: str
    kind: str  # names its template
    places: tuple[Place, ...]  # the model keeps some files in two parts


def _step(holder: Any, step: str | int) -> Any:
    if isinstance(holder, Inputs):
        return holder.get(str(step))
    return holder[step] if isinstance(step, int) else getattr(holder, step, None)


def at(deck: Deck, place: Place) -> Any:
    found: Any = deck
    for step in place:
        found = _step(found, step)
    return found


def _put(holder: Any, place: Place, value: Any) -> Any:
    if not place:
        return value
    step, inner = place[0], _put(_step(holder, place[0]), place[1:], value)
    if isinstance(holder, Inputs):
        return holder.updated({str(step): inner})
    if isinstance(step, int):
        return (*holder[:step], inner, *holder[step + 1 :])
    return replace(holder, **{step: inner})


def put(deck: Deck, place: Place, value: Any) -> Deck:
    """The deck with `value` in that place. All else stays the very same object, so that its figures are reused."""
    changed: Deck = _put(deck, place, value)
    return changed


def _with_nested(deck: Deck, name: str, *places: Place) -> Iterator[Module]:
    inputs = at(deck, places[0])
    if not isinstance(inputs, Inputs):
        return
    yield Module(name, inputs.kind, places)
    for key, value in inputs.values.items():
        if isinstance(value, Inputs):
            number = _NUMBER.search(key) or _NUMBER.search(name)
            yield from _with_nested(deck, value.kind + (number[0] if number else ""), (*places[0], key))
        elif key.endswith("StCfiles"):
            for n in range(len(value)):
                yield from _with_nested(deck, f"{key}({n + 1})", (*places[0], key, n))


def modules_of(deck: Deck) -> Iterator[Module]:
    yield from _with_nested(deck, "OpenFAST", MAIN, ENVIRONMENT)
    yield from _with_nested(deck, "ElastoDyn", ("turbine", "structure"), ("floater", "platform"))
    for n in range(len(deck.turbine.beam_blades)):
        yield from _with_nested(deck, f"BeamDyn({n + 1})", ("turbine", "beam_blades", n))
    yield from _with_nested(deck, "InflowWind", ("site", "wind"))
    yield from _with_nested(deck, "AeroDyn", ("turbine", "aero"))
    yield from _with_nested(deck, "ServoDyn", SERVO)
    for n in range(len(deck.floater.dampers)):
        yield from _with_nested(deck, f"SStCfiles({n + 1})", (*DAMPERS, n))
    yield from _with_nested(deck, "SeaState", ("site", "sea"))
    yield from _with_nested(deck, "HydroDyn", ("floater", "hydro"))
    is_map = deck.mooring is not None and deck.mooring.kind == "MAP"
    yield from _with_nested(deck, "MAP++" if is_map else "MoorDyn", ("mooring",))


def of_all_blades(name: str) -> str:
    """The name that stands for a blade's module on every blade. Other modules have no such name."""
    return name if "StCfiles" in name else _NUMBER.sub("", name)
