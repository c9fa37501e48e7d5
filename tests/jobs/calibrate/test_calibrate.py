"""Calibration against OpenFAST's records of planted values, and against closed forms."""

import json
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import floatdeck
from decks import ROOT, codes, deck
from floatdeck.formats.decay_records import read_decays
from floatdeck.physics.decay.signal import find_release
from planted_decays import shares_found

RECORDS = sorted((ROOT / "tests/data/decays").glob("oc3-spar-*.csv"))
TIME = np.arange(0, 80, 0.05)


def swing(period=8.0, ratio=0.03, time=TIME):
    omega = 2 * math.pi / period
    return np.exp(-ratio * omega * time) * (np.cos(omega * time) + ratio * np.sin(omega * time))


def unmoored():
    """Its yaw is one mass on one spring, and it has no lines to simulate."""
    return deck("oc3-spar").with_inputs(
        {"CompMooring": 0, "AddCLin(1,1)": 4e4, "AddCLin(2,2)": 4e4, "PtfmMass": 7.63e6}
    )


def test_values_planted_in_openfast_are_found_again():
    result = floatdeck.calibrate("oc3-spar", RECORDS)
    shares = shares_found(result, "oc3-spar")
    assert len(shares) == 9
    assert shares == {key: pytest.approx(1, abs=0.03 if "CLin" in key else 0.1) for key in shares}
    assert codes(result.findings, "warning") == {"still-water-fit"}
    assert all(one["after"]["misfit"] < 0.02 < one["before"]["misfit"] for one in result.decays)
    changed = {change.key for change in floatdeck.diff("oc3-spar", result.deck).changes}
    assert changed == {"AddCLin", "AddBLin", "AddBQuad"}


@pytest.mark.parametrize("seed", range(4))
def test_release_offset_period_and_damping_are_found_in_noise(seed):
    period, ratio, quadratic, hold = 20.0, 0.02, 0.03, 40 + 7 * seed
    omega, time = 2 * math.pi / period, np.arange(0, 320, 0.05)

    def rates(_, state):
        return state[1], -(omega**2) * state[0] - 2 * ratio * omega * state[1] - quadratic * abs(
            state[1]
        ) * state[1]

    free = solve_ivp(rates, (0, 320), (-2, 0), dense_output=True, rtol=1e-8).sol(np.maximum(time - hold, 0))[
        0
    ]
    values = (
        0.7 + free * np.clip((time - 10) / 15, 0, 1) + np.random.default_rng(seed).normal(0, 0.04, len(time))
    )
    found = find_release(time, values)
    assert found.time == pytest.approx(hold, abs=0.4) and found.offset == pytest.approx(0.7, abs=0.02)
    assert (found.displacement, found.noise) == pytest.approx((-2, 0.04), rel=0.06)
    assert found.oscillation.period == pytest.approx(period, rel=0.005)
    assert found.oscillation[1:3] == pytest.approx((ratio, quadratic), rel=0.2)


def test_a_models_record_gives_the_closed_form_and_the_command_writes_all(command, tmp_path):
    source = floatdeck.write(unmoored(), tmp_path / "source").parent
    rows = "".join(
        f"{t / 7:.5f};{0.3 + 4 * y:.5f};1\n".replace(".", ",") for t, y in zip(TIME, swing(), strict=True)
    )
    (record := tmp_path / "yaw.csv").write_text("Run 12\nt;Yaw;Probe\n[s];[deg];[V]\n" + rows)
    refused = command("calibrate", source, "--decay", record, "-o", tmp_path / "out")
    assert refused.exit_code == 2 and "--scale 1:5" in refused.stderr and not (tmp_path / "out").exists()
    done = command(
        "calibrate", source, "--decay", record, "--scale", "1:49", "-o", tmp_path / "out", "--json"
    )
    (decay,), tuned = json.loads(done.stdout)["decays"], floatdeck.read(tmp_path / "out")
    matrices = floatdeck.check(tuned).matrices
    inertia, omega = matrices["mass"][5][5], 2 * math.pi / 8 * math.sqrt(1 + 0.03**2)
    assert tuned["AddCLin(6,6)"] == pytest.approx(inertia * omega**2, rel=0.005)
    assert tuned["AddBLin(6,6)"] == pytest.approx(2 * 0.03 * inertia * omega, rel=0.02)
    assert (decay["motion"], decay["offset"], decay["after"]["period_s"]) == (
        "yaw",
        pytest.approx(0.3, abs=0.01),
        pytest.approx(8, rel=1e-3),
    )
    assert (tmp_path / "out/calibration.png").read_bytes().startswith(b"\x89PNG")
    assert "Probe" in (tmp_path / "out/calibration.json").read_text()


def test_one_period_cannot_tell_an_inertia_from_a_stiffness():
    record = {"Time": TIME, "Yaw": 4 * swing(9)}
    alone = floatdeck.calibrate(unmoored(), record, fit="PtfmYIner,AddBLin")
    assert "inputs-inseparable" not in codes(alone.findings)
    assert floatdeck.check(alone.deck).periods_s["yaw"] == pytest.approx(9, rel=0.003)
    both = floatdeck.calibrate(unmoored(), record, fit=["PtfmYIner", "AddCLin", "AddBLin"])
    assert "inputs-inseparable" in codes(both.findings)


def test_negative_damping_and_a_large_correction_are_warned_of():
    damped = unmoored().with_inputs({"AddBQuad(6,6)": 3e8})
    result = floatdeck.calibrate(damped, {"Time": TIME, "Yaw": 4 * swing(6, 0.01)}, fit="AddCLin,AddBLin")
    assert {"negative-added-damping", "large-correction"} <= codes(result.findings, "warning")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (np.where(TIME < 70, 1.0, swing(time=TIME - 70)), "too short"),
        (np.random.default_rng(1).normal(size=len(TIME)), "no decay"),
        (np.sin(TIME), "does not fade"),
        (np.exp(-TIME / 9), "no (free )?decay"),
        (swing()[::-1], "no (free )?decay|too short"),
        (TIME, "no decay"),
    ],
)
def test_a_record_without_a_decay_is_refused(values, words):
    with pytest.raises(floatdeck.InputError, match=f"decay 1: yaw .*({words})"):
        floatdeck.calibrate("oc3-spar", {"Time": TIME, "Yaw": values})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b\n1,2\n", "no row of headings"),
        ("Time,Heave (deg)\n" + "1,2\n" * 20, "its unit is deg"),
        ("Time,Heave,PtfmHeave\n" + "1,2,2\n" * 20, "another column holds heave"),
        ("Time,Heave\n0,1\n1,x\n", r"csv:3: Heave: it should be a number"),
        ("Time,Heave\n" + "".join(f"{n % 20},1\n" for n in range(40)), "csv:22: time does not rise"),
    ],
)
def test_a_faulty_table_is_refused_at_its_line(text, words, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(floatdeck.InputError, match=words):
        read_decays(tmp_path / "a.csv")


def test_units_gaps_and_rounded_times(tmp_path):
    rows = "".join(f"{n // 4 * 100} {'nan' if n == 21 else n} 0.01\n" for n in range(80))
    (tmp_path / "a.txt").write_text("# time_ms Heave[mm] Ry(rad)\n" + rows)
    (record,) = read_decays(tmp_path / "a.txt")
    assert np.diff(record.time)[30:] == pytest.approx(0.025, rel=0.05)
    assert (record.motions[2][-1], record.motions[4][0]) == pytest.approx((0.079, 0.01))
    assert codes(record.notes) == {"decay-columns", "decay-gaps", "decay-times"}


@pytest.mark.parametrize(
    ("key", "words"), [("WaveHs", "cannot be fitted"), ("NumBl", "real number"), ("Points.X", "name one")]
)
def test_an_input_that_cannot_be_fitted_is_refused(key, words):
    with pytest.raises(floatdeck.InputError, match=words):
        floatdeck.calibrate("oc3-spar", {"Time": TIME, "Yaw": swing()}, fit=key)


def test_an_input_with_a_small_value_moves_as_far_as_the_record_asks():
    source = unmoored().with_inputs({"PtfmYIner": 1e5})
    result = floatdeck.calibrate(source, {"Time": TIME, "Yaw": 4 * swing(4.5)}, fit="PtfmYIner,AddBLin")
    assert result.deck["PtfmYIner"] > 1e7
    assert floatdeck.check(result.deck).periods_s["yaw"] == pytest.approx(4.5, rel=0.005)


def test_a_gap_has_no_weight_and_a_doubtful_record_is_warned_of():
    kept = (TIME < 13.2) | (TIME > 15)
    gapped = floatdeck.calibrate(
        unmoored(), {"Time": TIME[kept], "Yaw": 0.07 * swing()[kept]}, fit="AddCLin,AddBLin"
    )
    inertia = floatdeck.check(gapped.deck).matrices["mass"][5][5]
    assert gapped.deck["AddBLin(6,6)"] == pytest.approx(2 * 0.03 * inertia * 2 * math.pi / 8, rel=0.02)
    assert {"decay-gaps", "small-release"} <= codes(gapped.findings)
    clipped = floatdeck.calibrate(
        unmoored(), {"Time": TIME, "Yaw": np.clip(4 * swing(), -3, 3)}, fit="AddCLin"
    )
    assert "decay-clipped" in codes(clipped.findings)
