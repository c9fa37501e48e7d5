"""The seabed's part in the Green function of water of finite depth, as a sum of exponentials."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from floatdeck.model.values import Array

_SHORTEST = 1e5  # k h of a wave as good as infinitely short
_TOLERANCE = 1e-3  # on a function of order one
_MOST_TERMS = 30


def _remainder(x: Array, kh: float) -> Array:
    """The kernel of John's integral over x, a wavenumber times the depth, less its pole and its limit."""
    tanh = math.tanh(kh)
    ratio = (x + kh * tanh) / (x - kh * tanh)
    residue = (1 + tanh) ** 2 / (1 - tanh**2 + tanh / kh)
    return np.asarray(2 * ratio / (1 - ratio * np.exp(-2 * x)) - residue / (x - kh) - 2)


@lru_cache(maxsize=128)
def green_function_terms(kh: float) -> Array:
    """Rates and amplitudes, in two rows, of as few terms as fit. Each term costs the solver four images a panel.

    The kernel has a second pole at -kh. Prony's method samples evenly and from a little below zero, so in long
    waves it meets that pole. Here the rates are fixed in a geometric series that reaches it, and only x > 0,
    over which the integral runs, is fitted.
    """
    kh = min(kh, _SHORTEST)
    x = np.geomspace(1e-3 * min(kh, 1.0), 200.0, 600)
    x = x[np.abs(x - kh) > 0.01 * kh]  # the pole cancels only to rounding
    wanted = _remainder(x, kh)
    for count in range(6, _MOST_TERMS + 1):
        for slowest in (0.01, 0.03, 0.1, 0.3, 1.0):
            rates = -np.geomspace(slowest, 4 + 8 / kh, count)
            terms = np.exp(np.outer(x, rates))
            amplitudes = np.linalg.lstsq(terms, wanted, rcond=1e-9)[0]
            if np.abs(terms @ amplitudes - wanted).max() < _TOLERANCE:
                return np.stack([rates, amplitudes])
    raise ArithmeticError(f"the Green function of finite depth has no fit at kh = {kh:.3g}")
