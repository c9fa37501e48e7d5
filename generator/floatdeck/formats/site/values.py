"""A table's columns as numbers, under the keys and in the units of a condition."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from floatdeck.errors import InputError, raise_all
from floatdeck.formats.cells import BELOW, BLANKS, COMPASS_POINTS, typed, why_no_number
from floatdeck.formats.sheets import NEVER_COMPUTED
from floatdeck.formats.site import headings
from floatdeck.formats.site.headings import HOURS_A_YEAR, PERIODS, UNITS, unit_named
from floatdeck.formats.site.table import Column, Table
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.values import Array
from floatdeck.model.wave_periods import peak_period

_MOST_FAULTS = 20
_GAPS = {"nan", "na", "n/a", "#n/a", "null", "none", "mm", "missing", "--", "?"}
_NINES = re.compile(r"9\.99+")  # a fill value that a sea or a wind could also have
# What a series can hold. Any other value is a fill value, such as 99 or -999.
_POSSIBLE = {
    "wave_height_m": (0, 30),
    **dict.fromkeys(PERIODS, (0, 40)),
    "wind_speed_m_s": (0, 90),
    **dict.fromkeys(("wind_east_m_s", "wind_north_m_s"), (-90, 90)),
    "wind_std_m_s": (0, 20),
    "turbulence": (0, 5),
    "current_m_s": (0, 6),
    "peak_shape": (1, 7),
    "shear_exponent": (-1, 1),
    **dict.fromkeys(headings.DIRECTIONS, (-360, 360)),
}
_LABELS = {
    "wave_height_m": "Hs",
    **PERIODS,
    "wind_speed_m_s": "the mean wind",
    "wind_east_m_s": "the wind toward the east",
    "wind_north_m_s": "the wind toward the north",
    "wind_std_m_s": "the wind's σ",
    "turbulence": "the turbulence intensity",
    "current_m_s": "the current at the surface",
    "hours": "hours of occurrence",
    "count": "a count of occurrences",
    "dlc": "the DLC",
    "return_period": "the return period, and joins the name",
    **{
        f"{subject}_from_deg": f"where the {subject} comes from, by the compass"
        for subject in headings.SUBJECTS
    },
    **{f"{subject}_to_deg": f"where the {subject} goes, by the compass" for subject in headings.SUBJECTS},
    **{
        f"{subject}_heading_deg": f"where the {subject} goes, anticlockwise from x"
        for subject in headings.SUBJECTS
    },
}
_NEEDS = {
    "wind_std_m_s": "the mean wind",
    "wind_east_m_s": "wind_north_m_s",
    "wind_north_m_s": "wind_east_m_s",
}
_REVERSED = {
    "wind_to_deg": "wind_from_deg",
    "wave_to_deg": "wave_from_deg",
    "current_from_deg": "current_to_deg",
}


@dataclass
class Values:
    """An array for each key, with NaN where a cell is empty."""

    arrays: dict[str, Array] = field(default_factory=dict)
    wind_height: float | None = None
    wind_at_hub: bool = False
    notes: list[Finding] = field(default_factory=list)
    fills: dict[str, Counter[str]] = field(default_factory=dict)  # of a series, by heading


class _Cell(NamedTuple):
    value: float
    is_bin: bool = False


def _cell(cell: str, column: Column, is_series: bool) -> _Cell:
    """Raises a ValueError with the message."""
    quantity, units = column.meaning.quantity, UNITS[column.meaning.quantity]
    if cell in BLANKS or (is_series and cell.lower() in _GAPS):
        return _Cell(math.nan)
    if cell == NEVER_COMPUTED:
        raise ValueError("this formula has no stored value; open the workbook in a spreadsheet and save it")
    if quantity in headings.DIRECTIONS and "heading" not in quantity and cell.upper() in COMPASS_POINTS:
        return _Cell(22.5 * COMPASS_POINTS.index(cell.upper()))
    marks = ".," if quantity == "duration_s" else "," if quantity in ("hours", "count") else ""
    if marks and re.fullmatch(rf"[1-9]\d{{0,2}}([{marks}]\d{{3}})+", cell):
        raise ValueError(f"{cell} could have a mark for thousands; write it without one")
    found = typed(cell)
    unit = unit_named(found.unit) if found and found.unit else column.meaning.unit
    if found is None or (unit != "" and unit not in units):
        raise ValueError(why_no_number(cell))
    factor = units[unit] if unit else 1.0
    if quantity in headings.DIRECTIONS and factor * (found.high - found.low) > 180:
        raise ValueError(
            f"{cell} is too wide a sector to have a direction; for all directions, leave the cell empty"
        )
    if found.low > found.high and quantity in headings.DIRECTIONS:  # a sector through north
        return _Cell((factor * (found.low + found.high) / 2 + 180) % 360, True)
    if found.low > found.high or (found.is_bin and quantity in ("probability", "hours", "count")):
        raise ValueError(f"{cell} is neither a number, nor a bin of a wind or a sea from low to high")
    return _Cell(factor * (found.low + found.high) / 2, found.is_bin)


def _numbers(table: Table, column: Column, faults: list[InputError]) -> tuple[Array, bool]:
    """Also says whether any cell is a bin."""
    if table.is_series:
        try:
            plain = np.array(column.cells, dtype=float)
            return plain * UNITS[column.meaning.quantity].get(column.meaning.unit, 1.0), False
        except ValueError:
            pass
    known: dict[str, _Cell] = {}
    if len(classes := [cell for cell in dict.fromkeys(column.cells) if cell.startswith(BELOW)]) > 1:
        message = (
            f"{classes[0]} and {classes[1]} give no lower ends, so their middles are unknown; write both ends"
        )
        faults.append(table.sheet.fault(message, table.lines[column.cells.index(classes[1])], column.heading))
    for cell, line in zip(column.cells, table.lines, strict=True):
        if cell not in known:
            try:
                known[cell] = _cell(cell, column, table.is_series)
            except ValueError as problem:
                known[cell] = _Cell(math.nan)
                faults.append(table.sheet.fault(str(problem), line, column.heading))
    return np.array([known[cell].value for cell in column.cells]), any(one.is_bin for one in known.values())


def _without_fills(column: Column, values: Array) -> tuple[Array, Counter[str]]:
    low, high = _POSSIBLE.get(column.meaning.quantity, (-math.inf, math.inf))
    good = (values >= low) & (values <= high)
    if column.meaning.quantity not in headings.DIRECTIONS:  # 99 knots or 99 % would pass for possible
        stated = values / UNITS[column.meaning.quantity].get(column.meaning.unit, 1.0)
        good &= ~np.isin(np.abs(stated).round(6), (99, 99.9, 99.99, 999, 999.9, 9999))
    top = values[good].max(initial=0.0)
    if _NINES.fullmatch(f"{top:g}") and (values == top).sum() > 2:
        good &= values != top
    fills = Counter(column.cells[n] or "empty" for n in np.flatnonzero(~good).tolist())
    return np.where(good, values, np.nan), fills


def _as_probability(arrays: dict[str, Array], column: Column) -> str:
    """Gives what was done, in words."""
    quantity = column.meaning.quantity
    values = arrays.pop(quantity)
    total = float(np.nansum(values))
    whole, words = 1.0, ""
    if quantity == "probability":
        bare = not column.meaning.unit and not any("%" in cell for cell in column.cells)
        if bare and abs(total - 100) < 2:
            whole, words = 100.0, f", as a percentage since it sums to {total:.4g}"
    elif quantity == "hours" and total < 0.995 * HOURS_A_YEAR:
        whole, words = HOURS_A_YEAR, f", out of {HOURS_A_YEAR:,.0f} a year"
    elif total:
        whole, words = total, f", out of their sum of {total:,.6g}"
    arrays["probability"] = values / whole
    return words


def _with_peak_period(arrays: dict[str, Array], column: Column) -> str:
    quantity = column.meaning.quantity
    period = arrays.pop(quantity)
    shape = arrays.get("peak_shape", np.full_like(period, np.nan))
    arrays["wave_period_s"] = peak_period(PERIODS[quantity], period, arrays["wave_height_m"], shape).round(3)
    ratios = arrays["wave_period_s"][period > 0] / period[period > 0]
    times = (
        f", {np.nanmin(ratios):.2f} to {np.nanmax(ratios):.2f} times as long"
        if np.isfinite(ratios).any()
        else ""
    )
    return f", and is taken to the Tp of a JONSWAP sea{times}"


def _derive_wind(arrays: dict[str, Array]) -> None:
    if "wind_east_m_s" in arrays and "wind_north_m_s" in arrays:
        east, north = arrays.pop("wind_east_m_s"), arrays.pop("wind_north_m_s")
        arrays["wind_speed_m_s"] = np.hypot(east, north)
        arrays.setdefault("wind_from_deg", np.degrees(np.arctan2(-east, -north)) % 360)
    if "wind_std_m_s" in arrays and "wind_speed_m_s" in arrays:
        wind = arrays["wind_speed_m_s"]
        arrays["turbulence"] = arrays.pop("wind_std_m_s") / np.where(wind > 0, wind, np.inf)
    for stated, key in _REVERSED.items():
        if stated in arrays:
            arrays[key] = (arrays.pop(stated) + 180) % 360


def _unused(table: Table) -> dict[str, str]:
    """Why a column is not read, by its heading."""
    periods = [one for quantity in PERIODS if (one := table.column(quantity))]
    reasons = {
        one.heading: f"is not used, since {periods[0].heading} gives the period" for one in periods[1:]
    }
    for heading, meaning, _ in table.columns:
        if meaning.quantity in (headings.IGNORED, headings.REMARK):
            reasons[heading] = "is not used"
        elif meaning.quantity in (headings.TIME, *headings.TIME_PARTS):
            reasons[heading] = "is the time" if table.is_series else "is not used"
    return reasons


def _reading(column: Column) -> str:
    quantity, unit, height = column.meaning.quantity, column.meaning.unit, column.meaning.height
    unit = unit or next(iter(UNITS.get(quantity, ("-",))))
    label = _LABELS.get(quantity) or "the " + re.sub(r"_s$", "", quantity).replace("_", " ")
    return f"is {label}{f' at {height:g} m' if height else ''}{f', in {unit}' * (unit != '-')}"


def values_of(table: Table) -> Values:
    """The first note says how each column was understood."""
    values, faults, unused = Values(), list[InputError](), _unused(table)
    said = {one.heading: unused.get(one.heading) or _reading(one) for one in table.columns}
    numeric = [one for one in table.columns if one.meaning.quantity in UNITS and one.heading not in unused]
    for column in numeric:
        array, binned = _numbers(table, column, faults)
        if table.is_series:
            array, values.fills[column.heading] = _without_fills(column, array)
        values.arrays[column.meaning.quantity] = array
        values.wind_height = values.wind_height or column.meaning.height
        values.wind_at_hub |= column.meaning.quantity == "wind_speed_m_s" and "hub" in column.heading.lower()
        said[column.heading] += ", at the middle of each bin" * binned
    raise_all(faults[:_MOST_FAULTS])
    for column in numeric:
        if column.meaning.quantity in ("probability", "hours", "count"):
            said[column.heading] += _as_probability(values.arrays, column)
        elif column.meaning.quantity in PERIODS and column.meaning.quantity != "wave_period_s":
            said[column.heading] += _with_peak_period(values.arrays, column)
    _derive_wind(values.arrays)
    if lone := next((one for one in numeric if one.meaning.quantity in values.arrays.keys() & _NEEDS), None):
        raise table.sheet.fault(
            f"this needs {_NEEDS[lone.meaning.quantity]} beside it", table.heading_line, lone.heading
        )
    unknown = [one.heading for one in table.columns if one.meaning.quantity == headings.UNKNOWN]
    sentence = "; ".join(f"{heading} {words}" for heading, words in said.items() if heading not in unknown)
    origin = table.sheet.origin(table.heading_line)
    values.notes = [note("site-columns", table.sheet.said(f"{sentence}."), origin), *table.notes]
    wind = values.arrays.get("wind_speed_m_s")
    if wind is not None and not table.is_series and (empty := np.flatnonzero(np.isnan(wind))).size:
        message = (
            f"The wind is empty in {len(empty)} of the rows, and so is a calm there. Fill it in, or write 0."
        )
        values.notes.append(
            warning("site-reading", table.sheet.said(message), table.sheet.origin(table.lines[empty[0]]))
        )
    if unknown:
        message = f"These unknown columns are not used: {', '.join(unknown)}. To use one, give --column HEADING=KEY."
        values.notes.append(warning("site-reading", table.sheet.said(message), origin))
    return values
