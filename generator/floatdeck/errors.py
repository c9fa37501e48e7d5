"""The errors that floatdeck raises."""

from __future__ import annotations

from collections.abc import Sequence


class FloatdeckError(Exception):
    """The base of every error that floatdeck raises. Its text is "file:line: key: message".

    Attributes:
        message: What is wrong, and what to do about it.
        file: The file at fault, or None.
        line: The line in that file, counted from 1, or None.
        key: The input, option or key of a case at fault, or None.

    Example:
        >>> str(floatdeck.FloatdeckError("a number is needed here", "ElastoDyn.dat", 90, "PtfmMass"))
        'ElastoDyn.dat:90: PtfmMass: a number is needed here'
    """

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
    """A deck, case or option cannot be used. The command exits with status 2.

    Where several faults are found at once, the text has a line for each, and the attributes are the first's.

    Example:
        >>> try:
        ...     floatdeck.read("missing.fst")
        ... except floatdeck.InputError as error:
        ...     print(error.file)
        missing.fst
    """


class UnknownInput(InputError, KeyError):
    """A deck has no input of this name, or several."""


class DesignError(FloatdeckError):
    """The input is valid, but no design meets the limits. The command exits with status 1.

    The message gives the figure that was reached and what to change. `key` names the limit or option, if
    one is at fault.

    Example:
        >>> try:
        ...     floatdeck.upscale("oc3-spar", depth=100, scale=1)
        ... except floatdeck.DesignError as error:
        ...     print(error.key)
        depth
    """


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
