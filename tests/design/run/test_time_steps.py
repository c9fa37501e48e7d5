"""Steps, coupling and Jacobian updates that run in the version written."""

import math
import shutil

import numpy as np
import pytest

import floatdeck
from decks import codes, copy_of, deck, public, set_input, with_damper
from editing import edited
from floatdeck.physics.structure.elastodyn import LinearModel
from floatdeck.physics.structure.step_stability import Integration


@pytest.fixture
def folder(tmp_path):
    return copy_of("oc4-semi", tmp_path / "deck")


def oscillator(method, stiffness, damping):
    model = LinearModel(
        ("DrTrDOF",), np.eye(1), np.array([[stiffness]]), np.array([[damping]]), np.array([False])
    )
    return Integration(model, method, order=2, corrections=0)


@pytest.mark.parametrize(
    ("method", "stiffness", "damping", "limit"),
    [
        (1, 1e4, 0, math.sqrt(8)),
        (1, 1e-6, 100, 2.785),
        (2, 1e4, 0, 0.43),
        (2, 1e-6, 100, 0.3),
        (3, 1e-6, 100, 1.285),
    ],
)
def test_the_integrators_hold_up_to_their_textbook_limits(method, stiffness, damping, limit):
    """Each system has a pole 100 rad/s from the origin, on the imaginary or the real axis."""
    integration = oscillator(method, stiffness, damping)
    assert integration.divergence(0.98 * limit / 100) is None
    assert integration.divergence(1.02 * limit / 100) is not None


def test_the_shaft_of_a_rigid_turbine_has_the_frequency_of_two_inertias(folder):
    for key in ("FlapDOF1", "FlapDOF2", "EdgeDOF", "TwFADOF1", "TwFADOF2", "TwSSDOF1", "TwSSDOF2", "YawDOF"):
        set_input(folder / "ElastoDyn.dat", key, False)
    set_input(folder / "ElastoDyn.dat", "DrTrDOF", True)
    rigid = floatdeck.read(folder)
    number = rigid.turbine.structure.number
    generator = number("GBRatio") ** 2 * number("GenIner")
    rotor = rigid.rosco["WE_Jtot"] - generator
    expected = math.sqrt(number("DTTorSpr") * (1 / generator + 1 / rotor))
    assert Integration.of(rigid, 5.0).divergence(0.2) == ("DrTrDOF", pytest.approx(expected, rel=0.01))


@pytest.mark.parametrize(
    ("version", "spring", "damper", "step", "diverged"),
    [
        (4.1, 4e9, 4e7, 0.025, False),
        (5.0, 4e9, 4e7, 0.025, True),
        (5.0, 4e9, 4e7, 0.02, False),
        (5.0, 1e9, 1e7, 0.05, True),
        (5.0, 1e9, 1e7, 0.025, False),
        (5.0, 9e9, 1.9e7, 0.02, True),
        (5.0, 9e9, 1.9e7, 0.0125, False),
    ],
)
def test_the_yaw_drive_diverges_where_it_did_in_openfast(version, spring, damper, step, diverged):
    """These are runs of the parked spar in OpenFAST 4.1.2 and 5.0.0, under loose coupling."""
    spar = edited(
        "oc3-spar", YawDOF=True, YawSpr=spring, YawDamp=damper, FlapDOF2=False, GenDOF=False, BlPitch=90
    )
    assert (Integration.of(spar, version).divergence(step) is not None) == diverged


def test_every_modules_step_follows_a_smaller_turbine(folder):
    for file, key in (("ElastoDyn", "DT"), ("ServoDyn", "DT"), ("ServoDyn", "DLL_DT"), ("AeroDyn", "DTAero")):
        set_input(folder / f"{file}.dat", key, 0.025)
    small = floatdeck.upscale(folder, rating=3, limits={"pitch_damping": 0.02})
    servo, turbine = small.controller.servo, small.turbine
    steps = (
        small.simulation["DT"],
        turbine.structure["DT"],
        servo["DT"],
        servo["DLL_DT"],
        turbine.aero["DTAero"],
    )
    assert steps == (0.0125,) * 5


def test_a_stiff_shaft_gets_a_step_that_holds_it(tmp_path):
    folder = shutil.copytree(public("iea15").parent, tmp_path / "iea") / public("iea15").name
    set_input(next(folder.glob("*ElastoDyn.dat")), "DrTrDOF", True)
    larger = floatdeck.upscale("iti-barge", folder)
    assert 0.002 <= larger.simulation["DT"] <= 0.004
    assert larger.simulation["DT_Out"] in (0.025, floatdeck.read(folder).simulation["DT_Out"])
    assert any(one.code == "time-step-changed" and "DrTrDOF" in one.message for one in larger.design.notes)


def test_a_tight_deck_keeps_its_step_until_it_is_taken_to_a_loose_version(folder, tmp_path):
    set_input(folder / "main.fst", "ModCoupling", 3)
    set_input(folder / "main.fst", "DT", 0.1)
    steps = [
        floatdeck.read(floatdeck.write(floatdeck.read(folder), tmp_path / v, openfast_version=v)).simulation[
            "DT"
        ]
        for v in ("5.0", "4.1")
    ]
    assert steps == [0.1, 0.05]


def test_a_modules_step_that_does_not_divide_the_main_one_is_mended(folder, command, tmp_path):
    line = set_input(folder / "ServoDyn.dat", "DT", 0.01)
    result = command("convert", folder, "--to", "5.0", "-o", tmp_path / "out")
    assert f"warning [time-step-changed] {folder / 'ServoDyn.dat'}:{line}" in result.stderr
    assert floatdeck.read(tmp_path / "out").controller.servo["DT"] == "default"


@pytest.mark.parametrize(("name", "step"), [("oc3-spar", 1.5), ("oc4-semi", 99999)])
def test_a_spar_taken_back_from_5_0_renews_its_jacobian(name, step, tmp_path):
    older = floatdeck.write(deck(name), tmp_path / "older", openfast_version="4.1")
    assert floatdeck.read(older).simulation["DT_UJac"] == step
    assert floatdeck.diff(name, older).same


def test_beamdyn_gets_the_coupling_that_runs(tmp_path):
    name = "5MW_OC3Spar_DLL_WTurb_WavesIrr"
    main = shutil.copytree(public("nrel5-dev2024"), tmp_path / "source") / name / f"{name}.fst"
    set_input(main, "CompElast", 2)
    set_input(main, "DT", 0.005)
    tight = floatdeck.read(floatdeck.write(floatdeck.read(main), tmp_path / "tight", openfast_version="5.0"))
    assert (tight.simulation["ModCoupling"], tight.simulation["DT"]) == (3, 0.005)
    loose = floatdeck.read(floatdeck.write(tight, tmp_path / "loose", openfast_version="4.1"))
    assert loose.simulation["DT"] == 0.001
    assert "coupling-changed" in codes(
        floatdeck.upscale(main, scale=1.1, openfast_version="5.0").design.notes
    )


def test_a_hull_with_a_damper_gets_tight_coupling_in_5_0(folder, tmp_path):
    written = floatdeck.write(floatdeck.read(with_damper(folder, "S")), tmp_path / "out")
    assert floatdeck.read(written).simulation["ModCoupling"] == 3


def test_an_owners_step_is_kept_with_a_finding_where_only_a_bending_mode_is_in_doubt(
    folder, command, tmp_path
):
    set_input(folder / "main.fst", "DT", 0.1)
    result = command("convert", folder, "--to", "4.1", "-o", tmp_path / "out")
    assert result.stderr.count("[time-step-too-long]") == 1
    assert floatdeck.read(tmp_path / "out").simulation["DT"] == 0.1
    assert floatdeck.upscale(folder, scale=1).simulation["DT"] == 0.05
