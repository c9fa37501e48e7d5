"""Thrust, rotor speed and torque under ROSCO, as transfer functions of the wind and of the nacelle's motion.

Turbulence carries the turbine along its steady curve, across rated wind too. The loops are therefore linearised at
every wind speed, and averaged over the Gaussian spread of the wind that the rotor feels (statistical
linearisation). What the average misses is kept as a force of its own, from the curve's Hermite series.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy.special import factorial, ndtri

from floatdeck.model.deck import Deck
from floatdeck.model.values import Array, Inputs
from floatdeck.physics.hydro.potential_flow import Complex
from floatdeck.physics.rotor.bem import blade_sections
from floatdeck.physics.rotor.steady_curve import Operation, Rotor
from floatdeck.physics.structure.mass import drivetrain_inertia, midpoints

THRUST, SPEED, TORQUE = 0, 1, 2  # the torque is the generator's, on the slow shaft
WIND, NACELLE_VELOCITY, NACELLE_PITCH_RATE = 0, 1, 2
_WIND_STEP = 0.5  # m/s
_GUSTS = ndtri(midpoints(200))
_HEAVIEST_CT = 0.85  # momentum theory fails beyond it
_ORDERS = np.arange(1, 6)
# Hermite's polynomials at each gust, sized so that a slope's part along each gives that order's share of variance.
_HERMITE = hermevander(_GUSTS, _ORDERS[-1]).T[1:] * np.sqrt(2 / factorial(_ORDERS + 1))[:, None]


class RotorResponse(NamedTuple):
    """The rotor in one condition. SI units."""

    mean: Operation
    transfer: Complex  # frequency × output × (relative wind, nacelle velocity and pitch rate as fed back)
    scatter: Array  # frequency × output: the squared response to wind that the average misses
    by_wind: float  # thrust for a gust on part of the disc, which the controller does not answer (N s/m)
    torque_by_wind: float = 0.0  # the same for the blades' torque (N s)


def _low_pass(s: Complex, order: int, corner: float, damping: float = 0.7) -> Complex:
    if order == 2:
        return corner**2 / (s**2 + 2 * damping * corner * s + corner**2)
    return corner / (s + corner) if order == 1 else np.ones_like(s)


def _notches(s: Complex, rosco: Inputs, name: str) -> Complex:
    gain = np.ones_like(s)
    for index in rosco.array(f"{name}_Ind")[: rosco[f"{name}_N"]] if rosco.get(f"{name}_N") else ():
        settings = [rosco.array(key) for key in ("F_NotchFreqs", "F_NotchBetaNum", "F_NotchBetaDen")]
        if 1 <= index <= len(settings[0]):
            centre, above, below = (float(values[int(index) - 1]) for values in settings)
            gain = (
                gain
                * (s**2 + 2 * above * centre * s + centre**2)
                / (s**2 + 2 * below * centre * s + centre**2)
            )
    return gain


class OperatingRotor:
    """The closed loops at each wind speed, at the frequencies `omega` (rad/s)."""

    def __init__(self, deck: Deck, rotor: Rotor, omega: Array) -> None:
        self.deck, self.rotor = deck, rotor
        self.s = np.asarray(1j * omega, dtype=np.complex128)
        # ROSCO runs on beyond cut-out, and gusts take it there.
        steps = np.arange(max(rotor.cut_in - 1, 1.0), rotor.cut_out + 3, _WIND_STEP)
        near = np.abs(steps - rotor.rated_wind) < 0.1
        self.winds = np.sort(np.append(steps[~near], rotor.rated_wind + np.array([-0.01, 0.01])))
        self.points = [rotor.at(float(wind)) for wind in self.winds]
        self._slopes = [rotor.slopes(point) for point in self.points]

    def retune(self, deck: Deck) -> None:
        """Take the gains and filters of `deck`, whose steady curve is the same."""
        self.deck = deck
        self.__dict__.pop("_transfers", None)

    def _pitch_feedback(self, rosco: Inputs, point: Operation) -> Complex:
        """The pitch that ROSCO commands for each input, besides its speed loop's."""
        s, command = self.s, np.zeros((len(self.s), 3), dtype=complex)
        if rosco.get("Fl_Mode") in (1, 2) and rosco.array("F_FlCornerFreq")[0] > 0:
            gains = rosco.array("Fl_Kp")
            gain = np.interp(point.wind, rosco.array("Fl_U"), gains) if len(gains) > 1 else gains[0]
            band = (
                _low_pass(s, 2, *rosco.array("F_FlCornerFreq")[:2])
                * s
                / (s + rosco.number("F_FlHighPassFreq"))
            )
            command[:, rosco["Fl_Mode"]] -= gain * band * _notches(s, rosco, "F_TwrTopNotch")
        if rosco.get("TD_Mode"):
            command[:, NACELLE_VELOCITY] += rosco.number("FA_KI") * s / (s + rosco.number("FA_HPFCornerFreq"))
        return command

    def _torque_loop(self, rosco: Inputs, point: Operation, measured: Complex) -> tuple[Complex, Complex]:
        """The generator's torque on the slow shaft below rated, by rotor speed and by relative wind."""
        s, rotor, number = self.s, self.rotor, self.deck.turbine.structure.number
        tracking = rotor.least_speed < point.speed < rotor.rated_speed
        if rosco.get("VS_ControlMode") != 2 and tracking:
            return 2 * point.torque / point.speed * measured, 0 * s
        loop = rosco.array("VS_KP")[0] + rosco.array("VS_KI")[0] / s
        loop = loop * number("GBRatio") ** 2 * 100 / number("GBoxEff")
        wanted = (
            tracking
            * rotor.tip_speed_ratio
            / rotor.radius
            * _low_pass(s, 1, rosco.number("F_VSRefSpdCornerFreq"))
        )
        return -loop * measured, loop * wanted

    def _with_wake_lag(self, point: Operation, thrust: Array, torque: Array) -> tuple[Complex, Complex]:
        """The slopes at each frequency. Where the deck has a dynamic wake, induction lags as Øye (1990) has it."""
        aero, s, radius = self.deck.turbine.aero, self.s, self.rotor.radius
        force = self.rotor.pressure_force(point.wind)
        induction = (1 - math.sqrt(1 - min(max(point.thrust / force, 0.0), _HEAVIEST_CT))) / 2
        # Momentum theory gives the induced velocity's slopes from those of thrust.
        induced = (thrust * point.wind / (4 * force) - [induction, 0, 0]) / (1 - 2 * induction)
        model = aero.get("DBEMT_Mod", 0) if aero and aero.get("Wake_Mod") == 1 else 0
        lag = 1.1 / (1 - 1.3 * induction) * radius / point.wind
        lag = aero.number("tau1_const") if aero and model in (1, 3) else lag * (model == 2)
        behind = 1 - (1 + 0.6 * lag * s) / (1 + lag * s) / (1 + 0.26 * lag * s)
        late = np.outer(induced, behind) / (1 - induced[WIND])
        return thrust[:, None] + thrust[WIND] * late, torque[:, None] + torque[WIND] * late

    def _closed_loop(
        self, rosco: Inputs, point: Operation, slopes: tuple[Array, Array], inertia: float
    ) -> Complex:
        s, gust = self.s, np.array([1.0, 0.0, 0.0])
        thrust, torque = self._with_wake_lag(point, *slopes)
        measured = _low_pass(
            s, rosco.get("F_LPFType", 1), rosco["F_LPFCornerFreq"], rosco.get("F_LPFDamping", 0.7)
        )
        measured = measured * _notches(s, rosco, "F_GenSpdNotch")
        if point.pitching:
            angles, gear = rosco.array("PC_GS_angles"), self.deck.turbine.structure.number("GBRatio")
            kp, ki = (np.interp(point.pitch, angles, rosco.array(key)) for key in ("PC_GS_KP", "PC_GS_KI"))
            pitch_by_speed, pitch = -(kp + ki / s) * gear * measured, self._pitch_feedback(rosco, point)
            generator_by_speed = -point.torque / point.speed * bool(rosco.get("VS_ConstPower")) * measured
            generator_by_wind = 0 * s
        else:
            floor = (
                self.rotor.least_pitch(point.wind + 0.1) - self.rotor.least_pitch(point.wind - 0.1)
            ) / 0.2
            # The pitch floor clips the half of the feedback's swing that would go below it.
            pitch = np.outer(floor * _low_pass(s, 1, rosco.number("F_WECornerFreq")), gust)
            pitch_by_speed, pitch = 0 * s, pitch + self._pitch_feedback(rosco, point) / 2
            generator_by_speed, generator_by_wind = self._torque_loop(rosco, point, measured)
        actuator = _low_pass(
            s, rosco.get("PA_Mode", 0), rosco.get("PA_CornerFreq", 0.0), rosco.get("PA_Damping", 0.7)
        )
        pitch_by_speed, pitch = actuator * pitch_by_speed, actuator[:, None] * pitch
        resistance = inertia * s - torque[1] - torque[2] * pitch_by_speed + generator_by_speed
        speed = (np.outer(torque[0] - generator_by_wind, gust) + torque[2, :, None] * pitch) / resistance[
            :, None
        ]
        pitch = pitch + pitch_by_speed[:, None] * speed
        by_wind, by_speed, by_pitch = thrust[..., None]
        generator = generator_by_speed[:, None] * speed + np.outer(generator_by_wind, gust)
        return np.stack([by_wind * gust + by_speed * speed + by_pitch * pitch, speed, generator], axis=1)

    @cached_property
    def _transfers(self) -> Complex:
        rosco, inertia = self.deck.rosco, drivetrain_inertia(self.deck)
        assert rosco is not None
        each = zip(self.points, self._slopes, strict=True)
        return np.array([self._closed_loop(rosco, point, slopes, inertia) for point, slopes in each])

    def _places(self, wind: float, std: float) -> Array:
        """For each of _GUSTS, the weights that interpolate between the tabulated winds."""
        places = np.interp(wind + std * _GUSTS, self.winds, np.arange(len(self.winds)))
        return np.asarray(np.maximum(1 - np.abs(places[:, None] - np.arange(len(self.winds))), 0))

    def _shares(self, wind: float, std: float) -> Array:
        """How much of the time each of the tabulated winds stands for."""
        return np.asarray(self._places(wind, std).mean(axis=0))

    def mean(self, wind: float, std: float) -> Operation:
        """The steady curve's mean over a wind that wanders with standard deviation `std` (m/s)."""
        exact, table = self.rotor.at(wind), np.array([point[1:5] for point in self.points])
        moved = (self._shares(wind, std) - self._shares(wind, 0.0)) @ table
        speed, pitch, thrust, torque = (exact[1:5] + moved).tolist()
        return Operation(wind, speed, pitch, thrust, torque, exact.pitching)

    def mean_power(self, wind: float, std: float) -> float:
        """On the shaft (W)."""
        return float(self._shares(wind, std) @ [point.speed * point.torque for point in self.points])

    def _by_wind(self, wind: float, std: float) -> list[float]:
        """The slopes of thrust and torque by wind at fixed pitch and speed, averaged over the gusts."""
        return list(
            self._shares(wind, std) @ [[thrust[WIND], torque[WIND]] for thrust, torque in self._slopes]
        )

    def response(self, wind: float, std: float) -> RotorResponse:
        """The closed loop in a `wind` whose mean over the rotor has the standard deviation `std` (m/s)."""
        places = self._places(wind, std)
        met, places = self._transfers[places.any(axis=0)], places[:, places.any(axis=0)]
        transfer = np.tensordot(places.mean(axis=0), met, 1)
        orders = np.tensordot(_HERMITE @ places / len(places), met[..., WIND] - transfer[..., WIND], 1)
        scatter = (np.abs(orders) ** 2).sum(axis=0)
        return RotorResponse(self.mean(wind, std), transfer, scatter, *self._by_wind(wind, std))


def parked_drag_area(deck: Deck) -> float | None:
    """Cd times area of the feathered blades and the nacelle, facing the wind (m²); None without blades."""
    aero, sections = deck.turbine.aero, blade_sections(deck.turbine)
    if aero is None or sections is None:
        return None
    _, widths, chords, twists, polars = sections
    drag = [
        np.interp(-math.degrees(twist), polar[0], polar[2])
        for twist, polar in zip(twists, polars, strict=True)
    ]
    nacelle = aero["NacArea"][0] * aero["NacCd"][0] if aero.get("NacelleDrag") else 0.0
    return float(deck.turbine.blade_count * np.sum(widths * chords * drag) + nacelle)


def parked_lift_area(deck: Deck, nose_up: float) -> float:
    """Cl times area of the feathered blades (m²), upward, where the shaft points `nose_up` (rad) above the wind.

    A level blade meets the wind at that angle, and an upright one at none. This is the mean over azimuth.
    """
    sections = blade_sections(deck.turbine)
    if sections is None:
        return 0.0
    _, widths, chords, twists, polars = sections
    level = np.cos(np.pi * midpoints(12))
    lift = [
        np.mean(level * np.interp(np.degrees(nose_up * level - twist), polar[0], polar[1]))
        for twist, polar in zip(twists, polars, strict=True)
    ]
    return float(deck.turbine.blade_count * np.sum(widths * chords * lift))


def parked_response(area: float, density: float, wind: float, std: float, count: int) -> RotorResponse:
    """Along its shaft, a locked and feathered rotor is a drag body."""
    thrust, by_wind = 0.5 * density * area * (wind**2 + std**2), density * area * wind
    transfer = np.zeros((count, 3, 3), dtype=complex)
    transfer[:, THRUST, WIND] = by_wind
    return RotorResponse(
        Operation(wind, 0.0, math.pi / 2, thrust, 0.0, False), transfer, np.zeros((count, 3)), by_wind
    )
