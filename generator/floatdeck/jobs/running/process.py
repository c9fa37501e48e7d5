"""One process of OpenFAST or TurbSim, which never outlives floatdeck."""

from __future__ import annotations

import os
import re
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_QUOTED_LINES = 8
_POLL = 0.1  # s
_TAIL = 20_000  # bytes of a log


class RunFailed(Exception):
    """The program crashed or ran out of time. The message quotes it."""


class Stopped(Exception):
    """The run was ended on request."""


def _tail(log: Path) -> str:
    try:
        with log.open("rb") as file:
            file.seek(max(log.stat().st_size - _TAIL, 0))
            return file.read().decode(errors="replace")
    except OSError:
        return ""


def last_words(log: Path) -> str:
    lines = [line.strip() for line in re.split(r"[\r\n]+", _tail(log))]
    running = [n for n, line in enumerate(lines[:-2]) if line.startswith("Time:")]
    lines = lines[running[-1] if running else 0 :]  # what it said as it started is beside the point
    chatter = ("Time:", "t=", "*", "Aborting", "Simulation error level", "Generator speed")
    telling = [line for line in lines if line and not line.startswith(chatter)]
    return "It said: " + " ".join(telling[-_QUOTED_LINES:]) if telling else "It said nothing."


def simulated_time(log: Path) -> float:
    """How far a run has come (s)."""
    times = re.findall(r"Time:\s*(\d+(?:\.\d+)?) of", _tail(log))
    return float(times[-1]) if times else 0.0


@contextmanager
def _guarded(process: subprocess.Popen[bytes]) -> Iterator[None]:
    """Ends the process with whatever a wrapper script started.

    After a SIGKILL floatdeck can do nothing, so a shell waits for its pipe to close, and then does the same.
    """
    guard = None
    try:
        if os.name == "posix":
            guard = subprocess.Popen(
                ["/bin/sh", "-c", f"read line; kill -9 -{process.pid}"],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        yield
    finally:
        if os.name == "posix":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
        for one in filter(None, (process, guard)):
            one.kill()
            one.communicate()


def execute(
    name: str, program: str, input_file: Path, log: Path, timeout: float | None, stop: Callable[[], bool]
) -> None:
    """With one thread, unless the environment asks for more."""
    started = time.monotonic()
    environment = {
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        **os.environ,
        "GFORTRAN_UNBUFFERED_PRECONNECTED": "y",
    }
    with log.open("wb") as output:
        process = subprocess.Popen(
            [program, input_file.name],
            cwd=input_file.parent,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
        with _guarded(process):
            while process.poll() is None:
                if stop():
                    raise Stopped
                if timeout and time.monotonic() - started > timeout:
                    raise RunFailed(f"{name} did not finish within {timeout:g} s. {last_words(log)}")
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_POLL)
    if process.returncode != 0:
        if stop():  # a batch system signals all of a job's processes at once
            raise Stopped
        raise RunFailed(f"{name} stopped with status {process.returncode}. {last_words(log)}")
