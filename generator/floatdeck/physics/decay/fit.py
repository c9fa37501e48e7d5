"""The inputs of a deck that make its simulated decays follow the records, by least squares.

Each round fits the quick model with the remainder of the loads held as it was along the last motion. The records
pin that motion, so the rounds settle soon. Each decay's first position, first velocity and offsets are fitted too.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from floatdeck.errors import DesignError, Unmodelled
from floatdeck.model.values import Array
from floatdeck.physics.coupled.statics import System
from floatdeck.physics.decay.records import Decay
from floatdeck.physics.decay.simulation import STEPS, Basis, Model, Remainder, simulate

_FIRST_CYCLES = (1.2, 4.0)  # a wrong period is mended on a short stretch, before it has slipped by a cycle
_MOST_ROUNDS = 5
_SETTLED = 0.01  # a round that moves the motions by less than this share of their RMS is the last
_BLOCK = 4  # samples that count as one
_PROBE = 0.02  # of an input's size
_SLOWEST = 0.02  # rad/s
_NUDGE = 1e-4  # of an unknown's size
_LOOSENESS = 30.0  # sizes; how far an input may stray where the records say nothing of it
_LEAST_MISFIT = 2e-3  # of the release; no model is trusted further
_CARRIED = 3.0  # a motion that was not released counts this many times less, at the least
_FIRST_SPEED = 0.2  # of the greatest speed
_UNSEEN = 0.02  # of the release


class Fit(NamedTuple):
    """Changes of the inputs are in units of their sizes. Motions are decays × times × 6, in m and rad."""

    changes: Array
    covariance: Array
    effects: Array  # the greatest share of any record's RMS that one size of each input moves
    before: Array
    after: Array
    settled: bool


def slope_of(
    basis: Basis, system_with: Callable[[Array], System], changes: Array, way: Array, model: Model
) -> Model:
    """How `model`, which is that of `changes`, changes along `way`. At the edge of a range, the probe goes back."""
    step = _PROBE
    try:
        system = system_with(changes + step * way)
    except DesignError:
        step = -_PROBE
        system = system_with(changes + step * way)
    return Model(*((new - own) / step for new, own in zip(basis.model_of(system), model, strict=True)))


def effect_of(slope: Model, model: Model) -> float:
    """The greatest share that a slope moves of an inertia, of a stiffness, or of a fifth of critical damping."""
    masses, springs = (np.sqrt(np.abs(np.diag(matrix)) + 1e-30) for matrix in (model.mass, model.stiffness))
    springs = np.maximum(springs, _SLOWEST * masses)
    drags = np.abs(model.quadratic).max(axis=1, initial=0, keepdims=True) + masses[:, None]
    shares = (
        slope.mass / np.outer(masses, masses),
        slope.stiffness / np.outer(springs, springs),
        slope.damping / (0.4 * np.outer(masses, springs)),
        slope.quadratic / (4 * drags),
    )
    return max(float(np.abs(share).max(initial=0)) for share in shares)


class Problem:
    """`system_with` gives the deck's system for any changes of its inputs."""

    def __init__(
        self,
        basis: Basis,
        decays: Sequence[Decay],
        system_with: Callable[[Array], System],
        count: int,
        dynamic_lines: bool,
    ) -> None:
        self.basis, self.decays, self.system_with, self.count = basis, decays, system_with, count
        self.dynamic_lines, self.hull = dynamic_lines, basis.onto_free
        self._linearise(np.zeros(count))
        lengths = np.sqrt(np.diag(self.hull @ self.model.mass @ self.hull.T) + 1e-30)
        # For each decay, how far each motion goes with as much momentum as the released one.
        self.reach = np.array(
            [abs(one.release.displacement) * lengths[one.motion] / lengths for one in decays]
        )
        self.reach *= basis.free[:6]
        self.samples, self.recorded = (
            np.zeros((len(decays), STEPS + 1, 6)),
            np.zeros((len(decays), 6), dtype=bool),
        )
        self.known = np.array([decay.known for decay in decays])
        self.first_guess = np.zeros((len(decays), 12))
        for n, decay in enumerate(decays):
            for motion, values in decay.samples.items():
                self.samples[n, :, motion], self.recorded[n, motion] = values, basis.free[motion]
                self.first_guess[n, motion] = values[0] - decay.offsets[motion]
        self.start_sizes = np.array([self._start_sizes(n, decay) for n, decay in enumerate(decays)])
        self.forcing = np.zeros((len(decays), STEPS + 1, len(self.model.load)))
        self._weigh(0.02 * self.reach)

    def _start_sizes(self, n: int, decay: Decay) -> Array:
        """How far the first position and velocity may lie from their guess.

        A motion that was not recorded starts at rest, at zero, or where the released mode carries it.
        """
        carried = np.abs(self.basis.shapes[decay.motion] * decay.release.displacement)
        unseen = _UNSEEN * self.reach[n] + carried + np.abs(self.basis.reference[:6]) * self.basis.free[:6]
        positions = np.where(self.recorded[n], self.reach[n], unseen)
        return np.append(positions, _FIRST_SPEED * 2 * math.pi / decay.release.oscillation.period * positions)

    def _linearise(self, changes: Array) -> None:
        self.about, self.system = changes, self.system_with(changes)
        self.model = self.basis.model_of(self.system)
        slopes = [
            slope_of(self.basis, self.system_with, changes, unit, self.model) for unit in np.eye(self.count)
        ]
        self.slopes = Model(*map(np.array, zip(*slopes, strict=True)))

    def _weigh(self, misfits: Array) -> None:
        self.weights = np.zeros_like(misfits)
        for n, decay in enumerate(self.decays):
            own = max(misfits[n, decay.motion] / self.reach[n, decay.motion], _LEAST_MISFIT)
            for motion in np.flatnonzero(self.recorded[n]).tolist():
                least = own * self.reach[n, motion] * (1 if motion in decay.releases else _CARRIED)
                self.weights[n, motion] = 1 / max(
                    misfits[n, motion], least, decay.noises[motion] / math.sqrt(_BLOCK)
                )

    def _starts(self, unknowns: Array) -> tuple[Array, Array]:
        """For a row of unknowns for each model."""
        own = unknowns[:, self.count :].reshape(len(unknowns), -1, 12).swapaxes(0, 1)
        starts = self.first_guess[:, None] + own * self.start_sizes[:, None]
        return starts[..., :6] @ self.hull, starts[..., 6:] @ self.hull

    def _simulate(self, unknowns: Array, steps: int = STEPS) -> tuple[Array, Array]:
        changes = unknowns[:, : self.count] - self.about
        models = Model(
            *(
                own + np.tensordot(changes, slope, 1)
                for own, slope in zip(self.model, self.slopes, strict=True)
            )
        )
        with np.errstate(all="ignore"):
            return simulate(self.basis, models, self._starts(unknowns), self.forcing, steps)

    def _misfits(self, positions: Array, within: Array) -> Array:
        """As decays × models × blocks × 6. Taking off the mean fits each offset."""
        blocks = positions.shape[2] // _BLOCK
        apart = positions[:, :, : blocks * _BLOCK] @ self.hull.T - self.samples[:, None, : blocks * _BLOCK]
        apart = (
            np.clip(np.nan_to_num(apart, nan=1e6), -1e6, 1e6)
            .reshape(*apart.shape[:2], blocks, _BLOCK, 6)
            .mean(axis=3)
        )
        known = self.known[:, : blocks * _BLOCK].reshape(-1, blocks, _BLOCK).all(axis=2)
        counted = (known & (np.arange(blocks) < within[:, None] / _BLOCK))[:, None, :, None]
        return np.asarray(
            (apart - (apart * counted).sum(2, keepdims=True) / counted.sum(2, keepdims=True)) * counted
        )

    def _slopes_of_misfits(self, unknowns: Array, within: Array) -> Array:
        """As decays × unknowns × blocks × 6. Decays do not touch each other, so one nudge serves the starts of all."""
        nudges = np.zeros((1 + self.count + 12, len(unknowns)))
        nudges[1 : 1 + self.count, : self.count] = np.eye(self.count)
        nudges[1 + self.count :, self.count :] = np.tile(np.eye(12), len(self.decays))
        misfits = self._misfits(self._simulate(unknowns + _NUDGE * nudges, int(within.max()))[0], within)
        return np.asarray((misfits[:, 1:] - misfits[:, :1]) / _NUDGE)

    def _priors(self) -> Array:
        return np.append(np.full(self.count, 1 / _LOOSENESS), np.ones(12 * len(self.decays)))

    def _jacobian(self, slopes: Array) -> Array:
        rows = []
        for n, own in enumerate(slopes):
            weighted = (own * self.weights[n])[..., self.recorded[n]].reshape(len(own), -1).T
            row = np.zeros((len(weighted), self.count + 12 * len(slopes)))
            row[:, : self.count] = weighted[:, : self.count]
            row[:, self.count + 12 * n : self.count + 12 * (n + 1)] = weighted[:, self.count :]
            rows.append(row)
        return np.vstack([*rows, np.diag(self._priors())])

    def _solved(self, unknowns: Array, within: Array) -> Array:
        def residuals(step: Array) -> Array:
            trial = unknowns + step
            misfits = (
                self._misfits(self._simulate(trial[None], int(within.max()))[0], within)[:, 0]
                * self.weights[:, None]
            )
            parts = (own[:, kept].ravel() for own, kept in zip(misfits, self.recorded, strict=True))
            return np.concatenate([*parts, trial * self._priors()])

        def jacobian(step: Array) -> Array:
            return self._jacobian(self._slopes_of_misfits(unknowns + step, within))

        # As a step from the last answer, which keeps the first trial near it.
        found = least_squares(residuals, 0 * unknowns, jacobian, ftol=1e-3, xtol=1e-4, max_nfev=12)
        return np.asarray(unknowns + found.x)

    def _reweigh(self, positions: Array) -> None:
        """A misfit that lasts for cycles is no noise, and its samples do not count as independent."""
        misfits = self._misfits(positions, np.full(len(self.decays), STEPS))[:, 0]
        variance = (misfits**2).mean(axis=1) + 1e-300
        lasting = np.clip((misfits[:, 1:] * misfits[:, :-1]).mean(axis=1) / variance, 0, 0.95)
        self._weigh(np.sqrt(variance * (1 + lasting) / (1 - lasting)))

    def _in_full(self, unknowns: Array, system: System, model: Model) -> tuple[Array, Array]:
        """The motions under the deck's full loads, and the remainder of those loads."""
        starts = self._starts(unknowns[None])
        remainder = Remainder(self.basis, system, model, starts[0][:, 0], self.dynamic_lines)
        positions = simulate(self.basis, model, starts, remainder)[0]
        if not np.isfinite(positions).all():
            raise Unmodelled("the simulated decay grows without bound")
        return positions, remainder.loads

    def _along_the_fit(self, unknowns: Array) -> Array:
        """Until the inputs are near, a simulation under the full loads would slip out of step with the records."""
        positions, velocities = (part[:, 0] for part in self._simulate(unknowns[None]))
        remainder = Remainder(self.basis, self.system, self.model, positions[:, 0], self.dynamic_lines)
        for n in range(STEPS + 1):
            remainder(n, positions[:, n], velocities[:, n])
        return remainder.loads

    def _shares(self, motions: Array) -> Array:
        """The RMS of each of `motions` (decays × any × times × 6) over its record's, in the released motion."""
        shares = [
            own[..., one.motion].std(axis=-1) / one.samples[one.motion].std()
            for own, one in zip(motions, self.decays, strict=True)
        ]
        return np.asarray(np.max(shares, axis=0))

    def solve(self, progress: Callable[[float, float], None]) -> Fit:
        source, whole = (self.system, self.model), np.full(len(self.decays), STEPS)
        unknowns = np.zeros(self.count + 12 * len(self.decays))
        cycles = np.array([one.duration / one.release.oscillation.period for one in self.decays])
        for within in (*(np.minimum(STEPS * count / cycles, STEPS) for count in _FIRST_CYCLES), whole):
            unknowns = self._solved(unknowns, within)
        self._linearise(unknowns[: self.count])
        positions = self._simulate(unknowns[None])[0]
        self.forcing = self._along_the_fit(unknowns)
        for done in range(_MOST_ROUNDS):
            progress(min(done + 2, 4), 5)
            self._reweigh(positions)
            unknowns = self._solved(unknowns, whole)
            expected = self._simulate(unknowns[None])[0]
            self._linearise(unknowns[: self.count])
            positions, self.forcing = self._in_full(unknowns, self.system, self.model)
            settled = bool(done and self._shares((positions - expected) @ self.hull.T)[0] < _SETTLED)
            if settled:
                break
        self._reweigh(positions)
        slopes = self._slopes_of_misfits(unknowns, whole)
        jacobian = self._jacobian(slopes)
        covariance = np.asarray(np.linalg.inv(jacobian.T @ jacobian))[: self.count, : self.count]
        before = self._in_full(unknowns, *source)[0]
        effects = self._shares(slopes[:, : self.count])
        before, after = (one[:, 0] @ self.hull.T for one in (before, positions))
        return Fit(unknowns[: self.count], covariance, effects, before, after, settled)
