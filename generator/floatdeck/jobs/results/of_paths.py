"""From what a user names, a folder of load cases or output files, to results."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from floatdeck.checks.loads.simulated import Results
from floatdeck.checks.loads.simulated_tables import csv_tables
from floatdeck.errors import InputError
from floatdeck.formats import output_folder
from floatdeck.formats.csv_table import csv_text
from floatdeck.jobs.results.files import results_of_files
from floatdeck.jobs.results.folder import results_of_study
from floatdeck.jobs.results.kinds import is_study
from floatdeck.jobs.results.study import Study


def results_of(
    paths: Sequence[Path], start: float | None = None, progress: Callable[[float, float], None] | None = None
) -> tuple[Results, Study | None]:
    folder = next(filter(is_study, paths), None)
    if folder is None:
        return results_of_files(paths, start, progress), None
    if len(paths) > 1:
        raise InputError("a folder of load cases has its own table; name it alone", str(folder))
    if start is not None:
        raise InputError("each run of a folder has its own start; leave this out", key="--start")
    study = Study(folder)
    return results_of_study(study, progress), study


def write_tables(results: Results, directory: Path, force: bool) -> None:
    with output_folder.staged(directory, force, kind="tables") as stage:
        for name, rows in csv_tables(results.compact()).items():
            (stage / name).write_bytes(csv_text(rows))
