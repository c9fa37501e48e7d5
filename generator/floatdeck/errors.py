"""The errors that floatdeck raises."""

from __future__ import annotations

from collections.abc import Sequence


class FloatdeckError(Exception):
    """Base of every error. `file`, `line` and `key` say where, or are None."""

    def __init__(
        self, message: str, file: str | None = None, line: int | None = None, key: str | None = None
    ) -> None:
        super().__init__(message, file, line, key)
        self.message = message
        self.file = file or None
        self.line = line or None
        self.key = key or None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return ": ".join(part for part in (place, self.key, self.message) if part)


class InputError(FloatdeckError):
    """The input cannot be used. The command exits with status 2."""


class DesignError(FloatdeckError):
    """No design meets the limits. The command exits with status 1."""


class Faults(InputError):
    """Several faults, reported at once. The attributes are those of the first."""

    def __init__(self, faults: Sequence[FloatdeckError]) -> None:
        first = faults[0]
        super().__init__(first.message, first.file, first.line, first.key)
        self.faults = tuple(faults)
        self.args = (self.faults,)

    def __str__(self) -> str:
        return "\n".join(str(fault) for fault in self.faults)


class Unmodelled(InputError):
    """A figure depends on something that the physics does not model."""


def raise_all(faults: Sequence[FloatdeckError]) -> None:
    """Raise the faults as one error, if there are any."""
    flat = [one for fault in faults for one in (fault.faults if isinstance(fault, Faults) else [fault])]
    unique = list({str(fault): fault for fault in flat}.values())
    if unique:
        raise unique[0] if len(unique) == 1 else Faults(unique)
