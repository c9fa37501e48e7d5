"""Rectangular members for the versions of OpenFAST that have none."""

from __future__ import annotations

import math

from floatdeck.model.findings import Finding, warning
from floatdeck.model.hull.members import RECTANGULAR
from floatdeck.model.values import Inputs, Row, Table, rounded


def _round_coefficients(own: Row, sides: tuple[float, float], diameter: float) -> Row:
    """The drag across a round member is the mean of that across the two sides."""
    cells = {}
    for name, value in own.cells.items():
        if name.startswith("MemberCdA"):
            drags = value * sides[0] + own[name.replace("CdA", "CdB")] * sides[1]
            cells[name.replace("CdA", "Cd")] = rounded(drags / 2 / diameter, 4)
        elif not name.startswith(("MemberCdB", "MemberCaB")):
            cells[name.replace("CaA", "Ca")] = value
    return Row(cells)


def with_round_members(hydro: Inputs) -> tuple[Inputs, list[Finding]]:
    """Round members of the same section, if the rectangular ones give only drag, each by its own coefficients."""
    boxes = [row for row in hydro.table("Members") if row["MSecGeom"] == RECTANGULAR]
    filled = {number for group in hydro.table("FillGroups") for number in group["FillMList"]}
    sections, drags = hydro.table("PropSetsRec").by("PropSetID"), hydro.table("MemberRec").by("MemberID")
    if not boxes or not all(
        row["PropPot"]
        and row["MCoefMod"] == 3
        and row["MemberID"] in drags.keys() - filled
        and row["MPropSetID1"] == row["MPropSetID2"] in sections
        for row in boxes
    ):
        return hydro, []
    sets, coefficients, members = list(hydro.table("PropSetsCyl")), list(hydro.table("MemberCyl")), []
    for row in hydro.table("Members"):
        if row["MSecGeom"] == RECTANGULAR:
            box, number = sections[row["MPropSetID1"]], max((one["PropSetID"] for one in sets), default=0) + 1
            diameter = rounded(math.sqrt(4 / math.pi * box["PropA"] * box["PropB"]))
            sets.append(Row({"PropSetID": number, "PropD": diameter, "PropThck": box["PropThck"]}))
            coefficients.append(
                _round_coefficients(drags[row["MemberID"]], (box["PropA"], box["PropB"]), diameter)
            )
            row = row.updated(MPropSetID1=number, MPropSetID2=number, MSecGeom=1, MSpinOrient=0, MHstLMod=1)
        members.append(row)
    message = (
        "OpenFAST has no rectangular members before 4.1. These give only drag, so round ones of the same section"
        " stand in for them, with the mean of the drag across their two sides."
    )
    tables = {
        "PropSetsCyl": sets,
        "MemberCyl": coefficients,
        "Members": members,
        "PropSetsRec": [],
        "MemberRec": [],
    }
    older = hydro.updated({name: Table(tuple(rows)) for name, rows in tables.items()})
    return older, [warning("translated-input", message, boxes[0].origin)]
