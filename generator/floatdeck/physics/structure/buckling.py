"""What unstiffened steel cylinders bear before they buckle, by DNV-RP-C202. SI units."""

from __future__ import annotations

import math

YOUNG, POISSON, DENSITY = 210e9, 0.3, 7850.0


def _with_yield(elastic: float, steel: float) -> float:
    """The characteristic strength, from the elastic buckling stress and the yield stress (section 3.2)."""
    return steel / math.hypot(1, steel / elastic)


def in_bending(radius: float, wall: float, steel: float) -> float:
    """The greatest axial stress in a long cylinder that is bent."""
    return _with_yield(0.605 * 0.5 / math.sqrt(1 + radius / (300 * wall)) * YOUNG * wall / radius, steel)
