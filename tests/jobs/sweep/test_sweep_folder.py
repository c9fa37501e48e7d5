"""No point ends a sweep, its folder costs no file, and SIGTERM leaves nothing behind."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from floatdeck.formats import output_folder
from floatdeck.jobs import upscale
from floatdeck.jobs.report import page
from floatdeck.jobs.sweep.run import sweep

QUICK = "scale: 1.1\nmooring: {strategy: froude}\n"


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "image", lambda figure, kind: b"plots take long to draw")

    def write(text):
        (tmp_path / "sweep.yaml").write_text(text)
        return tmp_path / "sweep.yaml"

    return write


def test_no_point_ends_a_sweep(case, command, monkeypatch, tmp_path):
    design = upscale.design
    monkeypatch.setattr(
        upscale, "design", lambda one, *a, **k: 1 / 0 if one.depth == 7 else design(one, *a, **k)
    )
    path = case(
        f"floater: [iti-barge, typo]\n{QUICK}depth: [165, .nan, 2024-01-01, 1e-320, 7, {{a: .inf}}, no]\n"
    )
    result = command("sweep", path, "-o", tmp_path / "out", "-j", 1, "--json")
    rows = json.loads(result.stdout)["rows"]
    assert (result.exit_code, [row["status"] for row in rows]) == (0, ["ok"] + ["failed"] * 13)
    assert all(row["reason"] for row in rows[1:])
    assert "typo: there is no such" in rows[7]["reason"]


@pytest.mark.parametrize("steps", ["step: 1e-320", "step: -1", "step: .nan", "count: 2.5", "count: 1e400"])
def test_a_range_without_end_is_refused(steps, case, command, tmp_path):
    result = command(
        "sweep", case(f"floater: iti-barge\nscale: {{from: 1, to: 2, {steps}}}"), "-o", tmp_path / "o"
    )
    assert result.exit_code == 2
    assert "sweep.yaml:2: scale: a range is" in result.stderr


def test_resuming_mends_a_deck_and_keeps_what_is_the_users(case, tmp_path, caplog):
    path, out = case(f"floater: iti-barge\n{QUICK}depth: [165]\nsite: {{duration_s: 1}}\n"), tmp_path / "out"
    row = sweep(path, out, decks=True, jobs=1)["rows"][0]
    assert "Is it in hours?" in row["warnings"]
    (out / "by-hand.png").write_text("mine")
    (out / "sweep.csv").write_text("my sums")
    (lost := out / row["deck"] / "ServoDyn.dat").unlink()
    assert sweep(path, out, decks=True, jobs=1)["resumed"] == 0
    assert lost.is_file()
    assert (out / "earlier-1.kept/sweep.csv").read_text() == "my sums"
    assert "sweep.csv had been changed" in caplog.text

    (out / ".floatdeck-sweep").write_text("")  # as the first release left it
    path = case(f"floater: [iti-barge]\n{QUICK}depth: 165\nsite: {{duration_s: 1}}\n")
    assert sweep(path, out, decks=True, jobs=1)["resumed"] == 1
    assert sorted(plot.name for plot in out.glob("*.png")) == ["by-floater.png", "by-hand.png"]
    assert (out / "earlier-2.kept/by-depth.png").is_file()


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_sigterm_in_the_midst_of_a_write_leaves_nothing(command, monkeypatch, tmp_path):
    monkeypatch.setattr(output_folder, "put", lambda stage, files: signal.raise_signal(signal.SIGTERM))
    assert command("convert", "iti-barge", "--to", "5.0", "-o", tmp_path / "out").exit_code == 1
    assert list(tmp_path.iterdir()) == []
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def living(group):
    """The processes of a group that have not ended."""
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, own = path.read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        if int(own) == group and state != "Z":
            yield path


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_sigterm_ends_a_sweep_with_its_workers(case, tmp_path):
    path, out = case(f"floater: iti-barge\n{QUICK}depth: {{from: 160, to: 170, count: 60}}"), tmp_path / "out"
    start = [sys.executable, "-m", "floatdeck", "sweep", path, "-o", out, "--decks", "-j", "2"]
    with subprocess.Popen(start, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        while not list(out.glob("decks/.floatdeck-*")) and not list(out.glob("points/*.json")):
            assert process.poll() is None
            time.sleep(0.01)
        assert len(list(living(process.pid))) >= 3
        process.terminate()
        said = process.communicate(timeout=60)[1]  # the pipe closes with the last worker
    time.sleep(0.2)
    assert (process.returncode, list(living(process.pid))) == (1, [])
    assert "Traceback" not in said
    assert [left for left in out.rglob(".floatdeck-*") if left.name != ".floatdeck-sweep"] == []
