"""Site files: YAML, or a table as a spreadsheet saves it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from floatdeck.errors import Faults, InputError, raise_all
from floatdeck.formats.syntax import text
from floatdeck.formats.yaml_file import read_yaml
from floatdeck.model.metocean import FORMAT_VERSION, Condition, Metocean
from floatdeck.model.typed.spelling import Lines
from floatdeck.model.typed.validation import validated

_MOST_BYTES, _MOST_FAULTS = 5 * text.MEGABYTE, 20
_WORDS, _BLANKS = ("name", "rotor"), ("", "-")
_TOTALS = ("total", "totals", "sum", "grand_total")
_REMARKS = ("remark", "note", "comment", "description", "source")  # columns for people alone

Cells = dict[str, str]


def _column(heading: str) -> str:
    """`Wave height (m)` is wave_height_m."""
    return "_".join(re.findall(r"[a-z0-9]+", heading.lower()))


def _rows(content: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if any(cell.strip() for cell in row) and not row[0].startswith("#"):
                yield reader.line_num, row
    except csv.Error as problem:
        raise InputError(f"this is not a table: {problem}", str(path), reader.line_num) from None


def _cells(columns: list[str], row: list[str], path: Path, line: int) -> Cells:
    counted = f"the row has {len(row)} cells under {len(columns)} headings"
    if any(cell.strip() for cell in row[len(columns) :]):
        raise InputError(f"{counted}; is there a decimal comma?", str(path), line)
    if any(columns[len(row) :]):
        raise InputError(f"{counted}; leave a cell empty, not out", str(path), line, columns[len(row)])
    return {
        name: cell.strip()
        for name, cell in zip(columns, row, strict=False)
        if name and name.removesuffix("s") not in _REMARKS and cell.strip() not in _BLANKS
    }


def _table(content: str, path: Path) -> tuple[int, dict[int, Cells]]:
    """The line of the headings, which is the first that names two keys, and each row by its line."""
    for delimiter in ",;\t|":
        rows = _rows(content, delimiter, path)
        for start, headings in rows:
            columns = [_column(heading) for heading in headings]
            if len(set(columns) & set(Condition.model_fields)) < 2:
                continue
            if twice := next((name for name in columns if name and columns.count(name) > 1), None):
                raise InputError("this column stands twice; remove one", str(path), start, twice)
            listed = ((line, row) for line, row in rows if [_column(cell) for cell in row] != columns)
            return start, {line: _cells(columns, row, path, line) for line, row in listed}
    message = "no row names the columns; a table needs at least wave_height_m and wave_period_s"
    raise InputError(message, str(path), 1)


def _value(cell: str, key: str, path: Path, line: int) -> Any:
    """What is no number stays text, for the model to judge."""
    if key == "duration_s" and re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", cell):
        raise InputError(
            f"{cell} could have a mark for thousands; write it without one", str(path), line, key
        )
    number = None if key in _WORDS else text.to_number(cell.replace(" ", "").replace(",", "."))
    return cell if number is None else number


def _read_table(path: Path) -> tuple[dict[str, Any], Lines]:
    content = text.read_text(path, _MOST_BYTES)
    if content.startswith("PK\x03\x04"):
        raise InputError("this is a workbook; save its sheet as CSV", str(path))
    start, rows = _table(content, path)
    lines, conditions = Lines({"conditions": start}), []
    for n, (line, cells) in enumerate(rows.items()):
        if _column(cells.get("name", "")) in _TOTALS:
            raise InputError("this row seems to sum the others; remove or rename it", str(path), line, "name")
        conditions.append({key: _value(cell, key, path, line) for key, cell in cells.items()})
        lines[f"conditions.{n}"] = line
        lines.update(
            {f"conditions.{n}.{key}": line if key in Condition.model_fields else start for key in cells}
        )
    return {"conditions": conditions}, lines


def _validated(values: dict[str, Any], path: Path, lines: Lines) -> Metocean:
    """The line tells the condition, so a fault names the bare key, and a column's fault is told once."""
    try:
        return validated(Metocean, values, str(path), lines, "site")
    except InputError as found:
        faults = found.faults if isinstance(found, Faults) else (found,)
    bare = [
        InputError(
            one.message.replace("mean conditions.", "mean "),
            one.file,
            one.line or 1,
            re.sub(r"^conditions\.\d+\.", "", one.key or ""),
        )
        for one in faults
    ]
    told = list({str(one): one for one in bare}.values())[:_MOST_FAULTS]
    raise told[0] if len(told) == 1 else Faults(told)


def read_site(path: Path) -> Metocean:
    """The site in a YAML or JSON file, or else in a table. Each condition gets a name of its own."""
    is_yaml = path.suffix.lower() in (".yaml", ".yml", ".json")
    values, lines = read_yaml(path, "site") if is_yaml else _read_table(path)
    version = values.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        message = f"the site has format {version}, and this floatdeck reads up to {FORMAT_VERSION}; upgrade floatdeck"
        raise InputError(message, str(path), lines.get("format_version"), "format_version")
    site, named, faults = _validated(values, path, lines), dict[str, Condition](), []
    for n, condition in enumerate(site.conditions):
        name = condition.name or str(n + 1)
        if name in named:
            message = f"another condition is called {name}; give each its own name"
            faults.append(InputError(message, str(path), lines.get(f"conditions.{n}"), "name"))
        named[name] = condition.model_copy(update={"name": name})
    raise_all(faults)
    return site.model_copy(update={"conditions": tuple(named.values())})
