"""ROSCO's files of every age are read, and what is written of them loads in its library."""

from dataclasses import replace

import pytest

import floatdeck
import rosco_peer
from decks import replace_text, set_input
from floatdeck.formats.rosco import discon, older_releases
from rosco_files import FLAPS, OPEN_LOOP, RELEASES, SPEEDS, with_settings

WAKE = {
    "AWC_NumModes": 1,
    "AWC_n": 1,
    "AWC_harmonic": 1,
    "AWC_freq": 0.05,
    "AWC_amp": 1.0,
    "AWC_clockangle": 0.0,
}
IPC = {"IPC_IntSat": 0.1, "IPC_KI": "1e-9 0.0", "IPC_aziOffset": "0.0 0.0", "IPC_CornerFreqAct": 0.0}


def in_library(folder, **plant):
    if discon.installed_library() is None:
        pytest.skip("needs the rosco package")
    return rosco_peer.run(discon.installed_library(), folder / "DISCON.IN", speed=123.0, gear=97.0, **plant)


def converted(folder):
    return floatdeck.write(floatdeck.read(folder), folder.parent / "new").parent


def said(folder, code):
    return [
        (found.severity, found.message) for found in floatdeck.check(folder).findings if found.code == code
    ]


@pytest.mark.parametrize(
    ("release", "settings"),
    [
        *((release, {"Fl_Mode": 1, "Fl_Kp": -0.07}) for release in RELEASES),
        ("2.0", {"IPC_ControlMode": 1, **IPC}),
        ("2.0", {"SD_Mode": 1, "SD_MaxPit": 0.4, "SD_CornerFreq": 0.4}),
        ("2.0", {"FA_KI": 0.01, "FA_HPF_CornerFreq": 0.1, "FA_IntSat": 0.1}),
        ("2.0", {"VS_KP": "-900.0 0.0"}),
        *(("2.8", {"Flp_Mode": 2, "F_NotchType": kind, **FLAPS}) for kind in range(4)),
        ("2.8", {"AWC_Mode": 1, **WAKE}),
        ("2.8", {"CC_Mode": 1, "CC_Group_N": 1, "CC_GroupIndex": 2601, "CC_ActTau": 20.0}),
        ("2.8", {"StC_Mode": 1, "StC_Group_N": 1, "StC_GroupIndex": 2801}),
        ("2.9", {"PRC_Mode": 1, **SPEEDS}),
        ("2.9", {"SD_Method": 1}),
    ],
)
def test_an_updated_file_loads_and_is_not_updated_twice(release, settings, tmp_path):
    new = converted(with_settings(tmp_path / "old", release, **settings))
    assert isinstance(rows := in_library(new), list), rows
    assert floatdeck.read(new).rosco.notes == ()


def test_one_column_of_open_loop_pitch_moves_all_three_blades(tmp_path):
    old = floatdeck.read(with_settings(tmp_path / "old", "2.8", **OPEN_LOOP))
    assert (old.rosco["Ind_BldPitch"], old.rosco["OL_BP_Mode"]) == ((2, 2, 2), 0)
    assert in_library(converted(tmp_path / "old"), seconds=2)[-1][1:4] == pytest.approx([0.2] * 3)
    assert "Ptch_Cntrl" in in_library(tmp_path / "new", individual=0)
    servo = old.controller.servo.updated(Ptch_Cntrl=0)
    collective = replace(old, controller=replace(old.controller, servo=servo))
    assert "Ptch_Cntrl" in said(collective, "controller-settings")[0][1]
    assert older_releases.servo_to_match(servo)["Ptch_Cntrl"] == 1


@pytest.mark.parametrize(("gain", "mode"), [(-0.065, 1), (-9.3, 2)])
def test_the_floating_feedback_of_2_3_and_2_4_is_told_by_its_gain(gain, mode, tmp_path):
    folder = with_settings(tmp_path / "old", "2.0", Fl_Mode=1, Fl_Kp=gain)
    settings = floatdeck.read(folder).rosco
    assert (settings["Fl_Mode"], settings["Fl_Kp"], settings["F_FlHighPassFreq"]) == (mode, gain, 0.0167)
    assert any(grade == "warning" and "Fl_Kp" in message for grade, message in said(folder, "old-rosco"))


def test_the_speed_reference_keeps_the_filter_that_it_had(tmp_path):
    by_wind = with_settings(tmp_path / "wind", "2.8", F_WECornerFreq=0.5)
    by_power = with_settings(tmp_path / "power", "2.9", VS_ControlMode=3, VS_PwrFiltF=0.314)
    assert [floatdeck.read(one).rosco["F_VSRefSpdCornerFreq"] for one in (by_wind, by_power)] == [0.5, 0.314]


def test_what_2_10_computes_otherwise_is_given_the_value_that_restores_it(tmp_path):
    """Each was checked by running the older library and 2.10's on one rotor."""
    measured = with_settings(tmp_path / "wind", "2.8", WE_Mode=0, VS_ControlMode=2, F_WECornerFreq=0.2)
    settings = floatdeck.read(measured).rosco
    assert (settings["F_WECornerFreq"], settings["F_VSRefSpdCornerFreq"]) == (2.0, 0.2)
    by_power = with_settings(tmp_path / "power", "2.9", VS_ControlMode=3, VS_Rgn2K=2.0, VS_GenEff=80.0)
    assert floatdeck.read(by_power).rosco["VS_Rgn2K"] == 2.5


def test_the_modes_that_no_setting_restores_are_named(tmp_path):
    damper = {"TD_Mode": 1, "FA_KI": 0.01, "FA_HPFCornerFreq": 0.1, "FA_IntSat": 0.1}
    folder = with_settings(tmp_path / "old", "2.9", SD_Mode=1, SD_MaxPit=0.4, **damper)
    warned = [found.message for found in floatdeck.read(folder).rosco.notes if found.severity == "warning"]
    assert [message.split()[0] for message in warned] == ["SD_Mode", "TD_Mode"]


def test_a_file_of_2019_is_read(tmp_path):
    unknown = dict.fromkeys(("PC_ControlMode", "SS_Mode", "WE_Mode", "PS_Mode", "Fl_Mode", "F_SSCornerFreq"))
    folder = with_settings(
        tmp_path / "old", "1.0", VS_GenEff=0.944, VS_ControlMode=1, PerfFileName=None, **unknown
    )
    settings = floatdeck.read(folder).rosco
    assert (settings["VS_GenEff"], settings["PC_ControlMode"], settings["VS_ConstPower"]) == (94.4, 1, 1)
    assert isinstance(in_library(converted(folder)), list)


def test_a_file_too_old_to_read_is_named_so(tmp_path):
    folder = with_settings(tmp_path / "old", "1.0", SS_PCGain=None, SS_PCGainBias=0.0001)
    with pytest.raises(floatdeck.InputError, match=r"2019 or before; the oldest .* is 1\.0.* SS_PCGain"):
        floatdeck.read(folder)


@pytest.mark.parametrize(
    "settings",
    [
        {"VS_ControlMode": None},
        {"VS_ConstPower": None, "VS_ControlMode": 3},
        {"TD_Mode": None, "FA_KI": 0.01},
        {"PC_ControlMode": 0, "PC_GS_angles": None, "PC_GS_KP": None, "PC_GS_KI": "1.0 2.0"},
        {"PS_BldPitchMin_N": 5, "PS_WindSpeeds": "3.0 25.0", "PS_BldPitchMin": "0.0 0.0"},
        {"WE_Mode": 0, "WE_FOPoles": None, "PerfFileName": None},
        {"MyOwnSwitch": "True", "careful": "Tuned by hand"},
    ],
)
def test_what_rosco_loads_is_read_and_behaves_the_same_when_written(settings, tmp_path):
    folder = with_settings(tmp_path / "old", **settings)
    assert isinstance(rows := in_library(folder, seconds=3), list), rows
    assert in_library(converted(folder), seconds=3) == rows
    assert said(folder, "controller-settings") == said(folder, "old-rosco") == []


@pytest.mark.parametrize("line", ["0.15 PC_FinePit - no mark", "! 0.15 ! PC_FinePit - an earlier try"])
def test_lines_are_split_as_rosco_splits_them(line, tmp_path):
    folder = with_settings(tmp_path / "old")
    replace_text(folder / "DISCON.IN", "!------- FLAPS", f"{line}\n!------- FLAPS")
    assert in_library(folder, seconds=2)[-1][1] == pytest.approx(0.15, abs=0.003)
    assert floatdeck.read(folder).rosco["PC_FinePit"] == 0.15
    assert len(said(folder, "mislabelled-input")) == line.startswith("!")


@pytest.mark.parametrize(
    "key", ["VS_MaxTq", "VS_TSRopt", "SS_VSGain", "PC_GS_KD", "F_LPFDamping", "WE_RhoAir"]
)
def test_what_rosco_demands_is_demanded(key, tmp_path):
    folder = with_settings(tmp_path / "old", **{key: None})
    assert key in in_library(folder)
    with pytest.raises(floatdeck.InputError, match=key):
        floatdeck.read(folder)


@pytest.mark.parametrize(
    ("key", "settings"),
    [
        ("Flp_Mode", {"Flp_Mode": 2, **FLAPS}),
        ("Flp_Kp", {"Flp_Mode": 1, **FLAPS, "Flp_Kp": None}),
        ("Flp_Mode", {"Flp_Mode": 1, **FLAPS, "IPC_ControlMode": 1, **IPC}),
        ("F_NotchFreqs", {"F_NotchFreqs": 0.0}),
        ("VS_MaxTq", {"VS_MaxTq": 40000.0}),
        ("VS_KP", {"VS_KP": 900.0}),
        ("WE_Mode", {"WE_Mode": 3}),
        ("PC_MinRat", {"PC_MinRat": 0.1}),
    ],
)
def test_what_stops_rosco_is_an_error(key, settings, tmp_path):
    folder = with_settings(tmp_path / "old", **settings)
    set_input(folder / "ServoDyn.dat", "Ptch_Cntrl", 1)
    assert isinstance(in_library(folder), str)
    assert any(grade == "error" and key in message for grade, message in said(folder, "controller-settings"))
