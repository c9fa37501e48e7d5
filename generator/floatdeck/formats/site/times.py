"""The times of a series, and how well they cover a year."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from floatdeck.formats.site.headings import HOURS_A_YEAR, TIME, TIME_PARTS
from floatdeck.formats.site.table import Table
from floatdeck.model.findings import Finding, note, warning

_PACKED = re.compile(r"(\d{4})(\d\d)(\d\d)[T ]?(\d\d)?(\d\d)?\d*")
_SEPARATED = re.compile(r"(\d{1,4})\D(\d\d?)\D(\d{1,4})(?:\D{1,3}(\d\d?)(?:\D?(\d\d?))?)?.*")
_WHOLE_YEARS = 0.08  # of the record; a part of a year beyond this favours its seasons
_GAPPY = 0.1
Wholes = NDArray[np.int64]


def _minutes(year: Wholes, month: Wholes, day: Wholes, hour: Wholes, minute: Wholes) -> Wholes | None:
    if year.min() < 1800 or year.max() > 2300 or month.max() > 12 or day.max() > 31:
        return None
    first = (12 * (year - 1970) + month - 1).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    return np.asarray(((first + day - 1) * 24 + hour) * 60 + minute)


def _fields(stamps: Sequence[str]) -> Wholes | None:
    pattern = _PACKED if _PACKED.fullmatch(stamps[0]) else _SEPARATED
    parts: list[int] = []
    for stamp in stamps:
        if not (found := pattern.fullmatch(stamp)):
            return None
        parts += map(int, found.groups("0"))
    return np.array(parts, dtype=np.int64).reshape(-1, 5)


def _times(table: Table) -> Wholes | None:
    """In minutes; None if they cannot be read."""
    parts = [one.cells for one in table.columns if one.meaning.quantity == TIME] or [
        one.cells for part in TIME_PARTS if (one := table.column(part))
    ]
    fields = _fields(["-".join(cells) for cells in zip(*parts, strict=True)]) if parts else None
    if fields is None:
        return None
    first, second, third, hour, minute = fields.T
    readings = (
        _minutes(*date, hour, minute)
        for date in ((first, second, third), (third, second, first), (third, first, second))
    )
    # Of day first and month first, the one that keeps the rows in order.
    return min(
        (one for one in readings if one is not None), key=lambda one: (np.diff(one) < 0).sum(), default=None
    )


def coverage(table: Table) -> Iterator[Finding]:
    """What the series' times say of gaps, repeats and seasons."""
    sheet, times = table.sheet, _times(table)
    origin, rows = sheet.origin(table.heading_line), len(table.lines)
    if times is None or len(distinct := np.unique(times)) < 2:
        message = (
            f"The {rows:,} rows are taken for a series of equal steps. They have no dates that can be read, such as"
            " 2014-01-31 23:00, so gaps in time are not counted."
        )
        yield warning("site-coverage", sheet.said(message), origin)
        return
    step = float(np.median(np.diff(distinct)))
    expected = round((distinct[-1] - distinct[0]) / step) + 1
    years, missing = expected * step / 60 / HOURS_A_YEAR, max(expected - len(distinct), 0)
    every = f"{step / 60:g} h" if step >= 60 else f"{step:g} min"
    message = f"The series has {rows:,} rows, one every {every}, over {years:.2f} years. {missing:,} steps are missing."
    yield (warning if missing > _GAPPY * expected else note)("site-coverage", sheet.said(message), origin)
    if repeated := rows - len(distinct):
        message = f"{repeated:,} rows repeat the time of another, and each counts. Does the file hold several places?"
        yield warning("site-coverage", sheet.said(message), origin)
    if (np.diff(distinct) < 0.75 * step).mean() > _GAPPY / 2:
        message = "The step is shorter in a part of the series. Each row counts alike, so that part counts too much."
        yield warning("site-coverage", sheet.said(message), origin)
    if abs(years - max(round(years), 1)) > _WHOLE_YEARS * years:
        message = (
            "The series is no whole number of years, so some seasons count too much. Cut it to whole years."
        )
        yield warning("site-coverage", sheet.said(message), origin)
