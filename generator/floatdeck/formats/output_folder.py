"""Output folders that appear whole or not at all, and never cost a file that floatdeck did not write."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from floatdeck.errors import InputError

MANIFEST = ".floatdeck"


def _entries(folder: Path) -> Iterator[Path]:
    """Every file, link and empty folder below `folder`."""
    for entry in sorted(folder.iterdir()):
        if entry.is_dir() and not entry.is_symlink() and any(entry.iterdir()):
            yield from _entries(entry)
        else:
            yield entry


def _own_files(folder: Path) -> set[str]:
    manifest = folder / MANIFEST
    return {MANIFEST, *manifest.read_text(errors="replace").splitlines()} if manifest.is_file() else set()


def check_target(folder: Path, force: bool, inputs: Collection[str] = ()) -> None:
    """Refuse, before any work is done, a folder that may not be written."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError("this is a file, where a folder is to be written; choose another name", str(folder))
    if not any(folder.iterdir()):
        return
    own = _own_files(folder)
    if not own:
        raise InputError(
            "the folder holds files, and floatdeck did not write it; choose another", str(folder)
        )
    if not force:
        raise InputError("the folder exists; choose another, or replace it with --force", str(folder))
    for name in sorted(own):
        if str((folder / name).resolve()) in inputs:
            raise InputError(
                f"its {name} is an input of this run, and is never written to; choose another folder",
                str(folder),
            )


def put(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _keep_foreign(old: Path, new: Path) -> None:
    own = _own_files(old)
    for entry in _entries(old):
        name = entry.relative_to(old).as_posix()
        if name in own:
            continue
        if entry.is_dir() and not entry.is_symlink():
            (new / name).mkdir(parents=True, exist_ok=True)
            continue
        if (new / name).exists():
            raise InputError(
                f"floatdeck did not write {name}, and would have to replace it; move it away", str(old)
            )
        (new / name).parent.mkdir(parents=True, exist_ok=True)
        try:
            os.link(entry, new / name, follow_symlinks=False)
        except (OSError, NotImplementedError):
            shutil.copy2(entry, new / name, follow_symlinks=False)


@contextmanager
def staged(folder: Path, force: bool, inputs: Collection[str] = ()) -> Iterator[Path]:
    """A scratch folder to fill. It takes the place of `folder` only when the block ends without an error."""
    check_target(folder, force, inputs)
    target = folder.resolve()
    if target.exists() and Path.cwd().is_relative_to(target):
        raise InputError(
            "the working folder cannot be replaced while in use; name a folder inside it", str(folder)
        )
    try:
        nearest = next(parent for parent in target.parents if parent.exists())
        with tempfile.TemporaryDirectory(prefix=".floatdeck-", dir=nearest) as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            new.mkdir()
            yield new
            names = [entry.relative_to(new).as_posix() for entry in _entries(new)]
            (new / MANIFEST).write_text("".join(f"{name}\n" for name in names))
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                if target.exists():
                    _keep_foreign(target, new)
                    target.rename(old)
                new.rename(target)
            finally:
                if old.exists() and not target.exists():
                    old.rename(target)
    except OSError as problem:
        raise InputError(f"the folder cannot be written: {problem.strerror}", str(folder)) from None


def write_file(path: Path, content: bytes, inputs: Collection[str] = ()) -> None:
    """Write one file, whole or not at all."""
    if str(path.resolve()) in inputs:
        raise InputError(
            "this is an input of the run, and is never written to; choose another name", str(path)
        )
    scratch = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            scratch.write_bytes(content)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as problem:
        raise InputError(f"the file cannot be written: {problem.strerror}", str(path)) from None
