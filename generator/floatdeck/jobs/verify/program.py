"""Finding OpenFAST, running it, and reading what it writes."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import threading
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from floatdeck.errors import InputError
from floatdeck.formats.syntax.layout import VERSIONS
from floatdeck.formats.versions import nearest_writable
from floatdeck.model.values import Array

Series = dict[str, Array]
LOG = "openfast.log"
_HOW_TO_GET = (
    "install it with `conda install -c conda-forge openfast` or from"
    " https://github.com/OpenFAST/openfast/releases, and name it with --openfast or $OPENFAST; --write-only"
    " needs none"
)
_STATE_IT = "state its version with --openfast-version"
_NAME = re.compile(r"(?<![\w/\\])OpenFAST(?![\w/\\])", re.IGNORECASE)
_VERSION = re.compile(r"OpenFAST-v?(?P<short>\d+\.\d+)(?:\.\d+)?(?P<later_commit>\S*-g[0-9a-f]+)?")
_NOT_STARTED = (126, 127)  # the statuses of a shell or a loader that cannot start a program
_QUOTED_LINES = 8
_POLL = 0.1  # s


class RunFailed(Exception):
    """OpenFAST crashed, gave NaN or ran out of time. The message quotes it."""


@dataclass
class Program:
    path: str
    version: str  # empty if unknown, as in a build from a source archive
    turbsim: str | None = None
    stop: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def find(cls, name: str | os.PathLike[str] | None = None, stated: str | None = None) -> Program:
        """The program named, or that of $OPENFAST, or the one on the PATH.

        `stated` is the version whose files it reads, which counts unless the program is a known release.
        """
        wanted = os.fspath(name or os.environ.get("OPENFAST") or "openfast")
        path = shutil.which(wanted)
        if path is None:
            raise InputError(f"OpenFAST was not found as {wanted}; {_HOW_TO_GET}")
        said = _introduction(path)
        found = _VERSION.search(said)
        told = found["short"] if found else ""
        if stated and not (found and told in VERSIONS and not found["later_commit"]):
            return cls(str(Path(path).absolute()), stated)
        if not _NAME.search(said):
            raise InputError(
                f"the program does not call itself OpenFAST; name OpenFAST, or {_STATE_IT}", path
            )
        if told and told not in VERSIONS:
            raise InputError(
                f"this is OpenFAST {told}; floatdeck writes decks for {', '.join(VERSIONS)}. If the program reads"
                f" one of those, {_STATE_IT}",
                path,
            )
        return cls(str(Path(path).absolute()), told)

    def for_deck(self, version: str) -> tuple[Program, str]:
        """A program of unknown version is taken to read the deck's. The warning that says so comes second."""
        if self.version:
            return self, ""
        assumed = nearest_writable(version)
        return replace(self, version=assumed), (
            f"{self.path} does not tell its version, so it is taken for OpenFAST {assumed}, which the deck is"
            " written for. If it is another, state that with verify's --openfast-version, or with the key"
            " openfast_version of a sweep."
        )

    def find_turbsim(self, name: str | None = None) -> None:
        """The program named, or that of $TURBSIM, or one beside OpenFAST or on the PATH, if there is any."""
        wanted = name or os.environ.get("TURBSIM")
        places = [wanted] if wanted else [str(Path(self.path).with_name("turbsim")), "turbsim"]
        path = next(filter(None, map(shutil.which, places)), None)
        if wanted and path is None:
            raise InputError(f"TurbSim was not found as {wanted}; it comes with OpenFAST")
        self.turbsim = path and str(Path(path).absolute())

    def make_wind(self, wind_input: Path, timeout: float) -> None:
        assert self.turbsim is not None
        self._execute("TurbSim", self.turbsim, wind_input, wind_input.with_name("turbsim.log"), timeout)

    def run(self, main_file: Path, timeout: float) -> Series:
        """Run a deck whose output is text."""
        self._execute("OpenFAST", self.path, main_file, main_file.with_name(LOG), timeout)
        return read_output(main_file.with_suffix(".out"), main_file.with_name(LOG))

    def _execute(self, name: str, path: str, main_file: Path, log: Path, timeout: float) -> None:
        """Setting `stop` ends the process."""
        deadline = time.monotonic() + timeout
        environment = {
            "OMP_NUM_THREADS": "1",
            "OPENBLAS_NUM_THREADS": "1",
            **os.environ,
            "GFORTRAN_UNBUFFERED_PRECONNECTED": "y",
        }
        with log.open("wb") as output:
            process = subprocess.Popen(
                [path, main_file.name],
                cwd=main_file.parent,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
            try:
                while process.poll() is None and not self.stop.wait(_POLL):
                    if time.monotonic() > deadline:
                        raise RunFailed(f"{name} did not finish within {timeout:g} s. {_last_words(log)}")
            finally:
                _end(process)
        if process.returncode != 0:
            raise RunFailed(f"{name} stopped with status {process.returncode}. {_last_words(log)}")


def _introduction(path: str) -> str:
    """What the program prints when it is asked for its version."""
    try:
        answer = subprocess.run(
            [path, "-v"], capture_output=True, stdin=subprocess.DEVNULL, timeout=60, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as problem:
        raise InputError(f"the program does not start: {problem}", path) from None
    if answer.returncode in _NOT_STARTED:
        reason = " ".join(answer.stderr.decode(errors="replace").split()) or f"status {answer.returncode}"
        raise InputError(f"the program does not start: {reason}", path)
    return answer.stdout.decode(errors="replace")


def _end(process: subprocess.Popen[bytes]) -> None:
    """End the process, and whatever a wrapper script started."""
    if process.poll() is None:
        if hasattr(os, "killpg"):
            os.killpg(process.pid, 9)
        process.kill()
    process.wait()


def _last_words(log: Path) -> str:
    lines = [line.strip() for line in re.split(r"[\r\n]+", log.read_text(errors="replace"))]
    telling = [
        line
        for line in lines
        if line and not line.startswith(("Time:", "t=", "*", "Aborting", "Simulation error level"))
    ]
    return "It said: " + " ".join(telling[-_QUOTED_LINES:]) if telling else "It said nothing."


def simulated_time(folder: Path) -> float:
    """How far a run has come, from its log (s)."""
    try:
        times = re.findall(r"Time:\s*([\d.]+) of", (folder / LOG).read_text(errors="replace")[-2000:])
    except OSError:
        return 0.0
    return float(times[-1]) if times else 0.0


def read_output(path: Path, log: Path) -> Series:
    """Each channel by its name in lower case."""
    try:
        lines = path.read_text(errors="replace").splitlines()
        start = next(n for n, line in enumerate(lines) if line.split()[:1] == ["Time"])
        values = np.array([line.split() for line in lines[start + 2 :] if line.strip()], dtype=float)
        series = dict(zip(lines[start].lower().split(), values.T, strict=True))
    except (OSError, StopIteration, ValueError):
        raise RunFailed(f"OpenFAST left no whole output file. {_last_words(log)}") from None
    for name, channel in series.items():
        if not np.isfinite(channel).all():
            raise RunFailed(
                f"{name} became NaN at {series['time'][np.isfinite(channel).argmin()]:g} s."
                f" {_last_words(log)}"
            )
    return series
