"""One self-contained HTML page on simulated results."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from floatdeck.checks.loads.simulated import Results
from floatdeck.checks.loads.simulated_tables import channel_rows, titled_tables
from floatdeck.errors import Unmodelled
from floatdeck.formats.outputs import read_output
from floatdeck.jobs.report import results_charts as charts
from floatdeck.jobs.report.page import STYLE, Chart, embedded, page_template
from floatdeck.jobs.results.study import Study
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.response import ResponseModel

_MOST_FILES, _MOST_PANELS = 6, 8
_USUAL = ("Wind1VelX", "Wave1Elev", "PtfmSurge", "PtfmPitch", "RotSpeed", "GenPwr", "TwrBsMyt", "FairTen1")
Drawn = Iterator[tuple[str, str, Figure | None]]


def _telling(results: Results) -> dict[str, str]:
    """The load cases that govern, each with the reason."""
    sound, reasons = [one for one in results.conditions if one["seeds"]], dict[str, list[str]]()
    measures: dict[str, Callable[[Any], float]] = {
        "the greatest tension": lambda one: one["line_tension_n"]["max"],
        "the greatest tower-base moment": lambda one: max(
            abs(one["tower_moment_along_wind_nm"][end] or 0) for end in ("min", "max")
        ),
        "the most damage to the lines": lambda one: one["damage_share"]["line"],
    }
    for reason, measure in measures.items():
        if known := [one for one in sound if measure(one)]:
            reasons.setdefault(max(known, key=measure)["name"], []).append(reason)
    return {name: " and ".join(words) for name, words in reasons.items()}


def _of_study(results: Results, study: Study) -> Drawn:
    analysis = Analysis(study.deck)
    model, reasons = analysis.maybe(lambda: ResponseModel(analysis)), _telling(results)
    for number, (case, entry) in enumerate(zip(study.cases, results.conditions, strict=True)):
        if case.name not in reasons:
            continue
        condition = study.condition(case)
        run, output = next((run, output) for run in case.runs if (output := study.record(run)[1]))
        caption = (
            f"Seed {run.seed} of {case.name}, which has {reasons[case.name]}. Motions are along the wind."
        )
        yield f"series-{number}", caption, charts.run_series(output, model, entry, condition.headings[0])
        try:
            response = model.solve(condition) if model and not run.broken_line else None
        except Unmodelled:
            continue
        if model and response and not response.obstacle:
            caption = f"Spectra of {case.name}, as the mean over its seeds. Area is variance."
            yield f"spectra-{number}", caption, charts.spectra(study, case, entry, model, response)
    yield "damage", "The share of fatigue damage at each wind speed.", charts.damage_by_wind(results)
    yield (
        "tower",
        "The lifetime DEL round the tower base, at 1 Hz for m = 4.",
        charts.round_the_tower(results),
    )


def _of_files(results: Results) -> Drawn:
    for number, run in enumerate(results.runs[:_MOST_FILES]):
        output = read_output(Path(run["file"])).since(run["start_s"])
        usual = [name for name in output.columns if name.lower() in map(str.lower, _USUAL)]
        columns = {name: output.columns[name] for name in (usual or list(output.columns))[:_MOST_PANELS]}
        records = {f"{name} ({output.units[n]})": output.values(n) for name, n in columns.items()}
        yield f"series-{number}", f"Time series of {run['file']}.", charts.series(output.time, records)


def results_page(results: Results, study: Study | None) -> bytes:
    with matplotlib.rc_context(STYLE):
        figures = _of_study(results, study) if study else _of_files(results)
        drawn = [Chart(name, caption, figure) for name, caption, figure in figures if figure]
    if study:
        tables = list(titled_tables(results.compact()))
    else:
        tables = [
            (run["file"], channel_rows(run["channels"].to_dict())) for run in results.runs[:_MOST_FILES]
        ]
    return (
        page_template("results.html.j2")
        .render(
            title=f"Simulated loads{f' at {results.site}' * bool(results.site)}",
            deck=study and study.deck.simulation.title,
            runs=results.runs,
            files_left=0 if study else max(len(results.runs) - _MOST_FILES, 0),
            tables=tables,
            images=embedded(drawn),
            findings=results.findings,
        )
        .encode()
    )
