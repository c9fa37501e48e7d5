"""The tower as a steel shell: its stresses, and the diameter and wall of least steel that bear them.

ElastoDyn knows mass and stiffness alone. The diameter is AeroDyn's, or else that of a plain steel tube of that mass
and stiffness, and the wall follows from the stiffness. The moment falls in a straight line from the foot to the hub.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from floatdeck.design.for_site.demands import Demands, Worst
from floatdeck.design.for_site.limits import Limit, at_most
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.fatigue import TOWER_SLOPE, YEAR
from floatdeck.physics.structure.mass import midpoints, tower_foot, tower_length, tower_property
from floatdeck.physics.tower_resonance import BAND_MARGIN, resonant_band

_YOUNG, _DENSITY = 210e9, 7850.0
_WIDEST, _THICKEST, _AIM = 1.6, 4.0, 0.97
_REFERENCE_CYCLES = 2e6
_PLACES = np.append(0.0, midpoints(8))


class TowerSize(NamedTuple):
    """Factors on the turbine's own diameter and wall."""

    diameter: float = 1.0
    wall: float = 1.0


class Shell:
    """A candidate's tower under its demands, for any other factors on its diameter and wall."""

    def __init__(self, demands: Demands, size: TowerSize, life: float) -> None:
        deck, self.demands, self.size = demands.analysis.deck, demands, size
        heights = tower_foot(deck)[2] + _PLACES * tower_length(deck)
        mass, stiffness = (
            tower_property(deck.turbine.tower, *keys, _PLACES)
            for keys in (("TMassDen", "AdjTwMa"), ("TwFAStif", "AdjFASt"))
        )
        nodes = deck.turbine.aero.table("Tower") if deck.turbine.aero else None
        self._diameters: Array = np.sqrt(8 * stiffness / _YOUNG * _DENSITY / mass)
        if nodes and len(nodes) > 1 and nodes.column("TwrDiam").min() > 0:
            self._diameters = np.interp(heights, nodes.column("TwrElev"), nodes.column("TwrDiam"))
        self._walls = 8 * stiffness / _YOUNG / (math.pi * self._diameters**3)
        self._levers = (deck.turbine.hub_height - heights) / (deck.turbine.hub_height - heights[0])
        masses = demands.analysis.masses
        self._weights = deck.site.gravity * (masses.top.mass + masses.tower.mass * (1 - _PLACES))
        self._range = demands.tower_range * (life * YEAR / _REFERENCE_CYCLES) ** (1 / TOWER_SLOPE)

    def stresses(self, size: TowerSize) -> tuple[float, float, float]:
        """Where it is worst, the factored stress and what the shell bears (Pa); and the greatest fatigue range.

        Buckling is that of a long unstiffened cylinder in bending, by DNV-RP-C202.
        """
        safety = self.demands.safety
        radii, walls = (
            self._diameters / 2 * size.diameter / self.size.diameter,
            self._walls * size.wall / self.size.wall,
        )
        moduli, areas = math.pi * radii**2 * walls, 2 * math.pi * radii * walls
        stress = safety.tower_load * (
            self.demands["tower moment"] * self._levers / moduli + self._weights / areas
        )
        elastic = 0.605 * 0.5 / np.sqrt(1 + radii / (300 * walls)) * _YOUNG * walls / radii
        steel = 1e6 * safety.steel_yield_mpa
        bears = steel / np.hypot(1, steel / elastic) / safety.tower_material
        worst = int((stress / bears).argmax())
        return float(stress[worst]), float(bears[worst]), float((self._range * self._levers / moduli).max())

    def limits(self) -> Iterator[Limit]:
        """Buckling under the greatest moment, and fatigue."""
        stress, bears, swing = self.stresses(self.size)
        worst = self.demands.worst["tower moment"]._replace(value=stress)
        yield at_most("factored stress in the tower", "MPa", worst, bears, "safety.steel_yield_mpa", 1e-6)
        if swing:
            allowed, key = 1e6 * self.demands.safety.tower_fatigue_mpa, "safety.tower_fatigue_mpa"
            yield at_most(
                "tower's range at 2 million cycles", "MPa", Worst(swing, "the whole life"), allowed, key, 1e-6
            )

    def least_steel(self, stiffness: float, mass: float) -> TowerSize:
        """The lightest size that is strong enough, and has at least these factors on stiffness and mass."""
        allowed, choices = 1e6 * self.demands.safety.tower_fatigue_mpa, []
        for diameter in np.arange(1.0, _WIDEST + 1e-9, 0.02).round(2).tolist():
            wall = math.ceil(200 * max(stiffness / diameter**3, mass / diameter) - 1e-9) / 200
            while wall < _THICKEST:
                stress, bears, swing = self.stresses(TowerSize(diameter, wall))
                share = max(stress / bears, swing / allowed) / _AIM
                if share <= 1:
                    choices.append(TowerSize(diameter, wall))
                    break
                wall = math.ceil(200 * wall * share**0.6) / 200
        return min(
            choices, key=lambda one: round(one.diameter * one.wall, 2), default=TowerSize(_WIDEST, _THICKEST)
        )


def stiffness_to_clear(analysis: Analysis, size: TowerSize) -> float | None:
    """The factor on the turbine's own stiffness that lifts the tower over the band that it meets, if it meets one."""
    band, period = resonant_band(analysis), analysis.period("tower")
    if band is None or period is None:
        return None
    # The floater takes part in the mode, so frequency grows more slowly than the root of stiffness.
    return float(size.diameter**3 * size.wall * (1.01 * (1 + BAND_MARGIN) * band.high * period) ** 2.3)
