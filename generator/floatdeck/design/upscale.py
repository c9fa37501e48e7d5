"""The design, step by step: turbine, hull, mooring and ballast, tower, controller, and the run."""

from __future__ import annotations

from dataclasses import replace

from floatdeck.design.assembly import Assembly
from floatdeck.design.basis import Basis, Job, design_basis
from floatdeck.design.control.detuning import detuned
from floatdeck.design.control.new_rosco import handed_to_rosco
from floatdeck.design.cost import cost_of
from floatdeck.design.doubts.verdict import blaming_slips, case_warnings
from floatdeck.design.for_site.sizing import Sized, sized_for_site
from floatdeck.design.hull.yaw_spring import with_source_yaw_period
from floatdeck.design.methods.choice import hull_method
from floatdeck.design.methods.hull_method import HullMethod, HullSummary
from floatdeck.design.mooring import cables_and_bodies
from floatdeck.design.mooring.kinds import Moored, MooringKind, mooring_kind
from floatdeck.design.record import Design, DesignFigures, TowerFigures
from floatdeck.design.run.channels import with_floating_channels
from floatdeck.design.run.environment import with_wind_over_rotor
from floatdeck.design.run.initial_conditions import for_time_marching, ready_to_run
from floatdeck.design.run.line_current import doubts_of_line_water
from floatdeck.design.run.time_steps import with_settled_steps
from floatdeck.design.turbine.tower import widening_to_clear
from floatdeck.errors import DesignError
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding
from floatdeck.model.metocean import Metocean
from floatdeck.model.scale import SIMILAR
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import NoEquilibrium
from floatdeck.physics.tower_resonance import resonant_band


def upscale(job: Job) -> Design:
    """The job's design, by the hull method and the kind of mooring that its case calls for."""
    with blaming_slips(job):
        basis, turbine_notes = design_basis(job)
        hull, hull_notes = hull_method(basis)
        record = design(basis, hull, mooring_kind(basis))
    doubts = case_warnings(job, basis.source.is_tlp, record.figures.cost is not None)
    return replace(record, notes=(*doubts, *turbine_notes, *hull_notes, *record.notes))


def design(basis: Basis, hull: HullMethod, mooring: MooringKind) -> Design:
    """The turbine on this hull and this kind of mooring. Raises `DesignError` if no design meets the limits."""
    assembly, site = Assembly(basis, hull), basis.job.metocean
    sized = _for_site(assembly, site) if site else _for_steady_thrust(assembly, mooring)
    assembly, moored = sized.assembly, sized.moored
    cable_notes = _what_became_of_cables(assembly, moored.analysis.deck)
    deck, wind_notes = with_wind_over_rotor(sized.deck, basis.turbine.peak.wind)
    tuned = basis.analysed(deck)
    deck, run_notes = _runnable(basis, ready_to_run(deck, tuned, moored.station_keeping.greatest_offset_m))

    unsettled, version = deck, basis.case.openfast_version or basis.job.turbine.provenance.version
    deck, settled = _settled(unsettled, version)

    result = basis.analysed(deck)
    summary = assembly.hull.summary(result, moored.scale)
    notes = (*cable_notes, *sized.notes, *wind_notes, *summary.notes, *moored.notes)
    figures = _figures(assembly, result, summary, moored)
    notes = (*notes, *doubts_of_line_water(basis.source.deck, deck), *run_notes, *settled)
    return Design(
        basis.case,
        summary.scale,
        basis.source,
        result,
        figures,
        notes,
        unsettled,
        settled,
        at_site=sized.at_site,
        savings=summary.savings,
    )


def for_version(record: Design, version: str) -> Design:
    """The design that the same case gives for another version of OpenFAST. Only steps and coupling differ."""
    settle = with_settled_steps if record.case.method == SIMILAR else _settled
    deck, steps = settle(record.unsettled, version)
    settled = tuple(steps)
    notes = (*(found for found in record.notes if found not in record.step_notes), *settled)
    case = record.case.model_copy(update={"openfast_version": version})
    return replace(record, case=case, result=record.result.of(deck), notes=notes, step_notes=settled)


def _for_steady_thrust(assembly: Assembly, mooring: MooringKind) -> Sized:
    basis = assembly.basis
    moored = _moored(assembly, mooring, basis.moment_scale)
    while basis.case.tower.stiffen and (band := resonant_band(moored.analysis)):
        assembly = replace(assembly, widening=widening_to_clear(moored.analysis, band, assembly.widening))
        moored = _moored(assembly, mooring, moored.scale)
    _hold_to_tilt_limit(basis, moored.analysis)
    deck = with_source_yaw_period(moored.analysis.deck, basis.source)
    deck, hydrodynamic_notes = assembly.hull.with_hydrodynamics(deck, moored.scale)
    deck, controller_notes = _detuned(basis.analysed(deck), basis, moored)
    return Sized(assembly, moored, deck, (*hydrodynamic_notes, *controller_notes))


def _for_site(assembly: Assembly, site: Metocean) -> Sized:
    try:
        return sized_for_site(assembly, site)
    except NoEquilibrium as problem:
        raise DesignError(
            f"at peak thrust from some heading, {problem.message}; raise the scale", key="scale"
        ) from None


def _moored(assembly: Assembly, mooring: MooringKind, guess: float) -> Moored:
    try:
        return mooring(assembly, guess)
    except NoEquilibrium as problem:
        thrust = assembly.basis.turbine.peak.thrust
        message = (
            f"at a thrust of {thrust / 1e3:,.0f} kN from some heading, {problem.message}; raise the scale"
        )
        raise DesignError(message, key="scale") from None


def _detuned(tuned: Analysis, basis: Basis, moored: Moored) -> tuple[Deck, list[Finding]]:
    try:
        return detuned(tuned, basis.case)
    except DesignError as problem:
        missed = [found.message for found in moored.notes if found.code == "limit-missed"]
        if not missed:
            raise
        message = f"{' '.join(missed)} Mend that first, since on these lines {problem.message}"
        raise DesignError(message, key="mooring") from None


def _what_became_of_cables(assembly: Assembly, deck: Deck) -> list[Finding]:
    source = assembly.hull.mooring_source
    if source.mooring is None or deck.mooring is None or assembly.basis.job.mooring:
        return []
    return cables_and_bodies.findings(source.mooring, source.site, deck.mooring)


def _hold_to_tilt_limit(basis: Basis, analysis: Analysis) -> None:
    limit = basis.case.limits.tilt_deg
    if limit and (tilt := analysis.loaded.pitch_deg) > limit:
        message = (
            f"the tilt is {tilt:.2f}°, over the limit of {limit:g}°; relax the limit, or let froude find the"
            " scale"
        )
        raise DesignError(message, key="limits.tilt_deg")


def _runnable(basis: Basis, deck: Deck) -> tuple[Deck, list[Finding]]:
    case = basis.case
    deck = handed_to_rosco(deck) if case.rating else deck  # the floater's dampers too
    return for_time_marching(deck, case.site.duration_s)


def _settled(deck: Deck, version: str) -> tuple[Deck, tuple[Finding, ...]]:
    deck, notes = with_settled_steps(deck, version, redesigned=True)
    return with_floating_channels(deck), tuple(notes)


def _figures(assembly: Assembly, result: Analysis, hull: HullSummary, moored: Moored) -> DesignFigures:
    basis, masses, steel, lines = assembly.basis, result.masses, hull.steel_kg, moored.station_keeping
    ballast = steel and masses.floater.mass - masses.dampers.mass - steel
    rates = basis.case.cost
    return DesignFigures(
        basis.case.method,
        basis.moment_scale,
        hull.froude,
        {"steel_kg": steel, "ballast_kg": ballast, **hull.sizes},
        lines,
        TowerFigures(
            widening=assembly.widening,
            thickening=assembly.thickening,
            added_mass_kg=masses.tower.mass * (1 - 1 / (assembly.widening * assembly.thickening)),
        ),
        cost_of(
            basis.rating,
            masses.turbine.mass,
            steel,
            lines.mass_kg,
            lines.grade,
            rates,
            hull.sizes.get("fixed_ballast_kg") or 0.0,
        )
        if steel
        else None,
    )
