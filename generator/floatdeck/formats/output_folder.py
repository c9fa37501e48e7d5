"""The one rule for every write: floatdeck replaces only what it wrote, as that kind of thing, and unchanged since.

A kind is any short name, such as "deck", "figures" or "cases". What was changed since is kept as a copy, and named
in a warning of the "floatdeck" logger. Each folder or file appears whole or not at all.
"""

from __future__ import annotations

import errno
import hashlib
import itertools
import logging
import os
import shutil
import tempfile
import uuid
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from floatdeck.errors import InputError
from floatdeck.formats import manifest
from floatdeck.formats.manifest import MANIFEST, SWEEP_MANIFEST, Manifest, hash_of, read_manifest

KEPT = ".kept"
_KINDS = {
    "figures": "a report's figures",
    "verification": "the runs of verify",
    "tables": "the tables of results",
    "junit": "JUnit results",
    "cases": "load cases",
}
_CAUSES = {
    errno.ELOOP: "its path runs through links that point to each other",
    errno.ENAMETOOLONG: "the name is too long",
    errno.ENOTDIR: "a part of its path is a file",
    errno.EACCES: "permission is denied",
}


def _named(kind: str) -> str:
    return _KINDS.get(kind, f"a {kind}")


@contextmanager
def writing(path: Path, what: str) -> Iterator[None]:
    """Turns what the system refuses into a message. `what` is "file" or "folder"."""
    try:
        yield
    except OSError as problem:
        cause = _CAUSES.get(problem.errno or 0, problem.strerror)
        raise InputError(f"the {what} cannot be written: {cause}", str(path)) from None


def _real(path: Path) -> Path:
    """The path without links. One that cannot exist, or cannot be made, raises an OSError."""
    if "\0" in str(path):
        raise OSError(errno.EINVAL, "the name holds a character that no name may")
    real = Path(os.path.realpath(path))
    try:
        real.stat()
    except FileNotFoundError:
        if any(len(os.fsencode(part)) > 255 for part in real.parts):
            raise OSError(errno.ENAMETOOLONG, "") from None
    if not os.access(next(parent for parent in (*real.parents, real) if parent.exists()), os.W_OK | os.X_OK):
        raise OSError(errno.EACCES, "")
    return real


def _entries(folder: Path) -> Iterator[Path]:
    """Every file, link and empty folder below `folder`."""
    for entry in sorted(folder.iterdir()):
        if entry.is_dir() and not entry.is_symlink() and any(entry.iterdir()):
            yield from _entries(entry)
        else:
            yield entry


def _own(folder: Path, kind: str) -> Manifest | None:
    """The manifest of a folder of this kind; None if it is absent or empty. Any other folder is refused."""
    if not folder.exists():
        return None
    if not folder.is_dir():
        raise InputError("this is a file, where a folder is to be written; choose another name", str(folder))
    if not any(folder.iterdir()):
        return None
    own = read_manifest(folder, SWEEP_MANIFEST) or read_manifest(folder)
    if own is None:
        raise InputError(
            "the folder holds files, and floatdeck did not write it; choose another", str(folder)
        )
    if own.kind != kind:
        message = (
            f"the folder holds {_named(own.kind)}, and is never replaced by {_named(kind)}; choose another"
        )
        raise InputError(message, str(folder))
    return own


def check_target(folder: Path, force: bool, inputs: Collection[str] = (), *, kind: str) -> None:
    """Refuse, before any work is done, a folder that may not be written."""
    with writing(folder, "folder"):
        target, own = _real(folder), _own(folder, kind)
        if own and not force:
            raise InputError("the folder exists; choose another, or replace it with --force", str(folder))
        for name in sorted(own.files if own and inputs else ()):
            if os.path.realpath(folder / name) in inputs:
                message = (
                    f"its {name} is an input of this run, and is never written to; choose another folder"
                )
                raise InputError(message, str(folder))
        if target.exists() and Path.cwd().is_relative_to(target):
            message = "the working folder cannot be replaced while in use; name a folder inside it"
            raise InputError(message, str(folder))
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, "")


def put(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def carry(entry: Path, place: Path) -> None:
    """A second name for a file, or else a copy."""
    place.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(entry, place, follow_symlinks=False)
    except (OSError, NotImplementedError):
        shutil.copy2(entry, place, follow_symlinks=False)


def _free_name(folder: Path, stem: str) -> str:
    names = (f"{stem}-{number}{KEPT}" for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(folder / name))


def _in_the_way(folder: Path, name: str) -> InputError:
    return InputError(
        f"floatdeck did not write {name}, and would have to replace it; move it away", str(folder)
    )


def _keep(old: Path, new: Path, own: Manifest, copies: str) -> list[str]:
    """Carry over all that may be someone's work. Gives the names of floatdeck's own files that went to `copies`."""
    kept = []
    for entry in _entries(old):
        name = entry.relative_to(old).as_posix()
        is_folder = entry.is_dir() and not entry.is_symlink()
        if name == MANIFEST or (is_folder and (new / name).exists()):
            continue
        if name in own.files and not is_folder:
            found = hash_of(entry)
            if found is None or found not in (own.files[name], hash_of(new / name)):
                carry(entry, new / copies / name)
                kept.append(name)
        elif os.path.lexists(new / name) or any((new / part).is_file() for part in Path(name).parents):
            raise _in_the_way(old, name)
        elif is_folder:
            (new / name).mkdir(parents=True)
        else:
            carry(entry, new / name)
    return kept


def _tell(names: Sequence[str], edited: bool, place: Path) -> None:
    listed = ", ".join(names[:12]) + (f" and {len(names) - 12} more" if len(names) > 12 else "")
    why = (
        f"{listed} had been changed since floatdeck wrote {'them' if names[1:] else 'it'}"
        if edited
        else f"An earlier floatdeck left no record of whether {listed} had been edited"
    )
    logging.getLogger("floatdeck").warning("%s. What was replaced is kept as a copy in %s.", why, place)


@contextmanager
def staged(folder: Path, force: bool, inputs: Collection[str] = (), *, kind: str) -> Iterator[Path]:
    """A scratch folder to fill. It takes the place of `folder` only when the block ends without an error."""
    check_target(folder, force, inputs, kind=kind)
    with writing(folder, "folder"):
        target = _real(folder)
        nearest = next(parent for parent in target.parents if parent.exists())
        with tempfile.TemporaryDirectory(prefix=".floatdeck-", dir=nearest) as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            new.mkdir()
            yield new
            files = {entry.relative_to(new).as_posix(): hash_of(entry) for entry in _entries(new)}
            (new / MANIFEST).write_bytes(Manifest(kind, files).text())
            check_target(folder, force, inputs, kind=kind)  # another run may have taken the name meanwhile
            own, copies = _own(target, kind), _free_name(target, "earlier")
            kept = _keep(target, new, own, copies) if own else []
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                if target.exists():
                    shutil.copymode(target, new)
                    target.rename(old)
                new.rename(target)
            finally:
                if old.exists() and not target.exists():
                    old.rename(target)
            if own and kept:
                _tell(kept, own.files[kept[0]] is not None, folder / copies)


def replace_file(path: Path, content: bytes) -> None:
    """Write a file of floatdeck's own bookkeeping, whole or not at all, and whatever is there."""
    with writing(path, "file"):
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_name(f".floatdeck-{uuid.uuid4().hex}")
        try:
            scratch.write_bytes(content)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


def _keep_file(path: Path, edited: bool) -> None:
    copy = path.with_name(_free_name(path.parent, path.name[:200]))
    carry(path, copy)
    _tell([path.name], edited, copy)


def _record_of(path: Path) -> str:
    """The name of the manifest beside a single file that has no room for a stamp."""
    return f".{path.name[:200]}{MANIFEST}"


def _is_unchanged(path: Path, inputs: Collection[str], kind: str) -> bool | None:
    """Whether nothing is lost in replacing the file; None if that cannot be told. Another's file is refused."""
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError("this is a folder, where a file is to be written; name a file in it", str(path))
    real = _real(path)
    if str(real) in inputs:
        raise InputError(
            "this is an input of the run, and is never written to; choose another name", str(path)
        )
    if not real.exists() or (real.is_file() and real.stat().st_size == 0):
        return True
    found: tuple[str, bool | None] | None = None
    if real.is_file():
        record = read_manifest(real.parent, _record_of(real))
        with real.open("rb") as file:
            start = file.read(16)
            found = manifest.read_stamp(start + file.read()) if b"<" in start else None
        if record and not found:
            found = record.kind, record.vouches_for(real.parent, real.name)
    if found is None or found[0] != kind:
        message = f"this file exists, and floatdeck did not write it as {_named(kind)}; choose another name"
        raise InputError(message, str(path))
    return found[1]


def check_file(path: Path, inputs: Collection[str] = (), *, kind: str) -> None:
    """Refuse, before any work is done, a file that may not be written."""
    with writing(path, "file"):
        _is_unchanged(path, inputs, kind)


def write_file(path: Path, content: bytes, inputs: Collection[str] = (), *, kind: str) -> None:
    """Write one file. HTML and XML bear their record in a comment; any other file gets a hidden one beside it."""
    with writing(path, "file"):
        unchanged, real = _is_unchanged(path, inputs, kind), _real(path)
        if not unchanged and real.read_bytes() != content:
            _keep_file(real, edited=unchanged is not None)
        if manifest.is_markup(content):
            replace_file(real, manifest.stamped(content, kind))
            return
        record = Manifest(kind, {real.name: hashlib.sha256(content).hexdigest()})
        replace_file(real.with_name(_record_of(real)), record.text())
        replace_file(real, content)


def refuse_foreign(folder: Path, own: Manifest, names: Collection[str]) -> None:
    for name in names:
        if name not in own.files and os.path.lexists(folder / name):
            raise _in_the_way(folder, name)


def keep_edits(folder: Path, own: Manifest, names: Collection[str], new_hashes: Mapping[str, str]) -> None:
    """Copy those of floatdeck's files, about to be replaced or removed, that someone has changed."""
    present = {
        name: hash_of(folder / name) for name in names if name in own.files and (folder / name).is_file()
    }
    kept = [
        name
        for name, found in present.items()
        if not found or found not in (own.files[name], new_hashes.get(name))
    ]
    copies = folder / _free_name(folder, "earlier")
    for name in kept:
        carry(folder / name, copies / name)
    if kept:
        _tell(kept, own.files[kept[0]] is not None, copies)


def renew(folder: Path, record: str, own: Manifest, files: Mapping[str, bytes]) -> None:
    """Put `files` in place of those of `own`, in a folder that stays in use. `record` names its manifest."""
    with writing(folder, "folder"):
        refuse_foreign(folder, own, files)
        hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
        keep_edits(folder, own, own.files, hashes)
        # Should the run end midway, the next one still knows all of these for its own.
        replace_file(folder / record, Manifest(own.kind, {**own.files, **hashes}).text())
        for name, content in files.items():
            replace_file(folder / name, content)
        for name in own.files.keys() - files.keys():
            if (folder / name).is_file():
                (folder / name).unlink()
        replace_file(folder / record, Manifest(own.kind, hashes).text())


def set_aside(folder: Path) -> None:
    """Free the name of a folder that floatdeck made, and whose manifest is lost."""
    copy = folder.with_name(_free_name(folder.parent, folder.name))
    folder.rename(copy)
    logging.getLogger("floatdeck").warning("%s had lost its list of files, and is kept as %s.", folder, copy)
