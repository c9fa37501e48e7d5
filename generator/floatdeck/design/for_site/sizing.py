"""The loop that sizes mooring, tower and controller together, until a whole site's loads meet every limit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

from threadpoolctl import threadpool_limits

from floatdeck.checks.loads.result import Loads
from floatdeck.design.assembly import Assembly
from floatdeck.design.for_site.controller import Controller
from floatdeck.design.for_site.demands import Demands, demands_of, thinned
from floatdeck.design.for_site.limits import Limit, floater_limits, refusal
from floatdeck.design.for_site.lines import GivenLines, Lines, first_lines
from floatdeck.design.for_site.tower_shell import Shell, TowerSize, stiffness_to_clear
from floatdeck.design.hull.hydrodynamics import scaled_parts, with_wave_excitation
from floatdeck.design.hull.mean_drift import with_mean_drift
from floatdeck.design.hull.semi import parts_from
from floatdeck.design.hull.yaw_spring import with_source_yaw_period
from floatdeck.design.methods.hull_method import HullMethod
from floatdeck.design.mooring.kinds import Moored
from floatdeck.errors import DesignError
from floatdeck.model.case import Case
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, warning
from floatdeck.model.hull.parts import Part
from floatdeck.model.metocean import Metocean
from floatdeck.model.values import Array

_QUICK_ROUNDS, _MOST_ROUNDS = 2, 12
_LEAN = 0.75  # a line that uses less of every limit on its strength gets one more chance to shrink
_STIFFEST = 1.6**3 * 2


@dataclass(frozen=True)
class AtSite:
    """How a design fares at its site."""

    site: Metocean
    loads: Loads
    limits: tuple[Limit, ...]


@dataclass(frozen=True)
class Sized:
    """A deck with its whole hydrodynamics and its tuned controller, and how it came about."""

    assembly: Assembly
    moored: Moored
    deck: Deck
    notes: tuple[Finding, ...]
    at_site: AtSite | None = None


@runtime_checkable
class SearchedHull(HullMethod, Protocol):
    """A hull that each round sizes anew, as it does the lines."""

    @property
    def submerged(self) -> Array:
        """Places that must stay under water (n × 3)."""

    def limits(self, demands: Demands, site: Metocean) -> Iterator[Limit]:
        """Its own limits."""

    def improved(
        self, demands: Demands, site: Metocean, limits: Sequence[Limit], quick_rounds: int, may_shrink: bool
    ) -> tuple[HullMethod, bool]:
        """The hull for the next round, and whether it is another. `quick_rounds` come before the first whole one."""


def _clear_of_the_rotor(assembly: Assembly, lines: Lines, guess: float) -> tuple[Assembly, Lines, Moored]:
    """The moored deck, with a tower that is widened until it meets no band of the rotor's."""
    while True:
        lines, moored = lines.moored(assembly, guess)
        size = TowerSize(assembly.widening, assembly.thickening)
        stiffness, guess = stiffness_to_clear(moored.analysis, size), moored.scale
        if stiffness is None:
            return assembly, lines, moored
        if stiffness > _STIFFEST:
            message = (
                f"the tower does not clear the rotor's frequencies at {_STIFFEST:.0f} times its stiffness"
            )
            raise DesignError(f"{message}; lower the hub", key="hub_height")
        diameter = min(math.ceil(100 * (stiffness / size.wall) ** (1 / 3)) / 100, 1.6)
        wall = max(size.wall, math.ceil(200 * stiffness / diameter**3 - 1e-9) / 200)
        assembly = replace(assembly, widening=diameter, thickening=wall)


def _is_lean(limits: list[Limit]) -> bool:
    """Whether strength or fatigue nearly binds each line type, which ends the names of its limits."""
    used: dict[str, float] = {}
    for limit in limits:
        if limit.key.startswith("safety"):
            kind = limit.name.split()[-1]
            used[kind] = max(used.get(kind, 0.0), limit.share)
    return min(used.values(), default=1.0) > _LEAN


def _stated_parts(case: Case, scale: float) -> list[Part] | None:
    if case.method != "froude" or not case.hull.members:
        return None
    return [
        replace(part, wall=part.wall * scale) for part in scaled_parts(parts_from(case.hull.members), scale)
    ]


def sized_for_site(assembly: Assembly, site: Metocean) -> Sized:
    """Raises `DesignError`, naming the limits that bind, if no design meets them all."""
    basis, case = assembly.basis, assembly.basis.case
    lines, controller, scale = first_lines(assembly), Controller(case, site), basis.moment_scale
    stiffened, quick = 0.0, _QUICK_ROUNDS + isinstance(assembly.hull, SearchedHull)
    for attempt in range(_MOST_ROUNDS):
        whole, settling = attempt >= quick, attempt <= quick
        asked, (assembly, lines, moored) = assembly, _clear_of_the_rotor(assembly, lines, scale)
        hull, size, scale = assembly.hull, TowerSize(assembly.widening, assembly.thickening), moored.scale
        stiffened = size.diameter**3 * size.wall if assembly is not asked else stiffened
        deck, hull_notes = hull.with_hydrodynamics(
            with_source_yaw_period(moored.analysis.deck, basis.source), scale
        )
        searched = hull if isinstance(hull, SearchedHull) else None
        deck, wave_notes = with_wave_excitation(deck)
        deck, drift_notes = with_mean_drift(deck, basis, scale, roughly=bool(searched and not whole))
        if searched and attempt == quick:
            controller.forget()
        with threadpool_limits(1):  # the matrices are small, and threads only wait on each other
            deck, controller_notes = controller.tuned(basis.analysed(deck))
            parts, analysis = _stated_parts(case, scale), basis.analysed(deck)
            conditions = (
                site if whole else thinned(site, basis.turbine.peak.wind, finely=attempt == quick - 1)
            )
            demands = demands_of(
                analysis, conditions, case.safety, parts, searched.submerged if searched else None
            )

        shell = Shell(demands, size, site.life_years)
        own, tower = [*lines.limits(moored, demands, site.life_years)], [*shell.limits()]
        others = [*floater_limits(basis, demands, parts)] if whole or searched else []
        others += searched.limits(demands, site) if searched else ()
        missed = [
            limit for limit in (*tower, *(() if isinstance(lines, GivenLines) else own)) if limit.share > 1
        ]

        better, reshaped = lines.improved(moored, demands, may_shrink=settling), False
        if searched:
            hull, reshaped = searched.improved(demands, site, others, quick - attempt - 1, settling)
        # The tower was cleared before the hull had its whole hydrodynamics.
        stiffer = stiffness_to_clear(analysis, size) if whole else None
        if not whole or stiffer or any(limit.share > 1 for limit in tower):
            stiffened = stiffer or stiffened
            size = shell.least_steel(max(stiffened, 1.0), size.diameter * size.wall if whole else 1.0)
        again = not whole or reshaped or size != (assembly.widening, assembly.thickening)
        again |= whole and controller.searches_again(demands["overspeed"])
        again |= better != lines and bool(missed or (settling and not _is_lean(own)))
        if not again or attempt == _MOST_ROUNDS - 1:
            break
        lines, assembly = better, replace(assembly, hull=hull, widening=size.diameter, thickening=size.wall)
    if binding := [*missed, *(limit for limit in others if limit.share > 1)]:
        raise refusal(binding, ", at the greatest size" if missed else "", searched is not None)
    unsized = [
        warning("limit-missed", f"The mooring was not sized: {limit.breach}.")
        for limit in own
        if limit.share > 1
    ]
    assert demands.loads is not None
    notes = (*hull_notes, *wave_notes, *drift_notes, *controller_notes, *unsized)
    at_site = AtSite(site, demands.loads, (*own, *tower, *others))
    return Sized(assembly if reshaped else replace(assembly, hull=hull), moored, deck, notes, at_site)
