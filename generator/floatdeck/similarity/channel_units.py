"""The unit of an output channel: its size in SI, and its power of the Froude scale."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from floatdeck.similarity.units import FORCE, MASS, MOMENT, POWER, RATE, TIME

_BASES = {
    **{
        "m": 1.0,
        "s": TIME,
        "sec": TIME,
        "kg": MASS,
        "N": FORCE,
        "Nm": MOMENT,
        "J": MOMENT,
        "W": POWER,
        "Pa": 1.0,
    },
    **{"Hz": RATE, "rpm": RATE, "RPM": RATE, "deg": 0.0, "rad": 0.0, "%": 0.0, "1": 0.0},
}
_PREFIXES = {"": 1.0, "k": 1e3, "M": 1e6}
_FACTOR = re.compile(rf"([kM]??)({'|'.join(_BASES)})(?:\^|\*\*)?(\d?)")


class Unit(NamedTuple):
    size: float  # of its prefixes
    froude_power: float
    bases: tuple[str, ...]  # equal for units that differ in their prefixes and spelling alone


def unit_of(spelling: str) -> Unit | None:
    """None for a unit that is not known."""
    size, power, bases = 1.0, 0.0, []
    spelling = spelling.replace("²", "2").replace("³", "3").replace("Nm", "N-m").replace("**", "^")
    for depth, side in enumerate(spelling.split("/")):
        for word in filter(None, re.split(r"[-·*. ()]+", side)):
            if not (found := _FACTOR.fullmatch(word)):
                return None
            exponent = int(found[3] or 1) * (-1 if depth else 1)
            size *= math.pow(_PREFIXES[found[1]], exponent)
            power += exponent * _BASES[found[2]]
            bases.append(f"{found[2].lower().replace('sec', 's')}{exponent}")
    return Unit(size, power, tuple(sorted(bases)))
