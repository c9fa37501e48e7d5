"""Designs as rows of one table: a sweep's points, or the methods side by side."""

from __future__ import annotations

import logging
from dataclasses import asdict
from typing import Any, get_args

from floatdeck.checks.figures import tidy
from floatdeck.checks.rules import check_analysis
from floatdeck.design.basis import free_floating
from floatdeck.design.record import design_of
from floatdeck.errors import FloatdeckError
from floatdeck.formats.case_file import value_at
from floatdeck.jobs import upscale
from floatdeck.jobs.load_case import Sources
from floatdeck.model.case import LEAST_COST, Case, Method
from floatdeck.model.deck import MOTIONS, Deck
from floatdeck.similarity.remark import require_full_size

Row = dict[str, Any]
# Each column, and where it stands among the design's figures and the result's check.
COLUMNS = {
    **{key: key for key in ("hub_height_m", "draft_m", "displacement_m3", "mass_kg", "tower_frequency_hz")},
    **{
        key: f"hull.{key}"
        for key in (
            "spacing_m",
            "upper_diameter_m",
            "lower_diameter_m",
            "main_diameter_m",
            "steel_kg",
            "ballast_kg",
        )
    },
    **{
        "floater_mass_kg": "masses_kg.floater",
        "turbine_mass_kg": "masses_kg.turbine",
        "thrust_n": "rated.thrust_n",
        "tilt_deg": "rated.pitch_deg",
    },
    **{f"{motion}_period_s": f"periods_s.{motion}" for motion in MOTIONS},
    **{
        f"mooring_{key}": f"mooring.{key}"
        for key in ("diameter_mm", "grade", "length_m", "mass_kg", "anchor_radius_m")
    },
    **{"offset_m": "mooring.greatest_offset_m", "tension_n": "mooring.greatest_tension_n"},
    **{
        "loop_frequency_rad_s": "controller.frequency_rad_s",
        "pitch_damping": "controller.least_pitch_damping",
    },
    **{key: f"cost.{key}" for key in ("capital_eur_kw", "lcoe_cents_kwh")},
}


def failed_row(reason: object) -> Row:
    return {
        "status": "failed",
        "reason": " ".join(str(reason).split()),
        "resulting_scale": None,
        **dict.fromkeys(COLUMNS),
    }


def row_of(deck: Deck, judged: bool = True) -> Row:
    """With `judged`, an error among the findings fails the row."""
    check = check_analysis(design_of(deck).result)
    figures = {**check.to_dict(), **tidy(asdict(design_of(deck).figures))}
    errors = [found.message for found in check.findings if found.severity == "error" and judged]
    values = {column: value_at(figures, key) for column, key in COLUMNS.items()}
    return {
        "status": "failed" if errors else "ok",
        "reason": " ".join(errors),
        "resulting_scale": design_of(deck).scale,
        **values,
        **_strength(deck),
        **({"model_scale": check.model_scale} if check.model_scale else {}),
    }


def _strength(deck: Deck) -> Row:
    """With a site: the greatest share of their steel that any kind of member needs."""
    at_site = design_of(deck).at_site
    rows = at_site and at_site.loads.hull_strength
    return {"steel_share": max(row["share"] for row in rows) if rows else None} if at_site else {}


def compare_methods(case: Case, found: Sources) -> list[Row]:
    """Every method's sizing. One that does not apply is a row with its reason."""
    require_full_size(found.of(case)[0], "a design")
    free_floating(found.of(case)[0])
    rows, doubts = [], []
    for method in get_args(Method):
        if method == LEAST_COST and not case.site.metocean:
            continue
        changes: dict[str, Any] = {
            "method": method,
            "hull": case.hull.model_copy(update={"recompute": False, "mesh": None}),
        }
        if method != "froude":
            changes |= {"scale": "tilt", "ballast": case.ballast.model_copy(update={"tank": None})}
        try:
            deck = upscale.design(case.model_copy(update=changes), found, sizing_only=True)
            row = row_of(deck, judged=False)
            doubts.append([one.message for one in upscale.case_doubts(deck)])
        except FloatdeckError as problem:
            row = failed_row(problem)
        rows.append({"method": method, **row})
    for message in doubts[0] if doubts else ():
        if all(message in others for others in doubts):  # a key of one method is idle in the others
            logging.getLogger("floatdeck").warning("%s", message)
    return rows
