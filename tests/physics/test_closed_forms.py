import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from decks import deck
from floatdeck.design.hull import hydrodynamics
from floatdeck.design.hull.semi import parts_from
from floatdeck.design.turbine.tower import with_fitted_shapes
from floatdeck.jobs.verify.signals import fit_decay
from floatdeck.model.case_hull import MemberSpec
from floatdeck.model.deck import MOTION_SWITCHES
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro import hull_properties
from floatdeck.physics.hydro.waves import jonswap, wave_number

OMEGA = np.linspace(0.1, 6, 3000)


@pytest.mark.parametrize("depth", [5, 100, 3000])
def test_dispersion(depth):
    number = wave_number(OMEGA, depth, 9.81)
    assert 9.81 * number * np.tanh(number * depth) == pytest.approx(OMEGA**2, rel=1e-6)


@pytest.mark.parametrize("gamma", [1, 3.3])
def test_a_spectrum_has_its_significant_height(gamma):
    assert 4 * math.sqrt(np.trapezoid(jonswap(OMEGA, 6, 10, gamma), OMEGA)) == pytest.approx(6, rel=0.01)


def test_hydrostatics_and_steel_of_a_cylinder():
    parts = parts_from([MemberSpec(start_m=(0, 0, -20), end_m=(0, 0, 5), diameter_m=10, wall_m=0.01)])
    statics, area = hull_properties.hydrostatics(parts), math.pi * 25
    assert statics.volume == pytest.approx(20 * area, rel=1e-3)
    assert statics.stiffness[4, 4] == pytest.approx(math.pi * 5**4 / 4 - 20 * area * 10, rel=1e-3)
    assert hull_properties.steel(parts, 7850).mass == pytest.approx(
        7850 * 0.01 * (math.pi * 10 * 25 + 2 * area), rel=0.003
    )


def test_a_uniform_cantilever_without_a_top_mass():
    source = deck("oc4-semi")
    structure, tower = source.turbine.structure, source.turbine.tower
    count = len(tower["Stations"])
    uniform = tower["Stations"].with_columns(
        TMassDen=[4e3] * count, TwFAStif=[3e11] * count, TwSSStif=[3e11] * count
    )
    weightless = dict.fromkeys(("HubMass", "HubIner", "NacMass", "NacYIner", "YawBrMass", "GenIner"), 0)
    blades = {f"BldFile({n})": structure[f"BldFile({n})"].updated(AdjBlMs=1e-6) for n in (1, 2, 3)}
    structure = structure.updated({**weightless, **blades}, TwrFile=tower.updated(Stations=uniform))
    clamped = replace(
        source.floater, platform=source.floater.platform.updated(dict.fromkeys(MOTION_SWITCHES, False))
    )
    bare = with_fitted_shapes(
        replace(source, turbine=replace(source.turbine, structure=structure), floater=clamped)
    )
    length = structure["TowerHt"] - 10
    exact = 1.8751**2 / (2 * math.pi) * math.sqrt(3e11 / (4e3 * length**4))
    assert floatdeck.check(bare).tower_frequency_hz == pytest.approx(exact, rel=0.01)


def test_a_long_wave_lifts_the_floater_with_it():
    rao = floatdeck.check(deck("iti-barge")).rao
    assert rao["period_s"][-1] == 40
    assert rao["heave_m_m"][-1] == pytest.approx(1, abs=0.03)


def test_the_panel_solver_on_a_hemisphere(tmp_path, monkeypatch):
    """Hulme (1982): in heave its added mass is half its displaced mass at infinite frequency."""
    monkeypatch.setenv("FLOATDECK_CACHE", str(tmp_path))
    angles = np.linspace(0.05, math.pi / 2, 7)
    rings = [(10 * math.sin(a), -10 * math.cos(a)) for a in angles] + [(10, 2)]
    slices = [
        MemberSpec(
            start_m=(0, 0, round(low, 9)), end_m=(0, 0, round(high, 9)), diameter_m=(2 * inner, 2 * outer)
        )
        for (inner, low), (outer, high) in itertools.pairwise(rings)
    ]
    tables = hydrodynamics.solve_parts(parts_from(slices), deck("oc3-spar").site, 150, None, 90.0)
    rows = tables["1"].rows
    heave = rows[(rows[:, 0] == 0) & (rows[:, 1] == 3) & (rows[:, 2] == 3), 3]
    assert heave == pytest.approx([0.5 * 2 / 3 * math.pi * 1000], rel=0.08)
    assert (rows[:, 0] == -1).any()


def test_a_decay_is_measured_by_its_undamped_period():
    time, damping = np.arange(0, 90, 0.1), 0.08
    omega = 2 * math.pi / 27
    signal = 1.5 + np.exp(-damping * omega * time) * np.cos(omega * math.sqrt(1 - damping**2) * time + 0.3)
    assert tuple(fit_decay(time, signal)) == pytest.approx((27, damping, 1.5), rel=1e-4)


def test_a_soft_spar_leans_far_and_is_not_said_to_capsize():
    """Raising the ballast takes m g dz off the stiffness, so one over the tilt's sine falls in a straight line."""
    source, uprightness = deck("oc3-spar"), []
    for height in (-88, -85, -82):
        platform = source.floater.platform.updated(PtfmCMzt=height)
        analysis = Analysis(replace(source, floater=replace(source.floater, platform=platform)))
        assert abs(analysis.loaded.state[5]) < 0.02
        uprightness.append(1 / np.sin(analysis.loaded.state[4]))
    assert uprightness[2] == pytest.approx(2 * uprightness[1] - uprightness[0], rel=0.05)
