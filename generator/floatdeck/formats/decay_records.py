"""Records of free decays, from OpenFAST's output, a person's table, or a script's arrays."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from floatdeck.errors import InputError
from floatdeck.formats.cells import BLANKS, typed, why_no_number
from floatdeck.formats.outputs import CutOff, read_output
from floatdeck.formats.sheets import Sheet, read_sheets
from floatdeck.model.decay_record import DecayRecord
from floatdeck.model.deck import MOTIONS
from floatdeck.model.findings import Origin, note, warning
from floatdeck.model.values import Array

_TIME = -1
_NAMES = {"time": _TIME, "t": _TIME, **{name: n for n, name in enumerate(MOTIONS)}}
_NAMES |= {name: n for n, name in enumerate(("x", "y", "z", "rx", "ry", "rz"))}
_HEADING = re.compile(
    rf"[#%\s]*(?:ptfm|platform|floater)?[ _]?({'|'.join(_NAMES)})(?:[ _](?:motion|displacement|angle))?"
    r"(?:[ _,/]*[(\[]\s*(.*?)\s*[)\]]|[ _,/]+(?:in )?([a-z°]{1,7}))?",
    re.IGNORECASE,
)
_SECONDS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "min": 60.0}
_METRES = {"m": 1.0, "cm": 0.01, "mm": 1e-3, "ft": 0.3048, "in": 0.0254}
_RADIANS = {**dict.fromkeys(("deg", "°", "degree", "degrees"), math.pi / 180), "rad": 1.0}
_LEAST_ROWS, _MOST_GAPS = 16, 0.2
_HOW = "name a column of time, and one or more motions such as `Heave (m)` or `PtfmPitch`"


class _Column(NamedTuple):
    heading: str
    values: Array
    unit: str = ""  # from a row of its own


def _meaning(heading: str) -> tuple[int, str] | None:
    found = _HEADING.fullmatch(heading.strip())
    if found is None or (found[3] and found[3].lower() not in (*_SECONDS, *_METRES, *_RADIANS)):
        return None
    return _NAMES[found[1].lower()], found[2] or found[3] or ""


def _in_si(column: _Column, quantity: int, unit: str, origin: Origin) -> tuple[Array, str]:
    units = _SECONDS if quantity == _TIME else _METRES if quantity < 3 else _RADIANS
    unit = (unit or column.unit).strip("()[] ").lower() or next(iter(units))
    if unit not in units:
        raise InputError(f"its unit is {unit}; use {', '.join(units)}", *origin, column.heading)
    return column.values * units[unit], unit


def _unrounded(time: Array) -> Array:
    stamps, firsts, counts = np.unique(time, return_index=True, return_counts=True)
    middles, rows = firsts + (counts - 1) / 2, np.arange(len(time))
    beyond = (rows - np.clip(rows, middles[0], middles[-1])) * (time[-1] - time[0]) / len(time)
    return np.asarray(np.interp(rows, middles, stamps) + beyond)


def _record(columns: Sequence[_Column], origin: Origin, lines: Sequence[int] = ()) -> DecayRecord:
    found: dict[int, Array] = {}
    understood = []
    for column in columns:
        if meaning := _meaning(column.heading):
            quantity = meaning[0]
            name = "time" if quantity == _TIME else MOTIONS[quantity]
            if quantity in found:
                raise InputError(f"another column holds {name} too; keep one", *origin, column.heading)
            found[quantity], unit = _in_si(column, *meaning, origin)
            understood.append(f"{column.heading} is {name}, in {unit}")
    if _TIME not in found or len(found) < 2:
        raise InputError(_HOW, *origin)
    whole = np.asarray(np.isfinite(list(found.values())).all(axis=0))
    time = found.pop(_TIME)[whole]
    if len(time) < _LEAST_ROWS or (~whole).mean() > _MOST_GAPS:
        raise InputError(
            f"the record has only {len(time)} whole rows of {len(whole)}, which is too short", *origin
        )
    if (np.diff(time) < 0).any() or len(np.unique(time)) < _LEAST_ROWS:
        row = int(np.flatnonzero(whole)[1:][np.diff(time).argmin()])
        message = "time does not rise here; give each decay its own file"
        raise InputError(message, origin.file, lines[row] if lines else None)
    unused = [column.heading for column in columns if column.heading and not _meaning(column.heading)]
    rest = (
        f" These are not used: {', '.join(unused[:8])}{', and more' * (len(unused) > 8)}." if unused else ""
    )
    notes = [note("decay-columns", f"{'; '.join(understood)}.{rest}", origin)]
    if not whole.all():
        notes.append(warning("decay-gaps", f"{(~whole).sum()} rows have a gap, and are left out.", origin))
    if repeated := int((np.diff(time) == 0).sum()):
        message = f"{repeated:,} rows repeat a time. That is taken for rounding, and they are spaced evenly."
        notes.append(note("decay-times", message, origin))
    return DecayRecord(
        origin.file, _unrounded(time), {n: values[whole] for n, values in found.items()}, tuple(notes)
    )


def _known(cells: Sequence[str]) -> int:
    return sum(_meaning(cell) is not None for cell in cells)


def _number(cell: str, sheet: Sheet, line: int, heading: str) -> float:
    with suppress(ValueError):
        return float(cell)
    if cell in BLANKS:
        return math.nan
    number = typed(cell)
    if number is None or number.is_bin or number.unit:
        raise sheet.fault(why_no_number(cell), line, heading)
    return number.low


def _of_sheet(sheet: Sheet) -> DecayRecord | None:
    top = next((n for n, row in enumerate(sheet.rows[:200]) if _known(row.cells) > 1), None)
    if top is None:
        return None
    (line, headings), rows = sheet.rows[top], sheet.rows[top + 1 :]
    has_units = bool(rows) and not any(map(typed, rows[0].cells))
    units = [*(rows[0].cells if has_units else ()), *[""] * len(headings)]
    rows = rows[has_units:]
    if wide := next((row for row in rows if any(row.cells[len(headings) :])), None):
        raise sheet.fault(
            f"this row has {len(wide.cells)} cells, and there are {len(headings)} headings", wide.line
        )
    columns = []
    for n, heading in enumerate(headings):
        cells = ((row.cells[n] if n < len(row.cells) else "", row.line) for row in rows if _meaning(heading))
        columns.append(
            _Column(heading, np.array([_number(cell, sheet, at, heading) for cell, at in cells]), units[n])
        )
    name = f"{sheet.file}!{sheet.name}" if sheet.name else sheet.file
    return _record(columns, Origin(name, line), [row.line for row in rows])


def read_decays(path: Path) -> list[DecayRecord]:
    """A workbook has a decay on each sheet."""
    if not path.is_file():
        raise InputError("there is no such file; check the name", str(path))
    if path.suffix.lower() in (".out", ".outb"):
        try:
            output = read_output(path)
        except InputError as fault:
            if isinstance(fault, CutOff) or path.suffix.lower() == ".outb":
                raise
        else:
            motions = (
                _Column(name, output.values(n), output.units[n])
                for name, n in output.columns.items()
                if _meaning(name) and name.lower() != "time"
            )
            return [_record([_Column("Time", output.time), *motions], Origin(str(path)))]
    records = [
        record for sheet in read_sheets(path, _known) if not sheet.hidden and (record := _of_sheet(sheet))
    ]
    if not records:
        raise InputError(f"no row of headings was found; {_HOW}", str(path))
    return records


def decay_from_arrays(arrays: Mapping[str, Any], name: str) -> DecayRecord:
    """A dictionary or a data frame, with the headings of a table."""
    try:
        columns = [
            _Column(str(key), np.array(arrays[key] if _meaning(str(key)) else (), dtype=float))
            for key in arrays
        ]
    except (TypeError, ValueError):
        raise InputError("each column must be an array of numbers", name) from None
    shapes = {column.values.shape for column in columns if _meaning(column.heading)}
    if len(shapes) > 1 or any(len(shape) != 1 for shape in shapes):
        raise InputError("its columns must be arrays of one length", name)
    return _record(columns, Origin(name))
