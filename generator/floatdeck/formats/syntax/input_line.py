"""What one line of a keyed file holds."""

from __future__ import annotations

import re
from typing import Any

from floatdeck.formats.syntax import text
from floatdeck.formats.syntax.layout import Field
from floatdeck.formats.syntax.text import Line
from floatdeck.model.values import DEFAULT

LISTS = ("reals", "wholes", "paths", "path_lines", "matrix")


def has_spare_values(field: Field, values: list[str]) -> bool:
    return len(values) > 1 and field.type not in (*LISTS, "path", "token", "former", "retired")


def is_heading(line: Line) -> bool:
    return line.text.lstrip().startswith(("---", "==="))


def is_wrong_list_label(line: Line) -> bool:
    """Whether the line above a list of channels is neither its label, nor a heading, a remark or the list itself."""
    return not is_heading(line) and not re.match(
        r"""\s*(["'!#%]|END|\w*OutList|$)""", line.text, re.IGNORECASE
    )


def is_value(word: str) -> bool:
    plain = word.lower().lstrip("+-")
    return (
        text.is_quoted(word)
        or plain in (DEFAULT, "nan", "inf", "infinity")
        or plain.lstrip(".")[:1].isdigit()
        or text.to_flag(word) is not None
    )


def starts_with_number(line: Line) -> bool:
    found = text.words(line.text)
    return bool(found) and is_value(found[0]) and not text.is_quoted(found[0])


def parse_value(field: Field, values: list[str], line: Line) -> Any:
    """The value of a one-line field."""
    if field.type in ("reals", "wholes"):
        if field.type == "reals":
            text.refuse_decimal_comma(line.text.split(field.key)[0], line, field.key)
        convert = _whole if field.type == "wholes" else text.number
        return tuple(convert(word, line, field.key) for word in values) or (0,)
    if field.type == "paths":
        return tuple(text.unquote(word) for word in values)
    if field.type == "path":
        return " ".join(text.unquote(word) for word in values)
    if not values:
        raise line.fault(field.key, "the value is missing; put it before the name")
    if has_spare_values(field, values) and (comma := re.match(r"\s*[-+]?\d+,\d+", line.text)):
        raise line.fault(field.key, text.decimal_comma_message(comma[0].strip()))
    word = text.unquote(values[0])
    flag, number = text.to_flag(word), text.to_number(word)
    match field.type:
        case "auto" | "token" if word.lower() == DEFAULT:
            return DEFAULT
        case "token":
            return next(value for value in (number, flag, word) if value is not None)
        case "word":
            return word
        case "flag":
            letter = word.lstrip(".")[:1].upper()  # all that Fortran looks at
            if letter not in ("T", "F"):
                raise line.fault(field.key, f"{word} is not a flag; write True or False")
            return letter == "T"
        case "switch" if flag is not None:
            return int(flag)
        case "whole" | "switch" | "count":
            return _whole(word, line, field.key)
    return text.number(word, line, field.key)


def _whole(word: str, line: Line, key: str) -> int:
    value = text.number(word, line, key)
    if value != int(value):
        raise line.fault(key, f"{word} must be a whole number")
    return int(value)


def channels_in(line: str) -> list[str]:
    """The output channels on one line: all that is quoted, or else the names before any description."""
    quoted = re.match(r""""([^"]*)"|'([^']*)'""", line)
    unquoted = re.match(r"[^\s,;]+(?:\s*[,;]\s*[^\s,;]+)*", line)
    listed = (quoted[1] or quoted[2] or "") if quoted else unquoted[0] if unquoted else ""
    return [name for name in text.words(listed) if not name.lower().startswith("outlist")]
