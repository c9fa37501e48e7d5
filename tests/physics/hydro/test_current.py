"""The mean load of a current, against closed forms."""

import numpy as np
import pytest

from decks import deck
from floatdeck.model.values import Table
from floatdeck.physics.hydro.current import current_load
from floatdeck.physics.hydro.strip_theory import Strips

STILL = {"CurrMod": 1, "CurrSSV0": 0, "CurrNSV0": 0, "CurrDIV": 0, "CurrSSDir": 0, "CurrNSRef": 20}


def load_on_a_pile(**current):
    """A cylinder of 6 m, with a drag coefficient of 0.6, that reaches 120 m down in 320 m of water."""
    spar = deck("oc3-spar")
    hydro = spar.floater.hydro
    joints = hydro.table("Joints").rows
    sections = hydro.table("PropSetsCyl")
    hydro = hydro.updated(PropSetsCyl=Table(tuple(row.updated(PropD=6) for row in sections)))
    assert (joints[0]["Jointzi"], spar.site.depth) == (-120, 320)
    return current_load(Strips(hydro, spar.site, np.zeros(3)), spar.site.sea.updated(STILL, **current))


def test_a_uniform_current_drags_alike_from_any_side():
    force = 0.5 * 1025 * 0.6 * 6 * 120 * 1.5**2
    along = np.array([np.cos(np.pi / 6), np.sin(np.pi / 6)])
    expected = [*(force * along), 0, 60 * force * along[1], -60 * force * along[0], 0]
    assert load_on_a_pile(CurrDIV=1.5, CurrDIDir=30) == pytest.approx(expected, abs=1)


def test_the_profiles_fall_with_depth():
    pressure = 0.5 * 1025 * 0.6 * 6
    assert load_on_a_pile(CurrNSV0=1)[0] == pytest.approx(pressure * 20 / 3, rel=0.005)
    power_law = 320 * 7 / 9 * (1 - (200 / 320) ** (9 / 7))
    assert load_on_a_pile(CurrSSV0=1)[0] == pytest.approx(pressure * power_law, rel=1e-4)
    assert not load_on_a_pile(CurrDIV=1, CurrMod=0).any()
