"""The linear equations of motion about a mean position, with drag linearised for the motion that they give."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.values import Array
from floatdeck.physics.coupled.statics import System
from floatdeck.physics.hydro.potential_flow import Complex
from floatdeck.physics.loads.sea import Sea, SeaLoads
from floatdeck.physics.loads.wind import WindLoads
from floatdeck.physics.mooring.dynamics import LineDynamics

_TOLERANCE, _SHARE, _MOST_PASSES = 0.03, 0.65, 40
_FIRST_GUESS = np.diag([0.1, 0.1, 0.1, 2e-3, 2e-3, 2e-3]) ** 2  # of the velocities, so that all starts damped
_QUICKEST_DRAG = 3.0  # rad/s; faster motions are too small to matter for drag


class NoSteadyState(Unmodelled):
    """The closed loop is unstable."""


class Motion(NamedTuple):
    """Each coordinate at each frequency. A column is the response to one independent cause, times its σ."""

    waves: Complex
    gusts: Complex
    by_hull_load: Complex  # for a unit of each load on the hull
    line_tensions: Complex  # what the lines' dynamics add at each end, for each motion of the hull
    drag_speeds: Array
    lines: LineDynamics | None  # with their drag as it settled

    def slow_covariances(self, sea: SeaLoads, coordinates: slice) -> Complex:
        """Of some coordinates at each frequency, from gusts and slow drift."""
        drift = _covariances(self.by_hull_load[:, coordinates], sea.slow_drift)
        return np.asarray(_covariances(self.gusts[:, coordinates]) + drift)

    def covariance(self, sea: SeaLoads) -> Array:
        """Of the coordinates."""
        direct = _covariances(np.concatenate([self.waves, self.gusts], axis=2))
        return np.asarray((direct + _covariances(self.by_hull_load, sea.slow_drift)).sum(axis=0).real)


def _covariances(motions: Complex, loads: Complex | None = None) -> Complex:
    return np.asarray((motions if loads is None else motions @ loads) @ motions.conj().swapaxes(1, 2))


def _winds_round_zero(values: Complex) -> bool:
    """Nyquist's criterion, for a return difference that starts and ends near one."""
    return bool(abs(np.angle(values[1:] / values[:-1]).sum()) > math.pi)


class Equations:
    """One floating turbine at the frequencies `omega` (rad/s)."""

    def __init__(self, system: System, sea: Sea, omega: Array) -> None:
        self.system, self.sea, self.omega, self._s = system, sea, omega, 1j * omega[:, None, None]
        structure, hull, s = system.structure, system.hull, self._s
        self._inertia = s**2 * structure.mass + s * structure.damping
        self._inertia[:, :6, :6] += s**2 * hull.added_mass(omega) + s * hull.damping(omega)

    def _inverse(self, impedance: Complex) -> Complex:
        free = self.system.free
        # A locked coordinate keeps a row of its own, and then answers nothing.
        both = np.outer(free, free)
        return np.asarray(np.linalg.inv(impedance * both + np.eye(len(free))) * both)

    def solve(self, stiffness: Array, lines: LineDynamics | None, sea: SeaLoads, wind: WindLoads) -> Motion:
        """The motion once drag has settled. Raises `NoSteadyState` where it does not."""
        size, drag, bodies = len(stiffness), self.sea.drag, self.system.hull.bodies
        impedance = np.asarray(stiffness + self._inertia + self._s * wind.damping[:size], dtype=complex)
        impedance = impedance + wind.stiffness[:size] - wind.thrust[:size, None] * wind.controlled[:, None, :]
        amplitudes = np.sqrt(sea.variances)[:, None]

        def respond(band: slice, speeds: Array, spread: Array) -> tuple[Motion, Complex]:
            loads, damping = drag.linearised(sea.current, speeds)
            damping = damping + (bodies.drag_damping_at(spread) if bodies else 0.0)
            whole = impedance[band].copy()
            tensions: Complex = np.zeros((1, 1, 2, 6), dtype=complex)
            whole[:, :6, :6] += self._s[band] * damping
            if lines:
                added, tensions = lines.response(self.omega[band])
                whole[:, :6, :6] += added
            inverse = self._inverse(whole)
            excitation = sea.excitation[band] + sea.water_velocity[band] @ loads
            waves = inverse[..., :6] @ excitation[..., None]
            gusts, tensions = inverse @ wind.gusts[band, :size], tensions.reshape(len(tensions), -1, 6)
            loop = 1 + ((inverse @ wind.thrust[:size]) * wind.controlled[band]).sum(axis=1)
            return Motion(waves, gusts, inverse[..., :6], tensions, speeds, lines), loop

        if not (sea.variances.any() or wind.gusts.any()):  # nothing stirs it
            return respond(slice(None), np.ones_like(sea.current), _FIRST_GUESS)[0]._replace(
                waves=np.zeros((len(self.omega), size, 1), dtype=complex),
                drag_speeds=np.zeros_like(sea.current),
            )
        band = slice(0, int(np.searchsorted(self.omega, _QUICKEST_DRAG)))
        omega, waving = self.omega[band], sea.variances[band] > 0
        water, variances = sea.water_velocity[band][waving], sea.variances[band][waving]
        spread, unit_sizes = _FIRST_GUESS, 1 / np.diag(_FIRST_GUESS)
        speeds = drag.speeds(water / 2, np.zeros((len(water), 6), dtype=complex), variances, spread)
        if lines:
            lines.relinearise(np.ones(1), np.asarray(spread[None], dtype=complex), 1.0)
        share, last_change = _SHARE, 0.0
        for attempt in range(_MOST_PASSES):
            motion, loop = respond(band, speeds, spread)
            squares = omega[:, None, None] ** 2
            slow = _covariances(motion.gusts[:, :6]) + _covariances(
                motion.by_hull_load[:, :6], sea.slow_drift[band]
            )
            each = squares * (slow + _covariances(motion.waves[:, :6] * amplitudes[band, None]))
            new_spread, slow_spread = each.sum(axis=0).real, (squares * slow).sum(axis=0).real
            unstable = _winds_round_zero(loop)
            if unstable:  # the motion grows until drag holds it
                growth = 4 * (spread + new_spread)
                new_spread, slow_spread = growth, growth
            velocities = 1j * omega[waving, None] * motion.waves[waving, :6, 0]
            new_speeds = drag.speeds(water, velocities, variances, slow_spread)
            before, after = (np.sqrt(np.abs(np.diag(one)) * unit_sizes) for one in (spread, new_spread))
            settled = (
                attempt and not unstable and np.abs(after - before).max() <= _TOLERANCE * after.max() + 0.01
            )
            # Near the edge of stability the motion answers its damping steeply, so an overshoot shortens the step.
            change = float((after - before)[np.abs(after - before).argmax()])
            share *= 0.6 if attempt > 2 and change * last_change < 0 else 1.0
            last_change, step = (
                change,
                share * min(1.0, 2 * before.max() / max(after.max(), 1e-12)) ** 2 if attempt else 1.0,
            )
            speeds, spread = speeds + step * (new_speeds - speeds), spread + step * (new_spread - spread)
            if lines:
                lines.relinearise(omega, each, step)
            if settled:
                motion, loop = respond(slice(None), speeds, spread)
                if not _winds_round_zero(loop):
                    return motion._replace(waves=motion.waves * amplitudes[..., None])
            if np.sqrt(np.abs(np.diag(spread)) * unit_sizes).max() > 300:
                break
        raise NoSteadyState(
            "the controller keeps up a swing of its own, which a linear model cannot size. `check` gives"
            " the damping at each wind speed; detune the pitch loop or add floating feedback"
        )
