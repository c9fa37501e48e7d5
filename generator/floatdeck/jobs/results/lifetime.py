"""Sums over the life: DELs, each line's life, the tower base round its circumference, and energy."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from floatdeck.checks.loads.channels import plain, weighted
from floatdeck.jobs.results.load_case import Prediction, Simulated
from floatdeck.jobs.results.measures import Measures
from floatdeck.model.values import Array
from floatdeck.physics.loads.fatigue import TOWER_SLOPE, YEAR
from floatdeck.physics.loads.sides import SIDES

Row = dict[str, Any]


class Sum(NamedTuple):
    """A rate, weighted by probability. It is NaN throughout if a load case has no run."""

    each: dict[int, Array]  # by the number of the load case
    predicted_each: dict[int, Array]
    variance: Array  # of the total, if each load case had one seed

    @property
    def total(self) -> Array:
        return np.asarray(np.sum([*self.each.values()], axis=0))

    @property
    def predicted(self) -> Array:
        return np.asarray(np.sum([*self.predicted_each.values()], axis=0))

    @property
    def scatter(self) -> Array:
        """Between seeds, as a share of the total."""
        with np.errstate(all="ignore"):
            return np.asarray(np.sqrt(self.variance) / self.total)


def summed(cases: Sequence[Simulated], rate: Callable[[Measures | Prediction], Array | float]) -> Sum:
    each, predicted, variance = {}, {}, 0.0
    for number, case in enumerate(cases):
        if share := case.case.probability:
            predicted[number] = share * np.asarray(rate(case.prediction))
            unknown = np.full_like(predicted[number], np.nan)
            seeds = share * np.array([rate(seed) for seed in case.seeds])
            each[number] = seeds.mean(axis=0) if len(seeds) else unknown
            variance = variance + (seeds.var(axis=0, ddof=1) if len(seeds) > 1 else unknown)
    return Sum(each, predicted, np.asarray(variance))


def worst_side(rates: Array) -> int | None:
    """An output without TwrBsMxt gives only the side along x."""
    return None if np.isnan(rates).all() else int(np.nanargmax(rates))


def channel_dels(cases: Sequence[Simulated]) -> dict[str, Row]:
    counted = [case for case in cases if case.case.probability]
    if not counted or not all(case.seeds for case in counted):
        return {}
    table = weighted([case.channels for case in counted], [case.case.probability or 0.0 for case in counted])
    return {name: {"unit": entry["unit"], "del": entry["del"]} for name, entry in table.to_dict().items()}


def _years(rate: float) -> float | None:
    return plain(1 / (rate * YEAR)) if rate > 0 else None


def line_rows(cases: Sequence[Simulated], lines: Sum) -> list[Row]:
    """Each line at its worse end."""
    rows = []
    for n, line in enumerate(cases[0].lines if lines.each else ()):
        end = worst_side(lines.total[n]) or 0
        rows.append(
            {
                "line": line.row["ID"],
                "type": line.row["LineType"],
                "life_years": _years(lines.total[n, end]),
                "scatter_share": plain(lines.scatter[n, end]),
                "predicted_life_years": _years(lines.predicted[n, end]),
            }
        )
    return rows


def tower_rows(tower: Sum) -> list[Row]:
    """The side opposite each has the same ranges."""
    return [
        {
            "side_deg": side,
            "equivalent_moment_nm": plain(tower.total[n] ** (1 / TOWER_SLOPE)),
            "scatter_share": plain(tower.scatter[n] / TOWER_SLOPE),
            "predicted_equivalent_moment_nm": plain(tower.predicted[n] ** (1 / TOWER_SLOPE)),
        }
        for n, side in enumerate(SIDES if tower.each else ())
    ]


def energy(power: Sum) -> Row:
    def yearly(watts: Array) -> float | None:
        return plain(float(watts) * YEAR / 3.6e9) if power.each else None

    spread = plain(float(power.scatter) if power.each else math.nan)
    return {
        "annual_mwh": yearly(power.total),
        "scatter_share": spread,
        "predicted_annual_mwh": yearly(power.predicted),
    }
