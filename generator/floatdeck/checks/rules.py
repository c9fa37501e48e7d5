"""A whole check: the figures of a deck, and what every rule finds in it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from floatdeck.checks import (
    control,
    floating,
    intact_stability,
    mooring,
    potential,
    rosco_settings,
    strip_theory,
    turbine,
)
from floatdeck.checks.figures import figures_of, tidy
from floatdeck.checks.result import Check
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, Origin, note
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import NoEquilibrium

RULES: tuple[Callable[[Analysis], Iterable[Finding]], ...] = (
    floating.balance,
    floating.locks,
    floating.stability,
    floating.under_thrust,
    intact_stability.reserves,
    floating.periods,
    floating.ballast_elsewhere,
    potential.files,
    potential.settings,
    potential.coverage,
    potential.hydrostatics,
    potential.displacement,
    strip_theory.grid,
    strip_theory.member_rules,
    mooring.anchors,
    mooring.time_step,
    mooring.tensions,
    turbine.geometry,
    turbine.mode_shapes,
    turbine.aerodynamic_nodes,
    turbine.wind,
    turbine.outputs,
    turbine.tower_frequency,
    control.library,
    control.missing_files,
    control.outside,
    rosco_settings.refused,
    control.against_rotor,
    control.damping,
)
_ORDER = ("error", "warning", "note")


def relative_to(deck: Deck, found: Finding) -> Finding:
    """The finding with its file named from the deck's folder, so that no path of this machine is stored."""
    if not found.file or not deck.provenance.path:
        return found
    return replace(
        found, file=Path(os.path.relpath(found.file, Path(deck.provenance.path).parent)).as_posix()
    )


def findings_of(analysis: Analysis) -> list[Finding]:
    findings: list[Finding] = []
    for rule in RULES:
        # A rule keeps what it found before it met something that is not modelled.
        analysis.maybe(lambda rule=rule: findings.extend(rule(analysis)))  # type: ignore[misc]
    rotor = analysis.maybe(lambda: analysis.rotor)
    if rotor and rotor.assumption:
        findings.append(
            note("thrust-estimated", rotor.assumption + ".", analysis.deck.turbine.structure.origin("TipRad"))
        )
    for caveat in rotor.caveats if rotor else ():
        advice = "To design for a known thrust, state loads.thrust_n in a case."
        findings.append(replace(caveat, message=f"{caveat.message} {advice}"))
    for obstacle in analysis.obstacles.values():
        if not isinstance(obstacle, NoEquilibrium):
            what = f"{obstacle.key}: {obstacle.message}" if obstacle.key else obstacle.message
            findings.append(
                note(
                    "not-modelled",
                    f"{what}. The figures that depend on it are null.",
                    Origin(obstacle.file or "", obstacle.line or 0),
                )
            )
    return findings + analysis.deck.reading_notes()


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(dict.fromkeys(findings), key=lambda found: _ORDER.index(found.severity)))


def check_analysis(analysis: Analysis) -> Check:
    figures = tidy(figures_of(analysis))
    return Check(
        **figures, findings=in_order(relative_to(analysis.deck, found) for found in findings_of(analysis))
    )
