"""Panels cut where they enter another part of the hull, so that the mesh neither gapes nor overlaps at a seam."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from floatdeck.model.values import Array

_TOUCHING = 1e-3  # m; inputs are rounded, so skins this near each other are one


def _area(polygon: Array) -> float:
    arms = polygon[1:] - polygon[:1]
    return float(np.linalg.norm(np.cross(arms[:-1], arms[1:]).sum(axis=0))) / 2


def _behind(polygon: Array, plane: Array) -> Array:
    """The part of a convex polygon on the inner side of a plane (Sutherland and Hodgman 1974)."""
    heights, corners = polygon @ plane[:3] - plane[3], []
    heights[np.abs(heights) < _TOUCHING] = 0.0
    for n in range(len(polygon)):
        before, here = heights[n - 1], heights[n]
        if before * here < 0:
            corners.append(polygon[n - 1] + (polygon[n] - polygon[n - 1]) * before / (before - here))
        if here <= 0:
            corners.append(polygon[n])
    return np.array(corners).reshape(-1, 3)


def _quadrilaterals(polygon: Array) -> Iterator[Array]:
    """A fan over a convex polygon. A triangle repeats a corner."""
    polygon = polygon[np.linalg.norm(polygon - np.roll(polygon, 1, axis=0), axis=1) > 1e-9]
    for n in range(1, len(polygon) - 1, 2):
        yield polygon[[0, n, n + 1, min(n + 2, len(polygon) - 1)]]


def _pieces_outside(panel: Array, planes: Array, sliver: float) -> Iterator[Array]:
    hidden = panel
    for plane in planes:
        hidden = _behind(hidden, plane)
    if _area(hidden) < sliver:
        yield panel
        return
    # Only the planes that bound the hidden part cut, since the others would add needless pieces.
    bounding = (np.abs(hidden @ planes[:, :3].T - planes[:, 3]) < 2 * _TOUCHING).sum(axis=0) > 1
    for plane in planes[bounding]:
        yield from (piece for piece in _quadrilaterals(_behind(panel, -plane)) if _area(piece) > sliver)
        panel = _behind(panel, plane)


def outside(panels: Array, facing: Array, planes: Array, keep_flush: bool, sliver: float) -> Array:
    """What lies outside a convex body, of `panels` (n × 4 × 3) with outward normals `facing`.

    Each row of `planes` is a face of the body: its outward unit normal, and its distance from the origin.
    `keep_flush` keeps a panel that lies in the body's own skin. A piece smaller than `sliver` (m²) is dropped.
    """
    heights = panels @ planes[:, :3].T - planes[:, 3]
    flush = (np.abs(heights) < _TOUCHING).all(axis=1)
    beyond = (heights > -_TOUCHING).all(axis=1) & ~flush
    clear = (beyond | (flush & (facing @ planes[:, :3].T > 0) & keep_flush)).any(axis=1)
    crossing = np.asarray((heights > _TOUCHING).any(axis=1))
    pieces = [
        piece
        for n in np.flatnonzero(~clear & crossing.any(axis=1))
        for piece in _pieces_outside(panels[n], planes[crossing[n]], sliver)
    ]
    return np.concatenate([panels[clear], np.array(pieces).reshape(-1, 4, 3)])
