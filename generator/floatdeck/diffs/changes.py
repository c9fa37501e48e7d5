"""A change, and how near two values must be to count as the same."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import numpy as np

from floatdeck.model.values import Array

FOLLOWS = 0.005  # a value this near its Froude-scaled one follows the law; hand-typed values have few digits


@dataclass(frozen=True)
class Change:
    """One input that differs between two decks. `Diff.changes` holds them.

    Attributes:
        module: The module or file, such as "ElastoDyn".
        key: The input's name. A table's column is "Table.Column".
        old, new: The two values, in `unit`. A column or a set of WAMIT data is given in summary.
        unit: The input's unit; empty if it has none.
        ratio: New over old, or None where no single ratio applies.
        froude_power: The power of the length scale that Froude scaling gives this input, or None.
        departure: The fraction by which the new value is off the Froude-scaled one. It is 0 within 0.5 %,
            and None where the decks have no scale or the input has no power.
        detail: More about the change in words, such as how many rows differ.

    Example:
        >>> changes = floatdeck.diff("iti-barge", "oc4-semi", module="ElastoDyn").changes
        >>> next((one.old, one.new, one.unit) for one in changes if one.key == "PtfmMass")
        (5452000.0, 3852180.0, 'kg')
    """

    module: str
    key: str
    old: Any
    new: Any
    unit: str = ""
    ratio: float | None = None
    froude_power: float | None = None
    departure: float | None = None
    detail: str = ""


class Tolerance(NamedTuple):
    relative: float
    absolute: float

    def beyond(self, old: Array, new: Array, size: Array | float) -> Array:
        return np.asarray(np.abs(new - old) > self.absolute + self.relative * size)


def matches(pattern: str, module: str, key: str) -> bool:
    """A pattern names a key, a table's column, or `module.key`, in any letter case, with * and ? as wildcards."""
    keys = (key, key.rsplit(".", 1)[-1], key.split(".")[0], key.split("(")[0])
    return any(
        fnmatchcase(name.lower(), pattern.lower()) for one in keys for name in (one, f"{module}.{one}")
    )


@dataclass(frozen=True)
class Rules:
    default: Tolerance
    per_key: Mapping[str, Tolerance] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    module: str | None = None

    def covers(self, module: str, key: str) -> bool:
        chosen = self.module is None or module.lower().startswith(self.module.lower())
        return chosen and not any(matches(pattern, module, key) for pattern in self.ignore)

    def tolerance(self, module: str, key: str) -> Tolerance:
        """The last pattern that matches wins."""
        return next(
            (one for pattern, one in reversed(list(self.per_key.items())) if matches(pattern, module, key)),
            self.default,
        )


def worst_departure(expected: Array, actual: Array) -> float:
    """The greatest share by which `actual` is off `expected`, with its sign; 0 if all follow."""
    floor = 1e-4 * max(float(np.abs(expected).max(initial=0)), float(np.abs(actual).max(initial=0)), 1e-300)
    shares = (
        (actual - expected)
        / np.where(np.abs(expected) > floor, expected, np.copysign(np.maximum(np.abs(actual), floor), actual))
    ).ravel()
    worst = float(shares[np.abs(shares).argmax()]) if len(shares) else 0.0
    return worst if abs(worst) > FOLLOWS else 0.0
