"""Figures against those that OpenFAST 4.1.2 gave for public decks, and the built-in floaters against those decks."""

import functools
import json

import numpy as np
import pytest
from yaml import safe_load

import floatdeck
from decks import FLOATERS, ROOT, deck, public, sized
from floatdeck.physics.analysis import Analysis
from runs import with_rigid_tower

DECKS = {
    "iti-barge": "ITIBarge",
    "oc3-spar": "OC3Spar",
    "mit-tlp": "TLP",
    "oc4-semi": "OC4Semi",
    "volturnus-s": "UMaineSemi",
}
OURS = list(DECKS)[:4]


@functools.cache
def simulated(name):
    """The public deck, and OpenFAST's figures for it."""
    decks = json.loads(public("../expected/openfast.json").read_text())["decks"]
    return next((deck(path), figures) for path, figures in decks.items() if DECKS[name] in path)


@pytest.mark.parametrize("name", DECKS)
def test_public_deck(name):
    source, expected = simulated(name)
    rigid = floatdeck.check(with_rigid_tower(source))
    print(name, rigid.mass_kg, rigid.equilibrium, rigid.periods_s, floatdeck.check(source).tower_frequency_hz)
    assert rigid.mass_kg == pytest.approx(expected.get("mass_kg", 14_070e3), rel=0.001)
    assert rigid.equilibrium["heave_m"] == pytest.approx(expected["equilibrium"]["heave_m"], abs=0.03)
    assert rigid.equilibrium["pitch_deg"] == pytest.approx(expected["equilibrium"]["pitch_deg"], abs=0.1)
    for motion, period in expected["periods_s"].items():
        assert rigid.periods_s[motion] == pytest.approx(
            period, rel=0.03 if motion in ("heave", "pitch") else 0.05
        )
    if "tower_frequency_hz" in expected:
        assert floatdeck.check(source).tower_frequency_hz == pytest.approx(
            expected["tower_frequency_hz"], rel=0.05
        )


def test_a_flexible_tower_lengthens_a_tlps_pitch_period():
    flexible, rigid = (
        floatdeck.check(one).periods_s for one in (deck("mit-tlp"), with_rigid_tower(deck("mit-tlp")))
    )
    assert flexible["pitch"] > 1.2 * rigid["pitch"]
    assert flexible["heave"] == pytest.approx(rigid["heave"], rel=0.001)


@pytest.mark.parametrize("name", sorted(path.name for path in FLOATERS.iterdir()))
def test_built_in_displacement_is_the_published_one(name):
    published = safe_load((ROOT / "reference_decks/definitions" / f"{name}.yaml").read_text())[
        "displacement_m3"
    ]
    check = floatdeck.check(deck(name))
    print(name, check.displacement_m3, published, check.equilibrium, [f.code for f in check.findings])
    assert check.displacement_m3 == pytest.approx(published, rel=0.01)
    assert check.ok


@pytest.mark.parametrize("name", OURS)
def test_built_in_periods(name):
    periods = floatdeck.check(with_rigid_tower(deck(name))).periods_s
    print(name, periods)
    for motion, period in simulated(name)[1]["periods_s"].items():
        assert periods[motion] == pytest.approx(period, rel=0.05)


def coefficients(source, omega):
    bodies = Analysis(source).hull.bodies
    matrices = {"A": bodies.added_mass(omega), "B": bodies.radiation_damping(omega)}
    found = {f"{name}{n + 1}{n + 1}": matrix[:, n, n] for name, matrix in matrices.items() for n in (0, 2, 4)}
    return found | {f"X{n + 1}": np.abs(bodies.excitation(omega, 0.0)[:, n]) for n in (0, 2, 4)}


@pytest.mark.parametrize("name", OURS)
def test_built_in_hydrodynamics_against_wamit(name):
    omega = 2 * np.pi / np.geomspace(5, 25, 40)
    ours, theirs = coefficients(deck(name), omega), coefficients(simulated(name)[0], omega)
    misses = {key: np.abs(ours[key] - theirs[key]) / np.abs(theirs[key]).max() for key in ours}
    print(
        name,
        {
            key: (round(miss.max(), 3), round(2 * np.pi / omega[miss.argmax()], 1))
            for key, miss in misses.items()
        },
    )
    assert {key: miss.max() for key, miss in misses.items() if miss.max() > 0.1} == {}


def test_the_oc4_hull_from_its_members_alone():
    source, expected = simulated("oc4-semi")
    hull = floatdeck.check(with_rigid_tower(sized(source, method="wu-both", mooring={"strategy": "keep"})))
    print(hull.displacement_m3, hull.periods_s)
    assert hull.displacement_m3 == pytest.approx(13_917, rel=0.01)
    for motion in ("heave", "pitch"):
        assert hull.periods_s[motion] == pytest.approx(expected["periods_s"][motion], rel=0.03)
