"""The inputs that a calibration may change, and the size of a change that matters in each."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from floatdeck.errors import InputError
from floatdeck.jobs.inputs.catalogue import catalogue_of
from floatdeck.jobs.inputs.plain_values import holds_integers
from floatdeck.model.deck import Deck
from floatdeck.model.values import Array
from floatdeck.physics.decay.records import Decay

SIZE_OF_A_CHANGE = 0.05  # of an inertia or a stiffness, for an input outside the added matrices
ADDED = ("AddCLin", "AddBLin", "AddBQuad")
# By whether the row is a moment's, and then whether the column is a rotation's.
_UNITS = {
    "AddCLin": (("N/m", "N/rad"), ("N m/m", "N m/rad")),
    "AddBLin": (("N s/m", "N s/rad"), ("N m s/m", "N m s/rad")),
    "AddBQuad": (("N s²/m²", "N s²/rad²"), ("N m s²/m²", "N m s²/rad²")),
}


class Scales(NamedTuple):
    """Of each of the six motions, in SI units."""

    inertia: Array
    omega: Array
    amplitude: Array


class FittedInput(NamedTuple):
    name: str
    unit: str
    before: float
    size: float
    matrix: str = ""  # one of ADDED
    motion: int | None = None  # on whose diagonal it lies

    def value(self, change: float) -> float:
        return float(self.before + change * self.size)


def _of_matrix(deck: Deck, key: str, row: int, column: int, scales: Scales) -> FittedInput:
    name, i, j = f"HydroDyn.{key}({row + 1},{column + 1})", row % 6, column % 6
    inertia, omega = (math.sqrt(part[i] * part[j]) for part in (scales.inertia, scales.omega))
    size = {"AddCLin": 0.1 * omega**2, "AddBLin": 0.02 * omega, "AddBQuad": 0.02 / scales.amplitude[j]}[key]
    return FittedInput(
        name, _UNITS[key][i > 2][j > 2], deck[name], size * inertia, key, i if i == j else None
    )


def _named(deck: Deck, name: str, released: Sequence[int], scales: Scales) -> Iterator[FittedInput]:
    target, found = catalogue_of(deck).find(name), deck.describe(name)
    entry = target.entries[0]
    if entry.key in ADDED:
        places = [target.position] if target.position else [(n, n) for n in released]
        yield from (_of_matrix(deck, entry.key, row, column, scales) for row, column in places)
        return
    values = np.ravel(found.value)
    if holds_integers(entry) or values.dtype.kind != "f" or not values.size:
        raise InputError("only a real number can be fitted", key=name)
    if np.ptp(values) or (values.size > 1 and not entry.column):
        raise InputError(f"it has several values; name one, as in {name}(1)", key=name)
    yield FittedInput(found.key, found.unit, float(values[0]), max(0.02 * abs(values[0]), 0.1))


def fitted_inputs(
    deck: Deck, names: Sequence[str], decays: Sequence[Decay], scales: Scales
) -> list[FittedInput]:
    """A matrix's bare name stands for its diagonal entry of each released motion."""
    released = sorted({motion for decay in decays for motion in decay.releases})
    listed = [name.strip() for names_ in names or ADDED for name in re.split(r",(?![^(]*\))", names_)]
    found = {one.name: one for name in listed for one in _named(deck, name, released, scales)}
    return list(found.values())
