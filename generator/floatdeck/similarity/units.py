"""Figures from one scale to another, by the unit that ends a key or stands in a table.

The terminal imports this as it starts, so it imports nothing heavy.
"""

from __future__ import annotations

import math
from typing import Any

TIME, SPEED, RATE, MASS, FORCE, POWER, MOMENT = 0.5, 0.5, -0.5, 3.0, 3.0, 3.5, 4.0
# The first ending that fits counts.
ENDINGS = {
    **{"_m_m": 0.0, "_deg_m": -1.0, "_n_m": MOMENT, "_rad_s": RATE, "_m_s": SPEED, "_m": 1.0, "_mm": 1.0},
    **{"_m2": 2.0, "_m3": 3.0, "_kg": MASS, "_n": FORCE, "_nm": MOMENT, "_w": POWER, "_s": TIME},
    **{"_hz": RATE, "_rpm": RATE, "_deg": 0.0},
}
_UNITS = {"m": 1.0, "m³": 3.0, "s": TIME, "Hz": RATE, "rad/s": RATE, "m/s": SPEED}
_UNITS |= {"kg": MASS, "N": FORCE, "W": POWER}
_LARGE_UNITS = {"t": (MASS, "kg", 1e3), "kN": (FORCE, "N", 1e3), "MW": (POWER, "W", 1e6)}
_RATIOS = {
    **{"length": 1.0, "time": TIME, "frequency": RATE, "speed": SPEED, "mass": MASS, "force": FORCE},
    **{"moment": MOMENT, "power": POWER, "inertia": 5.0},
}


def ratios_at(scale: float) -> dict[str, float]:
    """New over old, for each kind of quantity."""
    return {name: float(f"{scale**power:.8g}") for name, power in _RATIOS.items()}


def scaled_figures(value: Any, scale: float, power: float = 0.0) -> Any:
    """Plain figures at `scale`. A key that ends in no unit has that of the key above it."""
    if isinstance(value, dict):
        return {
            key: scaled_figures(
                inner, scale, next((n for end, n in ENDINGS.items() if key.endswith(end)), power)
            )
            for key, inner in value.items()
        }
    if isinstance(value, list):
        return [scaled_figures(inner, scale, power) for inner in value]
    return float(f"{value * scale**power:.8g}") if power and isinstance(value, int | float) else value


def model_unit(unit: str, scale: float) -> tuple[str, float, float]:
    """The unit that suits a model, how many of it make `unit`, and the model's figure over the full-size one."""
    power, small, count = _LARGE_UNITS.get(unit, (_UNITS.get(unit, 0.0), unit, 1.0))
    return (small, count, scale**power) if scale**power * count < 30 else (unit, 1.0, scale**power)


def more_decimals(factor: float) -> int:
    """How many more decimals keep the digits of a figure that is `factor` times as great."""
    return math.ceil(-math.log10(factor) - 1e-9)
