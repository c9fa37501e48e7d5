"""`loads` against OpenFAST's records. TurbSim must stand beside it, or be named in $TURBSIM."""

import pytest
import rainflow

from decks import deck
from floatdeck.formats.outputs import read_output
from floatdeck.jobs.running.program import Program
from floatdeck.jobs.verify import runner
from floatdeck.jobs.verify.site_trials import CHANNELS, site_trial
from floatdeck.model.metocean import Condition
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.response import ResponseModel
from own_wind import drive_by_own_wind

pytestmark = pytest.mark.openfast
WINDS = {"oc3-spar": 12, "iti-barge": 8, "mit-tlp": 18}
SLOPES = {"line_tension_n": 3, "tower_moment_nm": 4}


@pytest.mark.parametrize("turbulent", [False, True], ids=["waves", "turbulence"])
@pytest.mark.parametrize("name", WINDS)
def test_means_deviations_and_fatigue(name, turbulent, tmp_path, monkeypatch):
    sea = {"wave_height_m": 6, "wave_period_s": 10}
    if turbulent:
        sea = {"wave_height_m": 2.5, "wave_period_s": 8, "wind_speed_m_s": WINDS[name], "turbulence": 0.14}
    condition, program = Condition(name="sea", peak_shape=2, duration_s=1200, **sea), Program.find()
    program.find_turbsim()
    model = ResponseModel(Analysis(deck(name)))
    trial = site_trial(model, condition, 1)
    assert runner.run(deck(name), runner.Plan([trial], [], {}), program, keep=tmp_path / "runs").ok
    series = read_output(tmp_path / "runs" / trial.name / "main.out").series()
    if turbulent:
        drive_by_own_wind(model, tmp_path / "runs" / trial.name / "wind.bts", monkeypatch)
    response = model.solve(condition)
    for key, (channel, to_si) in {
        **CHANNELS,
        "line_tension_n": (f"fairten{response.governing_line}", 1),
    }.items():
        record, signal = (
            to_si * series[channel][series["time"] >= trial.duration - 1200],
            response.signals[key],
        )
        print(key, signal.mean, record.mean(), signal.std, record.std())
        if (name, key) != ("mit-tlp", "heave_m"):  # millimetres, which ring as no linear model does
            assert signal.std == pytest.approx(
                record.std(), rel=0.25 if turbulent or key == "surge_m" else 0.15
            )
            assert signal.mean == pytest.approx(record.mean(), rel=0.05, abs=record.std() / 5)
        if slope := SLOPES.get(key):
            counted = sum(size**slope * count for size, count in rainflow.count_cycles(record)) / 1200
            assert signal.damage_rate(slope) ** (1 / slope) == pytest.approx(counted ** (1 / slope), rel=0.25)
