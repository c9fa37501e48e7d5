"""Mean drift from the far field, against closed forms."""

import numpy as np
import pytest

from floatdeck.model.hull.parts import Part
from floatdeck.physics.hydro import far_field, panel_mesh, panel_solver

G, RADIUS, DRAFT, AWAY = 9.81, 5.0, 20.0, 10.0
OMEGA = np.array([1.2, 1.6])


@pytest.fixture(scope="module")
def cylinder(tmp_path_factory):
    """Off the origin, in waves along x and along y."""
    pytest.importorskip("capytaine")
    part = Part(np.array([[AWAY, 0, -DRAFT], [AWAY, 0, 5]]), np.full((2, 2), 2 * RADIUS))
    problem = panel_solver.Problem(
        *panel_mesh.panels_of([part], 1.6), True, 200, G, OMEGA, np.array([0.0, 90])
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FLOATDECK_CACHE", str(tmp_path_factory.mktemp("cache")))
        return panel_solver.far_field(problem)


def test_a_cylinder_reflects_two_thirds_of_short_waves():
    force = far_field.column_drift(RADIUS, DRAFT, np.array([8.0, 30.0]), 200, G)
    assert force == pytest.approx(2 / 3 * RADIUS, rel=0.01)


def test_a_pile_in_long_waves_meets_the_small_body_limit():
    k = 0.02
    force = far_field.column_drift(1.0, 1e4, np.sqrt([G * k]), 1e4, G)
    assert force == pytest.approx(5 * np.pi**2 / 16 * k**3, rel=0.01)


def test_the_panels_give_havelocks_force_and_its_moment(cylinder):
    loads = far_field.mean_drift(cylinder, np.zeros((2, 2, 6)))
    force = far_field.column_drift(RADIUS, DRAFT, OMEGA, 200, G)
    assert loads[:, 0, 0] == pytest.approx(force, rel=0.04)
    assert loads[:, 1, 1] == pytest.approx(force, rel=0.04)
    assert loads[:, 1, 2] == pytest.approx(AWAY * force, rel=0.04)
    assert loads[:, 0, 1:] == pytest.approx(0, abs=1e-3)


def test_a_hull_that_moves_with_the_water_feels_little_drift(tmp_path, monkeypatch):
    """This holds only if the phases of motions and of waves agree."""
    pytest.importorskip("capytaine")
    monkeypatch.setenv("FLOATDECK_CACHE", str(tmp_path))
    raft = Part(np.array([[0, 0, -1.0], [0, 0, 1]]), np.full((2, 2), 10.0))
    problem = panel_solver.Problem(
        *panel_mesh.panels_of([raft], 1.5), True, 500, G, np.array([0.5]), np.zeros(1)
    )
    field = panel_solver.far_field(problem)
    riding = np.array([[[-1j, 0, 1, 0, 1j * 0.5**2 / G, 0]]])
    held, free, reversed_ = (
        far_field.mean_drift(field, m)[0, 0, 0] for m in (0 * riding, riding, riding.conj())
    )
    assert free < 0.01 * held
    assert free < 0.05 * reversed_
