"""One run, from TurbSim to the record of its outcome. Every way of running calls this."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from filelock import Timeout

from floatdeck.formats.modules import turbsim
from floatdeck.formats.run_state import LOG, RECORD, RunFolder, State, Status
from floatdeck.formats.write import MAIN_FILE
from floatdeck.jobs.running.process import RunFailed, execute, last_words
from floatdeck.jobs.running.program import Program

_PRODUCTS = ("main.*out", "main.outb", "main.*dbg*", "main.*sum", LOG, "turbsim.log")


@dataclass(frozen=True)
class Task:
    folder: Path
    duration: float  # simulated (s)
    timeout: float | None = None
    discard_wind: bool = False
    attempt: str | None = None  # the last one that had ended when the task was made


def _clear(run: RunFolder) -> None:
    """Whatever a run leaves. A wind field goes only if TurbSim can make it again."""
    wind = [turbsim.FIELD_FILE, "wind.sum"] * (run.path / turbsim.INPUT_FILE).is_file()
    for pattern in (*_PRODUCTS, *wind, RECORD):
        for path in run.path.glob(pattern):
            path.unlink()


def _keep_stale(run: RunFolder) -> None:
    """A whole output of other inputs is someone's result."""
    place = next(run.path / f"stale-{n}" for n in count(1) if not (run.path / f"stale-{n}").exists())
    place.mkdir()
    for pattern in (*_PRODUCTS, RECORD):
        for path in list(run.path.glob(pattern)):
            path.rename(place / path.name)


def _discard_empty_wind(run: RunFolder) -> None:
    field = run.path / turbsim.FIELD_FILE
    if (run.path / turbsim.INPUT_FILE).is_file() and field.is_file() and not field.stat().st_size:
        field.unlink()


def discard_broken_wind(task: Task) -> None:
    """TurbSim opens its field at the start and fills it at the end. Killed between, it leaves a deck unreadable."""
    run = RunFolder(task.folder)
    if (run.path / turbsim.FIELD_FILE).is_file():
        with suppress(Timeout, OSError), run.lock():
            _discard_empty_wind(run)


def _outcome(program: Program, task: Task, run: RunFolder, stop: Callable[[], bool]) -> Status:
    wind, log = run.path / turbsim.INPUT_FILE, run.path / LOG
    try:
        if wind.is_file():
            if program.turbsim is None:
                raise RunFailed("TurbSim was not found; name it with --turbsim.")
            execute("TurbSim", program.turbsim, wind, run.path / "turbsim.log", task.timeout, stop)
        execute("OpenFAST", program.path, run.path / MAIN_FILE, log, task.timeout, stop)
    except RunFailed as failure:
        _discard_empty_wind(run)
        return Status(State.FAILED, str(failure))
    status = run.read()[0]
    if status.state is State.MISSING:
        return Status(State.FAILED, f"OpenFAST left no whole output file. {last_words(log)}")
    return (
        status if status.state is State.DONE else status._replace(reason=f"{status.reason} {last_words(log)}")
    )


def _simulate_locked(program: Program, task: Task, run: RunFolder, stop: Callable[[], bool]) -> Status:
    found, record = run.known_status() or run.read()[0], run.record()
    ended_meanwhile = (
        record and record["state"] is not State.RUNNING and record.get("attempt") != task.attempt
    )
    if found.state is State.DONE or (ended_meanwhile and found.state not in (State.STALE, State.MISSING)):
        return found
    if found.state is State.STALE:
        _keep_stale(run)
    _clear(run)
    inputs, attempt = run.inputs.of(run.path), uuid.uuid4().hex
    try:
        run.note(Status(State.RUNNING), inputs, attempt, program.version)
        status = _outcome(program, task, run, stop)
    except BaseException:
        _clear(run)
        raise
    run.note(status, inputs, attempt, program.version)
    if task.discard_wind and status.state is State.DONE and (run.path / turbsim.INPUT_FILE).is_file():
        (run.path / turbsim.FIELD_FILE).unlink(missing_ok=True)
    return status


def simulate(program: Program, task: Task, stop: Callable[[], bool]) -> Status:
    """The state is `RUNNING` if another process has the run. Raises `Stopped` once `stop` says so."""
    run = RunFolder(task.folder)
    if not (run.path / MAIN_FILE).is_file():
        return run.status()
    try:
        with run.lock():
            return _simulate_locked(program, task, run, stop)
    except Timeout:
        return Status(State.RUNNING)
    except OSError as problem:
        return Status(State.FAILED, f"{problem.filename or run.path}: {problem.strerror}.")
