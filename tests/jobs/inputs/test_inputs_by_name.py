"""Any input by its name: read, changed, refused, written and read again."""

import json
import pickle
import random

import numpy as np
import pytest

import floatdeck
from decks import NAMES, codes, copy_of, deck, set_input
from floatdeck.formats.syntax.layout import layout
from floatdeck.formats.syntax.meanings import column_meaning, meaning_of
from floatdeck.model.remembered import forget

SEMI = "oc4-semi"
KINDS = (
    "OpenFAST ElastoDyn ElastoDynBlade ElastoDynTower BeamDyn BeamDynBlade InflowWind AeroDyn AeroDynBlade"
)
KINDS += " AeroDyn14 ServoDyn StC ROSCO SeaState HydroDyn MoorDyn MAP"


def changed(old, new):
    return {f"{one.module}.{one.key}" for one in floatdeck.diff(old, new).changes}


@pytest.mark.parametrize("name", [SEMI, "mit-tlp", "volturnus-s", "nrel-5mw", *NAMES])
def test_every_input_can_be_read_and_set_back(name):
    source = deck(name)
    assert len(source.keys()) > 400
    assert [key for key in source if source.with_inputs({key: source[key]}) != source] == []
    assert pickle.loads(pickle.dumps(source)).with_inputs(dict(source)) == source


@pytest.mark.parametrize("kind", KINDS.split())
def test_every_input_and_column_has_a_meaning(kind):
    fields = [
        one for one in layout(kind).values() if one.type not in ("former", "retired") and one.key != "Options"
    ]
    assert [one.key for one in fields if not meaning_of(kind, one)] == []
    assert all(column_meaning(one.key, column.name) for one in fields for column in one.columns)


@pytest.mark.parametrize("seed", range(6))
def test_diff_shows_an_edit_and_no_other_also_once_written(seed, tmp_path):
    source = floatdeck.read(floatdeck.write(deck(SEMI if seed % 2 else "volturnus-s"), tmp_path / "source"))
    reals = [key for key in source if np.asarray(source[key]).dtype.kind == "f" and np.any(source[key])]
    # A new time step, or WAMIT's length, brings others with it when the deck is written or compared.
    reals = [
        key for key in reals if not key.endswith(("DT", "dtM", "DT_Out", "WAMITULEN")) and "Blade(" not in key
    ]
    # `diff` joins the changes of a mode shape, or of a gain schedule, in one line.
    reals = [key for key in reals if "Sh(" not in key and "PC_GS_" not in key]
    edited, keys = source, set()
    for key in random.Random(seed).sample(reals, 25):
        try:
            step = edited.with_inputs({key: 0.99 * edited[key]})
        except floatdeck.InputError:
            continue
        assert changed(edited, step) == {key}
        edited, keys = step, keys | {key}
    assert len(keys) > 15
    assert changed(source, floatdeck.write(edited, tmp_path / "edited")) == keys


@pytest.mark.parametrize(
    "edit",
    [
        {"PtfmMass": 4e6},
        {"UnstrLen": 840},
        {"AirDens": 1.1},
        {"GBoxEff": 90},
        {"VS_RtPwr": 4e6},
        {"PC_GS_KI(2)": -0.01},
    ],
    ids=lambda edit: next(iter(edit)),
)
def test_results_with_reuse_are_those_of_a_fresh_deck(edit):
    before, edited = floatdeck.check(deck(SEMI)), deck(SEMI).with_inputs(edit)
    reused = floatdeck.check(edited)
    forget()
    assert reused == floatdeck.check(pickle.loads(pickle.dumps(edited))) != before


def test_values_are_the_files_and_arrays_are_copies(tmp_path):
    folder = copy_of(SEMI, tmp_path / "deck")
    set_input(folder / "ElastoDyn.dat", "PtfmMass", "3.9E6")
    source = floatdeck.read(folder)
    assert (source["ptfmmass"], source["HydroDyn.WaveHs"]) == (3.9e6, source["SeaState.WaveHs"])
    source["AddCLin"][:], source["MoorDyn.Lines"]["UnstrLen"][:] = 1, 1
    assert not source["AddCLin"].any() and source["Lines.UnstrLen"].min() > 800
    assert (source.describe("UnstrLen").unit, source.describe("WaveTp").unit) == ("m", "s")
    assert "PtfmMass" in source._ipython_key_completions_() and "DT" not in source._ipython_key_completions_()
    assert "<td" in source._repr_html_() and "PtfmMass" in source and "PtfmMas" not in source


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"PtfmMas": 1}, "did you mean ElastoDyn.PtfmMass"),
        ({"DT": 0.01}, "OpenFAST.DT, ElastoDyn.DT"),
        ({"HydroDyn.PtfmMass": 1}, "did you mean ElastoDyn.PtfmMass"),
        ({"BlPitch": 1}, r"BlPitch\(1\), ElastoDyn.BlPitch\(2\)"),
        ({"WakeMod": 1}, "Wake_Mod"),
        ({"PtfmMass": "4e6"}, "needs a number"),
        ({"PtfmMass": True}, "needs a number"),
        ({"PtfmMass": np.nan}, "finite"),
        ({"PtfmMass": -1}, "at least 0"),
        ({"TwrNodes": 2.5}, "whole number"),
        ({"GenDOF": 1}, "True or False"),
        ({"WaveMod": 9}, "WaveMod is 9"),
        ({"AddCLin": np.eye(3)}, "6 × 6 numbers, not 3 × 3"),
        ({"AddCLin(7,1)": 1}, r"\(1,1\) to \(6,6\)"),
        ({"AddCLin[0,0]": 1}, "round brackets"),
        ({"UnstrLen": [1, 2]}, "each of 3 rows"),
        ({"UnstrLen": -5}, "above zero"),
        ({"AttachA(1)": 44}, "no point"),
        ({"NumLines": 4}, "the count follows"),
        ({"PC_GS_KP": [-0.1, -0.1]}, "PC_GS_n is 2"),
        ({"WindType": 3}, "FileName_BTS: WindType is 3"),
        ({"TwrFile": "absent.dat"}, "no file absent.dat"),
        ({"DiffQTF": 12}, r"WAMIT file \.12d"),
        ({"AFNames": 3}, "name of a file"),
        ({"MoorDyn.Lines": np.array(3)}, "named columns"),
        ({"CompElast": 2}, "does not hold"),
        ({"PtfmMass": 1, "ElastoDyn.PtfmMass": 2}, "same input"),
    ],
)
def test_what_openfast_would_refuse_is_refused_at_once(edit, words):
    with pytest.raises(floatdeck.InputError, match=words):
        deck(SEMI).with_inputs(edit)


def test_counts_follow_their_tables_and_lists(tmp_path):
    source = deck(SEMI)
    lines = source["MoorDyn.Lines"][[0, 1, 2, 0]]
    lines["ID"][3] = 4
    schedule = {key: source[f"PC_GS_{key}"][:5] for key in ("angles", "KP", "KI", "KD", "TF")}
    edit = {
        "MoorDyn.Lines": lines,
        "TwrGagNd": [2, 5],
        **{f"PC_GS_{key}": one for key, one in schedule.items()},
    }
    again = floatdeck.read(floatdeck.write(source.with_inputs(edit), tmp_path / "four"))
    assert (again["NumLines"], again["NTwGages"], again["PC_GS_n"]) == (4, 2, 5)
    pulls = [floatdeck.check(one).vertical_forces_n["mooring"] for one in (source, again)]
    assert pulls[1] == pytest.approx(4 / 3 * pulls[0], rel=1e-3)


def test_all_blades_or_one(caplog):
    source = deck(SEMI)
    every, one = (
        source.with_inputs({key: 1.1 * source["AdjBlMs"]}) for key in ("AdjBlMs", "ElastoDynBlade(2).AdjBlMs")
    )
    tops = [floatdeck.check(each).masses_kg["top"] for each in (source, every, one)]
    assert tops[1] - tops[0] == pytest.approx(3 * (tops[2] - tops[0]), rel=1e-3)
    assert caplog.text.count("The blades now differ") == 1
    with pytest.raises(floatdeck.InputError, match="the blades differ"):
        one["AdjBlMs"]


def test_files_and_switches(tmp_path):
    (tmp_path / "gust.wnd").write_text("0 9 0 0 0 0.1 0 0\n900 11 0 0 0 0.1 0 0\n")
    edit = {
        "WindType": 2,
        "FileName_Uni": tmp_path / "gust.wnd",
        "CompServo": 0,
        "MooringFile": deck("oc3-spar")["MooringFile"],
    }
    again = floatdeck.read(
        floatdeck.write(deck(SEMI).with_inputs(edit | {"UnstrLen(1)": 905}), tmp_path / "new")
    )
    assert (again["FileName_Uni"], again["CompServo"], "Fl_Kp" in again) == ("gust.wnd", 0, False)
    assert again["UnstrLen"].tolist() == [905, 902.2, 902.2]


def test_set_keeps_the_version_and_says_what_check_newly_finds(command, tmp_path):
    old = floatdeck.write(deck(SEMI), tmp_path / "old", openfast_version="3.5").parent
    typed = (
        "PtfmMass=4.5e6",
        "AddCLin(6,6)=1d7",
        "UnstrLen=835,835,836",
        "ElastoDyn.OutList+=PtfmTAxt",
        "GenDOF=false",
    )
    result = json.loads(command("set", old, *typed, "-o", tmp_path / "new", "--json").stdout)
    new = floatdeck.read(tmp_path / "new")
    assert (result["openfast_version"], new["AddCLin"][5, 5], new["UnstrLen(3)"], new["GenDOF"]) == (
        "3.5",
        1e7,
        836,
        False,
    )
    assert new["ElastoDyn.OutList"] == [*floatdeck.read(old)["ElastoDyn.OutList"], "PtfmTAxt"]
    fresh = {one["code"] for one in result["new_findings"]}
    assert "heave-imbalance" in fresh and "tower-resonance" not in fresh
    assert (
        json.loads(command("get", tmp_path / "new", "PtfmMass", "--json").stdout)["inputs"][0]["value"]
        == 4.5e6
    )
    for wrong, words in (
        ("PtfmMass=4,5", "comma"),
        ("PtfmMass", "KEY=VALUE"),
        ("ExctnDisp=1", "3.5 has no such"),
    ):
        refused = command("set", old, wrong, "-o", tmp_path / "never")
        assert refused.exit_code == 2 and words in refused.stderr and not (tmp_path / "never").exists()


def test_a_case_states_inputs_and_gives_its_deck_again(command, tmp_path):
    case = tmp_path / "case.yaml"
    case.write_text(
        "floater: iti-barge\nscale: 1\ninputs:\n  TMax: 77\n  SeaState: {WaveHs: 4}\n  PtfmYIner: 2e9\n"
    )
    summary = json.loads(command("upscale", case, "-o", tmp_path / "a", "--json").stdout)
    written = floatdeck.read(tmp_path / "a")
    assert (written["TMax"], written["WaveHs"], written["PtfmYIner"]) == (77, 4, 2e9)
    assert summary["result"]["periods_s"]["yaw"] == floatdeck.check(written).periods_s["yaw"]
    assert "inputs-after-design" in {one["code"] for one in summary["result"]["findings"]}
    floatdeck.assert_unchanged(tmp_path / "a/case.yaml")
    case.write_text("floater: iti-barge\nscale: 1\ninputs:\n  TMax: 77\n  WaveHz: 4\n")
    assert "case.yaml:5: inputs.WaveHz" in command("upscale", case, "-o", tmp_path / "b").stderr


def test_a_site_may_be_a_dictionary(tmp_path):
    site = {"conditions": [{"name": "a", "wave_height_m": np.float32(4), "wave_period_s": np.int64(9)}]}
    (tmp_path / "site.csv").write_text("name,Hs,Tp\na,4,9\n")
    assert floatdeck.loads(SEMI, site).conditions == floatdeck.loads(SEMI, tmp_path / "site.csv").conditions
    assert floatdeck.read(floatdeck.cases(SEMI, site, tmp_path / "runs")[0])["WaveHs"] == 4
    with pytest.raises(floatdeck.InputError, match=r"conditions\.0\.wave_height"):
        floatdeck.loads(SEMI, {"conditions": [{"wave_height": 4, "wave_period_s": 9}]})
    assert "site-columns" not in codes(floatdeck.loads(SEMI, site).findings)


def test_inputs_that_an_old_version_lacks_have_their_ranges_and_are_not_lost_in_silence(command, tmp_path):
    old = floatdeck.write(deck(SEMI), tmp_path / "old", openfast_version="3.5").parent
    with pytest.raises(floatdeck.InputError, match="Wake_Mod is 2"):
        floatdeck.read(old).with_inputs({"Wake_Mod": 2})
    said = command("set", old, "RhoInf=0.5", "ElastoDyn.BldNd_BladesOut=1", "-o", tmp_path / "new").stdout
    assert said.count("input-not-kept") == 1 and "RhoInf was set to 0.5" in said
    assert floatdeck.read(tmp_path / "new")["ElastoDyn.BldNd_BladesOut"] == 1
