"""Fatigue of lines by Miner's sum, without corrosion or a factor of safety."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from floatdeck.model.mooring.moordyn import first
from floatdeck.model.values import Array, Row
from floatdeck.physics.coupled.statics import System
from floatdeck.physics.loads.statistics import Signal
from floatdeck.physics.mooring import materials
from floatdeck.physics.structure.rigid_body import rotation

YEAR = 365.25 * 86400  # s
TOWER_SLOPE = 4
COMPASS = tuple(range(0, 360, 30))  # deg
_LIKE = 0.005  # of the mooring's reach; line ends this near count as the same place
# For a range S in MPa, or as a share of the breaking load for polyester, the life is A / S^m cycles: (A, m).
CURVES = {"chain": (6.0e10, 3.0), "wire": (1.7e17, 4.8), "polyester": (25_000.0, 5.2)}
_STEEL = 7850.0  # kg/m³


class LineMaterial(NamedTuple):
    """What a line type is taken to be."""

    kind: str  # a key of CURVES
    diameter: float  # nominal (m)

    def wear_factor(self, wear: float) -> float:
        """How much more damage a chain takes with `wear` (m) off its diameter."""
        return (
            float((1 - wear / self.diameter) ** (-2 * CURVES[self.kind][1])) if self.kind == "chain" else 1.0
        )

    def damage_rate(self, tension: Signal) -> float:
        """The share of its life that one second uses."""
        constant, slope = CURVES[self.kind]
        if self.kind == "polyester":
            unit = materials.rope_breaking_load(self.kind, self.diameter)
        else:
            unit = 1e6 * (2 if self.kind == "chain" else 1) * math.pi * self.diameter**2 / 4
        return float(tension.damage_rate(slope) / unit**slope / constant)


def material_of(kind: Row) -> LineMaterial | None:
    """Told by density, and by stiffness for its mass: chain has about 5, polyester 6 and wire 18 km²/s²."""
    mass, stiffness = kind["MassDen"], first(kind["EA"])
    if not mass or not stiffness or not kind["Diam"]:
        return None
    density, specific = mass / (math.pi * kind["Diam"] ** 2 / 4), stiffness / mass / 1e6
    if density > _STEEL / 2 and 2.5 < specific < 9:
        return LineMaterial("chain", materials.chain_diameter(mass))
    name = "wire" if density > _STEEL / 2 and 9 <= specific < 24 else None
    name = "polyester" if 1100 < density < 2000 and 3 < specific < 14 else name
    return LineMaterial(name, math.sqrt(mass / materials.rope(name, 1.0)["MassDen"])) if name else None


def compass_images(system: System) -> dict[int, list[NDArray[np.int_]]]:
    """The headings to solve, and for each the headings that the mooring's symmetry makes of it.

    Such an image is given as the line that takes each line's place.
    """
    assert system.mooring is not None
    ends: Array = np.array(system.undisplaced().line_ends)
    cables = np.array([line.cable[:3] for line in system.mooring.lines])
    alike = np.isclose(cables[:, None], cables[None], rtol=_LIKE).all(axis=2)
    symmetries = []
    for side in (1, -1):
        for turn in COMPASS:
            moved = ends * [1, side, 1] @ rotation((0, 0, math.radians(turn))).T
            apart = np.abs(moved[:, None] - ends[None]).max(axis=(2, 3)) + np.where(alike, 0, 1e9)
            # Twin tendons lie in one place, so lines are paired one to one.
            places = linear_sum_assignment(apart)[1]
            if apart[np.arange(len(ends)), places].max() <= _LIKE * np.abs(ends).max():
                symmetries.append((side, turn, places))
    images: dict[int, list[NDArray[np.int_]]] = {}
    covered: set[int] = set()
    for heading in COMPASS:
        for side, turn, places in symmetries if heading not in covered else ():
            if (image := (side * heading + turn) % 360) not in covered:
                covered.add(image)
                images.setdefault(heading, []).append(places)
    return images


def at_two_million_cycles(equivalent_range: float, life_years: float) -> float:
    """The range at the tower's foot that does a life's damage in that many cycles, from the one at 1 Hz."""
    return float(equivalent_range * (life_years * YEAR / 2e6) ** (1 / TOWER_SLOPE))
