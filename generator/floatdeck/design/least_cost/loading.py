"""One candidate hull as arrays: what it displaces, what it weighs, where its ballast lies, and how it tows out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from floatdeck.design.least_cost.layout import Sizes
from floatdeck.model.hull.parts import Part
from floatdeck.model.hull.semi_roles import BASE, COLUMN, PONTOON, Piece
from floatdeck.model.values import Array
from floatdeck.physics.structure.rigid_body import Body

FIXED_BALLAST_DENSITY = 3000.0  # kg/m³, as of iron-ore concrete
_USABLE = 0.95  # of a member's volume, between its frames
_PLACES, _WEIGHTS = (np.polynomial.legendre.leggauss(4)[0] + 1) / 2, np.polynomial.legendre.leggauss(4)[1] / 2


class Shape:
    """A hull's parts, each of one section. SI units."""

    def __init__(self, parts: Sequence[Part], pieces: Sequence[Piece]) -> None:
        self.pieces, self.ends = pieces, np.array([part.ends for part in parts])
        self.spans = self.ends[:, 1] - self.ends[:, 0]
        self.areas, self.lengths = np.array([(one.area, one.length) for one in pieces]).T
        self.volumes, rises, lows = self.areas * self.lengths, self.spans[:, 2], self.ends[:, 0, 2]
        self.wet = np.clip(-lows / np.maximum(rises, 1e-9), 0, 1)  # the share of each length
        self.places, self.displaced = self.along(self.wet), np.outer(self.volumes * self.wet, _WEIGHTS)
        self.volume = float(self.displaced.sum())
        self.buoyancy_moment = float((self.displaced * self.places[..., 2]).sum())
        piercing = (self.wet > 0) & (self.wet < 1)
        self.waterplanes = self.volumes[piercing] / rises[piercing]
        self.waterlines = (self.ends[:, 0] + self.wet[:, None] * self.spans)[piercing]
        own = self.waterplanes**2 / (4 * math.pi)
        self.waterplane_inertia = float(self.waterplanes @ self.waterlines[:, 0] ** 2 + own.sum())

    def along(self, shares: Array, start: Array | float = 0.0) -> Array:
        """Gauss's four places on each part, over these shares of its length."""
        return np.asarray(
            self.ends[:, :1]
            + (np.reshape(start, (-1, 1)) + np.outer(shares, _PLACES))[..., None] * self.spans[:, None]
        )

    def body(self, masses: Array, places: Array) -> Body:
        return Body.of_points(np.outer(masses, _WEIGHTS).ravel(), places.reshape(-1, 3))

    def has(self, *roles: str) -> Array:
        """1 for each part of these roles that reaches under water."""
        return np.array([float(one.role in roles and one.low < 0) for one in self.pieces])


class Ballast(NamedTuple):
    """`room` is the water that the tanks could hold beside the fixed ballast (kg)."""

    fixed: Body
    water: Body
    room: float


def ballast_in(shape: Shape, fixed: float, water: float, density: float) -> Ballast:
    """Fixed ballast lies on the outer columns' floors. Water fills whole compartments, the lowest first."""
    upright = shape.has(BASE) if shape.has(BASE).any() else shape.has(COLUMN)
    tanks = _USABLE * shape.volumes * shape.has(PONTOON, BASE, COLUMN)
    solid = upright * fixed / FIXED_BALLAST_DENSITY / (tanks @ upright)  # the share of each length
    free, filled, left = (
        np.maximum(shape.wet - solid, 0.0) * (tanks > 0),
        np.zeros(len(tanks)),
        water / density,
    )
    for role in (PONTOON, BASE, COLUMN):
        if (room := float(tanks @ (free * shape.has(role)))) > 0:
            share = min(max(left / room, 0.0), 1.0)
            filled, left = filled + share * free * shape.has(role), left - share * room
    masses = tanks * filled if filled.any() else tanks
    places = shape.along(np.where(shape.has(PONTOON), 1.0, filled), solid)
    return Ballast(
        shape.body(fixed * upright / upright.sum(), shape.along(solid)),
        shape.body(water * masses / masses.sum(), places),
        density * float(tanks @ free),
    )


class TowOut(NamedTuple):
    """With the turbine on and no water ballast; and ballasted until only the columns pierce the surface (m)."""

    quay_draft: float
    metacentric_height: float


def tow_out(shape: Shape, sizes: Sizes, light: Body, density: float) -> TowOut:
    """`light` is steel, fixed ballast and turbine. The waterplane shrinks where pontoons and bases go under."""
    area, top, volume = float(shape.waterplanes.sum()), sizes.heights[1], light.mass / density
    awash = shape.volume + area * top
    level = max(top, (volume - shape.volume) / area)
    floating = max(volume, awash)
    water = (floating - volume) * (top - sizes.draft_m) / 2
    moment = shape.buoyancy_moment + area * level**2 / 2 - volume * light.centre[2] - water
    draft = (level + sizes.draft_m) * min(volume / awash, 1.0)
    return TowOut(draft, float(shape.waterplane_inertia + moment) / floating)
