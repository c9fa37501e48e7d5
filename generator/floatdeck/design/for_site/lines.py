"""The moorings that a site's loads size. A candidate lays itself out, is judged, and gives a better one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import numpy as np

from floatdeck.checks.mooring import SLACK_TENDON
from floatdeck.design.assembly import Assembly
from floatdeck.design.basis import Basis
from floatdeck.design.for_site.demands import Demands, Worst
from floatdeck.design.for_site.limits import STEADY, Limit, at_least, at_most, line_limits
from floatdeck.design.mooring import prices
from floatdeck.design.mooring.kinds import Moored, catenary_chain, given_lines, tendons
from floatdeck.design.mooring.spread import CHAIN, SEMI_TAUT, TAUT, Spread, SpreadLayout
from floatdeck.design.mooring.station_keeping import StationKeeping
from floatdeck.errors import DesignError
from floatdeck.model.findings import note
from floatdeck.model.values import rounded
from floatdeck.physics.loads.fatigue import CURVES
from floatdeck.physics.mooring import materials

AIM = 0.97  # of each limit, so that the next round's loads do not cross it
_CHAIN_SIZES, _THICKEST_ROPE = range(40, 251), 0.35  # mm; m
_ROPE_FROM = 60.0  # m; under a lower fairlead there is no room for rope between the chains
_STEADY_OFFSET = 30.0  # m; the default in deep water
_USUAL_SWING = 6.0  # m
_SAGGING = 3.0  # a line that is nearly slack gains only a third of any added pretension
_CLEARANCE = 2.0  # m of water under a rope
_STATIC_ROPE = (
    "The rope has its static stiffness alone, in the deck and in the sizing. Real polyester is stiffer in waves, so"
    " its dynamic tension is higher; raise safety.dynamic_tension to allow for that."
)


class Lines(Protocol):
    """One candidate mooring."""

    def moored(self, assembly: Assembly, guess: float) -> tuple[Lines, Moored]:
        """The candidate as it was laid out, and the ballasted deck on it."""

    def limits(self, moored: Moored, demands: Demands, life: float) -> Iterator[Limit]:
        """Its own limits."""

    def improved(self, moored: Moored, demands: Demands, may_shrink: bool) -> Lines:
        """The least that would have met these demands; unless `may_shrink`, nothing gets smaller."""


def offset_limits(basis: Basis) -> tuple[float, float]:
    """Under peak steady thrust, and in any condition (m)."""
    steady = basis.case.limits.offset_m or min(basis.offset_limit, _STEADY_OFFSET)
    return steady, basis.case.limits.greatest_offset_m or 2 * steady


def _offsets(basis: Basis, moored: Moored, demands: Demands) -> Iterator[Limit]:
    steady, greatest = offset_limits(basis)
    yield at_most(
        "offset", "m", Worst(moored.station_keeping.greatest_offset_m, STEADY), steady, "limits.offset_m"
    )
    yield at_most("greatest offset", "m", demands.worst["offset"], greatest, "limits.greatest_offset_m")


def _rope_for(demands: Demands, name: str, material: str, diameter: float) -> float:
    """Strength goes as the diameter squared, and damage as its inverse to twice the curve's slope."""
    strength = (
        demands[f"tension {name}"]
        / demands.safety.breaking_share
        / materials.rope_breaking_load(material, 1.0)
    )
    lasting = diameter * (demands[f"damage {name}"] / AIM**3) ** (0.5 / CURVES[material][1])
    return math.ceil(1000 * max(math.sqrt(strength / AIM), lasting)) / 1000


@dataclass(frozen=True)
class SpreadLines:
    """Chain, chain with polyester, or taut polyester."""

    basis: Basis
    layout: SpreadLayout
    spread: Spread
    may_change_kind: bool
    force: float  # horizontal, at peak thrust (N)

    @classmethod
    def first(cls, assembly: Assembly) -> SpreadLines:
        """A guess from steady thrust alone, of which real chains use about an eighth of their strength."""
        basis, scale = assembly.basis, assembly.hull.fixed_scale or assembly.basis.moment_scale
        layout, options = (
            SpreadLayout(assembly.hull.mooring_source, basis.site, basis.case),
            basis.case.mooring,
        )
        force = float(basis.analysed(assembly.unmoored(scale)).system.wind_load(basis.turbine.peak, 0.0)[0])
        chain = (
            next((d for d in _CHAIN_SIZES if materials.chain_breaking_load(d / 1000, "R3") > 8 * force), 250)
            / 1000
        )
        rope = round(math.sqrt(4 * force / materials.rope_breaking_load("polyester", 1.0)), 3)
        spread = Spread(
            CHAIN, chain, min(options.grades), rope, 2.5 * force, 0.9 * offset_limits(basis)[0], _USUAL_SWING
        )
        if options.kind not in (None, CHAIN) and layout.height(scale) < _ROPE_FROM:
            message = f"polyester needs {_ROPE_FROM:g} m of water under the fairleads; choose chain"
            raise DesignError(message, key="mooring.kind")
        return cls(basis, layout, spread, True, force)._cheapest(scale)

    def _cheapest(self, scale: float) -> SpreadLines:
        """Each kind is priced from an estimate of its loads, and the cheapest alone is then sized."""
        stated, deep = self.basis.case.mooring.kind, self.layout.height(scale) >= _ROPE_FROM
        kinds = [stated] if stated else [CHAIN, SEMI_TAUT, TAUT] if deep else [CHAIN]
        plans = [
            self.layout.made_taut(self.spread, scale, self.force)
            if kind == TAUT
            else self.layout.planned(replace(self.spread, kind=kind, lowest=0.0), scale, self.force)
            for kind in kinds
        ]
        return replace(self, spread=min(plans, key=lambda plan: self.layout.cost(plan, scale)))

    def moored(self, assembly: Assembly, guess: float) -> tuple[Lines, Moored]:
        """See `Lines`. The plan knows nothing of tilt, so its offset is corrected until the statics agree."""
        spread, limit = self.spread, offset_limits(self.basis)[0]
        layout = SpreadLayout(assembly.hull.mooring_source, self.basis.site, self.basis.case)
        for _ in range(4):
            spread = layout.planned(spread, assembly.hull.fixed_scale or guess, self.force)
            guess, analysis = assembly.at_chosen_scale(partial(layout.laid_out, spread), guess)
            holding = StationKeeping.of(analysis)
            if holding.greatest_offset_m <= limit:
                break
            spread = replace(spread, offset=spread.offset * 0.99 * limit / holding.greatest_offset_m)
        holding = replace(
            holding,
            kind=spread.kind,
            diameter_mm=rounded(1000 * spread.chain),
            grade=spread.grade,
            breaking_load_n=min(self._strengths(spread, 0.0).values()),
            polyester_diameter_mm=rounded(1000 * spread.rope_laid) if spread.kind != CHAIN else None,
            segments=[{"type": name, "length_m": length} for name, length in layout.lengths(spread, guess)],
            anchor="suction pile" if spread.kind == TAUT else "drag anchor",
            anchor_mass_kg=layout.anchor_mass(spread),
            cost_usd=layout.cost(spread, guess),
        )
        notes = () if spread.kind == CHAIN else (note("rope-stiffness", _STATIC_ROPE),)
        return replace(self, spread=spread, layout=layout), Moored(guess, analysis, holding, notes)

    @staticmethod
    def _strengths(spread: Spread, wear: float) -> dict[str, float]:
        strengths = {"chain": materials.chain_breaking_load(spread.chain - wear, spread.grade)}
        if spread.kind != CHAIN:
            strengths["polyester"] = materials.rope_breaking_load("polyester", spread.rope_laid)
        return strengths

    def _rope_clearance(self, moored: Moored, demands: Demands) -> float:
        """The water under the lowest rope (m), at the greatest offset toward its anchor."""
        system, state = moored.analysis.system, moored.analysis.still.state.copy()
        state[:2] += demands["offset"] * self.layout.legs[0].direction
        rest, lowest = system.at(state), []
        assert system.mooring is not None
        for line, pull, (low, _) in zip(system.mooring.lines, rest.tensions, rest.line_ends, strict=True):
            if line.row["LineType"] == "polyester":
                sag = (
                    math.hypot(pull.horizontal, min(pull.up_on_a, 0.0)) - pull.horizontal
                ) / line.cable.weight
                lowest.append(low[2] - sag + self.basis.site.depth)
        return min(lowest)

    def limits(self, moored: Moored, demands: Demands, life: float) -> Iterator[Limit]:
        """See `Lines`."""
        case, spread = self.basis.case, self.spread
        for name, strength in self._strengths(spread, case.safety.corrosion_mm / 1000).items():
            yield from line_limits(demands, life, name, strength)
        yield from _offsets(self.basis, moored, demands)
        period = Worst(moored.station_keeping.loaded_surge_period_s, STEADY)
        yield at_least("surge period", "s", period, case.limits.surge_period_s, "limits.surge_period_s")
        if spread.kind != TAUT:
            lifts, pull = self.layout.pull_that_lifts(spread, moored.scale), demands.worst["anchor pull"]
            yield at_most("pull on an anchor, without uplift", "kN", pull, lifts, "limits.offset_m", 1e-3)
        else:
            least, floor = demands.worst["slackening"], SLACK_TENDON * spread.pretension
            yield at_least(
                "least tension", "kN", least._replace(value=-least.value), floor, "mooring.kind", 1e-3
            )
        if spread.kind != CHAIN:
            clearance = demands.worst["offset"]._replace(value=self._rope_clearance(moored, demands))
            yield at_least("water under the rope", "m", clearance, _CLEARANCE, "mooring.kind")

    def _chain_for(self, demands: Demands) -> tuple[float, str]:
        """The size and grade of least price. The grade adds strength, but no fatigue life."""
        case, wear = self.basis.case, self.basis.case.safety.corrosion_mm / 1000
        lasting = wear / 2 + (self.spread.chain - wear / 2) * (demands["damage chain"] / AIM**3) ** (1 / 6)
        needed = demands["tension chain"] / case.safety.breaking_share / AIM
        choices = []
        for grade in case.mooring.grades:
            sizes = (d / 1000 for d in _CHAIN_SIZES if d / 1000 >= lasting)
            size = next((d for d in sizes if materials.chain_breaking_load(d - wear, grade) >= needed), None)
            choices += [(size, grade)] if size else []
        most = (_CHAIN_SIZES[-1] / 1000, max(case.mooring.grades))
        return min(choices, key=lambda choice: prices.chain_price(case, *choice), default=most)

    def improved(self, moored: Moored, demands: Demands, may_shrink: bool) -> Lines:
        """See `Lines`."""
        old, (steady, greatest) = self.spread, offset_limits(self.basis)
        chain, grade = self._chain_for(demands)
        name = "chain" if old.kind == CHAIN else "polyester"
        rope = _rope_for(demands, name, "polyester", old.rope_laid * (name == "polyester"))
        room = min(
            0.99 * steady / moored.station_keeping.greatest_offset_m, AIM * greatest / demands["offset"]
        )
        new = replace(
            old, chain=chain, grade=grade, rope=min(rope, _THICKEST_ROPE), anchor_pull=demands["anchor pull"]
        )
        new = replace(new, offset=old.offset * float(np.clip(room, 0.6, 1.3 if may_shrink else 1.0)))
        swing = demands["swing"]
        if old.kind == TAUT:  # the swing that would have left the slackest line twice the least tension
            lacking, steady_part = (
                2 * SLACK_TENDON * old.pretension + demands["slackening"],
                2 * self.force / len(self.layout.legs),
            )
            lacking *= _SAGGING if demands["slackening"] > -SLACK_TENDON * old.pretension else 1.0
            # A slacker rope sags, so one that is sized for stiffness would only have to be thicker.
            least = 1.0 if old.rope_laid > new.rope else 0.6
            swing = old.swing * max(1 + lacking / (old.pretension - steady_part), least)
        new = replace(new, swing=swing)
        if not may_shrink:
            larger = {
                key: max(getattr(old, key), getattr(new, key))
                for key in ("chain", "grade", "rope", "anchor_pull", "swing")
            }
            return replace(self, spread=replace(new, **larger))
        better = replace(self, spread=new, may_change_kind=False)
        return better._cheapest(moored.scale) if self.may_change_kind and old.kind != TAUT else better


@dataclass(frozen=True)
class TendonLines:
    """Tendons that meet the steady limits, and are at least this thick (m) and tight (N)."""

    basis: Basis
    diameter: float = 0.0
    pretension: float = 0.0

    def moored(self, assembly: Assembly, guess: float) -> tuple[Lines, Moored]:
        """See `Lines`."""
        return self, tendons(assembly, guess, self.diameter, self.pretension)

    def limits(self, moored: Moored, demands: Demands, life: float) -> Iterator[Limit]:
        """See `Lines`."""
        holding, slackest = moored.station_keeping, demands.worst["slackening"]
        yield from line_limits(demands, life, "tendon", holding.breaking_load_n)
        yield from _offsets(self.basis, moored, demands)
        least, floor = slackest._replace(value=-slackest.value), SLACK_TENDON * holding.pretension_n
        yield at_least("least tension in a tendon", "kN", least, floor, "scale", 1e-3)

    def improved(self, moored: Moored, demands: Demands, may_shrink: bool) -> Lines:
        """See `Lines`. Tendons only grow."""
        holding, material = moored.station_keeping, self.basis.case.mooring.tendon_material
        diameter, pretension = (holding.diameter_mm or 0.0) / 1000, holding.pretension_n
        lacking = (SLACK_TENDON * pretension + demands["slackening"]) / (1 - SLACK_TENDON)
        drifting = max(limit.share for limit in _offsets(self.basis, moored, demands))
        tight = max(
            pretension + lacking * 1.2 if lacking > 0 else 0.0, pretension * drifting / AIM * (drifting > 1)
        )
        thick = _rope_for(demands, "tendon", material, diameter)
        thick = thick if thick > diameter else self.diameter
        return TendonLines(self.basis, thick, max(self.pretension, round(tight, -3)))


@dataclass(frozen=True)
class GivenLines:
    """Lines that the case states or keeps. They are judged, and not sized."""

    basis: Basis

    def moored(self, assembly: Assembly, guess: float) -> tuple[Lines, Moored]:
        """See `Lines`."""
        stated = self.basis.case.mooring.strategy == "design" and not self.basis.job.mooring
        return self, (catenary_chain if stated else given_lines)(assembly, guess)

    def limits(self, moored: Moored, demands: Demands, life: float) -> Iterator[Limit]:
        """See `Lines`. Strength is judged only where the grade is known."""
        for name in [key.removeprefix("tension ") for key in demands.worst if key.startswith("tension ")]:
            yield from line_limits(demands, life, name, moored.station_keeping.breaking_load_n)
        yield from _offsets(self.basis, moored, demands)

    def improved(self, moored: Moored, demands: Demands, may_shrink: bool) -> Lines:
        """See `Lines`."""
        return self


def first_lines(assembly: Assembly) -> Lines:
    """The candidate to start from, of the kind that the case and the source call for."""
    basis, options = assembly.basis, assembly.basis.case.mooring
    if (
        basis.job.mooring
        or options.strategy != "design"
        or (options.chain_diameter_mm and not basis.source.is_tlp)
    ):
        return GivenLines(basis)
    return TendonLines(basis) if basis.source.is_tlp else SpreadLines.first(assembly)
