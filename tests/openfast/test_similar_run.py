"""A 1:50 model does in OpenFAST what its full-size deck does."""

import math
from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from decks import deck
from floatdeck.design.run.conditions import recording
from runs import outcome, simulate, verified

pytestmark = pytest.mark.openfast
POWERS = {"ptfmheave": 1, "ptfmpitch": 0, "wave1elev": 1, "rotspeed": -0.5, "genpwr": 3.5, "twrbsmyt": 4}


def model_of(source):
    return floatdeck.upscale(source, method="similar", scale="1:50")


@pytest.mark.parametrize("mode", ["heave", "pitch", "tower"])
def test_periods_are_the_full_size_ones_over_the_root_of_fifty(mode):
    source = deck("iti-barge")
    full, model = (outcome(verified(one, mode), mode).simulated for one in (source, model_of(source)))
    assert model == pytest.approx(full / math.sqrt(50), rel=0.01)


def test_in_wind_and_waves_the_model_repeats_the_full_size_run(tmp_path):
    source = recording(deck("iti-barge"), 20)
    source = replace(source, site=replace(source.site, sea=source.site.sea.updated(WaveTMax=120)))
    full, model = simulate(source, tmp_path / "full"), simulate(model_of(source), tmp_path / "model")
    for name, power in POWERS.items():
        miss = np.abs(model[name][:200] * 50**power - full[name][:200]).max() / np.ptp(full[name])
        print(name, miss)
        assert miss < 0.01
