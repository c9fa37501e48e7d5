"""A stored row is never one of another version, or of a broken environment; a broken cluster gives a message."""

import errno
import importlib.util
import json
import socket
import subprocess
import sys
import time

import pytest

from floatdeck.errors import InputError
from floatdeck.formats.rosco import discon
from floatdeck.jobs import cluster, upscale
from floatdeck.jobs.report import page
from floatdeck.jobs.sweep import folder, run, workers
from floatdeck.jobs.sweep.run import sweep
from floatdeck.version import own_version


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "image", lambda figure, kind: b"plots take long to draw")
    monkeypatch.setattr(cluster, "_TO_START", 0.5)

    def write(text="scale: 1.1\n", floater="iti-barge"):
        (tmp_path / "sweep.yaml").write_text(f"floater: {floater}\nmooring: {{strategy: froude}}\n{text}")
        return tmp_path / "sweep.yaml"

    return write


def test_another_version_or_another_rosco_designs_the_points_again(case, monkeypatch, tmp_path, caplog):
    out = tmp_path / "out"
    assert sweep(case(), out)["floatdeck_version"] == own_version()
    assert json.loads(next(out.glob("points/*")).read_text())["floatdeck_version"] == own_version()
    assert (sweep(case(), out)["resumed"], caplog.text) == (1, "")
    for module in (run, folder):
        monkeypatch.setattr(module, "own_version", lambda: "0.1.0.dev20300101000000+g0123456789")
    assert sweep(case(), out)["resumed"] == 0
    assert "another version of floatdeck" in caplog.text
    (library := tmp_path / discon.LIBRARY_NAME).touch()
    monkeypatch.setattr(discon, "installed_library", lambda: library)
    assert sweep(case(), out)["resumed"] == 0


def test_a_point_that_lacked_capytaine_is_not_stored_and_one_without_a_design_is(case, monkeypatch, tmp_path):
    if not importlib.util.find_spec("capytaine"):
        pytest.skip("needs Capytaine installed, so that only its import fails")
    monkeypatch.setitem(sys.modules, "capytaine", None)
    monkeypatch.setenv("FLOATDECK_CACHE", str(tmp_path / "cache"))
    path = case("scale: 1\ndepth: [100, 320]\nhull: {recompute: true}\n", "oc3-spar")
    shallow, deep = sweep(path, tmp_path / "out", decks=True, jobs=1)["rows"]
    assert "Capytaine failed to start" in deep["reason"]
    stored = [json.loads(point.read_text()) for point in tmp_path.glob("out/points/*")]
    assert [row["reason"] for row in stored] == [shallow["reason"]]


@pytest.mark.parametrize("fault", [MemoryError(), OSError(errno.ENOSPC, "No space left on device")])
def test_a_lack_of_memory_or_disk_space_is_not_stored(fault, case, monkeypatch, tmp_path):
    def design(*arguments, **options):
        raise fault

    monkeypatch.setattr(upscale, "design", design)
    assert sweep(case(), tmp_path / "out")["rows"][0]["status"] == "failed"
    assert not list(tmp_path.glob("out/points/*"))


@pytest.fixture
def distributed():
    return pytest.importorskip("distributed")


def test_a_scheduler_that_is_not_there_gives_a_message(distributed, case, command, tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        (tmp_path / "stale.json").write_text(f'{{"address": "tcp://127.0.0.1:{deaf.getsockname()[1]}"}}')
        (tmp_path / "other.json").write_text("[]")
        for name, said in (
            ("missing.json", "missing.json cannot be read"),
            ("other.json", "holds no scheduler's address"),
            ("stale.json", "no dask scheduler answers at tcp://127.0.0.1:"),
        ):
            result = command("sweep", case(), "-o", tmp_path / "out", "--scheduler", tmp_path / name)
            assert (result.exit_code, said in result.stderr) == (2, True), result.stderr


@pytest.mark.slow
def test_a_scheduler_that_stops_gives_a_message_and_the_sweep_resumes(
    distributed, case, monkeypatch, tmp_path
):
    monkeypatch.setattr(cluster, "_TO_START", 10)
    work = workers.work
    local = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
    )

    def only_the_first(task, sources):
        while task.case.scale > 1 and local.scheduler.status.name == "running":
            time.sleep(0.05)
        return work(task, sources)

    monkeypatch.setattr(workers, "work", only_the_first)
    path = case("scale: [1, 1.1]\n")
    with local, pytest.raises(InputError, match=r"has stopped.*run the same command again"):
        sweep(
            path,
            tmp_path / "out",
            scheduler=local.scheduler_address,
            progress=lambda done, due: local.sync(local.scheduler.close),
        )
    assert sweep(path, tmp_path / "out", jobs=1)["resumed"] == 1


def test_a_worker_of_another_version_is_refused(distributed, case, monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "_TO_START", 10)
    script = (
        "import floatdeck.version as v; v.own_version = lambda: '0.0.1';"
        "from distributed.cli.dask_worker import main; main()"
    )
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as local:
        start = [sys.executable, "-c", script, local.scheduler_address]
        start += ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        with subprocess.Popen(start, stderr=subprocess.DEVNULL) as worker:
            try:
                with pytest.raises(InputError, match=r"has floatdeck 0\.0\.1, and this command is run by"):
                    sweep(case(), tmp_path / "out", scheduler=local.scheduler_address)
            finally:
                worker.kill()
    assert not list(tmp_path.glob("out/points/*"))
