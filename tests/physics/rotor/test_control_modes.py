"""What the controller's modes do to the figures, with ROSCO's library as the judge where it can be."""

import json
import shutil
from dataclasses import replace

import pytest

import floatdeck
import rosco_peer
from decks import copy_of, deck, public, set_input, sized
from floatdeck.design.basis import under_thrust
from floatdeck.design.control.new_rosco import handed_to_rosco
from floatdeck.formats.rosco import discon
from floatdeck.model.values import Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.rotor.steady_curve import rotor_of
from rosco_files import OPEN_LOOP, SPEEDS, with_settings

RATED = {"PRC_Mode": 2, "PRC_Comm": 0, "PRC_R_Torque": 1.0, "PRC_R_Speed": 1.0, "PRC_R_Pitch": 1.0, **SPEEDS}
BY_PITCH = {"PRC_R_Pitch": 0.8, "PRC_Table_n": 2, "PRC_R_Table": "0.0 1.0", "PRC_Pitch_Table": "0.4 0.0"}
FLOOR = {"PS_Mode": 1, "PS_BldPitchMin_N": 2, "PS_WindSpeeds": "3.0 25.0", "PS_BldPitchMin": "0.0 0.0"}
SIMULINK = ("PCMode", "VSContrl", "YCMode", "HSSBrMode", "AfCmode", "CCmode")


def with_rosco(source, **settings):
    servo = source.controller.servo.updated(DLL_InFile=source.rosco.updated(settings))
    return replace(source, controller=replace(source.controller, servo=servo))


def messages(findings, code):
    return [found.message for found in findings if found.code == code]


@pytest.mark.parametrize("wind", [9.2, 14.0])
@pytest.mark.parametrize(
    "settings",
    [
        {"PRC_R_Torque": 1.05},
        {"PRC_R_Speed": 0.8},
        {"PRC_R_Speed": 0.8, "VS_ConstPower": 1},
        BY_PITCH,
        BY_PITCH | FLOOR,
    ],
)
def test_a_derated_rotor_settles_where_roscos_library_holds_it(settings, wind, tmp_path):
    if discon.installed_library() is None:
        pytest.skip("needs the rosco package")
    folder = with_settings(tmp_path / "deck", WE_Mode=0, **RATED | settings)
    rotor = rotor_of(floatdeck.read(folder))
    table = rotor.table
    plant = {
        "ratios": table.tip_speed_ratio.tolist(),
        "pitches": table.pitch.tolist(),
        "power": table.power.tolist(),
    }
    plant |= {"radius": 63.0, "inertia": 3.8e7}
    rows = rosco_peer.run(
        discon.installed_library(), folder / "DISCON.IN", 400, speed=100.0, gear=97.0, wind=wind, rotor=plant
    )
    (speed, pitch, _, _, torque, _), point = rows[-1], rotor.at(wind)
    assert (point.speed * 97, point.torque / 97) == pytest.approx((speed, torque), rel=0.02)
    assert point.pitch == pytest.approx(pitch, abs=0.006)


def test_a_rating_by_speed_is_counted_and_said():
    derated = with_rosco(deck("volturnus-s"), PRC_Mode=2, PRC_R_Speed=0.8)
    check = floatdeck.check(derated)
    assert check.steady_curve[-1]["rotor_speed_rpm"] == pytest.approx(0.8 * 7.56, rel=1e-3)
    assert "12 MW" in messages(check.findings, "derated")[0]
    assert messages(under_thrust(derated, None, None, "new", "thrust_n")[1], "derated")


def test_the_15_mw_at_less_torque_does_not_pass_for_the_full_one():
    check = floatdeck.check(with_rosco(deck("volturnus-s"), PRC_Mode=2, PRC_R_Torque=0.6))
    assert check.rated["thrust_n"] is None
    assert messages(check.findings, "not-modelled")[0].startswith("Because of PRC_R_Torque")


@pytest.mark.parametrize(
    ("key", "settings"),
    [
        ("PRC_Mode", {"PRC_Mode": 1, **SPEEDS}),
        ("OL_Mode", OPEN_LOOP),
        ("PF_Mode", {"PF_Mode": 1, "PF_Offsets": "0.1 0.0 0.0"}),
        ("PRC_R_Torque", RATED | {"PRC_R_Torque": 0.6}),
        ("PRC_R_Speed", RATED | {"PRC_R_Speed": 1.1}),
        (
            "VS_FBP",
            {
                "VS_FBP": 1,
                "PC_ControlMode": 0,
                "VS_FBP_n": 1,
                "VS_FBP_U": 3,
                "VS_FBP_Omega": 1,
                "VS_FBP_Tau": 1,
            },
        ),
    ],
)
def test_thrust_is_null_off_the_steady_curve_and_a_design_says_what_it_took(key, settings, tmp_path):
    folder = with_settings(tmp_path / "deck", **settings)
    check = floatdeck.check(folder)
    assert (check.rated["thrust_n"], check.steady_curve, check.closed_loop) == (None, None, None)
    assert messages(check.findings, "not-modelled")[0].startswith(f"Because of {key}")
    assert key in messages(sized(folder, scale=1.0).design.notes, "thrust-estimated")[0]


@pytest.mark.parametrize(
    ("file", "key", "value"),
    [
        ("ServoDyn.dat", "PCMode", 0),
        ("ServoDyn.dat", "VSContrl", 3),
        ("ServoDyn.dat", "TPCOn", 99999),
        ("ServoDyn.dat", "TPitManS(1)", 0),
        ("ElastoDyn.dat", "GenDOF", False),
        ("DISCON.IN", "PC_ControlMode", 0),
        ("DISCON.IN", "VS_ControlMode", 0),
    ],
)
def test_a_loop_that_is_not_closed_has_no_figures(file, key, value, tmp_path):
    folder = copy_of("oc4-semi", tmp_path / "deck")
    line = set_input(folder / file, key, value)
    check = floatdeck.check(folder)
    assert check.closed_loop is None
    assert [name for name, figure in check.controller.items() if figure is not None] == ["floating_feedback"]
    assert [(found.file, found.line) for found in check.findings if found.code == "not-modelled"] == [
        (file, line)
    ]


def test_the_tower_damper_acts_as_feedback_of_the_nacelles_velocity():
    source = deck("oc4-semi")
    damper = with_rosco(source, TD_Mode=1, FA_KI=0.03, FA_HPFCornerFreq=0.02)
    feedback = with_rosco(
        source, Fl_Mode=1, Fl_Kp=-0.03, F_FlHighPassFreq=0.02, F_FlCornerFreq=(1e4, 1.0), F_TwrTopNotch_N=0
    )
    plain, damped, same = (
        [point.pitch for point in Analysis(one).damping] for one in (source, damper, feedback)
    )
    assert damped == pytest.approx(same, abs=1e-3)
    assert damped != pytest.approx(plain, abs=1e-2)


def test_blades_that_twist_are_noted_until_the_thrust_is_stated(tmp_path):
    folder = shutil.copytree(public("iea15-v4.0").parent, tmp_path / "beam") / "IEA-15-240-RWT-UMaineSemi"
    main = next(folder.glob("*.fst"))
    set_input(main, "CompElast", 2)
    for n in (1, 2, 3):
        set_input(main, f"BDBldFile({n})", '"../IEA-15-240-RWT/IEA-15-240-RWT_BeamDyn.dat"')
    source, twisting = deck("iea15-v4.0"), floatdeck.read(main)
    assert "loads.thrust_n" in messages(floatdeck.check(twisting).findings, "rigid-blade-thrust")[0]
    for one, thrust, count in ((twisting, None, 1), (twisting, 7e5, 0), (source, None, 0)):
        assert (
            len(messages(under_thrust(one, thrust, None, "new", "thrust_n")[1], "rigid-blade-thrust"))
            == count
        )


def test_simulink_switches_are_noted_and_go_when_rosco_comes(tmp_path):
    folder = copy_of("oc4-semi", tmp_path / "deck")
    for key in SIMULINK:
        set_input(folder / "ServoDyn.dat", key, 4)
    set_input(folder / "ServoDyn.dat", "GenModel", 3)
    assert [text.split()[0] for text in messages(floatdeck.check(folder).findings, "outside-control")] == [
        *SIMULINK
    ]
    floatdeck.write(floatdeck.upscale(folder, rating=7.5), tmp_path / "new")
    servo = floatdeck.read(tmp_path / "new").controller.servo
    assert [servo[key] for key in (*SIMULINK, "GenModel")] == [5, 5, 0, 0, 0, 0, 1]
    assert any(
        "YCMode from 4 to 0" in found["message"]
        for found in json.loads((tmp_path / "new/summary.json").read_text())["result"]["findings"]
    )


def test_dampers_under_outside_control_become_passive():
    source, dampers = deck("oc4-semi"), tuple(Inputs("StC", {"StC_CMODE": mode}) for mode in (1, 3, 4))
    controller = replace(source.controller, servo=source.controller.servo.updated(TStCfiles=dampers))
    new = handed_to_rosco(
        replace(source, controller=controller, floater=replace(source.floater, dampers=dampers))
    )
    assert [one["StC_CMODE"] for one in (*new.controller.servo["TStCfiles"], *new.floater.dampers)] == [
        1,
        0,
        0,
    ] * 2


def test_a_rated_torque_of_nothing_gives_no_thrust_and_no_crash(tmp_path):
    check = floatdeck.check(with_settings(tmp_path / "deck", VS_RtTq=0.0, VS_ConstPower=0))
    assert check.rated["thrust_n"] is None
    assert "VS_RtTq" in messages(check.findings, "not-modelled")[0]
