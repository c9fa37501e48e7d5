"""A finding, and the place that it points to."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "note"]


class Origin(NamedTuple):
    """The file and line that a value was read from; empty for a computed value."""

    file: str = ""
    line: int = 0


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong, doubtful or worth knowing."""

    severity: Severity
    code: str
    message: str
    file: str = ""
    line: int = 0


def error(code: str, message: str, origin: Origin | None = None) -> Finding:
    return Finding("error", code, message, *(origin or ()))


def warning(code: str, message: str, origin: Origin | None = None) -> Finding:
    return Finding("warning", code, message, *(origin or ()))


def note(code: str, message: str, origin: Origin | None = None) -> Finding:
    return Finding("note", code, message, *(origin or ()))
