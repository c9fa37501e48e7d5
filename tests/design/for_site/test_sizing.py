import json
import math
from dataclasses import replace

import pytest

import floatdeck
from floatdeck.design.mooring import prices
from floatdeck.physics.mooring import materials

SITE = """name,wind_speed_m_s,turbulence,wave_height_m,wave_period_s,probability,wind_heading_deg
windy,14,0.1,2.2,7.5,0.3,0
storm,45,0.1,8,13,,0
"""
pytestmark = pytest.mark.xdist_group("site-design")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    (folder / "site.csv").write_text(SITE)
    deck = floatdeck.upscale("oc4-semi", rating=8, site=folder / "site.csv", mooring={"kind": "chain"})
    floatdeck.write(deck, folder / "deck")
    return folder


def test_the_written_deck_meets_the_rules_by_hand_and_is_lean(folder):
    summary = json.loads((folder / "deck/summary.json").read_text())
    loads, chain = floatdeck.loads(folder / "deck", folder / "site.csv"), summary["mooring"]["diameter_mm"]
    tensions = [one["line_tension_n"] for one in loads.conditions]
    factored = max(1.3 * one["mean"] + 1.75 * (one["max"] - one["mean"]) for one in tensions)
    strength = 0.95 * materials.chain_breaking_load((chain - 10) / 1000, summary["mooring"]["grade"])
    life = loads.fatigue["line_life_years"] * (1 - 5 / chain) ** 6
    assert 0.7 < max(factored / strength, 75 / life) <= 1.001
    assert all(limit["share"] <= 1 for limit in summary["limits"])
    assert summary["loads"]["fatigue"]["line_life_years"] == pytest.approx(
        loads.fatigue["line_life_years"], rel=0.01
    )
    assert [
        found.code for found in floatdeck.check(folder / "deck").findings if found.severity != "note"
    ] == []


def test_a_source_without_wave_loads_gets_the_same_design(folder):
    semi = floatdeck.read("oc4-semi")
    calm = replace(semi, floater=replace(semi.floater, hydro=semi.floater.hydro.updated(ExctnMod=0)))
    deck = floatdeck.upscale(calm, rating=8, site=folder / "site.csv", mooring={"kind": "chain"})
    assert floatdeck.diff(folder / "deck", deck, rtol=1e-6).same
    assert "excitation-on" in {found.code for found in deck.design.notes}


def test_a_limit_that_cannot_be_met_is_named(folder):
    limits, said = (
        {"air_gap_m": 30, "area_ratio": 4.9},
        r"air gap is .* in storm.*; righting .*limits.area_ratio",
    )
    with pytest.raises(floatdeck.DesignError, match=said) as caught:
        floatdeck.upscale(folder / "deck/case.yaml", limits=limits, controller={"tuning": "detune"})
    assert caught.value.key == "limits.air_gap_m"


@pytest.mark.parametrize("soil", ["soft clay", "medium clay"])
def test_anchors_weigh_what_moorpy_gives(soil):
    mass_of = pytest.importorskip("moorpy.MoorProps").getAnchorMass
    for anchor, ours in (
        ("drag-embedment", prices.drag_anchor_mass(4e6, soil)),
        ("suction", prices.suction_pile_mass(4e6, 2e6, soil)),
    ):
        theirs = mass_of(uhc_mode=False, fx=4e6, fz=2e6, anchor=anchor, soil_type=soil, method="dynamic")[1]
        assert math.isclose(ours, theirs, rel_tol=1e-6)
