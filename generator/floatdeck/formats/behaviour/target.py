"""A deck in the terms of the version that is about to be written."""

from __future__ import annotations

from floatdeck.formats.behaviour.pitch import with_held_pitch
from floatdeck.formats.behaviour.seabed import with_same_seabed
from floatdeck.formats.behaviour.solvers import (
    with_patient_solver,
    without_stall_integrator,
    without_tight_coupling,
)
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding

_TRANSLATIONS = (
    with_held_pitch,
    with_same_seabed,
    with_patient_solver,
    without_tight_coupling,
    without_stall_integrator,
)


def in_terms_of(deck: Deck, version: str) -> tuple[Deck, list[Finding]]:
    """The deck that behaves in `version` as `deck` does, and a finding for each input that stands in the way."""
    findings: list[Finding] = []
    for translate in _TRANSLATIONS:
        deck, found = translate(deck, float(version))
        findings += found
    return deck, findings
