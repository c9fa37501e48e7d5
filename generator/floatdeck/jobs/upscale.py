"""From a case to a folder: the one way through reading, design, writing and checking."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from floatdeck.design.run.time_steps import with_settled_steps
from floatdeck.errors import InputError
from floatdeck.formats import output_folder, versions
from floatdeck.formats.modules.gdf import read_gdf
from floatdeck.formats.read import Part, read_deck, read_mooring
from floatdeck.formats.rosco.library import with_library
from floatdeck.formats.write import MAIN_FILE, render_deck
from floatdeck.jobs import load_deck
from floatdeck.model.deck import Deck, Provenance
from floatdeck.model.findings import Finding
from floatdeck.model.values import Inputs, walk

if TYPE_CHECKING:
    from floatdeck.design.upscale import Design
    from floatdeck.model.case import Case
    from floatdeck.physics.hydro.panel_solver import Progress

SUMMARY_VERSION = 1
CASE_FILE, SUMMARY_FILE, REPORT_FILE = "case.yaml", "summary.json", "report.html"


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
    from floatdeck.formats import case_file

    values, lines = case_file.read_yaml(path)
    return with_paths_from(path, values), lines


def with_paths_from(path: Path, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the case file at `path`, with their paths made usable from here."""
    from floatdeck.formats.case_file import with_paths

    def from_here(name: str) -> str:
        found = path.parent / os.path.expanduser(name.replace("\\", "/"))  # noqa: PTH111
        return name if load_deck.is_built_in(name) and not found.exists() else str(found)

    return with_paths(values, from_here)


def make_case(
    floater: load_deck.DeckLike, turbine: load_deck.DeckLike | None, options: Mapping[str, Any]
) -> tuple[Case, Sources]:
    """The case that these arguments mean. Options override a case file's values."""
    from floatdeck.formats import case_file
    from floatdeck.model.case import build_case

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


def _titled(value: Any, title: str) -> Any:
    return replace(value, title=title) if isinstance(value, Inputs) else value


def design(case: Case, found: Sources, progress: Progress | None = None, sizing_only: bool = False) -> Deck:
    """The upscaled deck, with the record of its design. `progress` follows the panel solver, if one is needed."""
    from floatdeck.design.basis import Job
    from floatdeck.design.methods.choice import designer_for

    floater, turbine = found.of(case)
    stated = read_mooring(Path(case.mooring.file)) if case.mooring.file else None
    mesh = read_gdf(Path(case.hull.mesh)) if case.hull.mesh else None
    library = Path(case.controller_library) if case.controller_library else None
    with_library(turbine, library)  # a wrong name is refused before the long work
    record = designer_for(Job(case, floater, turbine, stated, mesh, progress, sizing_only)).run()
    deck, version = (
        with_library(record.result.deck, library, keep_own=False),
        case.openfast_version or versions.nearest_writable(turbine.provenance.version),
    )
    resolved = case.model_copy(update={"depth": deck.site.depth, "openfast_version": version})
    files = floater.provenance.files | turbine.provenance.files
    files |= {
        str(Path(name).resolve()) for name in (found.case_file, case.mooring.file, case.hull.mesh) if name
    }

    title = case.title or (
        f"Floater scaled by {record.scale:g} under a rotor of {2 * deck.turbine.radius:.0f} m,"
        f" in {deck.site.depth:g} m of water"
    )
    structure = deck.turbine.structure.updated(TwrFile=_titled(deck.turbine.tower, title))
    return replace(
        deck,
        simulation=_titled(deck.simulation, title),
        turbine=replace(deck.turbine, structure=_titled(structure, title)),
        floater=replace(deck.floater, hydro=_titled(deck.floater.hydro, title)),
        mooring=_titled(deck.mooring, title),
        controller=deck.controller and replace(deck.controller, servo=_titled(deck.controller.servo, title)),
        site=replace(deck.site, sea=_titled(deck.site.sea, title)),
        provenance=Provenance("", version, files, carried_from=turbine.provenance.version),
        design=replace(record, case=resolved),
    )


def _carried_notes(deck: Deck, record: Design) -> list[Finding]:
    """What reading translated or dropped in the turbine's files. The floater's are among the source's findings."""
    holders = walk(
        (deck.turbine.structure, deck.turbine.aero, deck.site.wind, deck.controller and deck.controller.servo)
    )
    notes = [found for holder in holders if isinstance(holder, Inputs) for found in holder.notes]
    return [found for found in notes if found not in record.source.deck.reading_notes()]


def summary_of(deck: Deck, written: Deck | None = None, notes: tuple[Finding, ...] = ()) -> dict[str, Any]:
    """The summary of an upscaled deck. With `written`, the result is judged by the files as they were read back."""
    from floatdeck.checks.figures import check_analysis, in_order, tidy

    record: Design = deck.design
    result = check_analysis(record.result.of(written) if written else record.result)
    known = {found.code for found in result.findings}
    others = [
        replace(f, file=Path(f.file).name)
        for f in (*notes, *_carried_notes(deck, record))
        if f.code not in known
    ]
    result = replace(result, findings=in_order([*record.notes, *result.findings, *others]))
    head = {"format_version": SUMMARY_VERSION, "scale": record.scale, **tidy(record.figures)}
    return {**head, "source": check_analysis(record.source).to_dict(), "result": result.to_dict()}


def json_text(values: Any) -> str:
    return json.dumps(values, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


@dataclass(frozen=True)
class Written:
    main_file: Path
    version: str
    notes: tuple[Finding, ...]
    summary: dict[str, Any] | None = None


def _case_text(case: Case, directory: Path) -> str:
    from floatdeck.formats.case_file import case_text

    def from_directory(name: str) -> str:
        if load_deck.is_built_in(name) and not Path(name).exists():
            return name
        try:
            return Path(os.path.relpath(Path(name.strip()).resolve(), directory.resolve())).as_posix()
        except ValueError:  # another drive
            return str(Path(name).resolve())

    return case_text(case, from_directory)


def write_deck(
    deck: Deck, directory: Path, version: str | None = None, force: bool = False, report: bool = False
) -> Written:
    version = versions.writable(version) if version else versions.nearest_writable(deck.provenance.version)
    output_folder.check_target(directory, force, deck.provenance.files)
    # A deck that was changed after its design is no longer what the case gives.
    record: Design | None = deck.design if deck.design and deck.design.result.deck == deck else None
    settled, changes = with_settled_steps(deck, version)
    rendered = render_deck(settled, version)
    notes, summary = (*changes, *rendered.notes), None
    with output_folder.staged(directory, force, deck.provenance.files) as stage:
        output_folder.put(stage, rendered.files)
        try:
            written = read_deck(stage / MAIN_FILE)
        except InputError as fault:
            raise InputError(f"the new deck does not read back, so it was not written: {fault}") from fault
        if record:
            summary = summary_of(deck, written, notes)
            case = record.case.model_copy(update={"openfast_version": version})
            output_folder.put(
                stage,
                {CASE_FILE: _case_text(case, directory).encode(), SUMMARY_FILE: json_text(summary).encode()},
            )
            if report:
                from floatdeck.jobs.report.page import Report

                output_folder.put(stage, {REPORT_FILE: Report.of_design(deck, summary).html()})
    return Written(directory / MAIN_FILE, version, notes, summary)
