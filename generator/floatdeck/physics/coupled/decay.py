"""The period of a small free decay on MoorDyn's lines.

The natural modes take the lines as smooth and quasi-static. MoorDyn's are in segments, which changes their stiffness
at touchdown, and they have inertia and drag. Both matter for a light hull on slack chain.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import MOTIONS
from floatdeck.model.values import Array
from floatdeck.physics.coupled.modes import Mode, labelled_modes, mass_matrix
from floatdeck.physics.coupled.newton import stiffness_of
from floatdeck.physics.coupled.statics import Rest, System
from floatdeck.physics.mooring.dynamics import LineDynamics, require_lumped_masses
from floatdeck.physics.mooring.lines import Mooring
from floatdeck.physics.mooring.segments import SegmentedMooring, touchdown_ratio
from floatdeck.physics.structure.rigid_body import rotation

RELEASE = np.array([1.0, 1.0, 0.3, *np.radians([0.7, 0.7, 1.0])])  # m and rad from rest
_MEAN_AMPLITUDE = 0.7  # of the release, over three cycles
_LAID_ELEMENTS = 6  # the part on the seabed swings sideways like a string, about as slowly as the hull yaws
_TOLERANCE = 1e-3  # of the frequency
_MOST_PASSES = 20


class Decays:
    """Small motions about `rest`, where `stiffness` is the system's on smooth lines."""

    def __init__(self, system: System, mooring: Mooring, rest: Rest, stiffness: Array) -> None:
        self._system = system
        self._mooring = mooring
        self._rest = rest
        self._smooth = stiffness

    @cached_property
    def _in_segments(self) -> Array:
        """The system's stiffness with the lines in segments."""
        mooring, rest = self._mooring, self._rest
        if not any(map(touchdown_ratio, mooring.lines, rest.tensions)):
            return self._smooth
        # The system's own solver starts from its last answer, which must not depend on this.
        smooth = Mooring(mooring.inputs, mooring.site, mooring.reference)
        segmented = SegmentedMooring(mooring.inputs, mooring.site, mooring.reference, rest.tensions)

        def difference(pose: Array) -> Array:
            turn = rotation(pose[3:])
            return segmented.load(pose, turn) - smooth.load(pose, turn)

        stiffness = self._smooth.copy()
        stiffness[:6, :6] += stiffness_of(difference, rest.state[:6], _MEAN_AMPLITUDE * RELEASE)
        return stiffness

    @cached_property
    def _dynamics(self) -> LineDynamics | None:
        mooring, rest = self._mooring, self._rest
        try:
            require_lumped_masses(mooring.inputs)
            origin = mooring.reference + rest.state[:3]
            return LineDynamics(mooring, rest.tensions, rest.line_ends, origin, _LAID_ELEMENTS)
        except (Unmodelled, np.linalg.LinAlgError):
            return None

    def period(self, name: str, smooth: Mode, *, segments: bool = True, enough: float = 0.0) -> float | None:
        """In s, of the motion whose mode on smooth lines is `smooth`. Without `segments`, only the dynamics count.

        A period that is off the smooth one by less than the share `enough` is not refined.
        """
        system, index = self._system, MOTIONS.index(name)
        static = self._in_segments if segments else self._smooth
        free, own = np.ix_(system.free, system.free), int(system.free[:index].sum())
        motion = np.zeros(system.structure.size)
        motion[system.free] = smooth.shape * _MEAN_AMPLITUDE * RELEASE[index] / smooth.shape[own]
        if (omega := smooth.frequency) is None:
            return None
        for first in (True, *[False] * (_MOST_PASSES - 1)):
            stiffness = static.copy()
            if self._dynamics:
                try:
                    stiffness[:6, :6] += self._dynamics.in_decay(omega, motion[:6])
                except np.linalg.LinAlgError:  # a slack line, which nothing holds in place
                    return None
            found = labelled_modes(mass_matrix(system, omega)[free], stiffness[free])[own].frequency
            if found is None:
                return None
            if abs(found - omega) < (max(enough, _TOLERANCE) if first else _TOLERANCE) * omega:
                return 2 * math.pi / found
            omega += 0.8 * (found - omega)  # a full step overshoots, since inertia pulls the other way
        return None


def decays_of(system: System, rest: Rest, stiffness: Array) -> Decays | None:
    """None unless MoorDyn moves the lines; any other mooring is quasi-static in OpenFAST too."""
    mooring = system.mooring
    if mooring is None or mooring.inputs.kind != "MoorDyn" or not mooring.lines:
        return None
    return Decays(system, mooring, rest, stiffness)
