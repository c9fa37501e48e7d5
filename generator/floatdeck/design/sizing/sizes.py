"""A design as an immutable set of sizes, and the deck that it gives."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Protocol, runtime_checkable

from floatdeck.design.assembly import Assembly, TowerSize
from floatdeck.design.basis import Basis
from floatdeck.design.hull.hydrodynamics import with_wave_excitation
from floatdeck.design.hull.mean_drift import with_mean_drift
from floatdeck.design.hull.refit import Refit, freeboard_of
from floatdeck.design.hull.yaw_spring import with_source_yaw_period
from floatdeck.design.judge.demands import Demands
from floatdeck.design.judge.limits import Limit, Part
from floatdeck.design.judge.verdict import Verdict
from floatdeck.design.methods.hull_method import HullMethod
from floatdeck.design.mooring.station_keeping import Moored
from floatdeck.design.sizing.control import Control
from floatdeck.design.sizing.lines import GivenLines, Lines
from floatdeck.design.sizing.spread_lines import SpreadLines
from floatdeck.design.sizing.stages import Stage
from floatdeck.design.sizing.tendon_lines import TendonLines
from floatdeck.errors import DesignError
from floatdeck.model.case_hull import WallFactors
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding
from floatdeck.model.values import Array
from floatdeck.physics.coupled.statics import NoEquilibrium

_SAME_HEIGHT = 0.1  # m


@runtime_checkable
class SearchedHull(HullMethod, Protocol):
    """A hull that proposes its own proportions, freeboard and walls."""

    @property
    def submerged(self) -> Array:
        """Places that must stay under water (n × 3)."""

    def limits(self, demands: Demands) -> Iterator[Limit]:
        """Those that only this method holds a hull to."""

    def improved(self, verdict: Verdict, wholly: bool, may_shrink: bool) -> tuple[HullMethod, bool]:
        """The hull for the next round, and whether it is another. `wholly` solves all its frequencies."""


@dataclass(frozen=True)
class Sizes:
    """The assembly holds the least scale, the hull, its freeboard and walls, and the tower."""

    assembly: Assembly
    lines: Lines
    control: Control

    @property
    def searched_hull(self) -> SearchedHull | None:
        hull = self.assembly.hull
        return hull if isinstance(hull, SearchedHull) else None


@dataclass(frozen=True)
class Built:
    """Sizes as they were laid out, and their deck."""

    sizes: Sizes
    moored: Moored
    deck: Deck
    notes: tuple[Finding, ...] = ()

    def stated(self) -> dict[str, Any]:
        """The keys of a case that state every size, so that the design is judged and not sized."""
        assembly = self.sizes.assembly
        case = assembly.basis.case
        sections = {
            "tower": {"widening": assembly.tower.diameter, "thickening": assembly.tower.wall},
            "mooring": self.sizes.lines.stated(self.moored),
            "controller": self.sizes.control.stated(),
        }
        if not self.sizes.searched_hull:
            walls = WallFactors.keys_for(assembly.refit.walls)
            sections["hull"] = {"freeboard_m": assembly.refit.freeboard or "keep", "walls": walls}
        scale = {"scale": self.moored.scale} if case.method == "froude" else {}
        return {**scale, **{name: keys for name, keys in sections.items() if keys}}


@dataclass(frozen=True)
class Round:
    stage: Stage
    built: Built
    verdict: Verdict

    @property
    def binding(self) -> list[Limit]:
        """The missed limits that refuse a design. Those of lines and walls that the case gives only warn."""
        sizes = self.built.sizes
        given = {
            Part.LINES: sizes.lines.is_given,
            Part.WALLS: sizes.assembly.basis.case.hull.walls is not None,
        }
        return [one for one in self.verdict.limits if one.is_missed and not given.get(one.check.part)]


def first_sizes(basis: Basis, hull: HullMethod) -> Sizes:
    """What the case states, and otherwise the source's own or a guess."""
    case = basis.case
    refit = Refit(case.hull.stated_freeboard, case.hull.walls.by_role() if case.hull.walls else ())
    tower = TowerSize(case.tower.widening or 1.0, case.tower.thickening or 1.0)
    assembly = Assembly(basis, hull, tower, Refit() if isinstance(hull, SearchedHull) else refit)
    lines: Lines
    if basis.job.mooring or case.mooring.strategy != "design":
        lines = GivenLines(basis)
    else:
        lines = TendonLines(basis) if basis.source.is_tlp else SpreadLines.first(assembly)
    return Sizes(assembly, lines, Control())


def moored(sizes: Sizes, guess: float) -> Built:
    """The ballasted deck on its lines, which is enough for statics. `guess` is near its scale."""
    basis = sizes.assembly.basis
    try:
        lines, found = sizes.lines.moored(sizes.assembly, guess)
    except NoEquilibrium as problem:
        message = (
            f"at a thrust of {basis.turbine.peak.thrust / 1e3:,.0f} kN from some heading, {problem.message}"
        )
        raise DesignError(f"{message}; raise the scale", key="scale") from None
    stated = basis.case.hull.stated_freeboard
    own = freeboard_of(found.analysis.deck.floater) if stated and not sizes.searched_hull else None
    if own and own > stated + _SAME_HEIGHT:
        message = (
            f"at scale {found.scale:g} the hull already has {own:.1f} m, which can only be raised; write keep"
        )
        raise DesignError(message, key="hull.freeboard_m")
    return Built(replace(sizes, lines=lines), found, found.analysis.deck)


def equipped(built: Built, stage: Stage) -> Built:
    """With its whole hydrodynamics, a site's wave loads, and its tuned controller."""
    sizes = built.sizes
    basis = sizes.assembly.basis
    scale = built.moored.scale
    deck = with_source_yaw_period(built.deck, basis.source)
    deck, notes = sizes.assembly.hull.with_hydrodynamics(deck, scale)
    if stage is not Stage.STEADY:
        deck, wave_notes = with_wave_excitation(deck)
        roughly = bool(sizes.searched_hull) and stage is not Stage.WHOLE
        deck, drift_notes = with_mean_drift(deck, basis, scale, roughly)
        notes = [*notes, *wave_notes, *drift_notes]
    control, deck = sizes.control.tuned(basis, basis.analysed(deck))
    return Built(replace(sizes, control=control), built.moored, deck, (*notes, *control.notes))
