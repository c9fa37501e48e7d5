"""A floating turbine's response to one condition: the mean and the spectrum of each quantity."""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import MOTIONS, Deck
from floatdeck.model.metocean import Condition
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import Rest
from floatdeck.physics.hydro.current import current_at
from floatdeck.physics.hydro.potential_flow import Complex
from floatdeck.physics.hydro.waves import wave_number
from floatdeck.physics.loads.frequencies import frequency_grid
from floatdeck.physics.loads.mean_position import MeanPosition
from floatdeck.physics.loads.motion import Equations, Motion
from floatdeck.physics.loads.sea import Sea, SeaLoads
from floatdeck.physics.loads.statistics import Signal
from floatdeck.physics.loads.wind import Wind, WindLoads
from floatdeck.physics.mooring.dynamics import LineDynamics, drag_gain, require_lumped_masses
from floatdeck.physics.mooring.lines import VESSEL
from floatdeck.physics.structure.rigid_body import carried, rotation

QUANTITIES = (
    "surge_m",
    "heave_m",
    "pitch_deg",
    "offset_m",
    "tilt_deg",
    "rotor_speed_rpm",
    "nacelle_acceleration_m_s2",
    "tower_moment_nm",
    "line_tension_n",
)
# The rows of a response: QUANTITIES up to the tower's moment, two along the wind, and then the lines' ends.
_SPEED, _MOMENT = QUANTITIES.index("rotor_speed_rpm"), QUANTITIES.index("tower_moment_nm")
_MOMENT_ALONG, _NACELLE_ALONG, _FIRST_LINE_END = range(_MOMENT + 1, _MOMENT + 4)
_RPM, _DEGREES = 30 / math.pi, 180 / math.pi
# Of Rayleigh's amplitudes a, over σ: the cube root of mean(a⁶) / mean(a³), since chain's damage goes as the cube.
_DAMAGING_AMPLITUDE = math.sqrt(2) * (math.gamma(4) / math.gamma(2.5)) ** (1 / 3)
_LIGHTLY_DAMPED = 1.0  # rad/s; a rigid motion quicker than this is a tendon's, and radiates few waves


@dataclass(frozen=True, eq=False)
class Response:
    """Where there is an `obstacle`, only the means hold, and every spectrum is zero."""

    rest: Rest
    signals: dict[str, Signal]  # by QUANTITIES; a deck without lines has no tension
    tower_along_wind: Signal  # the moment on the tower's foot, about the axis across the wind
    nacelle_along_wind: Signal  # its acceleration
    line_ends: list[Signal]  # end A and end B of each line in turn
    fairleads: list[Signal]
    governing_line: int | None  # the ID of the line that `line_tension_n` is of
    obstacle: Unmodelled | None
    motion: tuple[Motion, SeaLoads] | None


class ResponseModel:
    """What all conditions of one deck share."""

    def __init__(self, analysis: Analysis, dynamic_lines: bool = True) -> None:
        self.analysis, self.system, deck = analysis, analysis.system, analysis.deck
        if unstable := [name for name, mode in analysis.modes.items() if mode.unstable]:
            raise Unmodelled(f"nothing restores {unstable[0]}, so the turbine has no position to move about")
        sharp = [
            mode.frequency
            for name, mode in analysis.modes.items()
            if mode.frequency and (name not in MOTIONS or mode.frequency > _LIGHTLY_DAMPED)
        ]
        self.omega = frequency_grid(sharp)
        assert deck.site.sea is not None
        self.sea, self.wind = Sea(self.system.hull, deck.site.sea, self.omega), Wind(analysis, self.omega)
        self._equations = Equations(self.system, self.sea, self.omega)
        # MAP++ is quasi-static in OpenFAST too.
        self.dynamic_lines = bool(dynamic_lines and deck.mooring and deck.mooring.kind != "MAP")
        if deck.mooring and self.dynamic_lines:
            require_lumped_masses(deck.mooring)

    def retuned(self, deck: Deck) -> ResponseModel:
        """The model of a deck that differs in ROSCO's gains and filters alone."""
        other = copy.copy(self)
        other.wind = self.wind.retuned(deck)
        return other

    def least_clearance(
        self,
        condition: Condition,
        response: Response,
        points: Array,
        seabed: bool = False,
        margin: float = 1.0,
    ) -> float:
        """The most probable least distance (m) of the hull's `points` from the undisturbed surface, or the seabed.

        `margin` multiplies its dynamic part.
        """
        assert response.motion is not None
        (motion, sea), site, heading = (
            response.motion,
            self.system.deck.site,
            math.radians(condition.headings[1]),
        )
        arms = points - self.system.structure.reference
        rises = np.array([carried(arm)[2] for arm in arms])[:, 2:5]
        ways = points[:, :2] @ [math.cos(heading), math.sin(heading)]
        waves = np.exp(-1j * np.outer(wave_number(self.omega, site.depth, site.gravity), ways)) * (not seabed)
        wave = np.abs(motion.waves[:, 2:5, 0] @ rises.T - np.sqrt(sea.variances)[:, None] * waves) ** 2
        slow = np.einsum("pi,pj->pij", rises, rises).reshape(len(rises), 9)
        slow = np.maximum(motion.slow_covariances(sea, slice(2, 5)).real.reshape(-1, 9) @ slow.T, 0)
        heights = points[:, 2] + rises @ response.rest.state[2:5]
        means = heights + site.depth if seabed else np.sign(points[:, 2]) * heights
        return min(
            float(mean) - margin * Signal(0.0, self.omega, one, other).excursion(condition.duration_s)
            for mean, one, other in zip(means, wave.T, slow.T, strict=True)
        )

    def _lines(self, rest: Rest) -> LineDynamics | None:
        mooring = self.system.mooring
        if mooring is None or not self.dynamic_lines:
            return None
        return LineDynamics(mooring, rest.tensions, rest.line_ends, mooring.reference + rest.state[:3])

    @cached_property
    def _still_lines(self) -> LineDynamics | None:
        return self._lines(self.analysis.still)

    def _position(self, condition: Condition, sea: SeaLoads, wind: WindLoads, speeds: Array) -> MeanPosition:
        water = sea.mean_drift + self.sea.drag.mean_load(sea.current, speeds)
        if condition.current_m_s and self._still_lines:
            flow = (condition.current_m_s, condition.headings[2], self.system.deck.site.depth)
            water += self._still_lines.current_load(lambda heights: current_at(heights, *flow))
        return MeanPosition(self.system, wind.mean[:-3], water, self.analysis.still)

    def solve(self, condition: Condition) -> Response:
        """The response to one condition. Raises `Unmodelled` where not even its mean is known."""
        # A record holds no period much longer than itself.
        slowest = math.pi / condition.duration_s
        sea, wind = self.sea.loads(condition, slowest), self.wind.loads(condition, slowest)
        if condition.wind_speed_m_s and not self.wind.is_operating(condition):
            state = self.system.balance(wind.mean[:-3], self.analysis.still)
            across = rotation((0, 0, math.radians(condition.headings[0])))[:, 1]
            wind = self.wind.loads(condition, slowest, float(across @ state[3:6]))
        speeds, motion, obstacle = np.zeros_like(sea.current), None, wind.obstacle
        # Waves raise the mean drag of a current, which moves the mean position.
        for _ in range(2 if condition.current_m_s and not obstacle else 1):
            position = self._position(condition, sea, wind, speeds)
            try:
                if not obstacle:
                    motion = self._equations.solve(position.stiffness, self._lines(position.rest), sea, wind)
                    speeds = motion.drag_speeds
            except Unmodelled as found:
                motion, obstacle = None, found
        return self._read(condition, position, sea, wind, motion, obstacle)

    def _signals(
        self, means: Array, rows: Complex, direct: Complex, sea: SeaLoads, motion: Motion | None
    ) -> list[Signal]:
        """Quantities that are `rows` times the coordinates, plus `direct` times the gusts."""
        wave, slow = np.zeros((2, len(self.omega), len(means)))
        if motion:
            by_load = rows @ motion.by_hull_load
            drift, springing = (
                ((by_load @ loads) * by_load.conj()).real.sum(axis=2)
                for loads in (sea.slow_drift, sea.springing)
            )
            wave = np.abs(rows @ motion.waves)[..., 0] ** 2 + np.maximum(springing, 0)
            slow = (np.abs(rows @ motion.gusts + direct) ** 2).sum(axis=2) + np.maximum(drift, 0)
        return [Signal(float(mean), self.omega, wave[:, n], slow[:, n]) for n, mean in enumerate(means)]

    def _with_quadratic_drag(
        self, ends: list[Signal], condition: Condition, position: MeanPosition, motion: Motion
    ) -> list[Signal]:
        """The tensions, with the lines' drag linearised anew for the greatest swing, and for those that do damage."""
        greatest = math.sqrt(2 * math.log(max(condition.duration_s / condition.wave_period_s, math.e)))
        assert motion.lines is not None
        waving = motion.waves.any(axis=(1, 2))
        waves, more = motion.waves[waving], np.zeros((2, len(self.omega), len(ends)))
        static = position.tension_slopes @ waves
        linear = static + motion.line_tensions[waving] @ waves[:, :6]
        for n, amplitude in enumerate((greatest, _DAMAGING_AMPLITUDE)):
            added = motion.lines.response(self.omega[waving], drag_gain(amplitude))[1].reshape(
                len(waves), -1, 6
            )
            more[n, waving] = (np.abs(static + added @ waves[:, :6]) ** 2 - np.abs(linear) ** 2)[..., 0]
        return [
            replace(end, greatest_waves=end.wave + more[0][:, n], damaging_waves=end.wave + more[1][:, n])
            for n, end in enumerate(ends)
        ]

    def _read(
        self,
        condition: Condition,
        position: MeanPosition,
        sea: SeaLoads,
        wind: WindLoads,
        motion: Motion | None,
        obstacle: Unmodelled | None,
    ) -> Response:
        structure, s = self.system.structure, 1j * self.omega[:, None, None]
        state, weight, tensions = position.means(motion.covariance(sea) if motion else 0 * position.stiffness)
        heading = math.radians(condition.headings[0])
        along, across, _ = rotation((0, 0, heading)).T
        poses = np.zeros((5, structure.size))
        poses[0, 0], poses[1, 2], poses[2, 4] = 1.0, 1.0, _DEGREES
        poses[3, :3], poses[4, 3:6] = along, _DEGREES * across
        top = structure.top_motion(structure.foot + np.array([0, 0, structure.length]))[:3]
        axes = np.array([[0.0, 1.0, 0.0], across])
        foot = position.weight_slopes - s**2 * structure.foot_inertia - s * wind.damping[-3:]
        foot = axes @ (foot + wind.thrust[-3:, None] * wind.controlled[:, None, :])
        ends = np.asarray(position.tension_slopes + 0 * s, dtype=complex)
        if motion and motion.lines:
            ends[..., :6] += motion.line_tensions
        rows = np.concatenate(
            [
                poses + 0 * s,
                _RPM * wind.speed_by_motion[:, None],
                s**2 * top[:1],
                foot,
                s**2 * (along @ top),
                ends,
            ],
            axis=1,
        )
        direct = np.zeros((*rows.shape[:2], wind.gusts.shape[-1]), dtype=complex)
        direct[:, _SPEED] = _RPM * wind.speed_by_gust
        direct[:, _MOMENT : _MOMENT_ALONG + 1] = axes @ wind.gusts[:, -3:]
        on_foot = axes @ (weight + wind.mean[-3:])
        means = np.concatenate([poses @ state, [_RPM * wind.point.speed, 0.0], on_foot, [0.0], tensions])
        found = self._signals(means, rows.astype(complex), direct, sea, motion)
        signals = dict(zip(QUANTITIES[: _MOMENT + 1], found, strict=False))
        line_ends = found[_FIRST_LINE_END:]
        governing = None
        if motion and motion.lines and motion.waves.any():
            line_ends = self._with_quadratic_drag(line_ends, condition, position, motion)
        lines = self.system.mooring.lines if self.system.mooring else []
        fairleads = [
            (line_ends[2 * n + side], line.row["ID"])
            for n, line in enumerate(lines)
            for side, end in enumerate((line.a, line.b))
            if end.carrier == VESSEL
        ]
        if fairleads:
            signals["line_tension_n"], governing = max(
                fairleads, key=lambda one: one[0].mean + one[0].excursion(condition.duration_s)
            )
        if self.analysis.is_tlp:
            signals["heave_m"] = _with_set_down(
                signals["heave_m"], signals["offset_m"], lines[0].cable.length
            )
        rest = replace(
            position.rest, state=state, wind=wind.point if wind.point.speed else None, heading=heading
        )
        return Response(
            rest,
            signals,
            found[_MOMENT_ALONG],
            found[_NACELLE_ALONG],
            line_ends,
            [end for end, _ in fairleads],
            governing,
            obstacle,
            motion and (motion, sea),
        )


def _with_set_down(heave: Signal, offset: Signal, tendon: float) -> Signal:
    """A tendon pulls the hull down by x² / 2L. The linear model has only the part that the mean offset gives."""
    return replace(heave, slow=heave.slow + offset.std**2 * offset.variances / (2 * tendon**2))
