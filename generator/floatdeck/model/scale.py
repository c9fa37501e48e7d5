"""A scale as people write it, such as 1:50, and the keys of a case that `similar` reads."""

from __future__ import annotations

import re

SIMILAR = "similar"
SIMILAR_KEYS = (
    *("format_version", "floater", "title", "method", "scale"),
    *("openfast_version", "controller_library", "mooring.source_file", "mooring.strategy"),
)
_TERM = r"(\d{1,12}(?:\.\d*)?|\.\d+)"
RATIO = re.compile(rf"{_TERM}\s*[:/]\s*{_TERM}")


def from_ratio(value: object) -> object:
    """New length to old as one number: 1:50 and 1/50 are 0.02. Any other value passes."""
    found = RATIO.fullmatch(value.strip()) if isinstance(value, str) else None
    if found is None:
        return value
    if not (float(found[1]) and float(found[2])):
        raise ValueError("both sides of a ratio must be above 0, as in 1:50")
    return float(found[1]) / float(found[2])


def as_ratio(scale: float, digits: int = 6) -> str:
    return f"1:{1 / scale:.{digits}g}" if scale < 1 else f"{scale:.{digits}g}:1"
