"""The rows round a table: titles, remarks, keys of the site, and values that hold for every row."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from floatdeck.formats.cells import typed
from floatdeck.formats.sheets import Row, Sheet
from floatdeck.formats.site.headings import UNITS, Meaning, meaning_of
from floatdeck.model.findings import Finding, note, warning

_SITE_KEYS = {
    "life_years": "(design|service)?life(time)?(years?|yrs?|y|a)?",
    "title": "title",
    "x_axis_to_deg": "xaxisto(deg)?",
    "wind_height_m": "(wind|hub|reference)height(m)?|wind(speeds?)?at",
    "turbine_class": "(turbine|iec)class",
    "format_version": "formatversion",
}
_OF_UNITS = re.compile(r"\b(knots?|kn|kts?|ft|feet|km/h|mph|cm/s|(at|height) \d+ ?m)\b", re.IGNORECASE)
_STATEMENT = re.compile(r"(.+?)\s*[:=]\s*(.+)|(.+?)\s+([<\d].*)")


class Stated(NamedTuple):
    site: dict[str, tuple[str, int]]  # each key with its text and line
    constants: list[tuple[str, Meaning, str]]  # the label, its meaning, and the value


def _label_and_value(row: Row) -> tuple[str, str] | None:
    cells = [cell for cell in row.cells if cell]
    if len(cells) == 1:
        found = _STATEMENT.fullmatch(cells[0].lstrip("# "))
        return (found[1] or found[3], found[2] or found[4]) if found else None
    return (cells[0].lstrip("# ").rstrip(":= "), " ".join(cells[1:])) if len(cells) <= 3 else None


def site_value(row: Row) -> tuple[str, str] | None:
    """The key of the site that the row states, and its value."""
    if pair := _label_and_value(row):
        label = re.sub(r"[\W_]+", "", pair[0].lower())
        key = next((key for key, pattern in _SITE_KEYS.items() if re.fullmatch(pattern, label)), None)
        return (key, pair[1]) if key else None
    return None


def is_remark(row: Row, last: bool) -> bool:
    """Whether a row among the data is text for people: behind a # with no number beside it, or a footnote."""
    first, *others = row.cells
    if first.startswith("#"):
        return not re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", first) and not any(map(typed, others))
    return last and not any(others) and len(first.split()) > 1 and not typed(first)


def read(sheet: Sheet, rows: Sequence[Row], notes: list[Finding]) -> Stated:
    """Adds to `notes` the rows that state nothing."""
    stated, titles = Stated({}, []), []
    for row in rows:
        pair = _label_and_value(row)
        meaning = pair and meaning_of(pair[0])
        if found := site_value(row):
            if found[0] in stated.site:
                raise sheet.fault("this key appears twice; remove one", row.line, found[0])
            stated.site[found[0]] = (found[1], row.line)
        elif pair and meaning and meaning.quantity in UNITS and typed(pair[1]):
            stated.constants.append((pair[0], meaning, pair[1]))
        elif sum(map(bool, map(typed, row.cells))) > 2:
            raise sheet.fault("this row of numbers stands above the headings; move or delete it", row.line)
        elif not row.cells[0].lower().startswith("sep="):
            titles.append(row)
    if titles:
        quoted = "; ".join(" ".join(filter(None, row.cells))[:60] for row in titles[:3])
        more = f"; and {len(titles) - 3} more" if len(titles) > 3 else ""
        message = f"These rows are taken as titles, and not read: {quoted}{more}."
        telling = any(_OF_UNITS.search(" ".join(row.cells)) for row in titles)
        message += " One seems to give a unit or a height; put that in its column's heading." * telling
        notes.append(
            (warning if telling else note)("site-reading", sheet.said(message), sheet.origin(titles[0].line))
        )
    return stated
