"""Potential-flow data of one WAMIT solution, as the non-dimensional rows that were published."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from floatdeck.model.findings import Finding, Origin
from floatdeck.model.values import Array

ZERO_FREQUENCY, INFINITE_FREQUENCY = -1.0, 0.0  # the periods that stand for the two limits


@dataclass(frozen=True)
class Columns:
    """What the columns of one kind of table hold. Values go as length to `power`, plus one a rotation."""

    meaning: str
    count: int
    periods: tuple[int, ...]
    modes: tuple[int, ...]
    values: tuple[int, ...]
    power: int


_DRIFT = Columns("mean drift", 8, (0,), (3,), (4, 6, 7), 1)
COLUMNS: dict[str, Columns] = {
    "hst": Columns("hydrostatic stiffness", 3, (), (0, 1), (2,), 2),
    "1": Columns("added mass and damping", 5, (0,), (1, 2), (3, 4), 3),
    "3": Columns("wave excitation", 7, (0,), (2,), (3, 5, 6), 2),
    **dict.fromkeys(("7", "8", "9"), _DRIFT),
    **{
        f"{number}{letter}": Columns(f"{name}-frequency QTF", 9, (0, 1), (4,), (5, 7, 8), 1)
        for number in (10, 11, 12)
        for letter, name in (("d", "difference"), ("s", "sum"))
    },
}


def rotation_flags(modes: Array) -> Array:
    """1 where a mode, counted from 1, is a rotation of its body; else 0."""
    return np.asarray((np.abs(modes) - 1) % 6 >= 3, dtype=float)


@dataclass(frozen=True, eq=False)
class Coefficients:
    """The rows of one table, laid out as `COLUMNS` says."""

    rows: Array = field(repr=False)
    digits: int = 7
    file: str = ""
    first_line: int = 1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Coefficients) and np.array_equal(self.rows, other.rows)

    def origin(self, row: int = 0) -> Origin:
        return Origin(self.file, self.first_line + row)

    def powers(self, columns: Columns) -> Array:
        """The power of length in each row's values."""
        return np.asarray(columns.power + rotation_flags(self.rows[:, list(columns.modes)]).sum(axis=1))


@dataclass(frozen=True)
class StateSpace:
    """dx/dt = A x + B u, load = C x; dimensional. Only an excitation model has a heading and time shift."""

    title: str = field(compare=False)
    states_per_mode: tuple[int, ...]
    a: tuple[tuple[float, ...], ...] = field(repr=False)
    b: tuple[tuple[float, ...], ...] = field(repr=False)
    c: tuple[tuple[float, ...], ...] = field(repr=False)
    heading: float | None = None
    time_shift: float | None = None


@dataclass(frozen=True)
class PotentialFlow:
    """Tables and state-space models, each under the name that WAMIT users know it by ("1", "12d", "ss")."""

    tables: Mapping[str, Coefficients]
    state_spaces: Mapping[str, StateSpace] = field(default_factory=dict)
    notes: tuple[Finding, ...] = field(default=(), compare=False)

    def frequencies(self, name: str) -> Array:
        """The finite frequencies of a table, rising (rad/s)."""
        periods = np.unique(self.tables[name].rows[:, 0])
        return np.asarray(2 * np.pi / periods[periods > 0][::-1])
