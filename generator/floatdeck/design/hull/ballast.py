"""Balancing weight against buoyancy with ballast alone (Di Carlo et al. 2024, eq. 1)."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import groupby

import numpy as np
from scipy.optimize import brentq

from floatdeck.errors import DesignError, InputError
from floatdeck.model.case import BallastOptions, Tank
from floatdeck.model.deck import CENTRE, INERTIAS, Deck
from floatdeck.model.hull.members import FillGroup, fill_groups
from floatdeck.model.values import Inputs, Table, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.structure.mass import platform_body
from floatdeck.physics.structure.rigid_body import Body

_LEFT_OVER = 1e-4  # of the total mass
_TRACE = 1e-4  # of the least moment of inertia
_BALANCED = 1e-7  # of the displaced mass


class TooSmall(DesignError):
    """The hull cannot carry the turbine; a larger one might."""


def with_platform(deck: Deck, platform: Inputs) -> Deck:
    """The deck with these platform inputs of ElastoDyn."""
    return replace(deck, floater=replace(deck.floater, platform=platform))


def as_platform(platform: Inputs, body: Body) -> Inputs:
    """The platform inputs with `body`'s mass (kg), CoG (m) and inertia (kg m²); unchanged values stay exact."""
    # Joints printed to a few decimals leave a symmetric hull a trace of the products, which 3.5 cannot take.
    tensor = body.inertia * (np.abs(body.inertia) >= _TRACE * np.diag(body.inertia).min())
    inertias = (*np.diag(tensor), tensor[0, 1], tensor[1, 2], tensor[0, 2])
    values = {
        "PtfmMass": rounded(body.mass, 8),
        **{key: round(float(value), 5) + 0.0 for key, value in zip(CENTRE, body.centre, strict=True)},
        **{key: rounded(round(value), 8) for key, value in zip(INERTIAS, inertias, strict=True)},
    }
    return platform.updated(
        {key: value for key, value in values.items() if not math.isclose(value, platform[key], abs_tol=1e-5)}
    )


def _cannot_carry(analysis: Analysis, fixed: float, what: str) -> TooSmall:
    budget, gravity = analysis.budget, analysis.deck.site.gravity
    displaced, turbine, pull = (
        budget.buoyancy / gravity,
        analysis.masses.turbine.mass,
        -(budget.mooring + budget.preload) / gravity,
    )
    hull = f", {what} {fixed / 1e3:,.0f} t" if fixed else ""
    return TooSmall(
        f"the hull cannot carry the turbine: it displaces {displaced / 1e3:,.0f} t, but the turbine weighs"
        f" {turbine / 1e3:,.0f} t{hull} and the mooring pulls {pull / 1e3:,.0f} t, which is"
        f" {(turbine + fixed + pull - displaced) / 1e3:,.0f} t too much; raise the scale",
        key="scale",
    )


def _overfull(needed: float, capacity: float) -> DesignError:
    return DesignError(
        f"the floater needs {needed / 1e3:,.0f} t of ballast, but its tanks hold {capacity / 1e3:,.0f} t; "
        "lower the scale, or give it denser ballast",
        key="scale",
    )


def _spread(analysis: Analysis, change: float) -> Deck:
    """The paper's way: the centre of mass stays, and inertia follows the mass."""
    platform = analysis.deck.floater.platform
    old = platform_body(platform)
    if old.mass + change <= 0:
        raise _cannot_carry(analysis, analysis.masses.floater.mass - old.mass, "fixed ballast")
    if old.mass <= 0:
        raise platform.fault(
            "PtfmMass", "the platform's mass must be above zero, since its inertia is scaled with it"
        )
    return with_platform(
        analysis.deck,
        as_platform(platform, Body(old.mass + change, old.centre, old.inertia * (1 + change / old.mass))),
    )


def _in_tank(analysis: Analysis, change: float, tank: Tank, scale: float) -> Deck:
    platform = analysis.deck.floater.platform
    radius, bottom, old = tank.radius_m * scale, tank.bottom_m * scale, tank.mass_kg * scale**3
    per_metre = tank.density_kg_m3 * math.pi * radius**2
    capacity = per_metre * (tank.top_m * scale - bottom)

    def contents(mass: float) -> Body:
        height = mass / per_metre
        tilting = mass * (3 * radius**2 + height**2) / 12
        centre = np.array([platform["PtfmRefxt"], platform["PtfmRefyt"], bottom + height / 2])
        return Body(mass, centre, np.diag([tilting, tilting, mass * radius**2 / 2]))

    steel = Body.joined((platform_body(platform), contents(old).negated()))
    if old > capacity * (1 + 1e-9) or steel.mass <= 0 or np.linalg.eigvalsh(steel.inertia)[0] < 0:
        message = (
            "this ballast does not fit its tank, or leaves the source's hull with negative mass or inertia;"
            " check its figures"
        )
        raise InputError(message, key="ballast.tank")
    if old + change < 0:
        raise _cannot_carry(analysis, analysis.masses.floater.mass - old, "the empty hull")
    if old + change > capacity:
        raise _overfull(old + change, capacity)
    return with_platform(analysis.deck, as_platform(platform, Body.joined((steel, contents(old + change)))))


def _adjustable(group: FillGroup) -> bool:
    """OpenFAST can only fill a member in part if it is far from level."""
    return (
        bool(group.members) and group.density > 0 and all(member.axes[2, 2] > 0.5 for member in group.members)
    )


def _span(groups: list[FillGroup]) -> tuple[float, float, float]:
    """The floor, the lowest level that OpenFAST up to 4.0 accepts, and the roof."""
    members = [member for group in groups for member in group.members]
    floor, roof = min(m.ends[0, 2] for m in members), max(m.ends[1, 2] for m in members)
    lowest = max(
        m.ends[0, 2] + 1.001 * m.element_length * m.axes[2, 2] for m in members if m.ends[0, 2] < floor + 1e-6
    )
    return float(floor), float(min(lowest, roof)), float(roof)


def _refilled(tanks: list[FillGroup], level: float | None, change: float) -> tuple[float | None, float]:
    """The level at which these tanks take up `change`, None if they are empty, and what is left of it."""
    floor, lowest, roof = _span(tanks)

    def held(height: float | None) -> float:
        return 0.0 if height is None else sum(group.mass(height) for group in tanks)

    wanted = held(level) + change
    if wanted <= 0:
        level = None
    elif wanted >= held(roof):
        level = level if held(level) >= held(roof) else roof
    else:
        level = round(max(lowest, float(brentq(lambda height: held(height) - wanted, floor, roof))), 6)
    return level, wanted - held(level)


def _in_members(analysis: Analysis, change: float, groups: list[FillGroup]) -> Deck:
    """Drain the highest ballast first, and fill the lowest free space first. Groups at one level move together."""
    deck, hydro = analysis.deck, analysis.deck.floater.hydro
    assert hydro is not None
    present, wanted = sum(group.mass() for group in groups), sum(group.mass() for group in groups) + change
    capacity = sum(group.mass(math.inf) for group in groups)
    if wanted < 0:
        raise _cannot_carry(analysis, analysis.masses.floater.mass - present, "the empty hull")
    if wanted > capacity:
        raise _overfull(wanted, capacity)
    levels: dict[int, float | None] = {}
    by_level = groupby(sorted(groups, key=lambda group: group.level), key=lambda group: group.level)
    tanks = [list(alike) for _, alike in by_level]
    # A level may not lie within the lowest element, so the first pass can overshoot; the second gives that back.
    for _ in range(2):
        for alike in tanks if change > 0 else tanks[::-1]:
            if abs(change) >= 1:
                level, change = _refilled(alike, levels.get(id(alike[0].row), alike[0].level), change)
                levels |= {id(group.row): level for group in alike}
    if change < -_LEFT_OVER * analysis.masses.total.mass:
        raise _cannot_carry(
            analysis,
            analysis.masses.floater.mass - present + wanted - change,
            "the hull with its minimum ballast",
        )
    empty = {id(group.row) for group in groups if id(group.row) not in levels and group.mass() == 0}
    rows = (
        row.updated(FillFSLoc=levels.get(id(row), row["FillFSLoc"]))
        for row in hydro.table("FillGroups")
        if id(row) not in empty
    )
    hydro = hydro.updated(FillGroups=Table(tuple(row for row in rows if row["FillFSLoc"] is not None)))
    return replace(deck, floater=replace(deck.floater, hydro=hydro))


def _trimmed(deck: Deck) -> Deck:
    """Shift the platform's mass until nothing tilts the undisplaced floater."""
    system, platform = Analysis(deck).system, deck.floater.platform
    bent = np.zeros(system.structure.size)
    flexible = 6 + np.flatnonzero(system.free[6:])
    bent[flexible] = np.linalg.solve(
        system.structure.elastic[np.ix_(flexible - 6, flexible - 6)], system.load(bent)[flexible]
    )
    roll, pitch = system.load(bent)[3:5] / (platform.number("PtfmMass") * deck.site.gravity)
    shifts = {"PtfmCMxt": -pitch, "PtfmCMyt": roll}
    return with_platform(
        deck,
        platform.updated(
            {key: round(platform[key] + float(by), 5) for key, by in shifts.items() if abs(by) > 1e-5}
        ),
    )


def balanced(deck: Deck, options: BallastOptions, scale: float) -> Deck:
    """The deck ballasted to float at its drawn draft, with the pull of its lines counted."""
    analysis = Analysis(deck)
    change = analysis.budget.net / deck.site.gravity
    hydro = deck.floater.hydro
    groups = (
        [group for group in fill_groups(hydro, deck.site.water_density) if _adjustable(group)]
        if hydro
        else []
    )
    if abs(change) > _BALANCED * analysis.masses.total.mass:
        if options.tank:
            deck = _in_tank(analysis, change, options.tank, scale)
        else:
            deck = _in_members(analysis, change, groups) if groups else _spread(analysis, change)
    return _trimmed(deck) if options.trim else deck
