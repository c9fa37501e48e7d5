"""OpenFAST reads the drift table that floatdeck writes, and applies the load that floatdeck expects."""

from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from decks import deck as read
from floatdeck.design.basis import Job, design_basis
from floatdeck.design.hull.mean_drift import with_mean_drift
from floatdeck.design.run import conditions
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.second_order import OMEGA, STEP, SecondOrder
from runs import simulate

pytestmark = pytest.mark.openfast
CHANNELS = ("B1WvsF2xi", "B1WvsF2yi", "B1WvsM2zi")
PERIOD, AMPLITUDE = 6.0, 1.5


def test_the_mean_load_of_a_regular_wave_between_two_headings(tmp_path):
    source, design = read("oc4-semi"), floatdeck.upscale("oc4-semi", rating=10)
    basis = design_basis(Job(design.design.case, source, source))[0]
    deck = conditions.recording(conditions.parked(with_mean_drift(design, basis, design.design.scale)[0]), 1)
    sea = deck.site.sea.updated(
        WaveMod=1, WaveHs=2 * AMPLITUDE, WaveTp=PERIOD, WaveDir=40, WaveTMax=8 * PERIOD, WaveDT=0.25
    )
    deck = replace(
        deck,
        mooring=None,
        site=replace(deck.site, sea=sea),
        floater=replace(deck.floater, hydro=deck.floater.hydro.updated(OutList=CHANNELS)),
    )
    spectrum = np.maximum(1 - np.abs(OMEGA - 2 * np.pi / PERIOD) / STEP, 0) * AMPLITUDE**2 / (2 * STEP)
    expected = SecondOrder(Analysis(deck).hull.bodies, sea).drift(spectrum, 40.0, np.zeros(0))[0][[0, 1, 5]]
    run = simulate(deck, tmp_path / "deck")
    found = [run[name.lower()].mean() for name in CHANNELS]
    print(expected, found)
    assert found[:2] == pytest.approx(expected[:2], rel=0.01)
    assert found[2] == pytest.approx(expected[2], rel=0.05)  # steep here, and floatdeck resamples the table
