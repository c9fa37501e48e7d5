"""What one condition's wind does to rotor and tower, and how they resist the turbine's motion.

A load here has the structure's coordinates, followed by the three moments that it puts on the tower's foot.
"""

from __future__ import annotations

import copy
import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Deck
from floatdeck.model.metocean import Condition
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.potential_flow import Complex
from floatdeck.physics.loads.frequencies import widths
from floatdeck.physics.loads.rotor_response import (
    SPEED,
    THRUST,
    TORQUE,
    WIND,
    OperatingRotor,
    RotorResponse,
    parked_drag_area,
    parked_lift_area,
    parked_response,
)
from floatdeck.physics.loads.turbulence import RotorTurbulence, RotorWind
from floatdeck.physics.rotor.steady_curve import Operation
from floatdeck.physics.structure.mass import apex, drivetrain_inertia, shaft_axis
from floatdeck.physics.structure.rigid_body import carried, rotation, skew

_NOD = math.radians(1.0)


class WindLoads(NamedTuple):
    """Arrays over frequency come first by frequency. Gusts are independent of each other."""

    point: Operation  # the rotor's mean state
    mean: Array
    damping: Array  # load for each coordinate's velocity, with the blades and the rotor's speed held
    stiffness: Array  # what a parked rotor's lift takes off the load, for each coordinate
    thrust: Array  # the load of one newton along the shaft
    controlled: Complex  # the thrust that the controller adds for each coordinate's motion
    gusts: Complex  # load for each gust of unit variance
    speed_by_motion: Complex  # rad/s, for each coordinate's motion
    speed_by_gust: Complex
    obstacle: Unmodelled | None  # why only the mean is known

    def tilted(self, angles: Array) -> WindLoads:
        """With all but the mean in the earth's axes, for a hull at these angles (rad). Gusts then heave it more."""
        rows = np.eye(len(self.thrust))
        rows[:6, :6] = np.kron(np.eye(2), rotation(angles.tolist()))
        columns = rows[:-3, :-3].T
        return self._replace(
            damping=rows @ self.damping @ columns,
            stiffness=rows @ self.stiffness @ columns,
            thrust=rows @ self.thrust,
            controlled=self.controlled @ columns,
            gusts=rows @ self.gusts,
            speed_by_motion=self.speed_by_motion @ columns,
        )


class Wind:
    """The loads on one turbine at the frequencies `omega` (rad/s)."""

    def __init__(self, analysis: Analysis, omega: Array) -> None:
        self.analysis, self.omega, self.deck = analysis, omega, analysis.deck

    @cached_property
    def _turbulence(self) -> RotorTurbulence:
        return RotorTurbulence(self.deck.turbine)

    @cached_property
    def _operating(self) -> OperatingRotor:
        return OperatingRotor(self.deck, self.analysis.rotor, self.omega)

    @cached_property
    def _inertia(self) -> float:
        number = self.deck.turbine.structure.number
        gear = number("GBRatio")
        return drivetrain_inertia(self.deck) - (gear**2 - gear) * number("GenIner")

    @cached_property
    def _parked_area(self) -> float:
        area = parked_drag_area(self.deck)
        if area is None:
            message = "the deck has no aerodynamics or lacks its blades, so the wind's load is unknown"
            raise Unmodelled(message, *self.deck.simulation.origin("CompAero"), "CompAero")
        return area

    def retuned(self, deck: Deck) -> Wind:
        """For a deck that differs in ROSCO's gains and filters alone."""
        operating, _ = copy.copy(self._operating), self._turbulence
        operating.retune(deck)
        other = copy.copy(self)
        other.deck, other._operating = deck, operating
        return other

    def is_operating(self, condition: Condition) -> bool:
        """As the condition states, or else whether its wind lies between cut-in and cut-out."""
        if condition.rotor or not condition.wind_speed_m_s:
            return condition.rotor == "operating"
        return self.analysis.rotor.cut_in <= condition.wind_speed_m_s <= self.analysis.rotor.cut_out

    def mean_power(self, condition: Condition) -> float:
        """The generator's (W), over the gusts that the rotor feels within the condition's duration."""
        if not self.is_operating(condition):
            return 0.0
        felt = math.sqrt(self._spectra(condition, 0.0, math.pi / condition.duration_s).mean_over_rotor.sum())
        assert self.deck.controller is not None
        efficiency = (
            self.deck.controller.servo.number("GenEff") * self.deck.turbine.structure.number("GBoxEff") / 1e4
        )
        return efficiency * self._operating.mean_power(condition.wind_speed_m_s, felt)

    def _rotor(self, condition: Condition, std: float) -> tuple[RotorResponse, Unmodelled | None]:
        wind, count = condition.wind_speed_m_s, len(self.omega)
        if not self.is_operating(condition):
            area = self._parked_area if wind else 0.0
            return parked_response(area, self.deck.site.air_density, wind, std, count), None
        rotor = self.analysis.rotor
        if not rotor.cut_in - 0.5 <= wind <= rotor.cut_out + 0.5:
            raise Unmodelled(
                f"the rotor operates from {rotor.cut_in:g} to {rotor.cut_out:g} m/s, not at {wind:g}; park it"
            )
        try:
            self.analysis.running_plant  # noqa: B018 (it raises where the loop is not ROSCO's)
        except Unmodelled as obstacle:
            held = parked_response(0.0, 0.0, wind, std, count)
            return held._replace(mean=self._operating.mean(wind, std)), obstacle
        return self._operating.response(wind, std), None

    def _spectra(self, condition: Condition, speed: float, slowest: float) -> RotorWind:
        """As variances at each frequency."""
        wind, std = condition.wind_speed_m_s, condition.wind_speed_m_s * condition.turbulence
        if not std:
            return RotorWind(*np.zeros((4, len(self.omega))))
        return RotorWind(
            *(widths(self.omega, slowest) * self._turbulence.spectra(self.omega, wind, std, speed))
        )

    def loads(self, condition: Condition, slowest: float, tilt: float = 0.0) -> WindLoads:
        """Turbulence below `slowest` (rad/s) is left out. The hull's mean `tilt` (rad) sets a parked rotor's lift."""
        system, wind, heading = (
            self.analysis.system,
            condition.wind_speed_m_s,
            math.radians(condition.headings[0]),
        )
        structure, facing, s = system.structure, rotation((0, 0, heading)), 1j * self.omega[:, None]
        felt = math.sqrt(self._spectra(condition, 0.0, slowest).mean_over_rotor.sum())
        rotor, obstacle = self._rotor(condition, felt)
        spectra, point = self._spectra(condition, rotor.mean.speed, slowest), rotor.mean

        axis, motion = facing @ shaft_axis(self.deck.turbine), system.rotor_motion(heading)
        on_hub = np.vstack([motion.T, carried(facing @ (apex(self.deck) - structure.foot)).T[3:]])
        thrust, along = on_hub[:, :3] @ axis, axis @ motion[:3]
        heights, drag = system.drag_of_tower(condition.shear_exponent)
        sways = facing[:, 0] @ structure.tower_motion((heights - structure.foot[2]) / structure.length)
        on_tower = np.hstack([sways, np.outer(heights - structure.foot[2], facing[:, 1])]).T * drag
        by_wind_squared = on_tower.sum(axis=1)
        # Shear slows the mean wind on the tower, and not its gusts.
        on_tower = (
            on_tower / (np.maximum(heights, 1e-3) / self.deck.turbine.hub_height) ** condition.shear_exponent
        )
        by_gust = 2 * wind * on_tower.sum(axis=1)
        upward = facing @ [-math.sin(tilt), 0.0, math.cos(tilt)]
        lifting = np.zeros_like(thrust)  # for each radian more that the shaft points up
        if wind and not self.is_operating(condition):
            nose_up = tilt - self.deck.turbine.shaft_tilt
            less, area, more = (parked_lift_area(self.deck, nose_up + n * _NOD) for n in (-1, 0, 1))
            by_area = 0.5 * self.deck.site.air_density * on_hub[:, :3] @ upward
            by_wind_squared += area * by_area
            by_gust += 2 * wind * area * by_area
            lifting = (more - less) / (2 * _NOD) * wind**2 * by_area
        mean = point.thrust * thrust + by_wind_squared * wind**2 * (1 + condition.turbulence**2)
        mean += on_hub[:, 3:] @ (point.torque * axis + system.overhang_moment(heading))

        # A disc that tilts meets more wind on one half, and a spinning one answers about the other axis.
        across = np.array([facing[:, 1], np.cross(axis, facing[:, 1])])
        lever_squared = self._turbulence.lever_squared
        # The blades in that half also drive harder, which pushes the hub sideways, against the moment's axis.
        by_gradient = (
            rotor.by_wind * on_hub[:, 3:] - rotor.torque_by_wind / (2 * lever_squared) * on_hub[:, :3]
        )
        damping = rotor.by_wind * np.outer(thrust, along) + 2 * wind * on_tower @ sways
        damping += np.outer(lifting, upward @ motion[:3]) / (wind or 1.0)
        damping += lever_squared * by_gradient @ across.T @ across @ motion[3:]
        damping -= self._inertia * point.speed * on_hub[:, 3:] @ skew(axis) @ motion[3:]

        sensed = np.array([-along, facing[:, 0] @ motion[:3], facing[:, 1] @ motion[3:]])
        by_motion = s[..., None] * (rotor.transfer @ sensed)
        whole, passing, gradient, squared = (np.sqrt(np.maximum(part, 0))[:, None] for part in spectra)
        missed = np.sqrt(rotor.scatter) * squared
        by_rotor = rotor.transfer[:, [THRUST, TORQUE], WIND] @ np.array([thrust, on_hub[:, 3:] @ axis])
        gusts = [
            whole * (by_rotor + by_gust),
            np.hypot(passing * rotor.by_wind, missed[:, THRUST, None]) * thrust,
            *(gradient * (by_gradient @ side) for side in across),
            0 * whole * thrust,
        ]
        speeds = np.zeros((len(s), len(gusts)), dtype=complex)
        speeds[:, 0], speeds[:, -1] = whole[:, 0] * rotor.transfer[:, SPEED, WIND], missed[:, SPEED]
        controlled = by_motion[:, THRUST] + s * rotor.by_wind * along
        return WindLoads(
            point,
            mean,
            damping,
            -np.outer(lifting, facing[:, 1] @ motion[3:]),
            thrust,
            controlled,
            np.stack(gusts, axis=-1),
            by_motion[:, SPEED],
            speeds,
            obstacle,
        )
