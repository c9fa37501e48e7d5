"""Leimeister et al. (2016) on the OC4 semi; Kikuchi and Ishihara (2019) on the Fukushima semi."""

import math

import pytest

import floatdeck
from decks import deck, sized
from floatdeck.design.cost import cost_of, levelised_cost
from floatdeck.design.hull.semi import Semi
from floatdeck.design.methods import kikuchi, leimeister
from floatdeck.design.methods.sizing_problem import SizingProblem, Topside
from floatdeck.model.case import CostRates
from floatdeck.model.case_hull import HullOptions
from floatdeck.model.hull.parts import parts_of


def semi(name):
    return Semi(parts_of(deck(name).floater.hydro))


def test_leimeister_first_slimming_factor():
    assert leimeister.heave_factor(semi("oc4-semi"), 17.4, 20) == pytest.approx(0.853, abs=0.002)


def slimmed(**hull):
    """The paper gives no thrust, but a nominal pitch of 4.5° after its first step, which implies one."""
    trial = sized("oc4-semi", method="leimeister").design.figures.hull
    thrust = round(819e3 * 4.5 / trial["pitch_after_k_3_deg"], -3)
    loads = {"source_thrust_n": thrust, "thrust_n": thrust}
    return sized("oc4-semi", method="leimeister", loads=loads, hull=hull)


def test_leimeister_slims_the_columns():
    hull = slimmed().design.figures.hull
    assert (hull["k_3_uc"], hull["k_5_uc"]) == pytest.approx((0.853, 0.960), rel=0.02)
    assert hull["upper_diameter_m"] == pytest.approx(9.9, rel=0.05)


def test_leimeister_periods_and_mass_with_the_papers_columns():
    design = slimmed(slim_tilt_deg=5.25)
    check = floatdeck.check(design)
    print(check.periods_s, check.mass_kg)
    assert design.design.figures.hull["upper_diameter_m"] == pytest.approx(9.9)
    assert (check.periods_s["heave"], check.periods_s["pitch"]) == pytest.approx((20.4, 34.7), rel=0.05)
    assert check.displacement_m3 / 13_919 == pytest.approx(1 - 0.108, abs=0.005)


def test_leimeister_main_factor():
    assert leimeister.main_factor(600, 966) == pytest.approx(1.172, abs=0.001)
    assert leimeister.main_factor(600, 1203) == pytest.approx(1.26, abs=0.002)


def test_leimeister_keeps_the_nominal_pitch_and_finds_drag_for_the_new_sizes():
    design = sized("oc4-semi", method="leimeister", rating=10)
    check, hull = floatdeck.check(design), design.design.figures.hull
    assert hull["k"] == pytest.approx((1360 / 600) ** (1 / 3), rel=0.005)  # the turbines of Wu's Table 3-3
    assert check.draft_m == pytest.approx(20 * hull["k"])
    assert hull["nominal_pitch_deg"] == pytest.approx(5, abs=0.15)
    upper = Semi(parts_of(design.floater.hydro)).uppers[0]
    assert 12 < upper.widths.max() < 24
    assert 0.61 < upper.drag < 0.68


@pytest.mark.parametrize(
    ("rating", "mass", "moment", "upper", "spacing", "inertia"),
    [(5, 2.96, 2.52, 12.0, 50.2, 142_700), (10, 5.97, 5.26, 16.5, 52.7, 297_858)],
)
def test_kikuchi_table_7(rating, mass, moment, upper, spacing, inertia):
    source = semi("fukushima-semi")
    old, new = Topside(2e6, 1, 1, 1, 5.0), Topside(rating * 1e6, mass, 1, 1, 6.0)
    change = kikuchi.size(SizingProblem(source, old, new, moment, 0, HullOptions(), None)).proportions
    sizes = source.reshaped(change).sizes()
    print(sizes, source.sizes())
    assert sizes["upper_diameter_m"] == pytest.approx(upper, rel=0.05)
    assert sizes["lower_diameter_m"] == pytest.approx(2 * upper, rel=0.05)
    assert sizes["spacing_m"] == pytest.approx(spacing, abs=0.05)
    assert sizes["waterplane_inertia_m4"] == pytest.approx(inertia, rel=0.05)


def test_kikuchi_keeps_the_angle_at_the_fairleads():
    design = sized("fukushima-semi", method="kikuchi", rating=5)
    line = design.design.result.system.undisplaced().tensions[0]
    assert math.degrees(math.atan2(line.horizontal, line.down_on_b)) == pytest.approx(40, abs=0.5)


@pytest.mark.parametrize(("capital", "cost"), [(8400, 21.1), (4900, 13.6), (3800, 11.3)])
def test_kikuchi_levelised_cost(capital, cost):
    assert levelised_cost(capital, CostRates()) == pytest.approx(cost, abs=0.05)


@pytest.mark.parametrize(("rating", "steel", "cost"), [(2, 2409, 1900), (5, 4018, 1300), (10, 5181, 800)])
def test_kikuchi_floater_cost_from_the_papers_masses(rating, steel, cost):
    items = cost_of(rating * 1e6, 0, steel * 1e3, 0, CostRates())
    assert items["floater_eur_kw"] == pytest.approx(cost, abs=50)


@pytest.mark.parametrize(
    ("floater", "reason"),
    [("oc3-spar", "three or more outer columns"), ("mit-tlp", "TLP"), ("oo-star", "wall thickness")],
)
def test_a_hull_that_does_not_suit_is_refused_with_the_reason(floater, reason):
    with pytest.raises(floatdeck.InputError, match=reason):
        sized(floater, method="wu-both", rating=15)


def test_a_symmetric_hull_has_no_products_of_inertia_and_so_suits_any_version():
    platform = sized(deck("semi"), deck("iea15"), method="wu-both").floater.platform
    assert [platform[f"Ptfm{axes}Iner"] for axes in ("XY", "YZ", "XZ")] == [0, 0, 0]


def test_columns_that_would_meet_are_refused_with_the_size_at_which_they_do():
    with pytest.raises(floatdeck.DesignError, match=r"columns [45]\d\.\d m wide .* run into each other"):
        sized("oc4-semi", method="kikuchi", rating=25)
