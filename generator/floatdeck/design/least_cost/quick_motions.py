"""A rigid hull's periods, motions in waves and righting curve, in a millisecond, and smooth in its sizes.

The search needs only how these change. Their level comes from the whole model, by a factor on each limit.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from floatdeck.design.least_cost.loading import Shape
from floatdeck.model.deck import Site
from floatdeck.model.hull.parts import box_added_mass
from floatdeck.model.values import Array
from floatdeck.physics.structure.rigid_body import Body

OMEGA: Array = np.geomspace(0.2, 1.5, 32)  # rad/s
_DAMPING = 0.1  # of critical, in heave and pitch
_HEELS, _SLICES = np.radians(np.linspace(0, 60, 16)), 6


class Motions(NamedTuple):
    """Periods (s); and for each heading and frequency, surge, heave and pitch per metre of wave."""

    heave_period: float
    pitch_period: float
    raos: np.ndarray


def _added_mass(shape: Shape) -> tuple[Array, Array, Array]:
    """Places, displaced volumes, and 3 × 3 added volumes: strips, and half a disc on each wet end."""
    along = shape.spans / shape.lengths[:, None]
    level = np.hypot(along[:, 0], along[:, 1])[:, None]
    side = np.where(level > 1e-6, along[:, [1, 0, 2]] * [1, -1, 0] / np.maximum(level, 1e-6), [1.0, 0, 0])
    tensors = np.zeros((len(along), 3, 3))
    for way, axis in enumerate((side, np.cross(along, side))):
        facing = [
            ((one.height, one.width)[way], (one.width, one.height)[way], one.box) for one in shape.pieces
        ]
        sections = np.array(
            [math.pi / 4 * a**2 * (box_added_mass(a, b) if box else 1.0) for a, b, box in facing]
        )
        tensors += (sections / shape.areas)[:, None, None] * axis[:, :, None] * axis[:, None, :]
    discs = np.array([[one.width**3 / 6 * closed for closed in one.closed] for one in shape.pieces])
    discs = discs * (shape.ends[..., 2] < 0)
    added = np.concatenate(
        [
            (shape.displaced[..., None, None] * tensors[:, None]).reshape(-1, 3, 3),
            discs.reshape(-1, 1, 1) * np.diag([0, 0, 1.0]),
        ]
    )
    places = np.concatenate([shape.places.reshape(-1, 3), shape.ends.reshape(-1, 3)])
    volumes = np.concatenate([shape.displaced.ravel(), 0 * discs.ravel()])
    wet = added[:, 2, 2] + volumes > 0
    return places[wet], volumes[wet], added[wet]


def motions(
    shape: Shape, total: Body, stiffness: float, headings: Array, numbers: Array, site: Site
) -> Motions:
    """By Morison's inertia alone. `stiffness` is pitch's (N m/rad), and `numbers` the wave numbers of OMEGA."""
    places, volumes, added = _added_mass(shape)
    density, z, raos = site.water_density, places[:, 2], []
    mass, height = total.mass, total.centre[2]
    inertia = np.array(
        [[mass, 0, mass * height], [0, mass, 0], [mass * height, 0, total.inertia[1, 1] + mass * height**2]]
    )
    springs = np.array([0.0, density * site.gravity * shape.waterplanes.sum(), stiffness])
    squares = OMEGA[:, None, None] ** 2
    for heading in headings.tolist():
        plane = np.array([[math.cos(heading), math.sin(heading), 0], [0, 0, 1]])
        x, in_plane, one = places @ plane[0], plane @ added @ plane.T, np.ones_like(z)
        carried = np.array([[one, 0 * z, z], [0 * z, one, -x]]).transpose(2, 0, 1)
        whole = inertia + density * (carried.transpose(0, 2, 1) @ in_plane @ carried).sum(axis=0)
        modal = np.array([0.0, whole[1, 1], whole[2, 2] - whole[0, 2] ** 2 / whole[0, 0]])
        modal[1:] = np.maximum(modal[1:], mass / 100)  # a trial hull may need less than no ballast
        pushed = ((in_plane + volumes[:, None, None] * np.eye(2)) @ [1j, -1])[:, None] @ carried
        loads = squares[:, 0] * np.exp(np.outer(numbers, z - 1j * x)) @ pushed[:, 0]
        ways = shape.waterlines @ plane[0]
        lifts = shape.waterplanes[:, None] * np.column_stack([0 * ways, 1 + 0 * ways, -ways])
        loads = density * (loads + site.gravity * np.exp(-1j * np.outer(numbers, ways)) @ lifts)
        damping = 2j * _DAMPING * OMEGA[:, None, None] * np.diag(np.sqrt(springs * modal))
        raos.append(np.linalg.solve(np.diag(springs) + damping - squares * whole, loads[..., None])[..., 0])
    heave, pitch = (2 * np.pi * np.sqrt(modal[1:] / springs[1:])).tolist()
    return Motions(heave, pitch, np.array(raos))


def _until(values: Array, start: int) -> float:
    """The first heel after `start` at which `values` fall through zero."""
    under = np.flatnonzero(values[start + 1 :] < 0)
    if not len(under) or values[start] <= 0:
        return float(_HEELS[-1])
    n = start + 1 + int(under[0])
    return float(np.interp(0.0, values[[n, n - 1]], _HEELS[[n, n - 1]]))


def area_ratio(shape: Shape, centre: Array, heeling: float, foot: float, headings: Sequence[float]) -> float:
    """Righting over heeling area, toward the worst of `headings`. `heeling` is the wind's arm when upright (m)."""
    turn, heel = (grid.ravel() for grid in np.meshgrid(headings, _HEELS, indexing="ij"))
    toward = np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
    up = np.cos(heel)[:, None] * [0, 0, 1] - np.sin(heel)[:, None] * toward
    lee = np.sin(heel)[:, None] * [0, 0, 1] + np.cos(heel)[:, None] * toward
    shares = (np.arange(_SLICES) + 0.5) / _SLICES
    places = (shape.ends[:, :1] + shares[:, None] * shape.spans[:, None]).reshape(-1, 3)
    steep, across = np.abs(up @ shape.spans.T) / shape.lengths, np.array([one.height for one in shape.pieces])
    extents = np.repeat(
        np.hypot(steep * shape.lengths / _SLICES, np.sqrt(np.maximum(1 - steep**2, 0)) * across),
        _SLICES,
        axis=1,
    )
    volumes, bottoms = np.repeat(shape.volumes / _SLICES, _SLICES), up @ places.T - extents / 2
    # The volume under a level is linear between the slices' edges, so the level that floats the hull is exact.
    edges, rates = np.hstack([bottoms, bottoms + extents]), np.hstack([volumes / extents, -volumes / extents])
    order = edges.argsort(axis=1)
    edges, rates = (np.take_along_axis(values, order, axis=1) for values in (edges, rates))
    under = np.cumsum(np.cumsum(rates, axis=1)[:, :-1] * np.diff(edges, axis=1), axis=1)
    levels = np.array([np.interp(shape.volume, one, at[1:]) for one, at in zip(under, edges, strict=True)])
    wet = volumes * np.clip((levels[:, None] - bottoms) / extents, 0, 1)
    arms = ((wet @ places / shape.volume - centre) * lee).sum(axis=1).reshape(len(headings), -1)
    ratios = []
    for arm, level in zip(arms, levels.reshape(arms.shape), strict=True):
        spare = arm - heeling * np.cos(_HEELS)
        limit = min(_until(spare, int(spare.argmax())), _until(foot * np.cos(_HEELS) - level, 0))
        heels = np.append(_HEELS[limit > _HEELS], limit)
        ratios.append(float(np.trapezoid(np.interp(heels, _HEELS, arm), heels)) / (heeling * math.sin(limit)))
    return min(ratios)
