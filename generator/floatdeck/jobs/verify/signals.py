"""What is measured on a time series."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from floatdeck.model.values import Array


class Decay(NamedTuple):
    period: float  # undamped (s)
    damping: float  # ratio
    mean: float


def settled_mean(values: Array) -> float:
    """The mean under a Hann window, which a swing of two or more cycles hardly moves."""
    return float(np.average(values, weights=np.hanning(len(values) + 2)[1:-1]))


def fit_decay(time: Array, values: Array) -> Decay:
    """The damped sine that fits best. The search starts from the signal alone, not from a prediction."""
    time = time - time[0]

    def fit(omega: float, rate: float) -> tuple[Array, Array]:
        envelope = np.exp(-rate * time)
        basis = np.column_stack(
            [np.ones_like(time), envelope * np.cos(omega * time), envelope * np.sin(omega * time)]
        )
        weights = np.linalg.lstsq(basis, values)[0]
        return basis @ weights - values, weights

    count = 16 * len(time)
    spectrum, frequencies = (
        np.abs(np.fft.rfft(values - values.mean(), count)),
        2 * np.pi * np.fft.rfftfreq(count, time[1]),
    )
    start = max(float(frequencies[spectrum.argmax()]), 2 * math.pi / time[-1])
    size = float(np.ptp(values)) or 1.0
    bounds = ([start / 4, -5 / time[-1]], [4 * start, start])

    def misfit(guess: Array) -> Array:
        return fit(*guess)[0] / size

    omega, rate = least_squares(misfit, [start, 0.02 * start], bounds=bounds, x_scale=start).x
    natural = math.hypot(omega, rate)
    return Decay(2 * math.pi / natural, float(rate / natural), float(fit(omega, rate)[1][0]))
