"""Where the points of a sweep are worked out: in this process, in local ones, or on a dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import warnings
from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

from floatdeck.errors import DesignError, FloatdeckError, InputError
from floatdeck.jobs import upscale
from floatdeck.jobs.compare import Row, failed_row, row_of
from floatdeck.jobs.load_case import Sources
from floatdeck.jobs.termination import ending_on_terminate
from floatdeck.jobs.verify import runner
from floatdeck.jobs.verify.program import Program
from floatdeck.model.case import Case

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_sources = Sources()  # of a local worker process


@dataclass(frozen=True)
class Task:
    name: str
    case: Case
    deck_folder: Path | None
    tests: tuple[str, ...]
    openfast: str | None


def work(task: Task, sources: Sources) -> tuple[str, Row]:
    """The task's name and row. Without a deck or a run to make, shape methods stop short of the panel solver."""
    designed = False
    try:
        whole = bool(task.deck_folder or task.tests)
        deck = upscale.design(task.case, sources, sizing_only=not whole)
        row, designed = row_of(deck, judged=whole or task.case.method == "froude"), True
        row["warnings"] = " ".join(found.message for found in upscale.case_doubts(deck))
        if task.deck_folder:
            upscale.write_design(deck, task.deck_folder, force=True)
        if task.tests:
            result = runner.run(deck, runner.plan(deck, task.tests), Program.find(task.openfast), jobs=1)
            missed = "; ".join(
                f"{one.test}: {one.quantity}, {one.criterion}"
                for one in result.outcomes
                if one.passed is False
            )
            row |= {
                "verified": result.ok,
                **({} if result.ok else {"status": "failed", "reason": f"OpenFAST: {missed}"}),
            }
    except DesignError as problem:
        row = failed_row(problem)
    except (
        FloatdeckError
    ) as problem:  # it may lie with the disk or the program, and be mended by the next run
        row = {**failed_row(problem), "retry": designed}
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
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs dask; install it with pip install "floatdeck[dask]"') from None
    try:
        client = (
            distributed.Client(scheduler_file=scheduler)
            if scheduler.endswith(".json")
            else distributed.Client(scheduler)
        )
    except (OSError, ValueError) as problem:
        raise InputError(f"no dask scheduler answers at {scheduler}: {problem}", key="--scheduler") from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        # As a task and not scattered data, the decks can be made again when the worker that held them dies.
        shared = client.submit(pickle.loads, pickle.dumps(sources), pure=False)
        names = {client.submit(work, task, shared, pure=False): task.name for task in tasks}
        for future in distributed.as_completed(names):
            try:
                yield future.result()
            except distributed.KilledWorker:
                yield names[future], {**failed_row("every worker that took this point died"), "retry": True}
