"""From the figures of each condition, predicted or simulated, to a site's extremes and fatigue."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from floatdeck.checks.figures import tidy
from floatdeck.checks.loads.result import Fatigue, Loads, governing
from floatdeck.checks.loads.site_doubts import site_findings
from floatdeck.model.findings import Finding, warning
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.model.values import Array
from floatdeck.physics.loads import fatigue
from floatdeck.physics.loads.response import QUANTITIES, Response
from floatdeck.physics.loads.statistics import Signal

LINE_SLOPE = 3
DEL_SLOPES = {
    "tower_moment_nm": fatigue.TOWER_SLOPE,
    "tower_moment_along_wind_nm": fatigue.TOWER_SLOPE,
    "line_tension_n": LINE_SLOPE,
}
RESIZE = "`floatdeck upscale --site` sizes lines for a site."


def _statistics(signal: Signal | None, duration: float, mean_only: bool = False) -> dict[str, float | None]:
    if signal is None or mean_only:
        return {"mean": signal.mean if signal else None, "std": None, "max": None, "min": None}
    swing = signal.excursion(duration)
    return {"mean": signal.mean, "std": signal.std, "max": signal.mean + swing, "min": signal.mean - swing}


def predicted_figures(condition: Condition, response: Response | None) -> dict[str, Any]:
    signals, mean_only = (
        response.signals if response else {},
        response is None or response.obstacle is not None,
    )
    figures: dict[str, Any] = {
        "name": condition.name,
        "rotor": response and ("operating" if response.rest.wind else "parked"),
        "probability": condition.probability,
        **{name: _statistics(signals.get(name), condition.duration_s, mean_only) for name in QUANTITIES},
        "line": response and response.governing_line,
    }
    for name in (
        "line_tension_n",
        "least_line_tension_n",
        "rotor_speed_rpm",
    ):  # a line cannot push, nor a rotor turn back
        figures[name]["min"] = figures[name]["min"] and max(figures[name]["min"], 0.0)
    for name, slope in DEL_SLOPES.items():
        known = name in signals and not mean_only
        figures[name]["equivalent_range"] = signals[name].damage_rate(slope) ** (1 / slope) if known else None
    return figures


def summed_fatigue(
    site: Metocean,
    figures: list[dict[str, Any]],
    damages: dict[int, Array],
    towers: dict[int, float],
    ids: list[int],
) -> Fatigue:
    """Also gives each condition its share of the damage."""
    total, tower = np.sum([*damages.values()], axis=0), sum(towers.values())
    known = bool(damages and ids and np.isfinite(total).all() and total.max() > 0)
    worst = np.unravel_index(np.round(total / total.max(), 9).argmax(), total.shape) if known else None
    for n, one in enumerate(figures):
        one["damage_share"] = {
            "line": float(damages[n][worst] / total[worst]) if worst and n in damages else None,
            "tower": towers[n] / tower if tower > 0 and n in towers else None,
        }
    return Fatigue(
        line_life_years=float(1 / (total[worst] * fatigue.YEAR)) if worst else None,
        line=ids[worst[0]] if worst else None,
        tower_equivalent_moment_nm=tower ** (1 / fatigue.TOWER_SLOPE) if towers else None,
        life_years=site.life_years,
        probability=sum(one["probability"] or 0.0 for one in figures),
    )


def life_findings(summed: Fatigue) -> Iterator[Finding]:
    life = summed["line_life_years"]
    if life and life < summed["life_years"]:
        message = (
            f"Line {summed['line']} has a fatigue life of {life:.3g} years, under the site's design life of"
            f" {summed['life_years']:g}, even without corrosion or a factor of safety. {RESIZE}"
        )
        yield warning("line-fatigue", message)


def loads_from(
    site: Metocean, depth: float, figures: list[dict[str, Any]], summed: Fatigue, findings: list[Finding]
) -> Loads:
    conditions = tidy(figures)
    whole = {name: all(one[name]["max"] is not None for one in conditions) for name in QUANTITIES}
    extremes = {name: governing(conditions if whole[name] else [], name) for name in QUANTITIES}
    findings = sorted(
        dict.fromkeys([*findings, *site_findings(site, depth)]),
        key=lambda found: ("error", "warning", "note").index(found.severity),
    )
    return Loads(site.title, conditions, extremes, tidy(summed), tuple(findings))
