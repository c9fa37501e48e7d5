"""The kinds of mooring. Each is a function that settles its lines together with the hull's scale and ballast."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from floatdeck.design.assembly import Assembly
from floatdeck.design.basis import Basis
from floatdeck.design.doubts.true_cause import too_short
from floatdeck.design.hull.ballast import TooSmall
from floatdeck.design.mooring import chain
from floatdeck.design.mooring.source_lines import inherited_mooring
from floatdeck.design.mooring.station_keeping import StationKeeping
from floatdeck.design.mooring.tendons import TendonDesign
from floatdeck.errors import DesignError
from floatdeck.model.findings import Finding, warning
from floatdeck.model.values import rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import NoEquilibrium
from floatdeck.physics.mooring import materials

_ROUNDS = 30


@dataclass(frozen=True)
class Moored:
    """A ballasted deck on its lines."""

    scale: float
    analysis: Analysis
    station_keeping: StationKeeping
    notes: tuple[Finding, ...] = ()


MooringKind = Callable[[Assembly, float], Moored]  # the float is a first guess of the scale


def _unsized(basis: Basis, scale: float, analysis: Analysis, holding: StationKeeping) -> Moored:
    if refusal := too_short(basis, analysis):
        raise refusal
    missed = holding.missed(analysis, basis.case.limits, basis.offset_limit)
    notes = (
        warning("limit-missed", f"The mooring was not sized, and misses {m.key}: {m.message}.")
        for m in missed
    )
    return Moored(scale, analysis, holding, tuple(notes))


def catenary_chain(assembly: Assembly, guess: float) -> Moored:
    """The lightest chain that meets the limits, or the chain that the case states, in the source's pattern."""
    basis, hull = assembly.basis, assembly.hull
    design = chain.ChainDesign(
        hull.mooring_source, basis.site, basis.case, basis.offset_limit, hull.keeps_fairlead_angle
    )
    changed = warning(
        "mooring-changed",
        "The source's mooring is not a chain catenary. It is replaced by a chain catenary with the same"
        " layout.",
    )
    scale, extra, sizing = hull.fixed_scale or guess, chain.Allowance(), None
    stated = basis.case.mooring.line_length_m is not None
    for attempt in range(_ROUNDS):
        system = basis.analysed(assembly.unmoored(scale)).system
        force = float(system.wind_load(basis.turbine.peak, 0.0)[0])
        mass = basis.site.water_density * system.hull.volume + float(
            system.hull.added_mass(np.zeros(1))[0, 0, 0]
        )
        try:
            sizing = design.stated(scale) if stated else design.size(scale, force, mass, extra, sizing)
        except DesignError:
            if hull.fixed_scale:  # a hull that sinks or capsizes is the real reason
                assembly.floated(scale, lambda _: None, upright_only=True)
            raise
        scale, analysis = assembly.at_chosen_scale(partial(design.laid_out, sizing), scale)
        holding = StationKeeping.of(analysis)
        grade = design.least_grade(sizing, holding.greatest_tension_n)
        holding = replace(
            holding,
            kind="chain",
            diameter_mm=rounded(1000 * sizing.diameter),
            grade=grade,
            breaking_load_n=materials.chain_breaking_load(sizing.diameter, grade),
        )
        if stated:
            return _unsized(basis, scale, analysis, holding)
        missed = holding.missed(analysis, basis.case.limits, basis.offset_limit)
        # The first round knows nothing of the tilt, so it may be within the limits and yet not be the lightest.
        if not missed and (attempt or holding.greatest_offset_m > 0.96 * basis.offset_limit):
            return Moored(scale, analysis, holding, (changed,) * design.was_taut)
        extra = chain.allowance_from(extra, sizing, holding)
    raise missed[0]


def tendons(assembly: Assembly, guess: float, diameter: float = 0.0, pretension: float = 0.0) -> Moored:
    """Tendons that meet a TLP's limits. They set its tilt, so the hull keeps its size unless the case states one."""
    basis, scale = assembly.basis, assembly.hull.fixed_scale or 1.0
    design = TendonDesign(basis.source, basis.site, basis.case, basis.offset_limit, basis.tilt_limit)
    sizes = design.first_guess(scale)
    sizes = replace(
        sizes, diameter=max(sizes.diameter, diameter), pretension=max(sizes.pretension, pretension)
    )
    for _ in range(_ROUNDS):
        try:
            analysis = assembly.floated(scale, partial(design.laid_out, sizes))
            better = design.improved(sizes, analysis, scale)
        except (TooSmall, NoEquilibrium) as problem:
            raise design.too_deep(sizes) or problem from None
        if better == sizes:
            holding = replace(
                StationKeeping.of(analysis),
                kind=f"{design.material} tendon",
                diameter_mm=rounded(1000 * sizes.diameter),
                breaking_load_n=materials.rope_breaking_load(design.material, sizes.diameter),
            )
            return Moored(scale, analysis, holding)
        sizes = better
    raise DesignError(
        f"no tendons meet all the limits at once after {_ROUNDS} tries; relax limits.tilt_deg or"
        " limits.residual_tension",
        key="limits",
    )


def given_lines(assembly: Assembly, guess: float) -> Moored:
    """The lines of `mooring.file`, or the source's own, as they are or Froude-scaled."""
    basis, source = assembly.basis, assembly.hull.mooring_source
    strategy, stated = basis.case.mooring.strategy, basis.job.mooring
    scale, analysis = assembly.at_chosen_scale(
        lambda at: stated or inherited_mooring(source, basis.site, at, strategy == "froude"), guess
    )
    holding = replace(StationKeeping.of(analysis), kind="stated" if stated else strategy)
    return _unsized(basis, scale, analysis, holding)


def mooring_kind(basis: Basis) -> MooringKind:
    """The kind that the case and the source's own mooring call for."""
    if basis.job.mooring or basis.case.mooring.strategy != "design":
        return given_lines
    return tendons if basis.source.is_tlp else catenary_chain
