"""A scale as people write it, such as 1:50, and the keys of a case that `similar` reads."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from floatdeck.errors import InputError

SIMILAR = "similar"
SIMILAR_KEYS = (
    *("format_version", "floater", "title", "method", "scale"),
    *("openfast_version", "controller_library", "mooring.source_file", "mooring.strategy", "inputs"),
)
_FLOATER_ALONE = 5  # no floater grows or shrinks by more under a real turbine
_TERM = r"(\d{1,12}(?:\.\d*)?|\.\d+)"
RATIO = re.compile(rf"{_TERM}\s*[:/]\s*{_TERM}")


def with_ratio_read(values: Mapping[str, Any], file: str | None, line: int | None) -> Mapping[str, Any]:
    """A case's values with a scale such as 1:50 or 1/50 as one number, new length over old.

    Only `similar` takes a ratio. Of a floater, 1:1.5 is said for either way, and is left to be refused.
    """
    typed = values.get("scale")
    found = RATIO.fullmatch(typed.strip()) if isinstance(typed, str) else None
    if found is None:
        return values
    new, old = float(found[1]), float(found[2])
    if not (new and old):
        raise InputError("both sides of a ratio must be above 0, as in 1:50", file, line, "scale")
    if values.get("method") == SIMILAR:
        return {**values, "scale": new / old}
    if max(new / old, old / new) > _FLOATER_ALONE:
        message = (
            f"{typed} is the scale of a model. To scale the whole deck, turbine and all, use --method similar"
        )
        raise InputError(message, file, line, "scale")
    return values


def as_ratio(scale: float, digits: int = 6) -> str:
    return f"1:{1 / scale:.{digits}g}" if scale < 1 else f"{scale:.{digits}g}:1"
