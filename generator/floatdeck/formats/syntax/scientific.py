"""Whole columns of numbers in scientific notation. Python's formatting takes four times as long."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from floatdeck.model.values import Array


def _figures(numbers: NDArray[np.int64], count: int) -> list[NDArray[np.int64]]:
    return [ord("0") + numbers // 10**place % 10 for place in reversed(range(count))]


def spelled(values: Array, digits: int) -> NDArray[np.bytes_]:
    """Each value as the format `% .6E` gives it, where `digits` is 7."""
    with np.errstate(all="ignore"):
        exponents = np.floor(np.log10(np.where(values == 0, 1.0, np.abs(values))))
        scaled = np.abs(values) * 10.0 ** (digits - 1 - exponents)
        rounded = np.rint(scaled)
        # Near a tie, or a power of ten, the error of scaling could change a digit.
        sure = (np.abs(scaled - rounded) < 0.5 - 1e-14 * scaled) & (np.abs(exponents) < 100)
        sure &= (values == 0) | ((scaled >= 10.0 ** (digits - 1)) & (rounded < 10.0**digits))
    first, *rest = _figures(np.where(sure, rounded, 0).astype(np.int64), digits)
    power = _figures(np.where(sure, np.abs(exponents), 0).astype(np.int64), 2)
    sign = np.where(np.signbit(values), ord("-"), ord(" "))
    power_sign = np.where(exponents < 0, ord("-"), ord("+"))
    letters = np.zeros((len(values), digits + 7), dtype=np.uint8)  # with room for a third digit of the power
    spelling: list[NDArray[np.int64] | int] = [sign, first, ord("."), *rest, ord("E"), power_sign, *power]
    for place, letter in enumerate(spelling):
        letters[:, place] = letter
    words = letters.view(f"S{digits + 7}")[:, 0]
    words[~sure] = [b"% .*E" % (digits - 1, value) for value in values[~sure].tolist()]
    return words
