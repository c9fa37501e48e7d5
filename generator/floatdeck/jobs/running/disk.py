"""The room that runs will take on the disk."""

from __future__ import annotations

import math
import shutil
from collections.abc import Sequence

from floatdeck.formats.modules import turbsim
from floatdeck.formats.run_state import stated_number
from floatdeck.jobs.running.one_run import Task
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, warning
from floatdeck.model.values import Inputs

_TEXT = 14  # bytes a number
_BY_FORMAT = {1: _TEXT, 2: 2, 3: _TEXT + 2, 4: 8, 5: _TEXT + 8}  # for each OutFileFmt
_ROSCO_LOGS = (0, 700, 4700, 9000)  # bytes a step, for each LoggingLevel
_SUMMARIES = 2e6  # bytes a run


def _channels(deck: Deck) -> int:
    modules = {id(one): one for one in deck.contents() if isinstance(one, Inputs)}.values()
    count = sum(len(one.get("OutList") or ()) for one in modules)
    for one in modules:
        nodes = one.get("BldNodes") or 50  # a blade seldom has more
        count += len(one.get("BldNd_OutList") or ()) * (one.get("BldNd_BladesOut") or 0) * nodes
    return count


def _wind_bytes(task: Task) -> float:
    path = task.folder / turbsim.INPUT_FILE
    if not path.is_file():
        return 0.0
    text = path.read_text(errors="replace")
    rows, columns, length, step = (
        stated_number(text, key) or 1.0 for key in ("NumGrid_Z", "NumGrid_Y", "AnalysisTime", "TimeStep")
    )
    return 6 * (rows * columns + 2) * length / step


def bytes_needed(deck: Deck, tasks: Sequence[Task]) -> float:
    """`deck` is that of one run. The others are taken to write the same channels as often."""
    simulation = deck.simulation
    step = simulation.number("DT")
    every = simulation["DT_Out"] if isinstance(simulation["DT_Out"], int | float) else step
    main = _channels(deck) * _BY_FORMAT.get(simulation["OutFileFmt"], _TEXT) / every
    lines = 16 * len(deck.mooring.get("OutList") or ()) / step if deck.mooring else 0.0
    logs = _ROSCO_LOGS[min(deck.rosco.get("LoggingLevel", 0), 3)] / step if deck.rosco else 0.0
    start = simulation.number("TStart")
    winds = [_wind_bytes(task) for task in tasks]
    outputs = (
        main * max(one.duration - start, 0) + (lines + logs) * one.duration + _SUMMARIES for one in tasks
    )
    return math.fsum(outputs) + (max(winds) if tasks[0].discard_wind else math.fsum(winds))


def disk_findings(deck: Deck, tasks: Sequence[Task]) -> list[Finding]:
    needed, free = bytes_needed(deck, tasks), shutil.disk_usage(tasks[0].folder).free
    if needed < free:
        return []
    message = (
        f"These runs need about {needed / 1e9:,.1f} GB, and the disk has {free / 1e9:,.1f} GB free. Make room, give"
        " --discard-wind, or write the cases from a deck with fewer channels or a longer DT_Out."
    )
    return [warning("disk-space", message)]
