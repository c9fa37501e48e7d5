"""Writing any deck to a folder, for one version of OpenFAST."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from floatdeck.checks.program_changes import program_changes
from floatdeck.design.run.events import without_never_events
from floatdeck.design.run.time_steps import with_settled_steps
from floatdeck.errors import InputError
from floatdeck.formats import output_folder, versions
from floatdeck.formats.read import read_deck
from floatdeck.formats.write import MAIN_FILE, render_deck
from floatdeck.jobs.foresight import foreseen, not_yet_said
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding

CASE_FILE, SUMMARY_FILE, REPORT_FILE = "case.yaml", "summary.json", "report.html"
_MENDED_BY_WRITING = ("old-version", "unreleased-version", "mixed-versions", "unknown-channel")


@dataclass(frozen=True)
class Written:
    main_file: Path
    version: str
    notes: tuple[Finding, ...]  # what writing changed or could not keep
    deck: Deck  # as it was read back

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """The notes, and the errors and warnings that `check` gives for the files as they were written."""
        checked = foreseen(self.deck, self.main_file.parent)
        codes = {found.code for found in checked}
        return (*(found for found in self.notes if found.code not in codes), *checked)


def json_text(values: Any) -> str:
    return json.dumps(values, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def ready_for(deck: Deck, version: str) -> tuple[Deck, list[Finding]]:
    """The deck as every command writes it: with steps that run in `version`, and no "never" within its run."""
    deck, postponed = without_never_events(deck)
    deck, settled = with_settled_steps(deck, version)
    return deck, [*postponed, *settled, *program_changes(deck, deck.provenance.version, version)]


@contextmanager
def writing_deck(
    deck: Deck, directory: Path, version: str | None, force: bool
) -> Iterator[tuple[Path, Written]]:
    """A scratch folder with the deck's files, for more to be added. It becomes `directory` when the block ends."""
    version = versions.writable(version) if version else versions.nearest_writable(deck.provenance.version)
    output_folder.check_target(directory, force, deck.provenance.files, kind="deck")
    settled, changes = ready_for(deck, version)
    rendered = render_deck(settled, version)
    with output_folder.staged(directory, force, deck.provenance.files, kind="deck") as stage:
        output_folder.put(stage, rendered.files)
        try:
            read_back = read_deck(stage / MAIN_FILE)
        except InputError as fault:
            raise InputError(f"the new deck does not read back, so it was not written: {fault}") from fault
        yield stage, Written(directory / MAIN_FILE, version, (*changes, *rendered.notes), read_back)


def after_converting(source: Deck, written: Written) -> list[Finding]:
    """What reading and writing did, and what `check` foresees. Faults of the old files' layout are gone."""
    of_the_old_files = {
        found
        for found in source.provenance.notes
        if found.severity == "error" and found.code != "invalid-choice"
    }
    read = [
        found
        for found in source.reading_notes()
        if found.code not in _MENDED_BY_WRITING and found not in of_the_old_files
    ]
    return [*read, *not_yet_said(written.findings, read)]


def write_deck(deck: Deck, directory: Path, version: str | None = None, force: bool = False) -> Written:
    """Write the deck's own files alone. The version defaults to the deck's."""
    with writing_deck(deck, directory, version, force) as (_, written):
        return written
