"""A folder with a deck for each condition of a site and each seed, and a table of the runs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from floatdeck.design.run.conditions import with_load_channels
from floatdeck.design.run.initial_conditions import for_time_marching
from floatdeck.design.run.time_steps import with_settled_steps
from floatdeck.errors import InputError, Unmodelled
from floatdeck.formats import output_folder, versions
from floatdeck.formats.csv_table import csv_text
from floatdeck.formats.modules import turbsim
from floatdeck.formats.read import read_deck
from floatdeck.formats.write import MAIN_FILE
from floatdeck.formats.write_shared import COMMON, SharedFiles
from floatdeck.jobs.condition_deck import condition_deck, folder_name
from floatdeck.jobs.load_site import SiteLike, load_site, site_path
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding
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
    conditions, inputs = load_site(site).conditions, deck.provenance.files | {str(site_path(site).resolve())}
    output_folder.check_target(directory, force, inputs, kind="cases")
    deck, findings = for_time_marching(replace(deck, simulation=deck.simulation.updated(TStart=0)), None)
    model, shared, runs = ResponseModel(Analysis(deck)), SharedFiles(version), list[Run]()
    with output_folder.staged(directory, force, inputs, kind="cases") as stage, threadpool_limits(1):
        for number, condition in enumerate(conditions, 1):
            try:
                response = model.solve(condition)
            except Unmodelled as obstacle:
                message = f"the condition {condition.name} has no mean to start from: {obstacle.message}"
                raise InputError(message, obstacle.file, obstacle.line, obstacle.key) from None
            for seed in range(1, seeds + 1):
                case = condition_deck(model.analysis, condition, response, seed)
                settled, changes = with_settled_steps(with_load_channels(case.deck), version)
                rendered = shared.render(settled)
                folder = f"{number:0{len(str(len(conditions)))}d}-{folder_name(condition.name)}-seed{seed}"
                wind = {turbsim.INPUT_FILE: case.turbsim_input.encode()} if case.turbsim_input else {}
                output_folder.put(stage / folder, rendered.files | wind)
                findings += [*changes, *rendered.notes]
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
                progress(number, len(conditions))
        output_folder.put(stage / COMMON, shared.files)
        output_folder.put(
            stage, {RUN_TABLE: csv_text([[one.name for one in fields(Run)], *map(astuple, runs)])}
        )
        for run in (runs[0], runs[-1]):
            read_deck(stage / run.main_file)
    return Cases(version, runs, list(dict.fromkeys(findings)))
