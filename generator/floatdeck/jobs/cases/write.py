"""A folder with a deck for each condition of a site and each seed, and a table of the runs."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from floatdeck.checks.rules import in_order
from floatdeck.design.hull.hydrodynamics import with_wave_excitation
from floatdeck.design.run.case_list import Selection, load_cases
from floatdeck.design.run.initial_conditions import for_time_marching
from floatdeck.errors import InputError
from floatdeck.formats import cases_folder, output_folder, versions
from floatdeck.formats.cases_folder import Renewal
from floatdeck.formats.rosco.library import ELSEWHERE
from floatdeck.formats.run_table import Run
from floatdeck.jobs.cases.design_limits import limits_file
from floatdeck.jobs.cases.findings import findings_of_loads, foreseen_in, notes_on_choices, notes_on_folder
from floatdeck.jobs.cases.runs import Runs
from floatdeck.jobs.foresight import gathered, not_yet_said
from floatdeck.jobs.load_site import SiteLike, load_site, site_files
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note
from floatdeck.model.load_cases import DLCS
from floatdeck.model.metocean import Condition, signed
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.fatigue import COMPASS
from floatdeck.physics.loads.response import ResponseModel
from floatdeck.similarity.remark import require_full_size

_MOST_RUNS = 100_000


@dataclass(frozen=True)
class Cases:
    version: str
    runs: list[Run]
    findings: list[Finding]
    renewal: Renewal


def _for_load_cases(deck: Deck, conditions: Sequence[Condition]) -> tuple[Deck, list[Finding]]:
    """main.sum appears as a run starts, and so tells a later `cases` to leave its folder alone."""
    deck, findings = for_time_marching(
        replace(deck, simulation=deck.simulation.updated(TStart=0, SumPrint=True)), None
    )
    if deck.controller and deck.rosco and deck.rosco.get("LoggingLevel"):
        servo = deck.controller.servo.updated(DLL_InFile=deck.rosco.updated(LoggingLevel=0))
        message = "LoggingLevel is 0 in each run, since ROSCO's logs take up to 700 MB a simulated hour."
        findings.append(note("run-changed", message, deck.rosco.origin("LoggingLevel")))
        deck = replace(deck, controller=replace(deck.controller, servo=servo))
    if not any(one.wave_height_m for one in conditions):
        return deck, findings
    deck, switched = with_wave_excitation(deck)
    message = (
        "ExctnMod is 0 in the source, so no wave loads its potential-flow hull. The runs with waves have"
        " ExctnMod 1. Set it to 1 in the source too, for `loads` to predict those runs."
    )
    findings += [Finding("warning", "no-excitation", message, one.file, one.line) for one in switched]
    return deck, findings


def selection_of(
    dlcs: Sequence[str | float], headings: Sequence[float], all_headings: bool, misalignments: Sequence[float]
) -> Selection:
    """The user's options, checked."""
    names = [re.sub(r"(?i)^dlc\s*", "", str(name).strip()) for name in dlcs]
    names = list(DLCS) if names == ["all"] else names
    if unknown := [name for name in names if name not in DLCS]:
        raise InputError(
            f"floatdeck does not write DLC {unknown[0]}; choose from {', '.join(DLCS)}", key="--dlc"
        )
    if headings and all_headings:
        raise InputError("this and --all-headings both choose the headings; give one", key="--headings")
    for key, angles in (("--headings", headings), ("--misalignments", misalignments)):
        if wrong := [angle for angle in angles if not abs(angle) <= 360]:
            raise InputError(f"an angle lies between -360 and 360°, and {wrong[0]:g} does not", key=key)
    turns = (
        tuple(dict.fromkeys(signed(float(angle)) for angle in angles))
        for angles in (COMPASS if all_headings else headings, misalignments)
    )
    return Selection([name for name in DLCS if name in names], *turns)


def _require_breakable(deck: Deck, selection: Selection, version: str) -> None:
    broken = " and ".join(name for name in selection.dlcs if DLCS[name].broken_line)
    if broken and (deck.mooring is None or deck.mooring.kind != "MoorDyn"):
        raise InputError(
            f"DLC {broken} breaks a line, which only MoorDyn can; give the deck MoorDyn", key="--dlc"
        )
    if broken and version == "3.5":
        message = (
            f"DLC {broken} breaks a line, which MoorDyn can from OpenFAST 4.0 on; choose --openfast-version"
        )
        raise InputError(message, key="--dlc")


def write_cases(
    deck: Deck,
    site: SiteLike,
    directory: Path,
    seeds: int = 1,
    version: str | None = None,
    force: bool = False,
    progress: Callable[[float, float], None] | None = None,
    selection: Selection | None = None,
) -> Cases:
    require_full_size(deck, "a site")
    if not 1 <= seeds <= 100:
        raise InputError(f"there can be 1 to 100 seeds, not {seeds}", key="seeds")
    selection = selection or Selection()
    version = versions.writable(version) if version else versions.nearest_writable(deck.provenance.version)
    _require_breakable(deck, selection, version)
    metocean = load_site(site).at_hub(deck.turbine.hub_height)
    inputs = deck.provenance.files | site_files(site)
    output_folder.check_target(directory, force, inputs, kind=cases_folder.KIND)
    elsewhere = [found for found in deck.reading_notes() if found.code == ELSEWHERE]
    design_files = limits_file(deck)
    deck, findings = _for_load_cases(deck, metocean.conditions)
    model = ResponseModel(Analysis(deck))
    cases = load_cases(metocean, selection, model.wind.is_operating)
    if len(cases) * seeds > _MOST_RUNS:
        message = f"these are {len(cases) * seeds:,} runs, and {_MOST_RUNS:,} is the most; choose fewer DLCs or seeds"
        raise InputError(message, key="seeds")
    with threadpool_limits(1):
        runs = Runs(model, metocean, version, seeds)
        for number, case in enumerate(cases, 1):
            runs.add(case)
            if progress:
                progress(number, len(cases) + 1)
        contents = runs.contents(design_files)
        checked = foreseen_in(contents, runs.rows, directory, skipped="controller-library" * bool(elsewhere))
        predicted = findings_of_loads(model, metocean, idling=bool(selection.dlcs))
    renewal = cases_folder.write(directory, contents, force, inputs)
    codes = {found.code for found in (*checked, *predicted)}
    findings += [found for found in gathered(runs.changes) if found.code not in codes]
    findings += [*not_yet_said(checked, predicted), *predicted, *elsewhere]
    findings += [*notes_on_choices(metocean, selection, cases, seeds), *notes_on_folder(renewal, directory)]
    return Cases(version, runs.rows, list(in_order(findings)), renewal)
