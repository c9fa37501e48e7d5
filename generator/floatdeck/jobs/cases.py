"""A folder with a deck for each condition of a site and each seed, and a table of the runs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from floatdeck.checks.loads.site_loads import Survey, surveyed
from floatdeck.checks.rules import in_order
from floatdeck.design.hull.hydrodynamics import with_wave_excitation
from floatdeck.design.run.conditions import with_load_channels
from floatdeck.design.run.initial_conditions import for_time_marching
from floatdeck.errors import InputError, Unmodelled
from floatdeck.formats import output_folder, versions
from floatdeck.formats.csv_table import csv_text
from floatdeck.formats.modules import turbsim
from floatdeck.formats.read import read_deck
from floatdeck.formats.write import MAIN_FILE
from floatdeck.formats.write_shared import COMMON, SharedFiles
from floatdeck.jobs.condition_deck import condition_deck, folder_name
from floatdeck.jobs.foresight import foreseen, gathered, not_yet_said
from floatdeck.jobs.load_site import SiteLike, load_site, site_path
from floatdeck.jobs.write_deck import ready_for
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding
from floatdeck.model.metocean import Condition
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.response import ResponseModel
from floatdeck.similarity.remark import require_full_size

RUN_TABLE = "runs.csv"


@dataclass(frozen=True)
class Run:
    """A row of the table. Paths are from the table's folder, and `probability` is this seed's share."""

    run: int
    condition: str
    seed: int
    main_file: str
    turbsim_input: str | None
    rotor: str
    wind_speed_m_s: float
    wave_height_m: float
    wave_period_s: float
    probability: float | None
    record_start_s: float
    record_end_s: float
    wave_seed: int
    wind_seed: int | None
    command: str


@dataclass(frozen=True)
class Cases:
    version: str
    runs: list[Run]
    findings: list[Finding]


def _for_load_cases(deck: Deck, conditions: Sequence[Condition]) -> tuple[Deck, list[Finding]]:
    deck, findings = for_time_marching(replace(deck, simulation=deck.simulation.updated(TStart=0)), None)
    if not any(one.wave_height_m for one in conditions):
        return deck, findings
    deck, switched = with_wave_excitation(deck)
    message = (
        "ExctnMod is 0 in the source, so no wave loads its potential-flow hull. The runs with waves have"
        " ExctnMod 1. Set it to 1 in the source too, for `loads` to predict those runs."
    )
    findings += [Finding("warning", "no-excitation", message, one.file, one.line) for one in switched]
    return deck, findings


def _foreseen_in(run: Run, stage: Path, directory: Path) -> list[Finding]:
    main_file = Path(run.main_file)
    return foreseen(read_deck(stage / main_file), directory / main_file.parent)


def write_cases(
    deck: Deck,
    site: SiteLike,
    directory: Path,
    seeds: int = 1,
    version: str | None = None,
    force: bool = False,
    progress: Callable[[float, float], None] | None = None,
) -> Cases:
    require_full_size(deck, "a site")
    if not 1 <= seeds <= 100:
        raise InputError(f"there can be 1 to 100 seeds, not {seeds}", key="seeds")
    version = versions.writable(version) if version else versions.nearest_writable(deck.provenance.version)
    metocean = load_site(site)
    conditions = metocean.conditions
    inputs = deck.provenance.files | {str(site_path(site).resolve())}
    output_folder.check_target(directory, force, inputs, kind="cases")
    deck, findings = _for_load_cases(deck, conditions)
    model = ResponseModel(Analysis(deck))
    shared = SharedFiles(version)
    runs: list[Run] = []
    changes: dict[str, list[Finding]] = {}
    with output_folder.staged(directory, force, inputs, kind="cases") as stage, threadpool_limits(1):
        for number, condition in enumerate(conditions, 1):
            try:
                response = model.solve(condition)
            except Unmodelled as obstacle:
                message = f"the condition {condition.name} has no mean to start from: {obstacle.message}"
                raise InputError(message, obstacle.file, obstacle.line, obstacle.key) from None
            for seed in range(1, seeds + 1):
                case = condition_deck(model.analysis, condition, response, seed)
                settled, steps = ready_for(with_load_channels(case.deck), version)
                rendered = shared.render(settled)
                folder = f"{number:0{len(str(len(conditions)))}d}-{folder_name(condition.name)}-seed{seed}"
                wind = {turbsim.INPUT_FILE: case.turbsim_input.encode()} if case.turbsim_input else {}
                output_folder.put(stage / folder, rendered.files | wind)
                changes[condition.name] = [*case.notes, *steps, *rendered.notes]
                main, wind_input = f"{folder}/{MAIN_FILE}", f"{folder}/{turbsim.INPUT_FILE}" if wind else None
                runs.append(
                    Run(
                        len(runs) + 1,
                        condition.name,
                        seed,
                        main,
                        wind_input,
                        "operating" if response.rest.wind else "parked",
                        condition.wind_speed_m_s,
                        condition.wave_height_m,
                        condition.wave_period_s,
                        condition.probability and condition.probability / seeds,
                        case.start,
                        case.deck.simulation.number("TMax"),
                        case.wave_seed,
                        case.wind_seed,
                        f"turbsim {wind_input} && " * bool(wind) + f"openfast {main}",
                    )
                )
            if progress:
                progress(number, 2 * len(conditions))
        output_folder.put(stage / COMMON, shared.files)
        output_folder.put(
            stage, {RUN_TABLE: csv_text([[one.name for one in fields(Run)], *map(astuple, runs)])}
        )
        checked = {}
        for number, run in enumerate(runs[::seeds], 1):  # the seeds of a condition differ in nothing else
            checked[run.condition] = _foreseen_in(run, stage, directory)
            if progress:
                progress(len(conditions) + number, 2 * len(conditions))
        predicted = surveyed(Survey(model), metocean).findings
    codes = {found.code for of_run in checked.values() for found in of_run}
    findings += [found for found in gathered(changes) if found.code not in codes]
    findings += not_yet_said(gathered(checked), predicted)
    return Cases(version, runs, list(in_order([*findings, *predicted])))
