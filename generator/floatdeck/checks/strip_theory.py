"""What HydroDyn and SeaState demand of members and of the wave grid."""

from __future__ import annotations

import math
from collections.abc import Iterator

from floatdeck.checks.ranges import version_of
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, error, warning
from floatdeck.model.hull.members import Member, draft, fill_groups, members
from floatdeck.model.hull.wave_grid import follows_drift, grid_extent, needed_extent
from floatdeck.model.values import DEFAULT, Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.waves import wave_model

_UPRIGHT = math.radians(10)


def grid(analysis: Analysis) -> Iterator[Finding]:
    deck, sea, hydro = analysis.deck, analysis.deck.site.sea, analysis.deck.floater.hydro
    if sea is None or hydro is None or version_of(deck) < 4.0:
        return
    if sea["Z_Depth"] != DEFAULT and not 0 < sea["Z_Depth"] <= deck.site.depth:
        message = (
            f"Z_Depth is {sea['Z_Depth']:g} m and must be above 0 and at most the depth, {deck.site.depth:g}"
            ' m. Write "default".'
        )
        yield error("wave-grid-depth", message, sea.origin("Z_Depth"))
    drift = (analysis.maybe(lambda: analysis.loaded.offset) or 0.0) if follows_drift(hydro) else 0.0
    needed, extent = needed_extent(hydro, drift), grid_extent(sea, deck.site.depth)
    needed[2] = min(needed[2], deck.site.depth)
    for key, reach, has in zip(("X_HalfWidth", "Y_HalfWidth", "Z_Depth"), needed, extent, strict=True):
        if reach > has + 1e-6 and has > 0 and wave_model(sea):
            message = (
                f"{key} is {has:g} m, but the hull reaches out to {reach:.1f} m{' as it drifts' if drift else ''}."
                " Beyond the grid, OpenFAST uses the waves at its edge. Raise it to"
                f" {math.ceil(reach + 5)} m, and the number of points with it."
            )
            yield warning("wave-grid-too-small", message, sea.origin(key))


def _uses_maccamy_fuchs(hydro: Inputs, member: Member) -> bool:
    name = {1: "SimpleCyl", 2: "DepthCyl", 3: "MemberCyl"}[member.row["MCoefMod"]]
    rows = (
        row
        for row in hydro.table(name)
        if row.cells.get("MemberID", member.row["MemberID"]) == member.row["MemberID"]
    )
    return not member.rectangular and any("MCF" in row.cells.values() for row in rows)


def _member(deck: Deck, hydro: Inputs, member: Member) -> Iterator[Finding]:
    name, origin, version = f"Member {member.row['MemberID']}", member.row.origin, version_of(deck)
    (low, high), radii = member.ends[:, 2].tolist(), member.widths.max(axis=1) / 2
    tilt = math.acos(min(1.0, member.axes[2, 2]))
    if member.row["MCoefMod"] == 2:
        depths = hydro.table("DepthRec" if member.rectangular else "DepthCyl").column("Dpth")
        if low < depths.min() or high > depths.max():
            message = (
                f"{name} spans z = {low:g} to {high:g} m; the table of coefficients by depth must cover that,"
                f" and it runs from {depths[0]:g} to {depths[-1]:g} m. Extend it."
            )
            yield error("depth-table", message, origin)
    if member.row["PropPot"]:
        return
    if member.row["MHstLMod"] == 1:
        for z, radius in zip((low, high), radii, strict=True):
            if abs(z) < radius * math.sin(tilt) - 1e-9:
                message = (
                    f"{name} has an end at z = {z:g} m whose plate reaches {radius * math.sin(tilt):.2f} m up"
                    " and down, through the surface. Move it, or use MHstLMod 2."
                )
                yield error("end-plate-at-surface", message, origin)
    if version < 4.0 and low < 0 < low + member.element_length * math.cos(tilt):
        yield error(
            "lowest-element-at-surface",
            f"{name}'s lowest element, from z = {low:g} m, crosses the surface, which OpenFAST 3.5 refuses. Make"
            f" MDivSize less than {-low:g} m.",
            origin,
        )
    taper = abs(radii[1] - radii[0]) / member.length
    if low < -deck.site.depth < high and (tilt > _UPRIGHT or taper > 0.1):
        message = (
            f"{name} crosses the seabed at {math.degrees(tilt):.0f}° with a taper of {taper:.2f}; the limits"
            " are 10° and 0.1. End it at the seabed."
        )
        yield error("member-through-seabed", message, origin)
    if _uses_maccamy_fuchs(hydro, member):
        stated = deck.site.sea.number("MCFD") if deck.site.sea else 0.0
        if (
            not low < 0 < high
            or tilt > _UPRIGHT
            or -low < stated / 2
            or any(abs(2 * r - stated) > 0.1 * stated for r in radii)
        ):
            message = (
                f"{name} ({2 * radii[0]:g} m wide, z = {low:g} to {high:g} m) uses MacCamy-Fuchs. It must"
                f" pierce the surface within 10° of upright, be within 10 % of MCFD = {stated:g} m, and be"
                " deeper than its radius. Give it a numeric Cp."
            )
            yield error("maccamy-fuchs", message, origin)


def member_rules(analysis: Analysis) -> Iterator[Finding]:
    deck, hydro = analysis.deck, analysis.deck.floater.hydro
    if hydro is None:
        return
    for member in members(hydro):
        yield from _member(deck, hydro, member)
    for group in fill_groups(hydro, deck.site.water_density) if version_of(deck) <= 4.0 else ():
        for member in group.members:
            share = member.fraction_below(group.level)
            if 0 < share < 1 and (share * member.length < member.element_length or member.axes[2, 2] < 0.1):
                message = (
                    f"Member {member.row['MemberID']} is filled {share * member.length:.2f} m along its length. Up to"
                    f" OpenFAST 4.0 its lowest element, of {member.element_length:.2f} m, must be full, and the member"
                    " may not lie level. Change FillFSLoc or MDivSize."
                )
                yield error("partial-fill", message, group.row.origin)
    if deck.mooring and draft(deck) >= deck.site.depth:
        message = (
            f"The floater reaches {draft(deck):.1f} m down in {deck.site.depth:g} m of water, and OpenFAST"
            " will not notice. Deepen the site."
        )
        yield error("aground", message, deck.site.environment.origin("WtrDpth"))


def _unused_and_unknown(hydro: Inputs) -> Iterator[Finding]:
    used = {row[f"MJointID{end}"] for row in hydro.table("Members") for end in (1, 2)}
    for row in hydro.table("Joints"):
        if row["JointID"] not in used:
            message = f"No member ends at joint {row['JointID']}, so OpenFAST stops. Remove it, or correct a member."
            yield error("member-tables", message, row.origin)
    for key, ids, table, column in (
        ("MemberOutputs", hydro.table("MemberOutputs").column("MemberID").tolist(), "Members", "MemberID"),
        ("JOutLst", hydro["JOutLst"][: max(hydro["NJOutputs"], 0)], "Joints", "JointID"),
    ):
        for unknown in sorted(set(ids) - set(hydro.table(table).by(column))):
            message = f"Output is asked of {column} {unknown:g}, which does not exist. Remove it."
            yield error("output-node", message, hydro.origin(key))


def tables(analysis: Analysis) -> Iterator[Finding]:
    """What HydroDyn demands across the columns and rows of its tables."""
    hydro = analysis.deck.floater.hydro
    if hydro is None:
        return
    yield from _unused_and_unknown(hydro)
    walls = 2.0 if version_of(analysis.deck) >= 4.1 else 0.5
    for row in (*hydro.table("PropSetsCyl"), *hydro.table("PropSetsRec")):
        for side in ("PropD", "PropA", "PropB"):
            if 0 <= row.cells.get(side, math.inf) < walls * row["PropThck"]:
                message = (
                    f"PropThck is {row['PropThck']:g} m, but it must be at most {row[side] / walls:g} m in a"
                    f" section whose {side} is {row[side]:g} m. Otherwise OpenFAST stops."
                )
                yield error("out-of-range", message, row.origin)
    filled: set[int] = set()
    for row in hydro.table("FillGroups"):
        again = [n for at, n in enumerate(row["FillMList"]) if n in filled or n in row["FillMList"][:at]]
        if again or not row["FillMList"]:
            what = f"Member {again[0]} is filled twice" if again else "This fill group has no member"
            yield error("member-tables", f"{what}, so OpenFAST stops. Correct FillMList.", row.origin)
        filled.update(row["FillMList"])
    for row in hydro.table("MemberOutputs"):
        if not 1 <= len(row["NodeLocs"]) <= 9:
            message = (
                f"NOutLoc is {len(row['NodeLocs'])}, but it must be from 1 to 9. Otherwise OpenFAST stops."
            )
            yield error("out-of-range", message, row.origin)
