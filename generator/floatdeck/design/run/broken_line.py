"""A run in which the most loaded mooring line parts."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from floatdeck.errors import InputError
from floatdeck.model.deck import Deck
from floatdeck.model.values import Array, Row, Table
from floatdeck.physics.coupled.statics import Rest
from floatdeck.physics.mooring.lines import EARTH, VESSEL, Line, Mooring

BREAK_TIME = 10.0  # s
_STRETCH = 1.03  # of a line at most
_BEARINGS = np.radians(np.arange(0.0, 360.0, 1.0))


class Break(NamedTuple):
    line: int  # its ID
    point: Any  # what it parts from
    drift: Array  # m in x and y; the farthest downwind that the other lines let the floater go


class _Leg(NamedTuple):
    """From an anchor up to the fairlead, or to where the leg forks."""

    lines: list[Line]
    top: Any  # the attachment there


def _leg(mooring: Mooring, lowest: Line) -> _Leg:
    lines, carrier = [lowest], lowest.b.carrier
    while carrier > VESSEL:
        onward = [
            one for one in mooring.lines if carrier in (one.a.carrier, one.b.carrier) and one not in lines
        ]
        if len(onward) != 1:
            break
        lines += onward
        carrier = onward[0].a.carrier + onward[0].b.carrier - carrier
    row = lines[-1].row
    return _Leg(
        lines, next(row[end] for end in ("AttachB", "AttachA") if mooring.ends[row[end]].carrier == carrier)
    )


def _drift(mooring: Mooring, legs: list[_Leg], heading: float) -> Array:
    """Each leg keeps its top within a circle round its anchor. The hull may turn, and so carry that top farther."""
    centres, radii = [], []
    for leg in legs:
        anchor, top = leg.lines[0].a.position, mooring.positions[mooring.lines.index(leg.lines[-1])]
        upper = max(top, key=lambda place: place[2])
        length = _STRETCH * sum(one.cable.length for one in leg.lines)
        arm = min(math.hypot(*one.b.position[:2]) for one in mooring.lines if one.b.carrier == VESSEL)
        centres.append(anchor[:2])
        radii.append(math.sqrt(max(length**2 - (upper[2] - anchor[2]) ** 2, 0.0)) + arm)
    circle = np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)])
    places = np.concatenate(
        [[[0.0, 0.0]], *(centre + radius * circle for centre, radius in zip(centres, radii, strict=True))]
    )
    held = (np.linalg.norm(places[:, None] - np.array(centres), axis=2) <= np.array(radii) + 1e-6).all(axis=1)
    held[0] = True
    return np.asarray(places[held][(places[held] @ [math.cos(heading), math.sin(heading)]).argmax()])


def most_loaded_break(mooring: Mooring | None, rest: Rest) -> Break:
    """The leg with the greatest mean tension at `rest` parts at its top."""
    legs = [_leg(mooring, line) for line in mooring.lines if line.a.carrier == EARTH] if mooring else []
    if mooring is None or len(legs) < 2:
        raise InputError(
            "a broken line needs a mooring of two legs or more; leave out DLC 9.2 and 10.2", key="--dlc"
        )
    tensions = [rest.tensions[mooring.lines.index(leg.lines[-1])].greatest for leg in legs]
    lost = legs.pop(int(np.round(np.array(tensions) / max(tensions), 6).argmax()))
    return Break(lost.lines[-1].row["ID"], lost.top, _drift(mooring, legs, rest.heading))


def with_break(deck: Deck, parting: Break) -> Deck:
    assert deck.mooring is not None
    rows = deck.mooring.table("Failure").rows
    cells = {"Point": str(parting.point), "Lines": str(parting.line), "FailTime": BREAK_TIME, "FailTen": 0.0}
    failures = Table((*rows, Row({"ID": len(rows) + 1, **cells})))
    return replace(deck, mooring=deck.mooring.updated(Failure=failures))
