"""A table's cells as text, from a CSV or text file or from the sheets of a workbook."""

from __future__ import annotations

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl

from floatdeck.errors import InputError
from floatdeck.formats.syntax import text
from floatdeck.model.findings import Finding, Origin, warning

_MOST_BYTES = 200 * text.MEGABYTE
_MOST_UNPACKED = 1000 * text.MEGABYTE
_LARGE_WORKBOOK = text.MEGABYTE  # a larger one is streamed, and its merged cells are not looked for
_SAMPLE = 200  # lines, within which the headings must stand
_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORD_WITH_UNIT = re.compile(r"(?:\([^)]*\)|\[[^\]]*\]|\"[^\"]*\"|\S)+")
_UNIT_AFTER_NAME = re.compile(r"(?<=\w) (?=[(\[])")
_UNIT_IN_FORMAT = re.compile(r'" ?(kn|kts?|knots|ft|cm|cm/s|km/h|mph|min)"')
NEVER_COMPUTED = "a formula with no stored value"


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """Rows that are not empty. A text file is one sheet with no name."""

    file: str
    name: str
    rows: list[Row]
    notes: tuple[Finding, ...] = ()
    hidden: bool = False

    def fault(self, message: str, line: int | None, key: str | None = None) -> InputError:
        return InputError(message, self.file, line, "!".join(filter(None, (self.name, key))))

    def origin(self, line: int) -> Origin:
        return Origin(self.file, line)

    def text_at(self, line: int) -> str:
        return next((" ".join(row.cells) for row in self.rows if row.line == line), "")

    def said(self, message: str) -> str:
        return f"Sheet {self.name}: {message}" if self.name else message


def _split(content: str, delimiter: str, path: Path) -> Iterator[Row]:
    if delimiter == " ":
        for number, line in enumerate(content.split("\n"), 1):
            words = (
                _WORD_WITH_UNIT.findall(_UNIT_AFTER_NAME.sub("", line)) if number <= _SAMPLE else line.split()
            )
            if words:
                yield Row(number, [word.strip('"') for word in words[words[0] == "#" and len(words) > 1 :]])
        return
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            stripped = [cell.strip() for cell in cells]
            if any(stripped):
                yield Row(reader.line_num, stripped)
    except csv.Error as problem:
        raise InputError(f"this is not a table: {problem}", str(path), reader.line_num) from None


def _garbled(content: str, path: Path) -> list[Finding]:
    found = re.search(r"\S*[^\x00-\x7f°]\S*", content)
    if not found:
        return []
    message = (
        f"The file is not UTF-8, so it was read as Western European text: {found[0][:60]}. If that is garbled,"
        " save the file as UTF-8."
    )
    return [warning("site-encoding", message, Origin(str(path), content.count("\n", 0, found.start()) + 1))]


def _text_sheet(data: bytes, path: Path, known_headings: Callable[[Sequence[str]], int]) -> Sheet:
    content = text.decode(data)
    sample = "\n".join(content.split("\n", _SAMPLE)[:_SAMPLE])

    def merit(delimiter: str) -> tuple[bool, int]:
        known = max((known_headings(row.cells) for row in _split(sample, delimiter, path)), default=0)
        return known > 1 and delimiter != " ", known  # a heading of several words must not be split at them

    delimiter = max(",;\t| ", key=merit)
    notes = [] if text.is_unicode(data) else _garbled(content, path)
    return Sheet(str(path), "", list(_split(content, delimiter, path)), tuple(notes))


def _shown(cell: Any, formula: Any) -> str:
    """The cell's whole value, as a percentage if the sheet shows it as one."""
    value = cell.value
    if value is None:
        return NEVER_COMPUTED if formula.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, int | float) and re.sub(r'".*?"|\\.', "", cell.number_format).count("%"):
        return f"{100 * value:.15g}%"
    unit = isinstance(value, int | float) and _UNIT_IN_FORMAT.search(cell.number_format)
    return f"{value} {unit[1]}" if unit else str(value).strip()


def _rows_of(values: Any, formulas: Any) -> Iterator[Row]:
    merged = {
        place: area.start_cell
        for area in getattr(getattr(values, "merged_cells", None), "ranges", ())
        for place in area.cells
        if place[1] == area.min_col  # merged across, it is a title
    }
    for line, (cells, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=False), 1):
        pairs = enumerate(zip(cells, written, strict=False), 1)
        shown = [_shown(merged.get((line, column), cell), formula) for column, (cell, formula) in pairs]
        if any(shown):
            yield Row(line, shown)


def _workbook_sheets(data: bytes, path: Path) -> list[Sheet]:
    streamed = len(data) > _LARGE_WORKBOOK
    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _MOST_UNPACKED:
            raise InputError("the workbook is too large; save its table as CSV", str(path))
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that openpyxl lacks
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=streamed, data_only=computed)
                for computed in (True, False)
            )
            return [
                Sheet(
                    str(path),
                    one.title,
                    list(_rows_of(one, formulas[one.title])),
                    (),
                    one.sheet_state != "visible",
                )
                for one in values.worksheets
            ]
    except (zipfile.BadZipFile, KeyError, OSError, ValueError, SyntaxError, TypeError):
        raise InputError(
            "this is no .xlsx workbook, or it is damaged; save it as .xlsx or CSV", str(path)
        ) from None


def read_sheets(path: Path, known_headings: Callable[[Sequence[str]], int]) -> list[Sheet]:
    """A text file is split at the delimiter under which `known_headings` counts most cells of one row."""
    data = text.read_bytes(path, _MOST_BYTES)
    if data.startswith(_OLD_WORKBOOK):
        raise InputError("this is a workbook of the old kind, .xls; save it as .xlsx or CSV", str(path))
    return (
        _workbook_sheets(data, path) if data.startswith(_ZIP) else [_text_sheet(data, path, known_headings)]
    )
