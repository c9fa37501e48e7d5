"""ROSCO's pitch gain schedule, as its toolbox tunes it (Abbas et al. 2022).

Rotor speed obeys dΩ/dt = A Ω + B β at each point; a PI loop then has frequency ω and damping ζ for
KP = (2 ζ ω + A) / B and KI = ω² / B. A and B are each replaced by a straight line in wind speed.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from floatdeck.model.values import Array, Inputs
from floatdeck.physics.rotor.control_modes import derating
from floatdeck.physics.rotor.steady_curve import Operation, Rotor


@dataclass(frozen=True, eq=False)
class Plant:
    """A and B at the points of the schedule."""

    winds: Array
    a: Array
    b: Array

    def gains(self, frequency: float | Array, damping: float | Array) -> tuple[Array, Array]:
        """The proportional (s) and integral gains that give the loop this frequency (rad/s) and damping ratio."""
        return (2 * damping * frequency + self.a) / self.b, frequency**2 / self.b

    def tuning(self, proportional: Array, integral: Array) -> tuple[Array, Array]:
        """The ω and ζ that these gains stand for, at each point."""
        frequency = np.sqrt(np.maximum(integral * self.b, 1e-12))
        return frequency, (proportional * self.b - self.a) / (2 * frequency)


def schedule_winds(rotor: Rotor, rosco: Inputs) -> Array:
    """The wind at each angle of the schedule: the toolbox's own where the file keeps them."""
    angles = rosco.array("PC_GS_angles")
    points = [rotor.at(rotor.rated_wind), *rotor.above_rated]
    solved = np.interp(angles, [point.pitch for point in points], [point.wind for point in points])
    kept = rosco.array("WE_FOPoles_v")[-len(angles) :] if "WE_FOPoles_v" in rosco else np.zeros(0)
    return kept if len(kept) == len(angles) and np.allclose(kept, solved, rtol=0.1) else solved


def plant_of(rotor: Rotor, rosco: Inputs, inertia: float) -> Plant:
    """`inertia` serves where the file has none of its own."""
    winds, inertia = schedule_winds(rotor, rosco), rosco.get("WE_Jtot") or inertia
    points = (
        Operation(v, rotor.rated_speed, angle, 0, 0, True)
        for v, angle in zip(winds, rosco.array("PC_GS_angles"), strict=True)
    )
    _, by_speed, by_pitch = np.array([rotor.slopes(point)[1] for point in points]).T
    if rosco.get("VS_ConstPower"):
        by_speed = by_speed + rosco.number("VS_RtPwr") * derating(rosco).torque / rotor.rated_speed**2
    a, b = by_speed / inertia, by_pitch * rosco.number("WE_GearboxRatio") / inertia
    if np.ptp(winds) > 0:
        a, b = (np.polyval(np.polyfit(winds, values, 1), winds) for values in (a, b))
    return Plant(winds, a, b)


def feedback_gain(rotor: Rotor, point: Operation, lever: float) -> float:
    """The floating feedback that cancels the nacelle's motion in rotor torque; `lever` is 1 for a velocity."""
    by_wind, _, by_pitch = rotor.slopes(point)[1]
    return float(by_wind / by_pitch * lever)
