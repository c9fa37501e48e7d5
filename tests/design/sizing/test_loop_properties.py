"""Seeded properties of the judge and the loop, on each kind of mooring."""

import functools
import math
import random

import pytest

from sites import designed, table

KINDS = {
    "chain": ("oc3-spar", {"mooring": {"kind": "chain"}}),
    "polyester": ("pontoon-semi", {"mooring": {"kind": "polyester"}, "depth": 800}),
    "tendons": ("mit-tlp", {}),
}
EACH_KIND = pytest.mark.parametrize(
    "kind", [pytest.param(kind, marks=pytest.mark.xdist_group(f"loop-{kind}")) for kind in KINDS]
)


def storm(kind, harsher=False):
    chance = random.Random(kind)
    height = chance.uniform(6, 9) * (chance.uniform(1.2, 1.4) if harsher else 1)
    return f"storm,parked,45,0.1,{height:.2f},14,{1.0 + 0.4 * harsher},,0\n"


@functools.cache
def usual(kind):
    floater, options = KINDS[kind]
    return designed(floater, storm(kind), **options)


@EACH_KIND
def test_a_harsher_site_or_a_tighter_limit_never_gives_a_weaker_mooring(kind):
    floater, options = KINDS[kind]
    harsher = designed(floater, storm(kind, harsher=True), **options)
    share = round(random.Random(kind).uniform(0.2, 0.4), 2)
    tighter = designed(floater, storm(kind), limits={"tension": share}, **options)
    for design in (usual(kind), harsher, tighter):
        assert max(limit.utilisation for limit in design.limits) <= 1
        assert design.figures.mooring.breaking_load_n >= usual(kind).figures.mooring.breaking_load_n
        # An anchor is sized for its own load, which follows the steps of the tower's wall by a thousandth.
        assert design.figures.mooring.cost_usd >= 0.998 * usual(kind).figures.mooring.cost_usd
    assert harsher.figures.mooring.cost_usd > usual(kind).figures.mooring.cost_usd


@EACH_KIND
def test_a_sized_design_stated_back_gets_the_same_table(kind):
    floater, options = KINDS[kind]
    sized = table(usual(kind))
    stated = table(designed(floater, storm(kind), **{**options, **usual(kind).at_site.sizes}))
    assert stated.keys() == sized.keys()
    for name, limit in sized.items():
        assert stated[name].utilisation == pytest.approx(limit.utilisation, abs=1e-3), name


@pytest.mark.xdist_group("loop-polyester")
def test_rope_has_its_dynamic_stiffness_and_its_own_price():
    design = usual("polyester")
    lines = design.figures.mooring
    static, dynamic = design.result.deck.mooring.table("LineTypes").by("Name")["polyester"]["EA"]
    mbl = 308 * lines.polyester_diameter_mm**2
    assert static == pytest.approx(14 * mbl, rel=1e-5)
    assert dynamic >= table(design)["dynamic EA of polyester"].limit > 11.6 * mbl + 40 * lines.pretension_n
    chain, rope, _ = (part["length_m"] for part in lines.segments)
    premium = 1.14 ** {"R3": 0, "R4": 0.654, "R5": 1.163}[lines.grade]
    leg = (
        2 * chain * 0.02 * lines.diameter_mm**2 * 2.585 * premium
        + rope * 23e-6 * mbl
        + 10.25 * lines.anchor_mass_kg
    )
    assert design.figures.cost["mooring_eur_kw"] == pytest.approx(0.81 * 3 * leg / 15e3, rel=2e-3)


@pytest.mark.xdist_group("loop-tendons")
def test_a_low_deck_is_raised_with_its_steel():
    design = usual("tendons")
    freeboard = design.at_site.sizes["hull"]["freeboard_m"]
    assert max(design.result.deck.floater.hydro.table("Joints").column("Jointzi")) == pytest.approx(freeboard)
    assert freeboard > 7
    assert 1 <= table(design)["air gap"].value < 1.5
    wall = 7850 * 0.045 * math.pi * 18 * (freeboard - 5)
    lid = 7850 * 0.045 * math.pi * 9**2
    moment = -40.612 * 8600.41e3 + wall * (freeboard + 5) / 2 + lid * (freeboard - 5)
    assert design.result.deck.floater.platform["PtfmCMzt"] == pytest.approx(
        moment / (8600.41e3 + wall), abs=0.01
    )
