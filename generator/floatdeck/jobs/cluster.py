"""Tasks on a dask cluster, whose scheduler and workers may be missing, die or be of another version."""

from __future__ import annotations

import json
import logging
import pickle
import queue
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from floatdeck.errors import InputError
from floatdeck.version import own_version

if TYPE_CHECKING:
    from distributed import Client, Future

Task = TypeVar("Task")
Shared = TypeVar("Shared")
Result = TypeVar("Result")
_TO_START = 10.0  # s, for a scheduler that was only just started to write its file, and to answer
_TO_ANSWER = 30.0  # s, for one that is at work
_BETWEEN_CHECKS = 2.0  # s
_FILE_POLL = 0.1  # s
_RESUME = "What has finished is stored; run the same command again to resume"


def _fault(message: str) -> InputError:
    return InputError(message, key="--scheduler")


def _address(scheduler: str) -> str:
    """The address itself, or the one in a scheduler's file, which dask would wait for without end."""
    path, deadline = Path(scheduler), time.monotonic() + _TO_START
    if path.suffix.lower() != ".json" and not path.is_file():
        return scheduler
    while True:
        try:
            return str(json.loads(path.read_bytes())["address"])
        except OSError as problem:
            reason = f"cannot be read ({problem.strerror})"
        except (ValueError, KeyError, TypeError):
            reason = "holds no scheduler's address"
        if time.monotonic() > deadline:
            raise _fault(
                f"{scheduler} {reason}; name the file that `dask scheduler --scheduler-file` writes, or give the"
                " scheduler's address"
            )
        time.sleep(_FILE_POLL)


@contextmanager
def _connected(scheduler: str) -> Iterator[Client]:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs dask; install it with pip install "floatdeck[dask]"') from None
    address = _address(scheduler)
    try:
        client = distributed.Client(address, timeout=_TO_START, set_as_default=False)
    except (OSError, ValueError, AssertionError) as problem:
        source = "" if address == scheduler else f", which {scheduler} names"
        raise _fault(
            f"no dask scheduler answers at {address}{source} ({problem}); start one, or correct the address"
        ) from None
    # dask logs a traceback for each call that a lost scheduler leaves unanswered.
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        yield client
    except (OSError, CancelledError):
        raise _fault(f"the scheduler at {address} has stopped, or no longer answers. {_RESUME}") from None
    finally:
        with suppress(OSError, CancelledError):
            client.close(timeout=_BETWEEN_CHECKS)
        log.setLevel(level)


def _lacking(problem: ImportError) -> str:
    return f"no floatdeck, or an earlier one ({problem})"


def _other_version(worker: str, theirs: str, ours: str) -> InputError:
    return _fault(
        f"the worker {worker} has {theirs}, and this command is run by floatdeck {ours}; install that version for"
        " every worker, and start the workers again"
    )


class _Watch:
    """Whether the scheduler still answers, and whether each worker that has joined has this floatdeck."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self.accepted: set[str] = set()
        self.last_worker_seen = time.monotonic()
        self.warned = False
        self.due = 0.0

    def check(self) -> None:
        if time.monotonic() < self.due:
            return
        if self.client.status != "running":
            raise CancelledError
        joined = set(self.client.nthreads(callback_timeout=_TO_ANSWER))
        if new := sorted(joined - self.accepted):
            self._accept(new)
        if joined:
            self.last_worker_seen = time.monotonic()
        elif not self.warned and time.monotonic() - self.last_worker_seen > _TO_START:
            self.warned = True  # workers may well stand in a batch queue for hours
            logging.getLogger("floatdeck").warning(
                "The scheduler has no workers. floatdeck waits for one; start some, or press Ctrl-C."
            )
        self.due = time.monotonic() + _BETWEEN_CHECKS

    def _accept(self, new: list[str]) -> None:
        answers = {}
        with suppress(TimeoutError):  # a busy worker is asked again
            answers = self.client.run(own_version, workers=new, on_error="return", callback_timeout=_TO_START)
        for worker, answer in answers.items():
            if isinstance(answer, ImportError):
                raise _other_version(worker, _lacking(answer), own_version())
            if answer == own_version():
                self.accepted.add(worker)
            elif isinstance(answer, str):
                raise _other_version(worker, f"floatdeck {answer}", own_version())


@lru_cache(maxsize=1)
def _unpacked(packed: bytes) -> Any:
    return pickle.loads(packed)


def _work_there(version: str, work: bytes, shared: bytes) -> Any:
    """A worker may take a task before it has been checked, so it unpacks nothing of another version."""
    import distributed

    if own_version() != version:
        raise _other_version(distributed.get_worker().address, f"floatdeck {own_version()}", version)
    function, task = pickle.loads(work)
    return function(task, _unpacked(shared))


def cancelled_here() -> Callable[[], bool]:
    """Within a task: tells whether its client has gone, or its worker is closing. dask itself would let it go on."""
    import distributed

    worker = distributed.get_worker()
    key = worker.get_current_task()

    def is_cancelled() -> bool:
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed")

    return is_cancelled


def on_cluster(
    work: Callable[[Task, Shared], Result],
    tasks: Sequence[Task],
    shared: Shared,
    scheduler: str,
    tick: Callable[[], None] = lambda: None,
) -> Generator[tuple[Task, Result | None]]:
    """Each task as it ends, with None if every worker that took it died. `tick` is called while waiting."""

    def start(function: bytes, *arguments: object) -> Any:
        """dask sends a local function whole. A worker would die unseen of one that it had to import and could not."""
        return pickle.loads(function)(*arguments)

    with _connected(scheduler) as client, warnings.catch_warnings():
        from distributed import KilledWorker

        warnings.filterwarnings("ignore", "Sending large graph")
        watch = _Watch(client)
        watch.check()
        # As a task and not scattered data, this can be made again when the worker that held it dies.
        common = client.submit(bytes, pickle.dumps(shared), pure=False)
        function = pickle.dumps(_work_there)
        due = {
            client.submit(
                start, function, own_version(), pickle.dumps((work, task)), common, pure=False
            ): task
            for task in tasks
        }
        done: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        for future in due:
            future.add_done_callback(done.put)
        while due:
            tick()
            try:
                future = done.get(timeout=_BETWEEN_CHECKS)
                result = future.result(timeout=_BETWEEN_CHECKS)
            except queue.Empty:
                watch.check()
                continue
            except TimeoutError:  # its worker died with the result, and the task is being done again
                done.put(future)
                watch.check()
                continue
            except ImportError as problem:
                raise _other_version("that joined last", _lacking(problem), own_version()) from None
            except KilledWorker:
                result = None
            yield due.pop(future), result
            watch.check()
