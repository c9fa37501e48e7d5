"""The loop that sizes mooring, tower and controller together, until a whole site's loads meet every limit."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from floatdeck.checks.loads.result import Loads
from floatdeck.design.assembly import Assembly
from floatdeck.design.control.detuning import detuned
from floatdeck.design.for_site.demands import demands_of, thinned
from floatdeck.design.for_site.gains import Gains, best_gains, with_gains
from floatdeck.design.for_site.limits import Limit, floater_limits, refusal
from floatdeck.design.for_site.lines import GivenLines, Lines, first_lines
from floatdeck.design.for_site.tower_shell import Shell, TowerSize, stiffness_to_clear
from floatdeck.design.hull.hydrodynamics import scaled_parts
from floatdeck.design.hull.mean_drift import with_mean_drift
from floatdeck.design.hull.semi import parts_from
from floatdeck.design.hull.yaw_spring import with_source_yaw_period
from floatdeck.design.mooring.kinds import Moored
from floatdeck.errors import DesignError
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.metocean import Metocean
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.air_gap import deck_edges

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


class _Controller:
    """Chooses gains once, and keeps them while they damp the floater that later rounds give."""

    def __init__(self, assembly: Assembly, site: Metocean) -> None:
        self.case, self.site = assembly.basis.case, site
        self.gains: Gains | None = None
        self._start: Gains | None = None
        self._overspeed = self.case.limits.overspeed
        options = self.case.controller
        self._free = options.tuning == "site" and not options.frequency_rad_s and not options.damping_ratio

    def searches_again(self, overspeed: float) -> bool:
        """Once, if the whole site overspeeds the rotor: the next search starts from these gains, and aims lower."""
        excess = overspeed - self.case.limits.overspeed
        if excess <= 0 or not self.gains or self._start:
            return False
        self._start, self.gains, self._overspeed = self.gains, None, self._overspeed - excess - 0.01
        return True

    def tuned(self, analysis: Analysis) -> tuple[Deck, list[Finding]]:
        if self.gains:
            deck = with_gains(analysis, self.gains)
            least = min(point.pitch or 0.0 for point in analysis.closed_loop.damping(deck.rosco))
            if analysis.is_tlp or least >= self.case.limits.pitch_damping:
                return deck, self._notes
        deck, notes = detuned(analysis, self.case)
        plain = analysis.of(deck)
        if self._free and (start := plain.maybe(lambda: plain.tuning)):
            # No gains give a TLP's surge much damping, so the loop need only take none away.
            wanted = 0.0 if analysis.is_tlp else self.case.limits.pitch_damping
            self.gains = best_gains(
                analysis, self.site, Gains(*start, 0.0), wanted, self._overspeed, self._start
            )
            self._free = self.gains is not None
        if not self.gains:
            return deck, notes
        frequency, damping, feedback, _ = self.gains
        message = (
            f"The pitch loop has {frequency:g} rad/s at rated wind and a damping ratio of {damping:g}, with"
            f" {f'{feedback:.0%} of the usual' if feedback else 'no'} floating feedback. That gave the least motion,"
            " overspeed and fatigue in the site's turbulence; `controller.tuning: detune` gives plain detuning."
        )
        notes = [found for found in notes if found.code != "surge-damping-limited"]
        self._notes: list[Finding] = [*notes, note("controller-tuned", message)]
        return with_gains(analysis, self.gains), self._notes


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
    return min(used.values()) > _LEAN


def sized_for_site(assembly: Assembly, site: Metocean) -> Sized:
    """Raises `DesignError`, naming the limit that binds, if no design meets them all."""
    with threadpool_limits(1):
        return _sized(assembly, site)


def _sized(assembly: Assembly, site: Metocean) -> Sized:
    basis, hull, case = assembly.basis, assembly.hull, assembly.basis.case
    lines, controller, scale = first_lines(assembly), _Controller(assembly, site), basis.moment_scale
    stiffened, rated = 0.0, basis.turbine.peak.wind
    for attempt in range(_MOST_ROUNDS):
        asked, (assembly, lines, moored) = assembly, _clear_of_the_rotor(assembly, lines, scale)
        size, scale = TowerSize(assembly.widening, assembly.thickening), moored.scale
        stiffened = size.diameter**3 * size.wall if assembly is not asked else stiffened
        deck, hull_notes = hull.with_hydrodynamics(
            with_source_yaw_period(moored.analysis.deck, basis.source), scale
        )
        deck, drift_notes = with_mean_drift(deck, basis, scale)
        deck, controller_notes = controller.tuned(basis.analysed(deck))
        stated = case.hull.members if case.method == "froude" else None
        parts = scaled_parts(parts_from(stated), scale) if stated else None
        analysis, whole = basis.analysed(deck), attempt >= _QUICK_ROUNDS
        edges = analysis.maybe(partial(deck_edges, deck, parts))
        demands = demands_of(
            analysis,
            site if whole else thinned(site, rated, finely=attempt > 0),
            case.safety,
            np.zeros((0, 3)) if edges is None else edges,
        )
        shell = Shell(demands, size, site.life_years)
        own, tower = [*lines.limits(moored, demands, site.life_years)], [*shell.limits()]
        given = isinstance(lines, GivenLines)
        missed = [limit for limit in (*tower, *(() if given else own)) if limit.share > 1]
        better = lines.improved(moored, demands, may_shrink=attempt <= _QUICK_ROUNDS)
        retune = whole and controller.searches_again(demands["overspeed"])
        if whole and not (missed or retune) and (attempt > _QUICK_ROUNDS or better == lines or _is_lean(own)):
            break
        if attempt < _QUICK_ROUNDS or any(limit.share > 1 for limit in tower):
            size = shell.least_steel(max(stiffened, 1.0), size.diameter * size.wall if whole else 1.0)
        if (
            missed
            and whole
            and not retune
            and better == lines
            and size == (assembly.widening, assembly.thickening)
        ):
            break
        lines, assembly = better, replace(assembly, widening=size.diameter, thickening=size.wall)
    others = [*floater_limits(basis, demands, parts)]
    if binding := [*missed, *(limit for limit in others if limit.share > 1)]:
        raise refusal(binding, ", at the greatest size" if missed else "")
    unsized = [
        warning("limit-missed", f"The mooring was not sized: {limit.breach}.")
        for limit in own
        if limit.share > 1
    ]
    assert demands.loads is not None
    notes = (*hull_notes, *drift_notes, *controller_notes, *unsized)
    return Sized(assembly, moored, deck, notes, AtSite(site, demands.loads, (*own, *tower, *others)))
