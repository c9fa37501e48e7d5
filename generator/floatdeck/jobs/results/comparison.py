"""Two outputs, or two folders of runs, side by side."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from floatdeck.checks.loads.channels import STATISTICS, Channels, mean_of, weighted
from floatdeck.diffs.changes import Rules
from floatdeck.diffs.outputs import Comparison, OutputDiff, at_scale
from floatdeck.errors import InputError
from floatdeck.jobs.results.files import record_of
from floatdeck.jobs.results.kinds import is_output
from floatdeck.jobs.results.study import Study

LIFETIME = "lifetime"


def _names(old: Study, new: Study) -> tuple[list[str], list[str]]:
    """A load case's short name depends on what else its folder holds, so the full one pairs them where both have it."""
    if not all(case.first.load_case for study in (old, new) for case in study.cases):
        return [case.name for case in old.cases], [case.name for case in new.cases]
    before, after = ({str(case.first.load_case): case.name for case in study.cases} for study in (old, new))
    shown = {
        full: short if before.get(full) == after.get(full) else full
        for full, short in (before | after).items()
    }
    return [shown[full] for full in before], [shown[full] for full in after]


def _by_load_case(
    study: Study, names: list[str], side: str, scale: float, comparison: Comparison
) -> dict[str, Channels]:
    """The mean over the seeds, and the DELs of the whole life."""
    tables = {}
    cases = dict(zip(names, study.cases, strict=True))
    for name, case in cases.items():
        seeds = []
        for run in case.runs:
            status, output = study.record(run)
            if output:
                seeds.append(Channels.of(at_scale(output, scale)))
            else:
                comparison.lacks(f"The {side} run {run.folder} is {status.state}.")
        tables[name] = mean_of(seeds) if seeds else Channels.none()
    shares = {name: case.probability for name, case in cases.items() if case.probability}
    if len(shares) > 1 and all(tables[name] for name in shares):
        tables[LIFETIME] = weighted([tables[name] for name in shares], list(shares.values()))
        tables[LIFETIME].figures[:, : len(STATISTICS)] = np.nan
    return tables


def _not_empty(diff: OutputDiff) -> OutputDiff:
    if diff.same and not diff.compared:
        raise InputError("no channel is left to compare; ignore fewer", key="--ignore")
    return diff


def output_difference(old: Path, new: Path, rules: Rules, scale: float, start: float | None) -> OutputDiff:
    """`scale` is the ratio of new to old lengths, and `start` a time of the new output (s)."""
    if not (math.isfinite(scale) and scale > 0):
        raise InputError("the scale is the ratio of new to old lengths, and must be above 0", key="--scale")
    if old.is_dir() != new.is_dir() or not (is_output(old) and is_output(new)):
        raise InputError("name two decks, two output files or two folders of runs", str(new))
    comparison = Comparison(rules, scale)
    if not old.is_dir():
        before, after = (
            at_scale(record_of(old, start and start / math.sqrt(scale)), scale),
            record_of(new, start),
        )
        lengths = np.array([np.ptp(before.time), np.ptp(after.time)])
        if rules.covers("", "Time"):
            comparison.judge("", "Time", "s", "length", lengths, float(lengths.max()))
        comparison.add("", Channels.of(before), Channels.of(after), (before, after))
        return _not_empty(comparison.result)
    if start:
        raise InputError("each run of a folder has its own start; leave this out", key="--start")
    studies = Study(old), Study(new)
    names = _names(*studies)
    olds = _by_load_case(studies[0], names[0], "old", scale, comparison)
    news = _by_load_case(studies[1], names[1], "new", 1.0, comparison)
    seeds = [
        {name: len(case.runs) for name, case in zip(own, study.cases, strict=True)}
        for own, study in zip(names, studies, strict=True)
    ]
    for name, count in seeds[0].items():
        if seeds[1].get(name, count) != count:
            comparison.lacks(
                f"The load case {name} has {count} seeds in the old folder, and {seeds[1][name]} in the new."
            )
    for name in {**olds, **news}:
        if name not in olds or name not in news:
            comparison.lacks(f"Only the {'old' if name in olds else 'new'} folder has the load case {name}.")
        elif olds[name] and news[name]:
            comparison.add(name, olds[name], news[name])
    return _not_empty(comparison.result)
