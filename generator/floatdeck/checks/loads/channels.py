"""The statistics and DELs of all channels of an output, and their means over runs."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from floatdeck.formats.outputs import Output
from floatdeck.model.values import Array
from floatdeck.physics.loads.records import SLOPES, figures_of

STATISTICS = ("mean", "std", "min", "max")
FIGURES = (*STATISTICS, *(f"DEL m={slope}" for slope in SLOPES))
_POWERS = np.array(SLOPES, dtype=float)


def plain(value: float) -> float | None:
    return float(f"{value:.9g}") + 0.0 if math.isfinite(value) else None


class Channels(Mapping[str, dict[str, Any]]):
    """Each channel's entry of `results --json`. They are kept as one array, since a study has a million."""

    def __init__(self, names: Sequence[str], units: Sequence[str], figures: Array) -> None:
        self.names = [sys.intern(name) for name in names]
        self.units = [sys.intern(unit) for unit in units]
        self.figures = figures  # channels × FIGURES

    @classmethod
    def of(cls, output: Output) -> Channels:
        duration, columns = float(output.time[-1] - output.time[0]), output.columns
        figures = [figures_of(output.values(column), duration) for column in columns.values()]
        units = [output.units[column] for column in columns.values()]
        return cls(list(columns), units, np.reshape(figures, (-1, len(FIGURES))))

    @classmethod
    def none(cls) -> Channels:
        return cls([], [], np.zeros((0, len(FIGURES))))

    def _entry(self, row: int) -> dict[str, Any]:
        figures = [plain(value) for value in self.figures[row].tolist()]
        ranges = dict(zip(map(str, SLOPES), figures[len(STATISTICS) :], strict=True))
        return {"unit": self.units[row], **dict(zip(STATISTICS, figures, strict=False)), "del": ranges}

    def __getitem__(self, name: str) -> dict[str, Any]:
        if name not in self.names:
            raise KeyError(name)
        return self._entry(self.names.index(name))

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def to_dict(self) -> dict[str, dict[str, Any]]:
        return {name: self._entry(row) for row, name in enumerate(self.names)}

    def at(self, names: Sequence[str]) -> Array:
        """The figures of these channels, with NaN for one that is absent."""
        if names == self.names:
            return self.figures
        rows = {name: row for row, name in enumerate(self.names)}
        padded = np.vstack([self.figures, np.full(len(FIGURES), np.nan)])
        return np.asarray(padded[[rows.get(name, -1) for name in names]])


def weighted(tables: Sequence[Channels], weights: Sequence[float]) -> Channels:
    """The weighted sum of each statistic, and of damage for the DELs. A channel that a table lacks is NaN."""
    units = {name: unit for table in tables for name, unit in zip(table.names, table.units, strict=True)}
    names, count = list(units), len(STATISTICS)
    sums = np.zeros((len(names), len(FIGURES)))
    for table, weight in zip(tables, weights, strict=True):
        figures = table.at(names)
        sums += weight * np.hstack([figures[:, :count], figures[:, count:] ** _POWERS])
    sums[:, count:] **= 1 / _POWERS
    return Channels(names, list(units.values()), sums)


def mean_of(tables: Sequence[Channels]) -> Channels:
    return weighted(tables, [1 / len(tables)] * len(tables))
