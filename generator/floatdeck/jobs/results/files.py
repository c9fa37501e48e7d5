"""The statistics and DELs of any output files."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from floatdeck.checks.loads.caveats import listed
from floatdeck.checks.loads.channels import Channels
from floatdeck.checks.loads.result import Fatigue
from floatdeck.checks.loads.simulated import Results
from floatdeck.errors import InputError
from floatdeck.formats.outputs import Output, read_output
from floatdeck.formats.run_state import divergence, stated_number
from floatdeck.model.findings import Finding, Origin, error, warning

_NO_FATIGUE = Fatigue(
    line_life_years=None, line=None, tower_equivalent_moment_nm=None, life_years=0.0, probability=0.0
)


def _is_stale(path: Path) -> bool:
    return any(re.fullmatch(r"stale(-\d+)?", part) for part in path.parts[:-1])


def outputs_in(path: Path) -> list[Path]:
    """The file itself, or the main outputs below a folder. Text that stands beside its binary twin is left out."""
    if not path.is_dir():
        return [path]
    binary = sorted(one for one in path.rglob("*.outb") if not _is_stale(one.relative_to(path)))
    text = sorted(one for one in path.rglob("*.out") if one.with_suffix(".fst").is_file())
    found = sorted([*binary, *(one for one in text if not one.with_suffix(".outb").exists())])
    if not found:
        raise InputError("this folder has no runs.csv and no output of OpenFAST's; name the files", str(path))
    return found


def record_of(path: Path, start: float | None) -> Output:
    output = read_output(path)
    record = output.since(start or 0.0) if start else output
    if len(record.time) < 2:
        raise InputError(
            f"the output ends at {output.time[-1]:g} s, before the start", str(path), key="--start"
        )
    return record


def _doubts(path: Path, output: Output, channels: Channels) -> Iterator[Finding]:
    origin, deck = Origin(str(path)), path.with_suffix(".fst")
    end = stated_number(deck.read_text(errors="replace"), "TMax") if deck.is_file() else None
    if wild := divergence(output):
        yield error("run-diverged", wild, origin)
    elif end and output.time[-1] < end - 1.5 * (output.time[-1] - output.time[-2]) - 1e-4:
        message = f"The output ends at {output.time[-1]:g} s, and {deck.name} has a TMax of {end:g} s."
        yield warning("run-cut-off", message, origin)
    if unknown := [
        name for name, row in zip(channels.names, channels.figures, strict=True) if np.isnan(row[0])
    ]:
        yield warning(
            "not-finite",
            f"These channels are not finite, so their figures are null: {listed(unknown)}.",
            origin,
        )


def results_of_files(
    paths: Sequence[Path], start: float | None = None, progress: Callable[[float, float], None] | None = None
) -> Results:
    """`start` (s) leaves out what comes before it."""
    files = [file for path in paths for file in outputs_in(path)]
    runs, findings = [], list[Finding]()
    for number, file in enumerate(files, 1):
        record = record_of(file, start)
        channels = Channels.of(record)
        findings += _doubts(file, record, channels)
        span = {"start_s": round(float(record.time[0]), 6), "end_s": round(float(record.time[-1]), 6)}
        runs.append({"file": str(file), **span, "channels": channels})
        if progress:
            progress(number, len(files))
    return Results("", [], {}, _NO_FATIGUE, tuple(findings), runs=runs)
