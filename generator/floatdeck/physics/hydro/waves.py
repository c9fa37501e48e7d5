"""Linear waves and the sea's spectrum."""

from __future__ import annotations

import math

import numpy as np

from floatdeck.model.values import DEFAULT, Array, Inputs
from floatdeck.model.wave_periods import default_peak_shape


def wave_number(omega: Array, depth: float, gravity: float) -> Array:
    """Solves ω² = g k tanh(k h), by Newton's method from Eckart's estimate."""
    deep = omega**2 * depth / gravity
    kh = deep / np.sqrt(np.tanh(deep))
    for _ in range(5):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
    return np.asarray(kh / depth)


def peak_enhancement(height: float, period: float) -> float:
    """The default of IEC 61400-3."""
    return float(default_peak_shape(np.array(height), np.array(period)))


def jonswap(omega: Array, height: float, period: float, gamma: float) -> Array:
    """One-sided spectrum of elevation (m² s/rad), as IEC 61400-3 gives it."""
    ratio = omega * period / (2 * math.pi)
    peak = gamma ** np.exp(-0.5 * ((ratio - 1) / np.where(ratio <= 1, 0.07, 0.09)) ** 2)
    shape = ratio**-5 * np.exp(-1.25 * ratio**-4) * (1 - 0.287 * math.log(gamma)) * peak
    return np.asarray(5 / 16 * height**2 * period / (2 * math.pi) * shape)


def wave_band(period: float) -> tuple[float, float]:
    """The frequencies (rad/s) between which a JONSWAP sea of this peak period has all but 0.2 % of its variance."""
    return math.pi / period, 10 * math.pi / period


def wave_model(sea: Inputs) -> int:
    """0 still, 1 regular, 2 JONSWAP, 3 white noise, more for a sea that floatdeck cannot see into."""
    model = sea["WaveMod"]
    return model if isinstance(model, int) else 1


def components(sea: Inputs, count: int = 120) -> tuple[Array, Array]:
    """Frequencies (rad/s) and the variance of elevation at each (m²). Empty for still or unknown water."""
    model, height, period = wave_model(sea), sea.number("WaveHs"), sea.number("WaveTp")
    low, high = (
        max(sea.number("WvLowCOff"), 0.02),
        min(sea.number("WvHiCOff"), math.pi / max(sea.number("WaveDT"), 1e-3)),
    )
    if model == 2 and period > 0:
        low, high = max(low, math.pi / period), min(high, 12 * math.pi / period)
    if model not in (1, 2, 3) or height <= 0 or (period <= 0 and model < 3) or (high <= low and model > 1):
        return np.zeros(0), np.zeros(0)
    if model == 1:
        return np.array([2 * math.pi / period]), np.array([height**2 / 8])
    edges = np.geomspace(low, high, count + 1)
    omega = (edges[1:] + edges[:-1]) / 2
    if model == 3:
        return omega, height**2 / 16 * np.diff(edges) / (high - low)
    gamma = (
        peak_enhancement(height, period) if sea["WavePkShp"] == DEFAULT else max(sea.number("WavePkShp"), 1.0)
    )
    return omega, jonswap(omega, height, period, gamma) * np.diff(edges)
