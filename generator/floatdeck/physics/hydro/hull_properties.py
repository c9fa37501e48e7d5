"""Hydrostatics and steel of a hull of parts. The parts are taken not to overlap."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from floatdeck.model.hull.parts import Part
from floatdeck.model.values import Array
from floatdeck.physics.hydro.submerged_volume import member_surface, submerged
from floatdeck.physics.structure.rigid_body import Body, rotation

STEEL_DENSITY = 7850.0
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)


class Hydrostatics(NamedTuple):
    """Displaced volume (m³), centre of buoyancy (m), and the 6×6 hydrostatic stiffness over ρg."""

    volume: float
    centre: Array  # of buoyancy
    stiffness: Array  # 6 × 6 over ρ g, about the still-water origin, without weight

    @property
    def waterplane_inertia(self) -> float:
        """The waterplane's second moment of area about the y axis (m⁴)."""
        return float(self.stiffness[4, 4] - self.volume * self.centre[2])


def hydrostatics(parts: Sequence[Part]) -> Hydrostatics:
    """The hydrostatics of the upright hull at its drawn draft, from the submerged volume of its parts."""
    surface = np.concatenate([member_surface(part.member, np.ones(2)) for part in parts])

    def load(motion: Array) -> Array:
        volume, x, y, _ = submerged(surface @ rotation((*motion[1:], 0.0)).T + np.array([0, 0, motion[0]]))
        return np.array([volume, y, -x])

    stiffness = np.zeros((6, 6))
    stiffness[2:5, 2:5] = np.array([load(-step) - load(step) for step in 1e-4 * np.eye(3)]).T / 2e-4
    stiffness[np.abs(stiffness) < 1e-6 * np.abs(stiffness).max()] = 0.0
    volume, *moments = submerged(surface)
    return Hydrostatics(float(volume), np.array(moments) / volume, (stiffness + stiffness.T) / 2)


def _wall(part: Part, density: float) -> Body:
    member = part.member
    centres, widths = member.at((_POINTS + 1) / 2)
    inner = widths - 2 * part.wall
    slant = math.hypot(member.length, float(np.diff(part.widths.mean(axis=1))[0]) / 2)
    masses = density * (member.areas(widths) - member.areas(inner)) * _WEIGHTS / 2 * slant
    outer_moment, inner_moment = (
        member.areas(w)[:, None] * w**2 / (12 if part.rectangular else 16) for w in (widths, inner)
    )
    a, b = density * slant * _WEIGHTS / 2 @ (outer_moment - inner_moment)
    return Body.of_points(masses, centres, member.axes.T @ np.diag([b, a, a + b]) @ member.axes)


def _plates(parts: Sequence[Part], density: float) -> list[Body]:
    """One plate closes each end of a column; where two columns meet, the wider one's serves both."""
    plates: dict[tuple[float, ...], Body] = {}
    for part in (part for part in parts if part.upright):
        for end, widths in zip(part.ends, part.widths, strict=True):
            mass = density * part.wall * float(part.member.areas(widths))
            a, b = mass * widths**2 / (12 if part.rectangular else 16)
            plate, place = (
                Body(mass, end, part.member.axes.T @ np.diag([b, a, a + b]) @ part.member.axes),
                tuple(end.round(2).tolist()),
            )
            if place not in plates or plates[place].mass < mass:
                plates[place] = plate
    return list(plates.values())


def steel(parts: Sequence[Part], density: float = STEEL_DENSITY) -> Body:
    """Walls and end plates at their stated thickness, which must stand for the stiffeners too."""
    return Body.joined([*(_wall(part, density) for part in parts), *_plates(parts, density)])


def steel_shares(parts: Sequence[Part]) -> tuple[float, float, float]:
    """The shares of the steel in end plates, column walls, and braces."""
    plates = sum(plate.mass for plate in _plates(parts, 1.0))
    walls, braces = (
        sum(_wall(part, 1.0).mass for part in parts if part.upright == upright) for upright in (True, False)
    )
    total = plates + walls + braces
    return plates / total, walls / total, braces / total
