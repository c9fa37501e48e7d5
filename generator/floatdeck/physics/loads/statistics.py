"""Extremes and fatigue damage of a Gaussian process, from its variance at each frequency."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from floatdeck.model.values import Array


def most_probable_peak(omega: Array, variances: Array, duration: float) -> float:
    """The most probable greatest excursion from the mean in `duration` (s): σ √(2 ln N), for N upcrossings."""
    total = float(variances.sum())
    if total <= 0:
        return 0.0
    cycles = duration * math.sqrt(float(variances @ omega**2) / total) / (2 * math.pi)
    return math.sqrt(2 * total * math.log(max(cycles, math.e)))


def damage_rate(omega: Array, variances: Array, slope: float) -> float:
    """The sum of rainflow ranges to the power `slope`, for each second.

    A narrow band has Rayleigh's ranges. A wider one counts less, by the weights of Benasciutti and Tovo (2005).
    """
    m0, m1, m2, m4 = (float(variances @ omega**n) for n in (0, 1, 2, 4))
    if m0 <= 0:
        return 0.0
    narrow = math.sqrt(m2 / m0) / (2 * math.pi) * (8 * m0) ** (slope / 2) * math.gamma(1 + slope / 2)
    first, second = m1 / math.sqrt(m0 * m2), m2 / math.sqrt(m0 * m4)
    if second > 1 - 1e-6:
        return float(narrow)
    apart = first - second
    share = apart * (1.112 * (1 - first) * (1 - second) * math.exp(2.11 * second) + apart) / (1 - second) ** 2
    share = min(max(share, 0.0), 1.0)
    return float(narrow * (share + (1 - share) * second ** (slope - 1)))


@dataclass(frozen=True, eq=False)
class Signal:
    """One quantity in one condition: its mean, and its variance at each frequency from each kind of cause."""

    mean: float
    omega: Array  # rad/s
    wave: Array  # from first-order waves and their sum frequencies
    slow: Array  # from wind and slow drift
    # Drag makes a line's great swings greater than a linear model's. These stand for `wave` in them.
    greatest_waves: Array | None = None
    damaging_waves: Array | None = None

    @property
    def variances(self) -> Array:
        """At each frequency, from all causes."""
        return self.wave + self.slow

    @property
    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(float(np.sum(self.variances)))

    def excursion(self, duration: float) -> float:
        """The most probable extreme from the mean: one part at its peak, and the other at its significant value."""
        parts, greatest = (
            (self.wave, self.slow),
            self.wave if self.greatest_waves is None else self.greatest_waves,
        )
        peaks = [most_probable_peak(self.omega, part, duration) for part in (greatest, self.slow)]
        usual = [min(2 * math.sqrt(float(part.sum())), peak) for part, peak in zip(parts, peaks, strict=True)]
        return max(peaks[0] + usual[1], peaks[1] + usual[0])

    def greatest(self, duration: float) -> float:
        """The most probable greatest magnitude."""
        return abs(self.mean) + self.excursion(duration)

    def damage_rate(self, slope: float) -> float:
        wave = self.wave if self.damaging_waves is None else self.damaging_waves
        return damage_rate(self.omega, wave + self.slow, slope)
