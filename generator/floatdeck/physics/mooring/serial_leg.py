"""Lines in a row from an anchor to a fairlead. They share one horizontal tension, so two unknowns place every joint.

That is several times quicker than balancing each joint, which remains the way for any shape that this one refuses.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from floatdeck.physics.mooring.catenary import Cable, Tensions, hanging_ends

_TOLERANCE = 1e-13  # of the leg's length
_LIGHTEST = 1e-3  # N/m


@dataclass(frozen=True)
class SerialLeg:
    """`cables` run from the fairlead down, and `weights` (N, in water) hang at the joints between them."""

    cables: list[Cable]
    weights: list[float]
    on_seabed: bool  # whether the anchor is

    @property
    def is_plain(self) -> bool:
        """Whether every line sinks, and none has friction."""
        return all(cable.weight >= _LIGHTEST and not cable.friction for cable in self.cables)

    def _shape(self, horizontal: float, vertical: float) -> list[tuple[float, ...]] | None:
        """Each line's `hanging_ends`. None unless the leg rises all the way from its touchdown in the last line."""
        parts: list[tuple[float, ...]] = []
        for cable, weight in zip(self.cables, [*self.weights, None], strict=True):
            laid = cable.length - vertical / cable.weight
            if laid <= 0:
                parts.append(hanging_ends(cable, horizontal, vertical))
            elif weight is None and self.on_seabed and vertical > 0:
                hung = Cable(cable.length - laid, cable.weight, cable.stiffness)
                x, z, xh, xv, zv = hanging_ends(hung, horizontal, vertical)
                stretch = laid / cable.stiffness
                parts.append((x + laid + horizontal * stretch, z, xh + stretch, xv, zv))
            else:
                return None
            vertical -= cable.weight * cable.length + (weight or 0.0)
        return parts

    def joints(self, span: float, rise: float, guess: Tensions) -> list[tuple[float, float]] | None:
        """How far out from the fairlead and how far down each joint is (m), from a `guess` at the top line."""
        horizontal, vertical = guess.horizontal, guess.down_on_b
        length = sum(cable.length for cable in self.cables)
        for _ in range(12):
            if horizontal <= 0 or not (parts := self._shape(horizontal, vertical)):
                return None
            x, z, xh, xv, zv = map(sum, zip(*parts, strict=True))
            if math.hypot(x - span, z - rise) < _TOLERANCE * length:
                out, down, joints = 0.0, 0.0, []
                for part in parts[:-1]:
                    out, down = out + part[0], down + part[1]
                    joints.append((out, down))
                return joints
            if (determinant := xh * zv - xv * xv) <= 0:
                return None
            more = (zv * (span - x) - xv * (rise - z)) / determinant
            share = min(1.0, -horizontal / more / 2) if more < 0 else 1.0
            vertical += share * (xh * (rise - z) - xv * (span - x)) / determinant
            horizontal += share * more
        return None
