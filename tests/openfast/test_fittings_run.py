"""Decks with cables, bodies, rods and dampers run, and carry the loads that floatdeck counts."""

from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from decks import deck
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.mass import damper_mass
from floatdeck.simulate.conditions import in_calm_water, recording
from moorings import CHAIN, legs, on_body, on_rods, plain, semi_with, with_cable
from runs import simulate

pytestmark = pytest.mark.openfast
FILES = {
    "body": on_body((3, -2, -5), yaw=40, mass=1000, areas="2"),
    "rods": on_rods(),
    "pins": on_rods("CoupledPinned"),
    "cable": with_cable(),
    **{
        key: plain(LINE_TYPES=[CHAIN.replace("main", name)], LINES=legs(kind=name))
        for key, name in (("blank", '"R4 chain"'), ("slash", '"R4/chain"'))
    },
}


def brief(one):
    """Two seconds in calm water, with the mooring's own channels."""
    return replace(in_calm_water(recording(one, 2)), mooring=one.mooring)


@pytest.mark.parametrize(
    ("name", "strategy"),
    [
        *((name, way) for name in ("body", "rods", "cable") for way in ("design", "keep", "froude")),
        ("pins", "keep"),
        ("blank", None),
        ("slash", None),
    ],
)
def test_the_deck_runs_with_the_tension_that_was_predicted(name, strategy, tmp_path):
    one = semi_with(FILES[name], tmp_path / "source")
    if strategy:
        depth = 260 if strategy == "froude" else 200
        one = floatdeck.upscale(one, rating=8, scale=1.3, depth=depth, mooring={"strategy": strategy})
    drawn = dict.fromkeys(("PtfmSurge", "PtfmSway", "PtfmHeave", "PtfmRoll", "PtfmPitch", "PtfmYaw"), 0)
    channels = simulate(brief(one), tmp_path / "run")
    assert channels["time"][-1] == pytest.approx(2)
    assert "invalid" not in channels
    assert all(np.isfinite(values).all() for values in channels.values())
    one = replace(one, floater=replace(one.floater, platform=one.floater.platform.updated(drawn)))
    system = Analysis(one).system
    simulated = simulate(brief(one), tmp_path / "drawn")[f"fairten{system.mooring.lines[0].row['ID']}"][0]
    predicted = system.undisplaced().tensions[0].greatest
    print(name, strategy, predicted, simulated)
    assert simulated == pytest.approx(predicted, rel=0.05)


@pytest.mark.parametrize("mode", [1, 2, 5])
def test_a_damper_weighs_what_is_counted(mode, tmp_path):
    sizes = {"L": 30, "B": 20, "area": 3, "area_ratio": 1.5, "rho": 1000, "headLossCoeff": 1}
    damper = (
        deck("nrel5-dev2024/StC_test_OC4Semi")
        .floater.dampers[0]
        .updated(
            {f"{key}_{axis}": value for key, value in sizes.items() for axis in "XY"},
            **{f"StC_{key}_M": 3e4 for key in ("X", "Y", "Z", "Omni")},
            **{f"StC_{axis}_K": 1e4 for axis in "XY"},
            StC_DOF_MODE=mode,
            StC_X_DOF=True,
            StC_Y_DOF=False,
            StC_Z_DOF=False,
        )
    )
    one = brief(deck("oc4-semi"))
    servo = one.controller.servo.updated(OutList=("SStC1_Fzi",))
    one = replace(
        one, floater=replace(one.floater, dampers=(damper,)), controller=replace(one.controller, servo=servo)
    )
    weight = -1e3 * simulate(one, tmp_path / "run")["sstc1_fzi"].mean()
    print(mode, damper_mass(damper), weight / one.site.gravity)
    assert weight == pytest.approx(damper_mass(damper) * one.site.gravity, rel=0.02)
