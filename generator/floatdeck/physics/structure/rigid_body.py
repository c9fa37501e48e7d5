"""Rigid bodies and small tools of rigid motion. Vectors of six are surge, sway, heave, roll, pitch, yaw."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from floatdeck.model.values import Array


def skew(vector: Array) -> Array:
    """The matrix that takes the cross product with `vector` from the left."""
    x, y, z = vector.tolist()
    return np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])


def rotation(angles: Sequence[float] | Array) -> Array:
    """Body axes to earth axes, for roll, pitch and yaw (rad) applied as ElastoDyn applies them."""
    roll, pitch, yaw = angles
    cr, cp, cy = math.cos(roll), math.cos(pitch), math.cos(yaw)
    sr, sp, sy = math.sin(roll), math.sin(pitch), math.sin(yaw)
    return np.array(
        [
            [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
            [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
            [-sp, cp * sr, cp * cr],
        ]
    )


def turned(heading: float) -> Array:
    """Turns a load or a motion about the vertical by `heading` (rad); 6 × 6."""
    return np.asarray(np.kron(np.eye(2), rotation((0.0, 0.0, heading))), dtype=float)


def wrench(arm: Sequence[float] | Array, force: Sequence[float] | Array) -> Array:
    """A force, and its moment about the point that `arm` starts from."""
    (x, y, z), (fx, fy, fz) = arm, force
    return np.array([fx, fy, fz, y * fz - z * fy, z * fx - x * fz, x * fy - y * fx])


def carried(arm: Array) -> Array:
    """The small motion of the point at `arm`, from that of the reference point (6 × 6)."""
    matrix = np.eye(6)
    matrix[:3, 3:] = -skew(arm)
    return matrix


@dataclass(frozen=True, eq=False)
class Body:
    """A mass (kg), its centre (m), and its inertia tensor about that centre (kg m²)."""

    mass: float
    centre: Array
    inertia: Array

    @classmethod
    def point(cls, mass: float, centre: Sequence[float] | Array) -> Body:
        """A point mass (kg) at `centre` (m)."""
        return cls(mass, np.array(centre, dtype=float), np.zeros((3, 3)))

    @classmethod
    def of_points(cls, masses: Array, positions: Array, own_inertia: Array | float = 0.0) -> Body:
        """Point masses (kg) at `positions` (m) as one body; `own_inertia` (kg m²) is added to theirs."""
        total = float(masses.sum())
        centre = masses @ positions / total if total else np.zeros(3)
        second = (masses[:, None] * (positions - centre)).T @ (positions - centre)
        return cls(total, centre, np.trace(second) * np.eye(3) - second + own_inertia)

    @classmethod
    def joined(cls, bodies: Iterable[Body]) -> Body:
        """Several bodies as one, by the parallel-axis theorem."""
        parts = [cls.point(0.0, (0, 0, 0)), *bodies]
        own = np.sum([part.inertia for part in parts], axis=0)
        return cls.of_points(np.array([p.mass for p in parts]), np.array([p.centre for p in parts]), own)

    def negated(self) -> Body:
        """The body with negative mass and inertia, which takes it out of a body that it is joined to."""
        return Body(-self.mass, self.centre, -self.inertia)

    def matrix(self) -> Array:
        """The 6 × 6 mass matrix about the body's own centre."""
        matrix = np.diag([self.mass] * 3 + [0.0] * 3)
        matrix[3:, 3:] = self.inertia
        return matrix
