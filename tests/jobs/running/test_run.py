"""`floatdeck run`, with a stand-in for OpenFAST that misbehaves on demand."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import pytest

import floatdeck
import stand_in
from decks import set_input
from studies import run_of, starts, study_in

pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="the stand-in is a script"),
    pytest.mark.xdist_group("study"),
]


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENFAST", str(stand_in.install(tmp_path)))
    monkeypatch.delenv("TURBSIM", raising=False)
    return study_in(tmp_path)


def started(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    )


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return bool(state.strip()) and not state.strip().startswith("Z")


def test_it_runs_each_once_with_one_thread_and_resumes(study, command, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS")
    assert "6 of 6 runs are done." in command("run", study, "-j", 2).stdout
    assert (run_of(study, "gale") / "wind.sum").exists() and not (
        run_of(study, "storm") / "wind.sum"
    ).exists()
    moved = Path(shutil.copytree(study, study.parent / "elsewhere/runs", copy_function=shutil.copy))
    assert "6 of them from before" in command("run", moved).stdout
    assert [threads for _, _, threads in starts(study)] == ["1"] * 6


@pytest.mark.parametrize(
    ("fault", "state", "said"),
    [
        ("abort", "failed", "the tower has fallen"),
        ("nan", "diverged", "became NaN"),
        ("short", "cut-off", "ends at"),
    ],
)
def test_one_failure_does_not_stop_the_rest_and_is_tried_again(fault, state, said, study, command):
    storm = run_of(study, "storm")
    (storm / "fault").write_text(fault)
    set_input(storm / "ElastoDyn.dat", "PtfmMass", 9e7)
    result = command("run", study, "--only", "*storm*", "--json")
    assert result.exit_code == 1 and [run["state"] for run in json.loads(result.stdout)["runs"]] == [
        state,
        "done",
    ]
    assert said in result.stderr and "`check` says: [" in result.stderr
    (storm / "fault").unlink()
    assert command("run", study, "--only", "5,6").exit_code == 0
    assert len(starts(study)) == 3


def test_a_run_whose_inputs_or_output_have_changed_is_not_done(study):
    floatdeck.run(study)
    set_input(run_of(study, "storm") / "SeaState.dat", "WaveHs", 9)
    set_input(run_of(study, "gale") / "wind.inp", "URef", 19)
    with (run_of(study, "breeze") / "main.out").open("r+") as output:
        output.truncate(5000)
    floatdeck.run(study)
    assert {name for name, _, _ in starts(study)[6:]} == {
        run_of(study, name).name for name in ("storm", "gale", "breeze")
    }
    assert (run_of(study, "storm") / "stale-1/main.out").exists()
    for common, count in (("DISCON.IN", 4), ("HydroData/hull.hst", 6)):  # a parked run has no controller
        before = len(starts(study))
        with (study / "common" / common).open("a") as file:
            file.write("\n")
        floatdeck.run(study)
        assert len(starts(study)) - before == count


def test_an_output_that_another_script_made_counts_unless_an_edit_is_newer(study, command):
    storm = run_of(study, "storm")
    subprocess.run([os.environ["OPENFAST"], "main.fst"], cwd=storm, check=True)
    os.utime(storm / "main.out", (0, 0))  # as after a copy
    assert "1 of them from before" in command("run", study, "--only", 5).stdout
    set_input(storm / "SeaState.dat", "WaveHs", 9)
    assert "from before" not in command("run", study, "--only", 5).stdout


def test_another_version_or_a_missing_turbsim_is_refused_before_any_run(
    study, command, tmp_path, monkeypatch
):
    stand_in.install(tmp_path, "v4.1.2")
    assert "this is OpenFAST 4.1, and the decks are for 5.0" in command("run", study).stderr
    stand_in.install(tmp_path)
    (tmp_path / "turbsim").unlink()
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "TurbSim was not found" in command("run", study).stderr
    assert starts(study) == []


def test_a_full_disk_is_warned_of_first(study, command, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: shutil._ntuple_diskusage(10**9, 10**9, 10**5))
    assert command("run", study, "--only", 1).stderr.startswith("warning [disk-space]")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupt_or_a_kill_leaves_no_process_and_no_run_that_passes_for_done(ending, study, command):
    storm = run_of(study, "storm")
    (storm / "fault").write_text("hang")
    process = started("floatdeck", "run", study, "--only", 5)
    wait_for((storm / "main.out").exists)
    process.send_signal(ending)
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    wait_for(lambda: not is_alive(starts(study)[0][1]))
    assert (storm / "main.out").exists() == (ending == signal.SIGKILL)
    (storm / "fault").unlink()
    assert "1 of 1 runs are done." in command("run", study, "--only", 5).stdout


def test_two_runs_on_one_folder_share_the_work_and_both_wait_for_its_end(study):
    (run_of(study, "breeze") / "fault").write_text("hang")
    both = [started("floatdeck", "run", study, "-j", 1) for _ in range(2)]
    wait_for(lambda: len(starts(study)) == 6)
    assert [process.poll() for process in both] == [None, None]
    (run_of(study, "breeze") / "fault").write_text("abort")
    assert [b"has fallen" in process.communicate(timeout=60)[1] for process in both] == [True, True]
    assert set(Counter(name for name, _, _ in starts(study)).values()) == {1}


def test_a_late_second_run_does_not_repeat_the_failure_that_it_waited_for(study):
    breeze = run_of(study, "breeze")
    (breeze / "fault").write_text("hang")
    first = started("floatdeck", "run", study, "-j", 1)
    wait_for(lambda: breeze.name in [name for name, _, _ in starts(study)])
    second = started("floatdeck", "run", study, "-j", 1)
    wait_for(lambda: len(starts(study)) == 6)
    (breeze / "fault").write_text("abort")
    assert [b"has fallen" in one.communicate(timeout=60)[1] for one in (first, second)] == [True, True]
    assert len(starts(study)) == 6


def test_the_tasks_of_the_slurm_script_do_the_runs_that_are_due(study, command):
    command("run", study, "--only", "1,2,3,4")
    assert "for 2 runs" in command("run", study, "--slurm", "-j", 20).stdout
    assert "#SBATCH --array=0-1%20\n" in (study / "slurm.sh").read_text()
    for task in "01":
        subprocess.run(
            ["bash", study / "slurm.sh"], env={**os.environ, "SLURM_ARRAY_TASK_ID": task}, cwd="/", check=True
        )
    assert "6 of them from before" in command("run", study).stdout


@pytest.mark.slow
def test_a_cluster_outlives_a_worker_and_an_interrupt_ends_its_runs(study):
    from distributed import LocalCluster

    gale, storm = run_of(study, "gale"), run_of(study, "storm")
    for folder in (gale, storm):
        (folder / "fault").write_text("hang")

    def pids(folder):
        return [int(pid) for name, pid, _ in starts(study) if name == folder.name]

    def parent(pid):
        return int(subprocess.run(["ps", "-o", "ppid=", "-p", str(pid)], capture_output=True).stdout)

    with LocalCluster(n_workers=2, threads_per_worker=2, dashboard_address=None) as cluster:
        process = started("floatdeck", "run", study, "--scheduler", cluster.scheduler_address)
        wait_for(lambda: pids(gale) and pids(storm))
        os.kill(parent(parent(pids(gale)[0])), signal.SIGKILL)
        wait_for(lambda: len(pids(gale)) == 2 and not is_alive(pids(gale)[0]))
        (gale / "fault").unlink()
        wait_for(lambda: "done" in (gale / "run.json").read_text() and is_alive(pids(storm)[-1]))
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=60)
        wait_for(lambda: not is_alive(pids(storm)[-1]))
        (storm / "fault").unlink()
        assert set(floatdeck.run(study, scheduler=cluster.scheduler_address).values()) == {"done"}


def test_the_empty_field_of_a_killed_turbsim_does_not_block_the_folder(study):
    for wind in study.glob("*/wind.inp"):
        wind.with_name("wind.bts").touch()
    assert set(floatdeck.run(study).values()) == {"done"}


def test_a_stale_run_keeps_all_its_outputs(study):
    floatdeck.run(study)
    (run_of(study, "gale") / "main.MD.out").write_text("mine")
    set_input(run_of(study, "gale") / "SeaState.dat", "WaveHs", 3.5)
    floatdeck.run(study)
    assert (run_of(study, "gale") / "stale-1/main.MD.out").read_text() == "mine"
    assert len(floatdeck.results(run_of(study, "gale")).runs) == 1
