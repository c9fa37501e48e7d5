"""Tables as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any


def csv_text(rows: Iterable[Sequence[Any]]) -> bytes:
    """A spreadsheet runs a cell that starts as a formula does, so such text gets an apostrophe."""
    content = io.StringIO()
    for row in rows:
        risky = (
            isinstance(cell, str) and cell[:1] in ("=", "+", "-", "@") and cell[1:2].isalpha() for cell in row
        )
        csv.writer(content, lineterminator="\n").writerow(
            f"'{cell}" if one else cell for cell, one in zip(row, risky, strict=True)
        )
    return content.getvalue().encode()
