import pytest

import floatdeck
from floatdeck.physics.analysis import Analysis


def test_box_pontoons_keep_their_mean_drag_in_a_version_without_boxes(tmp_path):
    floatdeck.write(floatdeck.read("pontoon-semi"), tmp_path / "old", openfast_version="4.0")
    boxes, rounds = (
        Analysis(floatdeck.read(deck)).hull.strips for deck in ("pontoon-semi", tmp_path / "old")
    )
    assert not any(member.rectangular for member in rounds.members)
    assert rounds.nodes[0].drag.sum() == pytest.approx(boxes.nodes[0].drag.sum(), rel=1e-3)
