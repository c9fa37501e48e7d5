"""The lines at rest as MoorDyn has them: straight segments, with their weight at the nodes.

Such a line leaves the seabed a node at a time. Its tension stays close to the catenary's, but its stiffness is a
sawtooth about the catenary's, and a small motion feels a single tooth.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Site
from floatdeck.model.values import Array, Inputs
from floatdeck.physics.coupled.newton import find_equilibrium
from floatdeck.physics.mooring.catenary import Cable, Tensions
from floatdeck.physics.mooring.lines import Line, Mooring

_SLACK = 1e-3  # horizontal over vertical tension, under which a line hangs straight down
_GREATEST_STEP = 0.3  # of the horizontal tension
_TOLERANCE = 1e-10  # of that step


def touchdown_ratio(line: Line, rest: Tensions) -> float:
    """A segment's length over the line's radius of curvature at touchdown; 0 unless it rises from the seabed."""
    count = line.row.cells.get("NumSegs", 0)
    if count < 1 or rest.on_seabed <= 0 or rest.up_on_a < 0 or rest.horizontal <= _SLACK * rest.down_on_b:
        return 0.0
    weight = line.cable.weight * line.cable.length / count
    return float(weight / rest.horizontal) if rest.down_on_b > weight else 0.0


def in_segments(cable: Cable, count: int, span: float, rise: float, smooth: Tensions) -> Tensions | None:
    """The tensions of `count` segments that rise from the seabed at end A. `smooth` is the catenary's answer."""
    length = cable.length / count
    above = cable.weight * length * (np.arange(count) + 0.5)  # the weight between each segment and end B

    def gap(tension: Array) -> Array:
        vertical = np.maximum(tension[1] - above, 0.0)
        reach = length * (1 / np.hypot(tension[0], vertical) + 1 / cable.stiffness)
        return np.array([span - tension[0] * reach.sum(), rise - vertical @ reach])

    start = np.array([smooth.horizontal, smooth.down_on_b])
    sizes = np.full(2, _GREATEST_STEP * smooth.horizontal)
    found, _ = find_equilibrium(gap, start, sizes, _TOLERANCE)
    if found is None or found[0] <= 0:
        return None
    horizontal, top = found.tolist()
    lift = top - cable.weight * cable.length
    return Tensions(horizontal, max(lift, 0.0), top, max(-lift / cable.weight, 0.0))


class SegmentedMooring(Mooring):
    """Lines that rise from the seabed at `rest` are in segments. Elsewhere a segment changes next to nothing."""

    def __init__(self, inputs: Inputs, site: Site, reference: Array, rest: Sequence[Tensions]) -> None:
        super().__init__(inputs, site, reference)
        self._segmented = [touchdown_ratio(*one) > 0 for one in zip(self.lines, rest, strict=True)]
        self._legs = []  # that short cut knows catenaries alone

    def _line_tensions(self, number: int, span: float, height_a: float, height_b: float) -> Tensions:
        smooth, line = super()._line_tensions(number, span, height_a, height_b), self.lines[number]
        if not self._segmented[number]:
            return smooth
        found = in_segments(line.cable, line.row["NumSegs"], span, height_b - max(height_a, 0.0), smooth)
        if found is None:
            raise Unmodelled(
                f"the segments of line {line.row['ID']} go slack in a small motion",
                *line.row.origin,
                "NumSegs",
            )
        return found
