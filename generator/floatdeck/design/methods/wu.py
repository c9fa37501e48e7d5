"""Wu (2021), chapter 3: draft, freeboard and walls stay, and the hull widens until it is as stiff as its load."""

from __future__ import annotations

import math

from floatdeck.design.hull.semi import Proportions
from floatdeck.design.methods.sizing_problem import Reshaping, SizingProblem, factor_for
from floatdeck.physics.hydro.hull_properties import steel_shares

_FITTED_UP_TO = 3.0  # the platform scale at which Wu matches a power law to the polynomial


def metal_exponent(shares: tuple[float, float, float], radius_too: bool) -> float:
    """P in metal ∝ scale^P. Plates grow as radius², walls as radius, and braces as distance."""
    plates, walls, braces = shares
    radius = _FITTED_UP_TO if radius_too else 1.0
    return math.log(plates * radius**2 + walls * radius + braces * _FITTED_UP_TO, _FITTED_UP_TO)


def _size(problem: SizingProblem, radius_too: bool) -> Reshaping:
    def proportions(scale: float) -> Proportions:
        radius = scale if radius_too else 1.0
        return Proportions(
            spacing=scale, upper=radius, lower=radius, main=problem.main_column_factor(at_least=radius)
        )

    target = problem.ballasted(Proportions(), False).pitch_stiffness * problem.moment_ratio
    scale = factor_for(lambda s: problem.ballasted(proportions(s), True).pitch_stiffness, target)
    metal = metal_exponent(steel_shares(problem.semi.parts), radius_too)
    stiffness = math.log(problem.moment_ratio, scale) if abs(scale - 1) > 0.01 else None
    exponents = {
        "metal_exponent": metal,
        "stiffness_exponent": stiffness,
        "metal_per_stiffness_exponent": metal / stiffness if stiffness else None,
    }
    return Reshaping(proportions(scale), scale, {"target_pitch_stiffness_nm_rad": target, **exponents})


def radius_and_distance(problem: SizingProblem) -> Reshaping:
    """`wu-both`: one factor on the columns' radius and spacing, so that pitch stiffness follows the moment."""
    return _size(problem, radius_too=True)


def distance_alone(problem: SizingProblem) -> Reshaping:
    """`wu-distance`: a factor on the columns' spacing alone, so that pitch stiffness follows the moment."""
    return _size(problem, radius_too=False)
