"""What a shape method is given: the source's semi, the two turbines, and the stiffness at any proportions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from scipy.optimize import brentq

from floatdeck.design.hull.semi import Crowded, Proportions, Semi
from floatdeck.errors import DesignError
from floatdeck.model.case_hull import HullOptions


class Topside(NamedTuple):
    """A turbine as a floater feels it."""

    rating: float  # W
    mass: float
    thrust: float
    hub_height: float
    tower_diameter: float | None  # at its foot


class Ballasted(NamedTuple):
    """An unmoored hull, ballasted under a turbine."""

    pitch_stiffness: float  # N m/rad, with the weight's part
    buoyancy_height: float


@dataclass(frozen=True)
class SizingProblem:
    """The source's semi, the old and new turbines, and their ratio of overturning moments.

    `ballasted` floats the hull in given proportions, under the new turbine (True) or the old one (False).
    """

    semi: Semi
    old: Topside
    new: Topside
    moment_ratio: float
    heave_period: float  # the source's
    options: HullOptions
    ballasted: Callable[[Proportions, bool], Ballasted]  # under the new turbine if true, else the old

    def main_column_factor(self, at_least: float = 0.0) -> float:
        """The factor that gives the central column the new tower's diameter."""
        if self.semi.main_diameter is None or self.new.tower_diameter is None:
            return max(at_least, 1.0)
        return max(at_least, self.new.tower_diameter / self.semi.main_diameter)


@dataclass(frozen=True)
class Reshaping:
    """A method's answer."""

    proportions: Proportions
    scale: float  # the factor that the paper quotes
    figures: Mapping[str, float | None] = field(default_factory=dict)
    new_drag: bool = False
    keeps_fairlead_angle: bool = False


def factor_for(value_at: Callable[[float], float], target: float, start: float = 1.0) -> float:
    """The factor at which a rising `value_at` reaches `target`. A hull that cannot float counts as falling short."""
    refusal: DesignError | None = None

    def miss(factor: float) -> float:
        nonlocal refusal
        try:
            return value_at(factor) / target - 1
        except DesignError as problem:
            # Once the columns meet, wider ones say nothing new.
            refusal = refusal if isinstance(refusal, Crowded) else problem
            return -2.0

    step = 1.1 if miss(start) < 0 else 1 / 1.1
    for _ in range(20):
        if (miss(start * step) < 0) != (step > 1):
            found = round(float(brentq(miss, start, start * step, xtol=1e-5)), 4)
            if abs(miss(found)) < 0.01:
                return found
            break
        start *= step
    raise refusal or DesignError(
        "no size of hull reaches the method's target; choose another method", key="method"
    )
