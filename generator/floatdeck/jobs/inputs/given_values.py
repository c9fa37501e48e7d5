"""What a script gives for an input, as the model holds it. A value of the wrong type or shape is refused."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from floatdeck.errors import InputError
from floatdeck.formats.modules import moordyn
from floatdeck.formats.rosco.discon import WORDED_SETTINGS
from floatdeck.formats.rosco.required import COUNTED_BY
from floatdeck.formats.syntax import tables, text
from floatdeck.formats.syntax.layout import Column
from floatdeck.formats.syntax.limits import in_words
from floatdeck.jobs.inputs.catalogue import Entry
from floatdeck.jobs.inputs.files import HeldFile
from floatdeck.jobs.inputs.plain_values import holds_integers
from floatdeck.model.findings import Origin
from floatdeck.model.values import DEFAULT, Row, Table, is_number

_WORDED_OPTIONS = ("WaterKin", "tScheme", "WtrDpth", "disableOutTime")
_WORDED_TOKENS = ("WaveMod", "WaveSeed(2)", "BldNd_BlOutNd", "TwrShad", "StC_Z_PreLd")
_NODES = re.compile(r"all|root|tip|[\d, ]+", re.IGNORECASE)
_OF_ONE_ROW = ("SimpleCyl", "SimpleRec", "Damping")
_LARGEST, _LARGEST_INTEGER = 1e100, 2**31
_NO_LINE = text.Line("", Origin())


def _native(given: Any) -> Any:
    if isinstance(given, np.ndarray | np.generic):
        return given.tolist()
    if hasattr(given, "to_numpy"):  # a column of pandas
        return given.to_numpy().tolist()
    return os.fspath(given) if isinstance(given, os.PathLike) else given


def _shown(given: Any) -> str:
    if isinstance(given, list | tuple):
        return f"a list of {len(given)}"
    return f"the text {given!r:.40}" if isinstance(given, str) else f"{given!r:.40}"


def _number(given: Any, whole: bool) -> float:
    given = _native(given)
    if isinstance(given, bool) or not isinstance(given, Real):
        raise InputError(f"it needs {'a whole number' if whole else 'a number'}, not {_shown(given)}")
    if not -_LARGEST < given < _LARGEST or not math.isfinite(given):  # type: ignore[operator]
        raise InputError(f"it needs a finite number of ordinary size, not {given!r:.20}")
    value = float(given)
    if whole and not (value.is_integer() and -_LARGEST_INTEGER <= value < _LARGEST_INTEGER):
        raise InputError(f"it needs a whole number of at most 32 bits, not {value:g}")
    return int(value) if whole else value + 0.0


def _flag(given: Any) -> bool:
    if not isinstance(given := _native(given), bool):
        raise InputError(f"it needs True or False, not {_shown(given)}")
    return given


def _word(given: Any) -> str:
    if not isinstance(given, str) or not given.strip() or not given.isprintable() or '"' in given:
        raise InputError(f"it needs one line of text without quotes, not {_shown(given)}")
    return str(given).strip()


def _is_default(given: Any) -> bool:
    return isinstance(given, str) and given.lower() == DEFAULT


def _items(given: Any) -> list[Any]:
    given = _native(given)
    return list(given) if isinstance(given, list | tuple | range) else [given]


def counter_of(entry: Entry) -> str:
    """The input that says how many values this list has, if one does."""
    return (
        entry.field.length or entry.field.when or (entry.kind == "ROSCO" and COUNTED_BY.get(entry.key)) or ""
    )


def _numbers(entry: Entry, given: Any, old: Any) -> tuple[float, ...]:
    values = tuple(_number(one, holds_integers(entry)) for one in _items(given))
    due = len(_items(old))
    is_free = counter_of(entry) or old is None or entry.key == "zeta"
    if len(values) != due and not is_free:
        raise InputError(f"it needs {due} value{'s' * (due > 1)}, not {len(values)}")
    return values


def _matrix(entry: Entry, given: Any, old: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    rows = [_items(row) for row in _items(given)]
    count = len(rows) if entry.field.type == "sections" else len(old)
    if len(rows) != count or any(len(row) != len(old[0]) for row in rows):
        widths = in_words([str(width) for width in sorted({len(row) for row in rows})] or ["0"], "or")
        raise InputError(f"it needs {count} × {len(old[0])} numbers, not {len(rows)} × {widths}")
    return tuple(tuple(_number(cell, False) for cell in row) for row in rows)


def _channels(given: Any) -> tuple[str, ...]:
    names = tuple(name for one in _items(given) for name in _word(one).replace(",", " ").split())
    if wrong := [name for name in names if not name.lstrip("-").isalnum() and "_" not in name]:
        raise InputError(f"{wrong[0]} is not the name of a channel")
    return tuple(name for name in names if name.upper() != "END")


def _token(entry: Entry, given: Any) -> Any:
    if _is_default(given):
        return DEFAULT
    if entry.key.startswith("tngt_stf"):
        return _flag(given)
    if isinstance(given, str) and entry.key == "BldNd_BlOutNd" and not _NODES.fullmatch(given):
        raise InputError(f"it needs All, Root, Tip or the nodes' numbers, not {_shown(given)}")
    if isinstance(given, str) and entry.key in _WORDED_TOKENS:
        return _word(given) if text.to_number(given) is None else text.to_number(given)
    return _number(given, entry.key in ("WaveMod", "WaveSeed(2)", "BldNd_BlOutNd"))


def _optional(entry: Entry, given: Any, old: Any) -> Any:
    """A MoorDyn option or a ROSCO setting. None takes it out of the file."""
    if given is None:
        return None
    if isinstance(given, HeldFile):
        return given.content
    is_rosco = entry.kind == "ROSCO"
    if isinstance(given, str) and (
        isinstance(old, str) or entry.key in (WORDED_SETTINGS if is_rosco else _WORDED_OPTIONS)
    ):
        return _word(given)
    if not is_rosco:
        return _number(given, holds_integers(entry))
    values = _numbers(entry, given, old)
    return values[0] if len(values) == 1 else values


def single_value(entry: Entry, given: Any, old: Any) -> Any:
    """For any input but a table or a file."""
    given = given if isinstance(given, str) else _native(given)
    match entry.field.type:
        case "auto" if _is_default(given):
            return DEFAULT
        case "switch" if isinstance(given, bool):
            return int(given)
        case "flag":
            return _flag(given)
        case "word":
            return _word(given)
        case "token":
            return _token(entry, given)
        case "reals" | "wholes":
            return _numbers(entry, given, old)
        case "matrix" | "sections":
            return _matrix(entry, given, old)
        case "lines":
            return tuple(map(_word, _items(given)))
        case "channels":
            return _channels(given)
        case "option" | "setting":
            return _optional(entry, given, old)
    return _number(given, holds_integers(entry))


def _cell(entry: Entry, column: Column, given: Any) -> Any:
    if isinstance(given, HeldFile):
        return given.content
    given, whole = _native(given), tables.is_whole(column)
    if column.counter:
        return tuple(_number(one, whole) for one in _items(given))
    if column.takes == "!":
        return _flag(given)
    if column.takes == "?" and isinstance(given, str):
        is_free_text = entry.kind == "MAP" and column.name == "Flags"
        return given if is_free_text else tables.cell_from(_word(given), column, _NO_LINE)
    if (
        entry.kind == "MoorDyn"
        and column.name in moordyn.LISTS
        and column.takes
        and isinstance(given, list | tuple)
    ):
        parts = tuple(_number(one, False) for one in given)
        return parts if len(parts) > 1 else _number(next(iter(parts), None), False)
    return _number(given, whole)


def _row(entry: Entry, old: Row, given: Mapping[str, Any], number: int) -> Row:
    columns, changes = {column.name: column for column in entry.field.columns}, {}
    try:
        for name, value in given.items():
            is_same = name in old.cells and isinstance(value, str) and value == old[name]
            cell = value if is_same else _cell(entry, columns[name], value)
            if cell != old.cells.get(name, columns[name].neutral) or name not in old.cells:
                changes[name] = cell
        row = old.updated(**changes) if changes else old
        return moordyn.tidied(entry.key, row, _NO_LINE) if changes and entry.kind == "MoorDyn" else row
    except InputError as fault:
        raise InputError(f"in row {number}, {fault.key or name}: {fault.message}") from None


def with_column(entry: Entry, given: Any, old: Table) -> Table:
    """One value stands for every row."""
    assert entry.column is not None
    is_one = isinstance(given, str) or not isinstance(_native(given), list | tuple | range)
    cells = [given] * len(old) if is_one else _items(given)
    if len(cells) != len(old) or (is_one and not old):
        raise InputError(
            f"it needs a value for each of {len(old)} rows, not {len(cells) or 1}; to add or remove rows, give the"
            f" whole table {entry.module}.{entry.key}"
        )
    name = entry.column.name
    return Table(
        tuple(
            _row(entry, row, {name: cell}, n) for n, (row, cell) in enumerate(zip(old, cells, strict=True), 1)
        )
    )


def _records(given: Any) -> list[Mapping[str, Any]]:
    if hasattr(given, "to_records"):  # a table of pandas
        given = given.to_records(index=False)
    if isinstance(given, Mapping):
        columns = {name: _items(cells) for name, cells in given.items()}
        if len({len(cells) for cells in columns.values()}) > 1:
            raise InputError("its columns differ in length")
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if isinstance(given, np.ndarray | list | tuple) and getattr(given, "ndim", 1) == 1:
        rows = [
            dict(zip(row.dtype.names or (), row.tolist(), strict=False)) if isinstance(row, np.void) else row
            for row in given
        ]
        if all(isinstance(row, Mapping) for row in rows):
            return rows
    raise InputError(
        "a table needs named columns: a structured array, a list of dictionaries, or a dictionary of lists"
    )


def whole_table(entry: Entry, given: Any, old: Table, origin: Origin) -> Table:
    known = {column.name.lower(): column for column in entry.field.columns}
    usual: dict[str, float | None] = {
        one.name: one.neutral for one in known.values() if one.neutral is not None and not one.inert
    }
    usual |= {name: known[name.lower()].neutral for name in (old.rows[0].cells if old else ())}
    rows = []
    for n, record in enumerate(_records(given)):
        if unknown := [str(name) for name in record if str(name).lower() not in known]:
            names = ", ".join(column.name for column in known.values())
            raise InputError(f"it has no column {unknown[0]}; its columns are {names}")
        cells = {known[name.lower()].name: value for name, value in record.items()}
        if absent := [one.name for one in known.values() if one.neutral is None and one.name not in cells]:
            raise InputError(f"row {n + 1} lacks {in_words(absent)}")
        before = old.rows[n] if n < len(old) else Row({}, origin)
        rows.append(_row(entry, before, {k: v for k, v in usual.items() if is_number(v)} | cells, n + 1))
    if entry.key in _OF_ONE_ROW and len(rows) != 1:
        raise InputError(f"it needs one row, not {len(rows)}")
    return Table(tuple(rows))
