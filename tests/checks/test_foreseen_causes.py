"""Decks that run and give wrong results: the cause is named, and no remedy that would harm the deck."""

import math
import re
from dataclasses import replace

import pytest

import floatdeck
from decks import codes, copy_of, deck, set_input
from floatdeck.formats.rosco import discon
from floatdeck.model.values import Table
from foreseen import ED, HD, MD, SEA, SERVO, WIND, at
from planting import cells, keyed, steps, wamit

RHO, G = 1025, 9.80665
ONE, THREE, HST = (f"HydroData/hull.{ending}" for ending in ("1", "3", "hst"))


def dimensional(rows):
    return [
        [*row[:3], float(row[3]) * RHO, *(float(b) * RHO * 2 * math.pi / float(row[0]) for b in row[4:])]
        for row in rows
    ]


def times(**factors):
    """Multiplies columns, named c0, c1 and so on."""
    return lambda rows: [
        [float(v) * factors[f"c{n}"] if f"c{n}" in factors else v for n, v in enumerate(r)] for r in rows
    ]


def without_the_seas_periods(rows):
    return [row for row in rows if not 4 < float(row[0]) < 14]


def own_buoyancy(folder):
    path = folder / HD
    path.write_text(re.sub(r"(?m)^(\d.*\s)True$", r"\1False", path.read_text()))
    return HD, None


IMPLAUSIBLE = "implausible-hydrodynamics"
CAUSES = [
    ("oc4-semi", IMPLAUSIBLE, "dimensional", wamit("1", dimensional)),
    ("oc3-spar", IMPLAUSIBLE, "dimensional", wamit("hst", times(c2=RHO * G))),
    ("oc3-spar", IMPLAUSIBLE, "dimensional", wamit("3", times(c3=RHO * G, c5=RHO * G, c6=RHO * G))),
    ("oc3-spar", IMPLAUSIBLE, "WAMITULEN is 2", at(ONE, keyed(HD, "WAMITULEN", 2))),
    ("iti-barge", IMPLAUSIBLE, "WAMITULEN is 4", at(ONE, keyed(HD, "WAMITULEN", 4))),
    ("oc4-semi", "excitation-phase", "other sign of time", wamit("3", times(c4=-1, c6=-1))),
    (
        "oc4-semi",
        "too-few-periods",
        "no period between",
        steps(wamit("3", without_the_seas_periods), wamit("1", without_the_seas_periods)),
    ),
    ("oc3-spar", "buoyancy-counted-twice", "PropPot is False", own_buoyancy),
    ("oc3-spar", "buoyancy-missing", "PtfmVol0 is 0", keyed(HD, "PtfmVol0", 0)),
    ("oc3-spar", "wrong-unit", "in tonnes", keyed(ED, "PtfmMass", 7466.33)),
    ("oc3-spar", "wrong-unit", "weight in N/m", cells(MD, "MassDen", 1, MassDen=762)),
    ("oc3-spar", "wrong-unit", "in kN", cells(MD, "MassDen", 1, EA=384243)),
    ("oc4-semi", "mass-counted-twice", "filled members", keyed(ED, "PtfmMass", 13.473e6)),
    ("oc3-spar", "odd-line", "fairlead's height is 70 m", cells(MD, "Attachment", 2, Z=70)),
    ("oc3-spar", "rotor-not-facing-wind", "to -120°", keyed(WIND, "PropagationDir", 120)),
    ("oc3-spar", "no-torque-control", "TimGenOn", keyed(SERVO, "TimGenOn", 1e6)),
    (
        "oc3-spar",
        "yaw-spring-loaded",
        "snap",
        steps(keyed(ED, "YawDOF", True), keyed(SERVO, "YawNeut", 20, YawSpr=1e9)),
    ),
    ("oc3-spar", "waves-repeat", "WaveTMax is 20 s", keyed(SEA, "WaveTMax", 20)),
]


def assert_named(findings, code, words):
    named = [found for found in findings if found.code == code and words in found.message]
    assert named, findings
    if code not in ("too-few-periods", "waves-repeat", "yaw-spring-loaded"):
        assert [found for found in findings if re.search("Change the ballast|Detune", found.message)] == []
    return named[0]


@pytest.mark.parametrize(("name", "code", "words", "plant"), CAUSES, ids=[f"{c[1]}-{c[2]}" for c in CAUSES])
def test_the_cause_is_named_at_its_place(name, code, words, plant, tmp_path):
    folder = copy_of(name, tmp_path / "deck")
    file, line = plant(folder)
    findings = floatdeck.check(folder).findings
    found = assert_named(findings, code, words)
    assert (found.file, found.line) == (file, line or found.line)
    for symptom in (one for one in findings if one.code == "heave-imbalance"):
        assert f"follows from the finding {code}" in symptom.message


def test_an_imbalance_without_a_usual_cause_is_for_ballast(tmp_path):
    folder = copy_of("oc3-spar", tmp_path / "deck")
    set_input(folder / ED, "PtfmMass", 7.3e6)
    (found,) = (one for one in floatdeck.check(folder).findings if one.severity == "error")
    assert "Change the ballast by +166 t" in found.message


def volturnus(wind=10.0, servo=None, sea=None, line_type=None):
    if not discon.installed_library():
        pytest.skip("needs the rosco package")
    old = deck("volturnus-s")
    types = Table(tuple(row.updated(**line_type or {}) for row in old.mooring.table("LineTypes")))
    return floatdeck.check(
        replace(
            old,
            turbine=replace(old.turbine, structure=old.turbine.structure.updated({"BlPitch(1)": 0})),
            controller=replace(old.controller, servo=old.controller.servo.updated(servo)),
            site=replace(
                old.site, wind=old.site.wind.updated(HWindSpeed=wind), sea=old.site.sea.updated(sea)
            ),
            simulation=old.simulation.updated(TMax=100),
            mooring=old.mooring.updated(LineTypes=types),
        )
    ).findings


def test_a_start_in_a_gale_gets_the_published_pitch_and_speed():
    (found,) = (one for one in volturnus(wind=24) if one.code == "start-off-working-point")
    pitch, speed = map(
        float, re.search(r"BlPitch to (\S+)° and RotSpeed to (\S+) rpm", found.message).groups()
    )
    assert found.severity == "warning"
    assert (pitch, speed) == pytest.approx((21.9, 7.56), rel=0.03)  # Gaertner et al. 2020


def test_no_pitch_control_above_rated():
    assert "no-pitch-control" in codes(volturnus(wind=18, servo={"PCMode": 0}), "error")
    assert "no-pitch-control" not in codes(volturnus(wind=8, servo={"PCMode": 0}))


def test_a_soft_line_is_no_case_for_ballast():
    findings = volturnus(line_type={"EA": 2e5, "MassDen": 24, "Diam": 0.15})
    assert assert_named(findings, "line-too-soft", "too soft").severity == "error"


def test_a_current_moves_only_a_hull_with_members():
    flow = {"CurrMod": 1, "CurrDIV": 1.5, "CurrSSV0": 0, "CurrNSV0": 0, "CurrDIDir": 0}
    assert "current-without-effect" in codes(volturnus(sea=flow), "warning")
    spar = deck("oc3-spar")
    result = floatdeck.check(
        replace(spar, site=replace(spar.site, sea=spar.site.sea.updated(flow, CurrDIV=0.5)))
    )
    assert "current-counted" in codes(result.findings, "note")
    # Drag on the OC3 spar's 1,105 m², against the 41.2 kN/m of Jonkman (2010).
    drag = 0.5 * RHO * 0.6 * (108 * 9.4 + 8 * 7.95 + 4 * 6.5) * 0.5**2
    at_fairleads = result.equilibrium["surge_m"] - 70 * math.radians(result.equilibrium["pitch_deg"])
    assert at_fairleads == pytest.approx(drag / 41_200, rel=0.08)


def test_an_aerodynamic_tower_may_start_above_the_foot():
    spar = deck("oc3-spar")
    rows = spar.turbine.aero.table("Tower").rows
    upper = Table(tuple(row for row in rows if row["TwrElev"] > 17))
    assert 0.1 < (upper.rows[0]["TwrElev"] - 10) / 77.6 < 0.21
    shorter = replace(spar, turbine=replace(spar.turbine, aero=spar.turbine.aero.updated(Tower=upper)))
    assert "aero-tower-mismatch" not in codes(floatdeck.check(shorter).findings)
