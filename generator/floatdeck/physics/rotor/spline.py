"""The bicubic spline through a rotor's table. It equals scipy's, which takes a tenth of a second to import."""

from __future__ import annotations

from bisect import bisect_right

import numpy as np

from floatdeck.model.values import Array


def _cubics(x: Array) -> Array:
    """From values at `x` to each interval's cubic in the share of it, lowest power first (de Boor 1978, not-a-knot)."""
    steps, unit = np.diff(x)[:, None], np.eye(len(x))
    rises, low, high = np.diff(unit, axis=0), unit[:-1], unit[1:]
    thirds = rises / steps  # from second derivatives to third ones, and from values to slopes
    smooth = (steps * (low + 2 * high))[:-1] + (steps * (2 * low + high))[1:]
    ends = np.diff(thirds, axis=0)[[0, -1]]
    bends = np.linalg.solve(np.vstack([smooth, ends]), np.vstack([6 * np.diff(thirds, axis=0), 0 * ends]))
    first, second = bends[:-1] * steps**2 / 6, bends[1:] * steps**2 / 6
    return np.stack([low, rises - 2 * first - second, 3 * first, second - first], axis=1)


def _place(knots: list[float], value: float) -> tuple[int, list[float]]:
    n = min(max(bisect_right(knots, value) - 1, 0), len(knots) - 2)
    share = min(max((value - knots[n]) / (knots[n + 1] - knots[n]), 0.0), 1.0)
    return n, [1.0, share, share * share, share * share * share]


class Spline:
    """Several tables on one grid of at least 4 × 4. Beyond the grid, each keeps the value at its edge."""

    def __init__(self, x: Array, y: Array, tables: Array) -> None:
        self._x, self._y = x.tolist(), y.tolist()
        self._patches = np.einsum("iax,txy,jby->ijtab", _cubics(x), tables, _cubics(y), optimize=True)

    def __call__(self, x: float, y: float) -> Array:
        """Each table's value."""
        (row, across), (column, along) = _place(self._x, x), _place(self._y, y)
        return np.asarray(self._patches[row, column] @ along @ across)
