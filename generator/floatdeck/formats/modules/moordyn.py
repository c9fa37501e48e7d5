"""MoorDyn files of both generations, read section by section."""

from __future__ import annotations

import re
from itertools import takewhile
from pathlib import Path
from typing import Any

from floatdeck.errors import FloatdeckError, InputError, raise_all
from floatdeck.formats.modules import moordyn_files, moordyn_releases
from floatdeck.formats.syntax import tables, text
from floatdeck.formats.syntax.by_label import UNKNOWN, UNTRANSLATABLE
from floatdeck.formats.syntax.input_line import channels_in
from floatdeck.formats.syntax.layout import Column, layout
from floatdeck.formats.syntax.text import Line
from floatdeck.model.findings import Finding, Origin, warning
from floatdeck.model.mooring.references import with_one_word_names
from floatdeck.model.values import Inputs, Row, Table, is_number

SEABED = "seabed"
_SECTIONS = {
    "LineTypes": "LINE DICTIONARY|LINE TYPES",
    "RodTypes": "ROD DICTIONARY|ROD TYPES",
    "Bodies": "BODIES|BODY LIST|BODY PROPERTIES",
    "Rods": "RODS|ROD LIST|ROD PROPERTIES",
    "Points": "POINTS|CONNECTION PROPERTIES|NODE PROPERTIES|POINT PROPERTIES|POINT LIST",
    "Lines": "LINES|LINE PROPERTIES|LINE LIST",
    "ExternalLoads": "EXTERNAL LOADS",
    "Control": "CONTROL",
    "Failure": "FAILURE",
    "Options": "OPTIONS",
    "OutList": "OUTPUT",
}
_ATTACHMENTS = {
    **dict.fromkeys(("anchor", "fixed", "fix"), "Fixed"),
    **dict.fromkeys(("vessel", "ves", "coupled", "cpld"), "Vessel"),
    **dict.fromkeys(("free", "point", "p", "connect", "con", "rod", "r"), "Free"),
    **dict.fromkeys(("vesselpinned", "vespin", "coupledpinned", "cpldpin"), "VesselPinned"),
    **dict.fromkeys(("pinned", "pin"), "Pinned"),
}
_ON_SEABED = re.compile(r"seabed|ground|floor|^depth$", re.IGNORECASE)
_CHANNEL = re.compile(
    r"(?:FAIRTEN|ANCHTEN)\d+|(?:L|LINE|P|POINT|C|CON|CONNECT|R|ROD|B|BODY)\d+[A-Z]\w*", re.IGNORECASE
)
_FIRST_GENERATION = {
    "LineTypes": "Name Diam MassDen EA BA Ca CaAx Cd CdAx",
    "Points": "ID Attachment X Y Z M V FX FY FZ CdA Ca",
    "Lines": "ID LineType UnstrLen NumSegs AttachA AttachB Outputs",
}
LISTS = ("EA", "BA", "CG", "I", "CdA", "Ca", "Fext", "Blin", "Bquad")


def _section(heading: str) -> str | None:
    return next((name for name, marks in _SECTIONS.items() if re.search(marks, heading)), None)


def _has_rows(name: str, lines: list[Line]) -> bool:
    return any(_is_row(name, line) for line in lines[1:])


def sections(lines: list[Line]) -> tuple[list[Line], dict[str, list[Line]]]:
    """The lines before the first section, and each section's lines, its heading first."""
    preamble: list[Line] = []
    found: dict[str, list[Line]] = {}
    current, headings_due = preamble, 0
    for line in lines:
        data = line.text.split("!")[0].strip()
        if data[:1] in ("", "#", "%"):
            continue
        dashed = data.startswith("-")
        name = _section(data.upper() if dashed else data) if "---" in data else None
        if name:
            if name in found and name not in ("Options", "OutList") and _has_rows(name, found[name]):
                raise line.fault(name, "this section appears twice; merge the two")
            if name not in found or name not in ("Options", "OutList"):
                found[name] = [line]
            current, headings_due = found[name], 0 if name in ("Options", "OutList") else 2
        elif "---" in data and not headings_due and (dashed or not re.match(r"[\w\"'.+]", data)):
            current = [] if found else preamble
        else:  # a table's two heading lines may hold anything
            current.append(line)
            headings_due = max(headings_due - 1, 0)
    return preamble, found


def attachment(word: object) -> str:
    """One spelling for each way of being attached."""
    parts = re.fullmatch(r"([a-z]+)(\d*)([a-z]*)", str(word).lower())
    if not parts:
        return str(word).title()
    letters, number, rest = parts.groups()
    if letters in ("turbine", "t") and number and int(number) == 1:  # outside a farm, the only one
        return "Vessel"
    if letters == "body" and number:
        return f"Body{int(number)}{_ATTACHMENTS.get(rest, rest.title())}"
    return _ATTACHMENTS.get(letters, str(word).title())


def _listed(row: Row, column: str, line: Line) -> Any:
    value = row[column]
    if not isinstance(value, str):
        return value
    parts = [text.to_number(part) for part in value.split("|")]
    if None not in parts:
        return tuple(parts)
    if column not in moordyn_files.CURVES:
        raise line.fault(column, f"{value} is neither a number nor numbers joined by |")
    return value


def tidied(name: str, row: Row, line: Line) -> Row:
    changes = {column: _listed(row, column, line) for column in row.cells if column in (*LISTS, "EI")}
    changes |= {column: str(row[column]) for column in ("Name", "LineType", "RodType") if column in row.cells}
    if "Attachment" in row.cells:
        changes["Attachment"] = attachment(row["Attachment"])
    if name == "Points" and not is_number(row["Z"]):
        if not _ON_SEABED.search(str(row["Z"])):
            raise line.fault("Z", f"{row['Z']} is neither a number nor the word seabed")
        changes["Z"] = SEABED
    for end in ("AttachA", "AttachB"):
        if isinstance(row.cells.get(end), str):
            point = re.fullmatch(r"(?:P|POINT|C|CON)?(\d+)[A-Z]*", row[end].upper())
            changes[end] = int(point[1]) if point else re.sub(r"^R(?:OD)?0*", "R", row[end].upper())
    return row.updated(**changes)


def _row(name: str, line: Line) -> Row:
    columns = layout("MoorDyn")[name].columns
    data = text.split_remark(line.text)[0]
    if name in ("Control", "Failure"):  # their lists of lines are joined by commas
        cells = re.sub(r"\s*,\s*", ",", data).split()
    else:
        cells = text.words(data)
        # Where MoorDyn demands a count of values and finds it, commas are separators.
        if name not in ("Bodies", "Rods", "Points") or len(cells) != len(columns):
            text.refuse_decimal_comma(data, line, name)
    possible = tables.layouts(columns)
    count = (
        len(cells)
        if len(possible) == 1
        else sum(n < 10 or text.to_number(c) is not None for n, c in enumerate(cells))
    )
    chosen = next((one for one in possible if len(one) <= count), possible[-1])
    return tidied(name, tables.row_from(cells, chosen, columns, line), line)


def _first_generation(name: str, lines: list[Line], notes: list[Finding]) -> Table:
    counter = text.words(lines[0].text)
    count, body = text.number(counter[0], lines[0], counter[1]), lines[3:]
    if count != len(body):
        raise lines[0].fault(
            counter[1], f"it is {count}, but {len(body)} rows follow; correct one or the other"
        )
    columns = layout("MoorDyn")[name].columns
    known = {column.name: column for column in columns}
    order = [known.get(word) or Column.parse(word) for word in _FIRST_GENERATION[name].split()]
    rows = []
    for line in body:
        data = text.split_remark(line.text)[0]
        text.refuse_decimal_comma(data, line, name)
        cells = text.words(data)
        row = tables.row_from(cells, order, columns, line)
        row = row.updated(EI=0) if name == "LineTypes" else row
        forced = name == "Points" and any(text.to_number(word) for word in cells[7:10])
        controlled = name == "Lines" and len(cells) > 7 and text.to_number(cells[7])
        if (forced and attachment(row["Attachment"]) == "Free") or controlled:
            what = "force on this point" if forced else "control channel of this line"
            message = (
                f"floatdeck does not translate the {what} from MoorDyn 1; set it to 0 and add it afterwards."
            )
            notes.append(warning(UNTRANSLATABLE, message, line.origin))
        rows.append(tidied(name, row, line))
    return Table(tuple(rows))


def _options(
    lines: list[Line], inputs: dict[str, Any], origins: dict[str, Origin], version: float
) -> list[Finding]:
    fields = (field for field in layout("MoorDyn").values() if field.type == "option")
    known = {name.lower(): field.key for field in fields for name in (field.key, *field.aliases)}
    if version < 4.0:
        del known["fricdamp"]  # a later name of cv
    notes = []
    for line in lines:
        found = text.words(text.split_remark(line.text)[0])
        if len(found) < 2:
            raise line.fault("Options", "an option needs a value and then a name")
        if text.to_number(found[0]) is not None and text.to_number(found[1]) is not None:
            raise line.fault("Options", text.decimal_comma_message(f"{found[0]},{found[1]}"))
        key = known.get(found[1].lower())
        if key is None:
            message = f"MoorDyn ignores the option {found[1]}, and it is dropped; is it misspelled?"
            notes.append(warning(UNKNOWN, message, line.origin))
            continue
        worded = (
            key in ("WaterKin", "tScheme", "WtrDpth", "disableOutTime") and text.to_number(found[0]) is None
        )
        inputs[key] = text.unquote(text.unquote(found[0])) if worded else text.number(found[0], line, key)
        origins[key] = line.origin
    return notes


def _channels(line: str) -> list[str]:
    """Without quotes MoorDyn takes every word for a channel. Those of a description are left out."""
    names = channels_in(line)
    more = [] if line[:1] in "\"'" else text.words(line)[len(names) :]
    return [*names, *takewhile(_CHANNEL.fullmatch, more)]


def read(
    path: Path, files: set[Path], version: float = 5.0, run_folder: Path | None = None
) -> tuple[Inputs, bool]:
    """What the file means to that version, started in `run_folder`; and whether it has MoorDyn 1's layout."""
    preamble, found = sections(text.read_lines(path))
    values: dict[str, Any] = {"Echo": False, "OutList": ()}
    origins = {name: lines[0].origin for name, lines in found.items()}
    notes: list[Finding] = []
    faults: list[FloatdeckError] = []
    titles = []
    for line in preamble:
        first, second, *_ = *text.words(line.text), "", ""
        if second.lower() == "echo":
            values["Echo"] = bool(text.to_flag(first))
        else:
            titles.append(line.text.strip())
    old = any(
        re.search(r"^\s*\S+\s+NTypes", line.text, re.IGNORECASE) for line in found.get("LineTypes", [])[1:2]
    )
    for name, (heading, *lines) in found.items():
        try:
            if name == "Options":
                notes += _options(lines, values, origins, version)
            elif name == "OutList":
                names = (text.split_remark(line.text)[0].strip() for line in lines)
                channels = [channel for line in names for channel in _channels(line)]
                ends = [n for n, channel in enumerate(channels) if channel.upper() == "END"]
                values[name] = tuple(channels[: ends[0] if ends else None])
            elif old and name in _FIRST_GENERATION:
                if not lines or len(text.words(lines[0].text)) < 2:
                    raise heading.fault(name, "the section lacks its count")
                values[name] = _first_generation(name, lines, notes)
            elif rows := [line for n, line in enumerate(lines) if n > 1 or _is_row(name, line)]:
                values[name] = Table(tuple(_row(name, line) for line in rows))
        except InputError as fault:
            faults.append(fault)
    if not faults and not any(values.get(name) for name in ("Lines", "Bodies", "Rods")):
        faults.append(
            InputError("no lines, bodies or rods were found; is this a complete MoorDyn file?", str(path), 1)
        )
    raise_all(faults)
    values = {"LineTypes": Table(), "Points": Table(), "Lines": Table(), **values}
    inputs, renamed = with_one_word_names(
        Inputs("MoorDyn", values, titles[-1] if titles else "", str(path), origins)
    )
    for row, name in renamed:
        message = (
            f'MoorDyn 2 counts the words of "{row["Name"]}" as columns, even in quotes, and stops. The type is'
            f" read and written as {name}."
        )
        notes.append(warning("type-renamed", message, row.origin))
    inputs = moordyn_releases.from_first_generation(inputs) if old else inputs
    inputs = moordyn_releases.as_run_by(inputs.noting(*notes), version)
    return moordyn_files.with_files(inputs, run_folder or path.parent, version, files), old


def _is_row(name: str, line: Line) -> bool:
    """Tells a row from a heading, so that a table with one heading line loses no row."""
    found = [*text.words(line.text), "", ""]
    return text.to_number(found[1 if name.endswith("Types") else 0]) is not None
