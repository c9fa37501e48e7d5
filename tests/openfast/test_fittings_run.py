"""Decks with cables, bodies, rods and dampers run, and carry the loads that floatdeck counts."""

from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from decks import deck
from floatdeck.design.run.conditions import in_calm_water, in_still_air, parked, recording
from floatdeck.physics.structure.mass import damper_mass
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
    """Two seconds, parked in calm water, with the mooring's own channels."""
    calm = in_still_air(parked(in_calm_water(recording(one, 2))))
    floater = replace(calm.floater, hydro=calm.floater.hydro.updated(RdtnMod=0))
    return replace(calm, floater=floater, mooring=one.mooring.updated(TmaxIC=min(one.mooring["TmaxIC"], 3)))


@pytest.mark.parametrize(
    ("name", "strategy"),
    [
        *((name, way) for name in ("body", "rods", "cable") for way in ("design", "keep", "froude")),
        ("pins", "keep"),
        ("blank", None),
        ("slash", None),
    ],
)
def test_the_deck_runs_and_every_channel_is_valid(name, strategy, tmp_path):
    one = semi_with(FILES[name], tmp_path / "source")
    if strategy:
        depth = 260 if strategy == "froude" else 200
        one = floatdeck.upscale(
            one,
            rating=8,
            scale=1.3,
            depth=depth,
            mooring={"strategy": strategy},
            limits={"pitch_damping": 0.01},
        )
    channels = simulate(brief(one), tmp_path / "run")
    assert channels["time"][-1] == pytest.approx(2)
    assert "invalid" not in channels
    assert {name.lower() for name in one.mooring["OutList"]} <= channels.keys()
    assert max(np.ptp(channels[name]) for name in ("ptfmheave", "ptfmyaw")) < 0.5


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
    one = deck("oc4-semi")
    one = brief(replace(one, floater=replace(one.floater, dampers=(damper,))))
    servo = one.controller.servo.updated(OutList=("SStC1_Fzi",))
    # Under loose coupling OpenFAST 5.0 sinks a hull that has a damper.
    one = replace(
        one, simulation=one.simulation.updated(ModCoupling=3), controller=replace(one.controller, servo=servo)
    )
    weight = -1e3 * simulate(one, tmp_path / "run")["sstc1_fzi"].mean()
    print(mode, damper_mass(damper), weight / one.site.gravity)
    assert weight == pytest.approx(damper_mass(damper) * one.site.gravity, rel=0.02)
