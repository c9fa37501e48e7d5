"""The panel solver in shallow water, against the long-wave limits and Haskind's relation, and when it fails."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import hankel1, k0

import floatdeck
from floatdeck.design.hull.semi import parts_from
from floatdeck.model.case_hull import MemberSpec
from floatdeck.physics.hydro import panel_mesh, panel_solver, seabed
from floatdeck.physics.hydro.panel_size import panel_size

cpt = pytest.importorskip("capytaine")
G, DEPTH, RADIUS, DRAFT = 9.80665, 30.0, 8.0, 12.0
OMEGA = np.array([0.05, 0.1, 0.6])


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("FLOATDECK_CACHE", str(tmp_path / "cache"))


def cylinder(depth=DEPTH, count=200, omega=OMEGA):
    parts = parts_from([MemberSpec(start_m=(0, 0, -DRAFT), end_m=(0, 0, 5), diameter_m=2 * RADIUS)])
    hull, lid = panel_mesh.panels_of(parts, panel_size(parts, count))
    return panel_solver.Problem(hull, lid, True, depth, G, omega, np.zeros(1))


def wavenumber(omega, depth=DEPTH):
    return brentq(lambda k: G * k * math.tanh(k * depth) - omega**2, 1e-9, 10)


@pytest.fixture(scope="module")
def solved():
    found = panel_solver._solve(cylinder(), None)
    return found["added"], found["damping"], (found["real"] + 1j * found["imaginary"])[:, 0]


@pytest.mark.parametrize("kh", [0.02, 0.087, 0.13, 0.3, 1.0, 5.0])
def test_the_green_function_is_johns_series(kh):
    k, source, side = kh / DEPTH, -10.0, 0.02
    nu = k * math.tanh(kh)
    edges = ((n - 0.5, n) for n in range(1, 100))
    m = np.array(
        [brentq(lambda x: x * math.tan(x) + nu * DEPTH, a * math.pi + 1e-9, b * math.pi) for a, b in edges]
    )
    m /= DEPTH

    def series(r, z):
        wave = math.cosh(k * (z + DEPTH)) * math.cosh(k * (source + DEPTH)) * hankel1(0, k * r)
        local = np.cos(m * (z + DEPTH)) * np.cos(m * (source + DEPTH)) * k0(m * r)
        return (
            -0.5j * wave / (DEPTH + nu / (k**2 - nu**2))
            - np.sum(local / (DEPTH - nu / (m**2 + nu**2))) / math.pi
        )

    corners = [(x * side / 2, y * side / 2, source) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    panel = cpt.Mesh(np.array(corners), np.array([[0, 1, 2, 3]]), auto_check=False)
    points = np.array([[5.0, 0, -2], [20, 0, -20], [60, 0, -1]])
    potential, _ = panel_solver._green_function(cpt, cylinder()).evaluate(
        points,
        panel,
        water_depth=DEPTH,
        wavenumber=k,
        adjoint_double_layer=False,
        diagonal_term_in_double_layer=False,
    )
    exact = np.array([series(r, z) for r, _, z in points])
    assert potential[:, 0] / side**2 == pytest.approx(exact, abs=5e-4 * np.abs(exact).max())


def test_every_wavelength_has_a_fit():
    assert all(
        (seabed.green_function_terms(kh)[0] < 0).all() for kh in (*np.geomspace(0.01, 400, 25), math.inf)
    )


def test_in_long_waves_the_hull_is_a_source_in_a_layer(solved):
    """Heave pumps its waterplane's area into a sheet of water: damping A²/4h, and added mass that grows as -ln k."""
    added, damping, loads = solved
    area = math.pi * RADIUS**2
    assert abs(loads[0, 2]) == pytest.approx(area, rel=0.02)
    assert damping[0, 2, 2] == pytest.approx(area**2 / (4 * DEPTH), rel=0.04)
    growth = area**2 / (2 * math.pi * DEPTH) * math.log(wavenumber(0.1) / wavenumber(0.05))
    assert added[0, 2, 2] - added[1, 2, 2] == pytest.approx(growth, rel=0.05)


def test_in_long_waves_surge_feels_the_acceleration_of_the_water(solved):
    added, _, loads = solved
    inertia = math.pi * RADIUS**2 * DRAFT + added[0, 0, 0]
    assert loads[0, 0] == pytest.approx(1j * wavenumber(0.05) * inertia, rel=0.02)


@pytest.mark.parametrize("n", range(len(OMEGA)))
def test_damping_and_wave_loads_keep_haskinds_relation(solved, n):
    _, damping, loads = solved
    omega, k = OMEGA[n], wavenumber(OMEGA[n])
    group_speed = omega / (2 * k) * (1 + 2 * k * DEPTH / math.sinh(2 * k * DEPTH))
    for mode, share in ((0, 8), (2, 4), (4, 8)):
        radiated = k * G * abs(loads[n, mode]) ** 2 / (share * group_speed)
        assert omega * damping[n, mode, mode] == pytest.approx(radiated, rel=0.04)


def test_a_deeper_site_keeps_capytaines_own_fit_and_gives_the_same_numbers_twice(monkeypatch):
    monkeypatch.delattr(seabed, "green_function_terms")
    first, second = (panel_solver._solve(cylinder(80.0, 40, OMEGA[:1]), None) for _ in range(2))
    assert np.array_equal(first["added"], second["added"])


def test_where_capytaines_fit_fails_ours_takes_over():
    green = panel_solver._green_function(cpt, cylinder(80.0, 40))
    assert np.array_equal(green.find_best_exponential_decomposition(0.12), seabed.green_function_terms(0.12))


def test_a_reshaped_semi_is_solved_in_70_m(monkeypatch):
    standard = panel_solver.standard_problem
    monkeypatch.setattr(
        panel_solver,
        "standard_problem",
        lambda *given: replace(standard(*given), frequencies=np.array([0.05, 0.6]), headings=np.zeros(1)),
    )
    design = floatdeck.upscale("oc4-semi", "iea-15mw", method="wu-both", depth=70, hull={"panels": 300})
    tables = design.floater.potential_flow[0].tables
    loads, springs = tables["3"].rows, tables["hst"].rows
    heave = loads[(loads[:, 0] > 100) & (loads[:, 2] == 3), 3]
    assert heave == pytest.approx(springs[(springs[:, 0] == 3) & (springs[:, 1] == 3), 2], rel=0.05)


@pytest.mark.parametrize(
    ("failure", "advice"),
    [
        (np.linalg.LinAlgError("Singular matrix"), r"at 0.05 rad/s.*Singular matrix.*overlap"),
        (MemoryError(), "lower hull.panels"),
    ],
)
def test_a_failure_is_a_message(monkeypatch, failure, advice):
    def fail(*_, **__):
        raise failure

    monkeypatch.setattr(cpt.BEMSolver, "solve", fail)
    with pytest.raises(floatdeck.InputError, match=advice):
        panel_solver.solve(cylinder(count=40))


def test_results_that_are_no_numbers_are_refused_and_not_cached(monkeypatch, tmp_path):
    names = panel_solver._NAMES
    monkeypatch.setattr(
        "capytaine.bem.airy_waves.froude_krylov_force", lambda _: dict.fromkeys(names, math.nan)
    )
    with pytest.raises(floatdeck.InputError, match="not numbers"):
        panel_solver.solve(cylinder(count=40))
    assert not list(tmp_path.rglob("*.npz"))


def test_a_hull_through_the_seabed_is_refused():
    with pytest.raises(floatdeck.InputError, match=r"12.0 m down.*10 m deep"):
        panel_solver.solve(cylinder(10.0, 40))
