"""Drag on the members in waves and current together, linearised for Gaussian relative motion (Borgman 1967)."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.special import erf

from floatdeck.model.values import Array
from floatdeck.physics.hydro.potential_flow import Complex
from floatdeck.physics.hydro.strip_theory import Strips


def gaussian_drag(mean: Array, std: Array) -> tuple[Array, Array]:
    """For a Gaussian speed u: the mean of u|u|, and the mean of its slope 2|u|."""
    ratio = mean / np.maximum(std, 1e-9) / math.sqrt(2)
    side, tail = erf(ratio), std * math.sqrt(2 / math.pi) * np.exp(-(ratio**2))
    return (mean**2 + std**2) * side + mean * tail, 2 * (mean * side + tail)


class MemberDrag:
    """The drag of one hull. Each direction of each node that has drag is one entry."""

    def __init__(self, strips: Strips) -> None:
        self.strips, (nodes, motion) = strips, strips.nodes
        self._dragged = nodes.drag > 0
        self._sizes, self._along = nodes.drag[self._dragged], (nodes.axes @ motion)[self._dragged]
        node, direction = np.nonzero(self._dragged)
        self._axes, self._heights = nodes.axes[self._dragged], nodes.position[node, 2]
        # Across a round member, drag goes by the whole speed, and not by each component.
        round_side = (nodes.drag[node, 0] == nodes.drag[node, 1]) & (direction < 2)
        self._partner = np.arange(len(node)) + round_side * (1 - 2 * direction)
        self._paired = round_side

    def water_velocity(self, omega: Array, heading: float) -> Complex:
        """At each entry, per metre of wave amplitude."""
        return np.asarray(self.strips.kinematics(omega, heading)[1][:, self._dragged])

    def current(self, velocity_at: Callable[[Array], Array]) -> Array:
        """A current's velocity along each entry (m/s). `velocity_at` gives its vector at each height."""
        return np.asarray((self._axes * velocity_at(self._heights)).sum(axis=1))

    def _whole(self, squares: Array) -> Array:
        return np.asarray(np.sqrt(np.maximum(squares + self._paired * squares[self._partner], 0)))

    def speeds(self, water: Complex, velocities: Complex, variances: Array, slow: Array) -> Array:
        """The σ of relative speed, from the hull's `velocities` in waves and the covariance of its `slow` ones."""
        relative = water - velocities @ self._along.T
        squares = variances @ (relative.real**2 + relative.imag**2)
        return self._whole(squares + ((self._along @ slow) * self._along).sum(axis=1))

    def mean_load(self, current: Array, speeds: Array) -> Array:
        """The mean load on the hull (N, N m), from each entry's current and σ of relative speed (m/s)."""
        whole = self._whole(current**2)
        forces = self._sizes * gaussian_drag(whole, speeds)[0] * current / np.maximum(whole, 1e-9)
        return np.asarray(forces @ self._along)

    def linearised(self, current: Array, speeds: Array) -> tuple[Array, Array]:
        """The load on the hull for unit water velocity at each entry, and the 6 × 6 damping."""
        loads = (self._sizes * gaussian_drag(self._whole(current**2), speeds)[1])[:, None] * self._along
        return loads, self._along.T @ loads

    def in_still_water(self, velocities: Array) -> Array:
        """The quadratic drag on the hull (N, N m), for each row of its six velocities."""
        along = velocities @ self._along.T
        speeds = np.sqrt(along**2 + self._paired * along[:, self._partner] ** 2)
        return np.asarray(-(self._sizes * speeds * along) @ self._along)
