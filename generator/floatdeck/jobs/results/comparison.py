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


def _by_load_case(study: Study, side: str, scale: float, comparison: Comparison) -> dict[str, Channels]:
    """The mean over the seeds, and the DELs of the whole life."""
    tables = {}
    for case in study.cases:
        seeds = []
        for run in case.runs:
            status, output = study.record(run)
            if output:
                seeds.append(Channels.of(at_scale(output, scale)))
            else:
                comparison.lacks(f"The {side} run {run.folder} is {status.state}.")
        tables[case.name] = mean_of(seeds) if seeds else Channels.none()
    shares = {case.name: case.probability for case in study.cases if case.probability}
    if len(shares) > 1 and all(tables[name] for name in shares):
        tables[LIFETIME] = weighted([tables[name] for name in shares], list(shares.values()))
        tables[LIFETIME].figures[:, : len(STATISTICS)] = np.nan
    return tables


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
        return comparison.result
    if start:
        raise InputError("each run of a folder has its own start; leave this out", key="--start")
    olds, news = (
        _by_load_case(Study(old), "old", scale, comparison),
        _by_load_case(Study(new), "new", 1.0, comparison),
    )
    for name in {**olds, **news}:
        if name not in olds or name not in news:
            comparison.lacks(f"Only the {'old' if name in olds else 'new'} folder has the load case {name}.")
        elif olds[name] and news[name]:
            comparison.add(name, olds[name], news[name])
    return comparison.result
