"""`diff` of two output files."""

import numpy as np
import pytest

import floatdeck
from decks import ROOT

SAMPLES = ROOT / "tests/data/outputs"
FROUDE = {
    "(m)": 1,
    "(kN-m)": 4,
    "(rpm)": -0.5,
    "(m/s^2)": 0,
    "(kW)": 3.5,
    "(N)": 3,
    "(deg/s)": -0.5,
    "(-)": 0,
}


def output(path, scale=1.0, lag=0.0, units=tuple(FROUDE), gain=1.0, end=100):
    time = np.linspace(0, end, 10 * end + 1)
    columns = [
        time * scale**0.5,
        *(gain * np.sin(np.pi * time / 5 - lag) * scale**power for power in FROUDE.values()),
    ]
    names = " ".join(f"C{n}" for n in range(len(FROUDE)))
    np.savetxt(path, np.column_stack(columns), header=f"Time {names}\n(s) {' '.join(units)}", comments="")
    return path


def test_text_and_binary_of_one_run_are_the_same(command):
    assert command("diff", SAMPLES / "text.out", SAMPLES / "compressed.outb").exit_code == 0
    assert command("diff", SAMPLES / "text.out", SAMPLES / "compressed.outb", "--rtol", 1e-9).exit_code == 1


def test_a_froude_scale_compares_in_scaled_time_and_units(command, tmp_path):
    full, model = output(tmp_path / "a.out"), output(tmp_path / "b.out", 0.02)
    assert command("diff", full, model, "--scale", "1:50", "--rtol", 1e-6).exit_code == 0
    assert {one.channel for one in floatdeck.diff_outputs(full, model, scale=0.021).changes} >= {
        "C0",
        "C1",
        "Time",
    }


def test_tolerances_for_single_channels(tmp_path):
    old, new = output(tmp_path / "a.out"), output(tmp_path / "b.out", gain=1.05)
    changes = floatdeck.diff_outputs(old, new, tolerances={"c[0-5]": 0.06}, ignore=["C6"]).changes
    assert {one.channel for one in changes} == {"C7"}
    assert next(one for one in changes if one.figure == "std").share == pytest.approx(0.05 / 1.05)


def test_a_shift_in_time_a_shorter_record_and_another_unit_differ(tmp_path):
    old = output(tmp_path / "a.out")
    assert {
        one.figure for one in floatdeck.diff_outputs(old, output(tmp_path / "b.out", lag=np.pi)).changes
    } == {"RMS of the difference"}
    assert (
        next(one.channel for one in floatdeck.diff_outputs(old, output(tmp_path / "b.out", end=50)).changes)
        == "Time"
    )
    respelt = floatdeck.diff_outputs(
        old, output(tmp_path / "b.out", units=("(ft)", "(kN·m)", *[*FROUDE][2:5], "(kN)", "(deg/s)", "(-)"))
    )
    assert respelt.lacking == ["C0 was in m, and is in ft."] and {one.channel for one in respelt.changes} == {
        "C5"
    }


def test_a_deck_beside_an_output_is_refused(command):
    assert (
        "two decks, two output files or two folders"
        in command("diff", "oc3-spar", SAMPLES / "text.out").stderr
    )
