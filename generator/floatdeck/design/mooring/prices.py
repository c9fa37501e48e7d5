"""What lines and anchors cost. Anchors are sized by the fits that MoorPy 1.2 publishes, with its factors of safety."""

from __future__ import annotations

import math

from floatdeck.design.cost import grade_factor
from floatdeck.model.case import Case
from floatdeck.physics.mooring import materials

_DRAG = {"soft clay": 509.96, "medium clay": 701.49}  # kN that an anchor of 1 t holds
# A suction pile's length, diameter (m) and wall (mm), each as a factor and a power of its capacity in kN.
_PILE = {
    "soft clay": ((1.1161, 0.3442), (0.3095, 0.2798), (2.058, 0.2803)),
    "medium clay": ((0.5166, 0.3995), (0.126, 0.3561), (0.8398, 0.3561)),
}
_STEEL = 7850.0  # kg/m³


def drag_anchor_mass(pull: float, soil: str) -> float:
    """For a greatest horizontal pull in N (kg)."""
    return float(1e3 * (1.5 * pull / 1e3 / _DRAG[soil]) ** (1 / 0.93))


def suction_pile_mass(horizontal: float, vertical: float, soil: str) -> float:
    """For these greatest pulls in N (kg)."""
    capacity = math.hypot(1.6 * horizontal, 2.0 * vertical) / 1e3
    length, diameter, wall = (factor * capacity**power for factor, power in _PILE[soil])
    return float(_STEEL * math.pi * diameter * (diameter / 4 + length) * wall / 1e3)


def chain_price(case: Case, diameter: float, grade: str) -> float:
    """Of one metre (USD)."""
    return (
        case.mooring_prices.chain_usd_kg
        * grade_factor(grade, case.cost)
        * materials.chain(diameter)["MassDen"]
    )


def polyester_price(case: Case, diameter: float) -> float:
    """Of one metre (USD)."""
    return case.mooring_prices.polyester_usd_m_mn * materials.rope_breaking_load("polyester", diameter) / 1e6
