"""Horizontal loads and motions along each direction, since waves from the side do not act along the wind."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from floatdeck.model.metocean import Condition, signed
from floatdeck.model.values import Array
from floatdeck.physics.loads.statistics import Signal

SIDES = tuple(range(0, 180, 15))  # deg from x; the worst direction is then missed by under 1 % of the load


class Sides(NamedTuple):
    """Each quantity along each direction. The first is the wind's, and any others are SIDES."""

    offset: Sequence[Signal]  # m
    tilt: Sequence[Signal]  # deg
    nacelle: Sequence[Signal]  # its acceleration, m/s²
    tower: Sequence[Signal]  # the moment at the tower base, N m


def side_axes(condition: Condition, always: bool = False) -> tuple[Array, Array]:
    """Unit vectors along and across each direction. Where all comes from one side, the wind's is enough."""
    aligned = len({signed(heading) for heading in condition.headings}) == 1
    angles = np.radians([condition.headings[0], *(SIDES if always or not aligned else ())])
    cosines, sines, zeros = np.cos(angles), np.sin(angles), np.zeros_like(angles)
    return np.column_stack([cosines, sines, zeros]), np.column_stack([-sines, cosines, zeros])


def greatest(sides: Sequence[Signal], duration: float, margin: float = 1.0) -> float:
    """The greatest magnitude on any side. `margin` multiplies the dynamic part."""
    return max(abs(side.mean) + margin * side.excursion(duration) for side in sides)


def worst_damage_rate(sides: Sequence[Signal], slope: float) -> float:
    return max(side.damage_rate(slope) for side in sides)
