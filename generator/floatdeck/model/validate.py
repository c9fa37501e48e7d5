"""What must hold before a deck can be read, and before it can be computed with. Lesser faults are findings."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from floatdeck.errors import InputError
from floatdeck.model.deck import Deck
from floatdeck.model.hull.members import fill_groups, look_up, members
from floatdeck.model.mooring.moordyn import first
from floatdeck.model.values import DEFAULT, Inputs, walk

Computed = Literal["structure", "rotor", "gains", "hull", "fill", "mooring"]
_MOST_ELEMENTS = 10_000
_COEFFICIENT_TABLES = {2: "Depth", 3: "Member"}


def _positive(inputs: Inputs, *keys: str) -> Iterator[InputError]:
    for key in keys:
        if min(inputs.array(key)) <= 0:
            yield inputs.fault(key, f"it must be above zero, not {min(inputs.array(key)):g}")


def _turbine(deck: Deck) -> Iterator[InputError]:
    structure = deck.turbine.structure
    for key in ("TwrNodes", "BldNodes"):
        if structure[key] > _MOST_ELEMENTS:
            yield structure.fault(key, f"the limit is {_MOST_ELEMENTS:,} elements")
    for part in walk((structure, deck.turbine.aero, *deck.turbine.beam_blades)):
        for key in ("Stations", "Nodes", "KeyPoints", "Sections"):
            if isinstance(part, Inputs) and key in part and len(part[key]) < (1 if key == "Stations" else 2):
                yield part.fault(key, "the table has too few rows")


def _member_values(hydro: Inputs) -> Iterator[InputError]:
    for row in hydro.table("Members"):
        if row["MDivSize"] <= 0:
            yield row.fault("MDivSize", "it must be above zero")
        for column, choices in (("MCoefMod", (1, 2, 3)), ("MSecGeom", (1, 2))):
            if row[column] not in choices:
                yield row.fault(column, f"it must be from 1 to {choices[-1]}")


def _hull(hydro: Inputs, density: float) -> Iterator[InputError]:
    if any(_member_values(hydro)):
        return
    try:
        fill_groups(hydro, density)
        for member in members(hydro):
            for joint in member.joints:
                look_up(hydro.table("AxialCoefs").by("AxCoefID"), joint, "JointAxID")
            model, shape = member.row["MCoefMod"], "Rec" if member.rectangular else "Cyl"
            if not hydro.table(_COEFFICIENT_TABLES.get(model, "Simple") + shape):
                yield member.row.fault("MCoefMod", f"the table of coefficients for model {model} is empty")
            elif model == 3:
                look_up(hydro.table("Member" + shape).by("MemberID"), member.row, "MemberID")
    except InputError as fault:
        yield fault
    for name in ("SimpleCyl", "SimpleRec", "DepthCyl", "DepthRec", "MemberCyl", "MemberRec", "FillGroups"):
        for row in hydro.table(name):
            allowed = "default" if name == "FillGroups" else "MCF"
            for column, value in row.cells.items():
                if isinstance(value, str) and value != allowed:
                    yield row.fault(column, f"{value} is neither a number nor the word {allowed}")


def _mooring(mooring: Inputs) -> Iterator[InputError]:
    types, points = mooring.table("LineTypes").by("Name"), mooring.table("Points").by("ID")
    rods = {f"R{row['ID']}{end}" for row in mooring.table("Rods") for end in "AB"}
    for row in mooring.table("Rods"):
        if row["RodType"] not in mooring.table("RodTypes").by("Name"):
            yield row.fault("RodType", f"there is no rod type {row['RodType']}")
    for row in mooring.table("Lines"):
        if row["LineType"] not in types:
            yield row.fault(
                "LineType", f"there is no line type {row['LineType']}; the file has {', '.join(types)}"
            )
        for end in ("AttachA", "AttachB"):
            if row[end] not in points and row[end] not in rods:
                yield row.fault(end, f"there is no point or rod end {row[end]}; correct it")


def validate(deck: Deck) -> list[InputError]:
    """The faults for which a deck is not read: it refers to what it lacks, or a table is of no use."""
    faults = list(_turbine(deck))
    if deck.floater.hydro:
        faults += _hull(deck.floater.hydro, deck.site.water_density)
    if deck.mooring:
        faults += _mooring(deck.mooring)
    return faults


def _spoiling_structure(deck: Deck) -> Iterator[InputError]:
    structure = deck.turbine.structure
    yield from _positive(structure, "TipRad", "TwrNodes")
    yield from () if deck.turbine.beam_blades else _positive(structure, "BldNodes")
    if structure["NumBl"] not in (1, 2, 3):
        yield structure.fault("NumBl", "it must be 1, 2 or 3")
    if structure["HubRad"] >= structure["TipRad"] > 0:
        yield structure.fault("HubRad", f"it must be less than TipRad, {structure['TipRad']:g} m")


def _spoiling_rotor(deck: Deck) -> Iterator[InputError]:
    structure = deck.turbine.structure
    yield from _positive(structure, "GBoxEff")
    if structure["GBRatio"] == 0 and (structure["GenDOF"] or structure["RotSpeed"]):
        yield structure.fault("GBRatio", "it must not be zero while the rotor turns")
    if deck.turbine.aero:
        yield from _positive(deck.site.environment, "AirDens")


def _spoiling_gains(deck: Deck) -> Iterator[InputError]:
    rosco = deck.rosco
    if rosco and rosco.get("PC_ControlMode") and (np.diff(rosco.array("PC_GS_angles")) < 0).any():
        yield rosco.fault("PC_GS_angles", "the angles must not fall")


def _spoiling_hull(deck: Deck) -> Iterator[InputError]:
    hydro, environment = deck.floater.hydro, deck.site.environment
    if deck.site.gravity < 0:
        yield environment.fault("Gravity", "it must not be negative; it acts downward")
    if hydro:
        yield from _positive(environment, "Gravity", "WtrDens", "WtrDpth")
        yield from _positive(hydro, "WAMITULEN") if hydro["PotMod"] == 1 else ()
        yield from _member_values(hydro)


def _spoiling_fill(deck: Deck) -> Iterator[InputError]:
    hydro = deck.floater.hydro
    if hydro and hydro.table("FillGroups"):
        yield from _member_values(hydro)
        if any(row["FillDens"] == DEFAULT for row in hydro.table("FillGroups")):
            yield from _positive(deck.site.environment, "WtrDens")


def _spoiling_mooring(deck: Deck) -> Iterator[InputError]:
    if deck.mooring:
        for row in deck.mooring.table("LineTypes"):
            if (first(row["EA"]) or 1.0) < 0 or row["EA"] == 0:
                yield row.fault("EA", "it must be above zero")
        for row in deck.mooring.table("Lines"):
            if row["UnstrLen"] <= 0:
                yield row.fault("UnstrLen", "it must be above zero")


_SPOILING: dict[Computed, Callable[[Deck], Iterator[InputError]]] = {
    "structure": _spoiling_structure,
    "rotor": _spoiling_rotor,
    "gains": _spoiling_gains,
    "hull": _spoiling_hull,
    "fill": _spoiling_fill,
    "mooring": _spoiling_mooring,
}


def uncomputable(deck: Deck, *parts: Computed) -> Iterator[InputError]:
    """The values with which `parts`, or else any part, cannot be computed. Such a deck is still read and converted."""
    faults = (fault for part in parts or _SPOILING for fault in _SPOILING[part](deck))
    return iter({str(fault): fault for fault in faults}.values())
