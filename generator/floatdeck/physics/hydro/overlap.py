"""The space that members share, which a sum over members would count more than once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floatdeck.model.hull.members import Member
from floatdeck.model.values import Array

_SAMPLES = 1024
_PLASTIC = 1.324717957244746  # its powers spread points evenly over a square
# The points lie in opposite pairs about the axis, so that a shared length of a member has its centre on it.
_STEPS, _SIDE = np.arange(_SAMPLES) // 2 + 0.5, np.resize([1.0, -1.0], _SAMPLES)[:, None]
_ALONG, _FIRST, _SECOND = 2 * _STEPS / _SAMPLES, _STEPS / _PLASTIC % 1, _STEPS / _PLASTIC**2 % 1
_SQUARE = _SIDE * (np.column_stack([_FIRST, _SECOND]) - 0.5)
_DISC = (
    _SIDE * np.sqrt(_FIRST)[:, None] / 2 * np.column_stack([f(2 * np.pi * _SECOND) for f in (np.cos, np.sin)])
)


class Overlap(NamedTuple):
    members: list[Member]  # without those that lie wholly inside others
    points: Array  # n × 3; where these members are counted once too often
    volumes: Array  # that each point stands for (m³)
    total: float  # of all that a plain sum would count too often (m³)


def contains(member: Member, points: Array, margin: float = 0.0) -> NDArray[np.bool_]:
    """Which points lie in the member, grown by `margin` (m) on every side."""
    reach = member.widths.max() + 2 * margin
    near = ((points > member.ends.min(axis=0) - reach) & (points < member.ends.max(axis=0) + reach)).all(
        axis=1
    )
    return _inside(member, member.axes, points, margin) if near.any() else np.asarray(near)


def _inside(member: Member, axes: Array, points: Array, margin: float) -> NDArray[np.bool_]:
    a, b, along = axes @ (points - member.ends[0]).T
    half_a, half_b = (np.interp(along, (0, member.length), ends) / 2 + margin for ends in member.widths.T)
    across = (np.abs(a) < half_a) & (np.abs(b) < half_b) if member.rectangular else a * a + b * b < half_a**2
    return np.asarray(across & (along > -margin) & (along < member.length + margin))


def overlap_of(members: Sequence[Member]) -> Overlap:
    """Shared space is found by sampling each member, and belongs to the member of the greater section."""
    kept: list[tuple[Member, Array]] = []
    boxes, points, volumes, total = np.zeros((0, 2, 3)), [np.zeros((0, 3))], [np.zeros(0)], 0.0
    for member in sorted(members, key=lambda one: (-one.areas(one.widths).max(), -one.length)):
        axes, (centres, widths) = member.axes, member.at(_ALONG)
        samples = centres + ((_SQUARE if member.rectangular else _DISC) * widths) @ axes[:2]
        shares, shared = member.areas(widths) * member.length / _SAMPLES, np.zeros(_SAMPLES, dtype=bool)
        reach = member.widths.max(axis=0) / 2 @ np.abs(axes[:2])
        box = np.array([member.ends.min(axis=0) - reach, member.ends.max(axis=0) + reach])
        for n in np.flatnonzero(((boxes[:, 0] < box[1]) & (boxes[:, 1] > box[0])).all(axis=1)):
            shared |= _inside(*kept[n], samples, 0.0)
        total += float(shares[shared].sum())
        if shares.any() and not shared.all():
            kept.append((member, axes))
            boxes = np.concatenate([boxes, box[None]])
            points.append(samples[shared])
            volumes.append(shares[shared])
    return Overlap([member for member, _ in kept], np.concatenate(points), np.concatenate(volumes), total)
