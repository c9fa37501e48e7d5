"""The semi of least cost as a hull method. Each round of the design for a site corrects the search that sized it."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from floatdeck.design.basis import Basis
from floatdeck.design.hull import ballast, hydrodynamics
from floatdeck.design.hull.new_shape import added_load_findings, moved_dampers, with_solved_shape
from floatdeck.design.hull.semi import Unsuited
from floatdeck.design.judge.demands import Demands, Load
from floatdeck.design.judge.limits import STILL, Check, Limit, Worst, at_least, at_most, clear_by
from floatdeck.design.judge.tower_shell import base_diameter
from floatdeck.design.judge.verdict import Verdict
from floatdeck.design.least_cost.first_guess import first_problem, starts
from floatdeck.design.least_cost.layout import Sizes, layout_of
from floatdeck.design.least_cost.problem import Loaded, Problem
from floatdeck.design.least_cost.savings import range_findings, savings
from floatdeck.design.least_cost.search import Bounds, as_built, bounds_of, cheapest, narrowed
from floatdeck.design.methods.hull_method import HullSummary
from floatdeck.design.mooring.cables_and_bodies import with_hull_moved
from floatdeck.errors import InputError
from floatdeck.model.deck import Deck, Floater
from floatdeck.model.findings import Finding, note
from floatdeck.model.hull.parts import Part, box_added_mass, with_parts
from floatdeck.model.values import UNUSED, Array, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro import hull_properties
from floatdeck.physics.hydro.hull_properties import STEEL_DENSITY
from floatdeck.physics.hydro.stability import wind_heeling
from floatdeck.physics.structure.rigid_body import Body

_STRIPS, _ROUGHLY, _WHOLLY = "strip theory", "panels at a few frequencies", "panels at all frequencies"
_BEYOND, _NEAR = 0.02, 0.06  # shares of a limit, and of a size
_WORTH_SOLVING = 0.01  # share of the hull's cost that new sizes must save, if the old ones serve


@dataclass(frozen=True, eq=False)
class LeastCostSemi:
    """See `HullMethod` and `SearchedHull`."""

    basis: Basis
    problem: Problem
    bounds: Bounds
    sizes: Sizes
    built: Loaded
    judged_by: str = _STRIPS
    misses: Mapping[Check, int] = field(default_factory=dict)  # in how many rounds running, by limit
    fixed_scale = 1.0
    keeps_fairlead_angle = False

    @cached_property
    def parts(self) -> list[Part]:
        """With walls that stand for all the steel."""
        return [
            replace(
                part,
                wall=math.ceil(1e4 * mass / STEEL_DENSITY / piece.plating) / 1e4,
                added=(box_added_mass(piece.width, piece.height), box_added_mass(piece.height, piece.width)),
            )
            for part, piece, mass in zip(
                self.built.parts, self.built.shape.pieces, self.built.steel, strict=True
            )
        ]

    @cached_property
    def _steel(self) -> Array:
        pieces = self.built.shape.pieces
        return np.array(
            [STEEL_DENSITY * part.wall * one.plating for part, one in zip(self.parts, pieces, strict=True)]
        )

    @cached_property
    def mooring_source(self) -> Deck:
        deck = self.basis.source.deck
        assert deck.mooring is not None
        return replace(deck, mooring=with_hull_moved(deck.mooring, deck.site, self._moved))

    def _moved(self, place: Sequence[float]) -> tuple[float, float, float]:
        return self.problem.layout.moved(self.sizes, place)

    def _ballasted(self, water: float) -> Body:
        """The platform: its steel, its fixed ballast, and this much water (kg)."""
        density = STEEL_DENSITY * self._steel.sum() / hull_properties.steel(self.parts).mass
        tanks = self.problem.ballast(self.built.shape, self.sizes, water)
        return Body.joined((hull_properties.steel(self.parts, density), tanks.fixed, tanks.water))

    def _water_in(self, deck: Deck) -> float:
        return (
            deck.floater.platform.number("PtfmMass") - float(self._steel.sum()) - self.sizes.fixed_ballast_kg
        )

    def floater(self, scale: float) -> Floater:
        """OpenFAST cannot fill a level member in part, so all ballast is in the platform's mass."""
        source = self.basis.source.deck.floater
        assert source.hydro is not None
        foot = max(float(part.ends[1, 2]) for part in self.parts if part.upright)
        platform = source.platform.updated(TowerBsHt=round(foot, 4), PtfmRefzt=0)
        hydro = with_parts(source.hydro, self.parts, alone=True).updated(PotMod=0, PotFile=(UNUSED,))
        body = self._ballasted(max(self.built.ballast.water.mass, 0.0))
        return Floater(
            ballast.as_platform(platform, body), hydro, moved_dampers(source, platform, self._moved)
        )

    def draft(self, scale: float) -> float:
        return self.sizes.draft_m

    def with_hydrodynamics(self, deck: Deck, scale: float) -> tuple[Deck, list[Finding]]:
        """The deck with its water ballast in place, and with the panel solver's data after the first round."""
        basis, notes = self.basis, list[Finding]()
        if self.judged_by != _STRIPS and not basis.job.sizing_only:
            mesh = (self.parts, basis.site, basis.case.hull.panels)
            tables = hydrodynamics.solve_parts(*mesh, basis.job.progress, roughly=self.judged_by == _ROUGHLY)
            deck, notes = with_solved_shape(deck, basis, self.parts, tables)
        water = self._water_in(deck) + Analysis(deck).budget.net / deck.site.gravity
        deck = ballast.with_platform(deck, ballast.as_platform(deck.floater.platform, self._ballasted(water)))
        return ballast.balanced(deck, basis.case.ballast, 1.0), notes

    @cached_property
    def submerged(self) -> Array:
        """Points around each outer column, on top of the pontoons and bases, or else on the keel."""
        layout, sizes, turns = self.problem.layout, self.sizes, np.radians(np.arange(0, 360, 60))
        rim = sizes.widest / 2 * np.column_stack([np.cos(turns), np.sin(turns)])
        places = np.concatenate([rim + layout.axis(sizes, n) for n in range(len(layout.headings))])
        return np.column_stack([places, np.full(len(places), sizes.heights[1])])

    def _now(self, demands: Demands) -> Problem:
        """The problem under the turbine, lines and loads of this round."""
        analysis = demands.analysis
        topside = self.problem.topside._replace(
            turbine=analysis.masses.turbine,
            wind=wind_heeling(analysis),
            tower_diameter=base_diameter(analysis.deck),
            pull=-analysis.budget.mooring - analysis.budget.preload,
            loads=demands.on_hull,
        )
        return replace(self.problem, topside=topside)

    def _still_limits(self, problem: Problem, analysis: Analysis) -> Iterator[Limit]:
        limits = self.basis.case.limits
        hull = problem.loaded(self.sizes, self._steel)
        shares = dict(problem.still_shares(self.sizes, hull))
        water = self._water_in(analysis.deck)
        for check, value, limit in (
            (
                Check.WATER_BALLAST,
                water / (problem.site.water_density * analysis.hull.volume),
                limits.water_ballast,
            ),
            (Check.TANKS, water, hull.ballast.room),
            (Check.TOW_OUT, hull.towed.metacentric_height, limits.tow_out_gm_m),
            (Check.KEEL, problem.site.depth - self.sizes.draft_m, limits.keel_clearance_m),
            (Check.QUAY, hull.towed.quay_draft, limits.quay_draft_m),
            (Check.WIDTH, problem.layout.width(self.sizes), limits.width_m),
        ):
            if limit is not None:
                relaxed = value if value > 0 and check is not Check.TANKS else None
                yield Limit(check, value, limit, shares[check], STILL, relaxed=relaxed)

    def limits(self, demands: Demands) -> Iterator[Limit]:
        """Those that only this method holds a hull to."""
        limits = self.basis.case.limits
        if pitch := demands[Load.PITCH]:
            yield at_most(
                Check.GREATEST_TILT, pitch, limits.greatest_tilt_deg, setting=limits.greatest_tilt_deg
            )
        for check, motion, least in zip(
            (Check.HEAVE_PERIOD, Check.PITCH_PERIOD),
            ("heave", "pitch"),
            self.problem.least_periods,
            strict=True,
        ):
            yield at_least(
                check, Worst(demands.analysis.period(motion) or math.inf, STILL), least, setting=least
            )
        if emerging := demands[Load.EMERGING]:
            cover = emerging._replace(value=-emerging.value)
            yield clear_by(Check.IMMERSION, cover, limits.immersion_m, -self.sizes.heights[1])
        yield from self._still_limits(self._now(demands), demands.analysis)

    def _tell(self, demands: Demands, limits: Sequence[Limit]) -> None:
        by = _STRIPS if self.basis.job.sizing_only else self.judged_by
        worst = max(limits, key=lambda limit: limit.utilisation)
        logging.getLogger("floatdeck").info(
            "%s",
            f"A hull of {demands.analysis.hull.volume:,.0f} m³ and {self._steel.sum() / 1e3:,.0f} t of steel, judged by"
            f" {by}; its nearest limit is at {worst.utilisation:.0%} ({worst.name}).",
        )

    def improved(self, verdict: Verdict, wholly: bool, may_shrink: bool) -> tuple[LeastCostSemi, bool]:
        """The hull for the next round, and whether it is another. Its sizes stay if they can, to spare the solver."""
        demands = verdict.demands
        assert demands is not None
        problem = self._now(demands)
        quick = problem.quick_shares(self.sizes, problem.loaded(self.sizes, self._steel))
        # The quick model has one air gap, at the outer columns.
        gap = max(verdict.of(Check.AIR_GAP, Check.BARE_COLUMNS), key=lambda one: one.utilisation)
        known = [*verdict.of(*quick.keys() - {Check.AIR_GAP}), replace(gap, check=Check.AIR_GAP)]
        self._tell(demands, known)
        solved = self.judged_by == _WHOLLY
        # Another miss would cost another solution of the panels, so the next aim is well beyond the limit.
        misses = {
            one.check: solved * self.misses.get(one.check, 0) + solved for one in known if one.is_missed
        }
        factors = {
            one.check: float(one.utilisation * (1 + _BEYOND * misses.get(one.check, 0)) / quick[one.check])
            for one in known
            if one.utilisation > 0.1
        }
        problem = replace(problem, factors=factors)
        kept = replace(self, problem=problem, judged_by=_WHOLLY if wholly else _ROUGHLY, misses=misses)
        weak = verdict.utilisation(Check.HULL_STEEL) > 1
        if not (misses or weak or may_shrink):
            return kept, False
        cost, shares, rules = problem.judged(self.sizes)
        found = cheapest(problem, self.sizes, self.bounds)
        if solved:  # the factors hold near these sizes, and the cost is often flat far beyond
            near = cheapest(problem, self.sizes, narrowed(self.bounds, self.sizes, _NEAR))
            found = near if near.merit < (1 + _WORTH_SOLVING) * found.merit else found
        serves = solved and max(shares.values()) <= 1 and max(rules.values()) <= 1.01
        if serves and not (may_shrink and found.merit < (1 - _WORTH_SOLVING) * cost):
            return (replace(kept, built=problem.loaded(self.sizes)), True) if weak else (kept, False)
        sizes = as_built(found.sizes, self.bounds)
        moved = not np.allclose(sizes, self.sizes, rtol=2e-3)
        if solved and not moved and not weak:  # the bounds leave nothing better
            return kept, False
        return replace(kept, sizes=sizes, built=problem.loaded(sizes)), True

    def summary(self, result: Analysis, scale: float) -> HullSummary:
        """The scale that it quotes is that of the displacement."""
        sizes, layout, steel = self.sizes, self.problem.layout, float(self._steel.sum())
        figures = {
            "spacing_m": 2 * sizes.radius_m * math.sin(math.pi / len(layout.headings)),
            "upper_diameter_m": sizes.column_diameter_m,
            "lower_diameter_m": sizes.base_diameter_m or None,
            "main_diameter_m": sizes.centre_diameter_m or None,
            **{name: getattr(sizes, name) for name in layout.names},
            "water_ballast_kg": self._water_in(result.deck),
            "quay_draft_m": self.problem.loaded(sizes, self._steel).towed.quay_draft,
            "width_m": layout.width(sizes),
            "cost_eur": self.problem.cost(steel, sizes.fixed_ballast_kg),
        }
        growth = rounded(math.cbrt(result.hull.volume / self.basis.source.hull.volume), 4)
        notes = tuple(range_findings(self.basis.case, sizes, self.bounds))
        return HullSummary(growth, steel, figures, None, notes, savings(self.problem, sizes, self.bounds))


def least_cost_semi(basis: Basis) -> tuple[LeastCostSemi, list[Finding]]:
    """The first hull, from loads that are only estimated."""
    source, site = basis.source, basis.job.metocean
    if site is None:
        raise InputError(
            "least-cost sizes the hull for a site's storms; add --site us-east-coast, or your own site",
            key="site.metocean",
        )
    if source.is_tlp:
        raise Unsuited("the method is for a semi-submersible, and this is a TLP; use froude", key="method")
    assert source.deck.floater.hydro is not None
    hydrodynamics.require_one_body(source.deck.floater.hydro)
    layout = layout_of(basis.source_parts("method"))
    bounds, problem = bounds_of(basis.case, layout.names), first_problem(basis, layout, site)
    sizes = as_built(
        min((cheapest(problem, start, bounds) for start in starts(problem)), key=lambda one: one.merit).sizes,
        bounds,
    )
    said = (
        "The hull's steel is sized as for a concept. Each member's PropThck stands for its stiffeners and bulkheads"
        " too, and PtfmMass holds all the ballast."
    )
    hull = LeastCostSemi(basis, problem, bounds, sizes, problem.loaded(sizes))
    return hull, [note("hull-concept", said), *added_load_findings(source.deck.floater.hydro)]
