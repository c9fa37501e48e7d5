"""The frequencies at which a response is solved."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from floatdeck.model.values import Array

_LOWEST, _HIGHEST = 2e-4, 12.0  # rad/s
_SLOWEST_MOTION, _STEP, _COARSE_STEP = 0.015, 0.025, 0.15
# A mode that the water hardly damps has a peak under 1 % wide; these shares of its frequency resolve it.
_NEAR_A_MODE = 0.004 * np.sinh(np.linspace(-3.4, 3.4, 21))


def frequency_grid(sharp_modes: Iterable[float]) -> Array:
    """Frequencies (rad/s), 2.5 % apart, and closer round each of `sharp_modes`."""
    slow = np.arange(np.log(_LOWEST), np.log(_SLOWEST_MOTION), _COARSE_STEP)
    omega = np.exp(np.append(slow, np.arange(np.log(_SLOWEST_MOTION), np.log(_HIGHEST), _STEP)))
    near = [mode * (1 + _NEAR_A_MODE) for mode in sharp_modes if mode < 0.9 * _HIGHEST]
    return np.unique(np.concatenate([omega, *near]))


def widths(omega: Array, low: float = 0.0, high: float = np.inf) -> Array:
    """The part of the band from `low` to `high` that each frequency stands for (rad/s)."""
    edges = np.concatenate([[0.0], (omega[1:] + omega[:-1]) / 2, omega[-1:]])
    return np.asarray(np.diff(np.clip(edges, low, high)))
