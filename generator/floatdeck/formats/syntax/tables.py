"""Rows of a table from text, whichever version's columns they have."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from floatdeck.formats.syntax.layout import Column
from floatdeck.formats.syntax.text import (
    Line,
    number,
    refuse_decimal_comma,
    split_remark,
    to_flag,
    to_number,
    unquote,
    words,
)
from floatdeck.model.values import DEFAULT, Row

Columns = Sequence[Column]
_WHOLE = ("AttachA", "AttachB", "FillMList", "JointOvrlp", "Member", "Points")
_KEYWORDS = {DEFAULT: DEFAULT, "mcf": "MCF"}


def layouts(columns: Columns) -> list[Columns]:
    """Every set of columns that some version has had, the widest first."""
    changes = {column.since for column in columns} | {column.until for column in columns if column.until < 99}
    found = ([column for column in columns if column.since <= at < column.until] for at in sorted(changes))
    return sorted(found, key=len, reverse=True)


def named_layout(columns: Columns, heading: str) -> list[Column | None] | None:
    """The columns in the heading's order, if it names all that are required; None stands for an unknown one."""
    known = {column.name.lower(): column for column in columns}
    named = [known.get(word.lower()) for word in words(split_remark(heading)[0])]
    while named and named[-1] is None:
        named.pop()
    return named if all(column in named for column in columns if column.neutral is None) else None


def _leading_values(cells: list[str]) -> list[str]:
    """The cells before any remark that lacks its `!`."""
    for count, cell in enumerate(cells):
        word = unquote(cell).lower()
        wrong_number = word.lstrip("+-").startswith(("nan", "inf")) or word[:1] in tuple("0123456789*")
        if to_number(word) is None and to_flag(word) is None and word not in _KEYWORDS and not wrong_number:
            return cells[:count]
    return cells


def is_whole(column: Column) -> bool:
    """Whether the column's numbers name or count something."""
    return column.name.rstrip("12").endswith(("ID", "Mod", "Geom", "NFoil", "Segs")) or column.name in _WHOLE


def cell_from(word: str, column: Column, line: Line) -> Any:
    if column.takes == "!":
        flag = to_flag(word)
        if flag is None:
            raise line.fault(column.name, f"{word} is not a flag; write True or False")
        return flag
    if column.takes == "?" and to_number(word) is None and word.lower().lstrip("+-") not in ("nan", "inf"):
        return _KEYWORDS.get(unquote(word).lower(), unquote(word))
    value = number(word, line, column.name)
    identifies = is_whole(column)
    if identifies and value != int(value):
        raise line.fault(column.name, f"{word} must be a whole number")
    return int(value) if identifies else value


def row_from(cells: list[str], layout: Sequence[Column | None], columns: Columns, line: Line) -> Row:
    """A row from cells that stand in the order of `layout`. Columns that it lacks get their neutral value."""
    found: dict[str, Any] = {}
    rest = list(cells)
    for column in layout:
        if not rest:
            name = column.name if column else None
            raise line.fault(name, f"the row stops after {len(cells)} values, before this one; complete it")
        word = rest.pop(0)
        if column and column.counter:
            count = number(word, line, column.counter)
            if not isinstance(count, int) or not 0 <= count <= len(rest):
                raise line.fault(column.counter, f"the row does not hold {word} values after this count")
            found[column.name], rest = (
                tuple(cell_from(word, column, line) for word in rest[:count]),
                rest[count:],
            )
        elif column:
            found[column.name] = cell_from(word, column, line)
    kept = (column for column in columns if column.name in found or not column.inert)
    values = {column.name: found.get(column.name, column.neutral) for column in kept}
    return Row(values, line.origin, split_remark(line.text)[1])


def parse_row(line: Line, columns: Columns, key: str, named: list[Column | None] | None = None) -> Row:
    """One row of numbers. Without `named`, their count tells the layout, as it does for OpenFAST."""
    text = split_remark(line.text)[0]
    refuse_decimal_comma(text, line, key)
    cells = words(text)
    if named is not None or any(column.counter for column in columns):
        return row_from(cells, named or columns, columns, line)
    possible = layouts(columns)
    count = len(_leading_values(cells))
    layout = next((one for one in possible if len(one) <= count), possible[-1])
    if len(layout) < count < len(possible[0]):
        counts = " or ".join(str(len(one)) for one in reversed(possible))
        raise line.fault(
            key, f"the row has {count} values, where the known versions have {counts}; complete it"
        )
    return row_from(cells, layout, columns, line)
