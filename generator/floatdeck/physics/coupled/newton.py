"""Finding the state in which loads balance."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from floatdeck.model.values import Array

Load = Callable[[Array], Array]
_NOISE = 1e-6  # of a greatest step; a shorter one that makes no headway has met the noise of the load


def stiffness_of(load: Load, state: Array, steps: Array, at_state: Array | None = None) -> Array:
    """Minus the derivative of `load`: by central differences, or one-sided from `at_state`."""
    columns = []
    for step, change in zip(steps, np.diag(steps), strict=True):
        behind = load(state - change) if at_state is None else at_state
        columns.append((behind - load(state + change)) / (step * (2 if at_state is None else 1)))
    return np.array(columns).T.reshape(len(state), len(state))


def _downhill(load: Load, state: Array, step: Array, slope: float) -> tuple[Array, Array]:
    """Go along `step` until the load no longer pushes that way. Lines that snap taut need this."""
    low, high, share = 0.0, 1.0, 1.0
    for _ in range(40):
        found = load(state + share * step)
        push = float(found @ step)
        if abs(push) <= 0.5 * slope or (push > 0 and share == 1.0):
            break
        low, high = (share, high) if push > 0 else (low, share)
        share = (low + high) / 2
    return state + share * step, found


def find_equilibrium(
    load: Load, start: Array, sizes: Array, tolerance: float, stiffness: Array | None = None
) -> tuple[Array | None, Array]:
    """The state of no load, or None, and the stiffness last used.

    `sizes` is the greatest step of each coordinate; `tolerance` is a share of it. The stiffness is kept while it
    serves, and corrected by Broyden's rule.
    """
    state, residual = start, load(start)
    fresh = False
    for _ in range(200):
        if stiffness is None:
            stiffness, fresh = stiffness_of(load, state, 1e-5 * sizes, residual), True
        scaled = stiffness * np.outer(sizes, sizes)
        # A trace of stiffness lets a coordinate that has none of its own drift with its load.
        floor = 1e-11 * max(float(np.abs(scaled).max(initial=0)), 1.0)
        step = np.linalg.solve(scaled + floor * np.eye(len(state)), residual * sizes)
        reach = float(np.abs(step).max(initial=0))
        if reach < tolerance:
            return state + step * sizes, stiffness
        step *= sizes / max(reach, 1.0)
        slope = float(residual @ step)
        if slope <= 0 and not fresh:
            stiffness = None
            continue
        moved, found = _downhill(load, state, np.asarray(step if slope > 0 else -step), abs(slope))
        change = (moved - state) / sizes**2
        if fresh and reach < _NOISE and np.abs(change * sizes).max() < tolerance:
            return moved, stiffness
        if not change.any() or np.linalg.norm(found * sizes) > 0.5 * np.linalg.norm(residual * sizes):
            stiffness = None
        else:
            stiffness = stiffness + np.outer(residual - found - stiffness @ (moved - state), change) / (
                change @ (moved - state)
            )
        state, residual, fresh = moved, found, False
    return None, np.eye(len(state))
