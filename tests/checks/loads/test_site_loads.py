import json
import math
from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from decks import codes, deck, public
from floatdeck.checks.loads.site_loads import site_loads
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.waves import components
from floatdeck.physics.loads.fatigue import COMPASS, YEAR
from floatdeck.physics.rotor.bem import blade_sections
from moorings import plain, semi_with

SEA = {"wave_height_m": 2.5, "wave_period_s": 9.0}
CALM = {"wave_height_m": 0, "wave_period_s": 9.0}


def loads(floater, *conditions):
    named = [Condition(**{"name": str(n), **one}) for n, one in enumerate(conditions)]
    return site_loads(
        Analysis(deck(floater) if isinstance(floater, str) else floater), Metocean(conditions=named)
    )


def test_no_waves_and_no_turbulence_give_the_statics_of_check():
    checked = floatdeck.check(deck("oc4-semi"))
    point = next(one for one in checked.steady_curve if one["wind_m_s"] == 16)
    found = loads("oc4-semi", CALM, {**CALM, "wind_speed_m_s": 16}).conditions
    for condition, expected in zip(found, (checked.equilibrium, point), strict=True):
        for key in ("surge_m", "heave_m", "pitch_deg", "line_tension_n"):
            assert condition[key]["mean"] == pytest.approx(expected[key], rel=2e-3, abs=1e-3)
            assert condition[key]["std"] == 0


def test_heave_in_waves_is_the_integral_of_the_response_amplitude_operator():
    rao, (omega, variances) = floatdeck.check(deck("oc4-semi")).rao, components(deck("oc4-semi").site.sea)
    gain = np.interp(2 * math.pi / omega, rao["period_s"], rao["heave_m_m"])
    (found,) = loads("oc4-semi", SEA).conditions
    assert found["heave_m"]["std"] == pytest.approx(math.sqrt(variances @ gain**2), rel=0.05)


def test_a_current_pushes_a_spar_by_its_drag_over_the_moorings_stiffness():
    spar = Analysis(deck("oc3-spar"))
    z = np.linspace(-120, 0, 1201)
    drag = 0.5 * 1025 * 0.6 * np.interp(z, [-12, -4], [9.4, 6.5]) * (0.3 * (1 + z / 320) ** (1 / 7)) ** 2
    load = np.trapezoid([drag, drag * z], z)
    surge = np.linalg.solve(spar.stiffness[np.ix_([0, 4], [0, 4])], load)[0]
    (found,) = loads("oc3-spar", {**CALM, "current_m_s": 0.3}).conditions
    assert (
        1 < (found["surge_m"]["mean"] - spar.still.state[0]) / surge < 1.15
    )  # the lines' drag adds a little


def test_a_heading_turns_the_response_of_a_symmetric_floater():
    windy = {**SEA, "wind_speed_m_s": 16, "turbulence": 0.1}
    along_x, turned = loads("oc3-spar", windy, {**windy, "wind_heading_deg": 120}).conditions
    assert turned["line"] != along_x["line"]
    for key in ("offset_m", "tilt_deg", "line_tension_n", "rotor_speed_rpm"):
        assert turned[key]["max"] == pytest.approx(along_x[key]["max"], rel=0.02)


def test_fatigue_without_a_heading_is_that_of_twelve_equal_headings():
    windy = {**SEA, "wind_speed_m_s": 16, "turbulence": 0.1}
    spread = loads("oc4-semi", {**windy, "probability": 1})
    each = loads("oc4-semi", *({**windy, "probability": 1 / 12, "wind_heading_deg": a} for a in COMPASS))
    for key in ("line_life_years", "tower_equivalent_moment_nm"):
        assert spread.fatigue[key] == pytest.approx(each.fatigue[key], rel=0.05)
    assert "probability-sum" not in codes(spread.findings)


def test_a_chains_life_follows_from_its_equivalent_range_and_probability():
    found = loads("oc4-semi", {**SEA, "wind_speed_m_s": 8, "probability": 0.4, "wind_heading_deg": 0})
    area = 2 * math.pi / 4 * 113.35 / 20e3
    stress = found.conditions[0]["line_tension_n"]["equivalent_range"] / area / 1e6
    # The anchor's end may see a little more than the fairlead.
    assert 0.7 < found.fatigue["line_life_years"] / (6e10 / stress**3 / YEAR / 0.4) <= 1.001
    assert "probability-sum" in codes(found.findings, "warning")


def test_without_rosco_an_operating_rotor_has_means_alone_and_the_site_no_extreme():
    found = loads(
        replace(deck("oc3-spar"), controller=None), SEA, {**SEA, "wind_speed_m_s": 9, "probability": 1}
    )
    parked, operating = (one["pitch_deg"] for one in found.conditions)
    assert parked["std"] > 0 and operating["mean"] > 2 and operating["std"] is None
    assert found.extremes["pitch_deg"]["max"] is None and found.fatigue["line_life_years"] is None
    assert "not-modelled" in codes(found.findings, "note")


def test_a_land_controller_gives_a_spar_a_far_greater_motion_or_none():
    spar = deck("oc3-spar")
    quick = spar.rosco.updated(
        PC_GS_KP=tuple(4 * spar.rosco.array("PC_GS_KP")), PC_GS_KI=tuple(25 * spar.rosco.array("PC_GS_KI"))
    )
    hard = replace(
        spar, controller=replace(spar.controller, servo=spar.controller.servo.updated(DLL_InFile=quick))
    )
    windy = {**SEA, "wind_speed_m_s": 15, "turbulence": 0.05}
    sound, unstable = loads(spar, windy), loads(hard, windy)
    std = unstable.conditions[0]["pitch_deg"]["std"]
    assert (
        "unstable" in codes(unstable.findings, "warning")
        if std is None
        else std > 5 * sound.conditions[0]["pitch_deg"]["std"]
    )


def test_a_line_of_unknown_material_has_no_life(tmp_path):
    nylon = semi_with(plain().replace("7.536e8", "1e8"), tmp_path / "deck")
    found = loads(nylon, {**SEA, "probability": 1})
    assert found.fatigue["line_life_years"] is None and found.fatigue["tower_equivalent_moment_nm"] > 0


def test_volturnus_agrees_with_openfast():
    for run in json.loads(public("../expected/seas.json").read_text())["runs"]:
        (found,) = loads("iea15-v4.1", run["condition"]).conditions
        for key, simulated in run["openfast"].items():
            loose = key == "surge_m" or run["condition"]["turbulence"]
            assert found[key]["std"] == pytest.approx(simulated["std"], rel=0.25 if loose else 0.15), key
            assert found[key]["mean"] == pytest.approx(
                simulated["mean"], rel=0.05, abs=simulated["std"] / 5
            ), key
        for name, counted in run.get("rainflow_equivalent_range_at_1_hz", {}).items():
            assert found[name.split(",")[0]]["equivalent_range"] == pytest.approx(counted, rel=0.25)


def test_map_lines_stay_quasi_static_and_say_so():
    found = loads("spar", SEA)
    assert deck("spar").mooring.kind == "MAP" and "quasi-static-lines" in codes(found.findings, "warning")
    tension, surge = (found.conditions[0][key]["std"] for key in ("line_tension_n", "surge_m"))
    assert 0 < tension < 41_200 * surge  # under the whole mooring's stiffness (Jonkman 2010)


def test_a_locked_platform_is_told():
    found = loads("nautilus", SEA)
    assert found.conditions[0]["surge_m"]["std"] == 0
    assert "platform-locked" in codes(found.findings, "warning")


def test_a_parked_rotor_lifts_a_spar_as_thin_airfoil_theory_says():
    spar = Analysis(deck("oc3-spar"))
    (found,) = loads("oc3-spar", {**CALM, "wind_speed_m_s": 45, "rotor": "parked"}).conditions
    _, widths, chords, _, _ = blade_sections(spar.deck.turbine)
    nose_up = math.radians(found["pitch_deg"]["mean"]) - spar.deck.turbine.shaft_tilt
    lift = 0.5 * 1.225 * 45**2 * 3 / 2 * (widths @ chords) * 2 * math.pi * nose_up
    rise = found["heave_m"]["mean"] - spar.still.state[2]
    assert 0.7 < rise * spar.stiffness[2, 2] / lift < 1.1  # the round roots lift nothing
