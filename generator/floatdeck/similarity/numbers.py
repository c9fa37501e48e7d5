"""Scaled numbers that come back as they were, and that OpenFAST divides into the same counts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from floatdeck.model.values import is_number, rounded

_DIGITS, _TYPED_DIGITS = 12, 7
_NOISE = 1e-10  # what scaling there and back can leave, and a tenth of what `diff` calls a change
_NUDGE = 2e-11


def tidied(value: Any) -> Any:
    """Each float without the noise of an earlier scaling: 0.025, and not 0.0250000000001."""
    if isinstance(value, tuple):
        return tuple(map(tidied, value))
    if not isinstance(value, float):
        return value
    short = rounded(value, _TYPED_DIGITS)
    return short if math.isclose(short, value, rel_tol=_NOISE) else value


def times(value: Any, factor: float) -> Any:
    """Each number in `value` times `factor`, to significant digits. Words such as "default" pass."""
    if isinstance(value, tuple):
        return tuple(times(part, factor) for part in value)
    if not is_number(value) or value == 0 or factor == 1:
        return value
    return tidied(rounded(value * factor, _DIGITS))


def in_step_with(step: float, main: float) -> float:
    """`step` as an exact multiple or fraction of `main`, if it is one but for rounding. OpenFAST demands 14 digits."""
    if min(step, main) <= 0:
        return step
    exact = main * round(step / main) if step >= main else main / round(main / step)
    return rounded(exact, 15) if math.isclose(exact, step, rel_tol=3 * _NOISE) else step


def _nudged(value: float) -> Iterator[float]:
    return (rounded(value * (1 + nudges * _NUDGE), 15) for nudges in (0, 1, -1, 2, -2, 4, -4, 12, -12))


def dividing_into(count: int, whole: float, part: float) -> float:
    """`part`, nudged so that `whole` over it rounds up to `count`. The last digit would otherwise decide."""
    return next((one for one in _nudged(part) if math.ceil(whole / one) == count), part)


def made_of(count: int, whole: float, part: float) -> float:
    """The same, with `whole` nudged."""
    return next((one for one in _nudged(whole) if math.ceil(one / part) == count), whole)
