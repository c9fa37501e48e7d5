"""MoorDyn's bodies, rods, points and lines: what carries each, where it is, and which hang together."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from floatdeck.model.values import Inputs, Row, Table, is_number

Key = tuple[str, int]  # a table, and an ID in it
Place = tuple[float, float, float]
HULL, GROUND, LOOSE = "Vessel", "Fixed", "Free"
ENDS = ("AttachA", "AttachB")
PLACES = {
    "Bodies": (("X0", "Y0", "Z0"),),
    "Rods": (("Xa", "Ya", "Za"), ("Xb", "Yb", "Zb")),
    "Points": (("X", "Y", "Z"),),
}
_INITIALS = {"B": "Bodies", "R": "Rods", "L": "Lines", "P": "Points", "C": "Points", "": "Points"}
_NOUNS = {"Lines": "line", "Rods": "rod", "Bodies": "body", "Points": "point"}


def key_of(word: object) -> Key | None:
    """The object that a word such as 3, R2A, Body1Pinned or Line4N2T names."""
    found = re.match(r"([A-Z]*)(\d+)", str(word).upper())
    if not found:
        return None
    table = "Lines" if found[1] in ("FAIRTEN", "ANCHTEN") else _INITIALS.get(found[1][:1])
    return (table, int(found[2])) if table else None


def listed(keys: Iterable[Key]) -> str:
    """Objects in words, such as `lines 4, 5 and rod 1`."""
    keys, parts = sorted(keys), []
    for table, noun in _NOUNS.items():
        if numbers := [str(number) for name, number in keys if name == table]:
            parts.append(f"{table.lower() if numbers[1:] else noun} {', '.join(numbers)}")
    return " and ".join(parts)


def _turned(place: Place, body: Row, back: bool = False) -> Place:
    """From a body's axes to its carrier's, or back. OpenFAST turns a coupled body against its stated angles."""
    back ^= body["Attachment"] == HULL
    values, turns = list(place), (("r0", 1, 2), ("p0", 2, 0), ("y0", 0, 1))
    for column, i, j in reversed(turns) if back else turns:
        angle = math.radians(-body[column] if back else body[column])
        cos, sin = math.cos(angle), math.sin(angle)
        values[i], values[j] = cos * values[i] - sin * values[j], sin * values[i] + cos * values[j]
    return values[0], values[1], values[2]


def _stated(row: Row, columns: tuple[str, str, str]) -> Place:
    x, y, z = (row[column] if is_number(row[column]) else math.nan for column in columns)
    return x, y, z


def added(place: Place, shift: Place, sign: int = 1) -> Place:
    return place[0] + sign * shift[0], place[1] + sign * shift[1], place[2] + sign * shift[2]


class Group(NamedTuple):
    """Lines and loose objects that hang together, and the objects that tie them to the hull and the seabed."""

    members: frozenset[Key]
    on_hull: frozenset[Key]
    on_ground: frozenset[Key]


class Objects:
    def __init__(self, mooring: Inputs) -> None:
        self.mooring = mooring
        self.rows: dict[Key, Row] = {(name, row["ID"]): row for name in PLACES for row in mooring.table(name)}

    def body_of(self, key: Key) -> Key | None:
        body = key_of(self.rows[key]["Attachment"])
        return body if key[0] != "Bodies" and body in self.rows and body and body[0] == "Bodies" else None

    def is_pinned(self, key: Key) -> bool:
        return str(self.rows[key]["Attachment"]).endswith("Pinned")

    def base(self, key: Key) -> str:
        """What an object is fixed or pinned to in the end: the hull, the ground, or something loose."""
        if body := self.body_of(key):
            return self.carrier(body)
        word = self.rows[key]["Attachment"].removesuffix("Pinned") or GROUND
        return word if word in (HULL, GROUND) else LOOSE

    def carrier(self, key: Key) -> str:
        """What an object moves rigidly with."""
        return LOOSE if self.is_pinned(key) else self.base(key)

    def places(self, key: Key) -> list[Place]:
        """Its position or two ends as drawn, from the still-water origin. The word seabed gives NaN."""
        stated = [_stated(self.rows[key], columns) for columns in PLACES[key[0]]]
        if body := self.body_of(key):
            return [added(self.places(body)[0], _turned(place, self.rows[body])) for place in stated]
        return stated

    def ends(self, line: Row) -> Iterator[tuple[str, Key]]:
        """The columns of a line's ends, each with the object there."""
        for column in ENDS:
            if (key := key_of(line[column])) and key in self.rows:
                yield column, key

    def fairleads(self, lines: Iterable[Row]) -> list[Place]:
        """Where these lines meet the hull, or the pins by which their ends hang from it."""
        return [
            self.places(key)[str(line[column]).endswith("B") and not self.is_pinned(key)]
            for line in lines
            for column, key in self.ends(line)
            if self.base(key) == HULL
        ]

    def groups(self) -> list[Group]:
        links: dict[Key, set[Key]] = {key: set() for key in self.rows if self.carrier(key) == LOOSE}
        for key in links:
            links[key] |= {body} if (body := self.body_of(key)) else set()
        for line in self.mooring.table("Lines"):
            links["Lines", line["ID"]] = {key for _, key in self.ends(line)}
        for key, others in links.items():
            for other in others & links.keys():
                links[other].add(key)
        groups, seen = [], set[Key]()
        for start in (key for key in links if key not in seen):
            reached, waiting = {start}, [start]
            while waiting:
                new = links.get(waiting.pop(), set()) - reached
                reached |= new
                waiting += new
            seen |= reached
            on_hull, on_ground = (
                frozenset(key for key in reached if key in self.rows and self.base(key) == base)
                for base in (HULL, GROUND)
            )
            groups.append(Group(frozenset(reached & links.keys()), on_hull, on_ground))
        return groups

    def lines(self, keys: Iterable[Key]) -> list[Row]:
        wanted = set(keys)
        return [row for row in self.mooring.table("Lines") if ("Lines", row["ID"]) in wanted]

    def moved(self, move: Callable[[Key, Place], Place]) -> Inputs:
        """The mooring with each object where `move` puts it, to 0.1 mm.

        A rod that is fixed to the hull has both ends moved, and any other keeps its length and direction.
        What is on a loose body goes with that body. A value that does not change keeps all its digits.
        """
        rows: dict[Key, Row] = {}
        for key, row in self.rows.items():  # bodies come first
            body, old = self.body_of(key), self.places(key)
            if body and self.carrier(body) == LOOSE:
                rows[key] = row
                continue
            new = [move(key, old[0])]
            for end in old[1:]:
                rigid = self.carrier(key) == HULL and row["NumSegs"]
                new.append(move(key, end) if rigid else added(end, added(new[0], old[0], -1)))
            if body:
                origin = _stated(rows[body], PLACES["Bodies"][0])
                new = [_turned(added(place, origin, -1), rows[body], back=True) for place in new]
            rows[key] = row.updated(
                **{
                    column: round(float(value), 4) + 0.0
                    for columns, place in zip(PLACES[key[0]], new, strict=True)
                    for column, value in zip(columns, place, strict=True)
                    if not math.isnan(value) and value != row[column]
                }
            )
        return with_rows(self.mooring, rows)


def with_rows(mooring: Inputs, rows: dict[Key, Row]) -> Inputs:
    """The mooring with these objects in place of its own."""
    return mooring.updated(
        {
            name: Table(tuple(rows.get((name, row["ID"]), row) for row in mooring.table(name)))
            for name in PLACES
            if name in mooring
        }
    )
