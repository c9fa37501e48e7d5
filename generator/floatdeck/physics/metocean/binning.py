"""Many states of wind and sea, merged into a few that do the same fatigue damage.

The states start in bands of wind. The bin whose damage is least well kept is then cut in two, along the quantity
that mends most, until there are enough bins.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floatdeck.model.values import Array
from floatdeck.physics.metocean.damage_proxies import CUT_IN, CUT_OUT, States, damages

WIND_EDGES = (CUT_IN, 5.0, 7.0, 9.0, 11.0, 13.0, 15.0, 18.0, 21.0, CUT_OUT + 1e-9)  # m/s
_SLOPE = 3.5  # between those of chain and of a tower
_WIND, _TURBULENCE, _HEIGHT, _PERIOD = "wind_speed_m_s", "turbulence", "wave_height_m", "wave_period_s"
_MIXING = 0.1  # the cost of a bin's spread in damage, beside that of its error
Members = NDArray[np.intp]


class Binned(NamedTuple):
    """`lines` and `towers` are the least and the greatest ratio of a proxy's binned damage to its whole."""

    bins: list[dict[str, float]]  # under the keys of a condition
    lines: tuple[float, float]
    towers: tuple[float, float]


def _states(values: Mapping[str, Array]) -> States:
    """A compass turns the other way than a heading, which the proxies do not mind."""
    none = np.zeros_like(values[_HEIGHT])
    wind, waves = (
        next(
            (np.radians(values[key]) for key in values if key.startswith(subject) and key.endswith("_deg")),
            None,
        )
        for subject in ("wind", "wave")
    )
    wind = next(one for one in (wind, waves, none) if one is not None)
    return States(
        values.get(_WIND, none),
        values.get(_TURBULENCE, none),
        values[_HEIGHT],
        values[_PERIOD],
        wind,
        wind if waves is None else waves,
    )


def _mean(values: Array, weights: Array) -> float:
    return float(values @ weights / weights.sum()) if weights.any() else float(values.mean())


def _mean_direction(degrees: Array, weights: Array) -> float:
    angles = np.radians(degrees, dtype=np.float32)  # the sine is five times as quick so
    return math.degrees(math.atan2(_mean(np.sin(angles), weights), _mean(np.cos(angles), weights)))


class _Binner:
    def __init__(self, values: Mapping[str, Array], weights: Array) -> None:
        self.values, self.weights = values, weights
        self.directions = [key for key in values if key.endswith("_deg")]
        lines, towers = damages(_states(values), bool(self.directions))
        self.line_count = lines.shape[1]
        self.damages = np.hstack([lines, towers])
        self.totals = np.maximum(weights.astype(np.float32) @ self.damages, 1e-30)
        self.harm = weights * (self.damages @ (1 / self.totals)) / len(self.totals)  # each state's share

    def merged(self, members: Members) -> dict[str, float]:
        """The state that stands for `members`. What drives the damage is averaged by the damage."""
        weights, own = self.weights[members], {key: array[members] for key, array in self.values.items()}
        by_waves = weights * own[_HEIGHT] ** _SLOPE
        state = {key: _mean(array, weights) for key, array in own.items()}
        state[_HEIGHT] = _mean(own[_HEIGHT] ** _SLOPE, weights) ** (1 / _SLOPE)
        state[_PERIOD] = math.exp(_mean(np.log(own[_PERIOD]), by_waves))
        if _TURBULENCE in own and state.get(_WIND):
            std = _mean((own[_TURBULENCE] * own[_WIND]) ** _SLOPE, weights) ** (1 / _SLOPE)
            state[_TURBULENCE] = min(std / state[_WIND], 1.0)
        for key in self.directions:
            state[key] = _mean_direction(own[key], by_waves if key.startswith("wave") else self.harm[members])
        state["probability"] = float(weights.sum())
        return state

    def kept(self, bins: Sequence[Members]) -> Array:
        """The damage of each bin to each proxy, as a share of that proxy's whole."""
        states = [self.merged(members) for members in bins]
        values = {key: np.array([state[key] for state in states]) for key in states[0]}
        each = np.hstack(damages(_states(values), bool(self.directions)))
        return np.asarray(values["probability"][:, None] * each / self.totals)

    def costs(self, bins: Sequence[Members]) -> list[float]:
        """Errors can cancel within a bin for the proxies and not for a real floater, so its spread counts too."""
        costs = []
        for members, kept in zip(bins, self.kept(bins), strict=True):
            weights, harm = self.weights[members], self.harm[members]
            whole = weights.astype(np.float32) @ self.damages.take(members, axis=0) / self.totals
            spread = np.abs(harm - weights * harm.sum() / weights.sum()).sum()
            costs.append(float(np.abs(kept - whole).mean() + _MIXING * spread))
        return costs

    def _sides(self, members: Members) -> Iterator[NDArray[np.bool_]]:
        harm = self.harm[members]
        for key in (_WIND, _TURBULENCE, _HEIGHT, _PERIOD):
            if key in self.values:
                yield self.values[key][members] > _mean(self.values[key][members], harm)
        for key in self.directions:
            own = self.values[key][members]
            off = (own - _mean_direction(own, harm) + 180) % 360 - 180
            yield from (off > 0, np.abs(off) > 90)

    def best_cut(self, members: Members) -> tuple[float, list[Members]] | None:
        """What the best cut saves, and its halves."""
        halves = [
            [members[side], members[~side]] for side in self._sides(members) if 0 < side.sum() < len(side)
        ]
        uncut, *each = self.costs([members, *(half for pair in halves for half in pair)])
        costs = np.reshape(each, (-1, 2)).sum(axis=1)
        return (uncut - float(costs.min()), halves[int(costs.argmin())]) if halves else None

    def bins(self, count: int) -> list[Members]:
        bands = np.digitize(self.values.get(_WIND, np.zeros(len(self.weights))), WIND_EDGES)
        fresh = [np.flatnonzero(bands == band) for band in np.unique(bands)]
        final: list[Members] = []
        queue: list[tuple[float, int, Members, list[Members]]] = []
        while True:
            for members in fresh:
                if cut := self.best_cut(members):
                    heapq.heappush(queue, (-cut[0], int(members[0]), members, cut[1]))
                else:
                    final.append(members)
            if not queue or len(final) + len(queue) >= count:
                return [*final, *(entry[2] for entry in queue)]
            fresh = heapq.heappop(queue)[3]


def binned(values: Mapping[str, Array], weights: Array, count: int) -> Binned:
    """At most `count` bins of the states in `values`, which has an array for each key of a condition."""
    binner = _Binner(values, weights)
    bins = binner.bins(count)
    ratios = binner.kept(bins).sum(axis=0)
    lines, towers = ((float(part.min()), float(part.max())) for part in np.split(ratios, [binner.line_count]))
    return Binned([binner.merged(members) for members in bins], lines, towers)
