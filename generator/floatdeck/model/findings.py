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
    """One thing about a deck that is wrong, doubtful or worth knowing. `Check.findings` holds them.

    Attributes:
        severity: "error", "warning" or "note". Only an error makes `Check.ok` false.
        code: The name of the kind of finding, which scripts can rely on. docs/check.md lists them.
        message: What was found and what to do about it. Its wording may change.
        file: The input file, from the folder of the .fst file; empty if no file is concerned.
        line: The line in that file, counted from 1; 0 if no line is concerned.

    Example:
        >>> findings = floatdeck.check("iti-barge").findings
        >>> [(found.severity, found.file) for found in findings if found.code == "heave-imbalance"]
        [('warning', 'ElastoDyn.dat')]
    """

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
