"""Coupled free decays in still air and water, with radiation memory (Cummins 1962).

A fit needs hundreds of decays, so the load is split. A `Model` of matrices and quadratic damping is quick, and many
are stepped at once. `Remainder` gives what the deck's full loads add to that: large angles, lines and member drag.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from floatdeck.model.values import Array
from floatdeck.physics.coupled.newton import stiffness_of
from floatdeck.physics.coupled.statics import System
from floatdeck.physics.decay.lumped_lines import LumpedLines
from floatdeck.physics.hydro.drag import MemberDrag
from floatdeck.physics.structure.rigid_body import rotation

STEPS = 1000
_LONGEST_MEMORY = 150.0  # s
_KERNEL_SAMPLES = 3000
_FREQUENCIES = 400  # at steps of π over the memory's length, they pass the end of any WAMIT table
Forcing = Callable[[int, Array, Array], Array]  # from a step's number, positions and velocities


class Model(NamedTuple):
    """Over the free coordinates, about a reference state. Each array may have further axes in front."""

    mass: Array
    damping: Array
    stiffness: Array
    load: Array  # at the reference state
    quadratic: Array  # the load is minus this times |w| w, where w is the `Basis`'s speeds


class Basis:
    """What all models of one calibration share."""

    def __init__(
        self, system: System, reference: Array, shapes: Array, periods: Array, durations: Array
    ) -> None:
        """`shapes` has a row for each of the six rigid modes. `periods` and `durations` (s) are of each decay."""
        self.reference, self.free, self.shapes = reference, system.free, shapes
        self.steps = durations / STEPS
        # The trapezoidal rule lengthens every period. With this step it keeps each decay's own exactly.
        self.warped_steps = periods / math.pi * np.tan(math.pi * self.steps / periods)
        self.onto_free = np.eye(len(reference))[:6, self.free]
        bodies = system.hull.bodies
        own = bodies.quadratic_damping[1] if bodies else np.zeros((0, 6))
        self.speeds = np.vstack([own, np.linalg.pinv(shapes.T)]) @ self.onto_free
        self.memory = self._radiation(system)

    def _radiation(self, system: System) -> Array:
        """For each decay, the weights of past velocities. The kernel is OpenFAST's, from the damping alone."""
        bodies = system.hull.bodies
        length = min(bodies.hydro["RdtnTMax"], _LONGEST_MEMORY) if bodies and bodies.hydro["RdtnMod"] else 0.0
        if bodies is None or not length:
            return np.zeros((len(self.steps), 2, 6, 6))
        omega = np.arange(_FREQUENCIES) * math.pi / length
        widths = np.where(omega, 2, 1)[:, None] / length
        spectrum = bodies.radiation_damping(omega).reshape(-1, 36) * widths
        times = (np.arange(_KERNEL_SAMPLES) + 0.5) * length / _KERNEL_SAMPLES
        kernel = np.cos(np.outer(times, omega)) @ spectrum * length / _KERNEL_SAMPLES
        weights = np.zeros((len(self.steps), min(int(length / self.steps.min()), STEPS) + 2, 36))
        for own, step in zip(weights, self.steps, strict=True):
            within = times < (len(own) - 1) * step
            before, share = np.divmod(times[within] / step, 1)
            np.add.at(own, before.astype(int), kernel[within] * (1 - share[:, None]))
            np.add.at(own, before.astype(int) + 1, kernel[within] * share[:, None])
        return weights.reshape(len(self.steps), -1, 6, 6)

    def whole_state(self, free_values: Array) -> Array:
        state = self.reference.copy()
        state[self.free] += free_values
        return state

    def modal_drag(self, system: System) -> Array:
        """Member drag in each mode at unit speed. It only stands in for the true drag, which `Remainder` has."""
        return np.asarray(-(MemberDrag(system.hull.strips).in_still_water(self.shapes) @ self.onto_free).T)

    def model_of(self, system: System) -> Model:
        hull, structure, free = system.hull, system.structure, np.ix_(self.free, self.free)
        mass, damping = structure.mass.copy(), structure.damping.copy()
        mass[:6, :6] += hull.added_mass(np.array([math.inf]))[0]
        damping[:6, :6] += hull.bodies.linear_damping if hull.bodies else 0.0
        added = hull.bodies.quadratic_damping[0] if hull.bodies else np.zeros((6, 0))
        quadratic = np.hstack([self.onto_free.T @ added, self.modal_drag(system)])
        stiffness = stiffness_of(system.load, self.reference, 1e-3 * system.sizes)
        return Model(
            mass[free], damping[free], stiffness[free], system.load(self.reference)[self.free], quadratic
        )


class Remainder:
    """The deck's full load less its model's, along one motion for each decay. Call it for each step in turn."""

    def __init__(
        self, basis: Basis, system: System, model: Model, starts: Array, dynamic_lines: bool
    ) -> None:
        self._basis, self._system, self._model = basis, system, model
        self._drag, self._modal_drag = MemberDrag(system.hull.strips), basis.modal_drag(system)
        self._lines, self.loads = None, np.zeros((len(starts), STEPS + 1, len(model.load)))
        if dynamic_lines and system.mooring:
            # One more motion stays at the reference. There the lines pull as `check` has them.
            states = [*map(basis.whole_state, starts), basis.reference]
            self._lines = LumpedLines(system.mooring, [system.at(state) for state in states])
            self._at_reference = system.load(basis.reference) - self._without_lines(basis.reference)

    def _without_lines(self, state: Array) -> Array:
        system, turn = self._system, rotation(state[3:6].tolist())
        load = system.structure.load(state, turn)
        load[:6] += system.hull.load(state, turn)
        for cable in system.mooring.cables if system.mooring else ():
            load[:6] += cable.load(state, turn)
        return load

    def __call__(self, step: int, positions: Array, velocities: Array) -> Array:
        basis, model = self._basis, self._model
        states = np.array([basis.whole_state(one) for one in positions])
        if self._lines:
            poses = np.vstack([states, basis.reference])[:, :6]
            pulls = self._lines.load_after(np.append(basis.steps, basis.steps[0]), poses)
            full = np.array([self._without_lines(state) for state in states]) + self._at_reference
            full[:, :6] += pulls[:-1] - pulls[-1]
        else:
            full = np.array([self._system.load(state) for state in states])
        full[:, :6] += self._drag.in_still_water(velocities @ basis.onto_free.T)
        modal = velocities @ basis.speeds[-len(basis.shapes) :].T
        modelled = model.load - positions @ model.stiffness.T - (np.abs(modal) * modal) @ self._modal_drag.T
        self.loads[:, step] = full[:, basis.free] - modelled
        return np.asarray(self.loads[:, step])


def _times(matrices: Array, vectors: Array) -> Array:
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def simulate(
    basis: Basis, models: Model, starts: tuple[Array, Array], forcing: Array | Forcing, steps: int = STEPS
) -> tuple[Array, Array]:
    """Positions from the reference, and velocities, as decays × models × times × coordinates.

    `starts` holds both as decays × models × coordinates. `forcing` is a `Remainder` for one model, or its loads.
    """
    (x, v), hull = starts, basis.onto_free
    step = basis.warped_steps[:, None, None]
    inertia = 2 * models.mass / step[..., None]
    damping = models.damping + (hull.T @ basis.memory[:, 0] @ hull)[:, None]
    inverse = np.asarray(
        np.linalg.inv(inertia + damping + models.stiffness * step[..., None] / 2), dtype=float
    )
    memory = basis.memory[:, :0:-1].swapaxes(2, 3).reshape(len(x), -1, 6)
    past = np.zeros((*x.shape[:2], memory.shape[1] + 6 * (steps + 1)))
    positions, velocities = np.zeros((2, *x.shape[:2], steps + 1, x.shape[2]))

    def drag(velocity: Array) -> Array:
        speeds = velocity @ basis.speeds.T
        return _times(models.quadratic, np.abs(speeds) * speeds)

    def remainder(n: int, position: Array, velocity: Array) -> Array:
        return (forcing(n, position[:, 0], velocity[:, 0]) if callable(forcing) else forcing[:, n])[:, None]

    extra = remainder(0, x, v)
    force = models.load + extra - _times(models.stiffness, x) - _times(damping, v) - drag(v)
    for n in range(steps):
        positions[:, :, n], velocities[:, :, n] = x, v
        now = memory.shape[1] + 6 * n
        past[..., now : now + 6] = v @ hull.T
        momentum = _times(inertia, v) + force
        known = momentum + models.load - _times(models.stiffness, x + step / 2 * v)
        known -= past[..., 6 * n + 6 : now + 6] @ memory @ hull
        guess = _times(inverse, known + extra - drag(v))
        extra = remainder(n + 1, x + step / 2 * (v + guess), guess)
        new = _times(inverse, known + extra - drag(guess))
        x, v, force = x + step / 2 * (v + new), new, _times(inertia, new) - momentum
    positions[:, :, steps], velocities[:, :, steps] = x, v
    return positions, velocities
