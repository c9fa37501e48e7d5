"""The loads table of a folder of load cases, with the prediction beside it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from floatdeck.checks.figures import tidy
from floatdeck.checks.loads.caveats import listed
from floatdeck.checks.loads.channels import Channels
from floatdeck.checks.loads.result import Fatigue, Loads
from floatdeck.checks.loads.simulated import Results
from floatdeck.checks.loads.site_loads import Survey, site_loads
from floatdeck.checks.loads.strength import hull_strength
from floatdeck.checks.loads.sums import life_findings, loads_from, summed_fatigue
from floatdeck.checks.rules import in_order
from floatdeck.design.judge.demands import Load, no_demands
from floatdeck.formats.cases_folder import SOURCE
from floatdeck.formats.run_state import State, Status
from floatdeck.formats.run_table import RUN_TABLE, Run
from floatdeck.jobs.cases.design_limits import read_limits
from floatdeck.jobs.results import extremes, lifetime, utilisation
from floatdeck.jobs.results.load_case import Prediction, Simulated
from floatdeck.jobs.results.measures import Measures, measured
from floatdeck.jobs.results.study import Case, Study
from floatdeck.model.case_limits import Margins, Safety
from floatdeck.model.findings import Finding, Origin, error, note, warning
from floatdeck.model.mooring.materials import identified
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.response import ResponseModel

_NO_MARGINS = Margins(1.0, 1.0, 1.0, 1.0, 0.0)
_STANDARD_SEEDS = 6
_COARSE_STEP = 0.25  # s; a tower's mode then has under eight samples a period
_LACKING = {
    State.MISSING: "have no output; run them with `floatdeck run`",
    State.RUNNING: "are still running",
    State.FAILED: "failed",
    State.STALE: "have outputs of other inputs than today's; run them again",
    State.CUT_OFF: "were cut off; run them again",
    State.DIVERGED: "diverged",
}


class _Reader:
    """Reads one run at a time."""

    def __init__(self, study: Study) -> None:
        self.study, self.analysis = study, Analysis(study.deck)
        self.design = read_limits(study.directory / SOURCE)
        safety = self.design.safety if self.design else Safety()
        self.demands = no_demands(self.analysis, study.site, safety, _NO_MARGINS)
        self.survey = self.analysis.maybe(lambda: Survey(ResponseModel(self.analysis, every_side=True)))
        self.mooring = self.analysis.maybe(lambda: self.analysis.system.mooring)
        self.lines = self.mooring.lines if self.mooring else []
        types = self.mooring.inputs.table("LineTypes").by("Name") if self.mooring else {}
        self.materials = [identified(types[line.row["LineType"]]) for line in self.lines]
        self.statuses: dict[Run, Status] = {}
        self.entries: dict[Run, dict[str, Any]] = {}
        self.coarsest = 0.0

    def _run(self, run: Run, case: Case) -> Measures | None:
        self.statuses[run], output = self.study.record(run)
        design = self.demands if self.design else None
        condition = self.study.condition(case)
        measures = measured(run, output, condition, self.mooring, self.materials, design) if output else None
        self.entries[run] = {
            "file": output.file
            if output
            else str(self.study.folder(run).output_file() or self.study.directory / run.folder),
            "run": run.run,
            "load_case": case.name,
            "seed": run.seed,
            "state": self.statuses[run].state.value,
            "reason": self.statuses[run].reason,
            "channels": measures.channels if measures else Channels.none(),
        }
        if output:
            self.coarsest = max(self.coarsest, float(output.time[1] - output.time[0]))
        return measures

    def case(self, case: Case) -> Simulated:
        condition = self.study.condition(case)
        seeds = [measures for run in case.runs if (measures := self._run(run, case))]
        if seeds:  # an edited deck has its own length of record
            condition = condition.model_copy(update={"duration_s": seeds[0].duration})
        prediction = Prediction.of(self.survey, case, condition, len(self.lines))
        return Simulated(case, condition, *self.study.dlc(case), seeds, prediction, self.lines)


def _table_findings(study: Study) -> Iterator[Finding]:
    edited = study.edited_lists()
    for name in edited:
        message = (
            f"{name} has been edited. The figures take it as it stands, though the runs were written before."
        )
        yield warning("table-edited", message, Origin(str(study.directory / name)))
    listed_share = sum(run.probability or 0.0 for run in study.runs if run.dlc in (None, "1.2"))
    site_share = sum(one.probability or 0.0 for one in study.site.conditions)
    if edited and listed_share and not math.isclose(listed_share, site_share, rel_tol=1e-3):
        message = (
            f"The runs' probabilities add up to {listed_share:.4g}, and the site's to {site_share:.4g}, so the"
            " lifetime figures are wrong. Restore the table with `floatdeck cases --force`; a failed run may stay."
        )
        yield error("probabilities-differ", message, Origin(str(study.directory / RUN_TABLE)))


def _run_findings(reader: _Reader, cases: Sequence[Simulated]) -> Iterator[Finding]:
    for state, words in _LACKING.items():
        if runs := [run for run, status in reader.statuses.items() if status.state is state]:
            reason = reader.statuses[runs[0]].reason
            message = f"These runs {words}: {listed([run.folder for run in runs])}."
            yield error(f"run-{state}", message + f" The first: {reason}" * bool(reason))
    if empty := [case.case.name for case in cases if not case.seeds]:
        lifelong = any(case.case.probability for case in cases if not case.seeds)
        unknown = (
            "the site's extremes and all lifetime figures are" if lifelong else "the site's extremes are"
        )
        yield error("load-case-lacking", f"No run of {listed(empty)} can be used, so {unknown} unknown.")
    if short := [case.case.name for case in cases if 0 < len(case.seeds) < len(case.case.runs)]:
        message = (
            f"Some seeds of {listed(short)} cannot be used, so the other seeds stand for them, in lifetime figures too."
            " A run often fails where its loads are greatest."
        )
        yield warning("seeds-lacking", message)
    yield from _table_findings(reader.study)
    done = [run for run, status in reader.statuses.items() if status.state is State.DONE]
    if edited := {run.folder: names for run in done if (names := reader.study.edited(run))}:
        message = (
            f"These runs have edited inputs, such as {next(iter(edited.values()))[0]}: {listed(list(edited))}. They"
            " count for their rows of runs.csv, and the prediction does not know the edits."
        )
        yield warning("run-edited", message)


def _method_findings(reader: _Reader, cases: Sequence[Simulated]) -> Iterator[Finding]:
    sound = [case for case in cases if case.seeds]
    if reader.coarsest > _COARSE_STEP:
        yield warning(
            "coarse-output",
            f"The output has a step of {reader.coarsest:g} s, so DELs and extremes are too low.",
        )
    if sound and (fewest := min(len(case.seeds) for case in sound)) < _STANDARD_SEEDS:
        yield note(
            "few-seeds", f"A load case has {fewest} of the {_STANDARD_SEEDS} seeds that IEC 61400-1 asks for."
        )
    free = [
        case.case
        for case in cases
        if case.case.probability and not reader.study.source(case.case).has_heading
    ]
    if len({case.first.wind_heading_deg for case in free}) == 1:
        message = (
            "Conditions without a heading ran from one side, so the lifetime figures are those of a wind that never"
            " turns. The prediction beside each figure is of the same runs, and `loads` takes twelve headings."
        )
        yield note("one-heading", message)
    if any(case.case.first.rotor == "idling" for case in sound):
        yield note(
            "parked-facing", "The prediction for an idling rotor is that of a locked one that faces the wind."
        )
    if any(case.dlc == "1.1" for case in sound):
        yield note(
            "not-extrapolated",
            "The extremes of DLC 1.1 are means of maxima, and not extrapolated to 50 years.",
        )
    if reader.survey and sound:
        yield from reader.survey.material_findings()


def _loads(reader: _Reader, cases: Sequence[Simulated], lines: lifetime.Sum, tower: lifetime.Sum) -> Loads:
    site, ids = reader.study.site, [line.row["ID"] for line in reader.lines]
    figures = [case.figures() for case in cases]

    def fatigue_of(
        entries: list[dict[str, Any]], on_lines: dict[int, Array], on_tower: dict[int, Array]
    ) -> Fatigue:
        side = lifetime.worst_side(np.sum([*on_tower.values()], axis=0)) if on_tower else None
        towers = {n: math.nan if side is None else float(rates[side]) for n, rates in on_tower.items()}
        return summed_fatigue(site, entries, on_lines, towers, ids)

    # Each sum also gives its load cases their shares of the damage.
    fatigue_of([entry["predicted"] for entry in figures], lines.predicted_each, tower.predicted_each)
    summed = fatigue_of(figures, lines.each, tower.each)
    findings = [*_run_findings(reader, cases), *_method_findings(reader, cases), *life_findings(summed)]
    return loads_from(site, reader.analysis.deck.site.depth, figures, summed, findings)


def results_of_study(study: Study, progress: Callable[[float, float], None] | None = None) -> Results:
    with threadpool_limits(1):
        reader, cases = _Reader(study), []
        for case in study.cases:
            cases.append(reader.case(case))
            if progress:
                progress(len(reader.statuses), len(study.runs))
        predicted = site_loads(reader.analysis, study.site)
    lines = lifetime.summed(cases, lambda one: one.line_rates)
    tower = lifetime.summed(cases, lambda one: one.tower_rates)
    loads, demands = _loads(reader, cases, lines, tower), reader.demands
    demands.loads = loads
    utilisation.take_in(cases, demands)
    if reader.survey:
        demands.sum_damage(reader.survey, {cases[n].case.name: rates for n, rates in lines.each.items()})
    if demands[Load.TOWER_DESIGN_MOMENT] and predicted.hull_strength and all(case.seeds for case in cases):
        loads = replace(
            loads, hull_strength=tidy(hull_strength(reader.analysis, demands.on_hull, demands.safety))
        )
    limits = utilisation.limit_rows(reader.design.rows, demands) if reader.design else []
    loads = replace(loads, findings=in_order([*loads.findings, *utilisation.limit_findings(limits, cases)]))
    return Results(
        **{one.name: getattr(loads, one.name) for one in fields(loads)},
        runs=[reader.entries[run] for run in study.runs],
        predicted=predicted,
        dlcs=extremes.by_dlc(cases),
        lifetime_dels=lifetime.channel_dels(cases),
        lines=lifetime.line_rows(cases, lines),
        tower_base=lifetime.tower_rows(tower),
        energy=lifetime.energy(lifetime.summed(cases, lambda one: one.power)),
        limits=limits,
    )
