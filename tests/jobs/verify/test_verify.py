"""How `verify` treats its program, with a stand-in for OpenFAST that misbehaves on demand."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import floatdeck
from decks import copy_of, set_input

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the stand-in is a script")

PREAMBLE = """
import math, os, sys, time
if sys.argv[1] == "-v":
    sys.exit(print(" OpenFAST-{version}"))
def heave(period, seconds=200):
    times = (n / 10 for n in range(10 * seconds))
    rows = (f"{{t}} {{math.exp(-t / 90) * math.cos(2 * math.pi * t / period)}}\\n" for t in times)
    open("main.out", "w").write("Time PtfmHeave\\n(s) (m)\\n" + "".join(rows))
"""


@pytest.fixture
def program(tmp_path):
    def write(behaviour, version="v5.0.0"):
        path = tmp_path / "openfast"
        path.write_text(f"#!{sys.executable}{PREAMBLE.format(version=version)}{behaviour}\n")
        path.chmod(0o755)
        return path

    return write


@pytest.mark.parametrize(("factor", "status"), [(1.03, 0), (1.07, 1)])
def test_a_period_passes_within_5_percent(factor, status, program, command):
    period = factor * floatdeck.check("iti-barge").periods_s["heave"]
    result = command(
        "verify", "iti-barge", "--tests", "heave", "--json", "--openfast", program(f"heave({period})")
    )
    assert result.exit_code == status
    assert json.loads(result.stdout)["results"][0]["simulated"] == pytest.approx(period, rel=1e-3)


@pytest.mark.parametrize(
    ("behaviour", "quoted"),
    [
        ("print('MD_Init: no such line type'); sys.exit(1)", "status 1. It said: MD_Init: no such line type"),
        (
            "heave(math.nan); print('Small angle violated')",
            "became NaN at 0 s. It said: Small angle violated",
        ),
        (
            "print('Still going', flush=True); time.sleep(600)",
            "did not finish within 3 s. It said: Still going",
        ),
        ("heave(7, seconds=10)", "output ends at 9.9 s"),
        ("pass", "left no whole output file"),
    ],
)
def test_a_run_that_goes_wrong_fails_and_quotes_the_program(behaviour, quoted, program, command):
    result = command(
        "verify", "iti-barge", "--tests", "heave", "--timeout", 3, "--openfast", program(behaviour)
    )
    assert result.exit_code == 1
    assert quoted in result.stdout


def test_copies_are_converted_for_the_program_and_the_series_reach_the_report(program, command, tmp_path):
    options = (
        "-o",
        tmp_path / "runs",
        "--report",
        tmp_path / "a.html",
        "--openfast",
        program("heave(7.4)", "v3.5.5"),
    )
    assert "converted to 3.5" in command("verify", "iti-barge", "--tests", "heave", *options).stderr
    assert floatdeck.read(tmp_path / "runs/heave").provenance.version == "3.5"
    assert "time series for the test “heave”" in (tmp_path / "a.html").read_text()


@pytest.mark.parametrize(
    ("name", "options", "taken", "said"),
    [
        ("HEAD-HASH-NOTFOUND", (), "4.1", "is taken for OpenFAST 4.1"),
        ("HEAD-HASH-NOTFOUND", ("--openfast-version", "5.0"), "5.0", ""),
        ("v3.5.3-1200-g0a1b2c3d-dirty", ("--openfast-version", "4.0"), "4.0", ""),
        ("v5.0.0", ("--openfast-version", "4.0"), "5.0", "--openfast-version has no effect"),
    ],
)
def test_a_program_that_is_no_release_has_the_decks_version_or_the_stated_one(
    name, options, taken, said, program, command, tmp_path
):
    floatdeck.write(floatdeck.read("iti-barge"), tmp_path / "deck", openfast_version="4.1")
    options += ("--openfast", program("heave(7.4)", name), "-o", tmp_path / "runs", "--json")
    result = command("verify", tmp_path / "deck", "--tests", "heave", *options)
    assert json.loads(result.stdout)["openfast_version"] == taken
    assert f"OpenFAST {taken} " in (tmp_path / "runs/heave/main.fst").read_text()
    assert said in result.stderr
    assert ("--openfast-version" in result.stderr) == bool(said)


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("echo TurbSim-v5.0.0", "does not call itself OpenFAST"),
        ("echo OpenFAST-v3.0.0", "this is OpenFAST 3.0"),
        ("echo libgfortran.so.5 is missing >&2; exit 127", "does not start: libgfortran.so.5 is missing"),
    ],
)
def test_another_program_is_not_taken_for_the_decks_openfast(script, said, program, command):
    (path := program("")).write_text(f"#!/bin/sh\n{script}\n")
    result = command("verify", "iti-barge", "--openfast", path)
    assert (result.exit_code, said in result.stderr) == (2, True)


def test_a_sweep_runs_a_point_again_whose_run_was_killed(program, command, tmp_path):
    (tmp_path / "sweep.yaml").write_text("floater: iti-barge\nscale: 1\nmooring: {strategy: froude}\n")
    killed = f"os.path.exists('{tmp_path}/mended') or os.kill(os.getpid(), 9); heave(7.5)"
    options = (
        "-o",
        tmp_path / "out",
        "--tests",
        "heave",
        "--openfast",
        program(killed, "HEAD-HASH-NOTFOUND"),
    )
    assert "status -9" in command("sweep", tmp_path / "sweep.yaml", *options, "--json").stdout
    (tmp_path / "mended").touch()
    again = command("sweep", tmp_path / "sweep.yaml", *options)
    assert "0 failed, 0 taken" in again.stdout
    assert again.stderr.count("does not tell its version") == 1


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_process_and_no_folder(ending, program, tmp_path):
    marks = tmp_path / "started"
    marks.mkdir()
    sleeper = program(f"open(f'{marks}/{{os.getpid()}}', 'w'); time.sleep(600)")
    arguments = [
        "verify",
        "iti-barge",
        "--tests",
        "heave,pitch,roll",
        "-j2",
        "--openfast",
        sleeper,
        "-o",
        tmp_path / "runs",
    ]
    process = subprocess.Popen(
        [sys.executable, "-m", "floatdeck", *arguments],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    )
    while len(list(marks.iterdir())) < 2:
        assert process.poll() is None
        time.sleep(0.1)
    process.send_signal(ending)
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    for mark in marks.iterdir():
        with pytest.raises(ProcessLookupError):
            os.kill(int(mark.name), 0)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["openfast", "started"]


def test_without_a_program_it_says_how_to_get_one_and_can_still_write_the_decks(
    command, monkeypatch, tmp_path
):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("OPENFAST", raising=False)
    refused = command("verify", "iti-barge")
    assert refused.exit_code == 2
    assert "conda install" in refused.stderr
    library = tmp_path / "controller.so"
    library.touch()
    assert (
        command("upscale", "storm-site", "-o", tmp_path / "deck", "--controller-library", library).exit_code
        == 0
    )
    written = command("verify", tmp_path / "deck", "--write-only", "-o", tmp_path / "runs", "--json")
    decks = {Path(main).parent.name: main for main in json.loads(written.stdout)["decks"]}
    assert " ".join(decks) == "equilibrium surge sway heave roll pitch yaw tower rated steps storm"
    storm = floatdeck.read(decks["storm"])
    assert (storm.site.sea["WaveHs"], storm.site.wind["HWindSpeed"], storm.turbine.structure["RotSpeed"]) == (
        9,
        42,
        0,
    )


def test_a_sweep_verifies_its_points_on_request(program, command, tmp_path):
    (tmp_path / "sweep.yaml").write_text("floater: iti-barge\nscale: [1, 1.44]\n")
    options = ("--tests", "heave", "--openfast", program("heave(7.5)"), "-j1", "--json")
    rows = json.loads(command("sweep", tmp_path / "sweep.yaml", "-o", tmp_path / "out", *options).stdout)[
        "rows"
    ]
    assert [(row["verified"], row["status"]) for row in rows] == [(True, "ok"), (False, "failed")]


@pytest.mark.parametrize("runs", [False, True])
def test_it_says_once_what_check_foresees_for_its_decks(runs, program, command, tmp_path):
    folder = copy_of("iti-barge", tmp_path / "deck")
    set_input(folder / "main.fst", "InterpOrder", 7)
    how = ("--openfast", program("sys.exit(1)")) if runs else ("--write-only",)
    result = command("verify", folder, "--tests", "heave,pitch", "-o", tmp_path / "runs", "--json", *how)
    assert result.stderr.count("InterpOrder") == 1
    [error] = [found for found in json.loads(result.stdout)["findings"] if found["severity"] == "error"]
    assert "InterpOrder" in Path(error["file"]).read_text().splitlines()[error["line"] - 1]


def test_no_test_runs_into_an_event_that_means_never(command, tmp_path):
    folder = copy_of("iti-barge", tmp_path / "deck")
    set_input(folder / "ServoDyn.dat", "TimGenOf", 999)
    (tmp_path / "site.csv").write_text("name,wind_speed_m_s,wave_height_m,wave_period_s\nlong,12,2,8\n")
    options = ("--site", tmp_path / "site.csv", "--duration", 10800, "--write-only", "-o", tmp_path / "runs")
    [main] = json.loads(command("verify", folder, *options, "--json").stdout)["decks"]
    run = floatdeck.read(main)
    times = [run.controller.servo[key] for key in ("TimGenOf", "TPitManS(1)", "TYawManS")]
    assert min(times) > run.simulation["TMax"] > 10800
