"""Statistics and damage-equivalent loads (DEL) of a record in time."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import rainflow

from floatdeck.model.values import Array

SLOPES = (3, 4, 10)  # of the S-N curves of chain, welded steel and blades
_FEW = 24  # turning points


def _turning_points(record: Array) -> Array:
    steps = np.diff(record)
    if not steps.all():
        record = record[np.append(True, steps != 0)]
        steps = np.diff(record)
    rising = steps > 0
    return record[np.concatenate([[True], rising[1:] != rising[:-1], [True]])] if len(steps) else record


class Cycles(NamedTuple):
    """The rainflow count of ASTM E1049, with half cycles and without bins."""

    ranges: Array
    counts: Array
    duration: float  # s

    @classmethod
    def of(cls, record: Array, duration: float) -> Cycles:
        points, closed = _turning_points(record), []
        # A range within both its neighbours is a whole cycle in any count. Taking those at once spares the loop.
        while len(points) > _FEW:
            ranges = np.abs(points[1:] - points[:-1])
            inner = np.flatnonzero((ranges[1:-1] < ranges[:-2]) & (ranges[1:-1] <= ranges[2:])) + 1
            if len(inner) < 3:
                break
            closed.append(ranges[inner])
            kept = np.ones(len(points), dtype=bool)
            kept[inner] = kept[inner + 1] = False
            points = points[kept]
        # The library misses the half cycle of a record of two points, unless the last is repeated.
        left = [*points.tolist(), float(points[-1])]
        counted = [(size, count) for size, _, count, _, _ in rainflow.extract_cycles(left)]
        sizes, counts = np.reshape(counted, (-1, 2)).T
        whole = np.concatenate([sizes, *closed])
        return cls(whole, np.append(counts, np.ones(len(whole) - len(counts))), duration)

    def equivalent_range(self, slope: float) -> float:
        """The range that does the same damage at 1 Hz."""
        greatest = float(self.ranges.max(initial=0.0))
        if not greatest:
            return 0.0
        return greatest * math.pow(self.counts @ (self.ranges / greatest) ** slope / self.duration, 1 / slope)

    def damage_rate(self, slope: float) -> float:
        """The sum of the ranges to the power `slope`, for each second."""
        return float(self.equivalent_range(slope) ** slope)


def figures_of(record: Array, duration: float) -> list[float]:
    """Mean, σ, least and greatest value, and the DEL for each of SLOPES. All are NaN if a value is not finite."""
    least, greatest = float(record.min()), float(record.max())
    if not math.isfinite(greatest - least):
        return [math.nan] * (4 + len(SLOPES))
    if least == greatest:
        return [least, 0.0, least, least, *[0.0] * len(SLOPES)]
    cycles = Cycles.of(record, duration)
    return [float(record.mean()), float(record.std()), least, greatest, *map(cycles.equivalent_range, SLOPES)]
