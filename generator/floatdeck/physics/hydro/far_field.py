"""Mean drift from the momentum of the waves that a hull sends out (Maruo 1960; Newman 1967).

The time factor here is Capytaine's, exp(-iωt). Loads are over ρ g and the squared wave amplitude.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import h1vp

from floatdeck.model.values import Array
from floatdeck.physics.hydro.potential_flow import Complex
from floatdeck.physics.hydro.waves import wave_number

_ANGLES: Array = np.radians(np.arange(0.0, 360.0, 2.0))
_SHORT = 60.0  # k R beyond which a cylinder's drift is that of short waves


class FarField(NamedTuple):
    """Far off, the elevation is one of these amplitudes times √(2 / π k r) exp(i k r − iπ/4)."""

    frequencies: Array
    headings: Array  # degrees
    depth: float
    gravity: float
    radiated: Complex  # by frequency, motion about the origin, and direction
    scattered: Complex  # by frequency, heading and direction


def _group_share(kh: Array) -> Array:
    """Group velocity over phase velocity."""
    return np.asarray(0.5 + kh / np.sinh(np.minimum(2 * kh, 700)))


def amplitudes(
    centres: Array,
    normals: Array,
    potentials: Complex,
    outflows: Complex,
    omega: float,
    depth: float,
    gravity: float,
) -> Complex:
    """The far field of flows with these potentials and normal velocities on the panels, by Green's theorem.

    The normals point into the water, and are as long as the panels' areas.
    """
    k = wave_number(np.array(omega), depth, gravity)
    toward, z = np.array([np.cos(_ANGLES), np.sin(_ANGLES)]), centres[:, 2:]
    down, mirrored = np.exp(k * z), np.exp(-k * (z + 2 * depth))
    phase = np.exp(-1j * k * centres[:, :2] @ toward) / (1 + np.exp(-2 * k * depth))
    wave = (down + mirrored) * phase
    slope = k * ((down - mirrored) * phase * normals[:, 2:] - 1j * wave * (normals[:, :2] @ toward))
    kochin = (outflows * np.linalg.norm(normals, axis=1)) @ wave - potentials @ slope
    return np.asarray(kochin * k**2 / (4 * omega * _group_share(k * depth)))


def mean_drift(field: FarField, motions: Complex) -> Array:
    """Surge, sway and yaw by frequency and heading, for these motions of the origin, with WAMIT's phases.

    The forces are in Maruo's form, which leaves out the momentum of the energy that drag takes from the waves.
    OpenFAST's members feel that drag themselves.
    """
    k = wave_number(field.frequencies, field.depth, field.gravity)[:, None]
    share, headings = _group_share(k * field.depth), np.radians(field.headings)[:, None]
    waves = field.scattered + motions.conj() @ field.radiated
    forces = [
        2 * share / k * (np.abs(waves) ** 2 * (part(headings) - part(_ANGLES))).mean(axis=-1)
        for part in (np.cos, np.sin)
    ]
    harmonics, orders = np.fft.fft(waves) / len(_ANGLES), np.fft.fftfreq(len(_ANGLES), 1 / len(_ANGLES))
    gained = np.abs(harmonics) ** 2 + (harmonics * np.exp(1j * orders * headings)).real
    return np.stack([*forces, -2 * share / k**2 * (gained @ orders)], axis=-1)


def column_drift(radius: float, draft: float, omega: Array, depth: float, gravity: float) -> Array:
    """The force on an upright cylinder held still: Havelock's (1940), for the wave energy above its keel.

    It tends to 2/3 of the radius in short waves.
    """
    k = wave_number(omega, depth, gravity)
    forces = []
    for size in np.minimum(k * radius, _SHORT).tolist():
        n = np.arange(int(1.2 * size) + 8)
        slopes = np.abs(h1vp(n, size)) ** 2
        terms = (1 - n[:-1] * n[1:] / size**2) ** 2 / slopes[:-1] / slopes[1:]
        forces.append(4 / (np.pi**2 * size**3) * terms.sum())
    return np.asarray(radius * np.array(forces) * 2 * _group_share(k * depth) * -np.expm1(-2 * k * draft))
