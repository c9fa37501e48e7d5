"""The version tells commits apart, wherever the code lies."""

import json
import os
import runpy
import shutil
import subprocess
import sys
import tarfile

import pytest
from packaging.version import Version

from decks import ROOT
from floatdeck.version import own_version

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")
PACKAGE = "generator/floatdeck"


def git(folder, *arguments, day=1):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    environment |= {"GIT_COMMITTER_DATE": f"2030-01-{day:02}T12:00:00+0200", "GIT_CONFIG_GLOBAL": os.devnull}
    start = ["git", "-c", "user.name=a", "-c", "user.email=a@example.org", "-C", folder]
    return subprocess.check_output([*start, *arguments], env=environment, text=True).strip()


def commit(folder, day=1):
    git(folder, "init", "-q")
    git(folder, "add", "-A")
    git(folder, "commit", "-q", "--allow-empty", "-m", "Change", day=day)
    return git(folder, "rev-parse", "HEAD")[:10]


def plain_copy(folder):
    for name in (PACKAGE, "templates"):
        (folder / name).mkdir(parents=True)
    shutil.copy(ROOT / PACKAGE / "version.py", folder / PACKAGE)
    shutil.copy(ROOT / ".gitattributes", folder)
    archived = (ROOT / PACKAGE / "archived_commit.txt").read_text()
    if not archived.startswith("$Format"):
        pytest.skip("this tree is itself from git archive")
    (folder / PACKAGE / "archived_commit.txt").write_text(archived)
    (folder / PACKAGE / "__init__.py").write_text("")
    (folder / "templates/A.j2").write_text("one")
    return folder


def version_in(folder):
    version = runpy.run_path(str(folder / PACKAGE / "version.py"))["own_version"]()
    assert str(Version(version)) == version  # so a wheel's name spells it alike
    return version


def test_each_commit_and_each_edit_has_its_own_version(tmp_path):
    first = commit(plain_copy(tmp_path))
    seen = [version_in(tmp_path)]
    assert seen == [f"0.1.0.dev20300101100000+g{first}"]
    (tmp_path / "results.csv").write_text("a user's output is no edit")
    assert version_in(tmp_path) == seen[0]
    for name, content in ((f"{PACKAGE}/new.py", ""), ("templates/A.j2", "two"), ("templates/A.j2", "six")):
        (tmp_path / name).write_text(content)
        seen.append(version_in(tmp_path))
        assert seen[-1].startswith(f"{seen[0]}.edited.")
    second = commit(tmp_path, day=2)
    assert len(set(seen)) == 4
    assert version_in(tmp_path) == f"0.1.0.dev20300102100000+g{second}"
    git(tmp_path, "tag", "v0.2.0")
    assert version_in(tmp_path) == "0.2.0"
    commit(tmp_path, day=3)
    assert Version("0.2.0") < Version(version_in(tmp_path)) < Version("0.2.1")


def test_a_shallow_clone_and_an_archive_have_the_version_of_their_commit(tmp_path):
    home = plain_copy(tmp_path / "home")
    commit(home)
    commit(home, day=2)
    git(tmp_path, "clone", "-q", "--depth=1", home.as_uri(), "shallow")
    git(home, "archive", "-o", tmp_path / "a.tar", "HEAD")
    with tarfile.open(tmp_path / "a.tar") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path / "archive")
    assert version_in(tmp_path / "shallow") == version_in(tmp_path / "archive") == version_in(home)


def test_a_copy_is_known_by_its_content_and_never_by_anothers_repository(tmp_path, monkeypatch):
    alone = version_in(plain_copy(tmp_path / "alone"))
    assert alone.startswith("0.1.0.dev0+nogit.")
    theirs = tmp_path / "theirs"
    inside = plain_copy(theirs / "vendor")
    commit(theirs)
    assert version_in(inside) == version_in(plain_copy(theirs)) == alone
    (inside / "templates/A.j2").write_text("two")
    assert version_in(inside) != alone

    own = commit(tmp_path / "alone", day=5)
    monkeypatch.setenv("GIT_DIR", str(theirs / ".git"))  # as in a hook of their repository
    assert version_in(tmp_path / "alone").endswith(f"+g{own}")
    monkeypatch.setenv("PATH", "")
    assert version_in(tmp_path / "alone") == alone


def test_only_a_command_that_needs_the_version_asks_for_it(command):
    assert command("--version").stdout == f"floatdeck, version {own_version()}\n"
    script = (
        "from floatdeck.cli import main; from floatdeck.version import own_version;"
        "main(['list'], standalone_mode=False); assert own_version.cache_info().misses == 0"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_the_summary_has_the_version_and_that_alone_makes_no_stored_deck_differ(
    command, monkeypatch, tmp_path
):
    (case := tmp_path / "a.yaml").write_text("floater: iti-barge\nscale: 1.1\nmooring: {strategy: froude}\n")
    command("regress", case, "--update")
    stored = (tmp_path / "a.stored/summary.json").read_text()
    assert json.loads(stored)["floatdeck_version"] == own_version()
    monkeypatch.setattr("floatdeck.jobs.upscale.own_version", lambda: "9.9")
    assert json.loads(command("regress", case, "--update", "--json").stdout)["cases"][0]["status"] == "same"
    assert (tmp_path / "a.stored/summary.json").read_text() == stored
