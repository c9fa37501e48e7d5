"""The source's semi with its proportions set free: which members it has, and where they lie at any sizes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from floatdeck.design.hull.semi import Unsuited
from floatdeck.errors import Unmodelled
from floatdeck.model.hull.parts import Part
from floatdeck.model.hull.semi_roles import BASE, BRACE, CENTRE, COLUMN, PONTOON, pieces_of

_MIDDLE = -1  # in place of an outer column's number
_GIRDER = (1 / 16, 1 / 8)  # width and height of a beam under the tower, for each metre of radius
_LEVELS = np.arange(4.0)  # the keel, the top of pontoons and bases, the waterline, the deck
_GAP = 2.0  # m between columns


class Sizes(NamedTuple):
    """The fields of a case's `least_cost.fixed`. One that the layout lacks is 0."""

    radius_m: float = 0.0
    draft_m: float = 0.0
    freeboard_m: float = 0.0
    column_diameter_m: float = 0.0
    centre_diameter_m: float = 0.0
    pontoon_width_m: float = 0.0
    pontoon_height_m: float = 0.0  # 0 for a round one
    base_diameter_m: float = 0.0
    base_height_m: float = 0.0
    brace_diameter_m: float = 0.0
    fixed_ballast_kg: float = 0.0

    @property
    def pontoon_depth(self) -> float:
        return self.pontoon_height_m or self.pontoon_width_m

    @property
    def low_height(self) -> float:
        """From the keel to the top of the pontoons and bases."""
        return max(self.pontoon_depth, self.base_height_m)

    @property
    def widest(self) -> float:
        return max(self.column_diameter_m, self.base_diameter_m)

    @property
    def heights(self) -> list[float]:
        """Of `_LEVELS`."""
        return [-self.draft_m, min(self.low_height - self.draft_m, -0.1), 0.0, self.freeboard_m]

    def diameter_at(self, column: int, z: float) -> float:
        if column == _MIDDLE:
            return self.centre_diameter_m
        return self.widest if z <= self.base_height_m - self.draft_m + 1e-3 else self.column_diameter_m


class Link(NamedTuple):
    """A pontoon, a beam of the deck or a brace between two columns, with the level of each end."""

    role: str
    columns: tuple[int, int]
    levels: tuple[float, float]
    drag: float


def _let_in(width: float, diameter: float) -> float:
    """How far from a round column's axis a flat end displaces what a fitted one would."""
    radius, half = diameter / 2, min(width, diameter) / 2
    return (
        (half * math.sqrt(radius**2 - half**2) + radius**2 * math.asin(half / radius)) / width
        if radius
        else 0.0
    )


@dataclass(frozen=True, eq=False)
class Layout:
    """`like` has the source's part of each role, for its drag."""

    source: Sizes
    headings: tuple[float, ...]  # of the outer columns (rad)
    links: tuple[Link, ...]
    like: dict[str, Part]
    keel_drag: float

    @property
    def names(self) -> list[str]:
        """The sizes that this layout has."""
        return [name for name, size in self.source._asdict().items() if size or name == "fixed_ballast_kg"]

    def axis(self, sizes: Sizes, column: int) -> tuple[float, float]:
        radius, heading = (0.0, 0.0) if column == _MIDDLE else (sizes.radius_m, self.headings[column])
        return radius * math.cos(heading), radius * math.sin(heading)

    def nearest(self, x: float, y: float) -> tuple[int, float]:
        """The source's column nearest to a place, and how far its axis is."""
        gaps = {n: math.dist(self.axis(self.source, n), (x, y)) for n in range(_MIDDLE, len(self.headings))}
        return min(gaps.items(), key=lambda gap: gap[1])

    def moved(self, sizes: Sizes, place: Sequence[float]) -> tuple[float, float, float]:
        """A fairlead or a damper, which keeps its place on the nearest column."""
        x, y, z = place
        column, old = self.nearest(x, y)[0], self.source
        height = float(np.interp(z, old.heights, sizes.heights)) + max(z - old.freeboard_m, 0.0)
        growth = sizes.diameter_at(column, height) / before if (before := old.diameter_at(column, z)) else 1.0
        (x0, y0), (x1, y1) = self.axis(old, column), self.axis(sizes, column)
        return x1 + growth * (x - x0), y1 + growth * (y - y0), height

    def _upright(
        self, role: str, axis: tuple[float, float], low: float, high: float, diameter: float, keel: bool
    ) -> Part:
        ends, widths = np.array([[*axis, low], [*axis, high]]), np.full((2, 2), diameter)
        end_drag = self.like[role].end_drag[0] if role == CENTRE else self.keel_drag * keel
        return Part(ends, widths, drag=self.like[role].drag, end_drag=(end_drag, 0.0))

    def _link(self, sizes: Sizes, link: Link) -> Part:
        beam, wet = link.role == PONTOON, link.levels[0] < 2
        section = (sizes.brace_diameter_m,) * 2
        heights = np.interp(link.levels, _LEVELS, sizes.heights).tolist()
        if beam and wet:
            section = sizes.pontoon_width_m, sizes.pontoon_depth
            heights = [section[1] / 2 - sizes.draft_m] * 2
        elif beam:
            section = _GIRDER[0] * sizes.radius_m, _GIRDER[1] * sizes.radius_m
            heights = [sizes.freeboard_m - section[1] / 2] * 2
        box = beam and (not wet or bool(sizes.pontoon_height_m))
        insets = []
        for column, z in zip(link.columns, heights, strict=True):
            diameter, width = sizes.diameter_at(column, z), section[0] * (1.0 if box else math.sqrt(0.75))
            inset = _let_in(width, diameter) if beam else diameter / 2
            if beam and column == _MIDDLE:  # wide pontoons meet each other before they meet the column
                count = len(self.headings)
                apothem = width / 2 / math.tan(math.pi / count)
                inset = max(
                    inset, apothem + max(math.pi * diameter**2 / 4 / count / width - apothem / 2, 0.0)
                )
            insets.append(inset)
        a, b = (np.array(self.axis(sizes, column)) for column in link.columns)
        apart = math.dist(a.tolist(), b.tolist())
        along = (b - a) / apart * min(1.0, 0.99 * apart / max(sum(insets), 1e-9))
        ends = np.array([[*(a + insets[0] * along), heights[0]], [*(b - insets[1] * along), heights[1]]])
        return Part(ends, np.array([section] * 2), drag=link.drag, rectangular=box)

    def parts(self, sizes: Sizes, tower_foot: float) -> list[Part]:
        """The hull, without its walls. The centre column reaches the tower's foot, if that is above the deck."""
        keel, parts = -sizes.draft_m, []
        if sizes.centre_diameter_m:
            top = max(sizes.freeboard_m, tower_foot)
            parts.append(self._upright(CENTRE, (0.0, 0.0), keel, top, sizes.centre_diameter_m, True))
        step = min(keel + sizes.base_height_m, -0.1)
        for axis in (self.axis(sizes, n) for n in range(len(self.headings))):
            if sizes.base_height_m:
                parts.append(self._upright(BASE, axis, keel, step, sizes.base_diameter_m, True))
            parts.append(
                self._upright(COLUMN, axis, step, sizes.freeboard_m, sizes.column_diameter_m, step == keel)
            )
        return parts + [self._link(sizes, link) for link in self.links]

    def width(self, sizes: Sizes) -> float:
        """Of the narrowest dock that takes the hull (m)."""
        count = len(self.headings)
        inner = math.cos(math.pi / count)
        return sizes.radius_m * (1 + inner if count % 2 else 2 * inner) + sizes.widest

    def shape_rules(self, sizes: Sizes, tower_diameter: float) -> Iterator[tuple[str, float]]:
        """What a hull must keep to for its parts to join, each as a share."""
        spacing = 2 * sizes.radius_m * math.sin(math.pi / len(self.headings))
        room = min(spacing, 2 * sizes.radius_m - sizes.centre_diameter_m)
        yield "the columns stand apart", (sizes.widest + 2 * _GAP) / max(room, 1.0)
        if sizes.centre_diameter_m:
            yield "the centre column is as wide as the tower", tower_diameter / sizes.centre_diameter_m
        if sizes.pontoon_width_m:
            yield "a pontoon is no wider than its column", sizes.pontoon_width_m / sizes.widest
            yield (
                "a pontoon is over a third as wide as its column",
                0.34 * sizes.column_diameter_m / sizes.pontoon_width_m,
            )
        if sizes.brace_diameter_m:
            yield (
                "a brace is under 0.3 times as wide as its column",
                sizes.brace_diameter_m / 0.3 / sizes.column_diameter_m,
            )
        if sizes.base_height_m:
            overhang = (sizes.base_diameter_m - sizes.column_diameter_m) / 2
            yield (
                "a base is a fifth wider than its column",
                1.2 * sizes.column_diameter_m / sizes.base_diameter_m,
            )
            yield "a base is a third as high as it overhangs", overhang / 3 / sizes.base_height_m
            yield "a base is as high as a pontoon", sizes.pontoon_depth / sizes.base_height_m


def _link_of(layout: Layout, role: str, part: Part) -> Link:
    source, columns = layout.source, []
    for x, y, z in part.ends.tolist():
        column, gap = layout.nearest(x, y)
        if gap > max(source.diameter_at(column, z), source.column_diameter_m) / 2 + part.widths.max():
            raise Unsuited(
                f"the member that ends at ({x:g}, {y:g}, {z:g}) meets no column there; state the hull under"
                " hull.members in a case, with each brace and pontoon from column to column",
                key="method",
            )
        columns.append(column)
    low, high = np.interp(part.ends[:, 2], source.heights, _LEVELS).round(3).tolist()
    return Link(role, (columns[0], columns[1]), (low, high), part.drag)


def layout_of(parts: Sequence[Part]) -> Layout:
    """Raises `Unsuited` for a hull that is no semi of round columns."""
    try:
        found = list(zip(pieces_of(parts), parts, strict=True))
    except Unmodelled as cause:
        raise Unsuited(f"{cause.message}; use froude", key="method") from None
    if any(part.rectangular and part.upright for part in parts):
        raise Unsuited("the method needs round columns; use froude", key="method")
    of = {
        role: [one for one, _ in found if one.role == role] for role in (CENTRE, COLUMN, BASE, PONTOON, BRACE)
    }
    piercing = [part for one, part in found if one.role == COLUMN and one.low < 0 < one.high]
    pontoon = max((one for one in of[PONTOON] if one.high < 0), key=lambda one: one.area, default=None)
    keel = min(one.low for one in (*of[COLUMN], *of[BASE]))
    source = Sizes(
        radius_m=math.hypot(*piercing[0].ends[0, :2]),
        draft_m=-keel,
        freeboard_m=max(one.high for one in of[COLUMN]),
        column_diameter_m=float(piercing[0].widths[1, 0]),
        centre_diameter_m=max(of[CENTRE], key=lambda one: one.high).width if of[CENTRE] else 0.0,
        pontoon_width_m=pontoon.width if pontoon else 0.0,
        pontoon_height_m=pontoon.height if pontoon and pontoon.box else 0.0,
        base_diameter_m=max((one.width for one in of[BASE]), default=0.0),
        base_height_m=max((one.high - keel for one in of[BASE]), default=0.0),
        brace_diameter_m=max((one.width for one in of[BRACE]), default=0.0),
    )
    headings = tuple(sorted(math.atan2(y, x) for x, y, _ in (part.ends[0].tolist() for part in piercing)))
    keel_drag = max(part.end_drag[0] for one, part in found if one.role in (COLUMN, BASE))
    layout = Layout(source, headings, (), {one.role: part for one, part in found}, keel_drag)
    links = [_link_of(layout, one.role, part) for one, part in found if one.role in (PONTOON, BRACE)]
    links = [link for link in dict.fromkeys(links) if link.columns[0] != link.columns[1]]
    if not of[CENTRE] and not any(_MIDDLE in link.columns for link in links):
        links += [Link(PONTOON, (_MIDDLE, n), (3.0, 3.0), 1.0) for n in range(len(headings))]
    if not links:
        raise Unsuited(
            "no pontoon or brace joins the columns; state them under hull.members in a case", key="method"
        )
    return replace(layout, links=tuple(links))
