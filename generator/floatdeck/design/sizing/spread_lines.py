"""A spread mooring in the loop: sized for steady thrust, and then as strong as a site needs."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeGuard

import numpy as np

from floatdeck.design.assembly import Assembly
from floatdeck.design.basis import Basis
from floatdeck.design.doubts.true_cause import too_short
from floatdeck.design.judge.demands import Load
from floatdeck.design.judge.limits import AIM, Check, Judged, Limit, Part
from floatdeck.design.judge.line_limits import steady_limits
from floatdeck.design.judge.verdict import Verdict
from floatdeck.design.mooring import prices, taut
from floatdeck.design.mooring.catenary_search import Allowance, CatenarySearch
from floatdeck.design.mooring.spread import PARTS, SEMI_TAUT, SLOPE, TAUT, Spread, SpreadLayout
from floatdeck.design.mooring.station_keeping import Moored
from floatdeck.design.sizing.lines import FATIGUE_AIM, STRENGTH, Lines, rope_for, stiffness_for
from floatdeck.errors import DesignError
from floatdeck.model.findings import warning
from floatdeck.model.mooring.materials import (
    CHAIN,
    CHAIN_SIZES,
    MATERIALS,
    POLYESTER,
    Line,
    rope_for_strength,
)
from floatdeck.model.values import rounded

_TRIES = 30
_MILLIMETRES = range(round(1000 * CHAIN_SIZES[0]), round(1000 * CHAIN_SIZES[1]) + 1)
_THICKEST_ROPE = 0.35  # m
_ROPE_FROM = 60.0  # m; under a lower fairlead there is no room for rope between the chains
# First guesses from real moorings, in multiples of the peak thrust: the MBL of chain and rope, and the anchor's pull.
_USUAL_CHAIN, _USUAL_ROPE, _USUAL_PULL = 10.0, 5.0, 2.5
_USUAL_STIFFNESS = 27.0  # dynamic EA over MBL
_USUAL_STRETCH = 0.3  # of the site's highest Hs
_OSCILLATION = 3.0  # of the offset, over that stretch
_TIGHTER = 1.2  # on the pretension of a taut leg that sags too far
_LEAST_PRETENSION = 0.1  # of the thrust; a slacker line snaps in waves
_NOMINAL_PRETENSION = 1e5  # N
_TAUT_POWER = (
    0.8  # a thicker taut rope is stiffer and so pulls harder, which makes it grow faster than by the root
)
_TWIN_SIZE = 0.74  # of one line's diameter; twins share the load a little unevenly
_NEAR_THE_LIMIT = 0.96
_CHANGED = warning(
    "mooring-changed",
    "The source's mooring is not a chain catenary. It is replaced by a chain catenary with the same layout.",
)


@dataclass(frozen=True)
class SpreadLines:
    """The least sizes that a site asks for, in SI units. Without a site they are 0, and steady thrust decides."""

    basis: Basis
    kind: str | None = None  # None for chain in the source's own pattern
    other_kinds: tuple[str, ...] = ()  # that may yet be tried
    twins: bool = False  # two lines from each fairlead
    chain: float = 0.0
    grade: str = "R3"
    rope: float = 0.0
    rope_stiffness: float = _USUAL_STIFFNESS  # dynamic EA over MBL
    anchor_pull: float = 0.0
    offset_share: float = 1.0  # of the limit on steady offset; less keeps the greatest offset too
    stretch: float = 0.0  # that a taut leeward leg has left under steady thrust (m)
    extra: Allowance | None = field(default=None, compare=False)  # the last round's, to start from

    @classmethod
    def first(cls, assembly: Assembly) -> SpreadLines:
        """With a site, a guess at each size, and the kind that is then cheapest."""
        basis = assembly.basis
        options = basis.case.mooring
        site = basis.job.metocean
        if site is None or (options.line_length_m and not options.kind):
            return cls(basis)
        scale = assembly.hull.fixed_scale or basis.moment_scale
        force = _surge(assembly, scale)[0] / (2 if options.twin_lines else 1)
        strong = (
            size for size in _MILLIMETRES if Line(CHAIN, size / 1000).breaking_load() > _USUAL_CHAIN * force
        )
        guess = cls(
            basis,
            twins=bool(options.twin_lines),
            chain=next(strong, _MILLIMETRES[-1]) / 1000,
            rope=round(rope_for_strength(POLYESTER, _USUAL_ROPE * force), 3),
            anchor_pull=_USUAL_PULL * force,
            stretch=_USUAL_STRETCH * max(one.wave_height_m for one in site.conditions),
        )
        layout = guess._layout(assembly)
        deep = min(layout.height(leg, scale) for leg in layout.legs) >= _ROPE_FROM
        if options.kind not in (None, CHAIN) and not deep:
            message = f"polyester needs {_ROPE_FROM:g} m of water under the fairleads; choose chain"
            raise DesignError(message, key="mooring.kind")
        free = deep and not options.kind and not options.chain_diameter_mm
        kinds: tuple[str, ...] = (CHAIN, SEMI_TAUT, TAUT) if free else (options.kind or CHAIN,)
        if free:
            costs = {kind: replace(guess, kind=kind)._estimate(assembly, scale) for kind in kinds}
            kinds = tuple(sorted((kind for kind in kinds if costs[kind] < math.inf), key=costs.__getitem__))
        return replace(guess, kind=kinds[0], other_kinds=kinds[1:])

    @property
    def is_given(self) -> bool:
        """See `Lines`."""
        return bool(self.basis.case.mooring.chain_diameter_mm)

    def _layout(self, assembly: Assembly) -> SpreadLayout:
        return SpreadLayout(
            assembly.hull.mooring_source, self.basis.site, self.basis.case, self.kind, self.twins
        )

    def _start(self, layout: SpreadLayout) -> Spread:
        options = self.basis.case.mooring
        return Spread(
            (options.chain_diameter_mm or 0.0) / 1000 or self.chain,
            _NOMINAL_PRETENSION,
            (8 * self.basis.site.depth,) * len(layout.legs),
            (options.polyester_diameter_mm or 0.0) / 1000 or self.rope,
            options.polyester_stiffness or self.rope_stiffness,
        )

    def _search(
        self, assembly: Assembly, layout: SpreadLayout, scale: float, extra: Allowance
    ) -> CatenarySearch:
        force, mass = _surge(assembly, scale)
        return CatenarySearch(
            layout,
            scale,
            force,
            mass,
            self.offset_share * self.basis.offset_limit,
            extra,
            keeps_angle=assembly.hull.keeps_fairlead_angle and not layout.was_taut and not self.kind,
            least_chain=self.chain,
            least_pretension=_LEAST_PRETENSION * force if self.kind else 0.0,
            anchor_pull=self.anchor_pull,
        )

    def _estimate(self, assembly: Assembly, scale: float) -> float:
        """The price of a leg and its anchor (USD), before any load is known. Infinite where this kind cannot serve."""
        case = self.basis.case
        layout = self._layout(assembly)
        search = self._search(assembly, layout, scale, Allowance())
        spread = self._start(layout)
        if self.kind == TAUT:
            rope = taut.estimated_rope(
                layout, scale, search.force, _OSCILLATION * self.stretch, self.rope_stiffness
            )
            if rope > _THICKEST_ROPE:
                return math.inf
            spread = taut.planned(search, replace(spread, rope=rope), self.stretch)
        else:
            spread = search.at(spread, 1000 * spread.chain).spread
        lengths = layout.lengths(layout.legs[0], scale, spread.lengths[0])
        sizes = {CHAIN: spread.chain, POLYESTER: spread.rope}
        parts = zip(PARTS[self.kind or CHAIN], lengths, strict=True)
        lines = sum(
            length * prices.metre_price(case, Line(name, sizes[name]), "R3") for name, length in parts
        )
        return lines + prices.anchor(case, self.anchor_pull, SLOPE if self.kind == TAUT else None)[2]

    def _on(self, assembly: Assembly, layout: SpreadLayout, spread: Spread, guess: float) -> Moored:
        """The deck on these lines, in the lowest grade that bears their steady tension and that the site allows."""
        case = self.basis.case
        moored = Moored.of(*assembly.at_chosen_scale(partial(layout.laid_out, spread), guess))
        holding = moored.station_keeping
        chain = Line(CHAIN, spread.chain)
        grades = sorted(one for one in case.mooring.grades if one >= self.grade)
        serving = (
            one
            for one in grades
            if holding.greatest_tension_n <= case.limits.tension * chain.breaking_load(one)
        )
        grade = next(serving, grades[-1])
        has_rope = self.kind in (SEMI_TAUT, TAUT)
        rope_strength = Line(POLYESTER, spread.rope).breaking_load() if has_rope else math.inf
        holding = replace(
            holding,
            kind=self.kind or CHAIN,
            diameter_mm=rounded(1000 * spread.chain),
            grade=grade,
            breaking_load_n=min(chain.breaking_load(grade), rope_strength),
            polyester_diameter_mm=rounded(1000 * spread.rope) if has_rope else None,
        )
        if self.kind:
            parts = zip(
                PARTS[self.kind], layout.lengths(layout.legs[0], moored.scale, spread.lengths[0]), strict=True
            )
            holding = replace(
                holding, segments=[{"type": name, "length_m": length} for name, length in parts]
            )
        notes = (_CHANGED,) if layout.was_taut and not self.kind and not self.is_given else ()
        return replace(moored, station_keeping=holding, grade=grade, sizes=spread, notes=notes)

    def _catenary(
        self, assembly: Assembly, layout: SpreadLayout, scale: float, keeps_period: bool = True
    ) -> tuple[Lines, Moored]:
        """The plan model's search, corrected until the full statics agree with it."""
        extra = self.extra or Allowance()
        spread = self._start(layout)
        for attempt in range(_TRIES):
            try:
                search = self._search(assembly, layout, scale, extra)
                plan = replace(search, keeps_period=keeps_period).lightest(spread)
            except DesignError:
                if assembly.hull.fixed_scale:  # a hull that sinks or capsizes is the real reason
                    assembly.floated(scale, lambda _: None, upright_only=True)
                raise
            spread = plan.spread
            moored = self._on(assembly, layout, spread, scale)
            scale = moored.scale
            holding = moored.station_keeping
            missed = [one for one in steady_limits(self.basis, moored) if _is_missed_by_search(one, moored)]
            missed = [one for one in missed if keeps_period or one.check is not Check.SURGE_PERIOD]
            # The first try knows nothing of the tilt, so it may be within the limits and yet not be the lightest.
            lean = (
                attempt or self.kind or holding.greatest_offset_m > _NEAR_THE_LIMIT * self.basis.offset_limit
            )
            extra = extra.corrected(plan, holding)
            if lean and not missed:
                return replace(self, extra=extra if self.kind else None), moored
        raise DesignError(f"{missed[0].breach}; relax the limit", key=missed[0].check.key)

    def moored(self, assembly: Assembly, guess: float) -> tuple[Lines, Moored]:
        """See `Lines`."""
        layout = self._layout(assembly)
        scale = assembly.hull.fixed_scale or max(guess, assembly.least_scale)
        if length := self.basis.case.mooring.line_length_m:
            moored = self._on(assembly, layout, layout.stated(self._start(layout), scale, length), scale)
            if refusal := too_short(self.basis, moored.analysis):
                raise refusal
            return self, moored
        if self.kind == TAUT:
            search = self._search(assembly, layout, scale, Allowance())
            return self, self._on(
                assembly, layout, taut.planned(search, self._start(layout), self.stretch), scale
            )
        try:
            return self._catenary(assembly, layout, scale)
        except DesignError as problem:
            if not self.kind or problem.key != Check.SURGE_PERIOD.key:
                raise
        # These sizes may be a first guess. The loop judges the period, and can turn to another kind.
        return self._catenary(assembly, layout, scale, keeps_period=False)

    def _chain_for(self, moored: Moored, verdict: Verdict) -> tuple[float, str]:
        """The size and grade of least price. A higher grade adds strength, but no fatigue life."""
        case = self.basis.case
        spread = moored.sizes
        assert isinstance(spread, Spread)
        now = Line(CHAIN, spread.chain)
        loss = case.safety.corrosion_mm / 1000

        def utilisation(check: Check) -> float:
            return max(
                (one.utilisation for one in verdict.of(check) if one.subject not in moored.ropes), default=0.0
            )

        growth = (utilisation(Check.LINE_FATIGUE) / FATIGUE_AIM) ** (0.5 / now.curve.slope)
        lasting = loss / 2 + now.corroded(loss / 2).diameter * growth
        factored = utilisation(Check.TENSION) / AIM * now.corroded(loss).breaking_load(moored.grade)
        steady = utilisation(Check.STEADY_TENSION) / AIM * now.breaking_load(moored.grade)
        sizes = [now] if self.is_given else [Line(CHAIN, size / 1000) for size in _MILLIMETRES]
        choices = [
            (line, grade)
            for grade in sorted(case.mooring.grades)
            for line in [one for one in sizes if one.diameter >= lasting] or sizes[-1:]
            if line.corroded(loss).breaking_load(grade) >= factored and line.breaking_load(grade) >= steady
        ]
        strongest = (sizes[-1], max(case.mooring.grades))
        line, grade = min(choices, key=lambda choice: prices.metre_price(case, *choice), default=strongest)
        return line.diameter, grade

    def _for_site(self, moored: Moored, verdict: Verdict) -> SpreadLines:
        demands = verdict.demands
        assert demands is not None
        chain, grade = self._chain_for(moored, verdict)
        drifting = verdict.utilisation(Check.GREATEST_OFFSET) / AIM
        if self.kind == TAUT:  # a catenary's search keeps the steady offset by itself
            drifting = max(drifting, verdict.utilisation(Check.OFFSET) / AIM)
        better = replace(
            self,
            chain=chain,
            grade=grade,
            anchor_pull=demands.greatest(Load.ANCHOR_PULL) / AIM,
            offset_share=min(self.offset_share * float(np.clip(1 / drifting, 0.6, 1.3)), 1.0),
        )
        if POLYESTER not in moored.materials or not self.kind:
            return better
        rope = min(
            rope_for(moored, verdict, POLYESTER, _TAUT_POWER if self.kind == TAUT else 0.5), _THICKEST_ROPE
        )
        rope = (self.basis.case.mooring.polyester_diameter_mm or 0.0) / 1000 or rope
        better = replace(
            better, rope=rope, rope_stiffness=stiffness_for(verdict, POLYESTER, Line(POLYESTER, rope))
        )
        return better._tightened(moored, verdict) if self.kind == TAUT else better

    def _tightened(self, moored: Moored, verdict: Verdict) -> SpreadLines:
        spread = moored.sizes
        assert isinstance(spread, Spread)
        stretch = self.stretch
        if verdict.utilisation(Check.SLACK_LINE, Check.ROPE_CLEARANCE) > 1:
            rope = next(line.cable for line in moored.lines if line.row["LineType"] == POLYESTER)
            stretch += (
                (_TIGHTER - 1) * spread.pretension * rope.length / rope.stiffness / math.cos(SLOPE) ** 2
            )
        # Waves stretch any rope alike, so the chain's range of tension grows with the rope's section.
        chain = self.chain if self.is_given else self.chain * max(self.rope / spread.rope, 1.0)
        return replace(self, stretch=stretch, chain=min(round(chain, 3), CHAIN_SIZES[1]))

    def _no_smaller(self, better: SpreadLines) -> SpreadLines:
        names = ("chain", "grade", "rope", "rope_stiffness", "anchor_pull", "stretch")
        larger = {name: max(getattr(self, name), getattr(better, name)) for name in names}
        return replace(better, offset_share=min(self.offset_share, better.offset_share), **larger)

    def _is_outgrown(self, moored: Moored, verdict: Verdict) -> bool:
        """Whether a line of the greatest size and grade is too weak."""
        greatest = {CHAIN: CHAIN_SIZES[1], POLYESTER: _THICKEST_ROPE}
        at_greatest = {
            name
            for name, line in moored.materials.items()
            if line and line.diameter >= greatest[line.material]
        }
        # A few conditions give only a guess of fatigue.
        whole = verdict.demands is not None and verdict.demands.site == self.basis.job.metocean
        sized = verdict.of(*STRENGTH, *[Check.LINE_FATIGUE] * whole)
        return any(one.is_missed and one.subject in at_greatest for one in sized)

    def _rethought(self, moored: Moored, verdict: Verdict) -> SpreadLines | None:
        """Twin lines, or else the next kind, where no larger size of these lines would serve."""
        outgrown = self.grade <= moored.grade and self._is_outgrown(moored, verdict)
        if (
            outgrown
            and self.kind
            and not (self.twins or self.is_given)
            and self.basis.case.mooring.twin_lines is None
        ):
            lacking = max(verdict.utilisation(Check.LINE_FATIGUE), 1.0) ** (
                0.5 / MATERIALS[CHAIN].curve.slope
            )
            chain, rope = (round(_TWIN_SIZE * size, 3) for size in (lacking * self.chain, self.rope))
            return replace(
                self,
                twins=True,
                chain=chain,
                rope=rope,
                anchor_pull=_TWIN_SIZE**2 * self.anchor_pull,
                extra=None,
            )
        sags = self.kind == SEMI_TAUT and verdict.utilisation(Check.ROPE_CLEARANCE) > 1
        if self.other_kinds and (outgrown or sags or verdict.utilisation(Check.SURGE_PERIOD) > 1):
            return replace(
                self, kind=self.other_kinds[0], other_kinds=self.other_kinds[1:], offset_share=1.0, extra=None
            )
        return None

    def improved(self, moored: Moored, verdict: Verdict, may_shrink: bool) -> Lines:
        """See `Lines`."""
        if verdict.demands is None:  # the source's rope grows with its chain
            spread = moored.sizes
            assert isinstance(spread, Spread)
            weak = verdict.utilisation(Check.STEADY_TENSION)
            return (
                replace(self, chain=spread.chain * math.sqrt(weak / AIM))
                if weak > 1 and not self.is_given
                else self
            )
        better = self._for_site(moored, verdict)
        if other := better._rethought(moored, verdict):
            return other
        if may_shrink:
            return better
        return self._no_smaller(better) if verdict.utilisation(Part.LINES) > 1 else self

    def stated(self, moored: Moored) -> dict[str, Any]:
        """See `Lines`. Legs that differ in length or pretension cannot be stated, so they are sized again."""
        holding = moored.station_keeping
        assert isinstance(moored.sizes, Spread)
        sizes: dict[str, Any] = {"chain_diameter_mm": holding.diameter_mm, "grades": [moored.grade]}
        radii = [math.hypot(*moored.lines[n].a.position[:2]) for n in moored.anchored]
        if not self.kind:
            return sizes
        sizes |= {"kind": self.kind, "twin_lines": self.twins}
        if len(set(moored.sizes.lengths)) == 1 and max(radii) - min(radii) < 0.01:
            sizes["line_length_m"] = sum(float(part["length_m"]) for part in holding.segments or ())
            sizes["anchor_radius_m"] = round(radii[0], 4)
            if self.kind != CHAIN:
                sizes["polyester_diameter_mm"] = holding.polyester_diameter_mm
                sizes["polyester_stiffness"] = moored.sizes.rope_stiffness
        return sizes


def _surge(assembly: Assembly, scale: float) -> tuple[float, float]:
    """The horizontal force at peak thrust (N), and the floater's mass in surge (kg)."""
    basis = assembly.basis
    system = basis.analysed(assembly.unmoored(scale)).system
    mass = basis.site.water_density * system.hull.volume + float(system.hull.added_mass(np.zeros(1))[0, 0, 0])
    return float(system.wind_load(basis.turbine.peak, 0.0)[0]), mass


def _is_missed_by_search(limit: Judged, moored: Moored) -> TypeGuard[Limit]:
    """The search knows the chain alone. Rope is left to the loop."""
    if not isinstance(limit, Limit) or not limit.is_missed:
        return False
    line = moored.materials.get(limit.subject)
    return line is None or line.material == CHAIN
