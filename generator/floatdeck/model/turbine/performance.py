"""A rotor's table of power and thrust coefficients."""

from __future__ import annotations

from dataclasses import dataclass, field

from floatdeck.model.values import Array


@dataclass(frozen=True, eq=False)
class Performance:
    """Cp and Ct with a row for each tip-speed ratio and a column for each blade pitch (rad)."""

    pitch: Array = field(repr=False)
    tip_speed_ratio: Array = field(repr=False)
    power: Array = field(repr=False)
    thrust: Array = field(repr=False)
    text: str = field(default="", repr=False)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Performance) and self._numbers() == other._numbers()

    def __hash__(self) -> int:
        return hash(self._numbers())

    def _numbers(self) -> tuple[bytes, ...]:
        return tuple(part.tobytes() for part in (self.pitch, self.tip_speed_ratio, self.power, self.thrust))
