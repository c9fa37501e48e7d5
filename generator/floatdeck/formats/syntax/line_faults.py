"""Where OpenFAST, which counts lines, would misread a file that floatdeck could read by its labels."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile

from floatdeck.formats.syntax import text
from floatdeck.formats.syntax.by_label import MISLABELLED, SPARE_VALUES, ParsedFile
from floatdeck.formats.syntax.input_line import is_heading, is_value
from floatdeck.formats.syntax.layout import Field, line_order
from floatdeck.formats.syntax.releases import checks_label, drops_remarks
from floatdeck.formats.syntax.text import Line
from floatdeck.model.findings import Finding, Origin, error, warning

SHIFTED, NOT_WHOLE = "shifted-lines", "not-a-whole-number"
_MEND = "floatdeck convert writes the file as OpenFAST reads it."
_REMARK = re.compile("[!#%]")
_END = re.compile(r"""\s*["']?END""", re.IGNORECASE)
_WHOLE = re.compile(r"[-+]?\d+")
_CHECKED_IN_BLADES = ("NBlInpSt", "AdjBlMs", "AdjFlSt", "AdjEdSt")  # from 4.0 on
_COMPARED = 20  # letters of a label


class _Shifted(Exception):
    def __init__(self, name: str, taken: Line, origin: Origin) -> None:
        self.name, self.taken, self.origin = name, taken, origin


class _Walk:
    """The lines of one file, taken in the order in which one version of OpenFAST takes them."""

    def __init__(self, parsed: ParsedFile, version: str) -> None:
        self.inputs, self.present, self.version = parsed.inputs, parsed.present, version
        self.kind = self.inputs.kind
        self.filtered = drops_remarks(self.kind, version)
        lines = parsed.lines
        if self.filtered:
            lines = tuple(line for line in lines if _REMARK.split(line.text, 1)[0].strip())
        self.rest, self.last = list(reversed(lines)), parsed.lines[-1]
        self.passed: list[Line] = []  # the lines taken for headings since the last value

    def heading(self) -> None:
        self.passed.append(self.rest.pop() if self.rest else self.last)

    def line(self, name: str, origin: Origin | None, skips: bool = True) -> Line:
        while (
            skips and self.rest and not self.rest[-1].text.strip()
        ):  # Fortran passes over these before a value
            self.rest.pop()
        taken = self.rest.pop() if self.rest else self.last
        if origin and taken.origin != origin:
            raise _Shifted(name, taken, origin)
        self.passed = []
        return taken

    def _label(self, field: Field, line: Line) -> Iterator[Finding]:
        label, words = field.labels[self.version], text.words(_REMARK.split(line.text, 1)[0])
        names = {
            name.lower()[:_COMPARED] for name in (label, *(field.aliases if self.kind == "AeroDyn" else ()))
        }
        if names.intersection(word.lower()[:_COMPARED] for word in words[:2]):
            return
        stops = f"OpenFAST {self.version} stops unless the second word of this line is {label}"
        if len(words) > 2 and is_value(words[1]):
            yield error(SPARE_VALUES, f"{stops}, and it is a second value. Keep only one.", line.origin)
        elif len(words) > 1:
            advice = "Put the name of the file in quotes" if label in words else "Correct the label"
            yield error(MISLABELLED, f"{stops}, and it is {words[1]}. {advice}.", line.origin)
        else:
            advice = "Add the label, and use none of !, # and % before it"
            yield error(MISLABELLED, f"{stops}, and it finds none. {advice}.", line.origin)

    def value(self, field: Field) -> Iterator[Finding]:
        label = field.labels[self.version]
        # Where no times are due, their line is passed over as a heading is, even if that one is blank.
        unread = field.key == "LinTimes" and (self.inputs.get("CalcSteady") or self.inputs["NLinTimes"] < 1)
        line = self.line(label, self.inputs.origins.get(field.key), skips=not unread)
        if checks_label(self.kind, field, self.version) or (
            self.filtered and field.key in _CHECKED_IN_BLADES
        ):
            yield from self._label(field, line)
        whole = field.type in ("whole", "count") or (
            field.type == "wholes" and self.inputs.get(field.when, 1)
        )
        if whole or field.type == "switch":
            word = next(filter(is_value, text.words(line.text)), "0")
            if not _WHOLE.fullmatch(word) and (whole or text.to_flag(word) is None):
                message = (
                    f"{label} is written as {word}. OpenFAST reads it as an integer, and stops at a decimal"
                    " point, an exponent or quotes; write the digits alone."
                )
                yield error(NOT_WHOLE, message, line.origin)
        if field.type in ("path_lines", "matrix"):
            for _ in self.inputs[field.key][1:]:
                self.line(label, None)

    def _label_among_channels(self) -> Iterator[Finding]:
        line = next((line for line in reversed(self.rest) if line.text.strip()), self.last)
        if "".join(line.text.split()[:1]).lower() == "outlist":
            message = (
                f"OpenFAST {self.version} counts one line too many above this one, and so takes the label OutList"
                " for a channel. Delete the remark, blank line or second label above it."
            )
            yield (error if float(self.version) >= 5.0 else warning)(SHIFTED, message, line.origin)

    def _remarks_among_channels(self) -> Iterator[Finding]:
        for line in takewhile(lambda line: not _END.match(line.text), reversed(self.rest)):
            if _REMARK.match(line.text.lstrip()):
                message = (
                    f"OpenFAST {self.version} takes this remark for a channel. Move it below the line END."
                )
                yield (error if float(self.version) >= 5.0 else warning)(SHIFTED, message, line.origin)

    def faults(self) -> Iterator[Finding]:
        for slot in line_order(self.kind, self.version):
            if slot is None:
                self.heading()
            elif slot.type in ("channels", "sections"):
                if slot.type == "channels" and slot.headed:
                    self.heading()
                    yield from self._label_among_channels()
                    yield from self._remarks_among_channels()
                return
            elif slot.type == "table":
                for _ in range(slot.headed * (1 + slot.units) * (slot.key in self.inputs)):
                    self.heading()
                skips = (
                    self.kind != "AeroDynBlade" or self.version == "3.5"
                )  # later ones read it line by line
                for row in self.inputs.table(slot.key):
                    self.line(f"a row of the table of {slot.columns[0].name}", row.origin, skips)
            elif slot.key in self.present:
                yield from self.value(slot)
            elif slot.follows in self.present:
                message = f"OpenFAST {self.version} stops unless {slot.key} is among the lines after this one. {_MEND}"
                yield error(SHIFTED, message, self.inputs.origin(slot.follows))
                return

    def explain(self, shift: _Shifted) -> Finding:
        taken, due = shift.taken, shift.origin
        late = taken.origin.file == due.file and taken.origin.line > due.line
        if late:
            cause = "A heading or the title is missing above it" + (
                ", or is blank or starts with !, # or %, which OpenFAST drops" if self.filtered else ""
            )
        elif _REMARK.match(taken.text.lstrip()):
            cause = "This file may hold no lines of remarks; delete that line"
        elif any(not line.text.strip() for line in (*self.passed, taken)):
            cause = "A blank line above it is counted too; delete the blank line"
        elif any(_REMARK.match(line.text.lstrip()) for line in self.passed):
            cause = "A line of remarks above it counts as a heading; delete the remark"
        else:
            cause = f"There is a {'heading' if is_heading(taken) else 'line'} too many above it, or one is out of order"
        message = (
            f"OpenFAST {self.version} reads this file by counting lines, and takes line {taken.origin.line} for"
            f" {shift.name}, which stands on line {due.line}. {cause}. {_MEND}"
        )
        return error(SHIFTED, message, due if late else taken.origin)


def line_faults(parsed: ParsedFile, version: str) -> list[Finding]:
    """What stops `version` as it reads a file that has that version's inputs."""
    if version not in parsed.versions or not parsed.lines or parsed.inputs.kind == "AeroDyn14":
        return []
    walk, found = _Walk(parsed, version), []
    included = next((line for line in parsed.lines if line.origin.file != parsed.inputs.file), None)
    if included and not walk.filtered:
        message = (
            f"OpenFAST follows no @ line in a file of {walk.kind}, and this one includes another. {_MEND}"
        )
        return [error(SHIFTED, message, Origin(parsed.inputs.file, 1))]
    try:
        for fault in walk.faults():
            found.append(fault)
    except _Shifted as shift:
        found.append(walk.explain(shift))
    return found
