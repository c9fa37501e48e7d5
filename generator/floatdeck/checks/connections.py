"""Are the points between lines free, and do the tension channels lie at the fairleads?"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from floatdeck.checks.consequences import Diagnosis
from floatdeck.checks.mends import with_mooring_rows
from floatdeck.formats.syntax.limits import in_words
from floatdeck.model.findings import Finding, error, warning
from floatdeck.model.mooring.objects import ENDS, GROUND, HULL, Key, Objects
from floatdeck.model.values import Row, is_number
from floatdeck.physics.analysis import Analysis

_ON_SEABED = 0.5  # m
_CHANNEL = re.compile(r"(Fair|Anch)Ten(\d+)", re.IGNORECASE)
_END_OF = {"Anch": "AttachA", "Fair": "AttachB"}  # MoorDyn_IO.f90 goes by the end, whatever is there
_MOST_NAMED = 12


def _held_joints(objects: Objects) -> list[Row]:
    """Points that are fixed between two lines, so that one of the lines can pull on nothing that moves."""
    groups = {key: group for group in objects.groups() for key in group.members}
    lines: dict[Key, list[Row]] = defaultdict(list)
    for line in objects.mooring.table("Lines"):
        for _, key in objects.ends(line):
            lines[key].append(line)
    held = []
    for key, attached in lines.items():
        point = objects.rows[key]
        if key[0] != "Points" or len(attached) != 2:
            continue
        sides = [groups["Lines", line["ID"]] for line in attached]
        to_anchor = any(not side.on_hull and side.on_ground - {key} for side in sides)
        to_fairlead = any(len(side.members) == 1 and len(side.on_hull) == 2 for side in sides)
        moored = any(side.on_ground for side in sides)
        if {GROUND: to_anchor, HULL: to_fairlead and moored}.get(point["Attachment"]):
            held.append(point)
    return held


def fixed_joints(analysis: Analysis) -> Iterator[Finding]:
    deck = analysis.deck
    held = _held_joints(Objects(deck.mooring)) if deck.mooring else []
    if not held:
        return
    point, names = held[0], [str(row["ID"]) for row in held]
    what = "A clump weight" if point["M"] > 0 else "A buoy" if point["V"] > 0 else "A joint between lines"
    effect = (
        "anchors the line there, and the part beyond carries nothing"
        if point["Attachment"] == GROUND
        else "moves with the hull, as a fairlead does"
    )
    others = f" The same holds for point{'s' * (len(names) > 2)} {in_words(names[1:])}." if names[1:] else ""
    message = (
        f"Point {point['ID']} joins two lines and is {point['Attachment']}, so it {effect}. {what} must be"
        f" Free.{others}"
    )
    afloat = (
        point["Attachment"] == GROUND and is_number(point["Z"]) and point["Z"] > _ON_SEABED - deck.site.depth
    )
    grade = error if point["M"] > 0 or point["V"] > 0 or afloat else warning
    mended = with_mooring_rows(deck, "Points", held, Attachment="Free")
    yield Diagnosis.of(grade("fixed-connection", message, point.origin), mended=mended)


def _named(channels: list[str]) -> str:
    more = len(channels) - _MOST_NAMED
    return in_words(channels[:_MOST_NAMED] + ([f"{more} more"] if more > 0 else []))


def tension_channels(analysis: Analysis) -> Iterator[Finding]:
    mooring = analysis.deck.mooring
    if mooring is None or mooring.kind != "MoorDyn":
        return
    objects = Objects(mooring)
    matches = (_CHANNEL.fullmatch(name) for name in mooring.get("OutList", ()))
    listed = [f"{found[1].title()}Ten{int(found[2])}" for found in matches if found]
    prefixes = {end: prefix for prefix, end in _END_OF.items()}
    bases = {
        f"{prefixes[end]}Ten{line['ID']}": objects.base(key)
        for line in mooring.table("Lines")
        for end, key in objects.ends(line)
    }
    astray = [name for name in listed if name.startswith("Fair") and bases.get(name, HULL) != HULL]
    if not astray or (solver := analysis.system.mooring) is None:
        return
    legs = [f"{prefixes[end]}Ten{line.row['ID']}" for line in solver.lines for end in ENDS]
    fairleads = [name for name in legs if bases.get(name) == HULL]
    # A deck that writes the end of every line has its fairleads among them.
    if not fairleads or all(name in listed and name.startswith("Fair") for name in fairleads):
        return
    message = (
        f"{_named(astray)} {'are' if astray[1:] else 'is'} not at the hull: FairTen is the tension at end B of"
        f" the line with that number, and AnchTen at end A. The fairleads are {_named(fairleads)}, and the"
        f" anchors {_named([name for name in legs if bases.get(name) == GROUND]) or 'have no such channel'}."
    )
    yield warning("channel-meaning", message, mooring.origin("OutList"))
