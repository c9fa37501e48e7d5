"""Reads a file of `value  Key  - description` lines and tables, by key, against its template's layout."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from floatdeck.errors import FloatdeckError, InputError, raise_all
from floatdeck.formats.syntax import tables, text
from floatdeck.formats.syntax.input_line import (
    channels_in,
    has_spare_values,
    is_heading,
    is_value,
    is_wrong_list_label,
    parse_value,
    starts_with_number,
)
from floatdeck.formats.syntax.layout import VERSIONS, Field, layout, plain_key
from floatdeck.formats.syntax.text import Line
from floatdeck.model.findings import Finding, Origin, note, warning
from floatdeck.model.values import Inputs, Row, Table

UNTRANSLATABLE = "untranslatable-input"
UNKNOWN = "unknown-input"
MISLABELLED = "mislabelled-input"
SPARE_VALUES = "spare-values"
_NAME = re.compile(r"([A-Za-z][\w()]*)[-–:]?")
_OWN_REMARK = re.compile(r"\s!+\s*(\S.*)")
_SECTION_NUMBERS = 73  # a span fraction and two 6 × 6 matrices
_MOST_MISSING = 12  # more than this, and the file is of another kind or cut short


@dataclass(frozen=True)
class Entry:
    """A line that holds values and, as a rule, a name."""

    index: int
    name: str
    values: list[str]


class _Reader:
    def __init__(self, kind: str, path: Path, lines: list[Line]) -> None:
        self.kind, self.path, self.fields = kind, path, layout(kind)
        self.values: dict[str, Any] = {}
        self.origins: dict[str, Origin] = {}
        self.remarks: dict[str, str] = {}
        self.labels: dict[str, str] = {}
        self.counts: dict[str, tuple[int, str]] = {}
        self.notes: list[Finding] = []
        self.faults: list[FloatdeckError] = []
        self.failed: set[str] = set()
        self.claimed: set[int] = set()
        self.cursor = -1
        self.known = {
            plain_key(name): field
            for field in self.fields.values()
            if field.type not in ("table", "sections", "channels")
            for name in (*field.aliases, field.key)
        }
        self.title = ""
        self.lines: list[Line] = []
        self.comments: dict[int, str] = {}
        self._keep_content(lines)
        self.entries = {n: entry for n in range(len(self.lines)) if (entry := self._entry(n, self.lines[n]))}
        self.by_name: dict[str, list[Entry]] = {}
        for entry in self.entries.values():
            self.by_name.setdefault(plain_key(entry.name), []).append(entry)

    def _keep_content(self, lines: list[Line]) -> None:
        for n, line in enumerate(lines):
            stripped = line.text.strip()
            entry = self._entry(n, line) if n < 3 else None
            if not stripped:
                continue
            if stripped[0] in "!#%":
                above = self.comments.get(len(self.lines), "")
                self.comments[len(self.lines)] = f"{above} {stripped.lstrip('!#% ')}".strip()
            elif len(self.lines) < 2 and not (entry and plain_key(entry.name) in self.known):
                if self.lines and not is_heading(line):
                    self.title = stripped
                self.lines.append(Line("---", line.origin))
            else:
                self.lines.append(line)

    def _entry(self, index: int, line: Line) -> Entry | None:
        found = text.words(text.split_remark(line.text[:8192])[0])
        if not found or is_heading(line):
            return None
        if plain_key(found[0]) in self.known and plain_key("".join(found[1:2])) not in self.known:
            after = next((n for n in range(1, len(found)) if not is_value(found[n])), len(found))
            return Entry(index, found[0], found[1:after])
        count = next((n for n in range(1, len(found)) if not is_value(found[n])), len(found))
        for n in range(count, len(found)):  # an unquoted path may hold blanks
            field = self.known.get(plain_key(found[n]))
            if found[n].startswith(("-", "–")) or field:
                count = n if field and field.type == "path" else count
                break
        name = _NAME.fullmatch(found[count]) if count < len(found) else None
        return Entry(index, name[1] if name else "", found[:count])

    def _find(self, field: Field) -> Entry | None:
        named = (self.by_name.get(plain_key(name), []) for name in (field.key, *field.aliases))
        free = sorted(
            (e for group in named for e in group if e.index not in self.claimed), key=lambda e: e.index
        )
        later = [entry for entry in free if entry.index > self.cursor]
        if later and plain_key(later[0].name) != plain_key(field.key) and self._belongs_later(later[0]):
            return None
        return next(iter(later or free), None) or self._mislabelled(field)

    def _belongs_later(self, entry: Entry) -> bool:
        """An old name that several inputs shared counts only in its own place."""
        return any(n in self.entries for n in range(self.cursor + 1, entry.index) if n not in self.claimed)

    def _mislabelled(self, field: Field) -> Entry | None:
        """OpenFAST reads most lines by position, so a line in the right place under a wrong name still counts."""
        index = self.cursor + 1
        while index < len(self.lines) and is_heading(self.lines[index]):
            index += 1
        entry = self.entries.get(index)
        if entry is None or index in self.claimed or not entry.values or not is_value(entry.values[0]):
            return None
        name = plain_key(entry.name)
        repeated = name in self.known and len(self.by_name[name]) > 1 and field.type == self.known[name].type
        if not (repeated and index == self.cursor + 1 and self.known[name].key not in self.values) and (
            name in self.known or not self._required(field) or not (name or field.type == "matrix")
        ):
            return None
        if repeated and self._is_next(self.known[name], field):
            return None
        message = f"The line is labelled {entry.name or 'nothing'}; by its place it was read as {field.key}."
        self.notes.append(note(MISLABELLED, message, self.lines[index].origin))
        return entry

    def _is_next(self, owner: Field, field: Field) -> bool:
        """Whether only inputs that may be absent stand between `field` and `owner`."""
        keys = list(self.fields)
        between = keys[keys.index(field.key) : keys.index(owner.key)]
        return not any(self._required(self.fields[key]) for key in between)

    @staticmethod
    def _required(field: Field) -> bool:
        return len(field.labels) == len(VERSIONS) and field.neutral is None and not field.optional

    def _take(self, index: int) -> Line:
        self.claimed.add(index)
        self.cursor = index
        return self.lines[index]

    def _following(self, key: str, wanted: int, what: str) -> Iterator[Line]:
        for done in range(wanted):
            index = self.cursor + 1
            entry = self.entries.get(index)
            if entry is None or (done and plain_key(entry.name) in self.known and what == "rows"):
                line = self.lines[min(index, len(self.lines) - 1)]
                counter = self.counts.get(key, (0, key))[1]
                raise line.fault(
                    counter,
                    f"{wanted} {what} are expected, but only {done} follow; correct the count or the rows",
                )
            yield self._take(index)

    def _scalar(self, field: Field, entry: Entry) -> None:
        line = self._take(entry.index)
        self.origins[field.key], self.labels[field.key] = line.origin, entry.name
        own = _OWN_REMARK.search(line.text)
        remark = f"{self.comments.get(entry.index, '')} {own[1] if own else ''}".strip()
        if remark:
            self.remarks[field.key] = remark
        if has_spare_values(field, entry.values):
            message = (
                f"{field.key} takes one value and the line has {len(entry.values)}. The first,"
                f" {entry.values[0]}, is used; remove the rest."
            )
            self.notes.append(warning(SPARE_VALUES, message, line.origin))
        if field.type == "retired":
            self._retire(field, entry, line)
        elif field.type == "count":
            count = parse_value(field, entry.values, line)
            if count < 0:
                raise line.fault(field.key, "a count cannot be negative")
            self.counts[field.counts] = (count, field.key)
        elif field.type == "matrix":
            self.values[field.key] = self._matrix(field.key, entry, line)
        elif field.type == "path_lines":
            rest = self._following(field.key, self.counts[field.key][0] - 1, "more file names")
            self.values[field.key] = tuple(text.unquote(text.words(one.text)[0]) for one in (line, *rest))
        elif field.when and not self.values.get(field.when):
            try:
                self.values[field.key] = parse_value(field, entry.values, line)
            except InputError:  # OpenFAST skips the line, whatever it holds
                self.values[field.key] = (0,)
        else:
            self.values[field.key] = parse_value(field, entry.values, line)
            if field.type == "paths" and field.key in self.counts:
                count, counter = self.counts[field.key]
                if len(entry.values) < count:
                    raise line.fault(
                        field.key, f"{counter} is {count}, but {len(entry.values)} files are named"
                    )
                self.values[field.key] = self.values[field.key][:count]

    def _retire(self, field: Field, entry: Entry, line: Line) -> None:
        flag = text.to_flag("".join(entry.values))
        if field.harmless is None or flag in (None, field.harmless):
            message = (
                f"{field.key} is dropped: current versions have no such input, and it had no effect here."
            )
            self.notes.append(note("dropped-input", message, line.origin))
        else:
            message = (
                f"{field.key} = {flag} has no counterpart in current versions; set it to {field.harmless}."
            )
            self.notes.append(warning(UNTRANSLATABLE, message, line.origin))

    def _stated_modes(self, entry: Entry) -> int:
        """The generalised modes that a matrix has rows for. One that lacks them is read as it is, and `check` tells."""
        modes = max(int(self.values.get("NAddDOF", (0,))[0]), 0)
        rows = [self.entries.get(entry.index + n) for n in range(1, 6 + min(modes, len(self.lines)))]
        return modes if all(row and plain_key(row.name) not in self.known for row in rows) else 0

    def _matrix(self, key: str, entry: Entry, line: Line) -> tuple[tuple[float, ...], ...]:
        bodies = max(1, self.values.get("NBody", 1))
        coupled = self.values.get("NBodyMod", 1) == 1
        modes = self._stated_modes(entry) if bodies == 1 else 0
        width = (1 if coupled else bodies) if key == "AddF0" else 6 * bodies + modes
        first = tuple(text.number(word, line, key) for word in entry.values)
        if key == "AddF0" and "NBody" not in self.labels and len(first) == 6:
            return tuple((value,) for value in first)
        rows = []
        for one in (line, *self._following(key, (6 * bodies if coupled else 6) + modes - 1, "rows")):
            cells = self.entries[self.lines.index(one, entry.index)].values
            text.refuse_decimal_comma(one.text.split(key)[0], one, key)
            if len(cells) < width:
                raise one.fault(key, f"the row has {len(cells)} values, but {bodies} bodies need {width}")
            rows.append(tuple(text.number(word, one, key) for word in cells[:width]))
        return tuple(rows)

    def _skip_headings(self, most: int) -> list[Line]:
        while self.cursor + 1 < len(self.lines) and is_heading(self.lines[self.cursor + 1]):
            self.cursor += 1
        skipped: list[Line] = []
        while len(skipped) < most and self.cursor + 1 < len(self.lines):
            if starts_with_number(self.lines[self.cursor + 1]) or is_heading(self.lines[self.cursor + 1]):
                break
            skipped.append(self._take(self.cursor + 1))
        return skipped

    def _table(self, field: Field) -> None:
        count, counter = self.counts.get(field.key, (1, field.key))
        headings = self._skip_headings(2 if field.headed else 0)
        named = tables.named_layout(field.columns, headings[0].text) if field.by_name and headings else None
        self.origins[field.key] = self.origins.get(counter, self.lines[self.cursor].origin)
        rows = []
        for line in self._following(field.key, count, "rows"):
            row = tables.parse_row(line, field.columns, field.key, named)
            remark = f"{self.comments.get(self.cursor, '')} {row.remark}".strip()
            rows.append(Row(row.cells, row.origin, remark))
        extra = self.entries.get(self.cursor + 1)
        # A row set apart by a blank line or a remark was left there on purpose.
        adjacent = extra and self.lines[extra.index].origin.line == self.lines[self.cursor].origin.line + 1
        if extra and adjacent and not extra.name and len(extra.values) > 1:
            raise self.lines[extra.index].fault(
                counter, f"it is {count}, but more rows follow; correct the count"
            )
        self.values[field.key] = Table(tuple(rows))

    def _sections(self, field: Field) -> None:
        self._skip_headings(1)
        self.origins[field.key] = self.lines[self.cursor].origin
        lines = self._following(field.key, 13 * self.counts[field.key][0], "lines of sections")
        numbers = [
            text.number(w, line, field.key) for line in lines for w in self.entries[self.cursor].values
        ]
        if len(numbers) != _SECTION_NUMBERS * self.counts[field.key][0]:
            raise InputError(
                "each section needs a fraction and twelve rows of six values",
                *self.origins[field.key],
                field.key,
            )
        starts = range(0, len(numbers), _SECTION_NUMBERS)
        self.values[field.key] = tuple(tuple(numbers[n : n + _SECTION_NUMBERS]) for n in starts)

    def _skip_mislabelled_list(self) -> None:
        """OpenFAST passes over the line above the channels, whatever its label."""
        above, line = self.lines[self.cursor], self.lines[min(self.cursor + 1, len(self.lines) - 1)]
        first = line.text.split()[0]
        if line.origin.line == above.origin.line + 1 and is_wrong_list_label(line):
            self._take(self.cursor + 1)
            message = (
                f"The line starts with {first}, but OpenFAST takes it by its place for the label OutList."
            )
            self.notes.append(note(MISLABELLED, message, line.origin))

    def _channels(self, field: Field) -> None:
        last_value = self.cursor = max(self.claimed, default=-1)
        self._skip_headings(0)
        found: list[str] = []
        self.origins[field.key] = self.lines[self.cursor].origin
        if field.headed and self.cursor == last_value:
            self._skip_mislabelled_list()
        while self.cursor + 1 < len(self.lines):
            first = text.split_remark(self._take(self.cursor + 1).text)[0].strip()
            if first.lstrip('"').upper().startswith("END"):
                self.values[field.key] = tuple(found)
                return
            found += channels_in(first)
        raise self.lines[-1].fault(field.key, "the list of channels has no END line; is the file cut short?")

    def _read(self, field: Field) -> None:
        if field.type == "channels":
            if field.key == "OutList" or "BldNd_BlOutNd" in self.values:
                self._channels(field)
        elif field.type in ("table", "sections"):
            counted = any(other.counts == field.key for other in self.fields.values())
            if field.key in self.counts or not (
                counted or (field.follows and field.follows not in self.labels)
            ):
                (self._table if field.type == "table" else self._sections)(field)
        elif (entry := self._find(field)) and (field.type != "path_lines" or field.key in self.counts):
            self._scalar(field, entry)

    def _fill_in(self) -> None:
        missing = []
        for key, field in self.fields.items():
            if key in self.values or key in self.labels or key in self.failed:
                continue
            if field.neutral is not None and not field.inert and field.type != "count":
                self.values[key] = neutral_value(field)
            elif self._required(field) and field.type not in ("table", "sections"):
                missing.append(key)
        if len(missing) > _MOST_MISSING or (missing and not self.labels):
            message = (
                f"{len(missing)} inputs are missing, from this one on; is this a complete {self.kind} file?"
            )
            raise InputError(message, str(self.path), self.lines[-1].origin.line, missing[0])
        keys = list(self.fields)
        for key in missing:
            before = [self.origins[k] for k in keys[: keys.index(key)] if k in self.origins]
            place = before[-1] if before else Origin(str(self.path), 1)
            self.faults.append(InputError("this input is missing; add it after this line", *place, key))

    def _report_leftovers(self) -> None:
        for index, entry in self.entries.items():
            if index in self.claimed or not entry.name or not entry.values or not is_value(entry.values[0]):
                continue
            line, field = self.lines[index], self.known.get(plain_key(entry.name))
            if field and field.key in self.origins:
                first = self.origins[field.key].line
                self.faults.append(
                    line.fault(entry.name, f"it also appears on line {first}; remove one of the two")
                )
            else:
                message = (
                    f"{entry.name} is not an input of {self.kind} in any version that floatdeck knows, and is"
                    " dropped."
                )
                self.notes.append(warning(UNKNOWN, message, line.origin))

    def _fits(self, version: str) -> bool:
        for key, field in self.fields.items():
            label, due = self.labels.get(key), field.labels.get(version)
            if field.type in ("table", "sections", "channels"):
                continue
            if (label is None) != (due is None) and not (label is None and field.optional):
                return False
            if label and due and len(set(field.labels.values())) > 1 and plain_key(label) != plain_key(due):
                return False
        return True

    def run(self) -> ParsedFile:
        if not self.lines:
            raise InputError(f"the file is empty, where {self.kind} inputs are expected", str(self.path), 1)
        for field in self.fields.values():
            try:
                self._read(field)
            except InputError as fault:
                self.faults.append(fault)
                self.failed.add(field.key)
        self._fill_in()
        if not self.faults:
            self._report_leftovers()
        raise_all(self.faults)
        inputs = Inputs(
            self.kind, self.values, self.title, str(self.path), self.origins, self.remarks, tuple(self.notes)
        )
        versions = tuple(version for version in VERSIONS if self._fits(version))
        unread = (entry for index, entry in self.entries.items() if index not in self.claimed)
        left = any(entry.values and is_value(entry.values[0]) for entry in unread)
        return ParsedFile(inputs, frozenset(self.labels), versions, values_left=left)


@dataclass(frozen=True)
class ParsedFile:
    """A file's inputs, the keys that stood in it, and the versions of OpenFAST that would read it."""

    inputs: Inputs
    present: frozenset[str]
    versions: tuple[str, ...]
    lines: tuple[Line, ...] = ()  # as they stand in the file
    values_left: bool = False  # whether a line with a value was not read, for want of a known label

    def differences(self, version: str) -> tuple[list[str], list[str]]:
        """The inputs of `version` that the file lacks, and those that it has beyond them."""
        fields = [
            f for f in layout(self.inputs.kind).values() if f.type not in ("table", "sections", "channels")
        ]
        due = [f for f in fields if version in f.labels]
        return (
            [f.labels[version] for f in due if f.key not in self.present and not f.optional],
            [f.key for f in fields if f.key in self.present and version not in f.labels],
        )


def neutral_value(field: Field) -> Any:
    if field.type != "table":
        return field.neutral
    names = [column.name for column in field.columns]
    return Table(tuple(Row(dict(zip(names, cells, strict=True))) for cells in field.neutral))


def neutral_inputs(inputs: Inputs) -> Inputs:
    """`inputs` with each absent input that has an effect at its neutral value."""
    fields = layout(inputs.kind).values()
    absent = (f for f in fields if f.key not in inputs and f.neutral is not None and not f.inert)
    return inputs.updated({field.key: neutral_value(field) for field in absent if field.type != "count"})


def parse(kind: str, path: Path, lines: list[Line] | None = None) -> ParsedFile:
    return _Reader(kind, path, text.read_lines(path) if lines is None else lines).run()
