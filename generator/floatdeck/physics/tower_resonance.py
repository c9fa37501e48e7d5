"""The frequencies at which the rotor shakes the tower."""

from __future__ import annotations

import math
from typing import NamedTuple

from floatdeck.physics.analysis import Analysis

BAND_MARGIN = 0.1


class Band(NamedTuple):
    """A range of rotor excitation, such as 1P or 3P (Hz)."""

    name: str
    low: float  # Hz
    high: float


def rotor_bands(analysis: Analysis) -> list[Band]:
    """Once a turn and once a blade, from least to rated speed; at rated alone where the least is unknown."""
    rotor, blades = analysis.rotor, analysis.deck.turbine.blade_count
    low, high = (
        (speed or rotor.rated_speed) / (2 * math.pi) for speed in (rotor.least_speed, rotor.rated_speed)
    )
    return [Band(f"{count}P", count * low, count * high) for count in dict.fromkeys((1, blades))]


def resonant_band(analysis: Analysis) -> Band | None:
    """The band that the floating tower's first frequency lies in or near."""
    period = analysis.period("tower")
    bands = analysis.maybe(lambda: rotor_bands(analysis)) or []
    near = (
        band
        for band in bands
        if period and (1 - BAND_MARGIN) * band.low <= 1 / period <= (1 + BAND_MARGIN) * band.high
    )
    return next(near, None)
