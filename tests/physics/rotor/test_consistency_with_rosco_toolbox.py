"""Our gains against those that the ROSCO toolbox tunes for the same turbine, ω and ζ."""

from dataclasses import replace

import numpy as np
import pytest

from decks import deck
from floatdeck.jobs.load_deck import rosco_deck
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.rotor.gain_schedule import feedback_gain


def tuned_by_toolbox(name, case, frequency, damping):
    from rosco.toolbox.controller import Controller
    from rosco.toolbox.inputs.validation import load_rosco_yaml
    from rosco.toolbox.turbine import Turbine

    cases = next(folder for folder in rosco_deck(name).parents if folder.name == "Examples") / "Tune_Cases"
    inputs = load_rosco_yaml(str(cases / case))
    paths, turbine = inputs["path_params"], Turbine(inputs["turbine_params"])
    table = str(cases / paths["rotor_performance_filename"])
    turbine.load_from_fast(
        paths["FAST_InputFile"], str(cases / paths["FAST_directory"]), rot_source="txt", txt_filename=table
    )
    controller = Controller({**inputs["controller_params"], "omega_pc": frequency, "zeta_pc": damping})
    controller.tune_controller(turbine)
    return controller


@pytest.mark.parametrize(
    ("name", "case", "frequency", "damping"),
    [
        ("iea-15mw", "IEA15MW.yaml", 0.12, 0.7),
        ("iea-15mw", "IEA15MW.yaml", 0.2, 1.0),
        ("nrel-5mw", "NREL5MW.yaml", 0.15, 0.7),
    ],
)
def test_pitch_gains(name, case, frequency, damping):
    theirs = tuned_by_toolbox(name, case, frequency, damping).pc_gain_schedule
    proportional, integral = Analysis(deck(name)).plant.gains(frequency, damping)
    print(np.abs(proportional / theirs.Kp - 1).max(), np.abs(integral / theirs.Ki - 1).max())
    assert integral == pytest.approx(theirs.Ki, rel=0.02)
    # The proportional gain can pass through zero, where no share of it means anything.
    assert proportional == pytest.approx(theirs.Kp, rel=0.02, abs=0.002 * np.abs(theirs.Kp).max())


def test_floating_feedback_gain():
    theirs = tuned_by_toolbox("iea-15mw", "IEA15MW.yaml", 0.2, 1.0)
    height = deck("iea-15mw").turbine.structure["TowerHt"]
    rotor, wind = Analysis(deck("iea-15mw")).rotor, theirs.U_Fl[0]
    # The gain is steep in pitch here, and the toolbox puts rated wind where it is told; so take its pitch.
    point = rotor.at(wind)._replace(pitch=np.interp(wind, theirs.v, theirs.pitch_op))
    assert feedback_gain(rotor, point, height) == pytest.approx(theirs.Kp_float[0], rel=0.02)


def least_pitch_damping(tuning):
    source = deck("iea15-v4.1")
    rosco = source.rosco.updated(Fl_Mode=0)
    if tuning:
        proportional, integral = Analysis(source).plant.gains(*tuning)
        rosco = rosco.updated(PC_GS_KP=tuple(proportional), PC_GS_KI=tuple(integral))
    controller = replace(source.controller, servo=source.controller.servo.updated(DLL_InFile=rosco))
    return min(point.pitch for point in Analysis(replace(source, controller=controller)).damping)


def test_three_tunings_are_ranked_as_openfast_ranks_them():
    """Without floating feedback, VolturnUS-S swings under its own gains and under ω = 0.165, and not under 0.12."""
    own, rule, slow = map(least_pitch_damping, (None, (0.165, 0.7), (0.12, 0.7)))
    assert own < rule < 0 < slow
