"""Inputs as someone types them, on a command line or in a case file."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats.syntax import text
from floatdeck.jobs.inputs.catalogue import Target, catalogue_of
from floatdeck.jobs.inputs.files import names_a_file
from floatdeck.jobs.inputs.plain_values import value_of
from floatdeck.model.deck import Deck

_LISTS = ("reals", "wholes", "setting", "paths", "path_lines", "channels")


def _one(word: str, target: Target) -> Any:
    entry, word = target.entries[0], text.unquote(word.strip())
    if names_a_file(entry) or entry.field.type in ("word", "channels"):
        return word
    if word.lower() == "none" and entry.field.type in ("option", "setting"):
        return None
    is_flag = entry.field.type in ("flag", "switch", "token") or (entry.column and entry.column.takes == "!")
    meanings = (text.to_number(word), text.to_flag(word) if is_flag else None)
    return next((value for value in meanings if value is not None), word)


def _list(words: str, target: Target) -> list[Any]:
    return [_one(word, target) for word in re.split(r"[,\s]+", words.strip().strip("[]")) if word]


def from_text(words: str, target: Target) -> Any:
    """Commas part the values of a list, and semicolons the rows of a matrix."""
    entry, words = target.entries[0], words.strip()
    if entry.field.columns and not entry.column:
        raise InputError(f"name a column, as in {entry.key}.{entry.field.columns[1].name}", key=target.name)
    if entry.field.type == "lines":
        return words.split(";")
    if not target.position and entry.field.type in ("matrix", "sections"):
        rows = [_list(row, target) for row in re.split(r";|\]\s*,\s*\[", words)]
        return rows if len(rows) > 1 else rows[0]
    is_list = not target.position and (entry.column or entry.field.type in _LISTS)
    has_several = "," in words or (" " in words and not names_a_file(entry))
    if is_list and (has_several or not words.strip("[] ")):
        return _list(words, target)
    if re.fullmatch(r"[-+]?\d+,\d+", words):
        raise InputError(text.decimal_comma_message(words), key=target.name)
    return _one(words.strip("[]"), target)


def _with_channels(deck: Deck, words: str, target: Target) -> list[str]:
    if target.entries[0].field.type != "channels":
        raise InputError("+= adds output channels alone; give the whole value with =", key=target.name)
    listed: list[str] = value_of(deck, target)
    return listed + [name for name in _list(words, target) if name.lower() not in map(str.lower, listed)]


def assignments(deck: Deck, typed: Sequence[str]) -> dict[str, Any]:
    """KEY=VALUE sets an input, and KEY+=NAMES adds output channels."""
    changes: dict[str, Any] = {}
    for assignment in typed:
        parts = re.fullmatch(r"(.+?)(\+?)=(.*)", assignment, re.DOTALL)
        if parts is None:
            raise InputError("write KEY=VALUE, with no space round the equals sign", key=assignment[:80])
        name, adds, words = parts.groups()
        if name in changes:
            raise InputError("it is given twice; give it once", key=name)
        target = catalogue_of(deck).find(name)
        changes[name] = _with_channels(deck, words, target) if adds else from_text(words, target)
    return changes


def of_case(deck: Deck, stated: Mapping[str, Any]) -> dict[str, Any]:
    """A case names no file here, since its paths must stay true when the case is written elsewhere."""
    changes = {}
    for name, value in stated.items():
        target = catalogue_of(deck).find(name)
        if names_a_file(target.entries[0]):
            raise InputError(
                "a case cannot name a file here; use `floatdeck set` on the written deck", key=name
            )
        changes[name] = from_text(value, target) if isinstance(value, str) else value
    return changes
