"""floatdeck's own version, which tells any two commits apart.

The build backend runs this file by itself, so it imports nothing of floatdeck. A build plug-in such as hatch-vcs
would not do: its version stands still in an editable install, while the code moves on with each pull.
"""

from __future__ import annotations

import hashlib
import os
import re
import subprocess
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_CHECKOUT = _PACKAGE.parent.parent
_BUILT = _PACKAGE / "built_version.txt"  # in a wheel or an sdist, from scripts/stamp_version.py
_ARCHIVED = _PACKAGE / "archived_commit.txt"  # filled in by `git archive`
_FIRST_RELEASE = "0.1.0"
_COMMIT_FORMAT = "%H %ct %(describe:tags,match=v[0-9]*)"  # as in archived_commit.txt
_COMMIT = re.compile(
    r"(?P<hash>[0-9a-f]{40,}) (?P<time>\d+)(?: v(?P<tag>\d+(?:\.\d+)*(?:(?:a|b|rc)\d+)?)(?P<since>-\d+-g\w+)?$)?"
)
# What a wheel holds besides the code; see pyproject.toml.
_DATA = (
    "templates",
    *(f"reference_decks/{name}" for name in ("floaters", "mean_drift", "sites", "examples")),
)
_DIGITS = 10  # of a hash
_GIT_TIMEOUT = 30  # s


@cache
def own_version() -> str:
    """Such as 0.1.0.dev20261224083525+g1f5c28c0aa: the commit's time in UTC, and its hash.

    The time orders versions, since a shallow clone or an archive cannot count its commits.
    """
    if _BUILT.is_file():
        return _BUILT.read_text(encoding="ascii").strip()
    if _ARCHIVED.is_file() and (commit := _COMMIT.match(_ARCHIVED.read_text(encoding="ascii").strip())):
        return _spelled(commit, edited=False)
    if _is_own_repository():
        logged = _git("log", "-1", "--no-show-signature", f"--format={_COMMIT_FORMAT}")
        if commit := _COMMIT.match((logged or "").strip()):
            return _spelled(commit, _is_edited())
    return f"{_FIRST_RELEASE}.dev0+nogit.s{source_digest()}"


@cache
def source_digest() -> str:
    """A hash of the code and the data as they lie on disk, the same in a checkout and in an install."""
    home = _PACKAGE if (_PACKAGE / _DATA[0]).is_dir() else _CHECKOUT
    files = {path.relative_to(_PACKAGE): path for path in _PACKAGE.rglob("*.py")}
    files |= {path.relative_to(home): path for folder in _DATA for path in (home / folder).rglob("*")}
    digest = hashlib.sha256()
    for name in sorted(files, key=Path.as_posix):
        if files[name].is_file() and not name.name.startswith("."):
            content = files[name].read_bytes().replace(b"\r\n", b"\n")  # as git checks out on Windows
            digest.update(name.as_posix().encode() + hashlib.sha256(content).digest())
    return digest.hexdigest()[:_DIGITS]


def _spelled(commit: re.Match[str], edited: bool) -> str:
    if commit["tag"] and not commit["since"] and not edited:
        return commit["tag"]
    release = f"{commit['tag']}.post1" if commit["tag"] else _FIRST_RELEASE
    time = datetime.fromtimestamp(int(commit["time"]), UTC)
    version = f"{release}.dev{time:%Y%m%d%H%M%S}+g{commit['hash'][:_DIGITS]}"
    return f"{version}.edited.s{source_digest()}" if edited else version


def _is_own_repository() -> bool:
    """A copy that lies in another project's repository must not take that project's commit."""
    return (_CHECKOUT / ".git").exists() and bool(_git("ls-files", "--", str(_PACKAGE / "__init__.py")))


def _is_edited() -> bool:
    """Whether a tracked file has changed, or a new one lies among the code or the data."""
    changed = _git("status", "--porcelain", "--untracked-files=no")
    added = _git("ls-files", "--others", "--exclude-standard", "--", str(_PACKAGE), *_DATA)
    return changed != "" or added != ""


def _git(*arguments: str) -> str | None:
    """What git prints; None if git is missing or refuses."""
    # A git hook that runs floatdeck sets GIT_DIR and its like, for the user's own repository.
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("GIT_") or name.startswith("GIT_CONFIG")
    }
    try:
        answer = subprocess.run(
            ["git", "--no-optional-locks", "-C", str(_CHECKOUT), *arguments],
            env=environment | {"GIT_CEILING_DIRECTORIES": str(_CHECKOUT.parent)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_GIT_TIMEOUT,
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return answer.stdout.decode(errors="replace")
