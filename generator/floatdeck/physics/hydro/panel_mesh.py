"""Panels on the wetted surface of a hull of parts.

Each part is meshed by itself, and panels inside another part are dropped. A panel on a seam between the two is cut
there, so the mesh is watertight.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from floatdeck.model.hull.parts import Part
from floatdeck.model.values import Array
from floatdeck.physics.hydro import seams

_LEAST_SIDES = 6
_SLIVER = 1e-3  # of a panel's area


def _spacing(length: float, size: float, crowded: bool = True) -> Array:
    """Fractions from 0 to 1, closer together toward both ends, where the flow turns a corner."""
    even = np.linspace(0, 1, max(1, math.ceil(length / size)) + 1)
    return np.asarray(0.5 * even + 0.25 * (1 - np.cos(np.pi * even)) if crowded else even)


def _grid(points: Array) -> Array:
    """Quadrilaterals from a grid of points; the normal is the first axis crossed with the second."""
    return np.stack([points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]], axis=2).reshape(
        -1, 4, 3
    )


def _outline(part: Part, size: float) -> Array:
    """A closed loop around a section of unit widths."""
    if part.rectangular:
        a, b = (_spacing(width, size)[:-1] - 0.5 for width in part.widths.max(axis=0))
        sides = [np.column_stack([a, 0 * a - 0.5]), np.column_stack([0 * b + 0.5, b])]
        loop = np.vstack([*sides, *(-side for side in sides)])
        return np.vstack([loop, loop[:1]])
    sides_around = max(
        12 if part.upright else _LEAST_SIDES,
        4 * math.ceil(math.pi * part.widths.max() / size / 4) * part.upright,
    )
    angles = np.linspace(
        0, 2 * np.pi, max(sides_around, 2 * math.ceil(math.pi * part.widths.max() / size / 2)) + 1
    )
    ring: Array = np.column_stack([np.cos(angles), np.sin(angles)]) / 2
    return ring * math.sqrt(angles[1] / math.sin(angles[1]))


def _cap(part: Part, end: int, size: float, covered: float = 0.0) -> Array:
    """An end's panels, facing along the part, less a central disc of `covered` times its width."""
    widths, axes = part.widths[end], part.member.axes
    if part.rectangular:
        a, b = ((_spacing(width, size) - 0.5) * width for width in widths)
        return _grid(part.ends[end] + a[:, None, None] * axes[0] + b[None, :, None] * axes[1])
    rings = covered + (1 - covered) * _spacing((1 - covered) * widths[0] / 2, size)
    return _grid(part.ends[end] + rings[:, None, None] * ((_outline(part, size) * widths) @ axes[:2]))


def skin(part: Part, size: float, covered: Sequence[float] = (0.0, 0.0)) -> Array:
    """The panels of a part by itself. Each end lacks a central disc of `covered` times its width."""
    member = part.member
    centres, widths = member.at(
        _spacing(member.length, size if part.upright or part.rectangular else 2 * size, part.upright)
    )
    panels = [_grid(centres[None] + (_outline(part, size)[:, None] * widths[None]) @ member.axes[:2])]
    for end in (0, 1):
        if covered[end] < 0.999 and part.ends[end, 2] < 0:
            panels.append(_cap(part, end, size, covered[end])[:, :: 1 if end else -1])
    return np.concatenate(panels)


def inside(part: Part, points: Array) -> NDArray[np.bool_]:
    member = part.member
    local = (points - part.ends[0]) @ member.axes.T
    along = local[..., 2] / member.length
    across = (
        np.abs(local[..., :2]) / (part.widths[0] + along[..., None] * (part.widths[1] - part.widths[0])) * 2
    )
    return np.asarray(
        (along >= 0)
        & (along <= 1)
        & ((across.max(axis=-1) if part.rectangular else np.hypot(across[..., 0], across[..., 1])) <= 1)
    )


def wetted(part: Part) -> Part | None:
    if part.ends[0, 2] - (0 if part.upright else part.widths.max()) >= 0:
        return None
    if not part.upright or part.ends[1, 2] <= 0:
        return part
    ends, widths = part.member.at(np.array([0.0, part.member.fraction_below(0.0)]))
    ends[1, 2] = 0.0
    return replace(part, ends=ends, widths=widths)


def _let_in(part: Part, columns: Sequence[Part]) -> Part:
    """A brace or pontoon run on into the column that it ends at, so that their curved surfaces leave no gap."""
    ends = part.ends.copy()
    for end, outward in ((0, -1), (1, 1)):
        for column in columns if not part.upright else ():
            deeper = part.ends[end] + outward * part.member.axes[2] * min(
                column.widths.min() / 2, part.widths[end].max() / 2
            )
            if inside(column, deeper):
                ends[end] = deeper
    return replace(part, ends=ends)


def normals(panels: Array) -> Array:
    """Outward, with the panel's area as length."""
    return np.asarray(np.cross(panels[:, 2] - panels[:, 0], panels[:, 3] - panels[:, 1]) / 2, dtype=float)


def _planes(part: Part, size: float) -> Array:
    """The faces of the part as it is meshed: outward unit normal, and distance from the origin."""
    axes = part.member.axes
    sides = _grid(part.ends[None] + (_outline(part, size)[:, None] * part.widths[None]) @ axes[:2])
    outward = np.vstack([normals(sides), -axes[2], axes[2]])
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    planes = np.column_stack([outward, np.sum(outward * np.vstack([sides[:, 0], part.ends]), axis=1)])
    return np.asarray(planes[np.sort(np.unique(planes.round(6) + 0.0, axis=0, return_index=True)[1])])


def _cut_skins(parts: Sequence[Part], size: float) -> Iterator[Array]:
    bodies = [_planes(part, size) for part in parts]
    for n, part in enumerate(parts):
        panels = skin(part, size)
        for other, planes in enumerate(bodies):
            if other != n:  # where two skins coincide, the earlier part's stays
                panels = seams.outside(panels, normals(panels), planes, n < other, _SLIVER * size**2)
        yield panels


def joined(parts: Sequence[Part]) -> list[Part]:
    """The columns, and then the other parts run on into them."""
    columns = [part for part in parts if part.upright]
    return [*columns, *(_let_in(part, columns) for part in parts if not part.upright)]


def panels_of(parts: Sequence[Part], size: float) -> tuple[Array, Array]:
    """The hull's panels (n × 4 × 3), and lids across its columns at the water line. Braces may reach above it."""
    wet = [part for part in map(wetted, joined(parts)) if part]
    panels = np.concatenate(list(_cut_skins(wet, size)))
    lids = [
        _cap(replace(part, widths=0.97 * part.widths), 1, 1.5 * size)[:, ::-1]
        for part in wet
        if part.upright and part.ends[1, 2] == 0
    ]
    return panels[panels[:, :, 2].min(axis=1) < -1e-6], np.concatenate([np.zeros((0, 4, 3)), *lids])


def is_mirrored(parts: Sequence[Part]) -> bool:
    """Whether the hull is the same on both sides of the x-z plane."""

    def marks(part: Part, side: float) -> Array:
        return np.concatenate(
            [
                part.ends.mean(axis=0) * [1, side, 1],
                np.abs(part.ends[1] - part.ends[0]),
                np.sort(part.widths.ravel()),
            ]
        )

    mirrored = all(
        any(np.allclose(marks(part, -1), marks(other, 1), atol=0.02) for other in parts) for part in parts
    )
    return mirrored and not any(part.rectangular and part.spin % 90 for part in parts)
