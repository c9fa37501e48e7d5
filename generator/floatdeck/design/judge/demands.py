"""What a site asks of one candidate design: the worst of each load, over all conditions and headings."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np

from floatdeck.checks.loads.result import Loads
from floatdeck.checks.loads.site_loads import Survey, surveyed
from floatdeck.checks.loads.strength import hull_loads
from floatdeck.design.judge.limits import Worst
from floatdeck.errors import DesignError, Unmodelled
from floatdeck.model.case_limits import Margins, Safety
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.air_gap import bare_tops, deck_edges, keel_edges
from floatdeck.physics.loads import fatigue
from floatdeck.physics.loads.response import Response, ResponseModel
from floatdeck.physics.loads.sides import greatest
from floatdeck.physics.mooring.lines import EARTH
from floatdeck.physics.structure.hull_strength import HullLoads

_TURNED = 2  # how many of the hardest conditions are tried from every side
_DEEP_ENOUGH = 40.0  # m under the keel
_GUST = 1.5  # σ of the wind
NO_PLACES = np.zeros((0, 3))


class Load(Enum):
    """In SI units, and degrees. The first three are of one line type."""

    FACTORED_TENSION = auto()
    MEAN_TENSION = auto()
    DAMAGE = auto()  # over the site's life, with half the corrosion
    SLACKENING = auto()  # minus the least tension in any line
    ANCHOR_PULL = auto()
    OFFSET = auto()
    OSCILLATION = auto()  # of the offset about its mean
    TOWER_DESIGN_MOMENT = auto()  # with its margin
    NORMAL_ACCELERATION = auto()
    SEVERE_ACCELERATION = auto()
    OVERSPEED = auto()
    PITCH = auto()
    WETTING = auto()  # minus the air gap
    OVERTOPPING = auto()  # the water over a bare column
    SPLASHING = auto()  # minus the air gap at the tips of turning blades
    GROUNDING = auto()  # minus the water under the keel
    EMERGING = auto()  # minus the water over what must stay submerged


class Unsolved(DesignError):
    """A condition has no steady response."""


def overspeed_in(analysis: Analysis, condition: Condition, response: Response, margins: Margins) -> float:
    """The greatest rotor speed over rated.

    After a lull under rated wind the blades lie at their least pitch, so the next gust meets a loop that starts late.
    A linear model has no such stop, and so carries a margin there.
    """
    rotor = analysis.rotor
    speed = response.signals["rotor_speed_rpm"].greatest(condition.duration_s) * math.pi / 30
    sigma = condition.turbulence * condition.wind_speed_m_s
    crosses_rated = abs(condition.wind_speed_m_s - rotor.rated_wind) < _GUST * sigma
    return speed / rotor.rated_speed + margins.overspeed * crosses_rated


@dataclass
class Demands:
    """`demands[load]` and `demands[load, line type]` are the worst so far, or None if no condition gave one."""

    analysis: Analysis
    site: Metocean
    safety: Safety
    margins: Margins
    edges: Array  # of the deck, for the air gap
    bare: Array  # the tops of columns that carry nothing
    submerged: Array  # places that must stay under water
    loads: Loads = field(init=False)
    _worst: dict[Load | tuple[Load, str], Worst] = field(default_factory=dict)
    _hardness: dict[str, float] = field(default_factory=dict)  # the greatest factored tension, by condition

    def __getitem__(self, load: Load | tuple[Load, str]) -> Worst | None:
        return self._worst.get(load)

    def greatest(self, load: Load | tuple[Load, str]) -> float:
        """The value alone, or 0."""
        return self._worst[load].value if load in self._worst else 0.0

    @property
    def tower_range(self) -> float:
        """The tower base's DEL at 1 Hz, for m = 4 (N m)."""
        return self.loads.fatigue["tower_equivalent_moment_nm"] or 0.0

    @property
    def on_hull(self) -> HullLoads:
        """With the same moment as the tower is judged on."""
        return hull_loads(self.analysis, self.site, self.greatest(Load.TOWER_DESIGN_MOMENT), self.tower_range)

    @property
    def tip(self) -> Array:
        """The lowest place of a turning blade."""
        turbine = self.analysis.deck.turbine
        return np.array([[0.0, 0.0, turbine.hub_height - turbine.radius]])

    @cached_property
    def keel(self) -> Array:
        """Its edges, where the water is shallow enough for them to matter."""
        edges = keel_edges(self.analysis.deck)
        return edges if self.analysis.deck.site.depth + edges[:, 2].min() < _DEEP_ENOUGH else NO_PLACES

    def meet(self, load: Load | tuple[Load, str], value: float, condition: str) -> None:
        if load not in self._worst or value > self._worst[load].value:
            self._worst[load] = Worst(float(value), condition)

    def _see_lines(self, response: Response, condition: Condition, label: str) -> None:
        mooring = self.analysis.system.mooring
        assert mooring is not None
        factors = self.safety.line_factors
        hardest = 0.0
        for n, line in enumerate(mooring.lines):
            for side, end in enumerate(response.line_ends[2 * n : 2 * n + 2]):
                dynamic = self.margins.tension * end.excursion(condition.duration_s)
                factored = factors.mean_tension * end.mean + factors.dynamic_tension * dynamic
                self.meet((Load.FACTORED_TENSION, line.row["LineType"]), factored, label)
                self.meet((Load.MEAN_TENSION, line.row["LineType"]), end.mean, label)
                self.meet(Load.SLACKENING, dynamic - end.mean, label)
                hardest = max(hardest, factored)
                if side == 0 and line.a.carrier == EARTH:
                    self.meet(Load.ANCHOR_PULL, end.mean + dynamic, label)
        self._hardness.setdefault(condition.name, hardest)

    def _see_turbine(self, response: Response, condition: Condition, label: str) -> None:
        duration = condition.duration_s
        self.meet(
            Load.TOWER_DESIGN_MOMENT, greatest(response.sides.tower, duration, self.margins.tower), label
        )
        if not response.rest.wind:
            return
        acceleration = Load.NORMAL_ACCELERATION if condition.probability else Load.SEVERE_ACCELERATION
        self.meet(acceleration, greatest(response.sides.nacelle, duration, self.margins.acceleration), label)
        if condition.probability:
            self.meet(Load.OVERSPEED, overspeed_in(self.analysis, condition, response, self.margins), label)

    def see(self, model: ResponseModel, condition: Condition, response: Response) -> None:
        """Take in one solved condition."""
        if response.obstacle:
            return
        turned = condition.headings[0] and condition not in self.site.conditions
        label = condition.name + (f" toward {condition.headings[0]:g}°" if turned else "")
        self._see_lines(response, condition, label)
        self._see_turbine(response, condition, label)
        oscillations = [side.excursion(condition.duration_s) for side in response.sides.offset]
        downwind = response.rest.offset + oscillations[0]
        self.meet(Load.OFFSET, max(downwind, greatest(response.sides.offset, condition.duration_s)), label)
        self.meet(Load.OSCILLATION, max(oscillations), label)
        self.meet(Load.PITCH, greatest(response.sides.tilt, condition.duration_s), label)
        for load, points, margin in (
            (Load.WETTING, self.edges, self.margins.air_gap),
            (Load.OVERTOPPING, self.bare, self.margins.air_gap),
            (Load.EMERGING, self.submerged, 1.0),
        ):
            if len(points):
                self.meet(load, -model.least_clearance(condition, response, points, margin=margin), label)
        if response.rest.wind:
            self.meet(Load.SPLASHING, -model.least_clearance(condition, response, self.tip), label)
        if len(self.keel):
            self.meet(
                Load.GROUNDING, -model.least_clearance(condition, response, self.keel, seabed=True), label
            )

    def hardest_conditions(self) -> list[Condition]:
        """Of those without a heading or a probability: the highest sea, and those that pull hardest on the lines."""
        free = [one for one in self.site.conditions if not one.has_heading and not one.probability]
        highest = sorted(free, key=lambda one: (one.wave_height_m, one.wind_speed_m_s))[-1:]
        hardest = sorted(free, key=lambda one: self._hardness.get(one.name, 0.0))[-_TURNED:]
        return list({one.name: one for one in (*highest, *hardest)}.values())

    def sum_damage(self, survey: Survey, damages: Mapping[str, Array]) -> None:
        """`damages` are those of each line's ends in a second of the life, by the condition's name."""
        total = np.sum([*damages.values()], axis=0)
        for n, line in enumerate(survey.lines if damages else ()):
            if material := survey.materials[line.row["LineType"]]:
                side = int(total[n].argmax())
                worst = max(damages, key=lambda name: damages[name][n, side])
                damage = total[n, side] * fatigue.YEAR * self.site.life_years
                damage *= fatigue.wear_factor(material, self.safety.corrosion_mm / 2000)
                self.meet((Load.DAMAGE, line.row["LineType"]), damage, worst)


def no_demands(
    analysis: Analysis, site: Metocean, safety: Safety, margins: Margins, submerged: Array = NO_PLACES
) -> Demands:
    """Before any condition is taken in."""
    edges = analysis.maybe(lambda: deck_edges(analysis.deck))
    bare = bare_tops(analysis.deck)
    dry = [] if edges is None else [place for place in edges.tolist() if place not in bare.tolist()]
    return Demands(analysis, site, safety, margins, np.reshape(dry, (-1, 3)), bare, submerged)


def demands_of(
    analysis: Analysis,
    site: Metocean,
    safety: Safety,
    is_taut: bool,
    submerged: Array = NO_PLACES,
    roughly: bool = False,
) -> Demands:
    """Raises `Unsolved` where a condition cannot be solved. `roughly` turns the hardest ones only once."""
    demands = no_demands(analysis, site, safety, safety.margins(analysis.is_tlp, is_taut), submerged)
    try:
        survey = Survey(ResponseModel(analysis), watch=demands.see, safety=safety)
    except Unmodelled as cause:
        raise DesignError(f"{cause.message}; design without a site", key="site.metocean") from None
    demands.loads = surveyed(survey, site)
    headings = [heading for heading in survey.images if heading]
    for condition in demands.hardest_conditions():
        for heading in headings[-1:] if roughly else headings:
            survey.solve(condition.toward(heading))
    for obstacle, names in survey.obstacles.values():
        message = f"in {names[0]}, {obstacle.message}; so the design cannot be sized for this site"
        raise Unsolved(message, key="site.metocean")
    demands.sum_damage(survey, {site.conditions[n].name: damage for n, damage in survey.damages.items()})
    return demands
