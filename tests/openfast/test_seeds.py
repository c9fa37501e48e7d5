"""`loads` against the mean of four seeds, through `cases`, `run` and `results`.

It takes two hours of one core, and prints the table of docs/validation.md.
With $FLOATDECK_RUNS, the folders are kept there and resumed.
"""

import os
from pathlib import Path

import numpy as np
import pytest

import floatdeck
from floatdeck.jobs.results.study import Study
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.response import ResponseModel
from own_wind import drive_by_own_wind

pytestmark = pytest.mark.openfast
KEYS = ("wind_speed_m_s", "turbulence", "wave_height_m", "wave_period_s")
CONDITIONS = {
    "volturnus-s": ((14, 0.161, 2.2, 7.5), (42, 0.11, 8, 13)),
    "oc3-spar": ((12, 0.14, 2.5, 8), (42, 0.11, 8, 13)),
    "iti-barge": ((18, 0.14, 2.5, 8), (35, 0.11, 4, 9)),
}
JUDGED = ("surge_m", "heave_m", "pitch_deg", "tower_moment_nm", "line_tension_n")
SHOWN = (*JUDGED, "nacelle_acceleration_m_s2", "sway_m", "roll_deg")


def in_own_winds(study, case):
    """The mean of each predicted σ, where the model has the spectrum of each seed's own wind."""
    model, stds = ResponseModel(Analysis(study.deck)), []
    for run in case.runs:
        with pytest.MonkeyPatch.context() as patch:
            drive_by_own_wind(model, study.directory / run.folder / "wind.bts", patch)
            signals = model.solve(study.condition(case)).signals
        stds.append([signals[key].std for key in SHOWN])
    return dict(zip(SHOWN, np.mean(stds, axis=0), strict=True))


@pytest.mark.parametrize("name", CONDITIONS)
def test_sigma_against_the_mean_of_seeds(name, tmp_path):
    folder = Path(os.environ.get("FLOATDECK_RUNS", tmp_path)) / name
    conditions = [
        {"name": rotor, "rotor": rotor, "duration_s": 600, **dict(zip(KEYS, values, strict=True))}
        for rotor, values in zip(("operating", "parked"), CONDITIONS[name], strict=True)
    ]
    if not folder.exists():
        floatdeck.cases(name, {"conditions": conditions}, folder, seeds=4)
    assert set(floatdeck.run(folder).values()) == {"done"}
    study = Study(folder)
    for case, found in zip(study.cases, floatdeck.results(folder).conditions, strict=True):
        own, cells = in_own_winds(study, case), []
        for key in SHOWN:
            simulated = found[key]["std"]
            ratio, error = (
                found["predicted"][key]["std"] / simulated,
                found["scatter"][key]["std"] / simulated / 2,
            )
            cells.append(f"{ratio:.2f} ± {ratio * error:.2f} ({own[key] / simulated:.2f})")
        dels = (
            found["predicted"][key]["equivalent_range"] / found[key]["equivalent_range"]
            for key in JUDGED[-2:]
        )
        print(f"| `{name}`, {case.name} |", " | ".join([*cells, *(f"{one:.2f}" for one in dels)]), "|")
        # The model has no side gusts, which add to a parked floater's slow motions.
        allowed = 0.1 if case.name == "operating" else 0.3
        assert [own[key] for key in JUDGED] == pytest.approx(
            [found[key]["std"] for key in JUDGED], rel=allowed + 0.005
        )
