"""The periods of a JONSWAP sea, and its default peak shape."""

from __future__ import annotations

import numpy as np
from numpy.polynomial.polynomial import polyval

from floatdeck.model.values import Array

# Each period over Tp, as a cubic in the peak shape (DNV-RP-C205).
_OVER_PEAK = {
    "Tz": (0.6673, 0.05037, -0.006230, 0.0003341),
    "Tm01": (0.7303, 0.04936, -0.006556, 0.0003610),
}
_HALVINGS = 30


def default_peak_shape(height: Array, period: Array) -> Array:
    """That of IEC 61400-3, for Hs (m) and Tp (s)."""
    slenderness = period / np.sqrt(np.maximum(height, 1e-9))
    between = np.exp(5.75 - 1.15 * np.minimum(slenderness, 5.0))
    return np.where(slenderness <= 3.6, 5.0, np.where(slenderness > 5, 1.0, between))


def peak_period(kind: str, period: Array, height: Array, stated_shape: Array) -> Array:
    """Tp of the sea whose period of `kind` is `period`. Where `stated_shape` is NaN, the shape is the default."""
    low, high = period.copy(), 1.6 * period
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        shape = np.where(np.isnan(stated_shape), default_peak_shape(height, middle), stated_shape)
        too_long = middle * polyval(shape, _OVER_PEAK[kind]) > period
        low, high = np.where(too_long, low, middle), np.where(too_long, middle, high)
    return np.asarray((low + high) / 2)
