"""A version of OpenFAST as people name it."""

from __future__ import annotations

import re

_SPELLED = re.compile(
    r"(?:openfast[-_ ]*)?(?:v\.? ?)?(\d{1,3})(?:\.(\d{1,3})(?:\.(?:\d+|x))?)?", re.IGNORECASE
)


def short_version(name: object) -> str | None:
    """`5.0` for 5, v5.0.0 or OpenFAST-v5.0.1; None for what names no version."""
    found = _SPELLED.fullmatch(str(name).strip())
    return f"{found[1]}.{found[2] or 0}" if found else None
