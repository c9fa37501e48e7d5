"""Waves from the side move a round hull as waves from ahead do, turned by a right angle."""

import pytest

import floatdeck
from decks import deck
from floatdeck.model.metocean import Condition
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.response import ResponseModel


def test_roll_and_sway_answer_to_waves_from_the_side(tmp_path):
    (tmp_path / "site.csv").write_text("Hs,Tp,wave_heading_deg\n6,10,0\n6,10,90\n")
    ahead, beside = floatdeck.loads(deck("oc3-spar"), tmp_path / "site.csv").conditions
    for along, across in (("surge_m", "sway_m"), ("pitch_deg", "roll_deg")):
        assert beside[across]["std"] == pytest.approx(ahead[along]["std"], rel=0.03)
        assert max(ahead[across]["std"], beside[along]["std"]) < 0.03 * ahead[along]["std"]


def test_the_worst_side_of_the_tower_is_the_waves_and_not_the_winds():
    model = ResponseModel(Analysis(deck("oc3-spar")))
    sea = Condition(wave_height_m=6, wave_period_s=10, wave_heading_deg=0)
    aligned, crossed = (
        model.solve(sea.model_copy(update={"wind_heading_deg": wind})).sides for wind in (0, 90)
    )
    for along, sides in zip(aligned, crossed, strict=True):
        assert max(side.std for side in sides) == pytest.approx(along[0].std, rel=0.03)
        assert sides[0].std < 0.05 * along[0].std
