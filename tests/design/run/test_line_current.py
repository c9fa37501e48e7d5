from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from floatdeck.design.run.line_current import doubts_of_line_water, with_current_on_lines
from floatdeck.model.findings import Origin
from floatdeck.model.mooring.line_water import LineWater, Waves
from floatdeck.model.values import Inputs

GRID = ((0.0,), (0.0,), (-50.0, 0.0))
OLD_CURRENT = ((0.0, 9.0, 9.0),)


@pytest.fixture(scope="module")
def spar():
    return floatdeck.read("oc3-spar")


def in_current(deck, speed=1.2, **options):
    sea = deck.site.sea.updated(
        CurrMod=1, CurrSSV0=speed, CurrSSDir=30, CurrNSV0=0, CurrDIV=0, WaveMod=2, WaveDir=15
    )
    return replace(deck, site=replace(deck.site, sea=sea), mooring=deck.mooring.updated(options))


def test_the_lines_get_the_seas_one_seventh_profile_and_heading(spar):
    deck, notes = with_current_on_lines(in_current(spar))
    table, heights = np.array(deck.mooring["WaterKin"].current), np.linspace(-319, 0, 300)
    speeds = 1.2 * (1 + heights / 320) ** (1 / 7)
    assert notes == [] and len(table) <= 100
    for column, share in ((1, 3**0.5 / 2), (2, 0.5)):
        assert np.interp(heights, table[:, 0], table[:, column]) == pytest.approx(share * speeds, rel=3e-3)


def test_the_decks_own_current_and_waves_give_way_to_the_conditions(spar):
    own = LineWater.of(Waves(0.25, 0, GRID, ((0, 0), (1, 1))), OLD_CURRENT, Origin())
    deck, notes = with_current_on_lines(in_current(spar, speed=0, WaterKin=own))
    assert "WaterKin" not in deck.mooring
    assert ["another sea" in found.message for found in notes] == [True]


def test_waves_from_seastate_stay_and_take_its_current_too(spar):
    hybrid = LineWater.of(Waves(0.25, 0, GRID, None), OLD_CURRENT, Origin())
    water = with_current_on_lines(in_current(spar, WaterKin=hybrid))[0].mooring["WaterKin"]
    assert (water.waves.heading, water.current[0], water.current[-1]) == (15, (-320,), (0,))
    coupled = in_current(spar, WaterKin="SEASTATE")
    coupled = replace(coupled, site=replace(coupled.site, sea=coupled.site.sea.updated(Z_Depth=80, NZ=11)))
    deck, _ = with_current_on_lines(coupled)
    assert (deck.mooring, deck.site.sea["Z_Depth"], deck.site.sea["NZ"]) == (coupled.mooring, "default", 21)


def test_map_is_said_to_have_no_drag(spar):
    _, notes = with_current_on_lines(replace(in_current(spar), mooring=Inputs("MAP", {})))
    assert ["no drag" in found.message for found in notes] == [True]


def test_a_design_in_other_water_says_that_the_file_is_the_old_sites(spar):
    source = in_current(spar, WaterKin=LineWater.of(None, OLD_CURRENT, Origin()))
    deeper = replace(
        source, site=replace(source.site, environment=source.site.environment.updated(WtrDpth=500))
    )
    assert doubts_of_line_water(source, source) == []
    assert "500 m, not 320 m" in doubts_of_line_water(source, deeper)[0].message
    assert "without the source's WaterKin" in doubts_of_line_water(source, spar)[0].message
