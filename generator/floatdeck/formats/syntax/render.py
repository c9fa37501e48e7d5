"""One file's text from its inputs, through its template."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

from floatdeck.errors import FloatdeckError, raise_all
from floatdeck.formats.syntax.by_label import neutral_value
from floatdeck.formats.syntax.layout import Column, Field, layout, render
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.mooring.references import with_one_word_names
from floatdeck.model.values import Inputs, Row, Table

Namer = Callable[[str, Any], str]
_CELL, _WIDE_CELL = 12, 22
_ENDS_A_WORD = re.compile(r"""[\s,;/*'"!#%]|^$""")  # in a Fortran list


def one_line(text: str) -> str:
    """Free text that cannot break or shift a line, whatever it held."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())[:400]


def spell(value: Any) -> str:
    if isinstance(value, tuple):
        return "|".join(spell(part) for part in value)
    return one_line(value) if isinstance(value, str) else str(value)


def quote(word: str) -> str:
    return '"' + one_line(word).replace('"', "'") + '"'


class _Sheet:
    def __init__(self, inputs: Inputs, version: str, name_file: Namer) -> None:
        self.inputs, self.version, self.name_file = inputs, version, name_file
        self.written: set[str] = set()
        self.dropped: list[str] = []
        self.faults: list[FloatdeckError] = []

    def title(self) -> str:
        # OpenFAST drops a line that starts as a remark or an include, and MoorDyn takes --- for a heading.
        text = re.sub(r"-{3,}", "-", one_line(self.inputs.title)).lstrip("!#%@= ").replace("ECHO", "Echo")
        return text or "Written by floatdeck"

    def remark(self, text: str) -> str:
        return f"  ! {re.sub(r'-{3,}', '-', one_line(text))}" if text else ""

    def line(self, field: Field, value: str) -> str:
        remark = self.remark(self.inputs.remarks.get(field.key, ""))
        return f"{value:<22} {field.label or field.key:<17} - {field.text}{remark}"

    def value(self, field: Field) -> Any:
        key = field.counts or field.key
        return self.inputs[key] if key in self.inputs else neutral_value(layout(self.inputs.kind)[key])

    def word(self, key: str, value: Any) -> str:
        return value if isinstance(value, str) else self.name_file(key, value)

    def handle(self, field: Field) -> str:
        self.written.add(field.key)
        if field.type in ("former", "retired") or (
            field.type in ("option", "setting") and field.key not in self.inputs
        ):
            return ""
        value = self.value(field)
        match field.type:
            case "count":
                return self.line(field, str(len(value)))
            case "table":
                return self.table(field, value)
            case "path":
                return self.line(field, quote(self.word(field.key, value)))
            case "paths":
                return self.line(
                    field, " ".join(quote(self.word(field.key, one)) for one in value or ["unused"])
                )
            case "path_lines":
                first, *rest = (quote(self.word(field.key, one)) for one in value)
                return "\n".join([self.line(field, first), *rest])
            case "matrix":
                first, *rest = (" ".join(f"{spell(cell):<14}" for cell in row).rstrip() for row in value)
                return "\n".join([self.line(field, first), *rest])
            case "sections":
                return "\n".join(self.section(numbers) for numbers in value)
            case "channels":
                heading = [f"{'':<22} OutList           - Channels to write"] if field.headed else []
                return "\n".join(
                    [*heading, *(quote(name) if field.quoted else spell(name) for name in value), "END"]
                )
            case "reals" | "wholes":
                return self.line(field, ", ".join(spell(part) for part in value))
            case "option":
                return (
                    self.line(
                        field, spell(value) if isinstance(value, int | float) else self.word(field.key, value)
                    )
                    + "\n"
                )
            case "setting":
                return self.setting(field.key, field.text)
        return self.line(field, quote(value) if isinstance(value, str) and field.quoted else spell(value))

    def setting(self, key: str, description: str) -> str:
        value = self.inputs[key]
        parts = value if isinstance(value, tuple) else (value,)
        text = " ".join(spell(p) if isinstance(p, int | float) else quote(self.word(key, p)) for p in parts)
        return f"{text:<22} ! {key:<20} - {description}{self.remark(self.inputs.remarks.get(key, ''))}\n"

    def other_settings(self) -> str:
        others = [key for key in self.inputs.values if key not in self.written]
        self.written.update(others)
        heading = "\n!------- NOT KNOWN TO FLOATDECK -------\n" if others else ""
        return heading + "".join(self.setting(key, "Kept as it was") for key in others)

    @staticmethod
    def section(numbers: Sequence[float]) -> str:
        rows = [" ".join(f"{spell(cell):>22}" for cell in numbers[n : n + 6]) for n in range(1, 73, 6)]
        return "\n".join([spell(numbers[0]), *rows[:6], "", *rows[6:], ""])

    def columns(self, field: Field, table: Table) -> list[Column]:
        def in_use(column: Column) -> Row | None:
            return next(
                (row for row in table if row.cells.get(column.name, column.neutral) != column.neutral), None
            )

        tail = max((column.since for column in field.columns if column.tail and in_use(column)), default=0)
        kept = []
        for column in field.columns:
            if column.exists_in(float(self.version)):
                kept += [column] if not column.tail or column.since <= tail else []
            elif (row := in_use(column)) and column.inert:
                self.dropped.append(column.name)
            elif row:
                self.faults.append(row.fault(column.name, self.no_such_feature(column.neutral)))
        return kept

    def cell(self, column: Column, value: Any) -> str:
        if isinstance(value, int | float | tuple):
            return spell(value)
        word = self.word(column.name, value)
        # MAP++ knows no quotes, and MoorDyn's lists of lines are several values.
        bare = self.inputs.kind == "MAP" or column.name == "Lines" or not _ENDS_A_WORD.search(word)
        return spell(word) if bare else quote(word)

    def table(self, field: Field, table: Table) -> str:
        columns = self.columns(field, table)
        names = [name for column in columns for name in (column.counter, column.name) if name]
        units = [
            f"({unit})" for column in columns for unit in ("-" * bool(column.counter), column.unit) if unit
        ]
        widths = [max(len(name), _WIDE_CELL if field.wide else _CELL) for name in names]

        def joined(cells: Sequence[str]) -> str:
            return " ".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip()

        lines = [joined(names), joined(units)][: 1 + field.units] if field.headed else []
        for row in table:
            cells = []
            for column in columns:
                value = row.cells.get(column.name, column.neutral)
                if column.counter:
                    cells += [str(len(value)), " ".join(spell(part) for part in value)]
                else:
                    cells.append(self.cell(column, value))
            lines.append(joined(cells) + self.remark(row.remark))
        return "\n".join(lines)

    def no_such_feature(self, neutral: Any) -> str:
        remedy = f"set it to {spell(neutral)}" if neutral not in (None, ()) else "remove it"
        return (
            f"OpenFAST {self.version} has no such feature; {remedy}, or write the deck for a version that"
            " has it"
        )

    def account_for_the_rest(self) -> None:
        for key, value in self.inputs.values.items():
            field = layout(self.inputs.kind).get(key)
            if key in self.written:
                continue
            if field is None:
                self.faults.append(
                    self.inputs.fault(key, f"{self.inputs.kind} has no such input; is it misspelled?")
                )
                continue
            neutral = None if field.neutral is None else neutral_value(field)
            if field.inert and key in self.inputs.origins and not field.columns:
                self.dropped.append(key)
                continue
            if value == neutral or value == Table() or (field.type == "wholes" and not any(value)):
                continue
            if field.inert:  # a single value that is still here came from no file, so nobody misses it
                self.dropped += [key] if field.columns else []
            else:
                self.faults.append(
                    self.inputs.fault(key, self.no_such_feature(None if field.columns else neutral))
                )


def _for_moordyn(inputs: Inputs, version: str) -> tuple[Inputs, list[Finding]]:
    """Names that MoorDyn can read, and before 4.0 no more than three drag areas for a body."""
    inputs, bodies, notes = with_one_word_names(inputs)[0], [], []
    if float(version) >= 4.0 or "Bodies" not in inputs:
        return inputs, []
    for row in inputs.table("Bodies"):
        if isinstance(areas := row["CdA"], tuple) and len(areas) in (2, 6):
            row = row.updated(CdA=areas[0] if len(areas) == 2 else areas[:3])
            message = (
                f"OpenFAST {version} has no CdA for rotation; body {row['ID']} keeps that for translation."
            )
            notes.append(warning("dropped-input", message, row.origin))
        bodies.append(row)
    return inputs.updated(Bodies=Table(tuple(bodies))), notes


def sheet(inputs: Inputs, version: str, name_file: Namer) -> tuple[str, list[Finding]]:
    """The text of one file, and what was dropped. `name_file` gives the name under which a nested file is written."""
    inputs, notes = _for_moordyn(inputs, version) if inputs.kind == "MoorDyn" else (inputs, [])
    writer = _Sheet(inputs, version, name_file)
    functions = {"title": writer.title, "other_settings": writer.other_settings, "has": inputs.__contains__}
    text = render(inputs.kind, version, writer.handle, **functions)
    writer.account_for_the_rest()
    raise_all(writer.faults)
    if not writer.dropped:
        return text, notes
    message = (
        f"OpenFAST {version} has no {', '.join(writer.dropped)}. Dropping that has no effect on the model."
    )
    return text, [*notes, note("dropped-input", message, inputs.origin(writer.dropped[0]))]
