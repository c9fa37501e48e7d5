"""How far a run has come: whether its output is whole, and belongs to its inputs as they are today."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator, Mapping
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from filelock import FileLock, Timeout

from floatdeck.errors import InputError
from floatdeck.formats.manifest import hash_of, read_manifest
from floatdeck.formats.modules import turbsim
from floatdeck.formats.output_folder import replace_file
from floatdeck.formats.outputs import CutOff, Output, read_output
from floatdeck.formats.write import MAIN_FILE

RECORD, LOCK, LOG = "run.json", ".run.lock", "openfast.log"
OUTPUTS = ("main.outb", "main.out")
_LARGEST_REFERRER = 150_000  # bytes; a larger file is data, and names no other
_NAME = re.compile(rb'"([^"\n]+)"|([\w./-]*[A-Za-z_][\w./-]*)')
_LEAST_WATCHED, _MOSTLY = 6, 0.9
_WATCHED = re.compile(r"ptfm|twrbs|fairten|anchten|rotspeed|ttdsp|yawbr", re.IGNORECASE)
_ABSURD, _CAPSIZED = 1e13, 90.0
_CLOCK_DOUBT = 2.0  # s


class State(StrEnum):
    DONE = "done"
    MISSING = "missing"
    RUNNING = "running"
    FAILED = "failed"
    STALE = "stale"
    CUT_OFF = "cut-off"
    DIVERGED = "diverged"


class Status(NamedTuple):
    state: State
    reason: str = ""


def stated(text: str, key: str) -> str | None:
    """The value of one input, without reading its deck."""
    found = re.search(rf'(?im)^\s*"?([^\s"]+)"?\s+{key}\s', text)
    return found[1] if found else None


def stated_number(text: str, key: str) -> float | None:
    try:
        return float((stated(text, key) or "").lower().replace("d", "e"))
    except ValueError:
        return None


def _packed_nan(output: Output) -> str | None:
    """A packed file stores NaN at an end of its channel's range. No sound run has most channels there at once."""
    if output.stored.dtype.kind != "i":
        return None
    watched = [
        n
        for name, n in output.columns.items()
        if _WATCHED.match(name) and (output.stored[:, n] != output.stored[0, n]).any()
    ]
    last = output.stored[-1, watched]
    if len(watched) < _LEAST_WATCHED or (last == np.iinfo(last.dtype).max).mean() < _MOSTLY:
        return None
    return (
        f"Most motions and loads are NaN at {output.time[-1]:g} s, which a packed file stores as a maximum."
    )


def divergence(output: Output) -> str | None:
    """Other channels, such as a standing rotor's tip-speed ratio, may be NaN in a sound run."""
    if packed := _packed_nan(output):
        return packed
    for name, column in output.columns.items():
        if _WATCHED.match(name):
            limit = _CAPSIZED if name.lower() in ("ptfmroll", "ptfmpitch") else _ABSURD
            values = output.values(column)
            if (wild := ~(np.abs(values) < limit)).any():
                at = int(wild.argmax())
                became = "became NaN" if np.isnan(values[at]) else f"reached {values[at]:.3g}"
                return f"{name} {became} at {output.time[at]:g} s."
    return None


class Inputs:
    """The hashes of the files that runs read. Common files are read once."""

    def __init__(self) -> None:
        self._hashes: dict[str, str | None] = {}
        self._named: dict[str, list[str]] = {}

    def hash(self, path: Path) -> str | None:
        name = os.path.normpath(path)
        if name not in self._hashes:
            self._hashes[name] = hash_of(Path(name).resolve())
        return self._hashes[name]

    def _named_in(self, path: Path) -> Iterator[str]:
        """Files by their paths. A library is left out, since it differs between machines."""
        if path.stat().st_size > _LARGEST_REFERRER:
            return
        words = {os.fsdecode(quoted or bare) for quoted, bare in _NAME.findall(path.read_bytes())}
        for word in sorted(one for one in words if "." in one or "/" in one):
            place = Path(os.path.normpath(path.parent / word))
            is_foreign_library = os.path.isabs(word) and place.suffix in (".so", ".dll", ".dylib")  # noqa: PTH117
            if is_foreign_library or place.name == turbsim.FIELD_FILE or not word.isprintable():
                continue
            if os.path.isfile(place):  # noqa: PTH113 (it takes a name that is too long)
                yield str(place)
            elif "/" in word and os.path.isdir(place.parent):  # noqa: PTH112 (the root of WAMIT's files)
                yield from (
                    str(one) for one in place.parent.iterdir() if one.stem == place.name and one.is_file()
                )

    def of(self, folder: Path) -> dict[str, str | None]:
        """By their paths from the run's folder."""
        due = [
            os.path.normpath(folder / name)
            for name in (MAIN_FILE, turbsim.INPUT_FILE)
            if (folder / name).is_file()
        ]
        found = set(due)
        while due:
            name = due.pop()
            if name not in self._named:
                self._named[name] = list(self._named_in(Path(name)))
            due += (new := set(self._named[name]) - found)
            found |= new
        paths = {Path(os.path.relpath(name, folder)).as_posix(): Path(name) for name in sorted(found)}
        return {
            name: self.hash(path)
            for name, path in paths.items()
            if not name.startswith("main.") or name == MAIN_FILE
        }


class RunFolder:
    """The folder of one run, with `main.fst`."""

    def __init__(self, path: Path, inputs: Inputs | None = None) -> None:
        self.path, self.inputs = path, inputs or Inputs()

    def main_number(self, key: str) -> float | None:
        try:
            return stated_number((self.path / MAIN_FILE).read_text(errors="replace"), key)
        except OSError:
            return None

    def lock(self) -> FileLock:
        """Whoever runs the folder holds this. The system frees it when that process dies."""
        return FileLock(self.path / LOCK, timeout=0)

    def is_locked(self) -> bool:
        if not (self.path / LOCK).exists():
            return False
        try:
            with self.lock():
                return False
        except Timeout:
            return True
        except OSError:  # a folder that may only be read
            return False

    def record(self) -> dict[str, Any]:
        """What `floatdeck run` noted; empty if another started the run."""
        try:
            record = json.loads((self.path / RECORD).read_bytes())
            return {**record, "state": State(record["state"]), "inputs": dict(record["inputs"])}
        except (OSError, ValueError, KeyError, TypeError):
            return {}

    def note(self, status: Status, inputs: Mapping[str, str | None], attempt: str, version: str) -> None:
        output = self.output_file()
        record = {
            "format_version": 1,
            **status._asdict(),
            "attempt": attempt,
            "openfast_version": version,
            "output_bytes": output and output.stat().st_size,
            **({} if status.state is State.RUNNING else {"summary": hash_of(self.path / "main.sum")}),
            "inputs": inputs,
        }
        replace_file(self.path / RECORD, json.dumps(record, indent=1).encode())

    def output_file(self) -> Path | None:
        return next((self.path / name for name in OUTPUTS if (self.path / name).is_file()), None)

    def read(self) -> tuple[Status, Output | None]:
        """The output, judged by its content alone."""
        path, end = self.output_file(), self.main_number("TMax")
        if path is None:
            started = (self.path / "main.sum").exists()
            return Status(State.MISSING, "It has started, and has no output." * started), None
        try:
            output = read_output(path)
        except CutOff as problem:
            return Status(State.CUT_OFF, f"{path.name}: {problem.message}."), None
        except InputError as problem:
            return Status(State.FAILED, f"{path.name}: {problem.message}."), None
        if wild := divergence(output):
            return Status(State.DIVERGED, wild), None
        if end and output.time[-1] < end - 1.5 * (output.time[-1] - output.time[-2]) - 1e-4:
            return Status(State.CUT_OFF, f"The output ends at {output.time[-1]:g} s of {end:g}."), None
        return Status(State.DONE), output

    def edited(self, written: Mapping[str, str | None]) -> list[str]:
        """The inputs that are not as the manifest of the folder above has them."""
        return [
            name
            for name, digest in self.inputs.of(self.path).items()
            if written.get(Path(os.path.normpath(Path(self.path.name, name))).as_posix()) != digest
        ]

    def _newer_inputs(self, output: Path) -> list[str]:
        """Without a record only times can tell. Copying changes those, so inputs that the folder's name hashes pass."""
        since = output.stat().st_mtime + _CLOCK_DOUBT
        newer = [name for name in self.inputs.of(self.path) if (self.path / name).stat().st_mtime > since]
        if (
            newer
            and re.search(r"-[0-9a-f]{8}$", self.path.name)
            and (manifest := read_manifest(self.path.parent))
        ):
            return [name for name in self.edited(manifest.files) if name in newer]
        return newer

    def known_status(self) -> Status | None:
        """What can be told without reading the output, for a run that no other process holds."""
        record, output = self.record(), self.output_file()
        if not (self.path / MAIN_FILE).is_file():
            return Status(State.MISSING, "Its deck is gone; write it again with `floatdeck cases --force`.")
        changed = [
            name
            for name, digest in record.get("inputs", {}).items()
            if self.inputs.hash(self.path / name) != digest
        ]
        if output and (not record or self._has_later_summary()):
            changed, record = self._newer_inputs(output), {}
        if changed:
            said = f"{changed[0]} has changed since the run."
            return Status(State.STALE, said) if output else Status(State.MISSING)
        if record.get("state") is State.RUNNING:
            return Status(State.CUT_OFF, "It was killed.")
        if record.get("state") in (State.FAILED, State.DIVERGED, State.CUT_OFF):
            return Status(record["state"], str(record.get("reason", "")))
        if (
            output
            and record.get("state") is State.DONE
            and output.stat().st_size == record.get("output_bytes")
        ):
            return Status(State.DONE)
        return None

    def _has_later_summary(self) -> bool:
        """OpenFAST writes main.sum as it starts, with the date, so another one is of a later run by hand."""
        return hash_of(self.path / "main.sum") != self.record().get(
            "summary", hash_of(self.path / "main.sum")
        )

    def status(self) -> Status:
        return Status(State.RUNNING) if self.is_locked() else self.known_status() or self.read()[0]

    def finished(self) -> tuple[Status, Output | None]:
        """The status, with the output if that is sound."""
        known = Status(State.RUNNING) if self.is_locked() else self.known_status()
        return (known, None) if known and known.state is not State.DONE else self.read()
