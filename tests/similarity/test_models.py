"""A scale model through the commands."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from decks import codes, deck
from floatdeck.checks.key_figures import side_by_side
from floatdeck.checks.rules import input_findings
from floatdeck.checks.scale_model import caveats
from floatdeck.formats.modules.map_feamooring import read_map
from floatdeck.jobs.load_case import make_case
from floatdeck.jobs.verify import runner
from floatdeck.model.values import Attachment
from floatdeck.similarity.remark import with_model_scale

ROOT_50 = math.sqrt(50)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    scaled = floatdeck.upscale("iti-barge", method="similar", scale="1:50")
    return floatdeck.write(scaled, tmp_path_factory.mktemp("similar") / "model").parent


def test_the_summary_keeps_its_digits_and_says_what_does_not_follow(model):
    summary = json.loads((model / "summary.json").read_text())
    old, new = summary["source"], summary["result"]
    assert (summary["scale"], new["model_scale"], "model_scale" in old) == (0.02, 0.02, False)
    assert new["periods_s"] == pytest.approx(
        {key: one / ROOT_50 for key, one in old["periods_s"].items()}, 1e-5
    )
    assert new["rated_power_w"] == pytest.approx(5e6 / 50**3.5)
    assert new["rao"]["pitch_deg_m"] == pytest.approx([50 * one for one in old["rao"]["pitch_deg_m"]], 1e-3)
    assert new["matrices"]["mass"][4][4] == pytest.approx(old["matrices"]["mass"][4][4] / 50**5, 1e-5)
    assert ["Draft", "m", "4.0", "0.080"] in side_by_side(old, new)
    added = {one["code"] for one in new["findings"]} - {one["code"] for one in old["findings"]}
    assert added == {"scale-model", "reynolds-number", "not-similar"}


def test_scaling_back_gives_the_same_deck(model):
    back = floatdeck.upscale(model, method="similar", scale="50:1")
    assert floatdeck.diff(deck("iti-barge"), back).same
    assert back.simulation["DT"] == deck("iti-barge").simulation["DT"]
    assert "Froude" not in back.turbine.structure.remarks["TipRad"] + back.simulation.title
    unmarked = with_model_scale(floatdeck.read(model), 1)  # as someone's own model is
    assert floatdeck.upscale(unmarked, method="similar", scale=50).turbine.structure.remarks["TipRad"] == ""


@pytest.mark.parametrize(
    ("typed", "scale"), [("1:50", 0.02), ("50:1", 50), ("'1 : 40'", 0.025), ("1/8", 0.125)]
)
def test_a_case_reads_a_ratio(tmp_path, typed, scale):
    (tmp_path / "case.yaml").write_text(f"floater: iti-barge\nmethod: similar\nscale: {typed}\n")
    assert make_case(tmp_path / "case.yaml", None, {})[0].scale == scale


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("scale: 1:50\nlimits: {tilt_deg: 4}", r"case.yaml:4: limits.tilt_deg: the method similar"),
        ("scale: 1:50\nturbine: oc3-spar", r"case.yaml:4: turbine: the method similar"),
        ("", r"case.yaml:2: scale: the method similar needs a scale"),
        ("scale: 1:0", r"case.yaml:3: scale: .*above 0"),
    ],
)
def test_a_case_that_asks_for_more_is_refused(tmp_path, lines, said):
    (tmp_path / "case.yaml").write_text(f"floater: iti-barge\nmethod: similar\n{lines}\n")
    with pytest.raises(floatdeck.InputError, match=said):
        floatdeck.upscale(tmp_path / "case.yaml")


@pytest.mark.parametrize("scale", ["0.02", "1:50"])
def test_the_default_method_points_to_similar(command, tmp_path, scale):
    result = command("upscale", "mit-tlp", "--scale", scale, "-o", tmp_path / "out")
    assert (result.exit_code, "--method similar" in result.stderr) == (2, True)


def test_a_part_that_cannot_be_scaled_is_refused():
    source = deck("iti-barge")
    aero = source.turbine.aero.updated(Wake_Mod=3, OLAFInputFileName=Attachment("olaf.dat", b""))
    with pytest.raises(floatdeck.InputError, match=r"cannot scale olaf\.dat.*Wake_Mod"):
        floatdeck.upscale(
            replace(source, turbine=replace(source.turbine, aero=aero)), method="similar", scale=0.5
        )


def test_what_needs_full_size_refuses_a_model(model, tmp_path):
    small = floatdeck.read(model)
    for job in (
        floatdeck.loads,
        floatdeck.upscale,
        lambda one: floatdeck.cases(one, "us-east-coast", tmp_path),
    ):
        with pytest.raises(floatdeck.InputError, match=r"a 1:50 model.*--scale 50:1"):
            job(small)


def test_verify_runs_and_reports_at_the_models_scale(model):
    (trial,) = runner.plan(floatdeck.read(model), ["heave"]).trials
    assert trial.deck.turbine.radius == 1.26
    assert trial.deck.floater.platform["PtfmHeave"] == pytest.approx((0.3 - 0.13) / 50, abs=2e-4)
    time = np.linspace(0, trial.duration, 200)
    (outcome,) = trial.judge({"time": time, "ptfmheave": 0.006 * np.cos(2 * np.pi * time / 1.5)})
    assert (outcome.simulated, outcome.passed) == (pytest.approx(1.5), False)


def test_lines_too_light_for_map_are_an_error_with_a_way_out(tmp_path):
    (tmp_path / "map.dat").write_text(
        "--- LINE DICTIONARY ---\nh\nh\nchain 0.09 77.7 3.8e8 1 0 0 0 0\n--- NODE PROPERTIES ---\nh\nh\n"
        "1 fix 420 0 depth 0 0 # # #\n2 vessel 20 0 -4 0 0 # # #\n--- LINE PROPERTIES ---\nh\nh\n1 chain 470 1 2\n"
    )
    source = replace(deck("iti-barge"), mooring=read_map(tmp_path / "map.dat"))
    for options, kind, stops in (
        ({"scale": "1:20"}, "MAP", False),
        ({"scale": "1:50"}, "MAP", True),
        ({"scale": "1:50", "mooring": {"strategy": "froude"}}, "MoorDyn", False),
    ):
        model = floatdeck.upscale(source, method="similar", **options)
        assert (model.mooring.kind, "too-light-for-map" in codes(input_findings(model))) == (kind, stops)


def test_another_controller_and_an_unstated_scale_are_warned_of(model):
    small = floatdeck.read(model)
    servo = small.controller.servo.updated(DLL_InFile=Attachment("own.in", b""))
    said = caveats(replace(small, controller=replace(small.controller, servo=servo)))
    assert [one.severity for one in said if "controller is not scaled" in one.message] == ["warning"]
    assert "scale-model" in codes(input_findings(with_model_scale(small, 1)), "warning")
