"""Writing a folder of load cases, again and again, while its runs may be going.

A run's folder is named by its inputs, so a changed run is a new folder and no input of a run is ever replaced under
it. A run that is no longer listed moves to `stale` once it has ended.
"""

from __future__ import annotations

import hashlib
import re
import shutil
import tempfile
import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from floatdeck.formats import output_folder
from floatdeck.formats.manifest import MANIFEST, Manifest, hash_of, read_manifest
from floatdeck.formats.run_state import LOCK, RunFolder, State
from floatdeck.formats.write_shared import COMMON

KIND, STALE, SOURCE = "cases", "stale", "source"
STALE_MARK = "STALE.txt"
_MARK = "This run is not in runs.csv any more. It had started, so it stays here until its end, and then goes to {}.\n"
_ABANDONED = 24 * 3600.0  # s without a change, after which a run is taken to have ended
_LARGE = 100_000  # bytes; equal files of this size are linked


class RunFiles(NamedTuple):
    own: Mapping[str, bytes]
    common: Collection[str]  # the names of the shared files that it reads


class Contents(NamedTuple):
    runs: Mapping[str, RunFiles]  # by folder
    common: Mapping[str, bytes]
    tables: Mapping[str, bytes]  # in the top folder or in SOURCE, in the order of writing

    def files(self) -> dict[str, bytes]:
        shared = {f"{COMMON}/{name}": content for name, content in self.common.items()}
        own = {
            f"{folder}/{name}": content
            for folder, run in self.runs.items()
            for name, content in run.own.items()
        }
        return {**shared, **own, **self.tables}


@dataclass
class Renewal:
    """The folders of runs, by what became of them."""

    written: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    restored: list[str] = field(default_factory=list)  # from stale, with their outputs
    moved: list[str] = field(default_factory=list)  # to `stale`
    going: list[str] = field(default_factory=list)  # stale, but perhaps still running
    removed: list[str] = field(default_factory=list)  # stale, and never started
    stale: str = ""


def put_linking(folder: Path, files: Mapping[str, bytes]) -> None:
    """A hull's files for several headings are mostly the same, and so take the disk once."""
    first: dict[bytes, Path] = {}
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if len(content) > _LARGE and first.setdefault(content, path) != path:
            output_folder.carry(first[content], path)
        else:
            path.write_bytes(content)


class _Renewer:
    def __init__(self, folder: Path, old: Manifest, contents: Contents) -> None:
        self.folder, self.old, self.contents, self.done = folder, old, contents, Renewal()
        self.files = contents.files()
        self.hashes = {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}
        self.recorded: dict[str, dict[str, str | None]] = {}  # the old manifest, by the top folder
        for name, digest in old.files.items():
            self.recorded.setdefault(name.partition("/")[0] if "/" in name else "", {})[name] = digest
        common = self.recorded.get(COMMON, {}).items()
        self.common_changes = any(self.hashes.get(name, digest) != digest for name, digest in common)
        self.done.stale = next(f"{STALE}/{n}" for n in count(1) if not (folder / STALE / str(n)).exists())

    def _others(self, run: str) -> list[Path]:
        """The files of a run's folder that are not floatdeck's unchanged inputs."""
        recorded = self.recorded.get(run, {})
        paths = (
            path
            for path in (self.folder / run).rglob("*")
            if not path.is_dir() and path.name not in (STALE_MARK, LOCK)
        )
        named = ((path, path.relative_to(self.folder).as_posix()) for path in paths)
        return [path for path, name in named if not recorded.get(name) or hash_of(path) != recorded[name]]

    def _with_old_common(self, run: str) -> str:
        """The folder under `stale` that holds the common files of this run, so that its deck stays whole."""
        mark = self.folder / run / STALE_MARK
        marked = re.search(rf"{STALE}/\d+", mark.read_text(errors="replace")) if mark.is_file() else None
        if marked and (self.folder / marked[0]).is_dir():
            return marked[0]
        stale = self.folder / self.done.stale
        if not stale.exists():
            stale.mkdir(parents=True)
            for name in self.recorded.get(COMMON, {}):
                if (self.folder / name).is_file():
                    output_folder.carry(self.folder / name, stale / name)
        return self.done.stale

    def _set_aside(self, run: str) -> None:
        stale = self._with_old_common(run)
        (self.folder / run / STALE_MARK).unlink(missing_ok=True)
        (self.folder / run).rename(self.folder / stale / run)
        self.done.moved.append(run)

    def _has_ended(self, run: str, others: Sequence[Path]) -> bool:
        """A run that `floatdeck run` did not start has no record, and writes its binary output last."""
        folder = RunFolder(self.folder / run)
        if folder.is_locked():
            return False
        if folder.record() or (folder.path / "main.outb").exists() or folder.read()[0].state is State.DONE:
            return True
        if self.common_changes and not (folder.path / "main.sum").exists():  # it would start on the new files
            return True
        return all(time.time() - path.lstat().st_mtime > _ABANDONED for path in others)

    def _retire(self, run: str) -> None:
        others = self._others(run)
        if not others and not RunFolder(self.folder / run).is_locked():
            shutil.rmtree(self.folder / run)
            self.done.removed.append(run)
        elif self._has_ended(run, others):
            self._set_aside(run)
        else:
            if not (self.folder / run / STALE_MARK).exists():
                (self.folder / run / STALE_MARK).write_text(_MARK.format(self._with_old_common(run)))
            self.done.going.append(run)

    def _is_as_wanted(self, top: Path, name: str) -> bool:
        return hash_of(top / name) == self.hashes[name]

    def _restore(self, run: str) -> bool:
        wanted = self.contents.runs[run]
        names = [*(f"{run}/{name}" for name in wanted.own), *(f"{COMMON}/{name}" for name in wanted.common)]
        for place in sorted((self.folder / STALE).glob(f"*/{run}"), reverse=True):
            if all(self._is_as_wanted(place.parent, name) for name in names):
                place.rename(self.folder / run)
                return True
        return False

    def _create(self, run: str) -> None:
        with tempfile.TemporaryDirectory(prefix=".floatdeck-", dir=self.folder) as scratch:
            output_folder.put(Path(scratch, run), self.contents.runs[run].own)
            Path(scratch, run).rename(self.folder / run)

    def _edited_common(self) -> set[str]:
        recorded = self.recorded.get(COMMON, {})
        found = {name: hash_of(self.folder / name) for name in recorded if (self.folder / name).is_file()}
        return {
            name for name, digest in found.items() if digest not in (recorded[name], self.hashes.get(name))
        }

    def _renew_run(self, run: str, edited_common: set[str]) -> None:
        """What an edited input gave is not what the table's row stands for, so it is stale too."""
        wanted, place = self.contents.runs[run], self.folder / run
        wrong = [
            f"{run}/{name}" for name in wanted.own if not self._is_as_wanted(self.folder, f"{run}/{name}")
        ]
        on_edited = any(f"{COMMON}/{name}" in edited_common for name in wanted.common) and bool(
            self._others(run)
        )
        if on_edited or any((self.folder / name).exists() for name in wrong):
            self._set_aside(run)
        if place.exists():
            for name in wrong:
                output_folder.replace_file(self.folder / name, self.files[name])
            (place / STALE_MARK).unlink(missing_ok=True)
            (self.done.written if wrong else self.done.unchanged).append(run)
        elif self._restore(run):
            self.done.restored.append(run)
        else:
            self._create(run)
            self.done.written.append(run)

    def _record(self, files: Mapping[str, str | None]) -> None:
        if read_manifest(self.folder) != Manifest(KIND, files):
            output_folder.replace_file(self.folder / MANIFEST, Manifest(KIND, files).text())

    def run(self) -> Renewal:
        runs = self.contents.runs
        loose = [name for name in self.files if name.partition("/")[0] not in runs]
        output_folder.refuse_foreign(self.folder, self.old, loose)
        self._record(
            {**self.hashes, **self.old.files}
        )  # should this end midway, the next knows its own files
        edited = self._edited_common()
        for run in sorted(self.recorded.keys() - runs.keys() - {"", COMMON, SOURCE}):
            if (self.folder / run).is_dir():
                self._retire(run)
        for run in runs:
            self._renew_run(run, edited)
        earlier = {
            name: digest
            for top in (COMMON, SOURCE, "")
            for name, digest in self.recorded.get(top, {}).items()
        }
        gone = [] if self.done.going else [name for name in earlier if name not in self.files]
        changed = [name for name in loose if not self._is_as_wanted(self.folder, name)]
        output_folder.keep_edits(self.folder, self.old, [*changed, *gone], self.hashes)
        for name in changed:
            output_folder.replace_file(self.folder / name, self.files[name])
        for name in gone:
            (self.folder / name).unlink(missing_ok=True)
        going = {name: digest for run in self.done.going for name, digest in self.recorded[run].items()}
        self._record({**(earlier if going else {}), **going, **self.hashes})
        return self.done


def write(folder: Path, contents: Contents, force: bool, inputs: Collection[str]) -> Renewal:
    """A new folder appears whole or not at all. In an old one, only what has changed is touched."""
    output_folder.check_target(folder, force, inputs, kind=KIND)
    old = read_manifest(folder) if folder.is_dir() else None
    if old is None:
        with output_folder.staged(folder, force, inputs, kind=KIND) as stage:
            put_linking(stage, contents.files())
        return Renewal(written=list(contents.runs))
    with output_folder.writing(folder, "folder"):
        return _Renewer(folder, old, contents).run()
