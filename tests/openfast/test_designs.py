"""What `upscale` writes runs in OpenFAST, floats at its draft, and is stable under control."""

from dataclasses import replace

import pytest

import floatdeck
from decks import FLOATERS, public
from runs import outcome, simulate, verified

pytestmark = pytest.mark.openfast

SITES = [
    ("barge", "iea15", 100),
    ("semi", "iea15", 100),
    ("tlp", "iea15", 100),
    ("spar", "iea15", 380),
    ("nautilus", "iea15", None),
    ("iea15", "iea10", None),
]


def run_as_written(deck, folder, duration):
    """Only the length of the run and the form of its output are changed."""
    series = simulate(replace(deck, simulation=deck.simulation.updated(TMax=duration, OutFileFmt=1)), folder)
    print({name: (series[name].min(), series[name].max()) for name in ("ptfmheave", "ptfmpitch", "rotspeed")})
    assert series["time"][-1] == pytest.approx(duration, abs=0.2)
    assert abs(series["ptfmpitch"]).max() < 15
    return series


@pytest.mark.parametrize(
    ("floater", "turbine", "depth"),
    [("barge", "iea15", 100), ("semi", "iea15", None), ("spar", "iea15", None), ("barge", "iea15-v4.1", 100)],
)
def test_runs_for_300_s_in_its_own_wind_and_sea(floater, turbine, depth, tmp_path):
    deck = floatdeck.upscale(public(floater), public(turbine), depth=depth)
    run_as_written(deck, tmp_path / "deck", 300)
    assert abs(outcome(verified(deck, "equilibrium"), "equilibrium", "heave").simulated) < 0.1


@pytest.mark.parametrize(("floater", "turbine", "depth"), SITES)
def test_floats_at_its_draft_and_is_steady_above_rated(floater, turbine, depth):
    result = verified(
        floatdeck.upscale(public(floater), public(turbine), depth=depth), "equilibrium", "rated"
    )
    assert result.ok
    assert abs(outcome(result, "equilibrium", "heave").simulated) < 0.1


@pytest.mark.parametrize("name", sorted(path.name for path in FLOATERS.iterdir()))
def test_built_in_deck_runs_and_makes_power(name, tmp_path):
    deck = floatdeck.read(name)
    power = run_as_written(deck, tmp_path / "deck", 100)["genpwr"].mean() * 1e3
    print(power)
    assert power == pytest.approx(deck.rosco["VS_RtPwr"], rel=0.1)


def test_15_mw_scaled_to_20_holds_its_rating():
    result = verified(floatdeck.upscale("volturnus-s", rating=20), "rated")
    assert outcome(result, "rated", "power").simulated == pytest.approx(20, rel=0.02)
    assert result.ok


@pytest.mark.parametrize(
    ("method", "turbine"),
    [("wu-both", "iea15"), ("wu-distance", "iea15"), ("leimeister", "iea15"), ("kikuchi", "iea10")],
)
def test_reshaped_hull_floats_and_decays_as_predicted(method, turbine):
    deck = floatdeck.upscale(public("semi"), public(turbine), method=method)
    result = verified(deck, "equilibrium", "heave", "pitch")
    assert abs(outcome(result, "equilibrium", "heave").simulated) < 0.1
    for motion in ("heave", "pitch"):
        period = outcome(result, motion)
        assert period.simulated == pytest.approx(period.predicted, rel=0.05)


@pytest.mark.parametrize(("floater", "turbine", "depth"), SITES[:4])
def test_verify_passes(floater, turbine, depth, command, tmp_path):
    deck = floatdeck.upscale(public(floater), public(turbine), depth=depth)
    result = command("verify", floatdeck.write(deck, tmp_path / "deck"))
    print(result.stdout)
    assert result.exit_code == 0
    assert "steps" in result.stdout


@pytest.mark.parametrize(("floater", "turbine", "depth"), SITES[:4])
def test_a_design_for_a_storm_rides_it_out(floater, turbine, depth):
    sea = {"wave_height_m": 8, "wave_period_s": 13, "current_m_s": 0.5}
    site = {"storm": {"wind_speed_m_s": 42, "duration_s": 300, **sea}}
    result = verified(floatdeck.upscale(public(floater), public(turbine), depth=depth, site=site), "storm")
    assert outcome(result, "storm", "greatest tension").passed
    assert result.ok


@pytest.mark.parametrize("name", sorted(path.name for path in FLOATERS.iterdir()))
def test_built_in_deck_passes_its_own_verify(name, command):
    result = command("verify", name)
    print(result.stdout)
    assert result.exit_code == 0
