"""Numbers as people type them in a table. Fortran's ways, in which 2-3 is 0.002, do not hold here."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

BLANKS = ("", "-", "–", "—")
BELOW = ("<", "≤")
COMPASS_POINTS = (
    "N",
    "NNE",
    "NE",
    "ENE",
    "E",
    "ESE",
    "SE",
    "SSE",
    "S",
    "SSW",
    "SW",
    "WSW",
    "W",
    "WNW",
    "NW",
    "NNW",
)
_DIGITS = r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(rf"({_DIGITS})\s*([A-Za-z%‰°][A-Za-z/]*)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([ '’][0-9]{3})+([.,][0-9]+)?")
_BIN = re.compile(rf"({_DIGITS})\s*(?:-|–|—|to|\.\.)\s*({_DIGITS})\s*([A-Za-z%°][A-Za-z/]*)?")
_INTERVAL = re.compile(rf"[\[(\]]\s*({_DIGITS})\s*(?:[,;]|-|–)\s*({_DIGITS})\s*[\])\[]()")
_BELOW = re.compile(rf"(?:<=?|≤)\s*()({_DIGITS})\s*([A-Za-z%°][A-Za-z/]*)?")
_ABOVE = re.compile(rf"(?:>=?|≥)\s*{_DIGITS}.*|{_DIGITS}\s*\+")
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d\d?[-. ](jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec).*", re.IGNORECASE
)


class Typed(NamedTuple):
    """A number, or the bin from `low` to `high`, with any unit that stood in its cell."""

    low: float
    high: float
    unit: str = ""

    @property
    def is_bin(self) -> bool:
        return self.low != self.high


def _plain(digits: str) -> float:
    return float(digits.replace(",", ".") or 0)


def typed(cell: str) -> Typed | None:
    """None if the cell holds neither a finite number nor a bin."""
    if _THOUSANDS.fullmatch(cell):
        cell = re.sub(r"[ '’]", "", cell)
    if found := _NUMBER.fullmatch(cell):
        value = _plain(found[1])
        return Typed(value, value, found[2] or "") if math.isfinite(value) else None
    if found := _BIN.fullmatch(cell) or _INTERVAL.fullmatch(cell) or _BELOW.fullmatch(cell):
        return Typed(_plain(found[1]), _plain(found[2]), found[3] or "")
    return None


def why_no_number(cell: str) -> str:
    if _ABOVE.fullmatch(cell):
        return f"{cell} is a bin with no upper end, so its middle is unknown; write both ends, as in 10-11"
    if _DATE.fullmatch(cell):
        return f"{cell} is a date. A spreadsheet turns a bin such as 2-3 into one; format the column as text"
    if cell.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return f"it should be a finite number, not {cell}"
    return f"it should be a number, not {cell[:40]!r}"
