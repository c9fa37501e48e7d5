"""The record of what floatdeck wrote: the kind of each thing, and a hash that tells whether it has changed."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from floatdeck.errors import InputError

MANIFEST = ".floatdeck"
SWEEP_MANIFEST = ".floatdeck-sweep"
_FORMAT_VERSION = 2
_STAMP = re.compile(rb"<!-- floatdeck ([\w -]+) sha256:([0-9a-f]{64}) -->")
# How the files of the first release, which bear no stamp, begin.
_UNSTAMPED = {
    "report": re.compile(rb"(?s)\s*<!DOCTYPE html>.*All else is computed by floatdeck\."),
    "junit": re.compile(rb'<\?xml [^>]*>\s*<testsuites>\s*<testsuite name="floatdeck regress"'),
}


@dataclass(frozen=True)
class Manifest:
    """A folder's kind, and the hash of each file. The first release listed names alone; their hash is None."""

    kind: str
    files: Mapping[str, str | None]

    def text(self) -> bytes:
        values = {"format_version": _FORMAT_VERSION, "kind": self.kind, "files": dict(self.files)}
        return (json.dumps(values, indent=1) + "\n").encode()

    def vouches_for(self, folder: Path, name: str) -> bool:
        """Whether the file is still what floatdeck wrote."""
        recorded = self.files.get(name)
        return recorded is not None and hash_of(folder / name) == recorded


def hash_of(path: Path) -> str | None:
    if path.is_symlink() or not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _kind_by_names(names: Collection[str]) -> str:
    if "main.fst" in names:
        return "deck"
    return (
        "figures"
        if names and all(name.endswith((".svg", ".png", ".csv")) for name in names)
        else "verification"
    )


def read_manifest(folder: Path, name: str = MANIFEST) -> Manifest | None:
    path = folder / name
    if not path.is_file():
        return None
    content = path.read_bytes().decode("utf-8-sig", errors="replace")
    if not content.lstrip().startswith("{") and '"format_version"' not in content:
        names = [line for line in content.splitlines() if line]
        return Manifest("sweep" if name == SWEEP_MANIFEST else _kind_by_names(names), dict.fromkeys(names))
    try:
        values = json.loads(content)
        if values["format_version"] > _FORMAT_VERSION:
            raise InputError("a later floatdeck wrote this folder; upgrade, or choose another", str(folder))
        return Manifest(str(values["kind"]), dict(values["files"]))
    except (ValueError, KeyError, TypeError):
        message = "this list of floatdeck's files is damaged; restore it, or choose another folder"
        raise InputError(message, str(path)) from None


def is_markup(content: bytes) -> bool:
    return content.lstrip().startswith(b"<") and b"</" in content


def stamped(content: bytes, kind: str) -> bytes:
    """HTML or XML with its own record in a comment, so that it needs no manifest beside it."""
    head, closing, tail = content.rpartition(b"</")
    stamp = f"<!-- floatdeck {kind} sha256:{hashlib.sha256(content).hexdigest()} -->"
    return head + stamp.encode() + closing + tail


def read_stamp(content: bytes) -> tuple[str, bool | None] | None:
    """The kind of a page, and whether it is unchanged, if that can be told. None if floatdeck did not write it."""
    if found := _STAMP.search(content):
        rest = content[: found.start()] + content[found.end() :]
        return found[1].decode(), hashlib.sha256(rest).hexdigest() == found[2].decode()
    return next(((kind, None) for kind, start in _UNSTAMPED.items() if start.match(content)), None)
