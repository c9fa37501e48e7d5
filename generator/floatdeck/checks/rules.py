"""A whole check: the figures of a deck, and what every rule finds in it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from floatdeck.checks import (
    causes,
    connections,
    control,
    events,
    floating,
    freedoms,
    idle_switches,
    intact_stability,
    library,
    load_case,
    mooring,
    plausibility,
    potential,
    records,
    rosco_settings,
    run,
    scale_model,
    start,
    strip_theory,
    turbine,
    wamit_frame,
)
from floatdeck.checks.consequences import Diagnosis, explained
from floatdeck.checks.figures import figures_of, matrices_of, tidy
from floatdeck.checks.mends import with_anchors_on_seabed
from floatdeck.checks.ranges import range_findings
from floatdeck.checks.result import Check
from floatdeck.errors import InputError, Unmodelled
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, Origin, note
from floatdeck.model.validate import uncomputable
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import NoEquilibrium
from floatdeck.similarity.deck import at_full_size
from floatdeck.similarity.remark import model_scale

T = TypeVar("T")
Rule = Callable[[Analysis], Iterable[Finding]]
# These look at inputs alone, and so hold for a deck that cannot be computed with.
INPUT_RULES: tuple[Rule, ...] = (
    run.module_steps,
    run.solver,
    run.linearization,
    run.damper_step,
    events.never_within_run,
    records.wind_record,
    records.wave_record,
    potential.files,
    potential.second_order,
    potential.settings,
    strip_theory.tables,
    mooring.anchors,
    mooring.values,
    connections.fixed_joints,
    freedoms.inertias,
    freedoms.springs,
    freedoms.support,
    start.pitch_jump,
    start.fixed_speed,
    start.still_air,
    start.edgewise,
    idle_switches.damping,
    idle_switches.outputs,
    turbine.mode_shapes,
    turbine.airfoils,
    turbine.tower_strike,
    library.library,
    control.missing_files,
    control.outside,
    control.torque_law,
    lambda analysis: rosco_settings.refused(analysis.deck),
    scale_model.unmarked,
    scale_model.light_lines,
)
RULES: tuple[Rule, ...] = (
    causes.imbalance,
    causes.line_types,
    causes.odd_line,
    wamit_frame.origin,
    wamit_frame.heading,
    plausibility.sizes,
    plausibility.resolution,
    floating.balance,
    floating.locks,
    freedoms.station_keeping,
    floating.stability,
    floating.under_thrust,
    intact_stability.reserves,
    floating.periods,
    floating.ballast_elsewhere,
    idle_switches.waves,
    potential.coverage,
    potential.hydrostatics,
    potential.displacement,
    strip_theory.grid,
    strip_theory.member_rules,
    mooring.time_step,
    mooring.tensions,
    connections.tension_channels,
    start.tension,
    start.parked_under_control,
    turbine.geometry,
    turbine.aerodynamic_nodes,
    turbine.wind,
    turbine.tower_frequency,
    run.structure_step,
    load_case.working_point,
    load_case.facing,
    load_case.current,
    control.against_rotor,
    control.damping,
)
_MOST_MENDS = 2  # faults that are mended in turn, to see what they hide
_ORDER = ("error", "warning", "note")


def relative_to(deck: Deck, found: Finding) -> Finding:
    """The finding with its file named from the deck's folder, so that no path of this machine is stored."""
    if not found.file or not deck.provenance.path:
        return found
    return replace(
        found, file=Path(os.path.relpath(found.file, Path(deck.provenance.path).parent)).as_posix()
    )


def _in_spite_of_values(figure: Callable[[], T]) -> T:
    """The figure, where values far from any turbine's may break the arithmetic behind it."""
    try:
        with np.errstate(all="ignore"):
            return figure()
    except (ArithmeticError, ValueError) as problem:
        raise Unmodelled(
            f"the deck's values are beyond what floatdeck can compute with ({problem})"
        ) from problem


class _Guarded(Analysis):
    """An analysis of a deck with values out of range, which loses a figure where another would fail."""

    def maybe(self, figure: Callable[[], T]) -> T | None:
        return super().maybe(lambda: _in_spite_of_values(figure))


def _run(rules: Iterable[Rule], analysis: Analysis) -> list[Finding]:
    findings: list[Finding] = []
    for rule in rules:
        # A rule keeps what it found before it met something that is not modelled.
        analysis.maybe(lambda rule=rule: findings.extend(rule(analysis)))  # type: ignore[misc]
    return findings


def _caveats(analysis: Analysis) -> Iterator[Finding]:
    rotor = analysis.maybe(lambda: analysis.rotor)
    if rotor and rotor.assumption:
        yield note(
            "thrust-estimated", rotor.assumption + ".", analysis.deck.turbine.structure.origin("TipRad")
        )
    for caveat in rotor.caveats if rotor else ():
        advice = "To design for a known thrust, state loads.thrust_n in a case."
        yield replace(caveat, message=f"{caveat.message} {advice}")
    for obstacle in analysis.obstacles.values():
        if not isinstance(obstacle, NoEquilibrium):
            because = f"Because of {obstacle.key}, some" if obstacle.key else "Some"
            message = f"{because} figures are null: {obstacle.message}."
            yield note("not-modelled", message, Origin(obstacle.file or "", obstacle.line or 0))


def _reading_notes(deck: Deck) -> list[Finding]:
    """Where OpenFAST stops at a line, the note on how floatdeck read it all the same is left out."""
    notes = deck.reading_notes()
    stops = {(found.file, found.line) for found in notes if found.severity == "error" and found.line > 1}
    return [found for found in notes if found.severity == "error" or (found.file, found.line) not in stops]


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(dict.fromkeys(findings), key=lambda found: _ORDER.index(found.severity)))


def _point(about: Sequence[float]) -> Array:
    try:
        point = np.array(about, dtype=float)
    except (TypeError, ValueError):
        point = np.zeros(0)
    if point.shape != (3,) or not (np.abs(point) < 1e6).all():
        raise InputError(f"the point must be three finite coordinates in metres, not {about!r}", key="about")
    return point


def _of_inputs(deck: Deck) -> list[Finding]:
    return range_findings(deck) + _run(INPUT_RULES, Analysis(deck)) + _reading_notes(deck)


def _judged(analysis: Analysis, of_inputs: list[Finding], mends: int = _MOST_MENDS) -> list[Finding]:
    """All findings, with causes told from their symptoms."""
    deck, findings = analysis.deck, list(of_inputs)
    if not any(uncomputable(deck, "structure", "hull")):
        lineless = any(uncomputable(deck, "mooring"))
        findings += _run((rule for rule in RULES if not (lineless and rule is mooring.time_step)), analysis)
    findings = [
        Diagnosis.of(found, mended=with_anchors_on_seabed(deck))
        if found.code == "anchor-off-seabed"
        else found
        for found in findings
    ]

    def recheck(mended: Deck) -> list[Finding]:
        other = _Guarded(mended, *analysis.stated)
        return _judged(other, _run(INPUT_RULES, other), mends - 1)

    return explained(findings, recheck if mends else None)


def input_findings(deck: Deck) -> list[Finding]:
    """What can be found without any physics."""
    return explained(_of_inputs(deck))


def _check_model(deck: Deck, scale: float, about: Array) -> Check:
    """OpenFAST's own limits do not scale, so the model's inputs are held against them as they stand."""
    own = [*input_findings(deck), *scale_model.caveats(deck)]
    own += [f for f in _run([turbine.aerodynamic_nodes], Analysis(deck)) if f.severity == "error"]
    full_size = check_analysis(Analysis(at_full_size(deck)), (about / scale).tolist())
    result = scale_model.of_model(full_size, scale, [relative_to(deck, found) for found in own])
    return replace(result, findings=in_order(result.findings))


def faults_of(deck: Deck) -> tuple[Finding, ...]:
    """The errors and warnings of `check`, without the time that its figures take."""
    if model_scale(deck) != 1:
        findings = list(check_analysis(Analysis(deck)).findings)
    else:
        of_inputs = _of_inputs(deck)
        analysis = _Guarded(deck) if any(found.severity == "error" for found in of_inputs) else Analysis(deck)
        findings = [
            relative_to(deck, found) for found in (*_judged(analysis, of_inputs), *_caveats(analysis))
        ]
    return in_order(found for found in findings if found.severity != "note")


def check_analysis(analysis: Analysis, about: Sequence[float] = (0.0, 0.0, 0.0)) -> Check:
    deck, point = analysis.deck, _point(about)
    if (scale := model_scale(deck)) != 1:
        return _check_model(deck, scale, point)
    findings = _of_inputs(deck)
    if any(found.severity == "error" for found in findings):
        analysis = _Guarded(deck, *analysis.stated)
    figures = tidy(figures_of(analysis))
    findings = _judged(analysis, findings)
    matrices = analysis.maybe(lambda: matrices_of(analysis, point))
    findings = [*findings, *_caveats(analysis)]
    return Check(
        **figures,
        findings=in_order(relative_to(deck, found) for found in findings),
        matrices=matrices,  # type: ignore[arg-type]
    )
