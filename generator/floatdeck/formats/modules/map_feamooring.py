"""MAP++ and FEAMooring files, into the tables that MoorDyn's are read into."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats.modules.moordyn import SEABED, attachment, sections
from floatdeck.formats.syntax import tables, text
from floatdeck.formats.syntax.layout import layout
from floatdeck.formats.syntax.text import Line
from floatdeck.model.findings import note
from floatdeck.model.mooring.moordyn import moordyn_inputs
from floatdeck.model.values import Inputs, Row, Table, is_number, rounded

_FORCES = ("FX", "FY", "FZ")


def _map_row(name: str, line: Line) -> Row:
    """One row. In MAP++, `#` marks a value that the solver finds, with a first guess or without."""
    columns = layout("MAP")[name].columns
    data = line.text.split("!")[0]
    text.refuse_decimal_comma(data, line, name)
    cells = data.split()
    if name == "Lines":
        if "".join(cells[2:3]).startswith("#"):
            raise line.fault("UnstrLen", "floatdeck cannot solve for a line's length; state it")
        cells = [*cells[:5], " ".join(cells[5:]) or "-"] if len(cells) >= 5 else cells
    if name == "Points":
        cells[2:5] = [cell.removeprefix("#") or "#" for cell in cells[2:5]]
    if name == "LineTypes" and len(cells) >= 5:
        cells += ["0"] * (9 - len(cells))
    row = tables.row_from(cells, columns, columns, Line(data.replace("#", ""), line.origin))
    if name != "Points":
        return row.updated(**{key: str(row[key]) for key in ("Name", "LineType") if key in row.cells})
    z = SEABED if str(row["Z"]).lower() == "depth" else row["Z"]
    for axis, value in zip("XYZ", (row["X"], row["Y"], 0 if z == SEABED else z), strict=True):
        if not is_number(value):
            raise line.fault(axis, f"{value} is not a number; give the position, or a first guess of it")
    forces = {key: "#" if isinstance(row[key], str) else row[key] for key in _FORCES}
    return row.updated(Attachment=attachment(row["Attachment"]), Z=z, **forces)


def _turned(row: Row, degrees: float, offset: int) -> Row:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    changes: dict[str, Any] = {"ID": row["ID"] + offset}
    for x, y in (("X", "Y"), ("FX", "FY")):
        if is_number(row[x]) and is_number(row[y]):
            changes[x] = round(cos * row[x] - sin * row[y], 8) + 0.0
            changes[y] = round(sin * row[x] + cos * row[y], 8) + 0.0
    return row.updated(**changes)


def read_map(path: Path) -> Inputs:
    """A MAP++ file, with the copies that `repeat` asks for spelled out."""
    _, found = sections(text.read_lines(path))
    rows: dict[str, list[Row]] = {}
    for name in ("LineTypes", "Points", "Lines"):
        if len(found.get(name, ())) < 4:
            raise InputError(
                "this table is missing or empty; is this a complete MAP++ file?", str(path), 1, name
            )
        rows[name] = [_map_row(name, line) for line in found[name][3:]]
    points, lines = list(rows["Points"]), list(rows["Lines"])
    values: dict[str, Any] = {}
    options = []
    for line in found.get("Options", [])[1:]:
        word, *rest = line.text.split("!")[0].split()
        if word.lower() == "repeat":
            for angle in (text.number(value, line, word) for value in rest):
                shift, count = len(points), len(lines)
                points += [_turned(row, angle, shift) for row in rows["Points"]]
                lines += [
                    row.updated(
                        ID=row["ID"] + count, AttachA=row["AttachA"] + shift, AttachB=row["AttachB"] + shift
                    )
                    for row in rows["Lines"]
                ]
        elif word.lower() == "ref_position":
            values["ref_position"] = tuple(text.number(value, line, word) for value in rest)
        elif word.lower() not in ("option", "(-)"):
            options.append(" ".join([word, *rest]))
    values |= {
        "LineTypes": Table(tuple(rows["LineTypes"])),
        "Points": Table(tuple(points)),
        "Lines": Table(tuple(lines)),
    }
    origins = {name: section[0].origin for name, section in found.items()}
    return Inputs("MAP", {**values, "Options": tuple(options)}, file=str(path), origins=origins)


def map_for_writing(mooring: Inputs) -> Inputs:
    def spelled(row: Row) -> Row:
        guess = "#" if row["Attachment"] == "Free" else ""
        position = {axis: "depth" if row[axis] == SEABED else f"{guess}{row[axis]!r}" for axis in "XYZ"}
        word = {"Fixed": "fix", "Free": "connect"}.get(row["Attachment"], "vessel")
        return row.updated(Attachment=word, **position)

    options = list(mooring["Options"])
    if "ref_position" in mooring:
        options.append(" ".join(["ref_position", *map(repr, mooring["ref_position"])]))
    return mooring.without("ref_position").updated(
        Points=Table(tuple(spelled(row) for row in mooring.table("Points"))),
        Lines=Table(tuple(row.updated(Flags=row["Flags"].strip("-")) for row in mooring.table("Lines"))),
        Options=Table.from_columns(Option=options),
    )


_FEAM_KEYS = (
    *("LEAStiff", "LMassDen", "LDMassDen", "LineCI", "LineCD", "LUnstrLen", "Tension"),
    *("LRadAnch", "LAngAnch", "LDpthAnch", "LRadFair", "LAngFair", "LDrftFair"),
)


def read_feamooring(path: Path, water_density: float) -> Inputs:
    """The lines of a FEAMooring file, as MoorDyn's."""
    found: dict[str, list[tuple[float, Line]]] = {key: [] for key in ("NumLines", *_FEAM_KEYS)}
    for line in text.read_lines(path):
        key = next((key for key in found if re.search(rf"\s{key}\b", line.text.split(" - ")[0], re.I)), None)
        if key:
            # OpenFAST takes the first number on the line, whatever stands between it and the name.
            found[key].append((text.number(line.text.split()[0], line, key), line))
    count = int(found["NumLines"][0][0]) if found["NumLines"] else 0
    for key in ("NumLines", *_FEAM_KEYS):
        if count < 1 or (key != "NumLines" and len(found[key]) < count):
            raise InputError(
                f"it is needed for each of {count} lines; is this a complete FEAMooring file?",
                str(path),
                1,
                key,
            )
    types: dict[tuple[float, ...], Row] = {}
    points, lines = list[Row](), list[Row]()
    for n in range(count):
        value = {key: found[key][n][0] for key in _FEAM_KEYS}
        line = found["LUnstrLen"][n][1]
        for key in ("LDMassDen", "LEAStiff", "LUnstrLen"):
            if value[key] <= 0:
                raise found[key][n][1].fault(key, "it must be above zero")
        diameter = math.sqrt(4 * value["LDMassDen"] / (math.pi * water_density))
        cells = {
            "Name": f"line{len(types) + 1}",
            "Diam": rounded(diameter),
            "MassDen": value["LMassDen"],
            "EA": value["LEAStiff"],
            "Cd": rounded(2 * value["LineCD"] / (water_density * diameter), 4),
            "Ca": rounded(max(0.0, value["LineCI"] / value["LDMassDen"] - 1), 4),
        }
        kind = types.setdefault(tuple(value[key] for key in _FEAM_KEYS[:5]), Row(cells, line.origin))
        for end, name, height in (("Anch", "Fixed", "LDpthAnch"), ("Fair", "Vessel", "LDrftFair")):
            row = Row(
                {
                    "ID": len(points) + 1,
                    "Attachment": name,
                    "X": value[f"LRad{end}"],
                    "Y": 0,
                    "Z": -value[height],
                },
                line.origin,
            )
            points.append(_turned(row.updated(FX="#", FY="#"), value[f"LAng{end}"], 0))
        # Whatever its name, FEAMooring takes this as the length under the initial tension.
        length = round(value["LUnstrLen"] / (1 + value["Tension"] / value["LEAStiff"]), 4)
        ends = {"AttachA": 2 * n + 1, "AttachB": 2 * n + 2}
        lines.append(Row({"ID": n + 1, "LineType": kind["Name"], **ends, "UnstrLen": length}, line.origin))
    message = (
        "The FEAMooring lines are taken over as MoorDyn lines; its solver settings, end springs and channels"
        " are dropped."
    )
    mooring = moordyn_inputs(list(types.values()), points, lines, str(path))
    origin = found["NumLines"][0][1].origin
    return replace(mooring, origins={"Lines": origin}).noting(note("translated-input", message, origin))
