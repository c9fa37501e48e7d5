"""What each part of a semi-submersible is for, and its sizes without its place around the tower."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from floatdeck.errors import Unmodelled
from floatdeck.model.hull.parts import Part

CENTRE, COLUMN, BASE = "centre column", "outer columns", "column bases"
PONTOON, BRACE = "pontoons", "braces"
_ON_AXIS = 0.5  # m
_WIDER = 1.15  # a base is so much wider than its column
_STOUT = 0.1  # of an outer column's section; a level member with more is a beam
_DIGITS = 9  # so that the copies of a part are equal


class Piece(NamedTuple):
    """A part's mean section, and where it lies (m)."""

    role: str
    box: bool
    width: float
    height: float
    length: float
    low: float  # the height of its lower end
    high: float
    reach: float  # from the tower's axis to its nearer end
    radial: bool  # whether it runs out from the middle of the hull
    closed: tuple[bool, bool]  # whether a plate of its own closes each end

    @property
    def area(self) -> float:
        return self.width * self.height * (1.0 if self.box else math.pi / 4)

    @property
    def girth(self) -> float:
        return (self.width + self.height) * (2.0 if self.box else math.pi / 2)

    @property
    def skin(self) -> float:
        return self.girth * self.length

    @property
    def plating(self) -> float:
        """The skin with the plates that close it."""
        return self.skin + sum(self.closed) * self.area

    @property
    def moduli(self) -> tuple[float, float]:
        """The section moduli of a wall of unit thickness, for bending up and sideways (m²)."""
        if not self.box:
            return self.area, self.area
        return self.area + self.height**2 / 3, self.area + self.width**2 / 3


def _closes(part: Part, end: int, uprights: Sequence[Part]) -> bool:
    """Where two lengths of a column meet, the wider one's plate serves both, or else the lower one's."""
    place, own = part.ends[end].tolist(), float(part.widths[end, 0])
    met = (float(o.widths[1 - end, 0]) for o in uprights if math.dist(o.ends[1 - end].tolist(), place) < 0.01)
    return all(own > other or (own == other and end == 1) for other in met)


def pieces_of(parts: Sequence[Part]) -> list[Piece]:
    """One for each part. Raises `Unmodelled` unless three or more like columns stand around the tower."""
    upright = [part.upright for part in parts]
    uprights = [part for part, up in zip(parts, upright, strict=True) if up]
    outer = [
        (reach, part)
        for part in uprights
        if (reach := math.hypot(*part.ends[0, :2].tolist())) > _ON_AXIS
        and part.ends[0, 2] < 0 < part.ends[1, 2]
    ]
    if len(outer) < 3 or max(reach for reach, _ in outer) > 1.02 * min(reach for reach, _ in outer):
        raise Unmodelled("the hull is no semi with three or more outer columns, equally far from the tower")
    radius, column, pieces = outer[0][0], float(outer[0][1].widths[1, 0]), []
    for part, up in zip(parts, upright, strict=True):
        (low, high), ((a, b), (c, d)) = part.ends.tolist(), part.widths.tolist()
        width, height, reach = (a + c) / 2, (b + d) / 2, min(math.hypot(*end[:2]) for end in (low, high))
        if up:
            wide = high[2] <= 0 and min(a, c) > _WIDER * column
            role = CENTRE if reach <= _ON_AXIS else BASE if wide else COLUMN
        else:
            stout = part.rectangular or width * height >= _STOUT * column**2
            role = PONTOON if stout and abs(high[2] - low[2]) < _ON_AXIS else BRACE
        sizes = (round(v, _DIGITS) for v in (width, height, math.dist(low, high), low[2], high[2], reach))
        width, height, length, bottom, top, reach = sizes
        closed = (up and _closes(part, 0, uprights), up and _closes(part, 1, uprights))
        radial = not up and reach < 0.4 * radius
        pieces.append(
            Piece(role, part.rectangular, width, height, length, bottom, top, reach, radial, closed)
        )
    return pieces
