"""Closed surfaces of triangles, and the part of them that lies under water."""

from __future__ import annotations

import math

import numpy as np

from floatdeck.model.hull.members import Member
from floatdeck.model.values import Array

_SIDES = 24  # with its area matched, this polygon has the circle's second moment within 3e-5
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])  # for a cross product; numpy's own is slow to start


def outline_of(member: Member, sides: int) -> Array:
    """The corners of a section of unit widths, along sides A and B. Those of a round one lie on its circle."""
    if member.rectangular:
        return np.array([[0.5, 0.5], [-0.5, 0.5], [-0.5, -0.5], [0.5, -0.5]])
    angles = 2 * np.pi * np.arange(sides) / sides
    return np.column_stack([np.cos(angles) / 2, np.sin(angles) / 2])


def member_surface(member: Member, area_factors: Array, sides: int = _SIDES) -> Array:
    """The member's outside, as triangles that wind about their outward normals (n × 3 × 3)."""
    outline, step = outline_of(member, sides), 2 * math.pi / sides
    if not member.rectangular:
        outline = outline * math.sqrt(step / math.sin(step))
    low, high = (
        end + (outline * width * math.sqrt(max(factor, 0.0))) @ member.axes[:2]
        for end, width, factor in zip(member.ends, member.widths, area_factors, strict=True)
    )
    next_low, next_high = np.roll(low, -1, axis=0), np.roll(high, -1, axis=0)
    bottom, top = (np.broadcast_to(end, low.shape) for end in member.ends)
    faces = (
        (low, next_low, next_high),
        (low, next_high, high),
        (bottom, next_low, low),
        (top, high, next_high),
    )
    return np.concatenate([np.stack(face, axis=1) for face in faces])


def _tetrahedra(a: Array, b: Array, c: Array) -> Array:
    """Volume and first moments of the tetrahedra from the origin to each triangle, summed."""
    volumes = np.einsum("ni,ni->n", a, b[:, _NEXT] * c[:, _LAST] - b[:, _LAST] * c[:, _NEXT]) / 6
    return np.append(volumes.sum(), volumes @ (a + b + c) / 4)


def submerged(triangles: Array) -> Array:
    """Volume below z = 0, and its three first moments.

    The origin lies in the waterplane, so the lid that closes the cut adds nothing.
    """
    wet = triangles[:, :, 2] < 0
    count = wet.sum(axis=1)
    total = _tetrahedra(*triangles[count >= 2].transpose(1, 0, 2))
    for lone_count, sign in ((1, 1.0), (2, -1.0)):
        cut = triangles[count == lone_count]
        lone = (wet[count == lone_count] == (lone_count == 1)).argmax(axis=1)
        a, b, c = (cut[np.arange(len(cut)), (lone + n) % 3] for n in range(3))
        on_ab, on_ac = (a + (other - a) * (a[:, 2] / (a[:, 2] - other[:, 2]))[:, None] for other in (b, c))
        total += sign * _tetrahedra(a, on_ab, on_ac)
    return total
