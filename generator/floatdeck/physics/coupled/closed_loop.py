"""The floating turbine under pitch control, linearised at each wind speed above rated.

The states are the structure's fore-aft coordinates, rotor speed, and ROSCO's integrator, filters and actuator.
Aerodynamics are quasi-steady. The water damps by radiation and the deck's linear damping; drag is left out.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from floatdeck.model.values import Array, Inputs
from floatdeck.physics.coupled.modes import NAMES, labelled_modes, mass_matrix
from floatdeck.physics.coupled.statics import System
from floatdeck.physics.rotor.steady_curve import Operation, Rotor
from floatdeck.physics.structure.mass import drivetrain_inertia

_FORE_AFT = ("surge", "heave", "pitch", "tower", "tower 2")
_MOST_STATES = 48
_PART_OF_THE_MODE = 0.5  # a pole counts for a motion if it carries this much of what the leading pole carries
_PART_OF_THE_LOOP, _SLOWEST_RINGING = 0.05, 0.25  # share of a pole; rad/s
# The NREL 5 MW's first flapwise mode, which the air damps heavily. The IEA 15 MW's lies at 4.4 per revolution.
_FLAP_PER_REVOLUTION, _FLAP_DAMPING = 3.5, 0.7


class Damping(NamedTuple):
    """Damping ratios at one wind speed; None for a motion that is locked or unrestrained."""

    wind: float
    pitch: float | None
    surge: float | None
    loop: float = 1.0  # the least of the quicker poles in which the rotor's speed takes part


class _Diagram:
    """A linear system built block by block. A signal is its row of weights on the states."""

    def __init__(self) -> None:
        self.rates, self.size = np.zeros((_MOST_STATES, _MOST_STATES)), 0

    def state(self) -> tuple[int, Array]:
        self.size += 1
        return self.size - 1, np.eye(1, _MOST_STATES, self.size - 1)[0]

    def integral(self, signal: Array, leak: float = 0.0) -> Array:
        n, state = self.state()
        self.rates[n] = signal - leak * state
        return state

    def second_order(self, signal: Array, frequency: float, damping: float) -> tuple[Array, Array]:
        """A low-pass filter's output, and its rate."""
        (n, value), (m, rate) = self.state(), self.state()
        self.rates[n], self.rates[m] = rate, frequency**2 * (signal - value) - 2 * damping * frequency * rate
        return value, rate

    def low_pass(self, signal: Array, order: int, frequency: float, damping: float) -> Array:
        if order == 2:
            return self.second_order(signal, frequency, damping)[0]
        return self.integral(frequency * signal, frequency) if order == 1 else signal

    def notched(self, signal: Array, rosco: Inputs, name: str) -> Array:
        for index in rosco.array(f"{name}_Ind")[: rosco[f"{name}_N"]] if rosco.get(f"{name}_N") else ():
            settings = [rosco.array(key) for key in ("F_NotchFreqs", "F_NotchBetaNum", "F_NotchBetaDen")]
            if 1 <= index <= min(len(settings[0]), 4) and settings[0][int(index) - 1] > 0:
                frequency, above, below = (float(values[int(index) - 1]) for values in settings)
                signal = (
                    signal + 2 * (above - below) / frequency * self.second_order(signal, frequency, below)[1]
                )
        return signal


class ClosedLoop:
    """Platform, rotor and ROSCO's pitch loop as a linear system, whose poles give the platform's damping."""

    def __init__(self, system: System, rotor: Rotor, still: Array, loaded: Array, omega: float) -> None:
        """`still` and `loaded` are the stiffness without wind and at peak thrust; `omega` sets the added mass."""
        self.rotor, self.inertia = rotor, drivetrain_inertia(system.deck)
        self.gear = system.deck.turbine.structure.number("GBRatio")
        used = np.array([on and name in _FORE_AFT for name, on in zip(NAMES, system.free, strict=True)])
        self.names, block = [name for name, on in zip(NAMES, used, strict=True) if on], np.ix_(used, used)
        mass = mass_matrix(system, omega)[block]
        self._points = []
        for point in rotor.above_rated if used.any() else ():
            stiffness = (still + (loaded - still) * point.thrust / rotor.peak.thrust)[block]
            modes = labelled_modes(mass, stiffness)
            shapes = np.array([mode.shape for mode in modes]).T
            squares = np.array([mode.squared_frequency for mode in modes])
            hub = system.hub_motion[[0, 4]][:, used] @ shapes
            # The water damps each mode as it does at that mode's frequency, and a pair as at the slower one's.
            frequencies, damping = (
                np.sqrt(np.maximum(squares, 1e-9)),
                np.tile(system.structure.damping, (len(modes), 1, 1)),
            )
            damping[:, :6, :6] += system.hull.damping(frequencies)
            each = shapes.T @ damping[:, used][:, :, used] @ shapes
            rows, columns = np.indices(each.shape[1:])
            modal = each[np.where(frequencies[rows] < frequencies[columns], rows, columns), rows, columns]
            pure = np.linalg.solve(self._without_heave(mass, stiffness), shapes)
            self._points.append((point, rotor.slopes(point), squares, modal, hub, pure))

    def _without_heave(self, mass: Array, stiffness: Array) -> Array:
        """The mode shapes with heave uncoupled, by which a pole is told to belong to a motion.

        Where heave and pitch have nearly one period, the least coupling mixes their true shapes half and half,
        and heave's pole, which the rotor hardly damps, would pass for pitch's.
        """
        heave = np.array(self.names) == "heave"
        alike = heave[:, None] == heave
        return np.array([mode.shape for mode in labelled_modes(mass * alike, stiffness * alike)]).T

    def _pitch_command(
        self, diagram: _Diagram, rosco: Inputs, point: Operation, speed: Array, hub: Array
    ) -> Array:
        angles = rosco.array("PC_GS_angles")
        kp, ki = (float(np.interp(point.pitch, angles, rosco.array(key))) for key in ("PC_GS_KP", "PC_GS_KI"))
        measured = diagram.low_pass(
            self.gear * speed,
            rosco.get("F_LPFType", 1),
            rosco["F_LPFCornerFreq"],
            rosco.get("F_LPFDamping", 0.7),
        )
        error = -diagram.notched(measured, rosco, "F_GenSpdNotch")
        command = kp * error + ki * diagram.integral(error)
        if rosco.get("Fl_Mode") in (1, 2) and rosco.array("F_FlCornerFreq")[0] > 0:
            motion = diagram.second_order(hub[rosco["Fl_Mode"] - 1], *rosco.array("F_FlCornerFreq")[:2])[0]
            corner = rosco.number("F_FlHighPassFreq")
            motion = diagram.notched(
                motion - diagram.integral(corner * motion, corner), rosco, "F_TwrTopNotch"
            )
            gains = rosco.array("Fl_Kp")
            command = command - motion * (
                np.interp(point.wind, rosco.array("Fl_U"), gains) if len(gains) > 1 else gains[0]
            )
        if rosco.get("TD_Mode"):
            corner = rosco.number("FA_HPFCornerFreq")
            command = command + rosco.number("FA_KI") * (hub[0] - diagram.integral(corner * hub[0], corner))
        return diagram.low_pass(
            command, rosco.get("PA_Mode", 0), rosco.get("PA_CornerFreq", 0.0), rosco.get("PA_Damping", 0.7)
        )

    def damping(self, rosco: Inputs | None) -> Iterator[Damping]:
        """Damping of platform pitch and surge at each wind speed. With None, the blades do not pitch."""
        count = len(self.names)
        for point, (thrust, torque), squares, damping, hub, pure in self._points:
            diagram = _Diagram()
            states = np.array([diagram.state()[1] for _ in range(2 * count + 1)])
            places, velocities, speed = states[:count], states[count:-1], states[-1]
            pitch = (
                self._pitch_command(diagram, rosco, point, speed, hub @ velocities) if rosco else 0 * speed
            )
            causes = np.array([-hub[0] @ velocities, speed, pitch])
            diagram.rates[:count] = velocities
            diagram.rates[count : 2 * count] = (
                np.outer(hub[0], thrust @ causes) - squares[:, None] * places - damping @ velocities
            )
            constant_power = point.torque / point.speed * bool(rosco and rosco.get("VS_ConstPower"))
            diagram.rates[2 * count] = (torque @ causes + constant_power * speed) / self.inertia
            poles, vectors = np.linalg.eig(diagram.rates[: diagram.size, : diagram.size])
            vectors[:count], vectors[count : 2 * count] = (
                pure @ vectors[:count],
                pure @ vectors[count : 2 * count],
            )
            shares = np.abs(vectors * np.linalg.inv(vectors).T)
            shares /= shares.sum(axis=0)
            ratios = -poles.real / np.maximum(np.abs(poles), 1e-12)
            least: dict[str, float] = {}
            for n, name in enumerate(self.names):
                part = shares[n] + shares[count + n]
                if squares[n] > 1e-6:
                    least[name] = float(ratios[part >= _PART_OF_THE_MODE * part.max()].min())
            own = (shares[2 * count] >= _PART_OF_THE_LOOP) & (np.abs(poles) > _SLOWEST_RINGING)
            yield Damping(
                point.wind, least.get("pitch"), least.get("surge"), float(ratios[own].min(initial=1.0))
            )


def with_blade_lag(rosco: Inputs, rated_speed: float) -> Inputs:
    """The settings with a slower actuator, which stands for the blades' flapping between pitch and thrust.

    The lag matters at the quick pitch mode of a TLP, where it can turn floating feedback into negative damping.
    """
    lag = 2 * _FLAP_DAMPING / (_FLAP_PER_REVOLUTION * rated_speed)
    if order := rosco.get("PA_Mode", 0):
        lag += (2 * rosco.number("PA_Damping") if order == 2 else 1) / rosco.number("PA_CornerFreq")
    return rosco.updated(PA_Mode=2, PA_CornerFreq=2 * _FLAP_DAMPING / lag, PA_Damping=_FLAP_DAMPING)
