"""Reads a file by the positions of its lines, as OpenFAST does, where its labels are not those of any version."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path

from floatdeck.errors import InputError
from floatdeck.formats.syntax import aerodyn14, by_label, text
from floatdeck.formats.syntax.by_label import MISLABELLED, UNKNOWN, ParsedFile
from floatdeck.formats.syntax.input_line import is_heading, is_value, is_wrong_list_label
from floatdeck.formats.syntax.layout import VERSIONS, Field, layout, plain_key
from floatdeck.formats.syntax.releases import Slots, checks_label, drops_remarks, layouts
from floatdeck.formats.syntax.text import Line
from floatdeck.model.findings import Finding, note, warning

_END = re.compile(r"""\s*["']?END""", re.IGNORECASE)


class _Misfit(Exception):
    """The lines do not lie as this release has them."""


def _values_and_label(data: str, most: int | None) -> tuple[int, str]:
    """Where the values of a line end, and the label after them. A number's label may be T or F."""
    words = text.word_ends(data)
    numeric = text.to_flag(words[0][0]) is None

    def is_further_value(word: str) -> bool:
        return is_value(word) and not (numeric and text.to_flag(word) is not None)

    taken = most or next((n for n in range(1, len(words)) if not is_further_value(words[n][0])), len(words))
    label = "".join(word for word, _ in words[taken : taken + 1])
    return words[:taken][-1][1], label if label[:1].isalpha() else ""


@dataclass
class _Fit:
    """A file's lines, walked through one release's layout and given that release's labels."""

    kind: str
    release: str
    rest: list[Line]  # the last comes first
    known: frozenset[str]
    lines: list[Line] = field(default_factory=list)
    title: str = ""
    agreeing: int = 0
    odd_headings: int = 0  # lines that start with a value, where a heading is due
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
        elif self.lines and found and is_value(found[0]):
            if plain_key("".join(found[1:2])) in self.known:
                raise _Misfit
            self.odd_headings += 1
        self.lines.append(Line("---", line.origin))

    def count(self, key: str, default: int = 1) -> int:
        value = text.to_number(self.first_words.get(key, str(default)))
        if not isinstance(value, int):
            raise _Misfit
        return value

    def copy(self, count: int) -> None:
        self.lines += (self.next_line() for _ in range(count))

    def value(self, due: Field) -> None:
        line = self.next_line()
        label = due.labels.get(self.release if self.release in VERSIONS else VERSIONS[0], due.key)
        data = text.split_remark(line.text)[0]
        found = text.words(data)
        if not found:
            raise _Misfit
        names_files = due.type in ("path", "paths")
        counted = due.type == "path" or (names_files and due.key in self.first_words)
        end, stated = _values_and_label(data, max(1, self.count(due.key)) if counted else None)
        self.first_words.setdefault(due.counts or due.key, found[0])  # a list keeps its count
        names = {plain_key(name) for name in (label, *due.aliases)}
        # A path without quotes may hold blanks, and some files put the label first.
        before_text = takewhile(lambda word: not word.startswith("-"), found) if names_files else found[:1]
        if names.intersection(map(plain_key, (stated.rstrip("-–:"), *before_text))):
            self.agreeing += 1
            self.lines.append(line)
        elif not checks_label(self.kind, due, self.release):
            self.relabelled.append((label, stated, line))
            self.lines.append(Line(f"{line.text[:end]} {label} - {line.text[end:]}", line.origin))
        elif due.optional:
            self.rest.append(line)
        else:
            raise _Misfit

    def rows_after_first(self, matrix: Field) -> int:
        if matrix.key == "AddF0" and "NBody" not in self.first_words:  # a row, until it became a column
            return 0
        return 6 * (self.count("NBody") if self.count("NBodyMod") == 1 else 1) - 1

    def node_outputs_follow(self) -> bool:
        """Copies a list of channels, and tells whether a heading, a value and a second list come after it."""
        while self.rest and not _END.match(self.rest[-1].text):
            self.lines.append(self.rest.pop())
        self.lines += self.rest[-1:]
        del self.rest[-1:]
        values = [line for line in self.rest[:-1] if line.text.strip()]
        ends = any(_END.match(line.text) for line in values)
        return ends and is_value("".join(text.words(values[-1].text)[:1]) or "-")

    def walk(self, slots: Slots) -> None:
        for slot, following in zip(slots, (*slots[1:], None), strict=True):
            if following and following.optional and following.type == "count":
                break  # a section that the file may end without
            if slot is None:
                self.heading()
            elif slot.type == "sections":
                break
            elif slot.type == "channels":
                if slot.headed and self.rest and is_wrong_list_label(self.rest[-1]):
                    line = self.rest.pop()
                    self.relabelled.append(("OutList", "".join(re.findall(r"^\s*(\w+)", line.text)), line))
                    self.lines.append(Line("OutList", line.origin))
                if slot.optional or not self.node_outputs_follow():
                    break
            elif self.kind == "AeroDyn14" and slot.type == "table":
                self.copy(1)
                self.lines += (aerodyn14.whole_row(self.next_line()) for _ in range(self.count(slot.key)))
                self.rest = aerodyn14.labelled_tail(self.rest[::-1])[::-1]
                break
            elif self.kind == "AeroDyn14" and slot.key in aerodyn14.absent_lines(
                self.first_words.get("TwrShad")
            ):
                continue
            elif slot.type == "table":
                self.copy(slot.headed * (1 + slot.units) + self.count(slot.key))
            else:
                self.value(slot)
                if slot.type == "path_lines":
                    self.copy(self.count(slot.key) - 1)
                elif slot.type == "matrix":
                    self.copy(self.rows_after_first(slot))
        self.lines += reversed(self.rest)

    def is_shifted(self, slots: Slots) -> bool:
        """Whether this is a later release's file that has lost a line, so that its new input fills the gap."""
        if self.release in VERSIONS or self.agreeing < len(self.relabelled):
            return False
        own = {plain_key(name) for slot in slots if slot for name in (slot.key, *slot.aliases)}
        stated = [plain_key(name) for _, name, _ in self.relabelled]
        return any(
            stated[n] in self.known - own and plain_key(label) in stated[max(n - 1, 0) : n + 2]
            for n, (label, _, _) in enumerate(self.relabelled)
        )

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
    """The releases whose layout the lines have; first the one that most labels agree with, then the newest."""
    filtered = [line for line in lines if text.split_remark(line.text)[0].strip()]
    known = frozenset(plain_key(name) for one in layout(kind).values() for name in (one.key, *one.aliases))
    fits = []
    for release, slots in layouts(kind).items():
        fit = _Fit(kind, release, (filtered if drops_remarks(kind, release) else lines)[::-1], known)
        try:
            fit.walk(slots)
        except _Misfit:
            continue
        if not fit.is_shifted(slots):
            fits.append(fit)
    return sorted(fits, key=lambda fit: (-fit.agreeing, fit.odd_headings))


def fits_a_release(kind: str, lines: list[Line]) -> bool:
    """Whether the lines and the headings between them lie as in some release's file of this kind."""
    return any(not fit.odd_headings for fit in _fits(kind, lines))


def _has_note(parsed: ParsedFile, *codes: str) -> bool:
    return any(found.code in codes for found in parsed.inputs.notes)


def _labels_hold(parsed: ParsedFile) -> bool:
    """Whether the labels are those of a version, each in its place."""
    inputs = parsed.inputs
    places = [inputs.origins[key] for key in layout(inputs.kind) if key in parsed.present]
    numbers = [place.line for place in places if place.file == inputs.file]
    doubted = parsed.values_left or _has_note(parsed, MISLABELLED, UNKNOWN)
    return bool(parsed.versions) and not doubted and numbers == sorted(numbers)


def _parse(kind: str, path: Path, lines: list[Line]) -> ParsedFile:
    unlabelled_tail = kind == "AeroDyn14"
    labelled: ParsedFile | InputError
    try:
        labelled = by_label.parse(kind, path, lines)
        if _labels_hold(labelled) and not unlabelled_tail:
            return labelled
    except InputError as fault:
        labelled = fault
    faults = []
    for fit in _fits(kind, lines):
        as_it_stands = not fit.relabelled and not unlabelled_tail
        if as_it_stands and isinstance(labelled, ParsedFile) and not _has_note(labelled, MISLABELLED):
            return labelled
        try:
            parsed = by_label.parse(kind, path, fit.lines)
        except InputError as fault:
            faults += [fault] if fit.relabelled and not fit.odd_headings else []
            continue
        return replace(parsed, inputs=replace(parsed.inputs, title=fit.title).noting(*fit.notes()))
    if isinstance(labelled, InputError):
        raise faults[0] if faults else labelled  # where the lines fit, a label is not what is wrong
    return labelled


def parse(kind: str, path: Path, lines: list[Line]) -> ParsedFile:
    """The file's inputs: by position where its lines fit a release's layout, and otherwise by their labels."""
    parsed = _parse(kind, path, lines)
    if kind == "AeroDyn14":
        aerodyn14.require_tower(parsed.inputs)
    return parsed
