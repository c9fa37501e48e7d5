"""Decays on MoorDyn's lines, against the periods that OpenFAST 5.0.0 gave in `floatdeck verify`."""

import functools

import numpy as np
import pytest

from decks import deck
from floatdeck.jobs.verify import trials
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.mooring import catenary
from floatdeck.physics.mooring.segments import in_segments
from runs import outcome, verified

MEASURED = [
    ("iti-barge", "surge", 152.23),
    ("iti-barge", "roll", 12.001),
    ("iti-barge", "yaw", 55.83),
    ("mit-tlp", "yaw", 10.654),
    ("fukushima-semi", "yaw", 45.86),
    ("oc4-semi", "pitch", 26.093),
]


@functools.cache
def analysis_of(name):
    return Analysis(deck(name))


def judged(name, motion, period):
    time = np.linspace(0, 3 * period, 600)
    series = {"time": time, f"ptfm{motion}": np.cos(2 * np.pi * time / period)}
    return next(trials.decay(analysis_of(name), motion).judge(series))


@pytest.mark.parametrize(("name", "motion", "period"), MEASURED)
def test_verify_predicts_the_period_that_openfast_gave(name, motion, period):
    found = judged(name, motion, period)
    assert found.passed and found.predicted == pytest.approx(period, rel=0.006)


def test_a_period_that_is_six_per_cent_off_still_fails():
    assert not judged("iti-barge", "surge", 1.06 * 152.23).passed


@pytest.mark.parametrize("span", [395.0, 440.0], ids=["on the seabed", "lifted"])
def test_many_segments_are_a_catenary(span):
    cable = catenary.Cable(473.0, 1227.0, 5.89e8)
    smooth = catenary.solve(cable, span, 0.0, 146.0)
    guess = smooth._replace(horizontal=1.2 * smooth.horizontal)
    assert in_segments(cable, 2000, span, 146.0, guess) == pytest.approx(smooth, rel=1e-3)


@pytest.mark.openfast
@pytest.mark.parametrize(("name", "motion", "period"), MEASURED)
def test_openfast_gives_the_recorded_period(name, motion, period):
    assert outcome(verified(deck(name), motion), motion).simulated == pytest.approx(period, rel=0.005)
