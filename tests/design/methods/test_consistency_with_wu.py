"""Wu (2021): the turbine of chapter 2, and the OC4 semi of Table 3-3."""

import functools
import math

import pytest

import floatdeck
from decks import deck, sized
from floatdeck.design.hull.semi import Semi
from floatdeck.design.methods.wu import metal_exponent
from floatdeck.design.turbine.rating import Factors, hub_height, scale_turbine
from floatdeck.model.case import TurbineScaling
from floatdeck.model.hull.parts import parts_of
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro import hull_properties
from floatdeck.physics.structure.mass import blade_masses


@pytest.mark.parametrize(
    ("rating", "radius", "hub", "blade", "nacelle", "tower", "diameter", "wall"),
    [(10, 89.1, 113.7, 42.19, 533, 568, 8.48, 35.2), (15, 109.1, 133.7, 70.04, 849, 925, 9.90, 41.1)],
)
def test_turbine(rating, radius, hub, blade, nacelle, tower, diameter, wall):
    factors = Factors.of(rating / 5, TurbineScaling())
    # Wu measures from the tower's top, 87.6 m.
    assert hub_height(87.6, 63, factors) == pytest.approx(hub, abs=0.05)
    assert 27 * factors.tower_section == pytest.approx(wall, abs=0.06)
    new = scale_turbine(deck("oc4-semi"), rating * 1e6, TurbineScaling())[0]
    assert new.turbine.radius == pytest.approx(radius, abs=0.05)
    assert blade_masses(new.turbine, 1)[1].sum() == pytest.approx(blade * 1e3, rel=0.001)
    assert new.turbine.structure["NacMass"] == pytest.approx(nacelle * 1e3, rel=0.001)
    assert new.turbine.aero.table("Tower").rows[0]["TwrDiam"] == pytest.approx(diameter, abs=0.005)
    # The nacelle grows too, and takes a metre or two of the height from the tower.
    assert Analysis(new).masses.tower.mass == pytest.approx(tower * 1e3, rel=0.02)
    assert new.turbine.hub_height - new.turbine.radius == pytest.approx(27, abs=0.001)


@functools.cache
def design(method, rating):
    return sized("oc4-semi", method=method, rating=rating)


@pytest.mark.parametrize(
    ("method", "rating", "scale", "metal", "ballast", "total", "stiffness"),
    [
        ("wu-both", 10, 1.24, 5250, 15070, 21950, 2.33e9),
        ("wu-both", 15, 1.42, 6370, 19870, 28720, 3.71e9),
        ("wu-distance", 10, 1.57, 4140, 9290, 15060, 2.33e9),
        ("wu-distance", 15, 2.07, 4360, 8930, 15770, 3.71e9),
    ],
)
def test_table_3_3(method, rating, scale, metal, ballast, total, stiffness):
    record = design(method, rating).design
    hull, check = record.figures.hull, floatdeck.check(design(method, rating))
    assert record.scale == pytest.approx(scale, rel=0.02)
    assert (hull["steel_kg"], hull["ballast_kg"]) == pytest.approx((metal * 1e3, ballast * 1e3), rel=0.03)
    assert 1025 * check.displacement_m3 == pytest.approx(total * 1e3, rel=0.03)
    assert hull["target_pitch_stiffness_nm_rad"] == pytest.approx(stiffness, rel=0.05)
    assert check.draft_m == 20


def test_exponent_of_metal_mass():
    parts = parts_of(deck("oc4-semi").floater.hydro)
    hull = design("wu-both", 15).design.figures.hull
    assert hull["metal_exponent"] == pytest.approx(1.5146, rel=0.005)
    # Wu's M comes from a fit of the stiffness, and ours from the one design.
    assert hull["stiffness_exponent"] == pytest.approx(3.5713, rel=0.02)
    assert hull["metal_per_stiffness_exponent"] == pytest.approx(0.4241, rel=0.02)
    assert metal_exponent((1, 0, 0), radius_too=True) == pytest.approx(2)
    assert hull_properties.steel(parts).mass == pytest.approx(3880e3, rel=0.01)
    assert Semi(parts).spacing == pytest.approx(50, abs=0.001)


def test_stated_masses_radius_and_exponents_replace_the_defaults():
    options = TurbineScaling(radius_m=100, nacelle_mass_kg=5e5, tower_mass_kg=9e5, blade_mass_exponent=2)
    new = scale_turbine(deck("oc4-semi"), 10e6, options, height=130)[0]
    assert (new.turbine.radius, new.turbine.structure["NacMass"]) == pytest.approx((100, 5e5))
    assert new.turbine.hub_height == pytest.approx(130, abs=1e-3)
    assert Analysis(new).masses.tower.mass == pytest.approx(9e5, rel=1e-4)
    assert blade_masses(new.turbine, 1)[1].sum() == pytest.approx(2 * 17_740, rel=1e-3)


def test_the_controller_follows_the_rotor():
    old = Analysis(deck("oc4-semi"))
    new = Analysis(scale_turbine(old.deck, 20e6, TurbineScaling())[0])
    assert new.rotor.rated_wind == pytest.approx(old.rotor.rated_wind, rel=1e-4)
    assert new.rotor.peak.thrust == pytest.approx(4 * old.rotor.peak.thrust, rel=1e-4)
    assert new.tuning == pytest.approx((old.tuning[0] / math.sqrt(4), old.tuning[1]), rel=1e-3)
    assert "controller-mismatch" not in {found.code for found in floatdeck.check(new.deck).findings}
