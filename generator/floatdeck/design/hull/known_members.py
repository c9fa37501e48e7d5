"""Members for a deck that has none, so that current, air gap, stability and strength count for its hull."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import yaml

from floatdeck.design.hull.hydrodynamics import check_volume
from floatdeck.design.hull.semi import parts_from
from floatdeck.errors import Unmodelled
from floatdeck.model.case import Case
from floatdeck.model.case_hull import MemberSpec
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.members import members
from floatdeck.model.hull.parts import Part, with_parts
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.hull_properties import hydrostatics
from floatdeck.physics.hydro.stability import free_floater
from floatdeck.resources import data_folder

# Built-in floaters whose definitions have the members of a public hull.
_KNOWN = {"pontoon-semi": "VolturnUS-S", "iti-barge": "the ITI Energy barge"}
_SAME_HULL = 0.02  # share by which displacement and hydrostatic stiffness may differ
_DUMMIES = 0.01  # members with less of the displacement only give output, or a trace of drag


def _known_hull(analysis: Analysis) -> tuple[list[Part], str] | None:
    assert analysis.hull.bodies is not None
    site = analysis.deck.site
    stiffness = analysis.hull.bodies.solutions[0].stiffness / (site.water_density * site.gravity)
    own = [analysis.hull.volume, *np.diag(stiffness)[2:5]]
    for name, title in _KNOWN.items():
        path = data_folder("reference_decks") / "definitions" / f"{name}.yaml"
        definition = yaml.safe_load(path.read_text(encoding="utf-8"))
        parts = parts_from([MemberSpec(**spec) for spec in definition["members"]])
        drawn = [definition["displacement_m3"], *np.diag(hydrostatics(parts).stiffness)[2:5]]
        if np.allclose(drawn, own, rtol=_SAME_HULL):
            return parts, f"those of {name}, since it has the displacement and waterplane of {title}"
    return None


def _has_its_shape(analysis: Analysis) -> bool:
    try:
        return bool(free_floater(analysis))
    except Unmodelled:
        return False


def with_members(deck: Deck, case: Case) -> tuple[Deck, list[Finding]]:
    """A hull of potential flow gets the case's members, or those of a known hull, for their drag and shape."""
    hydro = deck.floater.hydro
    if hydro is None or hydro["PotMod"] != 1 or hydro["NBody"] > 1:
        return deck, []
    analysis = Analysis(deck)
    stated = case.hull.members
    buoyant = (one for one in members(hydro) if not one.row["PropPot"])
    volume = sum(float(one.areas(one.widths).mean()) * one.length for one in buoyant)
    if hydro.table("FillGroups") or volume > _DUMMIES * analysis.hull.volume:
        message = (
            "The deck's own members hold ballast or give buoyancy, so they are judged, and not hull.members."
        )
        return deck, [warning("members-kept", message)] if stated and case.method == "froude" else []
    if stated:
        parts, source = parts_from(stated), "those of hull.members"
        check_volume(hydrostatics(parts).volume, analysis.hull.volume, "the members displace", "hull.members")
    elif (known := _known_hull(analysis)) and not _has_its_shape(analysis):
        parts, source = known
    else:
        return deck, []
    message = f"The hull's members are now {source}."
    hydro = with_parts(hydro, parts, alone=False)
    if hydro.array("AddBQuad").any() and any(part.drag for part in parts):
        hydro = hydro.updated(AddBQuad=tuple(map(tuple, np.zeros_like(hydro.array("AddBQuad")).tolist())))
        message += " Their drag takes the place of AddBQuad, on which no current acts."
    return replace(deck, floater=replace(deck.floater, hydro=hydro)), [note("members-added", message)]
