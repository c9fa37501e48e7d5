"""The tower's foot as a steel shell: its stresses, and the diameter and wall of least steel that bear them.

ElastoDyn knows mass and stiffness alone. The diameter is AeroDyn's, or else that of a plain steel tube of that mass
and stiffness, and the wall follows from the stiffness. Higher up the rotor's own moments govern, for which the
turbine's maker sized the tower, so those sections only keep their proportion to the foot.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from floatdeck.design.for_site.demands import Demands, Worst
from floatdeck.design.for_site.limits import Limit, at_most
from floatdeck.model.deck import Deck
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.hull_properties import STEEL_DENSITY
from floatdeck.physics.loads.fatigue import at_two_million_cycles
from floatdeck.physics.structure import buckling
from floatdeck.physics.structure.mass import tower_foot, tower_property
from floatdeck.physics.tower_resonance import BAND_MARGIN, resonant_band

_WIDEST, _THICKEST, _AIM = 1.6, 4.0, 0.97


class TowerSize(NamedTuple):
    """Factors on the turbine's own diameter and wall."""

    diameter: float = 1.0
    wall: float = 1.0


def foot_diameter(deck: Deck) -> float:
    """The tower's (m)."""
    nodes = deck.turbine.aero.table("Tower") if deck.turbine.aero else None
    if nodes and len(nodes) > 1 and nodes.column("TwrDiam").min() > 0:
        return float(np.interp(tower_foot(deck)[2], nodes.column("TwrElev"), nodes.column("TwrDiam")))
    mass, stiffness = (
        float(tower_property(deck.turbine.tower, *keys, np.zeros(1))[0])
        for keys in (("TMassDen", "AdjTwMa"), ("TwFAStif", "AdjFASt"))
    )
    return math.sqrt(8 * stiffness / buckling.YOUNG * STEEL_DENSITY / mass)


class Shell:
    """A candidate's tower under its demands, for any other factors on its diameter and wall."""

    def __init__(self, demands: Demands, size: TowerSize, life: float) -> None:
        deck, self.demands, self.size = demands.analysis.deck, demands, size
        stiffness = float(tower_property(deck.turbine.tower, "TwFAStif", "AdjFASt", np.zeros(1))[0])
        self._diameter = foot_diameter(deck)
        self._wall = 8 * stiffness / buckling.YOUNG / (math.pi * self._diameter**3)
        self._weight = deck.site.gravity * demands.analysis.masses.turbine.mass
        self._range = at_two_million_cycles(demands.tower_range, life)

    def stresses(self, size: TowerSize) -> tuple[float, float, float]:
        """The factored stress, what the shell bears before it buckles, and the fatigue range (Pa)."""
        safety = self.demands.safety
        radius = self._diameter / 2 * size.diameter / self.size.diameter
        wall = self._wall * size.wall / self.size.wall
        modulus, area = math.pi * radius**2 * wall, 2 * math.pi * radius * wall
        stress = safety.tower_load * (self.demands["tower moment"] / modulus + self._weight / area)
        bears = buckling.in_bending(radius, wall, 1e6 * safety.steel_yield_mpa) / safety.tower_material
        return stress, bears, self._range / modulus

    def limits(self) -> Iterator[Limit]:
        """Buckling under the greatest moment, and fatigue."""
        stress, bears, swing = self.stresses(self.size)
        worst = self.demands.worst["tower moment"]._replace(value=stress)
        yield at_most(
            "factored stress at the tower's foot", "MPa", worst, bears, "safety.steel_yield_mpa", 1e-6
        )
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
