"""Kikuchi and Ishihara (2019), section 2.4: construction limits first, then the static balances."""

from __future__ import annotations

import math

from floatdeck.design.hull.semi import Proportions, Semi, Unsuited
from floatdeck.design.methods.sizing_problem import Reshaping, SizingProblem, factor_for
from floatdeck.physics.hydro.hull_properties import hydrostatics

_SPACING_STEP = 1.05
_RATING_STEP = math.sqrt(5)  # the paper's two steps lead from 2 to 10 MW
_LOWER_OVER_UPPER = 2.0  # eq. 4


def diameter_for_displacement(semi: Semi, mass_ratio: float, main_diameter: float) -> float:
    """Eq. 1 to 6: the upper column of a hull whose displacement grew as the turbine's mass. Braces are left out."""
    base = max(float(part.ends[1, 2] - part.ends[0, 2]) for part in semi.lowers)
    main = math.pi * main_diameter**2 / 4 * -float(semi.centre.ends[0, 2]) if semi.centre else 0.0
    column = (hydrostatics(semi.parts).volume * mass_ratio - main) / len(semi.uppers)
    return math.sqrt(max(column, 0.0) / (math.pi / 4 * (semi.draft - base + _LOWER_OVER_UPPER**2 * base)))


def size(problem: SizingProblem) -> Reshaping:
    """Widen the spacing in steps, then the columns until the waterplane inertia grows as the moment does."""
    semi, lower = problem.semi, problem.semi.lower_diameter
    if lower is None:
        raise Unsuited(
            "the method needs outer columns that stand on wider bases, and this hull has none; use wu-both or"
            " leimeister",
            key="method",
        )
    steps = problem.options.spacing_steps
    if steps is None:
        steps = round(math.log(problem.new.rating / problem.old.rating, _RATING_STEP))
    main, mass_ratio = problem.main_column_factor(), problem.new.mass / problem.old.mass

    def proportions(upper: float) -> Proportions:
        return Proportions(
            spacing=_SPACING_STEP**steps,
            upper=upper,
            lower=_LOWER_OVER_UPPER * upper * semi.upper_diameter / lower,
            main=main,
        )

    # Eq. 7 to 9: the waterplane's inertia grows as the overturning moment does.
    target = hydrostatics(semi.parts).waterplane_inertia * problem.moment_ratio
    upper = factor_for(
        lambda factor: hydrostatics(semi.reshaped(proportions(factor)).parts).waterplane_inertia, target
    )
    by_displacement = diameter_for_displacement(semi, mass_ratio, main * (semi.main_diameter or 0.0))
    figures = {
        "spacing_steps": steps,
        "upper_diameter_for_displacement_m": by_displacement,
        "target_waterplane_inertia_m4": target,
    }
    return Reshaping(proportions(upper), round(math.cbrt(mass_ratio), 4), figures, keeps_fairlead_angle=True)
