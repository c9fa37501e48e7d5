"""Many runs at once, on this machine's cores or on a dask cluster."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import closing
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from floatdeck.formats.run_state import LOG, State, Status
from floatdeck.jobs import cluster
from floatdeck.jobs.running.one_run import Task, simulate
from floatdeck.jobs.running.process import simulated_time
from floatdeck.jobs.running.program import Program

Progress = Callable[[float, float], None]  # simulated seconds done, and due
Outcomes = Generator[tuple[Task, Status]]
Runner = Callable[[Sequence[Task], Callable[[], None]], Outcomes]  # it calls the function while it waits
_TICK = 1.0  # s


class Wanted(NamedTuple):
    """The programs as the user named them. Each worker of a cluster looks for its own."""

    openfast: str | None
    turbsim: str | None
    stated_version: str | None
    deck_version: str
    needs_wind: bool


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _here(program: Program, jobs: int, tasks: Sequence[Task], tick: Callable[[], None]) -> Outcomes:
    stop, pool = threading.Event(), ThreadPoolExecutor(jobs)
    try:
        running = {pool.submit(simulate, program, task, stop.is_set): task for task in tasks}
        while running:
            for future in wait(running, _TICK, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
            tick()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def locally(program: Program, jobs: int | None) -> Runner:
    return partial(_here, program, jobs or usable_cores())


@lru_cache(maxsize=4)
def _workers_program(wanted: Wanted) -> Program:
    return Program.for_runs(*wanted)[0]


def _simulate_there(task: Task, wanted: Wanted) -> Status:
    if not task.folder.is_dir():
        return Status(State.FAILED, "The worker does not see this folder; the cluster needs a shared disk.")
    return simulate(_workers_program(wanted), task, cluster.cancelled_here())


def _there(wanted: Wanted, scheduler: str, tasks: Sequence[Task], tick: Callable[[], None]) -> Outcomes:
    with closing(cluster.on_cluster(_simulate_there, tasks, wanted, scheduler, tick)) as finished:
        for task, status in finished:
            yield task, status or Status(State.FAILED, "Every worker that took this run died.")


def on_cluster(wanted: Wanted, scheduler: str) -> Runner:
    return partial(_there, wanted, scheduler)


def simulate_all(
    runner: Runner,
    tasks: Sequence[Task],
    progress: Progress | None = None,
    ended: Callable[[Task, Status], None] | None = None,
) -> dict[Path, Status]:
    """The tasks start in their order. One that another process has is waited for."""
    outcomes: dict[Path, Status] = {}
    due, next_tick = sum(task.duration for task in tasks), 0.0

    def tick() -> None:
        nonlocal next_tick
        if progress and time.monotonic() > next_tick:
            done = (
                task.duration if task.folder in outcomes else simulated_time(task.folder / LOG)
                for task in tasks
            )
            progress(min(sum(done), due), due)
            next_tick = time.monotonic() + _TICK

    while waiting := [task for task in tasks if task.folder not in outcomes]:
        with closing(runner(waiting, tick)) as finished:
            for task, status in finished:
                if status.state is not State.RUNNING:
                    outcomes[task.folder] = status
                    if ended:
                        ended(task, status)
        if len(outcomes) < len(tasks):
            time.sleep(_TICK)
    return outcomes
