"""The channels that a floating deck should record, where its turbine or mooring came without them."""

from __future__ import annotations

import re
from dataclasses import replace

from floatdeck.model.deck import INITIAL_MOTIONS, Deck
from floatdeck.model.values import Inputs, Table

# ElastoDyn has two names for each motion, and takes any of four marks for a minus.
_MOTION = re.compile(rf"[-_m]?({'|'.join(INITIAL_MOTIONS)}|Ptfm[TR]D[xyz][it])", re.IGNORECASE)
_LINE_TENSION = re.compile(r"FairTen\d+|L[a-z]*\d+\w*T(en)?[AB]?", re.IGNORECASE)
_POINT_LOAD = re.compile(r"[PC][a-z]*(\d+)(T(en)?|F[xyz])", re.IGNORECASE)


def _fairleads(mooring: Inputs) -> set[int]:
    """The points that move with the floater, by themselves or on a coupled body."""
    bodies = (
        row for row in mooring.table("Bodies") if row["Attachment"].startswith(("Ves", "Coupled", "Cpld"))
    )
    carriers = {"Vessel", *(f"{word}{row['ID']}" for row in bodies for word in ("Body", "B"))}
    return {row["ID"] for row in mooring.table("Points") if row["Attachment"] in carriers}


def _with_moordyn_tensions(mooring: Inputs) -> Inputs:
    fairleads, listed = _fairleads(mooring), mooring.get("OutList", ())
    # FairTen is the tension at a line's end B and AnchTen that at its end A, whatever they are tied to.
    wanted = [
        f"{name}{line['ID']}"
        for line in mooring.table("Lines")
        for end, name in (("AttachB", "FairTen"), ("AttachA", "AnchTen"))
        if line[end] in fairleads
    ]

    def records(name: str) -> bool:
        point = _POINT_LOAD.fullmatch(name)
        if point:
            return int(point[1]) in fairleads
        return bool(_LINE_TENSION.fullmatch(name)) or name.lower() in map(str.lower, wanted)

    return mooring if any(map(records, listed)) else mooring.updated(OutList=(*listed, *wanted))


def _with_map_tensions(mooring: Inputs) -> Inputs:
    """MAP++ has no list; a flag on a line asks for its output."""
    lines, fairleads = mooring.table("Lines"), _fairleads(mooring)
    if any(re.search(r"\b(tension_fair|[hv]_fair|g[xyz]_force)\b", row["Flags"], re.I) for row in lines):
        return mooring
    flagged = (
        row.updated(Flags=f"{row['Flags'].strip('-')} tension_fair".strip())
        if row["AttachB"] in fairleads
        else row
        for row in lines
    )
    return mooring.updated(Lines=Table(tuple(flagged)))


def with_floating_channels(deck: Deck) -> Deck:
    """The deck recording the platform's six motions and the fairleads' tensions, unless it records some already."""
    structure, mooring = deck.turbine.structure, deck.mooring
    if not any(map(_MOTION.fullmatch, structure["OutList"])):
        structure = structure.updated(OutList=(*structure["OutList"], *INITIAL_MOTIONS))
    if mooring:
        mooring = _with_map_tensions(mooring) if mooring.kind == "MAP" else _with_moordyn_tensions(mooring)
    return replace(deck, turbine=replace(deck.turbine, structure=structure), mooring=mooring)
