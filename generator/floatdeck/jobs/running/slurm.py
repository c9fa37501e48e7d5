"""A job array for Slurm, whose tasks call `floatdeck run` for their own runs."""

from __future__ import annotations

import math
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from floatdeck.formats import output_folder
from floatdeck.formats.syntax.layout import environment
from floatdeck.jobs.running.one_run import Task

SCRIPT, LOGS = "slurm.sh", "slurm-logs"
_MOST_TASKS = 1000  # Slurm's usual MaxArraySize is 1001
_SECONDS_PER_SECOND, _TO_START = (
    3.0,
    900.0,
)  # of the clock, for each simulated; and s for TurbSim and the start


def write_script(directory: Path, tasks: Sequence[Task], options: Sequence[str], at_once: int | None) -> Path:
    """The script names folders and not rows, so it stays true if the table is written again."""
    each = math.ceil(len(tasks) / _MOST_TASKS)
    groups = [tasks[n : n + each] for n in range(0, len(tasks), each)]
    longest = max(sum(_TO_START + _SECONDS_PER_SECOND * task.duration for task in group) for group in groups)
    top = directory.resolve()
    text = (
        environment()
        .get_template("slurm.sh.j2")
        .render(
            groups=[shlex.quote(",".join(task.folder.name for task in group)) for group in groups],
            at_once=at_once,
            minutes=math.ceil(longest / 60),
            logs=shlex.quote(str(top / LOGS).replace("%", "%%") + "/%A_%a.log"),
            command=shlex.join([sys.executable, "-m", "floatdeck", "run", str(top), "-j", "1", *options]),
        )
    )
    output_folder.write_file(directory / SCRIPT, text.encode(), kind="Slurm script")
    (directory / LOGS).mkdir(exist_ok=True)
    return directory / SCRIPT
