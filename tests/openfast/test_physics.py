"""Similarity, response in waves and closed-loop stability, held against OpenFAST."""

import math
from dataclasses import replace

import numpy as np
import pytest

from decks import deck as read
from floatdeck.design.run import conditions
from floatdeck.design.run.initial_conditions import starting_at
from floatdeck.jobs.verify.signals import fit_decay
from floatdeck.model.dimensions.froude import scale_floater, scale_inputs
from floatdeck.model.hull.wave_grid import with_fitted_grid
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.rao import raos
from runs import outcome, simulate, verified, with_rigid_tower, with_structure

pytestmark = pytest.mark.openfast


def similar_system(deck, scale):
    """The floater and mooring by floatdeck's scaling; the rigid turbine, depth and time step by hand."""
    structure = deck.turbine.structure
    powers = {
        1: ("TipRad", "HubRad", "HubCM", "OverHang", "NacCMxn", "NacCMzn", "Twr2Shft", "TowerHt"),
        3: ("HubMass", "NacMass", "YawBrMass"),
        5: ("HubIner", "GenIner", "NacYIner"),
    }
    inputs = {key: structure[key] * scale**power for power, keys in powers.items() for key in keys}
    for key, column in (("TwrFile", "TMassDen"), *((f"BldFile({n})", "BMassDen") for n in (1, 2, 3))):
        stations = structure[key]["Stations"]
        denser = stations.with_columns(**{column: (stations.column(column) * scale**2).tolist()})
        inputs[key] = structure[key].updated(Stations=denser)
    floater, depth = scale_floater(deck.floater, scale), deck.site.depth * scale
    site = replace(
        deck.site,
        environment=deck.site.environment.updated(WtrDpth=depth),
        sea=with_fitted_grid(deck.site.sea, floater.hydro, depth, 10),
    )
    return replace(
        with_structure(deck, **inputs),
        simulation=deck.simulation.updated(DT=round(deck.simulation["DT"] * scale**0.5, 8)),
        floater=floater,
        mooring=scale_inputs(deck.mooring, scale),
        site=site,
    )


@pytest.mark.parametrize("name", ["iti-barge", "oc4-semi"])
def test_periods_of_a_similar_system_grow_as_the_root_of_the_scale(name, tmp_path):
    deck = with_rigid_tower(conditions.in_still_air(conditions.in_calm_water(read(name))))
    analysis = Analysis(deck)
    rest = analysis.still
    deck = starting_at(analysis, replace(rest, state=rest.state + np.eye(10)[2] * 0.5 + np.eye(10)[4] * 0.02))
    periods = {}
    for scale in (1, 1.44):
        pushed = conditions.recording(similar_system(deck, scale), 75 * scale**0.5)
        series = simulate(pushed, tmp_path / str(scale))
        periods[scale] = [fit_decay(series["time"], series[f"ptfm{m}"]).period for m in ("heave", "pitch")]
    print(periods)
    assert np.divide(periods[1.44], periods[1]) == pytest.approx(1.2, rel=0.005)


@pytest.mark.parametrize("period", [7.0, 10.0, 13.0])
def test_volturnus_responds_to_a_regular_wave_as_its_raos_say(period, tmp_path):
    deck = conditions.in_still_air(conditions.in_calm_water(read("iea15")))
    wave = deck.site.sea.updated(WaveMod=1, WaveHs=2.0, WaveTp=period, WaveDir=0, WaveTMax=910, WvHiCOff=3)
    deck = replace(
        deck,
        site=replace(deck.site, sea=wave),
        floater=replace(deck.floater, hydro=deck.floater.hydro.updated(ExctnMod=1)),
    )
    analysis, omega = Analysis(deck), 2 * math.pi / period
    predicted = np.abs(raos(analysis.system, analysis.stiffness, np.array([omega])))[0, [0, 2, 4]]
    series = simulate(conditions.recording(starting_at(analysis, analysis.still), 180), tmp_path / "deck")
    late = series["time"] > 40

    def amplitude(name):
        # The window keeps out the free swings that the sudden start leaves.
        window, values = np.hanning(late.sum()), series[name][late]
        wave = np.exp(1j * omega * series["time"][late])
        return 2 * abs(np.average((values - values.mean()) * wave, weights=window))

    simulated = np.array([amplitude(f"ptfm{m}") for m in ("surge", "heave", "pitch")]) / amplitude(
        "wave1elev"
    )
    print(period, predicted * [1, 1, 180 / math.pi], simulated)
    assert predicted * [1, 1, 180 / math.pi] == pytest.approx(simulated, rel=0.1)


@pytest.mark.parametrize(("tuning", "stable"), [(None, False), ((0.165, 0.7), False), ((0.12, 0.7), True)])
def test_verify_tells_stable_gains_from_unstable_ones_without_floating_feedback(tuning, stable):
    deck = read("volturnus-s")
    rosco = deck.rosco.updated(Fl_Mode=0)
    if tuning:
        proportional, integral = Analysis(deck).plant.gains(*tuning)
        rosco = rosco.updated(PC_GS_KP=tuple(proportional.tolist()), PC_GS_KI=tuple(integral.tolist()))
    deck = replace(
        deck, controller=replace(deck.controller, servo=deck.controller.servo.updated(DLL_InFile=rosco))
    )
    least = min(point.pitch for point in Analysis(deck).damping)
    print(least)
    result = verified(deck, "rated")
    assert (least > 0) == outcome(result, "rated", "swing").passed == stable


def test_verify_fails_a_deck_whose_ballast_was_removed():
    deck = read("iti-barge")
    platform = deck.floater.platform
    light = replace(deck.floater, platform=platform.updated(PtfmMass=0.75 * platform["PtfmMass"]))
    result = verified(replace(deck, floater=light), "equilibrium")
    assert [one.quantity for one in result.outcomes if not one.passed] == [
        "distance from the drawn draft (m)"
    ]
    assert not result.ok
