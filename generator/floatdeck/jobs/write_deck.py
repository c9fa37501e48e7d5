"""Writing any deck to a folder, for one version of OpenFAST."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from floatdeck.design.run.time_steps import with_settled_steps
from floatdeck.errors import InputError
from floatdeck.formats import output_folder, versions
from floatdeck.formats.read import read_deck
from floatdeck.formats.write import MAIN_FILE, render_deck
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding

CASE_FILE, SUMMARY_FILE, REPORT_FILE = "case.yaml", "summary.json", "report.html"


@dataclass(frozen=True)
class Written:
    main_file: Path
    version: str
    notes: tuple[Finding, ...]
    deck: Deck  # as it was read back


def json_text(values: Any) -> str:
    return json.dumps(values, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


@contextmanager
def writing_deck(
    deck: Deck, directory: Path, version: str | None, force: bool
) -> Iterator[tuple[Path, Written]]:
    """A scratch folder with the deck's files, for more to be added. It becomes `directory` when the block ends."""
    version = versions.writable(version) if version else versions.nearest_writable(deck.provenance.version)
    output_folder.check_target(directory, force, deck.provenance.files, kind="deck")
    settled, changes = with_settled_steps(deck, version)
    rendered = render_deck(settled, version)
    with output_folder.staged(directory, force, deck.provenance.files, kind="deck") as stage:
        output_folder.put(stage, rendered.files)
        try:
            read_back = read_deck(stage / MAIN_FILE)
        except InputError as fault:
            raise InputError(f"the new deck does not read back, so it was not written: {fault}") from fault
        yield stage, Written(directory / MAIN_FILE, version, (*changes, *rendered.notes), read_back)


def write_deck(deck: Deck, directory: Path, version: str | None = None, force: bool = False) -> Written:
    """Write the deck's own files alone. The version defaults to the deck's."""
    with writing_deck(deck, directory, version, force) as (_, written):
        return written
