"""One elastic line at rest above a flat seabed (Irvine 1981; Jonkman 2007, section 2.5).

It agrees with MoorPy, which the tests hold it against, and is fast enough for the design loop, which MoorPy is not.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from floatdeck.model.values import Array

_LEAST_WEIGHT = 1e-3  # N/m; the catenary equations divide by it
_LEAST_TENSION = 1e-9  # N
_TOLERANCE = 1e-11  # of the line's length


class Cable(NamedTuple):
    """A uniform elastic line."""

    length: float  # unstretched (m)
    weight: float  # in water (N/m)
    stiffness: float  # EA (N)
    friction: float = 0.0  # on the seabed, toward an anchor at end A


class Tensions(NamedTuple):
    """The components of tension at a line's ends (N), and the length that lies on the seabed (m)."""

    horizontal: float
    up_on_a: float
    down_on_b: float
    on_seabed: float  # length (m)

    @property
    def greatest(self) -> float:
        """The tension at the more loaded end (N)."""
        return math.hypot(self.horizontal, max(abs(self.up_on_a), abs(self.down_on_b)))


def _rise(cable: Cable, horizontal: float, height: float) -> tuple[float, float, float]:
    """From touchdown to `height`: the vertical tension at the top, the span, and d(span - length)/dH."""
    if height <= 0:
        return 0.0, 0.0, 0.0
    _, weight, stiffness, _ = cable
    lift = 2 * weight * stiffness * height
    extra = lift / (stiffness + horizontal + math.sqrt((stiffness + horizontal) ** 2 + lift))
    vertical = math.sqrt(extra * (extra + 2 * horizontal))
    arc = math.asinh(vertical / horizontal)
    return vertical, horizontal / weight * (arc + vertical / stiffness), (arc - 2 * extra / vertical) / weight


def _grounded(
    cable: Cable, span: float, height_a: float, height_b: float, horizontal: float
) -> Tensions | None:
    """The line with some of it on the seabed, or None if it does not reach that."""
    length, weight, stiffness, friction = cable
    for _ in range(200):
        vertical_a, span_a, slope_a = _rise(cable, horizontal, height_a)
        vertical_b, span_b, slope_b = _rise(cable, horizontal, height_b)
        laid = length - (vertical_a + vertical_b) / weight
        stretched, grip = max(laid, 0.0), friction * weight * (height_a <= 0)
        if grip:
            stretched = min(stretched, horizontal / grip)
        gap = span - span_a - span_b - laid - (horizontal - grip * stretched / 2) * stretched / stiffness
        if laid < 0 and (gap > 0 or horizontal <= _LEAST_TENSION):
            return None
        if abs(gap) < _TOLERANCE * length or (gap < 0 and horizontal <= _LEAST_TENSION):
            break
        compliance = slope_a + slope_b + (length - max(laid, 0.0) + stretched) / stiffness
        horizontal = max(
            horizontal + gap / max(compliance, 1e-3 * length / stiffness), horizontal / 100, _LEAST_TENSION
        )
    return Tensions(horizontal, -vertical_a, vertical_b, laid) if laid >= 0 else None


def hanging_ends(cable: Cable, horizontal: float, top: float) -> tuple[float, float, float, float, float]:
    """Span and rise of a hanging line, and their derivatives dx/dH, dx/dV = dz/dH, dz/dV."""
    length, weight, stiffness, _ = cable
    bottom = top - weight * length
    at_top, at_bottom = math.hypot(horizontal, top), math.hypot(horizontal, bottom)
    arc = (math.asinh(top / horizontal) - math.asinh(bottom / horizontal)) / weight
    sines, stretch = (top / at_top - bottom / at_bottom) / weight, length / stiffness
    rise = (top + bottom) * (length / (at_top + at_bottom) + stretch / 2)
    return (
        horizontal * (arc + stretch),
        rise,
        arc - sines + stretch,
        horizontal * (1 / at_top - 1 / at_bottom) / weight,
        sines + stretch,
    )


def _hanging(cable: Cable, span: float, rise: float, horizontal: float, top: float) -> Tensions:
    length, weight, stiffness, _ = cable
    for _ in range(30):
        x, z, xh, xv, zv = hanging_ends(cable, horizontal, top)
        if math.hypot(x - span, z - rise) < _TOLERANCE * length:
            return Tensions(horizontal, top - weight * length, top, 0.0)
        determinant = xh * zv - xv * xv
        if determinant <= 0:
            break
        top += (xh * (rise - z) - xv * (span - x)) / determinant
        horizontal = max(horizontal + (zv * (span - x) - xv * (rise - z)) / determinant, horizontal / 100)
    # Newton's method can circle on a slack line. Rise grows with V, and then span with H, so brackets cannot fail.
    most = 10 * (abs(weight) * length + stiffness * (math.hypot(span, rise) / length + 1))

    def top_for(tension: float) -> float:
        return float(brentq(lambda v: hanging_ends(cable, tension, v)[1] - rise, -most, most, xtol=1e-9))

    def miss(tension: float) -> float:
        return hanging_ends(cable, tension, top_for(tension))[0] - span

    horizontal = (
        _LEAST_TENSION if miss(_LEAST_TENSION) >= 0 else float(brentq(miss, _LEAST_TENSION, most, xtol=1e-9))
    )
    top = top_for(horizontal)
    return Tensions(horizontal, top - weight * length, top, 0.0)


def solve(
    cable: Cable, span: float, height_a: float, height_b: float, guess: Tensions | None = None
) -> Tensions:
    """The tensions in a line whose ends are `span` apart, at these heights above the seabed (m)."""
    if abs(cable.weight) < _LEAST_WEIGHT:
        cable = cable._replace(weight=math.copysign(_LEAST_WEIGHT, cable.weight))
    span, height_a, height_b = max(span, 1e-9), max(height_a, 0.0), max(height_b, 0.0)
    rise = height_b - height_a
    if guess is None or guess.horizontal <= _LEAST_TENSION:
        chord, weight = math.hypot(span, rise), abs(cable.weight) * cable.length
        tension = max(cable.stiffness * (chord / cable.length - 1), weight / 2)
        guess = Tensions(
            tension * span / chord, 0.0, tension * rise / chord + cable.weight * cable.length / 2, 0.0
        )
    if cable.weight > 0 and height_a + height_b < 1.5 * cable.length:
        grounded = _grounded(cable, span, height_a, height_b, max(guess.horizontal, _LEAST_TENSION))
        if grounded:
            return grounded
    return _hanging(cable, span, rise, guess.horizontal, guess.down_on_b)


def points_along(
    cable: Cable, found: Tensions, a: Sequence[float], b: Sequence[float], count: int = 120
) -> Array:
    """Points along a line at rest from end A to end B, evenly spaced."""
    arc = np.linspace(0, cable.length, count)
    middles = (arc[1:] + arc[:-1]) / 2
    vertical = found.up_on_a + cable.weight * middles
    if found.on_seabed:
        vertical = np.minimum(vertical, 0) + np.maximum(
            found.down_on_b - cable.weight * (cable.length - middles), 0
        )
    tension = np.hypot(found.horizontal, vertical) + 1e-9
    out, up = (
        np.append(0, np.cumsum(np.diff(arc) * part / tension))
        for part in (found.horizontal + 0 * tension, vertical)
    )
    start, way = np.array(a), np.subtract(b, a)
    along = out / out[-1] if out[-1] > 1e-6 else arc / cable.length
    return np.asarray(
        start + np.column_stack([np.outer(along, way[:2]), up + (way[2] - up[-1]) * arc / cable.length])
    )
