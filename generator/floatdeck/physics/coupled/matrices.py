"""The 6 × 6 matrices of the whole floating system as one rigid body, about any point."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from floatdeck.model.values import Array
from floatdeck.physics.coupled.newton import stiffness_of
from floatdeck.physics.coupled.statics import System
from floatdeck.physics.mooring.lines import Mooring
from floatdeck.physics.structure.rigid_body import carried, rotation, wrench

_STEPS = np.array([1e-2, 1e-2, 1e-2, 1e-4, 1e-4, 1e-4])  # m and rad
_NOISE = 1e-7  # of a matrix's largest entry, with rotations taken at `_ARM`
_ARM = 30.0  # m


class SystemMatrices(NamedTuple):
    """In SI units with angles in rad. The four stiffnesses add up to that of the whole."""

    mass: Array
    added_mass_zero_frequency: Array
    added_mass_infinite_frequency: Array
    hydrostatic_stiffness: Array
    gravity_stiffness: Array
    mooring_stiffness: Array
    additional_stiffness: Array


def _without_noise(matrix: Array) -> Array:
    lengths = np.array([1, 1, 1, _ARM, _ARM, _ARM])
    sizes = np.abs(matrix) / np.outer(lengths, lengths)
    return np.where(sizes > _NOISE * sizes.max(), matrix, 0.0)


def system_matrices(system: System, about: Array) -> SystemMatrices:
    """The matrices at the drawn position, for the motions of the body's point `about` and the loads there."""
    arm, total, hull = system.structure.reference - about, system.masses.total, system.hull
    centre = total.centre - system.structure.reference

    def stiffness(load: Callable[[Array, Array], Array]) -> Array:
        # A steady load's lever changes as the body turns, so a stiffness cannot be carried as a mass is.
        def at_the_point(motion: Array) -> Array:
            turn = rotation(motion[3:])
            found = load(np.concatenate([motion[:3] + turn @ arm - arm, motion[3:]]), turn)
            return np.asarray(wrench(turn @ arm, found[:3]) + np.concatenate([np.zeros(3), found[3:]]))

        return stiffness_of(at_the_point, np.zeros(6), _STEPS)

    def springs(pose: Array, turn: Array) -> Array:
        bodies = hull.bodies
        return bodies.load(pose, turn) - bodies.load(pose, turn, springs=False) if bodies else np.zeros(6)

    to_centre, to_reference = carried(total.centre - about), carried(arm)
    slow, fast = to_reference.T @ hull.added_mass(np.array([0.0, 1e6])) @ to_reference
    weight = (0.0, 0.0, -total.mass * system.structure.gravity)
    # A solver that has been used starts from its last answer, which would show in the last digit.
    deck = system.deck
    lines = Mooring(deck.mooring, deck.site, system.structure.reference) if deck.mooring else None
    matrices = (
        to_centre.T @ total.matrix() @ to_centre,
        slow,
        fast,
        stiffness(lambda pose, turn: hull.load(pose, turn, springs=False)),
        stiffness(lambda pose, turn: wrench(turn @ centre, weight)),
        stiffness(lines.load) if lines else np.zeros((6, 6)),
        stiffness(springs),
    )
    return SystemMatrices(*map(_without_noise, matrices))
