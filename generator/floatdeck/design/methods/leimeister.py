"""Leimeister et al. (2016): slim the upper columns, then scale with three factors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from floatdeck.design.hull.semi import Proportions, Semi
from floatdeck.design.methods.sizing_problem import Ballasted, Reshaping, SizingProblem, Topside, factor_for
from floatdeck.errors import DesignError
from floatdeck.model.hull.parts import Part
from floatdeck.physics.hydro.hull_properties import hydrostatics


def heave_factor(semi: Semi, period: float, aim: float) -> float:
    """k_3,UC of eq. 1 to 3: the waterplane that gives the heave period aimed for."""
    waterplane = float(hydrostatics(semi.parts).stiffness[2, 2])
    columns = len(semi.uppers) * math.pi * semi.upper_diameter**2 / 4
    square = (waterplane * (period / aim) ** 2 - (waterplane - columns)) / columns
    if square <= 0:
        raise DesignError(
            f"slimming the upper columns cannot raise the heave period from {period:.1f} s to {aim:g} s; aim"
            " for a shorter period",
            key="hull.slim_heave_period_s",
        )
    return math.sqrt(square)


def _uprightness(turbine: Topside, hull: Ballasted) -> float:
    """One over the nominal pitch of eq. 5, which unlike it rises steadily with the columns' size."""
    return hull.pitch_stiffness / (turbine.thrust * (turbine.hub_height - hull.buoyancy_height))


def slimmed(problem: SizingProblem) -> tuple[float, dict[str, float]]:
    """The factor on the upper columns after both steps of section 4.1, rounded up to a decimetre."""
    options, semi = problem.options, problem.semi
    for_heave = heave_factor(semi, problem.heave_period, options.slim_heave_period_s)

    def uprightness(factor: float) -> float:
        return _uprightness(problem.old, problem.ballasted(Proportions(upper=factor), False))

    both = factor_for(uprightness, 1 / math.radians(options.slim_tilt_deg), for_heave)
    diameter = math.ceil(10 * both * semi.upper_diameter) / 10
    return diameter / semi.upper_diameter, {
        "k_3_uc": for_heave,
        "pitch_after_k_3_deg": math.degrees(1 / uprightness(for_heave)),
        "k_5_uc": both / for_heave,
        "slimmed_diameter_m": diameter,
    }


def main_factor(old_mass: float, new_mass: float) -> float:
    """k of eq. 7."""
    return math.cbrt(new_mass / old_mass)


def size(problem: SizingProblem) -> Reshaping:
    """Find k for the hull, k_MC for the main column, and the k_UC that keeps the static pitch (eq. 7 to 11)."""
    basis, figures = slimmed(problem) if problem.options.slim else (1.0, {})
    k = round(main_factor(problem.old.mass, problem.new.mass), 4)
    main = problem.main_column_factor() if problem.new.tower_diameter else k  # eq. 8

    def proportions(upper: float) -> Proportions:
        return Proportions(spacing=k, upper=basis * upper, lower=k, main=main, height=k, braces=k, walls=k)

    # Eq. 9, with the stiffness of the hull itself in the place of the estimate of eq. 10 and 11.
    aim = _uprightness(problem.old, problem.ballasted(Proportions(upper=basis), False))
    upper = factor_for(
        lambda factor: _uprightness(problem.new, problem.ballasted(proportions(factor), True)), aim, k
    )
    return Reshaping(
        proportions(upper),
        k,
        {**figures, "k": k, "k_mc": main, "k_uc": upper, "nominal_pitch_deg": math.degrees(1 / aim)},
        new_drag=True,
    )


def with_new_drag(source: Sequence[Part], parts: Sequence[Part]) -> list[Part]:
    """Each round member's drag coefficient for its new Reynolds number.

    The site's flow is unchanged, so that number goes as the diameter, and the source's own members give the curve.
    """
    known = sorted(
        {(math.log(part.widths.mean()), part.drag) for part in source if part.drag and not part.rectangular}
    )
    if not known:
        return list(parts)
    sizes, drags = zip(*known, strict=True)
    return [
        (
            part
            if part.rectangular or not part.drag
            else replace(part, drag=round(float(np.interp(math.log(part.widths.mean()), sizes, drags)), 3))
        )
        for part in parts
    ]
