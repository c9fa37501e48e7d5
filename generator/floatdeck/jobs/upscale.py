"""The upscale command: from a case to a folder with the deck, its case, its summary and its report."""

from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from floatdeck.checks.figures import tidy
from floatdeck.checks.loads.site_doubts import IMPLAUSIBLE, site_findings
from floatdeck.checks.rules import check_analysis, in_order
from floatdeck.design.basis import Job
from floatdeck.design.doubts.verdict import IDLE
from floatdeck.design.record import Design, design_of
from floatdeck.design.similar import similar, title_of, whole_deck_scale
from floatdeck.design.upscale import for_version, upscale
from floatdeck.errors import InputError
from floatdeck.formats import output_folder, versions
from floatdeck.formats.manifest import stamped
from floatdeck.formats.modules.gdf import read_gdf
from floatdeck.formats.read import read_mooring
from floatdeck.formats.rosco.library import with_library
from floatdeck.jobs import load_deck
from floatdeck.jobs.inputs.of_case import with_stated_inputs
from floatdeck.jobs.load_case import Sources, anchored, case_text_in
from floatdeck.jobs.load_site import load_site
from floatdeck.jobs.write_deck import CASE_FILE, REPORT_FILE, SUMMARY_FILE, Written, json_text, writing_deck
from floatdeck.model.case import LEAST_COST, Case
from floatdeck.model.deck import Deck, Provenance
from floatdeck.model.findings import Finding, warning
from floatdeck.model.scale import SIMILAR
from floatdeck.model.values import Inputs, walk
from floatdeck.physics.hydro.panel_solver import Progress
from floatdeck.similarity.remark import require_full_size
from floatdeck.similarity.units import ratios_at
from floatdeck.version import own_version

SUMMARY_VERSION = 1


def _titled(value: Any, title: str) -> Any:
    return replace(value, title=title) if isinstance(value, Inputs) else value


def design(case: Case, found: Sources, progress: Progress | None = None, sizing_only: bool = False) -> Deck:
    """The upscaled deck, with the record of its design. `progress` follows the panel solver, if one is needed."""
    whole_scale = whole_deck_scale(case, found.case_file, found.lines)
    floater, turbine = found.of(case)
    with found.naming(case):
        for name in filter(None, (case.mooring.file, case.hull.mesh, case.controller_library)):
            if not load_deck.exists(name):
                raise InputError("there is no such file; check the name", name)
    stated = read_mooring(Path(case.mooring.file)) if case.mooring.file else None
    mesh = read_gdf(Path(case.hull.mesh)) if case.hull.mesh else None
    with_library(turbine, _library(case))  # a wrong name is refused before the long work
    version = case.openfast_version or versions.nearest_writable(turbine.provenance.version)
    case = case.model_copy(update={"openfast_version": version})
    with found.naming(case):
        site = load_site(case.site.metocean) if case.site.metocean else None
    if whole_scale:
        record, resolved = similar(case, floater, whole_scale), anchored(case)
    else:
        for deck in (floater, turbine):
            require_full_size(deck, f"the method {case.method}")
        record = upscale(Job(case, floater, turbine, stated, mesh, progress, sizing_only, site))
        resolved = anchored(case).model_copy(update={"depth": case.depth or record.result.deck.site.depth})
    record = with_stated_inputs(record, found.case_file, found.lines)
    files = floater.provenance.files | turbine.provenance.files
    files |= {
        str(Path(name).resolve())
        for name in (found.case_file, case.mooring.file, case.hull.mesh, case.site.metocean)
        if name
    }
    provenance = Provenance("", version, files, carried_from=turbine.provenance.version)
    return _finished(replace(record, case=resolved, handed=dict(found.handed)), provenance)


def _library(case: Case) -> Path | None:
    return Path(case.controller_library) if case.controller_library else None


def case_doubts(deck: Deck) -> list[Finding]:
    """What the design found implausible or without effect in its case, and doubtful in its site."""
    record = design_of(deck)
    of_site = site_findings(record.at_site.site, deck.site.depth) if record.at_site else []
    doubts = [
        found
        for found in record.notes
        if found.code in (IMPLAUSIBLE, IDLE, "site-incomplete", "inputs-after-design")
    ]
    return [*doubts, *(found for found in of_site if found.severity == "warning")]


def _finished(record: Design, provenance: Provenance) -> Deck:
    case = record.case
    deck = with_library(record.result.deck, _library(case), keep_own=case.method == SIMILAR)
    title = case.title or (title_of(record.source.deck, deck) if case.method == SIMILAR else None)
    what = "Semi of least cost" if case.method == LEAST_COST else f"Floater scaled by {record.scale:g}"
    title = title or (
        f"{what} under a rotor of {2 * deck.turbine.radius:.0f} m, in {deck.site.depth:g} m of water"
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
        provenance=provenance,
        design=record,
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
    head = {
        "format_version": SUMMARY_VERSION,
        "floatdeck_version": own_version(),
        "scale": record.scale,
        **tidy(asdict(record.figures)),
    }
    if record.case.method == SIMILAR:
        head |= {"moment_scale": record.scale, "ratios": ratios_at(record.scale)}
    if record.limits:
        head["limits"] = tidy([limit.to_dict() for limit in record.limits])
    if at_site := record.at_site:
        head |= {"sizes": at_site.sizes, "loads": at_site.loads.to_dict()}
    if record.savings is not None:
        head["binding"] = tidy(list(record.savings))
    return {**head, "source": check_analysis(record.source).to_dict(), "result": result.to_dict()}


def _without_case(record: Design) -> tuple[Finding, ...]:
    """Why no case can give this design again, if none can."""
    for key, deck in record.handed.items():
        if not load_deck.is_on_disk(deck, getattr(record.case, key)):
            message = (
                f"No {CASE_FILE} is written, since the {key}'s deck is in memory and in no file that a case could"
                " name. Write that deck first, and upscale its folder."
            )
            return (warning("no-case", message),)
    return ()


def write_design(
    deck: Deck, directory: Path, version: str | None = None, force: bool = False, report: bool = False
) -> tuple[Written, dict[str, Any]]:
    """Write a deck from `design` with its case.yaml and summary.json, and give that summary too."""
    if version and (version := versions.writable(version)) != deck.provenance.version:
        deck = _finished(for_version(design_of(deck), version), replace(deck.provenance, version=version))
    caseless = _without_case(design_of(deck))
    with writing_deck(deck, directory, version, force) as (stage, written):
        written = replace(written, notes=(*written.notes, *caseless))
        summary = summary_of(deck, written.deck, written.notes)
        files = {SUMMARY_FILE: json_text(summary).encode()}
        if not caseless:
            files[CASE_FILE] = case_text_in(directory, design_of(deck).case).encode()
        if report:
            from floatdeck.jobs.report.page import Report  # it brings matplotlib

            files[REPORT_FILE] = stamped(Report.of_design(deck, summary).html(), "report")
        output_folder.put(stage, files)
    return written, summary
