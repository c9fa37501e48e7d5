"""A scaled hull solved anew, from its members or from a mesh, on a coarse mesh and few frequencies."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import floatdeck
from decks import deck
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro import panel_solver

pytest.importorskip("capytaine")
OMEGA = np.array([0.4, 0.8])


@pytest.fixture(autouse=True)
def few_frequencies(monkeypatch, tmp_path):
    standard = panel_solver.standard_problem
    monkeypatch.setenv("FLOATDECK_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(
        panel_solver,
        "standard_problem",
        lambda *given: replace(standard(*given), frequencies=OMEGA, headings=np.zeros(1)),
    )


def quarter_cylinder(path, radius=9.0):
    """The TLP's hull in WAMIT's format, mirrored in both planes. Corners run anticlockwise seen from the water."""
    profile = [(r, -47.89) for r in np.linspace(0, radius, 5)] + [
        (radius, z) for z in np.linspace(-45, 0, 12)
    ]
    panels = [
        [
            (r * np.cos(angle), r * np.sin(angle), z)
            for (r, z), angle in ((low, a), (low, b), (high, b), (high, a))
        ]
        for a, b in pairwise(np.linspace(0, np.pi / 2, 7))
        for low, high in pairwise(profile)
    ]
    corners = "\n".join(" ".join(map(str, corner)) for panel in panels for corner in panel)
    path.write_text(f"hull\n1 9.80665 ULEN GRAV\n1 1 ISX ISY\n{len(panels)}\n{corners}\n")
    return path


def added_mass(design):
    return Analysis(design).hull.added_mass(OMEGA)[:, 2, 2]


@pytest.mark.parametrize("source", ["members", "mesh"])
def test_at_a_similar_depth_it_gives_the_scaled_data_again(source, monkeypatch, tmp_path):
    hull = {"panels": 300} if source == "members" else {"mesh": quarter_cylinder(tmp_path / "hull.gdf")}
    options = {"scale": 1.2, "depth": 1.2 * deck("mit-tlp").site.depth}
    solved = floatdeck.upscale("mit-tlp", **options, hull={"recompute": True, **hull})
    assert added_mass(solved) == pytest.approx(added_mass(floatdeck.upscale("mit-tlp", **options)), rel=0.04)
    monkeypatch.delattr(panel_solver, "_solve")  # the second time, the cache answers
    assert floatdeck.upscale("mit-tlp", **options, hull={"recompute": True, **hull}) == solved


def test_a_near_seabed_adds_mass_in_heave():
    options = {"scale": 1.2, "depth": 64}
    solved = floatdeck.upscale("mit-tlp", **options, hull={"recompute": True, "panels": 300})
    assert added_mass(solved)[1] > 1.1 * added_mass(floatdeck.upscale("mit-tlp", **options))[1]


def test_a_mesh_of_another_hull_is_refused(tmp_path):
    with pytest.raises(floatdeck.InputError, match="not the same hull"):
        floatdeck.upscale(
            "mit-tlp", scale=1.2, hull={"recompute": True, "mesh": quarter_cylinder(tmp_path / "a.gdf", 8)}
        )
