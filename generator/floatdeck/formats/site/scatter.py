"""A scatter diagram, with Hs along one side and a period along the other, as a table with a row for each cell."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from floatdeck.formats.cells import BELOW, BLANKS, typed, why_no_number
from floatdeck.formats.sheets import Row, Sheet
from floatdeck.formats.site import preamble
from floatdeck.formats.site.headings import HOURS_A_YEAR, PERIODS, Meaning, meaning_of
from floatdeck.formats.site.table import Column, Table, checked, is_total
from floatdeck.model.findings import Finding, note

_BETWEEN_SIDES = re.compile(r"\s*(?:\\+|/|\||\bvs\.?|\bby\b|\bx\b|×)\s*")
_WHOLES = (1.0, 1e2, 1e3, 1e4, 1e5, 1e6, HOURS_A_YEAR)  # what a whole diagram usually sums to


class _Side(NamedTuple):
    label: str
    meaning: Meaning


class _Head(NamedTuple):
    """The top of one diagram."""

    first: int  # the number of its first row in the sheet
    bins: int  # that of the row with the bins that run across
    corner: int  # the column of the bins that run down
    down: _Side
    across: _Side


def _side(label: str) -> _Side | None:
    meaning = meaning_of(label.strip("↓→ "))
    return _Side(label, meaning) if meaning and meaning.quantity in ("wave_height_m", *PERIODS) else None


def _pair(down: str, across: str) -> tuple[_Side, _Side] | None:
    first, second = _side(down), _side(across)
    if first and second and [first.meaning.quantity, second.meaning.quantity].count("wave_height_m") == 1:
        return first, second
    return None


def _in_corner(cell: str) -> tuple[_Side, _Side] | None:
    pairs = (_pair(cell[: gap.start()], cell[gap.end() :]) for gap in _BETWEEN_SIDES.finditer(cell))
    return next(filter(None, pairs), None)


def sides_named(cells: Sequence[str]) -> int:
    """How many cells of the row speak for its being the top of a diagram."""
    labels = [cell for cell in cells if cell]
    if not labels or not (_in_corner(labels[0]) or _side(labels[0])):
        return 0
    bins = sum(map(bool, map(typed, labels[1:])))
    return bins if bins > 1 else 0


def _head_at(rows: Sequence[Row], n: int) -> _Head | None:
    if not sides_named(rows[n].cells):
        return None
    corner, label = next((at, cell) for at, cell in enumerate(rows[n].cells) if cell)
    if sides := _in_corner(label):
        return _Head(n, n, corner, *sides)
    above = [cell for cell in rows[n - 1].cells if cell] if n else []
    sides = _pair(label, above[0]) if len(above) == 1 else None
    return _Head(n - 1, n, corner, *sides) if sides else None


@dataclass
class _Cells:
    """Those that hold an occurrence, of all diagrams of a sheet."""

    lines: list[int] = field(default_factory=list)
    columns: dict[tuple[str, Meaning], list[str]] = field(default_factory=dict)

    def add(self, line: int, values: Sequence[tuple[str, Meaning, str]]) -> None:
        self.lines.append(line)
        for label, meaning, cell in values:
            self.columns.setdefault((label, meaning), []).append(cell)


def _is_body(row: Row, head: _Head) -> bool:
    label = "".join(row.cells[head.corner : head.corner + 1])
    return is_total(label) or bool(re.match(r"[\d<>≤≥(\[.]", label))


def _with_lower_ends(labels: Sequence[str]) -> list[str]:
    """Along a side, a class such as <3 starts where the one before it ends."""
    ends = sorted(found.high for label in labels if (found := typed(label)))

    def whole(label: str) -> str:
        found = typed(label) if label.startswith(BELOW) else None
        if found is None:
            return label
        return f"{max((end for end in ends if end < found.high), default=0.0):g}-{found.high:g} {found.unit}".strip()

    return [whole(label) for label in labels]


def _read_body(
    sheet: Sheet, head: _Head, body: Sequence[Row], stated: preamble.Stated, cells: _Cells
) -> float:
    """Gives the sum of the diagram."""
    bins, total = _with_lower_ends(sheet.rows[head.bins].cells), 0.0
    labels = _with_lower_ends([row.cells[head.corner] for row in body])
    in_percent = any(cell.endswith("%") for row in body for cell in row.cells)
    occurrence = Meaning("probability", "%") if in_percent else Meaning("count")
    for row, label in zip(body, labels, strict=True):
        for n, cell in enumerate(row.cells if not is_total(label) else ()):
            across = "".join(bins[n : n + 1])
            if n <= head.corner or cell in BLANKS or is_total(across):
                continue
            if not across:
                raise sheet.fault(
                    f"column {n + 1} holds values and has no bin over it; head it Total if it sums", row.line
                )
            value = typed(cell)
            if value is None or value.is_bin or value.low < 0:
                raise sheet.fault(
                    why_no_number(cell) if value is None else f"{cell} is no occurrence", row.line, across
                )
            if value.low:
                total += value.low
                sides = [(*head.down, label), (*head.across, across)]
                cells.add(row.line, [*sides, ("the cells", occurrence, cell.rstrip("% ")), *stated.constants])
    return total


def scatter_table(sheet: Sheet) -> Table | None:
    """None if the sheet holds no diagram. Several may stand one below the other, each under its wind speed."""
    heads = [head for n in range(len(sheet.rows)) if (head := _head_at(sheet.rows, n))]
    if not heads:
        return None
    notes: list[Finding] = list(sheet.notes)
    cells, sums, above = _Cells(), [], 0
    site: dict[str, tuple[str, int]] = {}
    for head, following in zip(heads, [*(one.first for one in heads[1:]), len(sheet.rows)], strict=True):
        stated = preamble.read(sheet, sheet.rows[above : head.first], notes)
        if len(heads) > 1 and not stated.constants:
            message = "several diagrams need each its wind above it, as in `Wind speed (m/s): 8-10`"
            raise sheet.fault(message, sheet.rows[head.bins].line)
        rows = range(head.bins + 1, following)
        above = next((n for n in rows if not _is_body(sheet.rows[n], head)), following)
        sums.append(_read_body(sheet, head, sheet.rows[head.bins + 1 : above], stated, cells))
        site |= stated.site
    site |= preamble.read(sheet, sheet.rows[above:], notes).site
    line = sheet.rows[heads[0].bins].line
    if not cells.lines:
        raise sheet.fault("the scatter diagram holds no occurrence", line)
    if any(len(column) != len(cells.lines) for column in cells.columns.values()):
        raise sheet.fault("the diagrams differ in their labels; label them all alike", line)
    if len(sums) > 1 and any(all(abs(one / whole - 1) < 0.02 for one in sums) for whole in _WHOLES):
        message = "each diagram sums to the whole, so the share of each wind is unknown; multiply each by that share"
        raise sheet.fault(message, line)
    message = (
        f"This is a scatter diagram, with {len(cells.lines)} cells that are not empty. Totals are not read."
    )
    notes.append(note("site-reading", sheet.said(message), sheet.origin(line)))
    columns = [Column(label, meaning, values) for (label, meaning), values in cells.columns.items()]
    return checked(Table(sheet, line, cells.lines, columns, site, notes))
