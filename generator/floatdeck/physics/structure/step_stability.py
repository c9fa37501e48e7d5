"""Whether ElastoDyn's explicit integrators hold a structure at a time step.

One step is a linear map of the last few states. It is stable while no eigenvalue of that map lies outside the
unit circle (Hairer and Wanner 1996, V.1).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Deck
from floatdeck.model.values import Array, is_number
from floatdeck.physics.structure.elastodyn import LinearModel, linear_model

_RK4, _AB4 = 1, 2
_SURELY_STABLE = 0.15  # rad a step of the fastest mode, for any of the methods
_SLOW_GROWTH = 0.05  # 1/s; air and water, which the model leaves out, damp more than this
_MARGIN = 1.25  # a step that is chosen would hold at this much more
_YAW_MARGIN = 2.0  # with corrected loads, so that the step suits every version of OpenFAST
# Divisors that leave a step with few decimals.
_DIVISORS = sorted({twos * fives for twos in (1, 2, 4, 8) for fives in (1, 5, 25, 125, 625)})


def divisor_for(serves: Callable[[int], bool]) -> int:
    """The least round divisor of a step that serves."""
    found = next(filter(serves, _DIVISORS), None)
    if found is None:
        raise Unmodelled(
            "the structure diverges at every time step that was tried; check its masses, springs and dampers"
        )
    return found


class Divergence(NamedTuple):
    """The freedom that grows, by its switch in ElastoDyn, and how fast it is (rad/s)."""

    switch: str
    frequency: float


@dataclass(frozen=True, eq=False)
class Integration:
    """A structure under one of ElastoDyn's methods and the main file's extrapolation and corrections."""

    model: LinearModel
    method: int
    order: int
    corrections: int
    # Unless there are structural dampers, OpenFAST 5.0 calls ServoDyn only on the extrapolated motion.
    uncorrected: bool = False

    @classmethod
    def of(cls, deck: Deck, version: float) -> Integration:
        """The deck's linear structure, with its `Method`, `InterpOrder` and `NumCrctn`, in that OpenFAST."""
        simulation = deck.simulation
        return cls(
            linear_model(deck),
            deck.turbine.structure["Method"],
            simulation["InterpOrder"],
            simulation["NumCrctn"],
            uncorrected=version >= 5.0 and not deck.has_dampers,
        )

    @cached_property
    def rates(self) -> tuple[Array, Array]:
        """The state's rate of change from ElastoDyn's own loads, and from those that ServoDyn passes in."""
        model, size = self.model, len(self.model.mass)
        loads = np.hstack([model.stiffness, model.damping])
        own, passed = (
            -np.linalg.lstsq(model.mass, loads * rows[:, None], rcond=1e-15)[0]
            for rows in (~model.from_servo, model.from_servo)
        )
        return np.vstack([np.eye(size, 2 * size, size), own]), np.vstack([np.zeros_like(passed), passed])

    @cached_property
    def poles(self) -> tuple[Array, Array]:
        """The eigenvalues (1/s) and eigenvectors of the system in continuous time."""
        values, vectors = np.linalg.eig(sum(self.rates))
        return values, vectors

    def _advanced(self, step: float, states: list[Array], seen: list[Array]) -> Array:
        """The next state. `seen` are the motions that ServoDyn's loads are for, from the step's end backward."""
        own, passed = (step * rate for rate in self.rates)
        now = states[0]
        slopes = [own @ state + passed @ motion for state, motion in zip(states[:4], seen[1:], strict=False)]
        if self.method == _RK4:
            half = (3 * seen[0] + 6 * seen[1] - seen[2]) / 8 if self.order == 2 else (seen[0] + seen[1]) / 2
            second = own @ (now + slopes[0] / 2) + passed @ half
            third = own @ (now + second / 2) + passed @ half
            fourth = own @ (now + third) + passed @ seen[0]
            return np.asarray(now + (slopes[0] + 2 * second + 2 * third + fourth) / 6)
        predicted = now + np.tensordot([55, -59, 37, -9], slopes, 1) / 24
        if self.method == _AB4:
            return np.asarray(predicted)
        at_end = own @ predicted + passed @ seen[0]
        return np.asarray(now + np.tensordot([9, 19, -5, 1], [at_end, *slopes[:3]], 1) / 24)

    def _extrapolated(self, states: list[Array]) -> Array:
        return 3 * states[0] - 3 * states[1] + states[2] if self.order == 2 else 2 * states[0] - states[1]

    def _step_map(self, step: float) -> Array:
        stale = self.uncorrected and self.model.from_servo.any()
        kept = 7 if stale else 4
        states = np.split(np.eye(kept * len(self.rates[0])), kept)
        if stale:
            ahead = self._advanced(step, states, [self._extrapolated(states[age:]) for age in range(5)])
        else:
            ahead = self._extrapolated(states)
            for _ in range(1 + min(max(self.corrections, 0), 5)):
                ahead = self._advanced(step, states, [ahead, *states])
        return np.vstack([ahead, *states[:-1]])

    def _stiffest_in(self, shapes: Array) -> Array:
        """For each shape, the freedom that holds most of its strain energy."""
        energy = np.abs(shapes[: len(self.model.mass)]).T ** 2 * np.abs(np.diag(self.model.stiffness))
        return np.asarray(energy.argmax(axis=-1))

    def divergence(self, step: float) -> Divergence | None:
        """What grows without bound at `step` seconds, if anything does."""
        if not self.model.switches or not np.isfinite(self.rates).all():
            return None
        poles, shapes = self.poles
        if step * np.abs(poles).max() < _SURELY_STABLE:
            return None
        with np.errstate(all="ignore"):
            step_map = self._step_map(step)
        growing = shapes[:, np.abs(poles).argmax()]
        if np.isfinite(step_map).all():
            factors, vectors = np.linalg.eig(step_map)
            if math.log(np.abs(factors).max()) / step < _SLOW_GROWTH + poles.real.max():
                return None
            growing = vectors[:, np.abs(factors).argmax()]
        freedom = int(self._stiffest_in(growing))
        alike = np.abs(poles[self._stiffest_in(shapes) == freedom])
        return Divergence(
            self.model.switches[freedom], float(alike.max() if alike.size else np.abs(poles).max())
        )

    def stable_divisor(self, step: float) -> int:
        """By how much to divide `step` so that the structure holds, with a margin."""
        growing = self.divergence(step)
        margin = _YAW_MARGIN if growing and growing.switch == "YawDOF" else _MARGIN
        corrected = replace(self, uncorrected=False)
        return divisor_for(
            lambda divisor: (
                not corrected.divergence(margin * step / divisor)
                and not self.divergence(_MARGIN * step / divisor)
            )
        )


def structural_step(deck: Deck) -> float:
    """The step that ElastoDyn takes (s): its own if it states a shorter one, else the main file's."""
    own, main = deck.turbine.structure["DT"], deck.simulation.number("DT")
    return float(own) if is_number(own) and 0 < own < main else main
