"""A design's limits, under the simulated loads and with none of the margins that stand in for a simulation."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from floatdeck.checks.loads.caveats import listed
from floatdeck.checks.loads.channels import plain
from floatdeck.checks.loads.strength import hull_strength
from floatdeck.design.judge.demands import Demands, Load
from floatdeck.design.judge.limits import STEADY, STILL, Check, Limit, Worst, at_least, at_most, clear_by
from floatdeck.design.judge.tower_shell import Shell
from floatdeck.jobs.results.load_case import MAX, MEAN, MIN, Simulated
from floatdeck.model.findings import Finding, warning
from floatdeck.physics.mooring.lines import EARTH

Row = dict[str, Any]
_AT_MOST = {
    Check.GREATEST_OFFSET: Load.OFFSET,
    Check.UPLIFT: Load.ANCHOR_PULL,
    Check.OVERSPEED: Load.OVERSPEED,
    Check.ACCELERATION: Load.NORMAL_ACCELERATION,
    Check.SEVERE_ACCELERATION: Load.SEVERE_ACCELERATION,
    Check.GREATEST_TILT: Load.PITCH,
}
_GAPS = {
    Check.AIR_GAP: Load.WETTING,
    Check.BARE_COLUMNS: Load.OVERTOPPING,
    Check.BLADE_AIR_GAP: Load.SPLASHING,
    Check.GROUNDING: Load.GROUNDING,
}
_NO_DAMAGE = 1e-12


def _loads_of(case: Simulated, demands: Demands) -> Iterator[tuple[Load | tuple[Load, str], float]]:
    """Each is a mean over the seeds."""
    operating, normal = case.case.first.rotor == "operating", case.dlc in ("1.1", "1.2")
    for load in set.intersection(*(set(seed.peaks) for seed in case.seeds)):
        peak = float(np.mean([seed.peaks[load] for seed in case.seeds]))
        if load is Load.NORMAL_ACCELERATION and operating:
            yield (load if normal else Load.SEVERE_ACCELERATION), peak
        elif load is not Load.NORMAL_ACCELERATION and (operating or load is not Load.SPLASHING):
            yield load, peak
    if operating and normal:
        speed = float(case.by_seed("rotor_speed_rpm")[:, MAX].mean()) * math.pi / 30
        yield Load.OVERSPEED, speed / demands.analysis.rotor.rated_speed
    factors = demands.safety.line_factors
    for n, end in enumerate(np.mean([seed.line_ends for seed in case.seeds], axis=0)):
        line = case.lines[n // 2]
        factored = factors.mean_tension * end[MEAN] + factors.dynamic_tension * (end[MAX] - end[MEAN])
        yield (Load.FACTORED_TENSION, line.row["LineType"]), factored
        yield Load.SLACKENING, -end[MIN]
        if n % 2 == 0 and line.a.carrier == EARTH:
            yield Load.ANCHOR_PULL, end[MAX]


def take_in(cases: Sequence[Simulated], demands: Demands) -> None:
    """A broken line is another limit state, with its own factors."""
    for case in cases:
        for load, value in _loads_of(case, demands) if case.seeds and not case.case.first.broken_line else ():
            if math.isfinite(value):
                demands.meet(load, value, case.case.name)


def _simulated(row: Row, demands: Demands) -> Limit | None:
    check = Check[row["id"].upper()]
    limit, subject = row["limit"] / check.to_unit, row["subject"] or ""
    if check in _AT_MOST and (worst := demands[_AT_MOST[check]]):
        return at_most(check, worst, limit)
    if check in _GAPS and (worst := demands[_GAPS[check]]):
        points = {
            Check.AIR_GAP: demands.edges,
            Check.BARE_COLUMNS: demands.bare,
            Check.BLADE_AIR_GAP: demands.tip,
        }
        depth = demands.analysis.deck.site.depth * (check is Check.GROUNDING)
        height = depth + float(points.get(check, demands.keel)[:, 2].min())
        return clear_by(check, worst._replace(value=-worst.value), limit, height)
    if check is Check.TENSION and (worst := demands[Load.FACTORED_TENSION, subject]):
        return at_most(check, worst, limit)
    if check is Check.SLACK_TENDON and (worst := demands[Load.SLACKENING]):
        return at_least(check, worst._replace(value=-worst.value), limit)
    if (
        check is Check.LINE_FATIGUE
        and (worst := demands[Load.DAMAGE, subject])
        and math.isfinite(worst.value)
    ):
        return at_least(
            check, worst._replace(value=demands.site.life_years / max(worst.value, _NO_DAMAGE)), limit
        )
    if not (moment := demands[Load.TOWER_DESIGN_MOMENT]):
        return None
    if check in (Check.TOWER_STRESS, Check.TOWER_FATIGUE):
        return next((one for one in Shell(demands).limits() if one.check is check), None)
    if check is Check.HULL_STEEL:
        steel = hull_strength(demands.analysis, demands.on_hull, demands.safety) or []
        needs = (Worst(one["needed_kg"], moment.condition) for one in steel if one["members"] == subject)
        return next((at_most(check, need, limit) for need in needs), None)
    return None


def limit_rows(designed: Sequence[Row], demands: Demands) -> list[Row]:
    """Each row of the design, with null where no run bears on it, as for a limit in still water."""
    rows = []
    for row in designed:
        limit = _simulated(row, demands)
        simulated = {
            "simulated_value": limit and plain(limit.value * limit.check.to_unit),
            "simulated_share": limit and plain(limit.utilisation),
            "simulated_condition": limit and limit.condition,
        }
        rows.append(row | simulated)
    return rows


def limit_findings(rows: Sequence[Row], cases: Sequence[Simulated]) -> Iterator[Finding]:
    for row in rows:
        if (row["simulated_share"] or 0.0) > 1:
            message = (
                f"In {row['simulated_condition']}, the simulated utilisation of {row['name']} is"
                f" {row['simulated_share']:.2f}, where the design has {row['share']:.2f}."
            )
            yield warning("limit-missed", message)
    run = set()
    for case in (case for case in cases if case.seeds and not case.case.first.broken_line):
        name, heading = case.case.first.condition, case.condition.headings[0] % 360
        run |= {f"{name} toward {heading:g}°", name}
    general = (STEADY, STILL, "the ")
    governing = (row["condition"] for row in rows if row["simulated_share"] is not None)
    if lacking := [
        name for name in dict.fromkeys(governing) if name not in run and not name.startswith(general)
    ]:
        message = (
            f"These conditions govern the design and have no run here: {listed(lacking)}. The simulated"
            " utilisations may therefore be too low. `cases --headings` writes a heading."
        )
        yield warning("governing-not-run", message)
