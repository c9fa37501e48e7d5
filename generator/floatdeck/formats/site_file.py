"""Site files: YAML, or a table as a spreadsheet saves it."""

from __future__ import annotations

import csv
import difflib
import io
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from pydantic import BaseModel, ValidationError

from floatdeck.errors import InputError, raise_all
from floatdeck.formats.syntax import text
from floatdeck.formats.syntax.render import one_line
from floatdeck.model.metocean import FORMAT_VERSION, Condition, Metocean

_MOST_BYTES, _MOST_CONDITIONS, _MOST_FAULTS = 5 * text.MEGABYTE, 20_000, 20
_WORDS, _SHARES = ("name", "rotor", "title"), ("turbulence", "probability")
_BLANKS = ("", "-", "~", "null")
_REMARKS = ("remark", "note", "comment", "description", "source")  # columns for people alone


class _Entry(NamedTuple):
    """One mapping or row: the text of each key, and its line."""

    line: int
    cells: dict[str, tuple[str, int]]


def _number(written: str, key: str, decimal_comma: bool) -> float:
    word = written.replace(" ", "")
    percent = word.endswith("%") and key in _SHARES
    word = word.removesuffix("%") if percent else word
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,]\d{3})+", word) and key == "duration_s":
        raise ValueError(f"{written} could have a mark for thousands; write the seconds without one")
    if "," in word and not decimal_comma:
        raise ValueError(f"{written} seems to have a decimal comma; write a point")
    value = text.to_number(word.replace(",", "."))
    if value is None:
        raise ValueError(f"{written[:40]} is not a finite number; the unit is in the key's name")
    return value / 100 if percent else value


def _advice(problem: Mapping[str, Any], key: str) -> str:
    if problem["type"] == "missing":
        return "it is required"
    said = f"{problem['msg'].replace('Input should', 'it should')}, not {problem['input']!r:.60}"
    return said + ("; write 0.14 for 14 %" if key in _SHARES and problem["type"] == "less_than_equal" else "")


def _built(
    model: type[BaseModel],
    entry: _Entry,
    path: Path,
    decimal_comma: bool,
    faults: list[InputError],
    **given: Any,
) -> Any:
    values, before = dict(given), len(faults)
    for key, (written, line) in entry.cells.items():
        if key not in model.model_fields:
            near = difflib.get_close_matches(key, [*model.model_fields], 1, 0.0)[0]
            faults.append(
                InputError(f"there is no such key here; did you mean {near}?", str(path), line, key)
            )
        elif written.strip().lower() not in (_BLANKS[:1] if key == "name" else _BLANKS):
            try:
                values[key] = one_line(written) if key in _WORDS else _number(written, key, decimal_comma)
            except ValueError as problem:
                faults.append(InputError(str(problem), str(path), line, key))
    try:
        return model.model_validate(values)
    except ValidationError as invalid:
        for one in invalid.errors():
            key = str(one["loc"][0])
            if one["type"] != "missing" or len(faults) == before:
                faults.append(
                    InputError(_advice(one, key), str(path), entry.cells.get(key, ("", entry.line))[1], key)
                )
    return None


def _mapping(node: yaml.Node, path: Path, nested: str = "") -> tuple[_Entry, yaml.Node | None]:
    """The scalars of a mapping, and the node under the key `nested`."""
    entry, inner = _Entry(node.start_mark.line + 1, {}), None
    if not isinstance(node, yaml.MappingNode):
        example = "conditions:" if nested else "- {wave_height_m: 2.2, wave_period_s: 7.5}"
        raise InputError(f"keys with values are wanted here, such as `{example}`", str(path), entry.line)
    merged: dict[str, tuple[str, int]] = {}
    for name, value in node.value:
        key, line = str(name.value)[:60], name.start_mark.line + 1
        if key in entry.cells or (key == nested and inner):
            raise InputError("this key stands twice; remove one", str(path), line, key)
        if key == nested:
            inner = value
        elif key == "<<" and value is not node:
            merged = _mapping(value, path)[0].cells
        elif key.isdigit() and entry.cells:
            raise InputError(
                "this seems to be a decimal comma; write a point", str(path), line, [*entry.cells][-1]
            )
        elif isinstance(value, yaml.ScalarNode):
            entry.cells[key] = (value.value, line)
        else:
            raise InputError(
                "one value is wanted here; the conditions stand under `conditions`", str(path), line, key
            )
    return _Entry(entry.line, merged | entry.cells), inner


def _from_yaml(content: str, path: Path) -> tuple[_Entry, list[_Entry]]:
    try:
        root = yaml.compose(content, yaml.SafeLoader)
        head, listed = _mapping(root, path, "conditions") if root else (_Entry(1, {}), None)
        items = listed.value if isinstance(listed, yaml.SequenceNode) else []
        return head, [_mapping(item, path)[0] for item in items]
    except (yaml.YAMLError, RecursionError) as problem:
        mark, reason = (
            getattr(problem, "problem_mark", None),
            getattr(problem, "problem", "it is nested too deep"),
        )
        raise InputError(f"this is not valid YAML: {reason}", str(path), mark and mark.line + 1) from None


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


def _from_table(content: str, path: Path) -> tuple[list[_Entry], str]:
    """The heading is the first row that names two keys; titles may stand above it."""
    for delimiter in ",;\t|":
        rows = _rows(content, delimiter, path)
        for start, headings in rows:
            columns = [_column(heading) for heading in headings]
            if len(set(columns) & set(Condition.model_fields)) < 2:
                continue
            if twice := next((name for name in columns if name and columns.count(name) > 1), None):
                raise InputError("this column stands twice; remove one", str(path), start, twice)
            entries = []
            for line, row in rows:
                if any(cell.strip() for cell in row[len(columns) :]):
                    message = f"the row has {len(row)} cells under {len(columns)} headings; is there a decimal comma?"
                    raise InputError(message, str(path), line)
                if len(row) < len(columns) and any(columns[len(row) :]):
                    message = f"the row has {len(row)} cells under {len(columns)} headings; leave a cell empty, not out"
                    raise InputError(message, str(path), line, columns[len(row)])
                cells = {
                    name: (cell, line if name in Condition.model_fields else start)
                    for name, cell in zip(columns, row, strict=False)
                    if name and name.removesuffix("s") not in _REMARKS
                }
                entries += [] if [_column(cell) for cell in row] == columns else [_Entry(line, cells)]
            return entries, delimiter
    message = "no row names the columns; a table needs at least wave_height_m and wave_period_s"
    raise InputError(message, str(path), 1)


def read_site(path: Path) -> Metocean:
    """The site in a .yaml or .yml file, or else in a table. Each condition gets a name of its own."""
    content, delimiter = text.read_text(path, _MOST_BYTES), ""
    if content.startswith("PK\x03\x04"):
        raise InputError("this is a workbook; save its sheet as CSV", str(path))
    if path.suffix.lower() in (".yaml", ".yml", ".json"):
        head, entries = _from_yaml(content, path)
    else:
        head, (entries, delimiter) = _Entry(1, {}), _from_table(content, path)
    version, line = head.cells.get("format_version", ("", 1))
    if (text.to_number(version) or 0) > FORMAT_VERSION:
        message = f"the site has format {version}, and this floatdeck reads up to {FORMAT_VERSION}; upgrade floatdeck"
        raise InputError(message, str(path), line, "format_version")
    faults: list[InputError] = []
    conditions: dict[str, Condition] = {}
    for number, entry in enumerate(entries[:_MOST_CONDITIONS], 1):
        condition = _built(Condition, entry, path, bool(delimiter), faults, name=str(number))
        if condition and conditions.setdefault(condition.name, condition) is not condition:
            message = f"another condition is called {condition.name}; give each its own name"
            faults.append(InputError(message, str(path), entry.line, "name"))
    if not 0 < len(entries) <= _MOST_CONDITIONS:
        message = (
            f"a site needs a list of 1 to {_MOST_CONDITIONS:,} conditions, and this has {len(entries):,}"
        )
        faults.append(InputError(message, str(path), head.line, "conditions"))
    calm = Condition(
        wave_height_m=0, wave_period_s=10
    )  # so that the other keys are judged even without conditions
    site: Metocean = _built(
        Metocean, head, path, False, faults, conditions=tuple(conditions.values()) or (calm,)
    )
    raise_all(sorted(faults, key=lambda fault: fault.line or 0)[:_MOST_FAULTS])
    return site
