"""A site from its file: YAML, or tables with a row for each condition."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from floatdeck.errors import Faults, InputError, raise_all
from floatdeck.formats.cells import BLANKS, typed
from floatdeck.formats.site.headings import WORDS
from floatdeck.formats.site.table import Choices, Table
from floatdeck.formats.site.tables import read_tables
from floatdeck.formats.site.values import Values, values_of
from floatdeck.formats.yaml_file import read_yaml
from floatdeck.model.findings import Finding, Origin
from floatdeck.model.metocean import FORMAT_VERSION, Condition, Metocean, Reading
from floatdeck.model.typed.spelling import Lines
from floatdeck.model.typed.validation import validated
from floatdeck.model.values import rounded

_MOST_CONDITIONS, _MOST_FAULTS = 10_000, 20
_BIN_THEM = "bin them into a few dozen conditions with `floatdeck site FILE -o site.yaml`"
_OF_A_SEA = ("1.2", "1.6", "6.1", "6.3")
_ROTORS = {"1.6": "operating", "6.1": "parked", "6.3": "parked"}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class Part(NamedTuple):
    """One table or YAML file, checked and otherwise as it stands."""

    site: Metocean
    origins: Sequence[Origin]  # of each condition
    notes: Sequence[Finding] = ()
    wind_at_hub: bool = False  # a heading says so


def is_yaml(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml", ".json")


def _validated(values: Mapping[str, Any], file: str | None, lines: Lines, sheet: str = "") -> Part:
    """The line tells the condition, so a fault names the bare key, and a column's fault is told once."""
    version = values.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        message = f"the site has format {version}, and this floatdeck reads up to {FORMAT_VERSION}; upgrade floatdeck"
        raise InputError(message, file, lines.get("format_version"), "format_version")
    try:
        site = validated(Metocean, values, file, lines, "site")
    except InputError as found:
        faults = found.faults if isinstance(found, Faults) else (found,)
    else:
        starts = (lines.get(f"conditions.{n}", 0) for n in range(len(site.conditions)))
        return Part(site, [Origin(file or "", line) for line in starts])
    bare = [
        InputError(
            one.message.replace("mean conditions.", "mean "),
            one.file,
            one.line or 1,
            "!".join(filter(None, (sheet, re.sub(r"^conditions\.\d+\.?", "", one.key or "")))),
        )
        for one in faults
    ]
    told = list({str(one): one for one in bare}.values())[:_MOST_FAULTS]
    raise told[0] if len(told) == 1 else Faults(told)


def yaml_part(path: Path) -> Part:
    values, lines = read_yaml(path, "site")
    return _validated(values, str(path), lines)


def site_keys(table: Table, values: Values) -> dict[str, Any]:
    """What the table states of the whole site."""
    keys: dict[str, Any] = {"wind_height_m": values.wind_height} if values.wind_height else {}
    for key, (cell, line) in table.site_values.items():
        if key == "wind_height_m" and values.wind_at_hub and "hub" not in table.sheet.text_at(line).lower():
            raise table.sheet.fault(
                "this gives the wind a height, and its heading says the hub's; remove one", line, key
            )
        number = None if key in ("title", "turbine_class") else typed(cell)
        plain = number and not number.is_bin and re.fullmatch(r"m|deg|°|y|a|yrs?|years?|", number.unit)
        keys.setdefault(
            key, (int(number.low) if number.low.is_integer() else number.low) if number and plain else cell
        )
    return keys


def _words(table: Table, row: int) -> dict[str, str]:
    """The row's name, rotor and DLC. A column of DLCs may hold names, such as DLC6.1_180."""
    cells: dict[str, list[str]] = {}
    for column in table.columns:
        if column.meaning.quantity in WORDS and (cell := column.cells[row]) not in BLANKS:
            if _SPREADSHEET_ERROR.fullmatch(cell):
                raise table.sheet.fault(
                    f"{cell} is a spreadsheet's error; correct the cell", table.lines[row], column.heading
                )
            cells.setdefault(column.meaning.quantity, []).append(cell)
    words = {key: " ".join(parts) for key, parts in cells.items()}
    if years := words.pop("return_period", None):
        words["name"] = f"{words.get('name', row + 1)} {re.sub(r'[ -]*y[a-z]*$', '', years)}-year"
    if dlc := words.pop("dlc", None):
        number = re.sub(r"(?i)^dlc[ _-]*", "", dlc).replace(",", ".")
        if number in (*_OF_A_SEA, "none"):
            return {**words, "dlc": number}
        label = f"DLC {number}" if re.fullmatch(r"\d+\.\d", number) else dlc
        words["name"] = f"{label} {words.get('name', '')}".strip()
    return words


def table_part(table: Table) -> Part:
    values = values_of(table)
    lines = Lines(
        {"conditions": table.heading_line} | {key: line for key, (_, line) in table.site_values.items()}
    )
    columns = {key: array.tolist() for key, array in values.arrays.items()}
    conditions = []
    for n, line in enumerate(table.lines):
        numbers = {
            key: rounded(column[n], 15) for key, column in columns.items() if not math.isnan(column[n])
        }
        conditions.append(_words(table, n) | numbers)
        lines[f"conditions.{n}"] = line
    keys = {**site_keys(table, values), "conditions": conditions}
    return _validated(keys, table.sheet.file, lines, table.sheet.name)._replace(
        notes=values.notes, wind_at_hub=values.wind_at_hub
    )


def joined_keys(stated: Sequence[tuple[Mapping[str, Any], str]]) -> dict[str, Any]:
    """The keys of the whole site, from those that each file states."""
    keys: dict[str, Any] = {}
    for values, file in stated:
        for key, value in values.items():
            if keys.setdefault(key, value) != value and key != "title":
                raise InputError(
                    f"this is {value} here and {keys[key]} elsewhere; make them agree", file, key=key
                )
    return keys


def stated_keys(site: Metocean) -> dict[str, Any]:
    return site.model_dump(include=site.model_fields_set - {"conditions"})


def ready(parts: Sequence[Part]) -> Metocean:
    """The parts as one site. Each condition gets a name of its own, and headings in the floater's axes."""
    keys = joined_keys([(stated_keys(part.site), part.origins[0].file) for part in parts])
    site = parts[0].site.model_copy(update=keys)
    if len({part.site.wind_height_m for part in parts}) > 1:
        message = (
            "one table gives the height of its wind and another does not; give it in both, as in `U at 100 m`"
        )
        raise InputError(message, parts[0].origins[0].file)
    listed = [pair for part in parts for pair in zip(part.site.conditions, part.origins, strict=True)]
    named, origins, unnamed, faults = dict[str, Condition](), {}, set(), []
    for number, (condition, origin) in enumerate(listed, 1):
        name = condition.name or str(number)
        if name in named:
            faults.append(
                InputError(f"another condition is called {name}; give each its own name", *origin, "name")
            )
        rotor = condition.rotor or _ROTORS.get(condition.dlc or "")
        named[name] = condition.in_floater_axes(site.x_axis_to_deg).model_copy(
            update={"name": name, "rotor": rotor}
        )
        origins[name] = origin
        if not condition.name:
            unnamed.add(name)
    raise_all(faults[:_MOST_FAULTS])
    reading = Reading(tuple(found for part in parts for found in part.notes), origins, frozenset(unnamed))
    return site.model_copy(update={"conditions": tuple(named.values())}).as_read(reading)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def site_from(values: Mapping[str, Any]) -> Metocean:
    """A site as a script states it, with the keys of a site file. A fault names the condition by its number."""
    site = validated(Metocean, _plain(values), None, Lines(), "site")
    return ready([Part(site, [Origin()] * len(site.conditions))])


def read_site(path: Path) -> Metocean:
    """The site in a YAML or JSON file, or else in a table or a workbook."""
    if is_yaml(path):
        return ready([yaml_part(path)])
    tables = read_tables(path, Choices())
    for table in tables:
        rows = len(table.lines)
        timed = table.is_series and any(map(table.column, ("time", "year")))
        if timed or rows > _MOST_CONDITIONS:
            kind = "a series in time" if timed else "too many to solve one by one"
            raise table.sheet.fault(f"these {rows:,} rows are {kind}; {_BIN_THEM}", table.heading_line)
    return ready([table_part(table.as_list()) for table in tables])
