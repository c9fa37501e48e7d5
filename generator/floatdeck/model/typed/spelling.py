"""Keys and values as people spell them, brought to the one spelling that a model takes."""

from __future__ import annotations

import re
from collections.abc import Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from floatdeck.errors import InputError

_FORTRAN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[dD][-+]?\d+")
_SWITCHES = {"no": 0, "off": 0, "yes": 1, "on": 1}  # YAML 1.1 let these stand for a count


class Lines(dict[str, int]):
    """The line of each dotted key. `spelled` has each unquoted value as it was typed, since 1.10 may be a title."""

    def __init__(self, lines: Mapping[str, int] | None = None) -> None:
        super().__init__(lines or {})
        self.spelled: dict[str, str] = dict(lines.spelled) if isinstance(lines, Lines) else {}

    def alias(self, old: str, new: str, nested: bool = True) -> None:
        """Let what is known of `old` be found under `new` too, and if it is `nested`, of the keys below it."""
        tables: tuple[dict[str, Any], ...] = (self, self.spelled)
        for table in tables if old != new else ():
            keys = [key for key in table if is_within(key, old)] if nested else [old] * (old in table)
            table.update({new + key[len(old) :]: table[key] for key in keys})

    def forget(self, key: str) -> None:
        for table in (self, self.spelled):
            for name in [name for name in table if is_within(name, key)]:
                del table[name]


def dotted(prefix: str, name: object) -> str:
    return f"{prefix}.{name}" if prefix else str(name)


def is_within(key: str, section: str) -> bool:
    return key == section or key.startswith(section + ".")


def choices_in(annotation: Any) -> list[Any]:
    """The types that an annotation allows, with unions and constraints taken off."""
    if get_origin(annotation) is Annotated:
        return choices_in(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [one for choice in get_args(annotation) for one in choices_in(choice)]
    return [annotation]


def is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and not get_origin(annotation) and issubclass(annotation, BaseModel)


def model_in(annotation: Any) -> type[BaseModel] | None:
    """The section that a field holds, alone or in a list."""
    return (
        annotation if is_model(annotation) else next(filter(None, map(model_in, get_args(annotation))), None)
    )


def _folded(word: str) -> str:
    return re.sub(r"[-_\s]+", "_", word.strip().lower())


def _item_type(annotation: Any) -> Any:
    """The type of the items in a list of any length; else None."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    return arguments[0] if origin is list or (origin is tuple and arguments[-1] is ...) else None


def _words(choices: list[Any]) -> dict[str, str]:
    literals = (word for one in choices if get_origin(one) is Literal for word in get_args(one))
    return {_folded(word): word for word in literals if isinstance(word, str)}


class _Speller:
    def __init__(self, file: str | None, lines: Lines) -> None:
        self.file, self.lines = file, lines

    def merged(self, first: Any, second: Any, key: str) -> Any:
        if first is None or second is None:
            return second if first is None else first
        if not (isinstance(first, Mapping) and isinstance(second, Mapping)):
            raise InputError("this key appears twice; remove one", self.file, self.lines.get(key), key)
        both = {
            name: self.merged(first[name], second[name], dotted(key, name))
            for name in first
            if name in second
        }
        return {**first, **second, **both}

    def section(self, model: type[BaseModel], given: Mapping[Any, Any], prefix: str) -> dict[Any, Any]:
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        known = {_folded(name): name for name in fields}
        values: dict[Any, Any] = {}
        for typed, value in given.items():
            head, dot, rest = str(typed).partition(".")
            name = known.get(_folded(head))
            if name is None or (dot and not model_in(fields[name].annotation)):
                values[typed] = value
                continue
            key, choices = dotted(prefix, name), choices_in(fields[name].annotation)
            self.lines.alias(
                dotted(prefix, typed), key + dot + rest, isinstance(value, Mapping | list | tuple)
            )
            if value is None and not dot and NoneType not in choices and any(map(is_model, choices)):
                value = {}  # a heading with nothing under it
            value = self.value(choices, {rest: value} if dot else value, key)
            values[name] = self.merged(values.get(name), value, key)
        return values

    def value(self, choices: list[Any], value: Any, key: str) -> Any:
        model = next(filter(is_model, choices), None)
        item = next(filter(None, map(_item_type, choices)), None)
        if model and isinstance(value, Mapping):
            return self.section(model, value, key)
        if item and isinstance(value, list | tuple):
            return [self.value(choices_in(item), one, dotted(key, n)) for n, one in enumerate(value)]
        if item and len([one for one in choices if one is not NoneType]) == 1:
            if isinstance(value, str) and _words(choices_in(item)):
                return self.value(choices, re.split(r"[,;\s]+", value.strip()), key)
            if isinstance(value, Mapping if model_in(item) else str | int | float):
                self.lines.alias(key, dotted(key, 0))
                return self.value(choices, [value], key)
        if isinstance(value, int | float) and str in choices and not {int, float, bool} & set(choices):
            return self.lines.spelled.get(key, str(value))
        if isinstance(value, str) and str not in choices:
            if float in choices and _FORTRAN.fullmatch(value):
                return float(value.lower().replace("d", "e"))
            if int in choices and value.lower() in _SWITCHES:
                return _SWITCHES[value.lower()]
            return _words(choices).get(_folded(value), value)
        return value


def as_meant(
    model: type[BaseModel],
    values: Mapping[str, Any],
    file: str | None = None,
    lines: Mapping[str, int] | None = None,
) -> tuple[dict[str, Any], Lines]:
    """The values and their lines, in the model's own spelling. What has no one meaning is left for validation.

    Keys and choices may be in any letter case, a key may be dotted, a section may be empty, one value may stand
    for a list of one, and a number for text.
    """
    speller = _Speller(file, Lines(lines))
    return speller.section(model, values, ""), speller.lines
