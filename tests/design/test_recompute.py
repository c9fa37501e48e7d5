"""A scaled hull solved anew, from its members or from a mesh, on a coarse mesh and few frequencies."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import floatdeck
from decks import deck
from floatdeck.physics import panel_solver
from floatdeck.physics.analysis import Analysis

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


def quarter_barge(path, half=20.0):
    """The ITI barge's box in WAMIT's format, mirrored in both planes. Corners run anticlockwise seen from the water."""
    edges, panels = np.linspace(0, half, 7), []
    for a, b in pairwise(edges):
        panels += [[(a, c, -4), (a, d, -4), (b, d, -4), (b, c, -4)] for c, d in pairwise(edges)]
        for low, high in ((-4, -2), (-2, 0)):
            panels += [[(half, a, low), (half, b, low), (half, b, high), (half, a, high)]]
            panels += [[(b, half, low), (a, half, low), (a, half, high), (b, half, high)]]
    corners = "\n".join(" ".join(map(str, corner)) for panel in panels for corner in panel)
    path.write_text(f"barge\n1 9.80665 ULEN GRAV\n1 1 ISX ISY\n{len(panels)}\n{corners}\n")
    return path


def added_mass(design):
    return Analysis(design).hull.added_mass(OMEGA)[:, 2, 2]


@pytest.mark.parametrize("source", ["members", "mesh"])
def test_at_a_similar_depth_it_gives_the_scaled_data_again(source, monkeypatch, tmp_path):
    hull = {"panels": 300} if source == "members" else {"mesh": quarter_barge(tmp_path / "hull.gdf")}
    options = {"scale": 1.2, "depth": 1.2 * deck("iti-barge").site.depth}
    solved = floatdeck.upscale("iti-barge", **options, hull={"recompute": True, **hull})
    assert added_mass(solved) == pytest.approx(
        added_mass(floatdeck.upscale("iti-barge", **options)), rel=0.04
    )
    monkeypatch.delattr(panel_solver, "_solve")  # the second time, the cache answers
    assert floatdeck.upscale("iti-barge", **options, hull={"recompute": True, **hull}) == solved


def test_a_near_seabed_adds_mass_in_heave():
    options = {"scale": 1.2, "depth": 15, "limits": {"offset_m": 10, "surge_period_s": 10}}
    solved = floatdeck.upscale("iti-barge", **options, hull={"recompute": True, "panels": 300})
    assert added_mass(solved)[1] > 1.2 * added_mass(floatdeck.upscale("iti-barge", **options))[1]


def test_a_mesh_of_another_hull_is_refused(tmp_path):
    with pytest.raises(floatdeck.InputError, match="not one hull"):
        floatdeck.upscale(
            "iti-barge", scale=1.2, hull={"recompute": True, "mesh": quarter_barge(tmp_path / "a.gdf", 15)}
        )
