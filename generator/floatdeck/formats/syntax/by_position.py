"""Reads a file by the positions of its lines, as OpenFAST does, where its labels are not those of any version."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path

from floatdeck.errors import InputError
from floatdeck.formats.syntax import by_label, text
from floatdeck.formats.syntax.by_label import MISLABELLED, UNKNOWN, ParsedFile
from floatdeck.formats.syntax.input_line import is_heading, is_value, name_is_checked
from floatdeck.formats.syntax.layout import VERSIONS, Field, layout, line_order, plain_key
from floatdeck.formats.syntax.text import Line
from floatdeck.model.findings import Finding, note, warning

# OpenFAST takes remarks and blank lines out of the other files before it counts their lines.
UNFILTERED = (
    "OpenFAST",
    "ElastoDyn",
    "ElastoDynTower",
    "BeamDyn",
    "BeamDynBlade",
    "AeroDynBlade",
    "AeroDyn14",
)


class _Misfit(Exception):
    """The lines do not lie as this version has them."""


@dataclass
class _Fit:
    """A file's lines, walked through one version's layout and given that version's labels."""

    kind: str
    version: str
    rest: list[Line]  # the last comes first
    known: frozenset[str]
    lines: list[Line] = field(default_factory=list)
    title: str = ""
    agreeing: int = 0
    relabelled: list[tuple[str, str, Line]] = field(default_factory=list)
    first_words: dict[str, str] = field(default_factory=dict)

    def next_line(self) -> Line:
        while self.rest and not self.rest[-1].text.strip():
            self.rest.pop()
        if not self.rest or is_heading(self.rest[-1]):
            raise _Misfit
        return self.rest.pop()

    def heading(self) -> None:
        if not self.rest:
            raise _Misfit
        line = self.rest.pop()
        found = text.words(line.text)
        if len(self.lines) == 1:
            self.title = "" if is_heading(line) else line.text.strip()
        elif self.lines and len(found) > 1 and is_value(found[0]) and plain_key(found[1]) in self.known:
            raise _Misfit
        self.lines.append(Line("---", line.origin))

    def count(self, key: str, default: int = 1) -> int:
        value = text.to_number(self.first_words.get(key, str(default)))
        if not isinstance(value, int):
            raise _Misfit
        return value

    def copy(self, count: int) -> None:
        self.lines += (self.next_line() for _ in range(count))

    def value(self, due: Field) -> None:
        line, label = self.next_line(), due.labels[self.version]
        data, remark = text.split_remark(line.text)
        found = text.words(data)
        if not found:
            raise _Misfit
        if due.type == "paths":
            taken = max(1, self.count(due.key))
        else:
            taken = next((n for n in range(1, len(found)) if not is_value(found[n])), len(found))
        stated = found[taken] if taken < len(found) and found[taken][0].isalpha() else ""
        self.first_words[due.counts or due.key] = found[0]
        names = {plain_key(name) for name in (label, *due.aliases)}
        if plain_key(stated.rstrip("-–:")) in names or plain_key(found[0]) in names:
            self.agreeing += 1
            self.lines.append(line)
        elif due.optional:
            self.rest.append(line)
        elif name_is_checked(self.kind, due):
            raise _Misfit
        else:
            self.relabelled.append((label, stated, line))
            relabelled = f"{' '.join(found[:taken])} {label}" + (f" ! {remark}" if remark else "")
            self.lines.append(Line(relabelled, line.origin))

    def walk(self) -> None:
        slots = line_order(self.kind, self.version)
        for slot, following in zip(slots, (*slots[1:], None), strict=True):
            if following and following.optional and following.type == "count":
                break  # a section that the file may end without
            if slot is None:
                self.heading()
            elif slot.type in ("channels", "sections"):
                break
            elif slot.type == "table":
                self.copy(slot.headed * (1 + slot.units) + self.count(slot.key))
            else:
                self.value(slot)
                if slot.type == "path_lines":
                    self.copy(self.count(slot.key) - 1)
                elif slot.type == "matrix":
                    self.copy(6 * (self.count("NBody") if self.count("NBodyMod") == 1 else 1) - 1)
        self.lines += reversed(self.rest)

    def notes(self) -> list[Finding]:
        displaced, notes = {plain_key(label) for label, _, _ in self.relabelled}, []
        for label, stated, line in self.relabelled:
            message = (
                f"The line is labelled {stated or 'nothing'}, but OpenFAST reads it by its place, as {label}."
            )
            # Lines that changed places with their labels give each other's values, which is seldom meant.
            if plain_key(stated) in displaced:
                advice = f" If the value is meant for {stated}, move the line."
                notes.append(warning(MISLABELLED, message + advice, line.origin))
            else:
                notes.append(note(MISLABELLED, message, line.origin))
        return notes


def _fits(kind: str, lines: list[Line]) -> list[_Fit]:
    """The versions whose layout the lines have; first the one that most labels agree with, then the newest."""
    if kind not in UNFILTERED:
        lines = [line for line in lines if text.split_remark(line.text)[0].strip()]
    known = frozenset(plain_key(name) for one in layout(kind).values() for name in (one.key, *one.aliases))
    fits = []
    for version in reversed(VERSIONS):
        fit = _Fit(kind, version, lines[::-1], known)
        try:
            fit.walk()
        except _Misfit:
            continue
        fits.append(fit)
    return sorted(fits, key=lambda fit: -fit.agreeing)


def _labels_hold(parsed: ParsedFile) -> bool:
    """Whether the labels are those of a version, each in its place."""
    inputs = parsed.inputs
    places = [inputs.origins[key] for key in layout(inputs.kind) if key in parsed.present]
    numbers = [place.line for place in places if place.file == inputs.file]
    doubted = any(found.code in (MISLABELLED, UNKNOWN) for found in inputs.notes)
    return bool(parsed.versions) and not doubted and numbers == sorted(numbers)


def parse(kind: str, path: Path, lines: list[Line]) -> ParsedFile:
    """The file's inputs: by position where its lines fit a version's layout, and otherwise by their labels."""
    labelled: ParsedFile | InputError
    try:
        labelled = by_label.parse(kind, path, lines)
        if _labels_hold(labelled):
            return labelled
    except InputError as fault:
        labelled = fault
    for fit in _fits(kind, lines):
        try:
            parsed = by_label.parse(kind, path, fit.lines)
        except InputError:
            continue
        return replace(parsed, inputs=replace(parsed.inputs, title=fit.title).noting(*fit.notes()))
    if isinstance(labelled, InputError):
        raise labelled
    return labelled
