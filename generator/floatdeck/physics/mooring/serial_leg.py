"""Lines in a row from an anchor to a fairlead. They share one horizontal tension, so two unknowns place every joint.

That is several times quicker than balancing each joint, which remains the way for any shape that this one refuses.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from floatdeck.physics.mooring.catenary import Cable, Tensions, hanging_ends

_TOLERANCE = 1e-13  # of the leg's length
_LIGHTEST = 1e-3  # N/m
_MOST_STEPS = 40


class Joint(NamedTuple):
    out: float  # m from the fairlead, toward the anchor
    down: float  # m
    on_seabed: float  # N that the seabed carries


@dataclass(frozen=True)
class SerialLeg:
    """`cables` run from the fairlead down, and `weights` (N, in water) hang at the joints between them."""

    cables: list[Cable]
    weights: list[float]
    on_seabed: bool  # whether the anchor is

    @property
    def is_plain(self) -> bool:
        """Whether every line sinks or floats, and none has friction."""
        return all(abs(cable.weight) >= _LIGHTEST and not cable.friction for cable in self.cables)

    def _shape(
        self, horizontal: float, vertical: float
    ) -> tuple[list[tuple[float, ...]], list[float]] | None:
        """Each line's `hanging_ends`, and what the seabed carries at its lower end.

        None unless the leg rises all the way from its touchdown, and lies flat before that.
        """
        parts: list[tuple[float, ...]] = []
        carried = []
        for cable, weight in zip(self.cables, [*self.weights, 0.0], strict=True):
            hangs = vertical > max(cable.weight * cable.length, 0.0)
            laid = 0.0 if hangs else cable.length - vertical / cable.weight
            if laid and (min(weight, cable.weight) < 0 or not self.on_seabed):
                return None
            hung = cable._replace(length=cable.length - laid)
            x, z, xh, xv, zv = hanging_ends(hung, horizontal, vertical) if vertical else (0.0,) * 5
            stretch = laid / cable.stiffness
            parts.append((x + laid + horizontal * stretch, z, xh + stretch, xv, zv))
            vertical = max(vertical - cable.weight * cable.length, 0.0) - weight
            if vertical < 0 and not self.on_seabed:
                return None
            carried.append(max(-vertical, 0.0))
            vertical = max(vertical, 0.0)
        return parts, carried

    def _tensions(self, horizontal: float, vertical: float) -> list[Tensions]:
        found = []
        for cable, weight in zip(self.cables, [*self.weights, 0.0], strict=True):
            lower = max(vertical - cable.weight * cable.length, 0.0)
            found.append(Tensions(horizontal, lower, vertical, 0.0))
            vertical = max(lower - weight, 0.0)
        return found

    def joints(self, span: float, rise: float, guess: Tensions) -> tuple[list[Joint], list[Tensions]] | None:
        """Where each joint is, from a `guess` at the top line; and each line's tensions, with B as its upper end."""
        horizontal, vertical = guess.horizontal, guess.down_on_b
        length = sum(cable.length for cable in self.cables)
        for _ in range(_MOST_STEPS):
            if min(horizontal, vertical) <= 0 or not (shape := self._shape(horizontal, vertical)):
                return None
            parts, carried = shape
            x, z, xh, xv, zv = map(sum, zip(*parts, strict=True))
            if math.hypot(x - span, z - rise) < _TOLERANCE * length:
                out, down, joints = 0.0, 0.0, []
                for part, load in zip(parts[:-1], carried, strict=False):
                    out, down = out + part[0], down + part[1]
                    joints.append(Joint(out, down, load))
                return joints, self._tensions(horizontal, vertical)
            if (determinant := xh * zv - xv * xv) <= 0:
                return None
            more_out = (zv * (span - x) - xv * (rise - z)) / determinant
            more_down = (xh * (rise - z) - xv * (span - x)) / determinant
            # Neither tension falls by more than half in one step.
            share = 1 / max(1.0, -2 * more_out / horizontal, -2 * more_down / vertical)
            vertical += share * more_down
            horizontal += share * more_out
        return None
