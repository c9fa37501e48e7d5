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
    """One input that differs. `departure` is from Froude's law, as a share: 0 where the value follows it."""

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
