"""Decks that do other than their author meant. What OpenFAST 5.0 did with each is in the comments."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import floatdeck
from decks import codes, copy_of, deck, set_input
from editing import edited, rows_changed, split_lines
from floatdeck.checks import (
    causes,
    connections,
    events,
    floating,
    freedoms,
    idle_switches,
    load_case,
    start,
    wamit_frame,
)
from floatdeck.checks.consequences import explained
from floatdeck.checks.rules import input_findings
from floatdeck.model.deck import MOTION_SWITCHES
from floatdeck.model.values import Table
from floatdeck.physics.analysis import Analysis
from planting import wamit

SEMI, SPAR, BARGE, TLP = "oc4-semi", "oc3-spar", "iti-barge", "mit-tlp"
LOCKED = dict.fromkeys(MOTION_SWITCHES, False)
PARKED = {"BlPitch": 90, "PitNeut": 90, "PCMode": 0, "RotSpeed": 0}


def said(rule, changed):
    return [(found.severity, found.code, found.message) for found in rule(Analysis(changed))]


def one(findings, code):
    (found,) = (found for found in findings if found.code == code)
    return found


def dry(source):
    return replace(source, floater=replace(source.floater, hydro=None), mooring=None)


def windless(source):
    return replace(
        source, simulation=source.simulation.updated(CompInflow=0), site=replace(source.site, wind=None)
    )


FOUND = [
    # The platform and the nacelle turn 8,000° apart in the first step.
    (
        freedoms.inertias,
        SEMI,
        {"YawDOF": True, "PtfmYIner": 0},
        "error",
        "impossible-inertia",
        "PtfmYIner is 0",
    ),
    # "Factor U is exactly singular."
    (freedoms.inertias, SEMI, {"DrTrDOF": True, "GenIner": 0}, "error", "impossible-inertia", "GenIner is 0"),
    (freedoms.springs, SEMI, {"YawDOF": True, "YawSpr": 0}, "warning", "unrestrained", "YawSpr is 0"),
    (freedoms.springs, SEMI, {"DrTrDOF": True, "DTTorSpr": 0}, "warning", "unrestrained", "DTTorSpr is 0"),
    (wamit_frame.heading, SEMI, {"PtfmRefztRot": (180,)}, "warning", "wamit-turned", "not the headings"),
    (
        wamit_frame.heading,
        SPAR,
        {"PtfmRefztRot": (-30,), "NBodyMod": 3},
        "warning",
        "wamit-turned",
        "30° off",
    ),
    (wamit_frame.origin, BARGE, {"hd_PtfmRefyt": (-4,)}, "warning", "wamit-origin", "PtfmRefyt is -4"),
    (wamit_frame.origin, SPAR, {"hd_PtfmRefzt": (-5,)}, "warning", "wamit-origin", "members show"),
    (idle_switches.waves, SEMI, {"WvDiffQTF": True}, "warning", "switch-without-effect", "members alone"),
    (idle_switches.waves, TLP, {"WvSumQTF": True}, "warning", "switch-without-effect", "SumQTF at 0"),
    (idle_switches.waves, SEMI, {"WvSumQTF": True}, "note", "switch-without-effect", "SumQTF at 0"),
    (
        idle_switches.waves,
        SEMI,
        {"PotMod": 0, "DiffQTF": 12},
        "warning",
        "switch-without-effect",
        "DiffQTF off",
    ),
    (idle_switches.waves, TLP, {"SumQTF": 12, "WvHiCOffS": 0.5}, "warning", "switch-without-effect", "Widen"),
    (idle_switches.waves, SEMI, {"ExctnMod": 0}, "warning", "no-excitation", "ExctnMod is 0"),
    (idle_switches.damping, SEMI, {"RdtnTMax": 0}, "warning", "switch-without-effect", "radiation"),
    (idle_switches.damping, SPAR, {"PotMod": 0}, "warning", "switch-without-effect", "AddBLin"),
    (idle_switches.outputs, SPAR, {"PtfmRefzt": -70}, "note", "channel-meaning", "z = -70 m"),
    (start.pitch_jump, SEMI, {**PARKED, "PitNeut": 0}, "warning", "pitch-jump", "PitNeut(1) = 0°"),
    (start.pitch_jump, SEMI, {"TPCOn": 50, "BlPitch": 9}, "warning", "pitch-jump", "Until TPCOn"),
    # The IEA 15 MW's blades go from 90° to 57° in 30 s.
    (
        start.parked_under_control,
        SEMI,
        {**PARKED, "PCMode": 5, "GenDOF": False},
        *("warning", "parked-under-control", "out of feather"),
    ),
    (
        events.never_within_run,
        SEMI,
        {"TMax": 10800, "TimGenOf": 9999.9},
        "warning",
        "never-within-run",
        "trips",
    ),
    (start.fixed_speed, SEMI, {"GenDOF": False}, "note", "fixed-rotor-speed", "does not park"),
    (start.still_air, SEMI, {"HWindSpeed": 0}, "warning", "rotor-in-still-air", "brakes"),
    # The IEA 15 MW's tips swing through 27 m after 40 s.
    (
        start.edgewise,
        SEMI,
        {**PARKED, "HWindSpeed": 45, "PropagationDir": 30, "EdgeDOF": True},
        *("warning", "edgewise-instability", "30° off"),
    ),
    (start.tension, TLP, {"PtfmSurge": 25, "PtfmPitch": 0.1}, "warning", "start-tension", "PtfmSurge"),
]
SOUND = [
    (freedoms.inertias, SEMI, {"YawDOF": False, "PtfmYIner": 0}),
    (freedoms.inertias, SEMI, {"YawDOF": True, "PtfmYIner": 0, "PtfmYDOF": False}),
    (freedoms.inertias, SEMI, {"DrTrDOF": False, "GenIner": 0}),
    (wamit_frame.heading, SEMI, {"PtfmRefztRot": (180,), "NBodyMod": 2}),
    (wamit_frame.heading, SEMI, {"PtfmRefztRot": (360,)}),
    (idle_switches.waves, SEMI, {"WvDiffQTF": True, "NewmanApp": 8}),
    (idle_switches.waves, SEMI, {"WvDiffQTF": True, "PotMod": 0}),
    (idle_switches.waves, SEMI, {"ExctnMod": 0, "WaveMod": 0}),
    (start.pitch_jump, SEMI, PARKED),
    (start.pitch_jump, SEMI, {"BlPitch": 20, "PitNeut": 0}),
    (start.parked_under_control, SEMI, {**PARKED, "PCMode": 5}),  # a start-up
    (start.edgewise, SEMI, {**PARKED, "HWindSpeed": 45, "PropagationDir": 10, "EdgeDOF": True}),
    (
        start.edgewise,
        SEMI,
        {**PARKED, "HWindSpeed": 45, "PropagationDir": 30, "NacYaw": -30, "EdgeDOF": True},
    ),
    (start.edgewise, SEMI, {**PARKED, "HWindSpeed": 45, "PropagationDir": 30, "EdgeDOF": False}),
    (start.tension, SEMI, {"PtfmSurge": 12}),
]


@pytest.mark.parametrize(("rule", "name", "changes", "severity", "code", "words"), FOUND)
def test_the_slip_is_named(rule, name, changes, severity, code, words):
    ((*found, message),) = said(rule, edited(name, **changes))
    assert found == [severity, code]
    assert words in message
    assert said(rule, deck(name)) == []


@pytest.mark.parametrize(("rule", "name", "changes"), SOUND)
def test_its_sound_neighbour_is_not(rule, name, changes):
    assert said(rule, edited(name, **changes)) == []


def test_a_platform_out_of_the_water_must_be_locked():
    found = one(input_findings(dry(deck(SEMI))), "platform-unsupported")
    assert (found.severity, "Lock the platform" in found.message) == ("error", True)
    assert said(freedoms.support, dry(edited(SEMI, **LOCKED))) == []
    assert said(freedoms.support, dry(edited(SEMI, **LOCKED | {"PtfmPDOF": True})))[0][0] == "warning"


def test_a_motion_that_nothing_restores():
    adrift = replace(edited(BARGE, PtfmSgDOF=False), mooring=None)
    assert "free in sway and yaw" in said(freedoms.station_keeping, adrift)[0][2]
    assert said(freedoms.station_keeping, deck(BARGE)) == []


def test_data_that_were_solved_turned_may_be_placed_turned(tmp_path):
    folder = copy_of(SPAR, tmp_path / "deck")
    wamit("3", lambda rows: [[*r[:5], *(-float(v) if r[2] in "1245" else v for v in r[5:])] for r in rows])(
        folder
    )
    assert said(wamit_frame.heading, edited(floatdeck.read(folder), PtfmRefztRot=(180,))) == []


def test_data_that_were_solved_about_another_point_may_be_placed_there(tmp_path):
    folder, depth = copy_of(SPAR, tmp_path / "deck"), 70
    lever = depth * deck(SPAR).floater.hydro["PtfmVol0"][0]
    wamit("hst", lambda rows: [[*r[:2], float(r[2]) + lever * (r[0] == r[1] in "45")] for r in rows])(folder)
    assert said(wamit_frame.origin, edited(floatdeck.read(folder), hd_PtfmRefzt=(-depth,))) == []


@pytest.mark.parametrize(("name", "key", "value"), [(SEMI, "PtfmRefzt", -13.46), (BARGE, "PtfmRefxt", 5)])
def test_a_misplaced_wamit_origin_is_no_case_for_ballast(name, key, value):
    findings = floatdeck.check(edited(name, **{f"hd_{key}": (value,)})).findings
    assert f"{key} is {value:g} m. This point must be the origin" in one(findings, "wamit-origin").message
    assert not any(
        words in f.message for f in findings for words in ("Shift the ballast", "centre of mass or")
    )


def test_a_clump_weight_must_be_free():
    findings = floatdeck.check(split_lines(SEMI, 300, Attachment="Fixed", M=12e3, Z=-150)).findings
    assert "A clump weight must be Free" in one(findings, "fixed-connection").message
    assert not {"power-cable", "anchor-off-seabed"} & codes(findings)


def test_a_free_clump_weight_and_a_heavy_anchor_are_sound():
    assert said(connections.fixed_joints, split_lines(SEMI, 300, M=12e3)) == []
    heavy = rows_changed(deck(SEMI).mooring.table("Points"), M=5e4)
    assert said(connections.fixed_joints, edited(SEMI, Points=heavy)) == []


def with_channels(source, channels):
    return replace(source, mooring=source.mooring.updated(OutList=tuple(channels)))


def test_the_fairleads_of_split_lines_are_named():
    split = split_lines(SEMI, 300, 600)
    ((_, code, message),) = said(connections.tension_channels, split)
    assert code == "channel-meaning"
    assert (
        "The fairleads are FairTen3, FairTen6 and FairTen9, and the anchors AnchTen1, AnchTen4 and" in message
    )
    for numbers in ((3, 6, 9), range(1, 10)):
        assert (
            said(connections.tension_channels, with_channels(split, (f"FairTen{n}" for n in numbers))) == []
        )


def test_a_line_laid_from_the_hull_has_its_fairlead_under_anchten():
    lines = deck(SEMI).mooring.table("Lines")
    turned = Table(tuple(row.updated(AttachA=row["AttachB"], AttachB=row["AttachA"]) for row in lines))
    assert (
        "fairleads are AnchTen1, AnchTen2"
        in said(connections.tension_channels, edited(SEMI, Lines=turned))[0][2]
    )


def test_a_decay_test_with_a_turning_rotor_and_taut_lines():
    analysis = Analysis(windless(edited(SEMI, PtfmSurge=30, PtfmPitch=0, PtfmHeave=0)))
    findings = [*start.still_air(analysis), *start.tension(analysis)]
    assert "CompInflow is 0" in one(findings, "rotor-in-still-air").message
    tension = float(one(findings, "start-tension").message.split(" MN")[0].split()[-1])
    assert tension == pytest.approx(11, rel=0.1)  # OpenFAST 5.0


def test_uncontrolled_blades_are_judged_at_pitneut():
    findings = load_case.working_point(Analysis(edited(SEMI, **PARKED | {"PitNeut": 0}, HWindSpeed=20)))
    assert "stay at 0°" in one(findings, "no-pitch-control").message


def with_land_gains(**changes):
    gains = {
        key: tuple(factor * deck(SPAR).rosco.array(key))
        for key, factor in (("PC_GS_KP", 3), ("PC_GS_KI", 12))
    }
    return edited(SPAR, **gains, **changes)


def odd_length():
    first, *others = deck(SPAR).mooring.table("Lines")
    return {"Lines": Table((first.updated(UnstrLen=885), *others))}


@pytest.mark.parametrize(
    ("cause", "changes"),
    [
        ("heave-imbalance", {"PtfmMass": 7.3e6}),
        ("wrong-unit", {"PtfmMass": 7466.33}),
        ("controller-mismatch", {"WE_BladeRadius": 89}),
        ("anchor-off-seabed", {"WtrDpth": 250}),
    ],
)
def test_a_fault_does_not_hide_one_that_stays(cause, changes):
    assert {cause, "negative-damping"} <= codes(floatdeck.check(with_land_gains(**changes)).findings, "error")


def test_an_odd_line_is_not_blamed_for_missing_ballast():
    findings = floatdeck.check(edited(SPAR, **odd_length(), PtfmMass=7.0e6)).findings
    assert "odd-line" in codes(findings)
    assert "Change the ballast by +466 t" in one(findings, "heave-imbalance").message


def with_one_member(name, **changes):
    hydro = deck(name).floater.hydro
    return edited(
        name, PropSetsCyl=rows_changed(hydro.table("PropSetsCyl"), PropD=1e-5, PropThck=0), **changes
    )


def test_dummy_members_show_no_draft():
    assert floatdeck.check(with_one_member(SPAR)).draft_m is None


@pytest.mark.parametrize("volume", [0, 8.029])
def test_a_hull_without_buoyancy_is_no_case_for_ballast(volume):
    own = rows_changed(deck(SPAR).floater.hydro.table("Members"), PropPot=False)
    findings = floatdeck.check(with_one_member(SPAR, Members=own, PtfmVol0=(volume,))).findings
    assert "needs about 8,029 m³" in one(findings, "buoyancy-missing").message
    assert not any("Change the ballast" in found.message for found in findings)


@pytest.mark.parametrize(
    ("name", "changes", "code", "words"),
    [
        (SPAR, {"PtfmVol0": (802.9,)}, "heave-imbalance", "too far apart for ballast"),
        (BARGE, {"PtfmCOBxt": (2,)}, "static-lean", "PtfmCOBxt at 0"),
        (BARGE, {"AddCLin": np.diag([0, 0, 0, 0, -1e10, 0]).tolist()}, "capsizes", "AddCLin adds"),
    ],
)
def test_the_advice_suits_the_cause(name, changes, code, words):
    analysis = Analysis(edited(name, **changes))
    findings = explained(
        [*causes.imbalance(analysis), *floating.balance(analysis), *floating.stability(analysis)]
    )
    assert words in one(findings, code).message


def test_rosco_needs_no_table_without_its_estimate_of_the_wind(tmp_path):
    folder = copy_of(SEMI, tmp_path / "deck")
    set_input(folder / "DISCON.IN", "PerfFileName", '"none.txt"')
    assert "missing-file" in codes(input_findings(floatdeck.read(folder)), "error")
    set_input(folder / "DISCON.IN", "WE_Mode", 0)
    read = floatdeck.read(folder)
    assert "missing-file" not in codes(input_findings(read))
    assert Analysis(read).peak.thrust == pytest.approx(Analysis(deck(SEMI)).peak.thrust, rel=0.02)


def test_a_locked_rotor_needs_no_gear_ratio():
    result, sound = floatdeck.check(edited(SPAR, **PARKED, GenDOF=False, GBRatio=0)), Analysis(deck(SPAR))
    assert result.ok
    assert result.mass_kg == pytest.approx(sound.masses.total.mass)
    assert result.periods_s["heave"] == pytest.approx(sound.period("heave"), rel=1e-4)
    assert result.rated["thrust_n"] is None


@pytest.mark.parametrize(
    ("changes", "known"),
    [
        ({"GBRatio": 0}, (True, True, True, False)),
        ({"GBoxEff": 0}, (True, True, True, False)),
        ({"WAMITULEN": (0,)}, (True, False, False, True)),
        ({"TwrNodes": 0}, (False, True, False, False)),
        ({"LineTypes": None}, (True, True, False, True)),
    ],
)
def test_a_bad_value_nulls_only_what_needs_it(changes, known):
    if "LineTypes" in changes:
        changes = {"LineTypes": rows_changed(deck(SPAR).mooring.table("LineTypes"), EA=0)}
    analysis = Analysis(edited(SPAR, **changes))
    parts = (
        analysis.maybe(partial(getattr, analysis, name)) for name in ("masses", "hull", "system", "rotor")
    )
    assert tuple(part is not None for part in parts) == known


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"GenDOF": False}, "turns at a fixed 12.1"),
        ({**PARKED, "GenDOF": False, "PitNeut": 0}, "blades stand at 0°"),
        ({**PARKED, "GenDOF": False, "PCMode": 5}, "under pitch control"),
        ({"PCMode": 0, "BlPitch": 0}, "neither feather nor"),
        ({"HWindSpeed": 40}, "outside its"),
        ({"TimGenOn": 1e6}, "generator is off"),
    ],
)
def test_loads_are_null_for_a_rotor_that_is_neither_parked_nor_producing(changes, words):
    result = floatdeck.loads(edited(SPAR, **changes))
    assert words in one(result.findings, "not-modelled").message
    assert result.conditions[0]["rotor"] is result.conditions[0]["surge_m"]["mean"] is None


def test_loads_take_an_idling_rotor_for_parked_in_any_wind():
    idling, locked = (floatdeck.loads(edited(SPAR, **PARKED, GenDOF=free)) for free in (True, False))
    assert idling.conditions[0]["rotor"] == "parked"
    assert idling.conditions == locked.conditions
