"""runs.csv, the table of a folder of load cases."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats.csv_table import as_written, csv_text
from floatdeck.formats.syntax import text

RUN_TABLE = "runs.csv"


@dataclass(frozen=True)
class Run:
    """A row. Paths are from the table's folder. The first release wrote no column after `command`."""

    run: int
    condition: str
    seed: int
    main_file: str
    turbsim_input: str | None
    rotor: str
    wind_speed_m_s: float
    wave_height_m: float
    wave_period_s: float
    probability: float | None  # this run's share of the life
    record_start_s: float
    record_end_s: float
    wave_seed: int
    wind_seed: int | None
    command: str
    dlc: str | None = None
    load_factor: float | None = None
    load_case: str | None = None  # the same for runs that differ in their seed alone
    turbulence: float | None = None
    current_m_s: float | None = None
    wind_heading_deg: float | None = None
    wave_heading_deg: float | None = None
    current_heading_deg: float | None = None
    yaw_error_deg: float | None = None
    broken_line: int | None = None

    @property
    def folder(self) -> str:
        return self.main_file.rpartition("/")[0]


def table_text(runs: Sequence[Run]) -> bytes:
    return csv_text([[one.name for one in fields(Run)], *(list(vars(run).values()) for run in runs)])


def _value(cell: str, kind: str) -> Any:
    if not cell and kind.endswith("None"):
        return None
    return (
        int(cell) if kind.startswith("int") else float(cell) if kind.startswith("float") else as_written(cell)
    )


def read_runs(folder: Path) -> list[Run]:
    """Of any release."""
    path, kinds, runs = folder / RUN_TABLE, {one.name: str(one.type) for one in fields(Run)}, []
    if not path.is_file():
        raise InputError(
            f"this folder has no {RUN_TABLE}; name one that `floatdeck cases` wrote", str(folder)
        )
    reader = csv.DictReader(text.read_text(path, text.MAX_DATA_BYTES).splitlines())
    try:
        for row in reader:
            runs.append(
                Run(**{name: _value(cell, kinds[name]) for name, cell in row.items() if name in kinds})
            )
    except (ValueError, TypeError, AttributeError, csv.Error):
        message = "this row is not as floatdeck wrote it; restore the table with `floatdeck cases --force`"
        raise InputError(message, str(path), reader.line_num) from None
    if not runs or len({run.main_file for run in runs}) < len(runs):
        fault = "a run stands in two rows" if runs else "the table has no runs"
        raise InputError(f"{fault}; restore the table with `floatdeck cases --force`", str(path))
    return runs
