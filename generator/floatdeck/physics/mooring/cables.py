"""Telling a power cable from the mooring beside it. MoorDyn's file does not say which is which."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

from floatdeck.model.mooring.moordyn import first
from floatdeck.model.mooring.objects import Group, Objects
from floatdeck.model.values import Row

_NAMED = re.compile(r"cable|umbil|power|export|array", re.IGNORECASE)
_STEEL = 5000.0  # kg/m³; chain and wire are denser, and a cable with its insulation is lighter
_SLIGHT, _SLIGHT_IF_NAMED = 0.25, 0.5  # of the tension of the strongest leg


def _bends(kind: Row) -> bool:
    return first(kind.cells.get("EI", 0)) != 0


def _named(kind: Row) -> bool:
    return bool(_NAMED.search(kind["Name"]))


def _is_steel(kind: Row) -> bool:
    dense = kind["MassDen"] > _STEEL * math.pi * kind["Diam"] ** 2 / 4
    return bool(dense) and not _bends(kind) and not _named(kind)


def cables_among(objects: Objects, tension: Callable[[Group], float | None]) -> list[Group]:
    """The groups that do not hold the floater: power cables, and whatever does not reach the hull.

    `tension` gives a group's greatest tension as drawn, or None where it finds no rest.
    """
    types = objects.mooring.table("LineTypes").by("Name")
    lines = objects.mooring.table("Lines").by("ID")
    names = {
        group: {lines[number]["LineType"] for table, number in group.members if table == "Lines"}
        for group in objects.groups()
    }
    legs = [group for group in names if group.on_hull and group.on_ground]
    if not legs:
        return []
    apart = [group for group in names if not group.on_hull]
    doubtful = [
        group
        for group, own in names.items()
        if group.on_hull
        and own
        and not any(_is_steel(types[name]) for name in own)
        and any(not own & names[leg] for leg in legs)
    ]
    if not doubtful:
        return apart
    pulls = {group: tension(group) for group in dict.fromkeys((*legs, *doubtful))}
    # A leg that cannot be solved may be the strongest, unless it might itself be a cable.
    strongest = max(legs, key=lambda leg: pulls[leg] or (0.0 if leg in doubtful else math.inf))

    def is_cable(group: Group) -> bool:
        kinds, pull = [types[name] for name in names[group]], pulls[group]
        if names[group] & names[strongest]:
            return False
        stiff = any(map(_bends, kinds)) and not any(_bends(types[name]) for name in names[strongest])
        named = any(map(_named, kinds))
        if pull is None or not pulls[strongest]:
            return stiff or named or (bool(group.on_ground) and any(t == "Rods" for t, _ in group.members))
        share = pull / (pulls[strongest] or math.inf)
        if not group.on_ground:  # a keel or a weight that hangs from the hull is no cable
            return (stiff or named) and share < _SLIGHT
        return stiff or share < (_SLIGHT_IF_NAMED if named else _SLIGHT)

    return apart + [group for group in doubtful if is_cable(group)]
