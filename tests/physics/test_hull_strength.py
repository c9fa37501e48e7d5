import math

import pytest

from floatdeck.design.hull.semi import parts_from
from floatdeck.design.least_cost.layout import layout_of
from floatdeck.model.case_hull import MemberSpec
from floatdeck.model.case_limits import Safety
from floatdeck.model.hull.semi_roles import pieces_of
from floatdeck.physics.structure import buckling, scantlings
from floatdeck.physics.structure.hull_strength import HullLoads, steel_needed

STEEL, WATER = buckling.Steel(345e6, 1.1), 1025 * 9.81


@pytest.mark.parametrize(("head", "bay", "wall"), [(20, 3, 27), (30, 3, 32), (20, 10, 45), (30, 10, 53)])
def test_a_column_needs_the_wall_that_wisdem_gives(head, bay, wall):
    found = scantlings.shell_wall(6.25, 1.35 * WATER * head, 0.0, STEEL, bay)
    assert 1000 * found == pytest.approx(wall, rel=0.05)


def test_by_the_rules_material_factor_a_column_is_an_eighth_thicker():
    walls = [
        scantlings.shell_wall(6.25, 1.35 * WATER * 20, 0.0, steel) for steel in (STEEL, buckling.Steel(345e6))
    ]
    assert walls[1] / walls[0] == pytest.approx(1.12, abs=0.01)


@pytest.mark.parametrize(("slenderness", "factor"), [(0.3, 1.15), (0.75, 1.3), (1.2, 1.45)])
def test_the_material_factor_is_that_of_dnv_rp_c202(slenderness, factor):
    characteristic = 345e6 / math.sqrt(1 + slenderness**4)
    assert buckling.Steel(345e6).shell_strength(345e6 / slenderness**2) == pytest.approx(
        characteristic / factor
    )


def test_a_long_strut_bears_eulers_stress_and_a_short_one_yields():
    radius_of_gyration = 1 / math.sqrt(8)
    euler = math.pi**2 * 210e9 * (radius_of_gyration / 400) ** 2
    assert buckling.strut_strength(1, 400, 345e6) == pytest.approx(euler, rel=0.01)
    assert buckling.strut_strength(1, 1, 345e6) == pytest.approx(345e6, rel=0.01)


def test_plating_under_a_great_load_along_it_tends_to_yield():
    wall = scantlings.stiffened_plate(1e3, 3.0, 1e8, STEEL)
    assert 1e8 / wall == pytest.approx(345e6 / 1.1, rel=0.03)


def semi(radius, draft, centre, pontoon, ends):
    height = pontoon.get("diameter_m") or pontoon["sides_m"][1]
    members = [
        {"start_m": (0, 0, -draft), "end_m": (0, 0, 15), "diameter_m": centre},
        {"start_m": (-radius, 0, -draft), "end_m": (-radius, 0, 15), "diameter_m": 12.5, "copies": 3},
        *(
            {"start_m": (-ends[0], 0, z), "end_m": (-ends[1], 0, z), "copies": 3, **section}
            for z, section in ((height / 2 - draft, pontoon), (14.5, {"diameter_m": 0.91}))
        ),
    ]
    return pieces_of(parts_from([MemberSpec(**member) for member in members]))


@pytest.mark.parametrize(
    ("hull", "turbine_t", "moments", "published_t"),
    [  # the moments are those of `loads` for each public deck at us-east-coast
        (semi(51.75, 20, 10, {"sides_m": (12.5, 7)}, (3.9, 46.84)), 2414, (708e6, 305e6), 4014),
        (semi(65, 25, 12, {"diameter_m": 10}, (6, 58.75)), 2790, (1127e6, 446e6), 5711),
    ],
    ids=["VolturnUS-S", "IEA 22 MW"],
)
def test_real_hulls_get_their_published_steel(hull, turbine_t, moments, published_t):
    loads = HullLoads(9810 * turbine_t, *moments, 9.9, 9.81, WATER)
    assert sum(steel_needed(hull, loads, Safety())) / 1e3 == pytest.approx(published_t, rel=0.15)


def test_nautilus_gets_its_published_steel_within_30_percent():
    """Its ring pontoon, and not the beams under the tower, holds the columns against the waves."""
    column = {"start_m": (27.375, 27.375, -18.33), "end_m": (27.375, 27.375, 7.67), "diameter_m": 10.5}
    ring = {"start_m": (23.25, 27.375, -17.58), "end_m": (-23.25, 27.375, -17.58), "sides_m": (10.5, 1.5)}
    layout = layout_of(parts_from([MemberSpec(**member, copies=4) for member in (column, ring)]))
    loads = HullLoads(9810 * 1556, 428e6, 191e6, 9.9, 9.81, WATER)
    steel = sum(steel_needed(pieces_of(layout.parts(layout.source, 7.67)), loads, Safety()))
    assert steel == pytest.approx(2700e3, rel=0.3)
