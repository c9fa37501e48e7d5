"""What a `Deck` calls to list, read, change and show its inputs."""

from __future__ import annotations

from contextlib import suppress
from fnmatch import fnmatchcase
from html import escape
from itertools import groupby
from typing import Any

import numpy as np

from floatdeck.errors import InputError
from floatdeck.formats.syntax.meanings import column_meaning, meaning_of, unit_of
from floatdeck.jobs.inputs.catalogue import Entry, Target, catalogue_of
from floatdeck.jobs.inputs.edit import with_inputs
from floatdeck.jobs.inputs.plain_values import plain_value, value_of
from floatdeck.model.deck import Deck
from floatdeck.model.input_access import Input

__all__ = ["as_html", "change_of", "completions", "describe", "for_json", "keys", "shown", "with_inputs"]
_SHOWN = 6  # values of a list


def _present(deck: Deck) -> list[Entry]:
    return [entry for entry in catalogue_of(deck).entries if entry.present]


def keys(deck: Deck, pattern: str) -> list[str]:
    def matches(entry: Entry) -> bool:
        names = (entry.name, entry.module, entry.short_name, entry.short_name.rpartition(".")[2])
        return any(fnmatchcase(name.lower(), pattern.lower()) for name in names)

    return [entry.name for entry in _present(deck) if pattern == "*" or matches(entry)]


def completions(deck: Deck) -> list[str]:
    bare = dict.fromkeys(entry.short_name for entry in _present(deck))
    return [*filter(catalogue_of(deck).is_unique, bare), *keys(deck, "*")]


def _described(entry: Entry, name: str, value: Any) -> Input:
    if entry.column:
        return Input(name, value, entry.column.unit.strip("-"), column_meaning(entry.key, entry.column.name))
    return Input(name, value, unit_of(entry.field), meaning_of(entry.kind, entry.field))


def _full_name(target: Target) -> str:
    entry = target.entries[0]
    index = f"({','.join(str(n + 1) for n in target.position)})" if target.position else ""
    module = entry.module if len(target.entries) == 1 else entry.module.partition("(")[0]
    return f"{module}.{entry.short_name}{index}"


def describe(deck: Deck, key: str) -> Input:
    target = catalogue_of(deck).find(key)
    return _described(target.entries[0], _full_name(target), value_of(deck, target))


def shown(value: Any) -> str:
    """Any value in a few words."""
    if isinstance(value, list) and value and all(isinstance(row, list) for row in value):
        value = np.array(value)
    if isinstance(value, np.ndarray) and value.dtype.names:
        return f"{len(value)} row{'s' * (len(value) != 1)}"
    if isinstance(value, np.ndarray) and value.ndim == 2 and value.shape[1] > 1:
        diagonal = f", diagonal {shown(np.diag(value))}" if len(value) == value.shape[1] else ""
        return f"{value.shape[0]} × {value.shape[1]}{diagonal}"
    if isinstance(value, np.ndarray | list | tuple):
        parts = value.ravel().tolist() if isinstance(value, np.ndarray) else value
        rest = [f"… ({len(parts)} in all)"] * (len(parts) > _SHOWN)
        return "[" + ", ".join([*map(shown, parts[:_SHOWN]), *rest]) + "]"
    return f"{value:.7g}" if isinstance(value, float) else "not set" if value is None else str(value)


def for_json(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.names:
        return [dict(zip(value.dtype.names, row, strict=True)) for row in value.tolist()]
    return value.tolist() if isinstance(value, np.ndarray) else value


def change_of(old: Deck, new: Deck, key: str) -> dict[str, Any]:
    """A value is None in a deck that lacks the input, or whose blades differ in it."""
    target = catalogue_of(old).find(key)
    values: dict[str, Any] = {}
    for side, deck in (("old", old), ("new", new)):
        values[side] = None
        with suppress(InputError):
            values[side] = for_json(deck[key])
    named = _described(target.entries[0], _full_name(target), None)
    return {"key": named.key, "unit": named.unit, **values}


def as_html(deck: Deck) -> str:
    """Each module folds open to a table of its inputs."""
    parts = [f"<p><b>{escape(repr(deck))}</b></p>"]
    for module, entries in groupby(_present(deck), key=lambda entry: entry.module):
        found = [_described(entry, entry.short_name, plain_value(deck, entry)) for entry in entries]
        cells = ((one.key, shown(one.value), one.unit, one.meaning) for one in found)
        rows = ("".join(f'<td style="text-align:left">{escape(cell)}</td>' for cell in row) for row in cells)
        table = "".join(f"<tr>{row}</tr>" for row in rows)
        parts.append(
            f"<details><summary>{escape(module)}: {len(found)} inputs</summary><table>{table}</table></details>"
        )
    return "\n".join(parts)
