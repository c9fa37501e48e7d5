"""A sheet as a table: where its headings stand, what each column means, and which rows hold data."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from floatdeck.errors import InputError, raise_all
from floatdeck.formats.cells import BLANKS, typed
from floatdeck.formats.sheets import Row, Sheet
from floatdeck.formats.site import headings, preamble
from floatdeck.formats.site.headings import IGNORED, PERIODS, REMARK, UNITS, Meaning, meaning_of, unit_named
from floatdeck.model.findings import Finding, note, warning

LONGEST_LIST = 200  # rows; a longer table with no names, times or probabilities is taken for a series
_TOTAL = re.compile(r"(grand )?(totals?|sum)|all|σ", re.IGNORECASE)
_WEIGHTS = ("probability", "hours", "count")
_SETTLE = "or convert the table with `floatdeck site` and"


@dataclass(frozen=True)
class Choices:
    """What the user has settled on the command line."""

    sheets: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # the quantity of a heading
    directions: str | None = None  # a convention, or "metocean"


class Column(NamedTuple):
    heading: str
    meaning: Meaning
    cells: Sequence[str]


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    heading_line: int
    lines: list[int]  # of each row
    columns: list[Column]
    site_values: dict[str, tuple[str, int]]  # a key of the site, with its text and line
    notes: list[Finding]
    is_series: bool = False

    def as_list(self) -> Table:
        """Of conditions, however long. A column that is not known is then refused."""
        unknown = (one.heading for one in self.columns if one.meaning.quantity == headings.UNKNOWN)
        raise_all([self.sheet.fault(_unknown(heading, 0), self.heading_line, heading) for heading in unknown])
        return replace(self, is_series=False)

    def column(self, quantity: str) -> Column | None:
        return next((one for one in self.columns if one.meaning.quantity == quantity), None)


def is_total(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(cell.strip(":# ")))


def _meaning(heading: str, choices: Choices) -> Meaning | None:
    own = meaning_of(heading)
    if chosen := choices.columns.get(heading.lstrip("# ")):
        stated = Meaning(chosen) if chosen == IGNORED else meaning_of(chosen)
        assert stated is not None
        return replace(
            stated,
            unit=stated.unit or headings.unit_in(heading),
            height=stated.height or (own.height if own else None),
        )
    if own and own.quantity in headings.UNSETTLED and choices.directions:
        subject = own.quantity.removesuffix("_direction")
        usual = "to" if subject == "current" else "from"
        way = usual if choices.directions == "metocean" else choices.directions
        return replace(own, quantity=f"{subject}_{way}_deg")
    return own


def known_headings(cells: Sequence[str], choices: Choices) -> int:
    return len({meaning.quantity for cell in cells[:300] if (meaning := _meaning(cell, choices))} - {REMARK})


def _is_heading_row(row: Row, choices: Choices) -> bool:
    meanings = [_meaning(cell, choices) for cell in row.cells[:300]]
    sea = any(one and one.quantity in ("wave_height_m", *PERIODS) for one in meanings)
    numbers = any(typed(cell) for cell in row.cells)
    return not numbers and known_headings(row.cells, choices) >= (
        1 if sea and sum(map(bool, row.cells)) > 1 else 3
    )


def heading_row(sheet: Sheet, choices: Choices) -> int | None:
    """Of the rows that could be headings before the numbers begin, the one that names most columns."""
    candidates = [n for n, row in enumerate(sheet.rows[:200]) if _is_heading_row(row, choices)]
    return max(candidates, key=lambda n: known_headings(sheet.rows[n].cells, choices), default=None)


def _is_unit_row(row: Row) -> bool:
    cells = [cell.lstrip("#") for cell in row.cells]
    return any(unit_named(cell) not in (None, "-") for cell in cells) and not any(map(typed, cells))


def _with_unit(meaning: Meaning | None, cell: str, sheet: Sheet, line: int, heading: str) -> Meaning | None:
    if (
        meaning is None
        or meaning.quantity not in UNITS
        or cell in ("", "#")
        or re.fullmatch(r"#? ?units?:?", cell, re.I)
    ):
        return meaning
    unit = unit_named(cell.lstrip("#"))
    if unit is None:
        raise sheet.fault(
            f"the unit {cell} is not known; write {_or(UNITS[meaning.quantity])}", line, heading
        )
    if meaning.unit and unit not in (meaning.unit, "-"):
        raise sheet.fault(f"the heading says {meaning.unit}, and this row {unit}; correct one", line, heading)
    return meaning if unit == "-" else replace(meaning, unit=unit)


def _or(words: Sequence[str] | Mapping[str, float]) -> str:
    *first, last = words
    return " or ".join(filter(None, (", ".join(first), last)))


def _data_rows(sheet: Sheet, rows: Sequence[Row], names: Row, notes: list[Finding]) -> Iterator[Row]:
    width = max(n for n, cell in enumerate(names.cells, 1) if cell)
    for row in rows:
        first = row.cells[0]
        if len(row.cells) == width and first[:1].isdigit():  # the rows of a long series
            yield row
        elif row.cells[:width] == names.cells[:width]:
            continue
        elif preamble.is_remark(row, last=row is rows[-1]):
            notes.append(
                note(
                    "site-reading", sheet.said(f"This row is a remark: {first[:60]}"), sheet.origin(row.line)
                )
            )
        elif is_total(next(filter(None, row.cells))):
            raise sheet.fault("this row seems to sum the others; remove or rename it", row.line, "name")
        elif len(row.cells) < width:
            message = (
                f"the row has {len(row.cells)} cells under {width} headings; leave a cell empty, not out"
            )
            raise sheet.fault(message, row.line, names.cells[len(row.cells)])
        elif any(row.cells[len(names.cells) :]):
            message = f"the row has {len(row.cells)} cells under {width} headings; is there a decimal comma?"
            raise sheet.fault(message, row.line)
        else:
            if first.startswith("#") and not first[1:2].isdigit():
                message = "This row starts with #, and is read like the others. To leave it out, delete it."
                notes.append(warning("site-reading", sheet.said(message), sheet.origin(row.line)))
            yield row


def _counts_rows(cells: Sequence[str]) -> bool:
    return cells[0] in ("0", "1") and all(cell == str(n) for n, cell in enumerate(cells, int(cells[0])))


def _unknown(heading: str, number: int) -> str:
    if not heading:
        return f"column {number} holds values and has no heading; give it one, or delete the column"
    if re.fullmatch(r"(mean )?(wave )?(t|tm|te|period|mwp)\b.*", heading.lower()):
        return "which period is this? Head the column Tp, Tz or Tm01"
    near = difflib.get_close_matches(re.sub(r"\W+", "_", heading.lower()), UNITS, 1, 0.7)
    advice = f"did you mean {near[0]}?" if near else "a column of text for people may be headed `remarks`."
    return (
        f"this heading, or its unit, is not known; {advice} Rename the column, {_SETTLE} --column"
        f' "{heading}=KEY" or "{heading}={IGNORED}"'
    )


def _which_way(quantity: str) -> str:
    subject = quantity.removesuffix("_direction")
    return (
        f"does this say where the {subject} comes from, or where it goes? Head the column {subject}_from_deg or"
        f" {subject}_to_deg if it is by the compass, or {subject}_heading_deg if it is anticlockwise from x;"
        f" {_SETTLE} --directions from, to, heading or metocean (wind and waves from, current to)"
    )


def _family(quantity: str) -> str:
    """Columns of one family say the same thing."""
    if quantity in headings.DIRECTIONS:
        return f"the {quantity.partition('_')[0]}'s direction"
    return "the probability" if quantity in _WEIGHTS else quantity.replace("wind_std_m_s", "turbulence")


def _as_components(columns: list[Column]) -> list[Column]:
    """Reanalyses call the wind's eastward and northward parts u and v."""
    winds = {one.heading[:1].lower(): one for one in columns if one.meaning.quantity == "wind_speed_m_s"}
    if set(winds) != {"u", "v"} or winds["u"].heading[1:] != winds["v"].heading[1:]:
        return columns
    parts = {winds["u"].heading: "wind_east_m_s", winds["v"].heading: "wind_north_m_s"}
    return [
        one._replace(meaning=replace(one.meaning, quantity=parts.get(one.heading, one.meaning.quantity)))
        for one in columns
    ]


def _column_faults(sheet: Sheet, line: int, columns: Sequence[Column]) -> Iterator[InputError]:
    seen: dict[str, str] = {}
    for heading, meaning, _ in columns:
        quantity, family = meaning.quantity, _family(meaning.quantity)
        if quantity in headings.UNSETTLED:
            yield sheet.fault(_which_way(quantity), line, heading)
        elif meaning.unit and quantity in UNITS and meaning.unit not in UNITS[quantity]:
            yield sheet.fault(f"this comes in {_or(UNITS[quantity])}, not in {meaning.unit}", line, heading)
        elif family in seen and quantity not in (IGNORED, headings.UNKNOWN, REMARK, headings.TIME, "name"):
            message = (
                f"{family} stands twice, also as {seen[family]}; remove one, {_SETTLE} --column"
                f' "{heading}={IGNORED}"'
            )
            yield sheet.fault(message, line, heading)
        seen.setdefault(family, heading)


def checked(table: Table) -> Table:
    raise_all(list(_column_faults(table.sheet, table.heading_line, table.columns)))
    given = {one.meaning.quantity for one in table.columns}
    for needed, name in (({"wave_height_m"}, "Hs"), (set(PERIODS), "Tp or Tz")):
        if not needed & given:
            raise table.sheet.fault(
                f"no column gives {name}, which a site needs; add one", table.heading_line
            )
    return table


def table_of(sheet: Sheet, start: int, choices: Choices) -> Table:
    """The table whose headings are the sheet's row number `start`."""
    names, body, notes = sheet.rows[start], sheet.rows[start + 1 :], list(sheet.notes)
    meanings = [_meaning(cell, choices) for cell in names.cells]
    if body and _is_unit_row(body[0]):
        units, body = body[0], body[1:]
        for n, cell in enumerate(units.cells[: len(meanings)]):
            meanings[n] = _with_unit(meanings[n], cell, sheet, units.line, names.cells[n])
    below = [row for row in body[-10:] if preamble.site_value(row)]
    stated = preamble.read(sheet, [*sheet.rows[:start], *below], notes)
    rows = list(_data_rows(sheet, [row for row in body if row not in below] if below else body, names, notes))
    if not rows:
        raise sheet.fault("the table has headings and no rows", names.line)
    given = {one.quantity for one in meanings if one}
    unlabelled = len(rows) > LONGEST_LIST and not given & {*headings.WORDS}
    timed = headings.TIME in given or {"year", "month"} <= given
    is_series = not given & {*_WEIGHTS} and (timed or unlabelled)
    columns, faults = [], []
    for n, (heading, meaning) in enumerate(zip(names.cells, meanings, strict=True)):
        cells = [row.cells[n] if n < len(row.cells) else "" for row in rows]
        if meaning:
            columns.append(Column(heading.lstrip("# "), meaning, cells))
        elif heading in ("", "#") and n == 0 and _counts_rows(cells):
            columns.append(Column("the first column, of row numbers,", Meaning(IGNORED), cells))
        elif not heading and n == 0 and is_series and re.match(r"\d{4}-\d\d", cells[0]):
            columns.append(Column("the first column", Meaning(headings.TIME), cells))
        elif (
            heading and is_series and "wind_speed_m_s" in given
        ):  # a hindcast has dozens that loads do not need
            columns.append(Column(heading, Meaning(headings.UNKNOWN), cells))
        elif heading or any(cell not in BLANKS for cell in cells):
            faults.append(sheet.fault(_unknown(heading, n + 1), names.line, heading))
    columns += [Column(label, meaning, [cell] * len(rows)) for label, meaning, cell in stated.constants]
    columns = _as_components(columns)
    raise_all([*faults, *_column_faults(sheet, names.line, columns)] if faults else [])
    return checked(
        Table(sheet, names.line, [row.line for row in rows], columns, stated.site, notes, is_series)
    )
