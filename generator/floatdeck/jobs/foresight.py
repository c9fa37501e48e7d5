"""What `check` foresees for a deck that was just written, so that no command writes a doomed deck in silence."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from floatdeck.checks.loads.caveats import listed
from floatdeck.checks.rules import faults_of
from floatdeck.formats.modules import turbsim
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding


def _awaits_turbsim(found: Finding, deck: Deck) -> bool:
    """A load case's wind field is absent until TurbSim has run on the input beside it."""
    if found.code != "missing-file" or turbsim.FIELD_FILE not in found.message:
        return False
    return Path(deck.provenance.path).with_name(turbsim.INPUT_FILE).is_file()


def foreseen(deck: Deck, folder: Path) -> list[Finding]:
    """The errors and warnings of a deck that was read back, with its files named as they will lie in `folder`."""
    return [
        replace(found, file=os.path.normpath(folder / found.file)) if found.file else found
        for found in faults_of(deck)
        if not _awaits_turbsim(found, deck)
    ]


def not_yet_said(findings: Iterable[Finding], said: Iterable[Finding]) -> list[Finding]:
    """Reading the source and reading the new deck can find the same thing, in different files."""
    known = {(found.code, found.message) for found in said}
    return [found for found in findings if (found.code, found.message) not in known]


def gathered(by_run: Mapping[str, Sequence[Finding]]) -> list[Finding]:
    """Each finding of many decks once, in the words of the first run that has it, with the runs named."""
    kinds: dict[tuple[str, str, int], list[tuple[str, Finding]]] = {}
    for run, findings in by_run.items():
        for found in findings:
            kind = (found.severity, found.code, found.line)  # the runs' files differ in name, not in layout
            kinds.setdefault(kind, []).append((run, found))
    result = []
    for alike in kinds.values():
        runs = list(dict.fromkeys(run for run, _ in alike))
        where = "" if len(runs) == len(by_run) else f" This concerns {listed(runs)}."
        firsts = [found for run, found in alike if run == runs[0]]
        result += [replace(found, message=found.message + where) for found in firsts]
    return result
