"""Each rule about MoorDyn's step, against the steps between which OpenFAST 5.0.0 begins to abort.

The brackets were found by bisection, on the decks of `mooring_steps.lines_alone`.
"""

import functools
from dataclasses import replace

import pytest

from floatdeck.checks.mooring import time_step
from floatdeck.jobs.running.process import RunFailed
from floatdeck.model.mooring.moordyn import with_stable_time_step
from floatdeck.physics.analysis import Analysis
from mooring_steps import ROPE, at_step, changed, lines_alone
from runs import simulate

TLP, SEMI = "mit-tlp", "oc4-semi"
VISCOUS = {"EA": (1.5e9, 3e9), "BA": (4e9, 1e6)}
FAR = {"start": {"PtfmSurge": 25}, "CdScaleIC": 10}
# The deck, its edits, the longest step that ran, the shortest that aborted, and the cause to be named.
BRACKETS = {
    "tendon": (TLP, {}, 0.0043, 0.00464, "axial stiffness"),
    "RK4": (TLP, {"tScheme": "RK4"}, 0.00594, 0.0064, "axial stiffness"),
    "two segments": (TLP, {"segments": 2}, 0.0348, 0.0375, "axial stiffness"),
    "added mass": (TLP, {"kind": {"CaAx": 5}}, 0.00626, 0.00675, "axial stiffness"),
    "light damping": (TLP, {"kind": {"BA": -0.1}}, 0.00545, 0.00586, "axial stiffness"),
    "no damping": (TLP, {"kind": {"BA": 0}}, 0.00519, 0.00568, "axial stiffness"),
    "no damping, RK4": (TLP, {"kind": {"BA": 0}, "tScheme": "RK4"}, 0.00776, 0.00866, "axial stiffness"),
    "undamped chain": (SEMI, {"kind": {"BA": 0}, "segments": 40}, 0.00899, 0.00984, "axial stiffness"),
    "heavy damping": (TLP, {"kind": {"BA": 1e8}}, 0.000136, 0.000147, "internal damping"),
    "slack chain": (SEMI, {}, 0.00619, 0.00685, "go slack"),
    "viscoelastic": (TLP, {"kind": VISCOUS}, 0.0027, 0.00301, "axial stiffness"),
    "both dashpots stiff": (
        TLP,
        {"kind": VISCOUS | {"BA": (4e9, 1e8)}},
        0.000139,
        0.00015,
        "internal damping",
    ),
    "quick creep": (TLP, {"kind": VISCOUS | {"BA": (1e6, 1e5)}}, 0.000364, 0.000392, "creep"),
    "EA by load": (
        TLP,
        {"kind": {"EA": (1.5e9, 2e9, 400), "BA": (4e9, 5e6)}},
        0.00298,
        0.00321,
        "axial stiffness",
    ),
    "bending": (SEMI, {"kind": {"EI": 3e11}}, 0.00663, 0.00712, "bending"),
    "light point": (
        TLP,
        {"kind": {"BA": 6e6}, "link": (1, 0, 0)},
        0.000299,
        0.000322,
        "line 9's segments of 1 m",
    ),
    "heavy point": (TLP, {"kind": {"BA": 6e6}, "link": (1, 5000, 0)}, 0.00276, 0.00305, "internal damping"),
    "seabed damping": (SEMI, {"cBot": 1e6}, 0.003, 0.0036, "cBot"),
    "seabed stiffness": (SEMI, {"kBot": 3e9, "cBot": 0}, 0.00476, 0.0053, "kBot"),
    "seabed untouched": (TLP, {"cBot": 3e7}, 0.0043, 0.00464, "axial stiffness"),
    "jolt": (SEMI, FAR, 0.00273, 0.00288, "jerks"),
    "jolt, less drag": (SEMI, FAR | {"CdScaleIC": 4}, 0.00379, 0.00409, "jerks"),
    "jolt, more drag": (SEMI, FAR | {"kind": {"CdAx": 1, "Cd": 2.4}}, 0.00137, 0.00148, "jerks"),
    "jolt, upwind": (SEMI, FAR | {"start": {"PtfmSurge": -25}}, 0.00322, 0.0034, "jerks"),
    "jolt, near": (SEMI, FAR | {"start": {"PtfmSurge": 5}}, 0.00497, 0.00536, "jerks"),
    "jolt, in heave": (SEMI, FAR | {"start": {"PtfmHeave": 10}}, 0.00569, 0.00601, "jerks"),
    "jolt, no settling": (SEMI, FAR | {"TmaxIC": 0}, 0.00619, 0.00666, "jerks"),
    "jolt, RK4": (SEMI, FAR | {"tScheme": "RK4"}, 0.00359, 0.00379, "jerks"),
    "jolt, tendon": (TLP, FAR | {"start": {"PtfmSurge": 10}}, 0.00167, 0.00179, "jerks"),
    "jolt, rope": (
        SEMI,
        {"kind": ROPE, "start": {"PtfmSurge": 15}, "CdScaleIC": 4},
        0.00178,
        0.00199,
        "jerks",
    ),
}
# These ring, with tensions many times too great, from well below the step at which they abort.
RINGING = ("light damping", "no damping", "undamped chain", "bending", "seabed stiffness")


@functools.cache
def edited(name):
    floater, edits = BRACKETS[name][:2]
    return Analysis(changed(floater, **edits))


def findings(analysis, deck):
    stepped = Analysis(deck)
    stepped.system = analysis.system  # the step changes no statics
    return list(time_step(stepped))


def at(name, step):
    return findings(edited(name), at_step(edited(name).deck, step))


def grades(found):
    return {one.severity for one in found}


@pytest.mark.parametrize("name", BRACKETS)
def test_no_error_where_openfast_ran_and_the_cause_is_named_where_it_aborted(name):
    ran, aborted, cause = BRACKETS[name][2:]
    assert "error" not in grades(at(name, ran))
    assert any(cause in one.message for one in at(name, aborted))
    assert "error" in grades(at(name, 3 * aborted))
    assert at(name, ran / (20 if name in RINGING else 2.1)) == []


@pytest.mark.parametrize("name", ["viscoelastic", "seabed untouched"])
def test_a_tendon_that_runs_at_its_own_step_is_not_accused(name):
    assert list(time_step(edited(name))) == []


def test_the_jolt_that_aborts_at_the_decks_own_step_is_foreseen():
    (found,) = time_step(edited("jolt"))
    assert found.code == "mooring-start-jolt" and "about 0.0029 s" in found.message


@pytest.mark.parametrize(("interval", "expected"), [(0.02, set()), (1.0, {"error"})])
def test_the_step_is_the_one_that_moordyn_makes_of_dtm(interval, expected):
    """The main step cuts dtM to 0.002 s, but while the lines settle only a tenth of dtIC does."""
    deck = changed(TLP, dtM=0.01, dtIC=interval)
    deck = replace(deck, simulation=deck.simulation.updated(DT=0.002))
    assert grades(findings(edited("tendon"), deck)) == expected


@pytest.mark.parametrize("name", ["viscoelastic", "quick creep", "no damping", "bending"])
def test_a_designs_step_is_safe_and_not_needlessly_short(name):
    step = with_stable_time_step(edited(name).deck.mooring)["dtM"]
    assert step > BRACKETS[name][2] / 8 and at(name, step) == []


@pytest.mark.openfast
@pytest.mark.parametrize("name", BRACKETS)
def test_openfast_runs_and_aborts_as_recorded(name, tmp_path):
    ran, aborted = BRACKETS[name][2:4]
    count = 4000 if name == "seabed damping" else 600  # the chain must have come down on the seabed
    simulate(lines_alone(at_step(edited(name).deck, ran, count), count), tmp_path / "runs")
    with pytest.raises(RunFailed, match="NaN"):
        simulate(lines_alone(at_step(edited(name).deck, aborted, count), count), tmp_path / "aborts")
