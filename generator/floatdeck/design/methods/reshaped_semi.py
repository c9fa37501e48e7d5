"""The hull of the methods that change a semi's proportions."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from floatdeck.design.assembly import Assembly
from floatdeck.design.basis import Basis
from floatdeck.design.hull import ballast, hydrodynamics
from floatdeck.design.hull.new_shape import added_load_findings, moved_dampers, with_solved_shape
from floatdeck.design.hull.semi import Proportions, Semi, Unsuited
from floatdeck.design.methods import leimeister
from floatdeck.design.methods.hull_method import HullSummary
from floatdeck.design.methods.sizing_problem import Ballasted, Reshaping, SizingProblem, Topside
from floatdeck.design.mooring.cables_and_bodies import with_hull_moved
from floatdeck.design.turbine.rating import rating_of
from floatdeck.model.deck import Deck, Floater
from floatdeck.model.findings import Finding
from floatdeck.model.hull.members import fill_groups
from floatdeck.model.hull.parts import Part, with_parts
from floatdeck.model.mooring.objects import Place
from floatdeck.model.values import UNUSED, Inputs, Row, Table
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro import hull_properties

_SAME_FLOOR = 0.5  # m
_WATER = 1025.0  # kg/m³ of ballast


def _with_tanks(hydro: Inputs, semi: Semi, filled: Mapping[float, float]) -> Inputs:
    """The outer columns as tanks, one group for each floor. `filled` maps a floor to its level."""
    floors: dict[float, list[int]] = {}
    for number, part in enumerate(semi.parts, 1):
        if part in (*semi.lowers, *semi.uppers):
            floors.setdefault(round(float(part.ends[0, 2]), 4), []).append(number)

    def level(floor: float) -> float:
        return next((round(z, 4) for at, z in filled.items() if abs(at - floor) < _SAME_FLOOR), floor)

    rows = (
        Row({"FillMList": tuple(ids), "FillFSLoc": level(floor), "FillDens": _WATER})
        for floor, ids in sorted(floors.items())
    )
    return hydro.updated(FillGroups=Table(tuple(rows)))


def _topside(analysis: Analysis, rating: float) -> Topside:
    deck = analysis.deck
    nodes = deck.turbine.aero.table("Tower") if deck.turbine.aero else Table()
    return Topside(
        rating,
        analysis.masses.turbine.mass,
        analysis.peak.thrust,
        deck.turbine.hub_height,
        nodes.rows[0]["TwrDiam"] if nodes else None,
    )


@dataclass(frozen=True, eq=False)
class ReshapedSemi:
    """A semi with new proportions. See `HullMethod`.

    While it is sized the hull is of members alone, with analytic added mass. Its panels are solved at the end.
    """

    basis: Basis
    source: Semi
    reshaping: Reshaping
    fixed_scale = 1.0

    @cached_property
    def semi(self) -> Semi:
        """The hull in its new proportions."""
        return self.source.reshaped(self.reshaping.proportions)

    @cached_property
    def parts(self) -> list[Part]:
        """The new hull's parts, with new drag coefficients if the method asks for them."""
        new = self.semi.parts
        return leimeister.with_new_drag(self.source.parts, new) if self.reshaping.new_drag else new

    @property
    def keeps_fairlead_angle(self) -> bool:
        """Whether new lines must leave the fairleads at the source's angle."""
        return self.reshaping.keeps_fairlead_angle

    @cached_property
    def mooring_source(self) -> Deck:
        """The source deck, with its fairleads moved along with their columns."""
        deck = self.basis.source.deck
        assert deck.mooring is not None
        return replace(deck, mooring=with_hull_moved(deck.mooring, deck.site, self._moved))

    def _moved(self, place: Place) -> Place:
        x, y, z = self.source.moved(np.array(place, dtype=float), self.reshaping.proportions).tolist()
        return x, y, z

    def floater(self, scale: float) -> Floater:
        """The new hull before ballasting, as strip-theory members with tanks. `scale` is not used."""
        source, height = self.basis.source.deck.floater, self.reshaping.proportions.height
        assert source.hydro is not None
        # The ballast starts out where the source has it, so that an unchanged hull is the source.
        filled = {
            height * min(m.ends[0, 2] for m in group.members): height * group.level
            for group in fill_groups(source.hydro, self.basis.site.water_density)
            if group.members
        }
        hydro = _with_tanks(with_parts(source.hydro, self.parts, alone=True), self.semi, filled)
        lengths = {key: round(source.platform.number(key) * height, 4) for key in ("TowerBsHt", "PtfmRefzt")}
        platform = source.platform.updated(lengths)
        return Floater(
            ballast.as_platform(platform, hull_properties.steel(self.semi.parts)),
            hydro.updated(PotMod=0, PotFile=(UNUSED,)),
            moved_dampers(source, platform, self._moved),
        )

    def draft(self, scale: float) -> float:
        """The depth of the keel (m). `scale` is not used."""
        return self.source.draft * self.reshaping.proportions.height

    def with_hydrodynamics(self, deck: Deck, scale: float) -> tuple[Deck, list[Finding]]:
        """The deck with the panel solver's data, ballasted again; unchanged if it is only sized."""
        if self.basis.job.sizing_only:
            return deck, []
        basis = self.basis
        tables = hydrodynamics.solve_parts(self.parts, basis.site, basis.case.hull.panels, basis.job.progress)
        solved, notes = with_solved_shape(deck, basis, self.parts, tables)
        return ballast.balanced(solved, self.basis.case.ballast, 1.0), notes

    def summary(self, result: Analysis, scale: float) -> HullSummary:
        """Steel mass (kg), dimensions (m) and the method's own factors, for summary.json."""
        sizes = {**self.semi.sizes(), **self.reshaping.figures}
        return HullSummary(self.reshaping.scale, result.masses.platform.mass, sizes)


def _sizing_problem(basis: Basis, semi: Semi) -> SizingProblem:
    case, source = basis.case, basis.source

    def hull(change: Proportions) -> ReshapedSemi:
        return ReshapedSemi(basis, semi, Reshaping(change, 1.0))

    def ballasted(change: Proportions, under_new: bool) -> Ballasted:
        trial = hull(change)
        if under_new:
            deck = Assembly(basis, trial).unmoored(1.0)
        else:
            deck = replace(source.deck, floater=trial.floater(1.0), mooring=None)
        total = Analysis(ballast.balanced(deck, case.ballast, 1.0)).system.masses.total
        statics, specific = (
            hull_properties.hydrostatics(trial.semi.parts),
            deck.site.water_density * deck.site.gravity,
        )
        pitch = specific * statics.stiffness[4, 4] - total.mass * deck.site.gravity * total.centre[2]
        return Ballasted(float(pitch), float(statics.centre[2]))

    old = _topside(
        source, rating_of(source.deck, case.loads.source_rating_mw and 1e6 * case.loads.source_rating_mw)
    )
    unchanged = basis.analysed(Assembly(basis, hull(Proportions())).unmoored(1.0))
    new = _topside(unchanged, basis.rating)._replace(hub_height=basis.hub_height)
    ratio = basis.moment_scale**4
    if case.method.startswith("wu") and case.rating and basis.job.same_turbine and not case.loads.thrust_n:
        ratio = (new.rating / old.rating) ** (case.turbine_scaling.moment_exponent / 2)
    return SizingProblem(semi, old, new, ratio, source.period("heave") or math.inf, case.hull, ballasted)


def reshaped_semi(
    basis: Basis, method: Callable[[SizingProblem], Reshaping]
) -> tuple[ReshapedSemi, list[Finding]]:
    """The source's semi with the proportions that `method` finds for it."""
    hydro = basis.source.deck.floater.hydro
    assert hydro is not None
    if basis.source.is_tlp:
        raise Unsuited("the method is for a semi-submersible, and this is a TLP; use froude", key="method")
    semi = Semi(basis.source_parts("method"))
    hydrodynamics.require_one_body(hydro)
    hull = ReshapedSemi(basis, semi, method(_sizing_problem(basis, semi)))
    return hull, added_load_findings(hydro)
