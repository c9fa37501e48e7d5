"""The limits of hull and turbine at a site."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from floatdeck.checks.loads.strength import hull_strength
from floatdeck.design.basis import Basis
from floatdeck.design.judge.demands import Demands, Load
from floatdeck.design.judge.limits import (
    STEADY,
    STILL,
    Check,
    Judged,
    Unjudged,
    Worst,
    at_least,
    at_most,
    clear_by,
)
from floatdeck.errors import Unmodelled
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.air_gap import hull_members, piercing
from floatdeck.physics.hydro.stability import intact_stability

_UNDER_THE_TIPS = 3.0  # m from the highest deck edge up to the blade tips
_TIP_AIR_GAP = 1.0  # m
_LEAST_SETTING = 0.1  # m
_STATE_MEMBERS = "state the hull under hull.members"


def tilt_limit(basis: Basis, analysis: Analysis) -> Iterator[Judged]:
    if limit := basis.case.tilt_limit:
        yield at_most(Check.TILT, Worst(analysis.loaded.pitch_deg, STEADY), limit, setting=limit)


def turbine_limits(basis: Basis, demands: Demands) -> Iterator[Judged]:
    limits = basis.case.limits
    for check, load, limit in (
        (Check.ACCELERATION, Load.NORMAL_ACCELERATION, limits.nacelle_acceleration_m_s2),
        (Check.SEVERE_ACCELERATION, Load.SEVERE_ACCELERATION, limits.severe_acceleration),
        (Check.OVERSPEED, Load.OVERSPEED, limits.overspeed),
    ):
        if worst := demands[load]:
            yield at_most(check, worst, limit, setting=limit)
    if demands.analysis.is_tlp:
        return
    try:
        least = min(demands.analysis.damping, key=lambda point: point.pitch or 0.0)
    except Unmodelled as cause:
        yield Unjudged("The damping of platform pitch", cause.message)
        return
    damping = Worst(least.pitch or 0.0, f"{least.wind:.3g} m/s")
    yield at_least(Check.PITCH_DAMPING, damping, limits.pitch_damping, setting=limits.pitch_damping)


def _air_gap(basis: Basis, demands: Demands) -> Iterator[Judged]:
    wetting = demands[Load.WETTING]
    if wetting is None:
        yield Unjudged("The air gap", f"the deck has nothing that stands above the water; {_STATE_MEMBERS}")
        return
    gap = wetting._replace(value=-wetting.value)
    yield clear_by(Check.AIR_GAP, gap, basis.case.limits.air_gap_m, float(demands.edges[:, 2].min()))
    if overtopping := demands[Load.OVERTOPPING]:
        gap = overtopping._replace(value=-overtopping.value)
        yield clear_by(
            Check.BARE_COLUMNS, gap, basis.case.limits.column_air_gap, float(demands.bare[:, 2].min())
        )
    if not piercing(hull_members(demands.analysis.deck)):
        why = f"the deck has no members, so the air gap is that of the tower base alone; {_STATE_MEMBERS}"
        yield Unjudged("The air gap at the hull's edges", why)


def _clearances(basis: Basis, demands: Demands) -> Iterator[Judged]:
    deck = demands.analysis.deck
    tips = deck.turbine.hub_height - deck.turbine.radius
    edges = np.concatenate([demands.edges, demands.bare])
    # The blades pass beside a column that is narrower than their overhang.
    swept = edges[np.hypot(edges[:, 0], edges[:, 1]) > abs(deck.turbine.structure.number("OverHang"))]
    if len(swept):
        gap = Worst(tips - float(swept[:, 2].max()), STILL)
        yield replace(clear_by(Check.BLADE_TIPS, gap, _UNDER_THE_TIPS, tips), relaxed=None)
    if splashing := demands[Load.SPLASHING]:
        gap = splashing._replace(value=-splashing.value)
        yield replace(clear_by(Check.BLADE_AIR_GAP, gap, _TIP_AIR_GAP, tips), relaxed=None)
    if grounding := demands[Load.GROUNDING]:
        at_rest = deck.site.depth + float(demands.keel[:, 2].min())
        water = grounding._replace(value=-grounding.value)
        limit = clear_by(Check.GROUNDING, water, basis.case.limits.keel_clearance_m, at_rest)
        yield limit if water.value > _LEAST_SETTING else replace(limit, relaxed=None)


def _stability(basis: Basis, analysis: Analysis) -> Judged:
    try:
        stability = intact_stability(analysis)
    except Unmodelled as cause:
        return Unjudged("Intact stability", cause.message)
    ratio = Worst(stability.area_ratio, f"{STEADY} toward {math.degrees(stability.heading):.0f}°")
    least = basis.case.limits.area_ratio or stability.required_ratio
    return at_least(Check.AREA_RATIO, ratio, least, setting=least)


def _steel(demands: Demands) -> Iterator[Judged]:
    rows = hull_strength(demands.analysis, demands.on_hull, demands.safety)
    if not rows:
        yield Unjudged(
            "The hull's strength", "floatdeck judges only that of a steel semi whose members have walls"
        )
        return
    for row in rows:
        needed = Worst(row["needed_kg"], "the greatest loads")
        yield at_most(Check.HULL_STEEL, needed, row["steel_kg"], row["members"])
    # Ballast that is spread like the platform's mass can be taken out until the steel itself is gone.
    steel = Worst(sum(row["steel_kg"] for row in rows), STILL)
    yield at_most(Check.HULL_MASS, steel, demands.analysis.masses.floater.mass)


def hull_limits(basis: Basis, demands: Demands) -> Iterator[Judged]:
    yield from _air_gap(basis, demands)
    yield from _clearances(basis, demands)
    if not demands.analysis.is_tlp:  # tendons hold a TLP upright
        yield _stability(basis, demands.analysis)
    yield from _steel(demands)
