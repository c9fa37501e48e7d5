"""Figures that OpenFAST 5.0.0 gave, which the model once missed."""

import pytest

import floatdeck
from decks import codes, deck
from sites import STORM, designed


def test_gusts_on_part_of_the_disc_roll_a_semi():
    condition = {
        "wind_speed_m_s": 14,
        "turbulence": 0.161,
        "wave_height_m": 2.2,
        "wave_period_s": 7.5,
        "duration_s": 600,
    }
    (figures,) = floatdeck.loads(deck("volturnus-s"), {"conditions": [condition]}).conditions
    assert figures["roll_deg"]["std"] == pytest.approx(0.40, rel=0.2)  # the mean of four seeds


def test_floating_feedback_does_not_shake_a_tlp():
    design = designed("mit-tlp", "op,operating,12,0.12,3,9,0,1,0\n", STORM, controller={}).result.deck
    assert "negative-damping" not in codes(floatdeck.check(design).findings)
    # Under these settings, OpenFAST's pitch grew by a third every ten seconds.
    shaking = design.with_inputs({"Fl_Mode": 1, "Fl_Kp": -0.114, "F_FlCornerFreq": [2, 1]})
    assert "lag of the blades" in " ".join(found.message for found in floatdeck.check(shaking).findings)


def test_a_parked_rotors_lift_heaves_a_spar_as_it_pitches():
    storm = {
        "wind_speed_m_s": 42,
        "turbulence": 0.11,
        "wave_height_m": 8,
        "wave_period_s": 13,
        "duration_s": 600,
    }
    (figures,) = floatdeck.loads(deck("oc3-spar"), {"conditions": [storm]}).conditions
    assert figures["heave_m"]["std"] == pytest.approx(0.451, rel=0.15)  # the mean of four seeds
