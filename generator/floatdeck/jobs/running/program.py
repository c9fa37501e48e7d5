"""Finding OpenFAST and TurbSim, and telling the version."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

from floatdeck.errors import InputError
from floatdeck.formats.syntax.layout import VERSIONS
from floatdeck.formats.versions import nearest_writable

_HOW_TO_GET = (
    "install it with `conda install -c conda-forge openfast` or from"
    " https://github.com/OpenFAST/openfast/releases, and name it with --openfast or $OPENFAST; verify"
    " --write-only needs none"
)
_STATE_IT = "state its version with --openfast-version"
_NAME = re.compile(r"(?<![\w/\\])OpenFAST(?![\w/\\])", re.IGNORECASE)
_VERSION = re.compile(r"OpenFAST-v?(?P<short>\d+\.\d+)(?:\.\d+)?(?P<later_commit>\S*-g[0-9a-f]+)?")
_NOT_STARTED = (126, 127)  # the statuses of a shell or a loader that cannot start a program


@dataclass
class Program:
    path: str
    version: str  # empty if unknown, as in a build from a source archive
    turbsim: str | None = None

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
            " written for. If it is another, state that with --openfast-version, or with the key"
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

    @staticmethod
    def is_there(name: str | None) -> bool:
        return bool(shutil.which(name or os.environ.get("OPENFAST") or "openfast"))

    @classmethod
    def for_runs(
        cls, name: str | None, turbsim: str | None, stated: str | None, deck_version: str, needs_wind: bool
    ) -> tuple[Program, str]:
        """The program for decks that are already written, and any doubt of its version."""
        program, doubt = cls.find(name, stated).for_deck(deck_version)
        if program.version != deck_version:
            raise InputError(
                f"this is OpenFAST {program.version}, and the decks are for {deck_version}; name that version with"
                f" --openfast, or write them again with `floatdeck cases --openfast-version {program.version}`",
                program.path,
            )
        if needs_wind:
            program.find_turbsim(turbsim)
            if program.turbsim is None:
                raise InputError(
                    "TurbSim was not found; it comes with OpenFAST. Name it with --turbsim or $TURBSIM"
                )
        return program, doubt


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
