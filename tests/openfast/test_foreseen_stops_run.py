"""The edits that `check` calls errors do stop OpenFAST 5.0, and the steps that it names do hold."""

import os
import re
import subprocess
from dataclasses import replace

import pytest

import floatdeck
from decks import deck
from floatdeck.jobs.running.program import Program
from floatdeck.model.values import Table
from foreseen import ED, FST, HD, MD, SEA, SERVO, STOPS, stiff_yaw
from planting import keyed, steps

pytestmark = pytest.mark.openfast


@pytest.fixture
def folder(tmp_path):
    """The spar, cut down to a run of a moment."""
    if Program.find().version != "5.0":
        pytest.skip("needs OpenFAST 5.0")
    spar = deck("oc3-spar")
    coarse = Table(tuple(row.updated(MDivSize=40) for row in spar.floater.hydro.table("Members")))
    spar = replace(spar, floater=replace(spar.floater, hydro=spar.floater.hydro.updated(Members=coarse)))
    written = floatdeck.write(spar, tmp_path / "deck").parent
    steps(
        keyed(FST, "TMax", 0.5),
        keyed(SEA, "WaveTMax", 60, NX=2, NY=2, NZ=3),
        keyed(HD, "RdtnTMax", 5),
        keyed(MD, "TmaxIC", 0),
    )(written)
    return written


def runs(folder):
    done = subprocess.run([os.environ["OPENFAST"], FST], cwd=folder, capture_output=True, check=False)
    return b"terminated normally" in done.stdout


@pytest.mark.parametrize(("code", "words", "plant"), STOPS, ids=[f"{s[0]}-{n}" for n, s in enumerate(STOPS)])
def test_openfast_stops(code, words, plant, folder):
    plant(folder)
    assert not runs(folder)


@pytest.mark.parametrize(
    ("switch", "plant"),
    [
        ("YawDOF", stiff_yaw),
        ("DrTrDOF", keyed(ED, "DTTorSpr", 1e11, DrTrDOF=True)),
        ("EdgeDOF", keyed("ElastoDynBlade.dat", "AdjEdSt", 150)),
        ("FlapDOF2", keyed("ElastoDynBlade.dat", "AdjFlSt", 60)),
        ("TwFADOF1", keyed("ElastoDynTower.dat", "AdjFASt", 1000)),
        (
            "PitchDOF",
            steps(
                keyed(ED, "PitchDOF", True, **{f"BlPIner({n})": 3e4 for n in (1, 2, 3)}),
                keyed(SERVO, "PitSpr(1)", 1e9, **{"PitSpr(2)": 1e9, "PitSpr(3)": 1e9, "PitDamp(1)": 2e5}),
            ),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_named_step_holds_where_the_decks_own_does_not(switch, plant, folder):
    steps(plant, keyed(FST, "TMax", 0.5 if switch == "YawDOF" else 3))(folder)
    (found,) = (one for one in floatdeck.check(folder).findings if one.code == "time-step-too-long")
    print(found.message)
    assert found.message.startswith(switch)
    assert not runs(folder)
    keyed(FST, "DT", re.search(r"Set DT to (\S+) s", found.message)[1])(folder)
    assert runs(folder)
