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
from floatdeck.model.turbine.nacelle_yaw import with_nacelle_toward
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import Guesses, Rest
from floatdeck.physics.hydro.current import current_at
from floatdeck.physics.hydro.potential_flow import Complex
from floatdeck.physics.hydro.waves import wave_number
from floatdeck.physics.loads.frequencies import frequency_grid
from floatdeck.physics.loads.mean_position import MeanPosition
from floatdeck.physics.loads.motion import Equations, Motion
from floatdeck.physics.loads.sea import Sea, SeaLoads
from floatdeck.physics.loads.sides import Sides, side_axes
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
    "sway_m",
    "roll_deg",
    "nacelle_acceleration_along_wind_m_s2",
    "tower_moment_along_wind_nm",
    "least_line_tension_n",
)
_X, _Y, _ = np.eye(3)
_RPM, _DEGREES = 30 / math.pi, 180 / math.pi
# Of Rayleigh's amplitudes a, over σ: the cube root of mean(a⁶) / mean(a³), since chain's damage goes as the cube.
_DAMAGING_AMPLITUDE = math.sqrt(2) * (math.gamma(4) / math.gamma(2.5)) ** (1 / 3)
_LIGHTLY_DAMPED = 1.0  # rad/s; a rigid motion quicker than this is a tendon's, and radiates few waves


@dataclass(frozen=True, eq=False)
class Response:
    """Where there is an `obstacle`, only the means hold, and every spectrum is zero."""

    rest: Rest
    signals: dict[str, Signal]  # by QUANTITIES; a deck without lines has no tension
    sides: Sides
    line_ends: list[Signal]  # end A and end B of each line in turn
    fairleads: list[Signal]
    governing_line: int | None  # the ID of the line that `line_tension_n` is of
    obstacle: Unmodelled | None
    motion: tuple[Motion, SeaLoads] | None


def _facing_x(analysis: Analysis) -> Analysis:
    """Each condition turns the nacelle into its own wind, from x."""
    deck = analysis.deck
    if not deck.turbine.structure["NacYaw"]:
        return analysis
    return analysis.of(with_nacelle_toward(deck, 0.0))


class ResponseModel:
    """What all conditions of one deck share."""

    def __init__(self, analysis: Analysis, dynamic_lines: bool = True, every_side: bool = False) -> None:
        self.every_side = every_side
        analysis = _facing_x(analysis)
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
        self._first_guesses: Guesses | None = None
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
            tilted = wind.tilted(position.rest.state[3:6])
            try:
                if not obstacle:
                    lines = self._lines(position.rest)
                    motion = self._equations.solve(position.stiffness, lines, sea, tilted)
                    speeds = motion.drag_speeds
            except Unmodelled as found:
                motion, obstacle = None, found
        return self._read(condition, position, sea, tilted, motion, obstacle)

    def solve_afresh(self, condition: Condition) -> Response:
        """The same to the last digit, whatever was solved before. `solve` starts from the last solution."""
        if self._first_guesses is None:
            self._still_lines  # noqa: B018 (it is solved now, and not in the midst of some condition)
            self._first_guesses = self.system.guesses()
        self.system.restore(self._first_guesses)
        return self.solve(condition)

    def _signals(
        self,
        means: Array,
        rows: Complex | Array,
        direct: Complex | float,
        sea: SeaLoads,
        motion: Motion | None,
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
        along, across = side_axes(condition, self.every_side)
        along, across = np.vstack([_X, along]), np.vstack([_Y, across])  # x, and then the wind's direction

        def read(means: Array, rows: Complex | Array, direct: Complex | float = 0.0) -> list[Signal]:
            return self._signals(means, rows, direct, sea, motion)

        def poses(rows: Array) -> list[Signal]:
            return read(rows @ state, rows)

        shifts, turns = np.eye(structure.size)[:3], _DEGREES * np.eye(structure.size)[3:6]
        surge, *offsets = poses(along @ shifts)
        pitch, *tilts = poses(across @ turns)
        sway, heave, roll = poses(np.vstack([shifts[1:], turns[:1]]))
        top = structure.top_motion(structure.foot + np.array([0, 0, structure.length]))[:3]
        nacelle, *nacelles = read(np.zeros(len(along)), s**2 * (along @ top))
        uncontrolled = position.weight_slopes - s**2 * structure.foot_inertia - s * wind.damping[-3:]
        base = uncontrolled - wind.stiffness[-3:] + wind.thrust[-3:, None] * wind.controlled[:, None, :]
        moment, *moments = read(
            across @ (weight + wind.mean[-3:]), across @ base, across @ wind.gusts[:, -3:]
        )
        (speed,) = read(
            np.array([_RPM * wind.point.speed]),
            _RPM * wind.speed_by_motion[:, None],
            _RPM * wind.speed_by_gust[:, None],
        )
        ends = np.asarray(position.tension_slopes + 0 * s, dtype=complex)
        if motion and motion.lines:
            ends[..., :6] += motion.line_tensions
        line_ends = read(tensions, ends)
        sides = Sides(offsets, tilts, nacelles, moments)
        signals = {
            "surge_m": surge,
            "heave_m": heave,
            "pitch_deg": pitch,
            "offset_m": offsets[0],
            "tilt_deg": tilts[0],
            "rotor_speed_rpm": speed,
            "nacelle_acceleration_m_s2": nacelle,
            "tower_moment_nm": moment,
            "sway_m": sway,
            "roll_deg": roll,
            "nacelle_acceleration_along_wind_m_s2": nacelles[0],
            "tower_moment_along_wind_nm": moments[0],
        }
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
            signals["least_line_tension_n"] = min(
                (end for end, _ in fairleads), key=lambda end: end.mean - end.excursion(condition.duration_s)
            )
        if self.analysis.is_tlp:
            signals["heave_m"] = _with_set_down(
                signals["heave_m"], signals["offset_m"], lines[0].cable.length
            )
        rest = replace(
            position.rest,
            state=state,
            wind=wind.point if wind.point.speed else None,
            heading=math.radians(condition.headings[0]),
        )
        return Response(
            rest,
            signals,
            sides,
            line_ends,
            [end for end, _ in fairleads],
            governing,
            obstacle,
            motion and (motion, sea),
        )


def _with_set_down(heave: Signal, offset: Signal, tendon: float) -> Signal:
    """A tendon pulls the hull down by x² / 2L. The linear model has only the part that the mean offset gives."""
    return replace(heave, slow=heave.slow + offset.std**2 * offset.variances / (2 * tendon**2))
