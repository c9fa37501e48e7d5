"""One load case: the mean over its seeds, their scatter, and the prediction."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from floatdeck.checks.loads.channels import FIGURES, STATISTICS, Channels, mean_of
from floatdeck.checks.loads.site_loads import Survey
from floatdeck.checks.loads.sums import DEL_SLOPES, predicted_figures
from floatdeck.jobs.results.measures import Measures
from floatdeck.jobs.results.study import Case
from floatdeck.model.metocean import Condition
from floatdeck.model.values import Array
from floatdeck.physics.loads.fatigue import TOWER_SLOPE
from floatdeck.physics.loads.response import QUANTITIES, Response
from floatdeck.physics.loads.sides import SIDES
from floatdeck.physics.mooring.lines import VESSEL, Line

MEAN, MIN, MAX = (FIGURES.index(name) for name in ("mean", "min", "max"))
TENSION = "line_tension_n"
LEAST_TENSION = "least_line_tension_n"


def scatter(values: Sequence[float] | Array) -> float:
    """The standard deviation between seeds."""
    return float(np.std(values, ddof=1)) if len(values) > 1 else math.nan


@dataclass(frozen=True)
class Prediction:
    """In the shapes of `Measures`. What is unknown is NaN."""

    figures: dict[str, Any]
    line_rates: Array
    tower_rates: Array
    power: float

    @classmethod
    def of(cls, survey: Survey | None, case: Case, condition: Condition, line_count: int) -> Prediction:
        """The model has no broken line."""
        response: Response | None = survey.solve(condition) if survey and not case.first.broken_line else None
        figures = predicted_figures(condition, response)
        if survey is None or response is None or response.obstacle:
            return cls(figures, np.full((line_count, 2), np.nan), np.full(len(SIDES), np.nan), math.nan)
        towers = np.array([side.damage_rate(TOWER_SLOPE) for side in response.sides.tower[1:]])
        return cls(figures, survey.line_rates(response), towers, survey.model.wind.mean_power(condition))


@dataclass(frozen=True)
class Simulated:
    """`seeds` are the runs that are sound, and may be none."""

    case: Case
    condition: Condition
    dlc: str | None
    load_factor: float | None
    seeds: Sequence[Measures]
    prediction: Prediction
    lines: Sequence[Line]

    @cached_property
    def channels(self) -> Channels:
        return mean_of([seed.channels for seed in self.seeds])

    def _fairlead(self, quantity: str = TENSION) -> int | None:
        """The number of the end with the greatest mean of maxima, or else with the least mean of minima."""
        column, sign = (MAX, 1) if quantity == TENSION else (MIN, -1)
        ends = [end for line in self.lines for end in (line.a, line.b)]
        greatest = (
            np.mean([sign * seed.line_ends[:, column] for seed in self.seeds], axis=0) if self.seeds else ()
        )
        known = [n for n, top in enumerate(greatest) if ends[n].carrier == VESSEL and not math.isnan(top)]
        return max(known, key=lambda n: greatest[n], default=None)

    def by_seed(self, quantity: str) -> Array:
        """Seeds × FIGURES; one row of NaN where nothing is known."""
        is_tension = quantity in (TENSION, LEAST_TENSION)
        fairlead = self._fairlead(quantity) if is_tension else None
        if not self.seeds or (is_tension and fairlead is None):
            return np.full((1, len(FIGURES)), np.nan)
        if is_tension:
            return np.array([seed.line_ends[fairlead] for seed in self.seeds])
        return np.array([seed.quantities[quantity] for seed in self.seeds])

    def figures(self) -> dict[str, Any]:
        """An entry of `conditions`. An extreme is the mean of each seed's, as IEC 61400-1 has it."""
        run = self.case.first
        entry: dict[str, Any] = {
            "name": self.case.name,
            "rotor": run.rotor,
            "probability": self.case.probability,
        }
        scatters = {}
        for quantity in QUANTITIES:
            rows = self.by_seed(quantity)
            columns = dict(zip(STATISTICS, rows.T, strict=False))
            entry[quantity] = {name: float(values.mean()) for name, values in columns.items()}
            if slope := DEL_SLOPES.get(quantity):
                ranges = columns["equivalent_range"] = rows[:, FIGURES.index(f"DEL m={slope}")]
                entry[quantity]["equivalent_range"] = float(np.mean(ranges**slope) ** (1 / slope))
            scatters[quantity] = {name: scatter(values) for name, values in columns.items()}
        fairlead = self._fairlead()
        return entry | {
            "line": None if fairlead is None else self.lines[fairlead // 2].row["ID"],
            "condition": run.condition,
            "dlc": self.dlc,
            "wind_speed_m_s": run.wind_speed_m_s,
            "seeds": len(self.seeds),
            "scatter": scatters,
            "predicted": self.prediction.figures,
        }
