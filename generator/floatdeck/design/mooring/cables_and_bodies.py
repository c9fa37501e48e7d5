"""What a MoorDyn file holds besides the mooring's legs: bodies and rods on the hull, and power cables."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from floatdeck.model.deck import Site
from floatdeck.model.dimensions.froude import scale_inputs, scaled
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.mooring.objects import (
    GROUND,
    HULL,
    LOOSE,
    PLACES,
    Group,
    Key,
    Objects,
    Place,
    added,
    key_of,
    listed,
    with_rows,
)
from floatdeck.model.mooring.references import unused_name, without_objects
from floatdeck.model.values import Inputs, Row, Table
from floatdeck.physics.mooring.lines import Mooring


def cables_of(mooring: Inputs, site: Site) -> list[Group]:
    """The groups of MoorDyn objects that are taken to be power cables."""
    return [cable.group for cable in Mooring(mooring, site, np.zeros(3)).cables]


def own_objects(objects: Objects, cables: Sequence[Group]) -> set[Key]:
    """The cables' members, with the points, rods and anchor bodies that serve them alone."""
    members = {key for cable in cables for key in cable.members}
    ends = {key for cable in cables for key in cable.on_hull | cable.on_ground if key[0] != "Bodies"}
    others = (line for line in objects.mooring.table("Lines") if ("Lines", line["ID"]) not in members)
    own = members | (ends - {key for line in others for _, key in objects.ends(line)})
    bodies = {objects.body_of(key) for key in own if key in objects.rows}
    bodies -= {objects.body_of(key) for key in objects.rows if key not in own}
    return own | {body for body in bodies if body and objects.base(body) == GROUND}


def without_cables(mooring: Inputs, cables: Sequence[Group]) -> Inputs:
    """The mooring without the objects that belong to `cables` alone."""
    return without_objects(mooring, own_objects(Objects(mooring), cables))


def with_hull_scaled(mooring: Inputs, scale: float) -> Inputs:
    """Fairleads and pins at their places on the larger hull, and its own bodies and rods Froude-scaled."""
    objects, rows = Objects(mooring), dict[Key, Row]()
    rigid = {key for key in objects.rows if key[0] != "Points" and objects.carrier(key) == HULL}

    def larger(table: str, row: Row) -> Row:
        return scale_inputs(Inputs("MoorDyn", {table: Table((row,))}), scale).table(table).rows[0]

    for key, row in objects.rows.items():
        if key in rigid:
            rows[key] = larger(key[0], row)
        elif objects.base(key) == HULL:
            first, *others = PLACES[key[0]]
            rows[key] = row.updated(**{axis: scaled(row[axis], scale) for axis in first})
            for columns in others:  # a pinned rod keeps its length
                shifted = {
                    b: round(row[b] + rows[key][a] - row[a], 8) for a, b in zip(first, columns, strict=True)
                }
                rows[key] = rows[key].updated(**shifted)
    types = mooring.table("RodTypes").by("Name")
    elsewhere = {row["RodType"] for row in mooring.table("Rods") if ("Rods", row["ID"]) not in rigid}
    rods = sorted(key for key in rigid if key[0] == "Rods" and scale != 1)
    for name in dict.fromkeys(objects.rows[key]["RodType"] for key in rods):
        new = unused_name(name, "RodTypes", types) if name in elsewhere else name
        types[new] = larger("RodTypes", types[name]).updated(Name=new)
        rows |= {key: rows[key].updated(RodType=new) for key in rods if objects.rows[key]["RodType"] == name}
    loads = (
        larger("ExternalLoads", row) if key_of(row["Object"]) in rigid else row
        for row in mooring.table("ExternalLoads")
    )
    tables = {"RodTypes": Table(tuple(types.values())), "ExternalLoads": Table(tuple(loads))}
    return with_rows(mooring, rows).updated({name: table for name, table in tables.items() if table})


def with_hull_moved(mooring: Inputs, site: Site, move: Callable[[Place], Place]) -> Inputs:
    """What is on the hull where `move` puts it. All else goes as far out as its nearest fairlead or hang-off."""
    objects, cables = Objects(mooring), cables_of(mooring, site)
    aside = {key for cable in cables for key in cable.members}
    fairleads = objects.fairleads(row for row in mooring.table("Lines") if ("Lines", row["ID"]) not in aside)
    hang_offs = {
        key: objects.fairleads(objects.lines(cable.members))
        for cable in cables
        for key in own_objects(objects, [cable])
    }

    def placed(key: Key, place: Place) -> Place:
        if objects.base(key) == HULL:
            return move(place)
        nearest = min(
            hang_offs.get(key, fairleads), key=lambda at: math.dist(at[:2], place[:2]), default=None
        )
        x, y, _ = added(move(nearest), nearest, -1) if nearest else (0.0, 0.0, 0.0)
        return added(place, (x, y, 0.0))

    return objects.moved(placed)


def on_points(mooring: Inputs) -> Inputs:
    """The same lines, ending on plain points wherever a body or a rod only stood for one.

    Bodies and rods on the hull stay. Those on the seabed go, since new lines have new anchors.
    """
    objects = Objects(mooring)
    points = mooring.table("Points").by("ID")
    for number, row in points.items():
        key = ("Points", number)
        if objects.body_of(key) and (carrier := objects.carrier(key)) != LOOSE:
            place = (round(value, 8) + 0.0 for value in objects.places(key)[0])
            points[number] = row.updated(Attachment=carrier, **dict(zip("XYZ", place, strict=True)))
    joints = {key for key, row in objects.rows.items() if key[0] == "Rods" and not row["NumSegs"]}
    joints = {key for key in joints if objects.base(key) != LOOSE or not objects.body_of(key)}
    stand_ins: dict[str, int] = {}

    def point_for(word: object) -> object:
        rod = key_of(word)
        if not rod or rod[0] != "Rods" or (rod not in joints and objects.carrier(rod) == LOOSE):
            return word
        at_b = str(word).upper().endswith("B") and rod not in joints
        if (name := f"{rod[1]}{'AB'[at_b]}") not in stand_ins:
            number = stand_ins[name] = max(points, default=0) + 1
            place = (round(value, 8) + 0.0 for value in objects.places(rod)[at_b])
            cells = {"ID": number, "Attachment": objects.base(rod), **dict(zip("XYZ", place, strict=True))}
            points[number] = Row(cells | dict.fromkeys(("M", "V", "CdA", "Ca"), 0), objects.rows[rod].origin)
        return stand_ins[name]

    tables = {
        name: Table(tuple(row.updated(**{c: point_for(row[c]) for c in columns}) for row in mooring[name]))
        for name, columns in (("Lines", ("AttachA", "AttachB")), ("Failure", ("Point",)))
        if name in mooring
    }
    grounded = {key for key in objects.rows if key[0] != "Points" and objects.carrier(key) == GROUND}
    # A rod that swings on a pin needs its body.
    grounded -= {objects.body_of(key) for key in objects.rows if objects.is_pinned(key) and key not in joints}
    return without_objects(mooring.updated(tables, Points=Table(tuple(points.values()))), grounded | joints)


def findings(source: Inputs, site: Site, result: Inputs) -> list[Finding]:
    """What became of the source's cables, bodies and rods."""
    found, objects, cables = [], Objects(source), cables_of(source, site)
    rest = source
    if cables:
        own, rest = own_objects(objects, cables), without_cables(source, cables)
        what = (
            f"The source's MoorDyn {listed(own)} add little or nothing to the station keeping, and are"
            " treated as a power cable."
        )
        origin = next((line.origin for line in objects.lines(own)), source.origin("Lines"))
        if all(len(result.table(name)) == len(source.table(name)) for name in (*PLACES, "Lines")):
            message = (
                f"{what} The cable moves with its hang-off point on the hull, and is not redesigned; check"
                " its shape."
            )
            return [note("cable-carried", message, origin)]
        message = (
            f"{what} They are dropped, with their channels and their control, failure and load rows, and the"
            " rest are numbered from 1 again. Lay the cable out for the new hull and depth, and give the"
            " complete MoorDyn file as mooring.file."
        )
        found.append(warning("cable-dropped", message, origin))
    if any(len(result.table(name)) < len(rest.table(name)) for name in ("Bodies", "Rods")):
        message = (
            "The source's lines end on rods without length, or on rods or bodies on the seabed. The new lines"
            " end on points instead; those rods and bodies are dropped, with their channels and load rows."
        )
        found.append(warning("mooring-ends-changed", message, source.origin("Lines")))
    return found
