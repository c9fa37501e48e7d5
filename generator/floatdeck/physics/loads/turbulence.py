"""IEC Kaimal turbulence as a turning rotor feels it (IEC 61400-1, annex C).

Round the rotor, the wind along a blade is a Fourier series in azimuth. Summed over B blades, thrust keeps the
harmonics that are multiples of B, each shifted to that multiple of the rotor's speed. The hub's moments keep
their neighbours. Spectrum and coherence depend on frequency over mean wind alone, so one table serves every wind.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from floatdeck.model.deck import Turbine
from floatdeck.model.values import Array
from floatdeck.physics.rotor.bem import blade_sections
from floatdeck.physics.structure.mass import midpoints

_RINGS, _AZIMUTHS, _PASSINGS = 8, 48, 3
_WAVE_NUMBERS = np.append(0.0, np.geomspace(1e-5, 3.0, 70))  # cycles a metre of the mean wind's travel


class RotorWind(NamedTuple):
    """One-sided spectra over angular frequency (per rad/s)."""

    mean_over_rotor: Array  # of the load-weighted mean wind (m²/s²)
    blade_passing: Array  # what the turning blades add to that
    gradient: Array  # of the wind's moment about one axis of the hub (m⁴/s²)
    squared: Array  # of the mean wind's square, over four times its variance (m²/s²)


class RotorTurbulence:
    """The spectra for one rotor, at any mean wind and rotor speed."""

    def __init__(self, turbine: Turbine) -> None:
        self.blades, self.length_scale = turbine.blade_count, 8.1 * min(0.7 * turbine.hub_height, 42.0)
        radii = turbine.radius * (0.2 + 0.8 * midpoints(_RINGS))
        sections = blade_sections(turbine)
        # A gust changes a section's lift in proportion to its chord and its own speed.
        weights = radii * (np.interp(radii, sections[0], sections[2]) if sections else 1.0)
        weights /= weights.sum()
        self.lever_squared = float(weights @ radii**2) / 2  # of the load about a diameter (m²)

        angles = 2 * np.pi * np.arange(_AZIMUTHS) / _AZIMUTHS
        inner, outer = radii[:, None, None], radii[None, :, None]
        apart = np.sqrt(np.abs(inner**2 + outer**2 - 2 * inner * outer * np.cos(angles)))
        decay = 12 * np.hypot(_WAVE_NUMBERS, 0.12 / self.length_scale)
        harmonics = np.fft.rfft(np.exp(-decay[:, None, None, None] * apart)).real / _AZIMUTHS
        self._force = np.einsum("i,j,kijn->nk", weights, weights, harmonics)
        self._moment = np.einsum("i,j,kijn->nk", weights * radii, weights * radii, harmonics)

        even = np.arange(8192) * 0.01 / self.length_scale
        spectrum = self._kaimal(even) * np.interp(even, _WAVE_NUMBERS, self._force[0])
        correlation = np.fft.irfft(spectrum)
        self._squared = (even, np.fft.rfft(correlation**2).real / (2 * correlation[0]))

    def _kaimal(self, wave_number: Array) -> Array:
        return np.asarray(4 * self.length_scale / (1 + 6 * wave_number * self.length_scale) ** (5 / 3))

    def spectra(self, omega: Array, wind: float, std: float, speed: float) -> RotorWind:
        """For a mean `wind` with standard deviation `std` (m/s), on a rotor that turns at `speed` (rad/s)."""
        size = std**2 / (2 * np.pi * wind)

        def shifted(table: Array, harmonic: int, turns: int) -> Array:
            wave_number = np.abs(omega - turns * speed) / (2 * np.pi * wind)
            share: Array = np.interp(wave_number, _WAVE_NUMBERS, table[abs(harmonic)])
            return size * self._kaimal(wave_number) * share

        passings = [k * self.blades for k in range(-_PASSINGS, _PASSINGS + 1)]
        return RotorWind(
            shifted(self._force, 0, 0),
            np.sum([shifted(self._force, n, n) for n in passings if n], axis=0),
            np.sum([shifted(self._moment, n + side, n) for n in passings for side in (-1, 1)], axis=0) / 4,
            size * np.interp(omega / (2 * np.pi * wind), *self._squared, right=0.0),
        )
