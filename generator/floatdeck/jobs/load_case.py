"""From what a user gives, a case file or decks and options, to a case and the decks that it names."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from floatdeck.formats import case_file
from floatdeck.formats.read import Part
from floatdeck.jobs import load_deck
from floatdeck.model.case import Case, build_case
from floatdeck.model.deck import Deck


@dataclass
class Sources:
    """The decks of a run, each read once."""

    decks: dict[tuple[str, Part, str | None], Deck] = field(default_factory=dict)
    case_file: str | None = None

    def load(self, name: str, part: Part = "whole", mooring_file: str | None = None) -> Deck:
        key = (name, part, mooring_file)
        if key not in self.decks:
            self.decks[key] = load_deck.load(name, part=part, mooring_file=mooring_file)
        return self.decks[key]

    def given(self, deck: load_deck.DeckLike, part: Part) -> str:
        """The name that stands for `deck` in a case."""
        if not isinstance(deck, Deck):
            return os.fspath(deck)
        name = deck.provenance.path or "a deck in memory"
        while self.decks.setdefault((name, part, None), deck) is not deck:
            name += " "
        return name

    def of(self, case: Case) -> tuple[Deck, Deck]:
        """The floater's deck and the turbine's."""
        floater = self.load(case.floater, "floater" if case.turbine else "whole", case.mooring.source_file)
        return floater, self.load(case.turbine, "turbine") if case.turbine else floater


def read_case(path: Path) -> tuple[dict[str, Any], dict[str, int]]:
    """A case file's values, with paths made usable from here, and the line of each key."""
    values, lines = case_file.read_yaml(path)
    return with_paths_from(path, values), lines


def with_paths_from(path: Path, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the case file at `path`, with their paths made usable from here."""

    def from_here(name: str) -> str:
        found = path.parent / os.path.expanduser(name.replace("\\", "/"))  # noqa: PTH111
        return name if load_deck.is_built_in(name) and not found.exists() else str(found)

    return case_file.with_paths(values, from_here)


def make_case(
    floater: load_deck.DeckLike, turbine: load_deck.DeckLike | None, options: Mapping[str, Any]
) -> tuple[Case, Sources]:
    """The case that these arguments mean. Options override a case file's values."""
    found = Sources()
    lines: dict[str, int] = {}
    if isinstance(floater, str) and not Path(floater).exists():
        floater = load_deck.example_cases().get(floater, floater)
    if not isinstance(floater, Deck) and case_file.is_case_file(floater):
        found.case_file = os.fspath(floater)
        values, lines = read_case(Path(floater))
    else:
        values = {"floater": found.given(floater, "whole" if turbine is None else "floater")}
    named = {"turbine": None if turbine is None else found.given(turbine, "turbine"), **options}
    for key, value in named.items():
        if value is not None:
            values = case_file.with_value(values, key, value)
            lines.pop(key, None)
    return build_case(case_file.with_paths(values, str), found.case_file, lines), found


def case_text_in(directory: Path, case: Case) -> str:
    """The case as a file in `directory`, with its paths from there."""

    def from_directory(name: str) -> str:
        if load_deck.is_built_in(name) and not Path(name).exists():
            return name
        try:
            return Path(os.path.relpath(Path(name.strip()).resolve(), directory.resolve())).as_posix()
        except ValueError:  # another drive
            return str(Path(name).resolve())

    return case_file.case_text(case, from_directory)
