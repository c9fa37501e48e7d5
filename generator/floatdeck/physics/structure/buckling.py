"""What steel shells, plates and struts bear before they buckle. SI units; `steel` is the yield stress."""

from __future__ import annotations

import math

YOUNG, POISSON = 210e9, 0.3


def _with_yield(elastic: float, steel: float) -> float:
    """The characteristic strength, from the elastic buckling stress (DNV-RP-C202)."""
    return steel / math.hypot(1, steel / elastic)


def _knockdown(radius: float, wall: float) -> float:
    """For the imperfections of a shell that is bent."""
    return 0.5 / math.sqrt(1 + radius / (300 * wall))


def in_bending(radius: float, wall: float, steel: float) -> float:
    """The greatest axial stress in a long unstiffened cylinder that is bent (DNV-RP-C202)."""
    return _with_yield(0.605 * _knockdown(radius, wall) * YOUNG * wall / radius, steel)


def shell_usage(radius: float, wall: float, bay: float, axial: float, hoop: float, steel: float) -> float:
    """Equivalent stress over strength, of a cylinder with rings `bay` apart (DNV-RP-C202).

    `axial` is the stress of bending, and `hoop` that of the water outside. The side in tension can only yield.
    """
    curvature = bay**2 / (radius * wall) * math.sqrt(1 - POISSON**2)
    plate = math.pi**2 * YOUNG / (12 * (1 - POISSON**2)) * (wall / bay) ** 2
    along = plate * math.hypot(1, _knockdown(radius, wall) * 0.702 * curvature)
    around = plate * math.hypot(2, 0.6 * 1.04 * math.sqrt(curvature))
    squares = axial**2 + hoop**2
    equivalent = math.sqrt(squares - axial * hoop)
    strength = _with_yield(equivalent / (axial / along + hoop / around), steel)
    return max(equivalent / strength, math.sqrt(squares + axial * hoop) / steel)


def plate_strength(breadth: float, wall: float, steel: float) -> float:
    """The mean stress that a long plate between two stiffeners bears, by Winter's effective width."""
    slenderness = max(0.525 * breadth / wall * math.sqrt(steel / YOUNG), 0.673)
    return steel * min((slenderness - 0.22) / slenderness**2, 1.0)


def strut_strength(diameter: float, length: float, steel: float) -> float:
    """The axial stress that a thin tube with pinned ends bears: Euler's, with Rankine's allowance for yield."""
    return 1 / (1 / steel + 8 * (length / diameter / math.pi) ** 2 / YOUNG)
