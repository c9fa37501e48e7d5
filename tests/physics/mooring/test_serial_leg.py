import numpy as np
import pytest

import floatdeck
from floatdeck.model.mooring.moordyn import moordyn_inputs
from floatdeck.model.values import Row
from floatdeck.physics.mooring import materials
from floatdeck.physics.mooring.lines import Mooring
from floatdeck.physics.structure.rigid_body import rotation


def leg(radius, clump):
    types = [
        Row({"Name": "chain", **materials.chain(0.15)}),
        Row({"Name": "rope", **materials.rope("polyester", 0.16)}),
    ]
    places = [("Vessel", -50, -14, 0), ("Free", -200, -110, clump), ("Fixed", -radius, -200, 0)]
    points = [
        Row({"ID": n, "Attachment": kind, "X": x, "Y": 0, "Z": z, "M": mass})
        for n, (kind, x, z, mass) in enumerate(places, 1)
    ]
    lines = [
        Row({"ID": 1, "LineType": "rope", "AttachA": 2, "AttachB": 1, "UnstrLen": 170, "NumSegs": 5}),
        Row({"ID": 2, "LineType": "chain", "AttachA": 3, "AttachB": 2, "UnstrLen": 560, "NumSegs": 9}),
    ]
    return Mooring(moordyn_inputs(types, points, lines), floatdeck.read("oc4-semi").site, np.zeros(3))


@pytest.mark.parametrize(("radius", "clump"), [(740, 0), (740, 3e4), (775, 0)])  # the last lifts its anchor
def test_a_leg_solved_as_one_pulls_as_when_each_joint_is_balanced(radius, clump):
    quick, general = leg(radius, clump), leg(radius, clump)
    general._legs = []
    quick.load(np.zeros(6), np.eye(3))
    for pose in np.random.default_rng(1).normal(size=(5, 6)) * [4, 4, 1, 0.03, 0.03, 0.03]:
        turn = rotation(pose[3:])
        assert quick._placed_in_series(pose, turn) is not None
        assert quick.load(pose, turn) == pytest.approx(general.load(pose, turn), rel=1e-6)
