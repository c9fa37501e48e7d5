"""The sizes of least cost within a problem's limits and the case's bounds, by sequential quadratic programming."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import NonlinearConstraint, minimize

from floatdeck.design.least_cost.layout import Sizes
from floatdeck.design.least_cost.problem import Problem
from floatdeck.errors import InputError
from floatdeck.model.case import Case
from floatdeck.model.values import Array

AIM = 0.985  # of each limit, so that the whole model finds it met
# No limit of engineering, but the range in which the models hold. Nobody can work in a tank under 2 m high.
WIDEST = {
    "radius_m": (8.0, 150.0),
    "draft_m": (4.0, 80.0),
    "freeboard_m": (2.0, 40.0),
    "column_diameter_m": (3.0, 40.0),
    "centre_diameter_m": (2.0, 30.0),
    "pontoon_width_m": (2.0, 40.0),
    "pontoon_height_m": (2.0, 20.0),
    "base_diameter_m": (4.0, 60.0),
    "base_height_m": (2.0, 20.0),
    "brace_diameter_m": (0.5, 6.0),
    "fixed_ballast_kg": (0.0, 1e8),
}
_STEP, _PENALTY = 1e-4, 20.0  # the second is the cost of missing a limit, far over what any limit saves

Bounds = Mapping[str, tuple[float, float]]


class Found(NamedTuple):
    """`merit` is the cost (€), raised steeply for each limit that is missed."""

    sizes: Sizes
    merit: float


def bounds_of(case: Case, names: list[str]) -> Bounds:
    """The least and the greatest of each size. Raises `InputError` for a size that the hull does not have."""
    stated = {
        kind: getattr(case.least_cost, kind).model_dump(exclude_none=True) for kind in ("fixed", "min", "max")
    }
    for kind, sizes in stated.items():
        if lacking := [name for name in sizes if name not in names]:
            message = f"the source's hull has no such size; it has {', '.join(names)}"
            raise InputError(message, key=f"least_cost.{kind}.{lacking[0]}")
    bounds = {}
    for name in names:
        low, high = stated["min"].get(name), stated["max"].get(name)
        low = min(WIDEST[name][0], WIDEST[name][1] if high is None else high) if low is None else low
        bounds[name] = (low, max(WIDEST[name][1], low) if high is None else high)
    return bounds | {name: (size, size) for name, size in stated["fixed"].items()}


def cheapest(
    problem: Problem, start: Sizes, bounds: Bounds, relaxed: Mapping[str, float] | None = None
) -> Found:
    """The search from `start`. `relaxed` has a factor on some limits.

    Each limit may be missed at a price, so that there is an answer even where none meets them all.
    """
    start = start._replace(
        **{name: min(max(getattr(start, name), low), high) for name, (low, high) in bounds.items()}
    )
    free = [name for name, (low, high) in bounds.items() if low < high]
    units = np.array([1e7 if name == "fixed_ballast_kg" else getattr(start, name) for name in free])
    count, first_cost = len(free), problem.judged(start)[0]

    def sizes_at(point: Array | tuple[float, ...]) -> Sizes:
        return start._replace(**dict(zip(free, (units * point[:count]).tolist(), strict=True)))

    @lru_cache(maxsize=64)
    def values(point: tuple[float, ...]) -> Array:
        """The cost, and then by how much each limit is exceeded."""
        cost, shares, rules = problem.judged(sizes_at(point))
        over = [
            share - aim * (relaxed or {}).get(name, 1.0)
            for aim, some in ((AIM, shares), (1.0, rules))
            for name, share in some.items()
        ]
        return np.array([cost / first_cost, *over])

    def at(point: Array) -> Array:
        return values(tuple(point[:count]))

    def slopes(point: Array) -> Array:
        return np.array([at(point[:count] + step) - at(point) for step in _STEP * np.eye(count)]).T / _STEP

    def objective(point: Array) -> float:
        return float(at(point)[0] + _PENALTY * point[count:].sum())

    def gradient(point: Array) -> Array:
        return np.append(slopes(point)[0], np.full(len(point) - count, _PENALTY))

    point = np.array([getattr(start, name) for name in free]) / units
    slack = np.maximum(at(point)[1:], 0.0)
    if free:
        limits = NonlinearConstraint(
            lambda x: x[count:] - at(x)[1:],
            0,
            np.inf,
            lambda x: np.hstack([-slopes(x)[1:], np.eye(len(slack))]),
        )
        ranges = np.vstack(
            [np.array([bounds[name] for name in free]) / units[:, None], [[0, np.inf]] * len(slack)]
        )
        with warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", "Values in x were outside bounds"
            )  # by rounding; scipy clips them
            point = minimize(
                objective,
                np.append(point, slack),
                jac=gradient,
                method="SLSQP",
                bounds=ranges.tolist(),
                constraints=limits,
                options={"maxiter": 60, "ftol": 1e-5},
            ).x
    merit = first_cost * (at(point)[0] + _PENALTY * np.maximum(at(point)[1:] - 1e-4, 0.0).sum())
    return Found(sizes_at(point), float(merit))


def as_built(sizes: Sizes, bounds: Bounds) -> Sizes:
    """To the centimetre and the tonne, within the bounds."""
    return sizes._replace(
        **{
            name: min(max(round(getattr(sizes, name), -3 if name.endswith("kg") else 2), low), high)
            for name, (low, high) in bounds.items()
        }
    )


def narrowed(bounds: Bounds, sizes: Sizes, share: float) -> Bounds:
    """Within this share of `sizes`; a size of nothing keeps its bounds."""
    return {
        name: (max(low, (1 - share) * size), min(high, (1 + share) * size))
        if (size := getattr(sizes, name))
        else (low, high)
        for name, (low, high) in bounds.items()
    }
