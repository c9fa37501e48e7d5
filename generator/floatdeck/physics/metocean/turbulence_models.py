"""The turbulence intensity at a mean wind, by IEC 61400-1 (2005) and IEC 61400-3 (2009)."""

from __future__ import annotations

import numpy as np

from floatdeck.model.values import Array

REFERENCE_INTENSITY = {"A": 0.16, "B": 0.14, "C": 0.12}
_REFERENCE_WIND = {"I": 50.0, "II": 42.5, "III": 37.5}  # m/s
_CHARNOCK, _KARMAN, _GRAVITY = 0.011, 0.4, 9.81
_ETM_SPEED = 2.0  # m/s; the standard's c
_LIGHTEST = 2.0  # m/s; a lighter wind keeps the intensity of this one


def normal_turbulence(wind: Array, category: str) -> Array:
    """The normal turbulence model (NTM) of category A, B or C."""
    wind = np.maximum(wind, _LIGHTEST)
    return np.asarray(REFERENCE_INTENSITY[category] * (0.75 * wind + 5.6) / wind)


def offshore_turbulence(wind: Array, height: float) -> Array:
    """The 90 % quantile over open sea, from Charnock's roughness."""
    wind = np.maximum(wind, _LIGHTEST)
    logarithm = np.full_like(wind, 12.0)  # of the height over the roughness
    for _ in range(10):
        roughness = _CHARNOCK / _GRAVITY * (_KARMAN * wind / logarithm) ** 2
        logarithm = np.log(height / roughness)
    return np.asarray(1 / logarithm + 1.28 * 1.44 * REFERENCE_INTENSITY["B"] / wind)


def extreme_turbulence(wind: float, turbine_class: str) -> float:
    """The extreme turbulence model (ETM) of a class such as IB."""
    annual_mean = 0.2 * _REFERENCE_WIND[turbine_class[:-1]]
    growth = 0.072 * (annual_mean / _ETM_SPEED + 3) * (wind / _ETM_SPEED - 4) + 10
    return _ETM_SPEED * REFERENCE_INTENSITY[turbine_class[-1]] * growth / wind
