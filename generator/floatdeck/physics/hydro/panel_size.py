"""The size of panel that gives a hull about as many panels as are asked for.

The count is an estimate that cuts nothing: a panel on a seam counts by its exposed quarters.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from floatdeck.model.hull.parts import Part
from floatdeck.model.values import Array
from floatdeck.physics.hydro.panel_mesh import inside, joined, normals, skin, wetted

_PROBE = 0.02  # m off a panel, to tell on which side of another part's skin it lies
_PASSES = 4


def _covered(part: Part, end: int, others: Sequence[Part]) -> float:
    """The share of a round column's width at this end on which another one stands."""
    stacked = [
        other.widths[1 - end, 0]
        for other in others
        if all(one.upright and not one.rectangular for one in (part, other))
        and np.allclose(other.ends[1 - end], part.ends[end], atol=1e-2)
    ]
    return float(max(stacked, default=0.0) / part.widths[end, 0])


def _quarters(panels: Array) -> Array:
    middles, centres = (
        (panels + np.roll(panels, -1, axis=1)) / 2,
        np.repeat(panels.mean(axis=1, keepdims=True), 4, axis=1),
    )
    return np.stack([panels, middles, centres, np.roll(middles, 1, axis=1)], axis=2).reshape(-1, 4, 3)


def _count_exposed(
    panels: Array, earlier: Sequence[Part], later: Sequence[Part], size: float, splits: int = 2
) -> int:
    areas = np.linalg.norm(normals(panels), axis=1)
    panels, areas = panels[areas > 1e-8], areas[areas > 1e-8]
    centres = panels.mean(axis=1, keepdims=True)
    outward = (_PROBE * normals(panels) / areas[:, None])[:, None]
    probes = np.concatenate([centres, 0.85 * panels + 0.15 * centres], axis=1)
    hidden = np.zeros(probes.shape[:2], dtype=bool)
    for other in (*earlier, *later):
        hidden |= inside(other, probes + outward)
    for other in earlier:  # where two skins coincide, the earlier part's stays
        hidden |= inside(other, probes - outward)
    on_seam = hidden.any(axis=1) & ~hidden.all(axis=1) & (areas > (size / 2) ** 2) & bool(splits)
    count = int((~hidden[:, 0] & ~on_seam & (panels[:, :, 2].min(axis=1) < -1e-6)).sum())
    if on_seam.any():
        count += _count_exposed(_quarters(panels[on_seam]), earlier, later, size, splits - 1)
    return count


def _count(parts: Sequence[Part], size: float) -> int:
    count = 0
    for n, part in enumerate(parts):
        if wet := wetted(part):
            earlier, later = parts[:n], parts[n + 1 :]
            covered = [_covered(wet, end, [*earlier, *later]) for end in (0, 1)]
            count += _count_exposed(skin(wet, size, covered), earlier, later, size)
    return count


def panel_size(parts: Sequence[Part], count: int) -> float:
    """The size (m) at which the hull has about `count` panels."""
    size = max(float(part.widths.max()) for part in parts) / 8
    for _ in range(_PASSES):
        size *= math.sqrt(_count(joined(parts), size) / count)
    return round(size, 2)
