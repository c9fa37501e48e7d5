"""The first moments of a line whose fairlead starts away from its drawn position.

MoorDyn lays the line out as drawn and then moves its end at once. The stretched top segment flings its node through
the water, and quadratic drag at that speed overshoots if the step is long. No closed form holds within 50 %, so the
top of the line is stepped here as MoorDyn steps it.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from floatdeck.model.mooring.step_limits import WATER, mass_per_metre, quick_spring
from floatdeck.model.values import Array, Row

_SEGMENTS = 10  # the jolt has spread and slowed before it gets further
_STEPS = 80
_RUNAWAY = 1e5  # m/s


def _stepped(rate: Callable[[Array], Array], state: Array, step: Array, order: int) -> Array:
    first = rate(state)
    second = rate(state + step / 2 * first)
    if order == 2:
        return state + step * second
    third = rate(state + step / 2 * second)
    return state + step / 6 * (first + 2 * second + 2 * third + rate(state + step * third))


def diverges(
    line: Row, kind: Row, pull: Array, shift: Array, drag_scale: float, steps: Array, order: int
) -> NDArray[np.bool_]:
    """For each of `steps` (s), whether the line runs away when its fairlead jumps by `shift` (m).

    `pull` is the line's force on the fairlead as drawn (N), and `order` that of the Runge-Kutta scheme.
    """
    count, length = min(int(line["NumSegs"]), _SEGMENTS), line["UnstrLen"] / line["NumSegs"]
    spring, dashpot = quick_spring(line, kind)
    along_mass, across_mass = (mass_per_metre(kind, column) * length for column in ("CaAx", "Ca"))
    drag = drag_scale * WATER / 2 * kind["Diam"] * length
    tension = float(np.linalg.norm(pull))
    places = np.outer(np.arange(count + 1), pull / tension * length * (1 + tension / spring))
    places[0] = shift

    def size(vectors: Array) -> Array:
        return np.asarray(np.sqrt((vectors * vectors).sum(axis=-1, keepdims=True)))

    def part(vectors: Array, unit: Array) -> Array:
        return np.asarray((vectors * unit).sum(axis=-1, keepdims=True) * unit)

    def rate(state: Array) -> Array:
        place, velocity = state
        chord = place[:, 1:] - place[:, :-1]
        stretched = size(chord)
        unit = chord / stretched
        pulls = spring * np.maximum(stretched / length - 1, 0) * unit
        pulls += dashpot / length * part(velocity[:, 1:] - velocity[:, :-1], unit)
        tangent = chord[:, 1:] + chord[:, :-1]
        tangent /= size(tangent)
        along = part(velocity[:, 1:-1], tangent)
        across = velocity[:, 1:-1] - along
        force = pulls[:, 1:] - pulls[:, :-1]
        force -= drag * (math.pi * kind["CdAx"] * size(along) * along + kind["Cd"] * size(across) * across)
        change = np.stack([velocity, np.zeros_like(velocity)])
        change[1, :, 1:-1] = force / across_mass + part(force, tangent) * (1 / along_mass - 1 / across_mass)
        return change

    state = np.zeros((2, len(steps), count + 1, 3))
    state[0] = places
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            state = _stepped(rate, state, steps[:, None, None], order)
        return np.asarray(~(np.abs(state[1]).max(axis=(1, 2)) < _RUNAWAY))
