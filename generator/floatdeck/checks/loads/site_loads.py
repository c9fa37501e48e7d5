"""Solving each condition of a site, and summing them into extremes and fatigue."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from threadpoolctl import threadpool_limits

from floatdeck.checks.figures import tidy
from floatdeck.checks.loads import caveats
from floatdeck.checks.loads.result import Loads
from floatdeck.checks.loads.strength import hull_loads, hull_strength, strength_findings
from floatdeck.checks.loads.sums import RESIZE, life_findings, loads_from, predicted_figures, summed_fatigue
from floatdeck.errors import Unmodelled
from floatdeck.model.case_limits import Safety
from floatdeck.model.findings import Finding, Origin, error, note, warning
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.model.mooring.materials import CHAIN, identified
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import NoEquilibrium
from floatdeck.physics.loads import fatigue, sides
from floatdeck.physics.loads.motion import NoSteadyState
from floatdeck.physics.loads.response import Response, ResponseModel
from floatdeck.physics.rotor.own_state import neither_parked_nor_producing

Progress = Callable[[float, float], None]


def _tower_rate(response: Response | None) -> float:
    known = response is not None and response.obstacle is None
    return (
        sides.worst_damage_rate(response.sides.tower, fatigue.TOWER_SLOPE) if response and known else math.nan
    )


@dataclass
class Survey:
    """One deck at one site. It keeps figures and no spectra, so that a long site takes little memory."""

    model: ResponseModel
    obstacles: dict[str, tuple[Unmodelled, list[str]]] = field(default_factory=dict)
    damages: dict[int, Array] = field(default_factory=dict)  # of each condition, by its number
    watch: Callable[[ResponseModel, Condition, Response], None] | None = None  # is shown every response
    safety: Safety = field(default_factory=Safety)
    tower_moment: float = 0.0  # the greatest so far
    tensions: dict[str, tuple[float, str]] = field(default_factory=dict)  # the same, by line type

    def __post_init__(self) -> None:
        mooring = self.model.system.mooring
        self.lines = mooring.lines if mooring else []
        self.types = mooring.inputs.table("LineTypes").by("Name") if mooring else {}
        self.materials = {
            line.row["LineType"]: identified(self.types[line.row["LineType"]]) for line in self.lines
        }
        self.images = fatigue.compass_images(self.model.system) if self.lines else {}

    def solve(self, condition: Condition) -> Response | None:
        response = None
        try:
            response = self.model.solve(condition)
            obstacle = response.obstacle
            moment = sides.greatest(response.sides.tower, condition.duration_s)
            self.tower_moment = max(self.tower_moment, moment)
            self._note_tensions(condition, response)
            if self.watch:
                self.watch(self.model, condition, response)
        except Unmodelled as found:
            obstacle = found
        if obstacle and condition.name not in (
            names := self.obstacles.setdefault(str(obstacle), (obstacle, []))[1]
        ):
            names.append(condition.name)
        return response

    def _note_tensions(self, condition: Condition, response: Response) -> None:
        for n, end in enumerate(response.line_ends):
            name = self.lines[n // 2].row["LineType"]
            found = (end.greatest(condition.duration_s), condition.name)
            self.tensions[name] = max(self.tensions.get(name, found), found)

    def breaking_findings(self) -> Iterator[Finding]:
        for name, (tension, condition) in self.tensions.items():
            if (line := self.materials[name]) and tension > line.breaking_load():
                grade = " of grade R3" * (line.material == CHAIN)
                message = (
                    f"In {condition}, the tension in {name} reaches {tension / 1e3:,.0f} kN. That is over the"
                    f" MBL of {1000 * line.diameter:.0f} mm {line.material}{grade},"
                    f" {line.breaking_load() / 1e3:,.0f} kN. {RESIZE}"
                )
                yield warning("line-breaks", message, self.types[name].origin)

    def line_rates(self, response: Response | None) -> Array:
        """Damage a second at each end of each line; NaN where it is unknown."""
        rates = np.full((len(self.lines), 2), np.nan)
        for n, line in enumerate(self.lines):
            if response and not response.obstacle and (material := self.materials[line.row["LineType"]]):
                rates[n] = [
                    fatigue.damage_rate(material, end) for end in response.line_ends[2 * n : 2 * n + 2]
                ]
        return rates

    def damage(self, condition: Condition, along_x: Response | None) -> tuple[Array, float]:
        """The rates for the lines and the tower's foot. A condition without a heading comes from all sides."""
        lines, tower = self.line_rates(along_x), _tower_rate(along_x)
        if condition.has_heading or math.isnan(tower) or not self.images:
            return lines, tower
        lines, tower = np.zeros_like(lines), 0.0
        for heading, images in self.images.items():
            response = self.solve(condition.toward(heading)) if heading else along_x
            rates = self.line_rates(response)
            tower += _tower_rate(response) * len(images) / len(fatigue.COMPASS)
            for places in images:
                lines[places] += rates / len(fatigue.COMPASS)
        return lines, tower

    def material_findings(self) -> Iterator[Finding]:
        for name, material in self.materials.items():
            if material:
                size = f"{1000 * material.diameter:.0f} mm {material.material}"
                said = f"For fatigue, {name} counts by its mass as {size}."
            else:
                said = f"{name} is not like chain, wire or polyester, so the lines' fatigue life is unknown."
            yield note("line-material", said, self.types[name].origin)


def _told(obstacle: Unmodelled, names: list[str]) -> Finding:
    said = f"Figures are unknown in {caveats.listed(names)}: {obstacle.message}."
    origin = Origin(obstacle.file or "", obstacle.line or 0)
    if isinstance(obstacle, NoEquilibrium):
        return error("no-equilibrium", said, origin)
    if isinstance(obstacle, NoSteadyState):
        return warning("unstable", said, origin)
    return note("not-modelled", said, origin)


def _unknown(site: Metocean, depth: float, obstacle: Unmodelled) -> Loads:
    figures = [predicted_figures(condition, None) for condition in site.conditions]
    told = _told(obstacle, [condition.name for condition in site.conditions])
    return loads_from(site, depth, figures, summed_fatigue(site, figures, {}, {}, []), [told])


def site_loads(analysis: Analysis, site: Metocean, progress: Progress | None = None) -> Loads:
    """The loads on a deck. What cannot be modelled is null, with a finding."""
    site = site.at_hub(analysis.deck.turbine.hub_height)
    try:
        survey = Survey(ResponseModel(analysis))
    except Unmodelled as obstacle:
        return _unknown(site, analysis.deck.site.depth, obstacle)
    return surveyed(survey, site, progress)


def own_loads(analysis: Analysis, own: Metocean) -> Loads:
    """The loads in the deck's own sea and wind, where its rotor does what the condition `own` says."""
    (condition,) = own.conditions
    rotor = analysis.maybe(lambda: analysis.rotor) if condition.rotor == "operating" else None
    obstacle = neither_parked_nor_producing(analysis.deck, rotor)
    loads = _unknown(own, analysis.deck.site.depth, obstacle) if obstacle else site_loads(analysis, own)
    return replace(loads, findings=(*caveats.of_own_run(analysis), *loads.findings))


def surveyed(survey: Survey, site: Metocean, progress: Progress | None = None) -> Loads:
    """Solve every condition."""
    # The matrices are small, and threads only wait on each other.
    with threadpool_limits(1):
        figures, damages, towers, beyond = [], survey.damages, {}, dict[str, list[str]]()
        for n, condition in enumerate(site.conditions):
            response = survey.solve(condition)
            figures.append(predicted_figures(condition, response))
            for code in caveats.beyond_the_model(response, condition) if response else ():
                beyond.setdefault(code, []).append(condition.name)
            if condition.probability:
                lines, tower = survey.damage(condition, response)
                damages[n], towers[n] = condition.probability * lines, condition.probability * tower
            if progress:
                progress(n + 1, len(site.conditions))
    rotors = {
        one["rotor"]
        for one, condition in zip(figures, site.conditions, strict=True)
        if condition.wind_speed_m_s
    }
    findings = [
        *(_told(*one) for one in survey.obstacles.values()),
        *(
            warning(code, f"{caveats.LIMITS_OF_THE_MODEL[code]}: {caveats.listed(names)}.")
            for code, names in beyond.items()
        ),
        *caveats.left_out(survey.model, site.conditions, rotors),
        *(survey.material_findings() if damages else ()),
    ]
    summed, strength = (
        summed_fatigue(site, figures, damages, towers, [line.row["ID"] for line in survey.lines]),
        None,
    )
    if not survey.obstacles:
        analysis = survey.model.analysis
        loads = hull_loads(analysis, site, survey.tower_moment, summed["tower_equivalent_moment_nm"] or 0.0)
        strength = hull_strength(analysis, loads, survey.safety)
    findings += [*survey.breaking_findings(), *life_findings(summed), *strength_findings(strength or ())]
    result = loads_from(site, survey.model.analysis.deck.site.depth, figures, summed, findings)
    return replace(result, hull_strength=tidy(strength))
