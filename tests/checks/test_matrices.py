"""The system's 6 × 6 matrices, against the OC3 spar's definition and the rigid body's closed forms."""

import functools
import json

import numpy as np
import pytest

import floatdeck
from decks import deck

STIFFNESSES = [f"{part}_stiffness" for part in ("hydrostatic", "gravity", "mooring", "additional")]


@functools.cache
def spar(*about):
    return floatdeck.check(deck("oc3-spar"), about=about or (0, 0, 0))


def test_the_spar_has_the_matrices_of_its_definition():
    """Jonkman (2010), Definition of the Floating System for Phase IV of OC3."""
    matrices, mass, height = spar().matrices, spar().mass_kg, spar().cog_m[2]
    lines = np.array(matrices["mooring_stiffness"])
    assert np.diag(lines)[[0, 2, 4, 5]] == pytest.approx([41_180, 11_940, 3.111e8, 1.156e7], rel=0.015)
    assert lines[0, 4] == pytest.approx(-2.821e6, rel=0.02)
    assert np.diag(matrices["hydrostatic_stiffness"])[2:5] == pytest.approx(
        [332_941, -4.999e9, -4.999e9], rel=0.02
    )
    assert matrices["additional_stiffness"][5][5] == pytest.approx(9.834e7, rel=1e-4)
    assert matrices["gravity_stiffness"][4][4] == pytest.approx(-mass * 9.80665 * height, rel=1e-5)
    assert matrices["mass"][0][4] == pytest.approx(mass * height, rel=1e-5)
    assert matrices["added_mass_zero_frequency"][0][0] == pytest.approx(1025 * 8029 * 0.97, rel=0.05)


def test_about_the_centre_of_gravity_mass_uncouples_and_weight_does_not_restore():
    matrices = spar(*spar().cog_m).matrices
    assert np.abs(np.array(matrices["mass"])[:3, 3:]).max() < 1e-4 * spar().mass_kg
    assert np.abs(matrices["gravity_stiffness"]).max() < 1e-4 * spar().mass_kg * 9.81


def test_the_natural_frequencies_do_not_depend_on_the_point():
    def periods(matrices):
        inertia = np.add(matrices["mass"], matrices["added_mass_zero_frequency"])
        stiffness = np.sum([matrices[name] for name in STIFFNESSES], axis=0)
        return np.sort(2 * np.pi / np.sqrt(np.linalg.eigvals(np.linalg.solve(inertia, stiffness)).real))

    assert periods(spar(5, -3, -60).matrices) == pytest.approx(periods(spar().matrices), rel=0.005)
    assert periods(spar().matrices) == pytest.approx(sorted(spar().periods_s.values()), rel=0.02)


def test_the_command_takes_the_point_and_refuses_what_is_none(command):
    printed = json.loads(command("check", "oc3-spar", "--json", "--about", "5,-3,-60").stdout)["matrices"]
    assert printed == spar(5, -3, -60).matrices
    assert printed["about_m"] == [5, -3, -60]
    for wrong in ("1,2", "a,b,c", "0,0,nan"):
        assert command("check", "oc3-spar", "--about", wrong).exit_code == 2
