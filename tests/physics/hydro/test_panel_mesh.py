"""A mesh with cut seams, against the divergence theorem and closed forms."""

import math

import numpy as np
import pytest

from decks import deck
from floatdeck.design.hull import hydrodynamics
from floatdeck.design.least_cost.layout import layout_of
from floatdeck.model.hull.parts import Part, parts_of
from floatdeck.model.hull.potential_flow import INFINITE_FREQUENCY
from floatdeck.physics.hydro import panel_mesh, panel_solver


def upright(diameter, low, high, rectangular=False):
    return Part(np.array([[0.0, 0, low], [0, 0, high]]), np.full((2, 2), diameter), rectangular=rectangular)


@pytest.mark.parametrize(
    ("parts", "volume"),
    [
        ([upright(20, -10, -6), upright(8, -6, 5)], math.pi * (100 * 4 + 16 * 6)),
        ([upright(8, -10, -6), upright(8, -6, 5)], math.pi * 16 * 10),
        ([upright(8, -10, 5), upright(20, -10, -6, rectangular=True)], 400 * 4 + math.pi * 16 * 6),
    ],
    ids=["stacked", "alike", "keels in one plane"],
)
def test_skins_that_touch_or_coincide_count_once(parts, volume):
    assert hydrodynamics.mesh_volume(panel_mesh.panels_of(parts, 1.5)[0]) == pytest.approx(volume, rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_semi_of_any_sizes_is_closed_but_for_its_waterplane(seed):
    layout, chance = layout_of(parts_of(deck("pontoon-semi").floater.hydro)), np.random.default_rng(seed)
    column, centre = chance.uniform(9, 14, 2)
    sizes = layout.source._replace(
        column_diameter_m=column, centre_diameter_m=centre, pontoon_width_m=column * chance.uniform(0.6, 1)
    )
    panels = panel_mesh.panels_of(layout.parts(sizes, 15), chance.uniform(1.5, 3))[0]
    waterplane = math.pi / 4 * (3 * column**2 + centre**2)
    assert panel_mesh.normals(panels).sum(axis=0) == pytest.approx([0, 0, -waterplane], abs=0.1)


@pytest.mark.parametrize("name", ["pontoon-semi", "oc4-semi"])
def test_every_method_solves_one_mesh_and_that_is_closed(name, monkeypatch):
    source, solved = deck(name), []
    parts = parts_of(source.floater.hydro)
    monkeypatch.setattr(panel_solver, "solve", lambda problem, progress: solved.append(problem.hull))
    hydrodynamics.solve_parts(parts, source.site, 1200, None)
    (hull,) = solved
    assert len(hull) == pytest.approx(1200, rel=0.25)
    # Around a closed hull, a uniform pressure has no sideways force and each axis gives the same volume.
    areas = panel_mesh.normals(hull)
    assert areas.sum(axis=0)[:2] == pytest.approx([0, 0], abs=0.1)
    along = [(areas[:, axis] * hull[:, :, axis].mean(axis=1)).sum() for axis in range(3)]
    assert along == pytest.approx([along[2]] * 3, rel=2e-3)


def test_a_sphere_has_half_its_displacement_as_added_mass_in_heave_at_infinite_frequency():
    angles = np.linspace(0, np.pi / 2, 9)
    heights, widths = -5 * np.cos(angles).round(9), np.maximum(10 * np.sin(angles), 0.01)
    parts = [
        Part(np.array([[0, 0, heights[n]], [0, 0, heights[n + 1]]]), np.repeat(widths[n : n + 2, None], 2, 1))
        for n in range(8)
    ]
    hull, lid = panel_mesh.panels_of(parts, 3.0)
    problem = panel_solver.Problem(hull, lid, True, 200, 9.81, np.ones(1), np.zeros(1))
    rows = panel_solver.solve(problem)["1"].rows
    (added,) = rows[(rows[:, :3] == [INFINITE_FREQUENCY, 3, 3]).all(axis=1), 3]
    assert added == pytest.approx(hydrodynamics.mesh_volume(hull) / 2, rel=0.04)
