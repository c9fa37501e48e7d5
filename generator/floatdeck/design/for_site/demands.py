"""What a site asks of one candidate design: the worst of each load, over all conditions and headings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from floatdeck.checks.loads.result import Loads
from floatdeck.checks.loads.site_loads import Survey, surveyed
from floatdeck.errors import DesignError, Unmodelled
from floatdeck.model.case_limits import Safety
from floatdeck.model.hull.parts import Part
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.air_gap import deck_edges
from floatdeck.physics.loads import fatigue
from floatdeck.physics.loads.response import Response, ResponseModel
from floatdeck.physics.mooring.lines import EARTH

_TURNED = 2  # how many of the hardest conditions are tried from every side
_COARSE_BINS, _FINE_BINS = (-2, 4), (-4, -2, 0, 2, 4, 8)  # m/s over rated


class Worst(NamedTuple):
    """The greatest value of a load, and the condition that gives it."""

    value: float
    condition: str


@dataclass
class Demands:
    """Keys of `worst` are the names below, or `tension TYPE` and `damage TYPE` for a line type. SI units, and deg."""

    analysis: Analysis
    safety: Safety
    edges: Array  # of the deck, for the air gap
    submerged: Array  # places that must stay under water
    worst: dict[str, Worst] = field(default_factory=dict)
    hardness: dict[str, float] = field(default_factory=dict)
    loads: Loads | None = None
    tower_range: float = 0.0  # at 1 Hz, for m = 4

    def __getitem__(self, name: str) -> float:
        return self.worst[name].value if name in self.worst else 0.0

    def meet(self, name: str, value: float, condition: str) -> None:
        """Keep `value` if it is the greatest of its name so far."""
        if name not in self.worst or value > self.worst[name].value:
            self.worst[name] = Worst(float(value), condition)

    def _lines(self, response: Response, condition: Condition, label: str) -> None:
        mooring, safety, hardest = self.analysis.system.mooring, self.safety, 0.0
        assert mooring is not None
        for n, line in enumerate(mooring.lines):
            for side, end in enumerate(response.line_ends[2 * n : 2 * n + 2]):
                swing = end.excursion(condition.duration_s)
                factored = safety.mean_tension * end.mean + safety.dynamic_tension * swing
                self.meet(f"tension {line.row['LineType']}", factored, label)
                self.meet("slackening", swing - end.mean, label)
                hardest = max(hardest, factored)
                if side == 0 and line.a.carrier == EARTH:
                    self.meet("anchor pull", end.mean + swing, label)
        self.hardness.setdefault(condition.name, hardest)

    def see(self, model: ResponseModel, condition: Condition, response: Response) -> None:
        """Take in one solved condition."""
        label = condition.name + (f" toward {condition.headings[0]:g}°" if condition.headings[0] else "")
        if response.obstacle:
            return

        self._lines(response, condition, label)
        offset = response.rest.offset + response.signals["offset_m"].excursion(condition.duration_s)
        self.meet("offset", offset, label)
        self.meet("swing", response.signals["offset_m"].excursion(condition.duration_s), label)
        self.meet("tower moment", response.tower_along_wind.greatest(condition.duration_s), label)
        if response.rest.wind:
            self.meet(
                "nacelle acceleration", response.nacelle_along_wind.greatest(condition.duration_s), label
            )
            if condition.probability:
                rated = self.analysis.rotor.rated_speed * 30 / math.pi
                self.meet(
                    "overspeed",
                    response.signals["rotor_speed_rpm"].greatest(condition.duration_s) / rated,
                    label,
                )
        self.meet("tilt", response.signals["tilt_deg"].greatest(condition.duration_s), label)
        for name, points in (("wetting", self.edges), ("emerging", self.submerged)):
            if len(points):
                self.meet(name, -model.least_clearance(condition, response, points), label)


def thinned(site: Metocean, rated_wind: float, finely: bool = False) -> Metocean:
    """A few conditions that stand for the site while sizes are still far from settled.

    Those that count for fatigue are binned by wind speed, since damage peaks around rated.
    """
    counted = sorted((one for one in site.conditions if one.probability), key=lambda one: one.wind_speed_m_s)
    edges, bins = rated_wind + np.array(_FINE_BINS if finely else _COARSE_BINS), []
    for _, alike in groupby(counted, key=lambda one: np.searchsorted(edges, one.wind_speed_m_s)):
        group = list(alike)
        shares = np.cumsum([one.probability or 0.0 for one in group])
        middle = group[int(np.searchsorted(shares, 0.6 * shares[-1]))]
        bins.append(middle.model_copy(update={"probability": float(shares[-1])}))
    others = [one for one in site.conditions if not one.probability]
    operating = [one for one in others if one.rotor != "parked"]
    hardest = [
        max(some, key=lambda one: (one.wave_height_m, one.wind_speed_m_s))
        for some in (others, operating)
        if some
    ]
    hardest += sorted(others, key=lambda one: (abs(one.wind_speed_m_s - rated_wind), -one.wave_height_m))[:1]
    chosen = [*{one.name: one for one in (*bins, *hardest)}.values()]
    return site.model_copy(update={"conditions": tuple(chosen if finely else map(_along_x, chosen))})


def _along_x(condition: Condition) -> Condition:
    """For a first guess of fatigue, one heading stands for all, and a line meets it for a third of the time."""
    if condition.has_heading or not condition.probability:
        return condition
    return condition.toward(0).model_copy(update={"probability": condition.probability / 3})


def _fatigue(demands: Demands, survey: Survey, site: Metocean) -> None:
    """The share of its life that each line type uses, with the factor of safety and half the corrosion."""
    total = np.sum([*survey.damages.values()], axis=0)
    for n, line in enumerate(survey.lines if survey.damages else ()):
        if material := survey.materials[line.row["LineType"]]:
            side = int(total[n].argmax())
            worst = max(survey.damages, key=lambda number: survey.damages[number][n, side])
            used = total[n, side] * fatigue.YEAR * site.life_years * demands.safety.fatigue_life
            used *= material.wear_factor(demands.safety.corrosion_mm / 2000)
            demands.meet(f"damage {line.row['LineType']}", used, site.conditions[worst].name)


def demands_of(
    analysis: Analysis,
    site: Metocean,
    safety: Safety,
    parts: Sequence[Part] | None,
    submerged: Array | None = None,
) -> Demands:
    """Raises `DesignError` where a condition cannot be solved. `parts` stand in for the deck's members."""
    edges, none = analysis.maybe(partial(deck_edges, analysis.deck, parts)), np.zeros((0, 3))
    demands = Demands(
        analysis, safety, none if edges is None else edges, none if submerged is None else submerged
    )
    try:
        survey = Survey(ResponseModel(analysis), watch=demands.see, safety=safety, parts=parts)
    except Unmodelled as cause:
        raise DesignError(f"{cause.message}; design without a site", key="site.metocean") from None
    demands.loads = surveyed(survey, site)
    free = [one for one in site.conditions if not one.has_heading and not one.probability]
    highest = sorted(free, key=lambda one: (one.wave_height_m, one.wind_speed_m_s))[-1:]
    hardest = sorted(free, key=lambda one: demands.hardness.get(one.name, 0.0))[-_TURNED:]
    for condition in {one.name: one for one in (*highest, *hardest)}.values():
        for heading in filter(None, survey.images):
            survey.solve(condition.toward(heading))
    for obstacle, names in survey.obstacles.values():
        message = f"in {names[0]}, {obstacle.message}; so the design cannot be sized for this site"
        raise DesignError(message, key="site.metocean")
    _fatigue(demands, survey, site)
    demands.tower_range = demands.loads.fatigue["tower_equivalent_moment_nm"] or 0.0
    return demands
