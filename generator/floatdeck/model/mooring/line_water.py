"""The waves and current that MoorDyn's option WaterKin puts on the lines."""

from __future__ import annotations

from dataclasses import dataclass, field

from floatdeck.model.findings import Origin
from floatdeck.model.values import Attachment

Rows = tuple[tuple[float, ...], ...]
SEA_STATE = "SEASTATE"  # the option's value where the lines take all from SeaState's own grid


@dataclass(frozen=True)
class Waves:
    """The grid's axes (m), with a series of time (s) and elevation (m) unless the waves are SeaState's."""

    step: float
    heading: float
    axes: Rows
    series: Rows | None


@dataclass(frozen=True)
class LineWater(Attachment):
    """`current` has rising heights (m) with the velocity along x and y (m/s), or alone if it is SeaState's.

    `content` lists the numbers for comparisons, and is the same whichever version's file they came from.
    """

    waves: Waves | None = field(default=None, compare=False, repr=False)
    current: Rows = field(default=(), compare=False, repr=False)

    @classmethod
    def of(cls, waves: Waves | None, current: Rows, origin: Origin) -> LineWater:
        tables = {"current": current}
        if waves:
            tables |= {"waves": ((waves.step, waves.heading), *waves.axes), "series": waves.series or ()}
        rows = (
            " ".join([name, *(repr(float(value)) for value in row)])
            for name in tables
            for row in tables[name]
        )
        return cls("WaterKin.dat", "\n".join(rows).encode(), (), origin, waves, current)
