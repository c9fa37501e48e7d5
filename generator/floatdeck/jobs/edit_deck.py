"""Writing an edited deck for its own version, with what changed and what `check` newly finds."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from floatdeck.checks.rules import faults_of
from floatdeck.formats.rosco.library import REPLACED
from floatdeck.formats.syntax.layout import VERSIONS
from floatdeck.jobs.inputs.access import change_of, shown
from floatdeck.jobs.inputs.catalogue import catalogue_of
from floatdeck.jobs.inputs.files import names_a_file
from floatdeck.jobs.write_deck import Written, writing_deck
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning

_FIGURE = re.compile(r"(-?\d[\d,]*(?:\.\d+)?)")
_SMALL = 0.2


@dataclass(frozen=True)
class Edited:
    written: Written
    findings: Sequence[Finding]  # those that the source lacks, and what writing changed
    gone: Sequence[Finding]  # the source's errors and warnings that the edit mended


def _is_alike(new: Finding, old: Finding) -> bool:
    """Whether they say the same, but for a small change in their figures."""
    (words, figures), (old_words, old_figures) = (
        (parts[::2], [float(part.replace(",", "")) for part in parts[1::2]])
        for parts in (_FIGURE.split(found.message) for found in (new, old))
    )
    same = (new.severity, new.code, words) == (old.severity, old.code, old_words)
    return same and all(math.isclose(a, b, rel_tol=_SMALL) for a, b in zip(figures, old_figures, strict=True))


def _not_kept(deck: Deck, written: Written, names: Sequence[str]) -> Iterator[Finding]:
    for name in names:
        row = change_of(deck, written.deck, name)
        is_file = names_a_file(catalogue_of(deck).find(name).entries[0]) if name in deck else True
        if not is_file and row["old"] != row["new"]:
            message = (
                f"{row['key']} was set to {shown(row['old'])}, and the written deck has {shown(row['new'])}."
                f" OpenFAST {written.version} has no such input, or would not run with that value."
            )
            yield warning("input-not-kept", message)


def _edited(source: Deck, deck: Deck, written: Written, names: Sequence[str]) -> Edited:
    before, after = faults_of(source), written.findings
    fresh = [found for found in after if not any(_is_alike(found, old) for old in before)]
    remaining = {found.code for found in after}
    new = [found for found in deck.reading_notes() if found.code == REPLACED] + fresh
    new += _not_kept(deck, written, names)
    if source.provenance.version not in VERSIONS:
        message = (
            f"floatdeck does not write {source.provenance.version}, so the deck is for {written.version}."
        )
        new.append(note("version-changed", message))
    return Edited(written, new, [found for found in before if found.code not in remaining])


@contextmanager
def writing_edited(
    source: Deck, deck: Deck, directory: Path, force: bool, names: Sequence[str] = ()
) -> Iterator[tuple[Path, Edited]]:
    """The scratch folder, for more files to be added. `names` are the inputs that were set."""
    with writing_deck(deck, directory, None, force) as (stage, written):
        yield stage, _edited(source, deck, written, names)
