"""The rigid platform with its bending tower: mass matrix, weight and elastic loads.

The coordinates are the six platform motions at ElastoDyn's reference point, then the amplitude of each tower
shape. A shape is a polynomial in x² to x⁶, as in ElastoDyn. The blades are rigid.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from floatdeck.model.deck import REFERENCE, Deck
from floatdeck.model.values import Array
from floatdeck.physics.structure.mass import (
    Masses,
    midpoints,
    tower_foot,
    tower_length,
    tower_masses,
    tower_property,
)
from floatdeck.physics.structure.rigid_body import carried, skew, wrench

FORE_AFT, SIDEWAYS = 0, 1
DIRECTIONS = ("FA", "SS")
TOWER_SWITCHES = ("TwFADOF1", "TwFADOF2", "TwSSDOF1", "TwSSDOF2")


class Shape(NamedTuple):
    """A tower mode shape: its direction, coefficients of x² to x⁶, stiffness tuner and damping ratio."""

    direction: int
    terms: tuple[float, ...]
    tuner: float = 1.0
    damping: float = 0.0


def deck_shapes(deck: Deck) -> list[Shape]:
    """ElastoDyn's four tower shapes, in the order of `TOWER_SWITCHES`."""
    number = deck.turbine.tower.number
    return [
        Shape(
            direction,
            tuple(number(f"Tw{name}M{mode}Sh({power})") for power in range(2, 7)),
            number(f"{name}StTunr({mode})"),
            number(f"Twr{name}Dmp({mode})") / 100,
        )
        for direction, name in enumerate(DIRECTIONS)
        for mode in (1, 2)
    ]


class Structure:
    """The platform's six rigid DOFs and the tower's bending modes, as ElastoDyn models them."""

    def __init__(
        self, deck: Deck, masses: Masses, shapes: Sequence[Shape], elements: int | None = None
    ) -> None:
        self.reference = np.array([deck.floater.platform.number(key) for key in REFERENCE])
        self.foot, self.length = tower_foot(deck), tower_length(deck)
        self.gravity, self.size = deck.site.gravity, 6 + len(shapes)
        self._terms = np.array([(0.0, 0.0, *shape.terms) for shape in shapes]).T
        self._directions = np.array([shape.direction for shape in shapes])
        total = masses.total
        self.total_mass, self._moment = total.mass, total.mass * (total.centre - self.reference)

        fractions, weights = tower_masses(deck)
        stick = self.tower_motion(fractions)
        top, floater = self.top_motion(masses.top.centre), np.zeros((6, self.size))
        floater[:, :6] = carried(masses.floater.centre - self.reference)
        self.mass: Array = np.einsum("n,nik,nil->kl", weights, stick, stick)
        self.mass += top.T @ masses.top.matrix() @ top + floater.T @ masses.floater.matrix() @ floater
        # How each shape moves the first moment of mass; gravity does work on that.
        self._shift = self.mass[:3, 6:]

        tipped = carried(masses.top.centre - self.foot)[:, 3:]
        # The moment on the tower's foot that accelerates the turbine, for each coordinate (3 × coordinates).
        self.foot_inertia: Array = tipped.T @ masses.top.matrix() @ top
        self.foot_inertia += skew(np.array([0, 0, self.length])) @ np.tensordot(weights * fractions, stick, 1)
        self._turbine_moment = masses.turbine.mass * (masses.turbine.centre - self.foot)

        grid = midpoints(elements or deck.turbine.structure["TwrNodes"])
        step, same = self.length / len(grid), self._directions[:, None] == self._directions
        bending = np.array(
            [tower_property(deck.turbine.tower, f"Tw{n}Stif", f"Adj{n}St", grid) for n in DIRECTIONS]
        )
        curvature, slope = self._derivative(grid, 2), self._derivative(grid, 1)
        tuners = np.sqrt(np.abs([shape.tuner for shape in shapes]))
        elastic = (
            (curvature * bending[self._directions] * step) @ curvature.T * same * np.outer(tuners, tuners)
        )
        # The mass above each point of the grid; one at the point itself counts half.
        order = np.argsort(fractions)
        from_top = np.append(np.cumsum(weights[order][::-1])[::-1], 0.0)
        beside = np.searchsorted(fractions[order], [grid - 1e-9, grid + 1e-9])
        above = from_top[beside].mean(axis=0) + masses.top.mass
        tip_slope = self._derivative(np.ones(1), 1)
        lever = masses.top.mass * (masses.top.centre[2] - self.foot[2] - self.length)
        softening = ((slope * above * step) @ slope.T + lever * tip_slope @ tip_slope.T) * same
        self.elastic: Array = elastic - self.gravity * softening

        # ElastoDyn takes each damping ratio at the frequency of the bare tower.
        bare = np.sqrt(
            np.abs(np.diag(elastic)) / np.maximum(self._derivative(fractions, 0) ** 2 @ weights, 1e-9)
        )
        self.damping: Array = np.zeros_like(self.mass)
        self.damping[6:, 6:] = (
            elastic * 2 * np.array([shape.damping for shape in shapes]) / np.maximum(bare, 1e-9)
        )

    def _derivative(self, fractions: Array, order: int) -> Array:
        return np.asarray(
            polynomial.polyval(fractions, polynomial.polyder(self._terms, order)) / self.length**order
        )

    def tower_motion(self, fractions: Array) -> Array:
        """Displacement of points on the tower for each coordinate (points × 3 × coordinates)."""
        motion = np.zeros((len(fractions), 3, self.size))
        x, y, z = self.foot - self.reference
        motion[:, :, :6] = carried(np.array([x, y, 0.0]))[:3]
        motion[:, 0, 4] = z + fractions * self.length
        motion[:, 1, 3] = -motion[:, 0, 4]
        motion[:, self._directions, 6 + np.arange(self.size - 6)] = self._derivative(fractions, 0).T
        return motion

    def top_motion(self, point: Array) -> Array:
        """The six motions of a point fixed to the tower top, for each coordinate."""
        motion = np.zeros((6, self.size))
        motion[:3], motion[3:, 3:6] = self.tower_motion(np.ones(1))[0], np.eye(3)
        slope = self._derivative(np.ones(1), 1)[:, 0]
        motion[4, 6:], motion[3, 6:] = (
            slope * (self._directions == FORE_AFT),
            -slope * (self._directions == SIDEWAYS),
        )
        return carried(point - self.foot - np.array([0, 0, self.length])) @ motion

    def tower_load(self, heights: Array, forces: Array) -> Array:
        """The load on each coordinate from forces (points × 3) on the tower."""
        motion = self.tower_motion((heights - self.foot[2]) / self.length)
        return np.asarray(np.einsum("ni,nik->k", forces, motion))

    def weight_on_foot(self, state: Array, turn: Array) -> Array:
        """The moment of the turbine's weight about the tower's foot, in the platform's axes (N m)."""
        moment = self._turbine_moment + self._shift @ state[6:]
        return wrench(moment.tolist(), (-self.gravity * turn[2]).tolist())[3:]

    def load(self, state: Array, turn: Array) -> Array:
        """Weight and bending, where `turn` is the platform's rotation matrix."""
        bent = state[6:]
        load = np.empty(self.size)
        load[:6] = wrench((turn @ (self._moment + self._shift @ bent)).tolist(), (0.0, 0.0, -self.gravity))
        load[2] *= self.total_mass
        load[6:] = -self.gravity * turn[2] @ self._shift - self.elastic @ bent
        return load
