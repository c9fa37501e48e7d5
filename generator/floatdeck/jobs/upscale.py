"""The upscale command: from a case to a folder with the deck, its case, its summary and its report."""

from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from floatdeck.checks.figures import tidy
from floatdeck.checks.rules import check_analysis, in_order
from floatdeck.design.basis import Job
from floatdeck.design.record import Design, design_of
from floatdeck.design.upscale import upscale
from floatdeck.formats import output_folder, versions
from floatdeck.formats.modules.gdf import read_gdf
from floatdeck.formats.read import read_mooring
from floatdeck.formats.rosco.library import with_library
from floatdeck.jobs.load_case import Sources, case_text_in
from floatdeck.jobs.write_deck import CASE_FILE, REPORT_FILE, SUMMARY_FILE, Written, json_text, writing_deck
from floatdeck.model.case import Case
from floatdeck.model.deck import Deck, Provenance
from floatdeck.model.findings import Finding
from floatdeck.model.values import Inputs, walk
from floatdeck.physics.hydro.panel_solver import Progress

SUMMARY_VERSION = 1


def _titled(value: Any, title: str) -> Any:
    return replace(value, title=title) if isinstance(value, Inputs) else value


def design(case: Case, found: Sources, progress: Progress | None = None, sizing_only: bool = False) -> Deck:
    """The upscaled deck, with the record of its design. `progress` follows the panel solver, if one is needed."""
    floater, turbine = found.of(case)
    stated = read_mooring(Path(case.mooring.file)) if case.mooring.file else None
    mesh = read_gdf(Path(case.hull.mesh)) if case.hull.mesh else None
    library = Path(case.controller_library) if case.controller_library else None
    with_library(turbine, library)  # a wrong name is refused before the long work
    record = upscale(Job(case, floater, turbine, stated, mesh, progress, sizing_only))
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
    record = design_of(deck)
    result = check_analysis(record.result.of(written) if written else record.result)
    known = {found.code for found in result.findings}
    others = [
        replace(f, file=Path(f.file).name)
        for f in (*notes, *_carried_notes(deck, record))
        if f.code not in known
    ]
    result = replace(result, findings=in_order([*record.notes, *result.findings, *others]))
    head = {"format_version": SUMMARY_VERSION, "scale": record.scale, **tidy(asdict(record.figures))}
    return {**head, "source": check_analysis(record.source).to_dict(), "result": result.to_dict()}


def write_design(
    deck: Deck, directory: Path, version: str | None = None, force: bool = False, report: bool = False
) -> tuple[Written, dict[str, Any]]:
    """Write a deck from `design` with its case.yaml and summary.json, and give that summary too."""
    with writing_deck(deck, directory, version, force) as (stage, written):
        summary = summary_of(deck, written.deck, written.notes)
        case = design_of(deck).case.model_copy(update={"openfast_version": written.version})
        files = {CASE_FILE: case_text_in(directory, case).encode(), SUMMARY_FILE: json_text(summary).encode()}
        if report:
            from floatdeck.jobs.report.page import Report  # it brings matplotlib

            files[REPORT_FILE] = Report.of_design(deck, summary).html()
        output_folder.put(stage, files)
    return written, summary
