"""The rotor's steady operation: speed, pitch, thrust and power at each wind speed."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RectBivariateSpline
from scipy.optimize import brentq

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note
from floatdeck.model.turbine.performance import Performance
from floatdeck.model.values import Array
from floatdeck.physics.rotor import bem
from floatdeck.physics.rotor.control_modes import Derating, derating

SPECIFIC_POWER = 400.0  # W/m² of swept area; the NREL 5 MW and the DTU 10 MW both have 401
_EFFICIENCY = 0.944
_TIP_SPEEDS = (72.0, 80.0, 110.0)  # m/s: least, usual and greatest at rated
_RATED_CP, _RATED_CT = 0.47, 0.75


class Operation(NamedTuple):
    """SI units, pitch in rad. `pitching` is true where pitch holds the rotor at rated speed."""

    wind: float
    speed: float
    pitch: float
    thrust: float
    torque: float
    pitching: bool


class Surface:
    """A coefficient over tip-speed ratio and pitch, with slopes taken as the ROSCO toolbox takes them."""

    def __init__(self, table: Performance, values: Array) -> None:
        grid = (table.tip_speed_ratio, table.pitch)
        self._splines = [RectBivariateSpline(*grid, part) for part in (values, *np.gradient(values, *grid))]

    def __call__(self, ratio: float, pitch: float) -> float:
        return float(self._splines[0].ev([ratio], [pitch])[0])

    def with_slopes(self, ratio: float | Array, pitch: float | Array) -> Array:
        """The value, and its derivatives by tip-speed ratio and by pitch."""
        return np.array([spline.ev(np.asarray(ratio), np.asarray(pitch)) for spline in self._splines])


@dataclass(frozen=True, eq=False)
class Rotor:
    """A rotor's Cp and Ct tables, with the limits within which its controller runs it (SI, angles in rad)."""

    table: Performance
    radius: float
    air_density: float
    rated_power: float  # on the shaft
    rated_speed: float
    least_speed: float
    tip_speed_ratio: float
    floor: tuple[Array, Array]  # least pitch against wind
    cut_in: float
    cut_out: float
    assumption: str = ""
    thrust_factor: float = 1.0
    caveats: tuple[Finding, ...] = ()  # why the thrust may not be the turbine's own; a stated thrust has none

    @cached_property
    def power(self) -> Surface:
        """Cp against tip-speed ratio and blade pitch (rad)."""
        return Surface(self.table, self.table.power)

    @cached_property
    def thrust(self) -> Surface:
        """Ct against tip-speed ratio and blade pitch (rad), times `thrust_factor`."""
        return Surface(self.table, self.table.thrust * self.thrust_factor)

    def pressure_force(self, wind: float) -> float:
        """Dynamic pressure times swept area (N) at `wind` (m/s)."""
        return 0.5 * self.air_density * math.pi * self.radius**2 * wind**2

    def _surplus(self, wind: float, pitch: float) -> float:
        """Power at rated speed, over rated power, less one."""
        return (
            self.power(self.rated_speed * self.radius / wind, pitch)
            * self.pressure_force(wind)
            * wind
            / self.rated_power
            - 1
        )

    def least_pitch(self, wind: float) -> float:
        """The controller's minimum blade pitch (rad) at `wind` (m/s)."""
        return float(np.interp(wind, *self.floor))

    @cached_property
    def rated_wind(self) -> float:
        """Where pitch starts to hold the speed; cut-out for a rotor that never reaches rated power."""
        winds = np.linspace(self.cut_in, self.cut_out, 45)
        above = next(
            (n for n, wind in enumerate(winds) if self._surplus(wind, self.least_pitch(wind)) > 0), None
        )
        if not above:
            return self.cut_out if above is None else self.cut_in
        return float(
            brentq(lambda wind: self._surplus(wind, self.least_pitch(wind)), winds[above - 1], winds[above])
        )

    def at(self, wind: float) -> Operation:
        """The steady operating point at `wind` (m/s): speed (rad/s), pitch (rad), thrust (N) and torque (N m)."""
        pitch, pitching = self.least_pitch(wind), wind > self.rated_wind
        speed = min(max(self.tip_speed_ratio * wind / self.radius, self.least_speed), self.rated_speed)
        if wind >= self.rated_wind:
            # At rated wind the surplus's last digit decides this search, so other arithmetic would change stored decks.
            # In a gale the blades stall at low pitch, so the search comes down from feather.
            speed, angles = self.rated_speed, np.linspace(self.table.pitch[-1], pitch, 12).tolist()
            enough = next((n for n, angle in enumerate(angles) if self._surplus(wind, angle) > 0), None)
            if enough is not None:
                pitch = (
                    float(brentq(lambda a: self._surplus(wind, a), angles[enough], angles[enough - 1]))
                    if enough
                    else angles[0]
                )
        ratio, force = speed * self.radius / wind, self.pressure_force(wind)
        return Operation(
            wind,
            speed,
            pitch,
            force * self.thrust(ratio, pitch),
            force * wind * self.power(ratio, pitch) / speed,
            pitching,
        )

    @cached_property
    def peak(self) -> Operation:
        """The steady point of greatest thrust."""
        winds = np.linspace(max(self.cut_in, 0.75 * self.rated_wind), self.rated_wind, 60)
        return max((self.at(float(wind)) for wind in winds), key=lambda point: point.thrust)

    @cached_property
    def curve(self) -> list[Operation]:
        """Each whole wind speed from cut-in to cut-out, with peak thrust and rated wind."""
        whole = range(math.ceil(self.cut_in), math.floor(self.cut_out) + 1)
        return [
            self.at(float(wind))
            for wind in sorted({self.cut_in, *whole, self.peak.wind, self.rated_wind, self.cut_out})
        ]

    @cached_property
    def above_rated(self) -> list[Operation]:
        """The points at which the pitch loop is judged, closer together near rated."""
        near = [self.rated_wind + step for step in (0.25, 0.5, 1.0, 1.5)]
        winds = [*near, *range(math.ceil(self.rated_wind + 2), math.floor(self.cut_out) + 1)]
        return [self.at(float(wind)) for wind in winds if wind <= self.cut_out]

    def slopes(self, point: Operation) -> tuple[Array, Array]:
        """Derivatives of thrust and of torque by wind, rotor speed and pitch."""
        wind, force = point.wind, self.pressure_force(point.wind)
        ratio = point.speed * self.radius / wind
        ct, ct_ratio, ct_pitch = self.thrust.with_slopes(ratio, point.pitch)
        cp, cp_ratio, cp_pitch = self.power.with_slopes(ratio, point.pitch)
        thrust = force * np.array(
            [(2 * ct - ratio * ct_ratio) / wind, ct_ratio * self.radius / wind, ct_pitch]
        )
        torque = np.array(
            [(3 * cp - ratio * cp_ratio) / wind, (ratio * cp_ratio - cp) / point.speed, cp_pitch]
        )
        return thrust, force * wind / point.speed * torque

    def with_peak_thrust(self, thrust: float) -> Rotor:
        """This rotor with its Ct table scaled so that the peak thrust is `thrust` (N)."""
        return replace(
            self, thrust_factor=self.thrust_factor * thrust / self.peak.thrust, assumption="", caveats=()
        )


def _best_ratio(table: Performance, pitch: float) -> float:
    ratios, power = (
        np.linspace(table.tip_speed_ratio[0], table.tip_speed_ratio[-1], 200),
        Surface(table, table.power),
    )
    return float(ratios[power.with_slopes(ratios, np.full_like(ratios, pitch))[0].argmax()])


def _under_rosco(deck: Deck, table: Performance) -> Rotor:
    rosco, structure = deck.rosco, deck.turbine.structure
    assert rosco is not None
    gear, fine = structure.number("GBRatio"), rosco.get("PC_FinePit", 0.0)
    floor = (np.zeros(1), np.array([fine]))
    if rosco.get("PS_Mode"):
        floor = (rosco.array("PS_WindSpeeds"), np.maximum(rosco.array("PS_BldPitchMin"), fine))
    listed = (rosco.array(key) for key in ("WE_FOPoles_v", "PS_WindSpeeds") if key in rosco)
    winds = next((one for one in listed if 0 < one.min() < one.max()), np.array([3.0, 25.0]))
    share, gearbox = derating(rosco), structure.number("GBoxEff") / 100
    speed = rosco.number("PC_RefSpd") * share.speed
    generated = share.torque * (
        rosco.number("VS_RtPwr") / rosco.number("VS_GenEff") * 100
        if rosco.get("VS_ConstPower")
        else rosco.number("VS_RtTq") * speed
    )
    rotor = Rotor(
        table,
        deck.turbine.radius,
        deck.site.air_density,
        generated * 100 / structure.number("GBoxEff"),
        speed / gear,
        rosco.get("VS_MinOMSpd", 0.0) / gear,
        rosco.get("VS_TSRopt") or _best_ratio(table, fine),
        (floor[0], np.maximum(floor[1], share.pitch)),
        float(winds.min()),
        float(winds.max()),
        caveats=_twist(deck),
    )
    if share == Derating():
        return rotor
    generated = min(generated, rosco.number("VS_MaxTq") * speed)
    message = (
        f"PRC_Mode 2 rates the turbine at {generated * rosco.number('VS_GenEff') / 1e8:.3g} MW and"
        f" {speed / gear * 30 / math.pi:.3g} rpm"
        + (f", with at least {math.degrees(share.pitch):.1f}° of pitch" if math.isfinite(share.pitch) else "")
        + ". Thrust is for that rating; set PRC_Mode to 0 for the turbine's own."
    )
    return replace(
        rotor,
        rated_power=generated / gearbox,
        caveats=(*rotor.caveats, note("derated", message, rosco.origin("PRC_Mode"))),
    )


def _twist(deck: Deck) -> tuple[Finding, ...]:
    if not deck.turbine.beam_blades:
        return ()
    message = (
        "Thrust is that of a rigid blade. BeamDyn's blades twist under load, which can shed a sixth of it on a"
        " large rotor."
    )
    return (note("rigid-blade-thrust", message, deck.simulation.origin("CompElast")),)


def assumed_power(deck: Deck) -> float:
    """The rating of a rotor of this size, for a deck that does not state it (W)."""
    return SPECIFIC_POWER * math.pi * deck.turbine.radius**2


def rotor_of(deck: Deck, rating: float | None = None) -> Rotor | None:
    """The deck's rotor, from ROSCO's table or else from its blades; None if it has neither."""
    gear = deck.turbine.structure.number("GBRatio")
    if gear == 0 or (gear < 0 and deck.rosco):
        message = f"floatdeck's model of a turning rotor needs a gear ratio above zero, not {gear:g}"
        raise Unmodelled(message, *deck.turbine.structure.origin("GBRatio"), "GBRatio")
    table = (deck.controller.performance if deck.controller else None) or bem.performance(deck.turbine)
    if table is None or table.power.max() <= 0:
        return None
    if deck.rosco:
        return _under_rosco(deck, table)
    radius, initial = deck.turbine.radius, deck.turbine.structure.number("RotSpeed") * math.pi / 30
    least, usual, greatest = _TIP_SPEEDS
    speed = initial if least <= initial * radius <= greatest else usual / radius
    power = rating or assumed_power(deck)
    stated = (
        f"the stated {power / 1e6:.3g} MW"
        if rating
        else f"{power / 1e6:.3g} MW ({SPECIFIC_POWER:g} W/m² of rotor)"
    )
    assumption = (
        f"Without ROSCO the deck does not state its rating. Thrust comes from its blades at {stated} and"
        f" {speed * 30 / math.pi:.3g} rpm"
    )
    floor = (np.zeros(1), np.zeros(1))
    return Rotor(
        table,
        radius,
        deck.site.air_density,
        power / _EFFICIENCY,
        speed,
        0.0,
        _best_ratio(table, 0.0),
        floor,
        3.0,
        25.0,
        assumption,
        caveats=_twist(deck),
    )


def estimated_peak(deck: Deck, rating: float | None = None) -> Operation:
    """Peak thrust from the rotor's size alone, with coefficients that are usual at rated wind."""
    flux = 0.5 * deck.site.air_density * math.pi * deck.turbine.radius**2
    power, speed = (rating or assumed_power(deck)) / _EFFICIENCY, _TIP_SPEEDS[1] / deck.turbine.radius
    wind = (power / (flux * _RATED_CP)) ** (1 / 3)
    return Operation(wind, speed, 0.0, flux * _RATED_CT * wind**2, power / speed, False)
