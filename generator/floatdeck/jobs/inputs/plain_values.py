"""The value of an input as a script gets it: numbers, words and NumPy arrays that share nothing with the deck."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floatdeck.checks.rosco_settings import INTEGERS
from floatdeck.errors import InputError
from floatdeck.formats.module_switches import module_switches
from floatdeck.formats.syntax.by_label import neutral_value
from floatdeck.formats.syntax.layout import Column
from floatdeck.formats.syntax.tables import is_whole
from floatdeck.jobs.inputs import files
from floatdeck.jobs.inputs.catalogue import SWITCHES, Entry, Target
from floatdeck.jobs.inputs.places import at
from floatdeck.model.deck import Deck
from floatdeck.model.values import Table, is_number


def held_value(deck: Deck, entry: Entry) -> Any:
    """As the model holds it. An absent option is None."""
    if entry.kind == "OpenFAST" and entry.key in SWITCHES:
        return module_switches(deck)[entry.key]
    if (beside := files.held_beside(deck, entry)) is not None:
        return beside
    field, inputs = entry.field, at(deck, entry.place)
    if field.counts:
        return len(deck.floater.dampers if field.counts == "SStCfiles" else inputs.get(field.counts, ()))
    if field.key in inputs:
        return inputs[field.key]
    if field.neutral is not None:
        return neutral_value(field)
    return Table() if field.columns else () if field.type == "channels" else None


def holds_integers(entry: Entry) -> bool:
    if entry.column:
        return is_whole(entry.column)
    is_setting = entry.field.type == "setting" and INTEGERS.fullmatch(entry.key)
    is_option = entry.field.type == "option" and entry.key in ("writeLog", "inertialF", "OutSwitch")
    return bool(is_setting or is_option) or entry.field.type in ("whole", "wholes", "switch", "count")


def _cells(cells: Sequence[Any], column: Column) -> NDArray[Any]:
    if column.takes == "!":
        return np.array(cells, dtype=bool)
    if all(map(is_number, cells)) and not column.counter:
        return np.array(cells, dtype=int if is_whole(column) else float)
    mixed = np.empty(len(cells), dtype=object)
    for n, cell in enumerate(cells):
        mixed[n] = files.named(cell) if files.is_file(cell) else cell
    return mixed


def _column(table: Table, column: Column) -> NDArray[Any]:
    return _cells([row.cells.get(column.name, column.neutral) for row in table], column)


def columns_in(entry: Entry, table: Table) -> list[Column]:
    return [one for one in entry.field.columns if not table or one.name in table.rows[0].cells]


def _structured(entry: Entry, table: Table) -> NDArray[Any]:
    columns = {column.name: _column(table, column) for column in columns_in(entry, table)}
    types = {column.name: object for column in entry.field.columns if column.takes == "?" and not table}
    rows = np.empty(
        len(table), dtype=[(name, types.get(name, cells.dtype)) for name, cells in columns.items()]
    )
    for name, cells in columns.items():
        rows[name] = cells
    return rows


def plain_value(deck: Deck, entry: Entry) -> Any:
    value, kind = held_value(deck, entry), int if holds_integers(entry) else float
    if isinstance(value, Table):
        return _column(value, entry.column) if entry.column else _structured(entry, value)
    if entry.field.type in ("paths", "path_lines"):
        return [files.named(one) for one in value]
    if entry.field.type in ("channels", "lines"):
        return list(value)
    if files.is_file(value):
        return files.named(value)
    if isinstance(value, tuple):
        return np.array(value, dtype=kind)
    return kind(value) if is_number(value) and entry.field.type != "token" else value


def checked_index(target: Target, whole: Any) -> tuple[int, ...]:
    shape = (len(whole),) if isinstance(whole, list) else np.shape(whole)
    index = target.position + (0,) * (len(target.position) == 1 and shape[1:] == (1,))
    if not shape:
        raise InputError("this input is a single value, and has no entries", key=target.name)
    if len(index) != len(shape) or not all(0 <= n < size for n, size in zip(index, shape, strict=True)):
        first, last = ",".join("1" * len(shape)), ",".join(map(str, shape))
        raise InputError(f"its entries run from ({first}) to ({last})", key=target.name)
    return index


def value_of(deck: Deck, target: Target) -> Any:
    first, *others = target.entries
    whole = plain_value(deck, first)
    if any(held_value(deck, one) != held_value(deck, first) for one in others) and any(
        not np.array_equal(whole, plain_value(deck, one)) for one in others
    ):
        raise InputError(f"the blades differ in this; name one, as in {first.name}", key=target.name)
    if not target.position:
        return whole
    index = checked_index(target, whole)
    found = whole[index[0] if isinstance(whole, list) else index]
    return found.item() if isinstance(found, np.number | np.bool_) else found
