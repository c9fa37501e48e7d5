"""Tables as CSV."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

_FORMULA = re.compile(r"[=@\t\r]|[-+](?![\d.,]*(e[-+]?\d+)?( ?%)?$)")  # a signed number is none


def as_text(cell: Any) -> Any:
    """A spreadsheet runs a cell that starts as a formula does, so such text gets an apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def as_written(cell: str) -> str:
    """Undoes `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def csv_text(rows: Iterable[Sequence[Any]]) -> bytes:
    content = io.StringIO()
    csv.writer(content, lineterminator="\n").writerows(map(as_text, row) for row in rows)
    return content.getvalue().encode()
