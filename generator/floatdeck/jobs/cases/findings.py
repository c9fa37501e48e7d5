"""What `cases` has to say of its runs."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from operator import attrgetter
from pathlib import Path

from floatdeck.checks.loads.caveats import listed
from floatdeck.checks.loads.site_doubts import site_findings
from floatdeck.checks.loads.site_loads import Survey, surveyed
from floatdeck.design.run.case_list import Selection
from floatdeck.formats import cases_folder
from floatdeck.formats.cases_folder import Contents, Renewal
from floatdeck.formats.read import read_deck
from floatdeck.formats.run_table import Run
from floatdeck.jobs.foresight import foreseen, gathered
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.load_cases import LoadCase
from floatdeck.model.metocean import Metocean
from floatdeck.physics.loads.response import ResponseModel

_STANDARD_SEEDS = 6  # the least of IEC 61400-1
_BREEZE = 5.0  # m/s; the turbulence of a lighter wind does not matter
_STORM = 30.0  # m/s
_MOST_CHECKED, _MOST_SURVEYED = 30, 200  # load cases; conditions


def _outermost(rows: Sequence[Run]) -> list[Run]:
    """Of each kind of run, those with the least and the greatest wind, Hs and Tp."""
    kinds: dict[tuple[object, ...], list[Run]] = {}
    for row in rows:
        kind = (
            row.rotor,
            bool(row.turbsim_input),
            bool(row.current_m_s),
            bool(row.broken_line),
            row.yaw_error_deg,
        )
        kinds.setdefault(kind, []).append(row)
    ends = {
        pick(alike, key=attrgetter(name))
        for alike in kinds.values()
        for name in ("wind_speed_m_s", "wave_height_m", "wave_period_s")
        for pick in (min, max)
    }
    return [row for row in rows if row in ends]


def foreseen_in(contents: Contents, rows: Sequence[Run], directory: Path, skipped: str) -> list[Finding]:
    """The errors and warnings of `check`, less those with the code `skipped`. Seeds differ in nothing that it sees."""
    firsts = [row for row in rows if row.seed == 1]
    chosen = firsts if len(firsts) <= _MOST_CHECKED else _outermost(firsts)
    runs = {row.folder: contents.runs[row.folder] for row in chosen}
    read = set[str]().union(*(files.common for files in runs.values()))
    by_condition: dict[str, list[Finding]] = {}
    with tempfile.TemporaryDirectory(prefix="floatdeck-") as scratch:
        sample = Contents(runs, {name: contents.common[name] for name in read}, {})
        cases_folder.put_linking(Path(scratch), sample.files())
        for row in chosen:
            found = foreseen(read_deck(Path(scratch, row.main_file)), directory / row.folder)
            known = by_condition.setdefault(row.condition, [])
            codes = {skipped, *(one.code for one in known)}
            known += [one for one in found if one.code not in codes]
    findings = gathered(by_condition)
    if len(chosen) < len(firsts):
        message = (
            f"Of the {len(firsts):,} load cases, `check` has seen the {len(chosen)} with the least and the greatest"
            " wind, Hs and Tp. Its findings may concern others too."
        )
        findings.append(note("sample-checked", message))
    return findings


def findings_of_loads(model: ResponseModel, site: Metocean, idling: bool) -> list[Finding]:
    if len(site.conditions) > _MOST_SURVEYED:
        message = f"The site has over {_MOST_SURVEYED} conditions, so the findings of `loads` are left to that command."
        return [*site_findings(site, model.analysis.deck.site.depth), note("sample-checked", message)]
    return [
        found
        for found in surveyed(Survey(model), site).findings
        if not (idling and found.code == "parked-facing")
    ]


def notes_on_choices(
    site: Metocean, selection: Selection, cases: Sequence[LoadCase], seeds: int
) -> Iterator[Finding]:
    used = {case.source.name for case in cases}
    if left := [one.name for one in site.conditions if one.name not in used]:
        yield note(
            "conditions-unused", f"These conditions belong to none of the chosen DLCs: {listed(left)}."
        )
    storms = (case.source for case in cases if case.dlc == "6.1" and not case.source.dlc)
    if mild := list(dict.fromkeys(one.name for one in storms if one.wind_speed_m_s < _STORM)):
        message = f"These count as a 50-year storm (DLC 6.1), with under {_STORM:g} m/s: {listed(mild)}."
        yield warning("dlc-assumed", message)
    if selection.dlcs and seeds < _STANDARD_SEEDS:
        message = f"IEC 61400-1 asks for {_STANDARD_SEEDS} seeds of each load case at least; give --seeds."
        yield note("few-seeds", message)
    free = [case for case in cases if not case.source.has_heading]
    if not selection.headings and any(case.condition.probability for case in free):
        message = (
            "The conditions without a heading come along x here, but `loads` spreads their fatigue over twelve"
            " headings. For runs that can prove its fatigue life, give --all-headings."
        )
        yield note("one-heading", message)
    if selection.headings and not free:
        yield warning("idle-key", "The headings have no effect, since every condition has its own.")
    windy = (case.condition for case in cases if case.condition.wind_speed_m_s > _BREEZE)
    steady = list(
        dict.fromkeys(
            one.name for one in windy if not one.turbulence and "turbulence" in one.model_fields_set
        )
    )
    if selection.dlcs and steady:
        message = f"The DLCs ask for turbulent wind, and the site gives no turbulence in {listed(steady)}."
        yield warning("site-incomplete", message)


def notes_on_folder(done: Renewal, directory: Path) -> Iterator[Finding]:
    if done.moved:
        message = (
            f"The outputs of {listed(done.moved)} are not those of a run in the table. They are kept, with their"
            f" inputs, in {directory / cases_folder.STALE}, and come back if the same run is written again."
        )
        yield warning("stale-runs", message)
    if done.going:
        message = (
            f"The table no longer has {listed(done.going)}, which may still be running. Each stays in place with a"
            f" {cases_folder.STALE_MARK}, and is moved when the folder is written after its end."
        )
        yield warning("stale-runs", message)
