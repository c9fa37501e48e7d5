"""Undamped natural modes of the moored turbine, each with the added mass at its own frequency."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import MOTIONS
from floatdeck.model.values import Array
from floatdeck.physics.coupled.statics import System

NAMES = (*MOTIONS, "tower", "tower 2", "tower sideways", "tower sideways 2")
_NO_STIFFNESS = (2 * math.pi / 1e4) ** 2  # a period of hours is none


@dataclass(frozen=True, eq=False)
class Mode:
    """One undamped mode: the square of its frequency (rad²/s²) and its shape."""

    squared_frequency: float  # negative where the motion is unstable
    shape: Array  # over the free coordinates

    @property
    def frequency(self) -> float | None:
        """In rad/s; None where nothing restores the motion."""
        return math.sqrt(self.squared_frequency) if self.squared_frequency > _NO_STIFFNESS else None

    @property
    def period(self) -> float | None:
        """In s; None where nothing restores the motion."""
        return 2 * math.pi / self.frequency if self.frequency else None

    @property
    def unstable(self) -> bool:
        """Whether the stiffness along this mode is negative."""
        return self.squared_frequency < -_NO_STIFFNESS


def mass_matrix(system: System, omega: float) -> Array:
    """Structural mass plus the added mass at `omega` (rad/s), in SI units.

    Where that sum is not positive definite, the added mass at infinite frequency is used.
    """
    mass = system.structure.mass.copy()
    added = system.hull.added_mass(np.array([omega, math.inf]))
    mass[:6, :6] += added[0]
    if np.linalg.eigvalsh((mass + mass.T) / 2)[0] <= 0:  # an irregular frequency of the panel code
        mass[:6, :6] += added[1] - added[0]
    return mass


def labelled_modes(mass: Array, stiffness: Array) -> list[Mode]:
    """One mode for each coordinate: the one with most of its energy there.

    Energy is shared out through the Cholesky factor, which measures surge by momentum and pitch about the centre
    of mass. About the water line, a spar's pitch would pass for surge.
    """
    try:
        lower = np.linalg.cholesky((mass + mass.T) / 2)
    except np.linalg.LinAlgError:
        raise Unmodelled(
            "the mass matrix is not positive definite; check masses, inertias and tower mode shapes"
        ) from None
    inverse = np.linalg.inv(lower)
    values, vectors = np.linalg.eigh(inverse @ (stiffness + stiffness.T) / 2 @ inverse.T)
    _, chosen = linear_sum_assignment(vectors**2, maximize=True)
    return [Mode(float(values[n]), inverse.T @ vectors[:, n]) for n in chosen]


def natural_modes(system: System, stiffness: Array) -> dict[str, Mode]:
    """The mode of each free coordinate, by its name in `NAMES`."""
    free = np.ix_(system.free, system.free)
    if not system.free.any():
        return {}
    first = labelled_modes(mass_matrix(system, 0.5)[free], stiffness[free])
    modes = {}
    for n, name in enumerate(name for name, on in zip(NAMES, system.free, strict=True) if on):
        mode, omega = first[n], first[n].frequency or 0.0
        if name not in MOTIONS:
            # Panel codes are unreliable at a tower's frequency, where OpenFAST too feels little but the limit.
            modes[name] = labelled_modes(mass_matrix(system, math.inf)[free], stiffness[free])[n]
            continue
        for _ in range(30):
            mode = labelled_modes(mass_matrix(system, omega)[free], stiffness[free])[n]
            if abs((mode.frequency or 0.0) - omega) <= 1e-5 * omega:
                break
            omega += 0.8 * ((mode.frequency or 0.0) - omega)
        modes[name] = mode
    # The two shapes of one direction are alike, so they are told apart by frequency.
    for low, high in (NAMES[6:8], NAMES[8:]):
        if low in modes and high in modes:
            modes[low], modes[high] = sorted(
                (modes[low], modes[high]), key=lambda mode: mode.squared_frequency
            )
    return modes
