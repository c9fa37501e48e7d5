"""Where the points of a sweep are worked out: in this process, or in local ones."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from floatdeck.errors import DesignError, FloatdeckError, InputError
from floatdeck.jobs import cluster, upscale
from floatdeck.jobs.compare import Row, failed_row, row_of
from floatdeck.jobs.load_case import Sources
from floatdeck.jobs.running.program import Program
from floatdeck.jobs.termination import ending_on_terminate
from floatdeck.jobs.verify import runner
from floatdeck.model.case import Case
from floatdeck.model.deck import Deck

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_sources = Sources()  # of a local worker process


@dataclass(frozen=True)
class Task:
    name: str
    case: Case
    deck_folder: Path | None
    tests: tuple[str, ...]
    openfast: str | None


def _verified(deck: Deck, task: Task, row: Row) -> Row:
    program, doubt = Program.find(task.openfast).for_deck(deck.provenance.version)
    result = runner.run(deck, runner.plan(deck, task.tests), program, jobs=1)
    missed = [one for one in result.outcomes if one.passed is False]
    row = row | {"verified": result.ok, "warnings": f"{row['warnings']} {doubt}".strip()}
    if missed:
        reasons = "; ".join(f"{one.test}: {one.quantity}, {one.criterion}" for one in missed)
        row |= {"status": "failed", "reason": f"OpenFAST: {reasons}"}
        # A run that did not end may have lacked memory, time, disk space or its controller's library.
        row["retry"] = any(one.quantity == "run" for one in missed)
    return row


def work(task: Task, sources: Sources) -> tuple[str, Row]:
    """The task's name and row. Without a deck or a run to make, shape methods stop short of the panel solver.

    Only a design, or the proof that there is none, is a result. Any other row is marked `retry`, and is not stored.
    """
    try:
        whole = bool(task.deck_folder or task.tests)
        deck = upscale.design(task.case, sources, sizing_only=not whole)
        row = row_of(deck, judged=whole or task.case.method == "froude")
        row["warnings"] = " ".join(found.message for found in upscale.case_doubts(deck))
        if task.deck_folder:
            upscale.write_design(deck, task.deck_folder, force=True)
        if task.tests:
            row = _verified(deck, task, row)
    except DesignError as problem:
        row = failed_row(problem)
    except FloatdeckError as problem:  # it may lie with a package, a file, the disk or the program
        row = {**failed_row(problem), "retry": True}
    except Exception as problem:  # one point must not cost the others their table
        row = {
            **failed_row(f"floatdeck failed on this point ({type(problem).__name__}: {problem})"),
            "retry": True,
        }
    return task.name, row


def _receive(packed: bytes) -> None:
    global _sources
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent too, which ends its workers
    _sources = pickle.loads(packed)


def _work_here(task: Task) -> tuple[str, Row]:
    with ending_on_terminate():
        try:
            return work(task, _sources)
        except KeyboardInterrupt:  # the point's scratch files and runs are gone by now
            os._exit(1)  # the pool would hand this process its next point


def locally(tasks: Sequence[Task], sources: Sources, jobs: int) -> Generator[tuple[str, Row]]:
    if min(jobs, len(tasks)) <= 1:
        yield from (work(task, sources) for task in tasks)
        return
    unset = {key: value for key, value in _ONE_THREAD.items() if key not in os.environ}
    os.environ.update(unset)  # the workers read these as they start
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        min(jobs, len(tasks)), multiprocessing.get_context("spawn"), _receive, (pickle.dumps(sources),)
    )
    try:
        yield from (
            future.result() for future in as_completed([pool.submit(_work_here, task) for task in tasks])
        )
    except BrokenExecutor:
        raise InputError(
            "a worker process died, perhaps for lack of memory; run the sweep again to resume it, with fewer"
            " --jobs"
        ) from None
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        for key in unset:
            del os.environ[key]


def on_cluster(tasks: Sequence[Task], sources: Sources, scheduler: str) -> Generator[tuple[str, Row]]:
    with closing(cluster.on_cluster(work, tasks, sources, scheduler)) as finished:
        for task, result in finished:
            yield result or (
                task.name,
                {**failed_row("every worker that took this point died"), "retry": True},
            )
