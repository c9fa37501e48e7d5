"""Choosing the length scale."""

from __future__ import annotations

import math
from collections.abc import Callable

from floatdeck.errors import DesignError

_RANGE = (0.2, 6.0)  # times the first guess
_TOLERANCE = 0.002  # of the tilt
_DIGITS = 4


def moment_scale(old_moment: float, new_moment: float) -> float:
    """The scale that keeps the ratio of overturning moment to Froude-scaled stiffness (Di Carlo et al. 2024, eq. 7)."""
    return math.sqrt(math.sqrt(new_moment / old_moment))


def scale_for_tilt(tilt_at: Callable[[float], float | DesignError], target: float, guess: float) -> float:
    """The scale whose tilt is just within `target`. `tilt_at` gives an error for a hull that is too small."""
    small, large = 0.0, math.inf  # the answer lies between these
    scale, last, slope = round(guess, _DIGITS), None, -4.0
    refusal = None
    for _ in range(60):
        tilt = tilt_at(scale)
        if isinstance(tilt, DesignError):
            small, refusal, wanted = scale, tilt, scale * 1.15
        else:
            if target * (1 - _TOLERANCE) <= tilt <= target:
                return scale
            small, large = (scale, large) if tilt > target else (small, scale)
            point = (math.log(scale), math.log(max(tilt, 1e-3 * target)))
            if last and point[0] != last[0]:
                slope = min((point[1] - last[1]) / (point[0] - last[0]), -0.5)
            step = (math.log(target * (1 - _TOLERANCE / 2)) - point[1]) / slope
            last, wanted = point, scale * math.exp(max(-0.3, min(step, 0.3)))
        if large - small < 1.5 * 10**-_DIGITS:
            return large  # the smallest hull that works leans less than it may
        scale = round(wanted, _DIGITS)
        if not small < scale < large:
            nudge = 10**-_DIGITS
            scale = round(
                (
                    (small + large) / 2
                    if small and large < math.inf
                    else small + nudge
                    if small
                    else large - nudge
                ),
                _DIGITS,
            )
        if not _RANGE[0] * guess < scale < _RANGE[1] * guess:
            break
    if large < math.inf:
        return large
    raise refusal or DesignError(
        f"no scale up to {small:.2f} brings the tilt down to {target:.2f}°; relax the limit",
        key="limits.tilt_deg",
    )
