"""Values checked against any pydantic model, with each fault in our own words, at its key and line."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from floatdeck.errors import InputError, raise_all
from floatdeck.model.typed.spelling import as_meant, dotted, model_in

Model = TypeVar("Model", bound=BaseModel)
Problem = Mapping[str, Any]

_MOST_FAULTS = 30
_BOUNDS = {
    "greater_than": ("gt", "greater than"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "less than"),
    "less_than_equal": ("le", "at most"),
}
# By the first word of pydantic's name for the fault.
_WANTED = {
    "float": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "path": "a path",
    **dict.fromkeys(("tuple", "list", "set"), "a list in square brackets"),
    **dict.fromkeys(("model", "dict"), "a section, with its keys indented below it"),
}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def keys_of(model: type[BaseModel], prefix: str = "") -> dict[str, FieldInfo]:
    """Each key, dotted, with its field."""
    keys = {}
    for name, field in model.model_fields.items():
        key = dotted(prefix, field.alias or name)
        keys[key] = field
        if inner := model_in(field.annotation):
            keys |= keys_of(inner, key)
    return keys


def nearest_key(model: type[BaseModel], key: str) -> str:
    key = re.sub(r"\.\d+(?=\.)", "", key.lower())[:200]
    last = key.rsplit(".", 1)[-1]

    def likeness(known: str) -> float:
        whole = difflib.SequenceMatcher(None, key, known).ratio()
        return whole + 3 * difflib.SequenceMatcher(None, last, known.rsplit(".", 1)[-1]).ratio()

    return max(keys_of(model), key=likeness)


def line_of(key: str, lines: Mapping[str, int]) -> int | None:
    """The key's line, or else that of the nearest section around it."""
    while key and key not in lines:
        key = key.rpartition(".")[0]
    return lines.get(key)


def _key(model: type[BaseModel], place: Sequence[int | str]) -> str:
    """The dotted key of a fault, less the names that pydantic gives to the members of a union."""
    key, section = "", model_in(model)
    for part in place:
        fields = (
            {field.alias or name: field for name, field in section.model_fields.items()} if section else {}
        )
        if isinstance(part, int):
            key = dotted(key, part)
        elif part in fields:
            key, section = dotted(key, part), model_in(fields[part].annotation)
    return key


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}" if math.isfinite(value) else "a value that is not finite"
    if isinstance(value, int):
        return str(value) if abs(value) < 1e30 else "a number of so many digits"
    if isinstance(value, Mapping):
        return "a range, which only `floatdeck sweep` takes" if {"from", "to"} <= set(value) else "a section"
    if isinstance(value, list | tuple):
        return "a list"
    return f"{value!r:.60}" if isinstance(value, str) else f"a {type(value).__name__}"


def _listed(words: Sequence[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _number_hint(word: str) -> str | None:
    """What is wrong with text that was meant as a number."""
    if re.fullmatch(r"[-+]?[\d.]+(,[\d.]+)+([eE][-+]?\d+)?", word):
        return f"{word} seems to have a decimal comma; write a point, and no mark between thousands"
    if re.fullmatch(r"[-+]?\d{1,3}(([ '\u2019]\d{3})+(\.\d*)?|(\.\d{3}){2,})", word):
        return f"{word} has marks between its thousands; write the digits alone"
    if ratio := re.fullmatch(rf"({_NUMBER})\s*[:/]\s*({_NUMBER})", word):
        first, second = float(ratio[1]), float(ratio[2])
        if 1e-9 < abs(first) < 1e9 and 1e-9 < abs(second) < 1e9:
            either = f"{first / second:.6g} or {second / first:.6g}"
            return f"{word} is a ratio; write the one number that it means, {either}"
    if share := re.fullmatch(r"(\d{1,3}(\.\d*)?)\s*%", word):
        return f"{word} is a percentage; write a share as {float(share[1]) / 100:g}"
    if re.fullmatch(rf"{_NUMBER}\s*[#!].*", word):
        return f"{word!r} is not a number; start a remark with a space and #"
    if re.fullmatch(rf"{_NUMBER}\s*[A-Za-z°][\w/°^ ]*", word):
        return f"{word!r} is not a number; write it without a unit, in the unit that the key asks for"
    return None


def _of_value(problem: Problem) -> str | None:
    """The message for a value of the right type; None for one of the wrong type."""
    kind, limits, value = problem["type"], problem.get("ctx", {}), problem["input"]
    if kind in ("value_error", "assertion_error"):
        return str(limits["error"])
    if kind == "finite_number" or (kind in _BOUNDS and isinstance(value, float) and not math.isfinite(value)):
        return "it should be a finite number"
    if kind in _BOUNDS:
        name, words = _BOUNDS[kind]
        share = "; it is a share, not a percentage" if name[0] == "l" and limits[name] == 1 else ""
        return f"it should be {words} {limits[name]:g}, not {_shown(value)}{share}"
    if kind == "too_short":
        return f"the list is too short; give it at least {limits['min_length']}"
    if kind == "too_long":
        return f"the list has too many values; give it {limits['max_length']} at most"
    if kind == "string_too_short":
        return "the text is too short"
    return None


def _message(problems: Sequence[Problem], field: FieldInfo | None) -> str:
    """One message for a key. A union has a problem for each of its members."""
    value = problems[0]["input"]
    if problems[0]["type"] == "missing":
        if isinstance(problems[0]["loc"][-1], int):
            return "the list is too short; a value is missing here"
        return "it is required" + (f". {field.description}" if field and field.description else "; add it")
    if value is None:
        return "it has no value; give it one" + (
            "" if field and field.is_required() else ", or remove the key"
        )
    if message := next(filter(None, map(_of_value, problems)), None):
        return message
    wanted: list[str] = []
    for problem in problems:
        if expected := problem.get("ctx", {}).get("expected"):
            wanted += re.split(r", | or ", expected.replace("'", ""))
        elif words := _WANTED.get(problem["type"].split("_")[0]):
            wanted.append(words)
    numeric = isinstance(value, str) and any("number" in words for words in wanted)
    if numeric and (hint := _number_hint(value.strip()[:60])):
        return hint
    if not wanted:
        return f"{_shown(value)} cannot be used here"
    return f"it should be {_listed(list(dict.fromkeys(wanted)))}, not {_shown(value)}"


def _unknown(model: type[BaseModel], key: str, what: str) -> str:
    if re.search(r"[:=]\S", key):
        return "a key needs a colon after it, and then a space: `key: value`"
    near = nearest_key(model, key)
    section, _, last = near.rpartition(".")
    misplaced = last == key.rsplit(".", 1)[-1]
    where = f" Indent it under `{section}:`." if section else " It stands at the start of its line."
    return f"a {what} has no such key; did you mean {near}?{where * misplaced}"


def _faults(
    model: type[BaseModel], problems: Sequence[Problem], file: str | None, lines: Mapping[str, int], what: str
) -> list[InputError]:
    by_key: dict[str, list[Problem]] = {}
    for problem in problems:
        place, unknown = problem["loc"], problem["type"] in ("extra_forbidden", "invalid_key")
        key = dotted(_key(model, place[:-1]), place[-1]) if unknown else _key(model, place)
        by_key.setdefault(key, []).append(problem)
    # A list whose items are at fault is not also too short, nor a number that failed to be one.
    around = {key.rsplit(".", n)[0] for key in by_key for n in range(1, key.count(".") + 1)}
    fields, faults = keys_of(model), []
    for key, found in [item for item in by_key.items() if item[0] not in around][:_MOST_FAULTS]:
        if found[0]["type"] in ("extra_forbidden", "invalid_key"):
            message = _unknown(model, key, what)
        else:
            message = _message(found, fields.get(re.sub(r"\.\d+\b", "", key)))
        faults.append(InputError(message, file, line_of(key, lines), key[:200]))
    return faults


def validated(
    model: type[Model],
    values: Mapping[str, Any],
    file: str | None = None,
    lines: Mapping[str, int] | None = None,
    what: str = "case",
) -> Model:
    """The model that the values mean, or an `InputError` for each fault. `what` names the kind of file.

    A validator of the model raises `ValueError` with the whole message.
    """
    values, lines = as_meant(model, values, file, lines)
    try:
        return model.model_validate(values)
    except ValidationError as invalid:
        faults = _faults(model, invalid.errors(), file, lines, what)
    raise_all(faults)
    raise AssertionError("a validation error without a problem")
