"""The fatigue damage of generic lines and towers in each state of wind and sea.

A site is binned before any floater is known. These proxies span the ways in which floaters answer, so bins that
keep the damage of them all keep that of a real floater. Only their ratios between states matter.
"""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floatdeck.model.values import Array
from floatdeck.physics.hydro.waves import jonswap

CUT_IN, CUT_OUT = 3.0, 25.0  # m/s
_RATED = 11.0  # m/s
_PARKED_THRUST = 0.15  # of rated thrust, at 50 m/s
_LINE_SLOPE, _TOWER_SLOPE = 3, 4
_LINE_PERIODS = (7.0, 11.0, 18.0)  # s; those of the waves that each kind of line answers most
_TOWER_PERIODS = (4.0, 6.0, 9.0)
_LINE_AZIMUTHS = np.radians([0.0, 120.0, 240.0, 60.0, 180.0, 300.0])
_BANDWIDTH = 0.45  # of an answer, in the logarithm of the period
_SLOW_CYCLE = 80.0  # s, of the wind's loads
_WIND_OVER_WAVES = (
    2.0,
    8.0,
)  # the load of rated thrust, in metres of wave: on a floater that waves rule, and wind
_PERIODS = np.geomspace(1.0, 40.0, 80)
Damages = NDArray[np.float32]


class States(NamedTuple):
    """Headings are in radians, and zero where the site has none."""

    wind: Array
    turbulence: Array
    height: Array
    period: Array
    wind_heading: Array
    wave_heading: Array


@cache
def _answers(resonance: float) -> tuple[Array, Array]:
    """For each of _PERIODS as Tp: the σ that a metre of Hs gives, and the cycles in a second."""
    omega = np.geomspace(0.1, 6.0, 300)
    gain = np.exp(-0.5 * (np.log(omega * resonance / (2 * math.pi)) / _BANDWIDTH) ** 2) + 0.05
    spectra = np.array([jonswap(omega, 1.0, period, 2.0) for period in _PERIODS.tolist()]) * gain**2
    zeroth, second = (np.trapezoid(spectra * omega**n, omega) for n in (0, 2))
    return np.sqrt(zeroth), np.sqrt(second / zeroth) / (2 * math.pi)


def _thrust(states: States) -> tuple[Array, Array]:
    """The mean and the σ, over rated thrust."""
    wind = states.wind
    ratio = np.maximum(wind, 1e-3) / _RATED
    operating = (wind >= CUT_IN) & (wind <= CUT_OUT)
    mean = np.where(operating, np.minimum(ratio**2, 1 / ratio), _PARKED_THRUST * (wind / 50) ** 2)
    # Above rated wind the blades pitch, but gusts still pass the controller by.
    swinging = np.where(operating, np.minimum(ratio**2, 0.8 + 0.1 * ratio), mean)
    return mean, 2 * swinging * states.turbulence


def _damage(slow: Array, waves: Array, rate: Array, slope: int) -> Array:
    variance = slow**2 + waves**2
    cycles = np.sqrt(((slow / _SLOW_CYCLE) ** 2 + (waves * rate) ** 2) / np.maximum(variance, 1e-30))
    return np.asarray(cycles * variance ** (slope / 2))


def damages(states: States, directional: bool) -> tuple[Damages, Damages]:
    """Of lines and of towers: a row for each state, and a column for each proxy."""
    thrust, gusts = _thrust(states)
    lines, towers = [], []

    def in_waves(resonance: float) -> tuple[Array, Array]:
        size, rate = (np.interp(states.period, _PERIODS, part) for part in _answers(resonance))
        return states.height * size, rate

    for n, resonance in enumerate(_LINE_PERIODS):
        waves, rate = in_waves(resonance)
        for k, azimuth in enumerate(_LINE_AZIMUTHS.tolist() if directional else (0.0, 0.0)):
            downwind = np.cos(states.wind_heading - azimuth)
            felt = np.hypot(np.cos(states.wave_heading - azimuth), 0.4)
            stiffening = 1 + 0.6 * thrust * downwind  # of a catenary that the thrust draws taut
            slow = _WIND_OVER_WAVES[(n + k) % 2] * gusts * np.hypot(downwind, 0.2)
            lines.append(
                _damage(stiffening * slow, stiffening * felt * waves, rate, _LINE_SLOPE).astype(np.float32)
            )
    felt = np.hypot(np.cos(states.wave_heading - states.wind_heading), 0.2)
    for resonance in _TOWER_PERIODS:
        waves, rate = in_waves(resonance)
        towers += [
            _damage(weight * gusts, felt * waves, rate, _TOWER_SLOPE).astype(np.float32)
            for weight in _WIND_OVER_WAVES
        ]
    return np.column_stack(lines), np.column_stack(towers)
