"""Each finding, planted in the files of a good deck as a user would make it, and found at its line."""

import functools
import re
import shutil
import struct
from pathlib import Path

import numpy as np
import pytest

import floatdeck
from decks import ROOT, copy_of, deck, replace_text, set_input
from floatdeck.checks.rules import faults_of
from foreseen import STOPS
from planting import as_version, cells, diagonal, keyed, line_of, somewhere, steps, wamit


def with_weight(rows):
    return [[*row[:2], float(row[2]) + 13_740 * 9.9 * (row[0] == row[1] and row[0] in "45")] for row in rows]


def sparse_qtf(folder):
    pairs = [(a, b) for a in (6, 8, 10, 12) for b in (6, 8, 10, 12) if b <= a and (a, b) != (10, 8)]
    (folder / "HydroData/hull.12d").write_text("".join(f"{a} {b} 0 0 1 1 0 1 0\n" for a, b in pairs))
    set_input(folder / "HydroDyn.dat", "DiffQTF", 12)
    return "HydroData/hull.12d", None


def whole_qtf(folder):
    for ending in ("12d", "11d"):
        rows = (f"{a} {b} 0 0 1 1 0 1 0\n" for a in (2, 8, 40) for b in (2, 8, 40))
        (folder / f"HydroData/hull.{ending}").write_text("".join(rows))
    set_input(folder / "HydroDyn.dat", "DiffQTF", 12)


def land_gains(folder):
    for key, factor in (("PC_GS_KP", 3), ("PC_GS_KI", 12))[::-1]:
        gains = factor * floatdeck.read(folder).rosco.array(key)
        line = set_input(folder / "DISCON.IN", key, " ".join(f"{gain:.5g}" for gain in gains))
    return "DISCON.IN", line


def option(text):
    def plant(folder):
        replace_text(folder / "MoorDyn.dat", "3000000.0 ", f"{text}\n3000000.0 ")
        return "MoorDyn.dat", line_of(folder / "MoorDyn.dat", text)

    return plant


def old_module(folder):
    floatdeck.write(floatdeck.read(folder), folder.with_name("other"), openfast_version="3.5")
    shutil.copy(folder.with_name("other") / "ServoDyn.dat", folder)
    return None, None


ED, HD, MD, SEA, ROSCO = "ElastoDyn.dat", "HydroDyn.dat", "MoorDyn.dat", "SeaState.dat", "DISCON.IN"
STRIP = cells(HD, "MJointID1", 1, PropPot=False)
FAULTS = [
    ("error", "controller-settings", "oc4-semi", keyed(ROSCO, "WE_Mode", 3)),
    ("note", "outside-control", "oc4-semi", keyed("ServoDyn.dat", "YCMode", 4)),
    ("error", "heave-imbalance", "oc4-semi", keyed(ED, "PtfmMass", 1.8e6)),
    ("warning", "heave-imbalance", "oc4-semi", keyed(ED, "PtfmMass", 3.95e6)),
    ("warning", "displacement-mismatch", "oc4-semi", keyed(HD, "PtfmVol0", 14_700)),
    ("note", "mass-outside-elastodyn", "oc4-semi", lambda folder: (HD, None)),
    ("note", "added-load", "iti-barge", diagonal("AddCLin", 4, 2e8)),
    ("warning", "added-load-ignored", "oc3-spar", somewhere(keyed(HD, "PotMod", 0), file=HD)),
    ("warning", "ballast-counted-twice", "oc4-semi", diagonal("AddCLin", 4, 1.45e9)),
    ("warning", "static-lean", "oc4-semi", keyed(ED, "PtfmCMxt", 1.5)),
    ("note", "platform-locked", "iti-barge", keyed(ED, "PtfmHvDOF", False)),
    ("error", "capsizes", "oc3-spar", keyed(ED, "PtfmCMzt", -60)),
    ("warning", "unstable-for-tow-out", "mit-tlp", keyed(ED, "PtfmCMzt", -20)),
    ("warning", "large-tilt", "oc3-spar", keyed(ED, "PtfmCMzt", -79)),
    ("error", "no-equilibrium", "oc3-spar", somewhere(keyed(ED, "PtfmCMzt", -73), file=ED)),
    ("error", "unstable-mode", "iti-barge", somewhere(diagonal("AddCLin", 5, -1e8), file=MD)),
    ("warning", "yaw-near-roll", "oc3-spar", somewhere(diagonal("AddCLin", 5, -2e6), file=MD)),
    ("warning", "pitch-in-waves", "mit-tlp", somewhere(cells(MD, "MassDen", 1, EA=1.2e9), file=MD)),
    (
        "error",
        "missing-frequency-limit",
        "iti-barge",
        wamit("1", lambda rows: [r for r in rows if len(r) == 5]),
    ),
    (
        "error",
        "periods-differ",
        "iti-barge",
        wamit("3", lambda rows: [[f"{float(r[0]):.3f}", *r[1:]] for r in rows]),
    ),
    ("warning", "hst-holds-weight", "oc4-semi", wamit("hst", with_weight)),
    ("note", "negative-hydrostatic-stiffness", "oc3-spar", lambda folder: ("HydroData/hull.hst", None)),
    ("error", "sparse-qtf", "iti-barge", sparse_qtf),
    ("error", "second-order-conflict", "iti-barge", steps(whole_qtf, keyed(HD, "DiffQTF", 12, MnDrift=11))),
    ("warning", "mean-drift-cut", "iti-barge", steps(whole_qtf, keyed(SEA, "WvLowCOffD", 0.05))),
    (
        "error",
        "heading-not-covered",
        "iti-barge",
        steps(wamit("3", lambda rows: [r for r in rows if float(r[1]) == 0]), keyed(SEA, "WaveDir", 30)),
    ),
    (
        "warning",
        "sea-not-covered",
        "iti-barge",
        wamit("3", lambda rows: [r for r in rows if float(r[0]) > 8]),
    ),
    ("error", "radiation-step", "iti-barge", keyed(HD, "RdtnDT", 0.0125)),
    ("error", "tide-with-potential-flow", "iti-barge", keyed("main.fst", "MSL2SWL", 0.4)),
    ("warning", "wave-grid-too-small", "oc4-semi", keyed(SEA, "X_HalfWidth", 5)),
    ("error", "wave-grid-depth", "oc4-semi", keyed(SEA, "Z_Depth", 250)),
    ("error", "wave-grid-points", "oc4-semi", keyed(SEA, "NZ", 1)),
    (
        "error",
        "end-plate-at-surface",
        "iti-barge",
        steps(cells(HD, "Jointxi", 2, Jointxi=10), STRIP),
    ),
    (
        "error",
        "lowest-element-at-surface",
        "iti-barge",
        steps(as_version("3.5"), cells(HD, "MJointID1", 1, PropPot=False, MDivSize=10)),
    ),
    (
        "error",
        "member-through-seabed",
        "iti-barge",
        steps(cells(HD, "Jointxi", 1, Jointxi=90, Jointzi=-200), STRIP),
    ),
    (
        "error",
        "maccamy-fuchs",
        "iti-barge",
        steps(cells(HD, "MemberCd1", 1, **dict.fromkeys(("MemberCp1", "MemberCp2"), "MCF")), STRIP),
    ),
    (
        "error",
        "depth-table",
        "iti-barge",
        steps(
            keyed(HD, "NCoefDpthCyl", 2),
            lambda folder: replace_text(
                folder / HD,
                "\n---------------------- RECTANGULAR COEFFICIENTS BY DEPTH",
                "".join(f"\n{z}" + " 1" * 14 for z in (0, -2)) + "\n--- RECTANGULAR COEFFICIENTS BY DEPTH",
            ),
            cells(HD, "MJointID1", 1, MCoefMod=2),
        ),
    ),
    (
        "error",
        "partial-fill",
        "oc4-semi",
        steps(as_version("3.5"), somewhere(lambda f: replace_text(f / HD, "-6.17", "-13.9") or 1, file=HD)),
    ),
    ("warning", "small-righting-area", "oc4-semi", keyed(ED, "PtfmCMzt", 9)),
    ("warning", "no-air-gap", "oc3-spar", keyed("SeaState.dat", "WaveHs", 12, WaveTp=15)),
    ("error", "aground", "oc3-spar", keyed("main.fst", "WtrDpth", 110)),
    ("error", "output-node", "iti-barge", keyed(ED, "TwrGagNd", 99, NTwGages=1)),
    ("error", "anchor-off-seabed", "oc4-semi", somewhere(keyed("main.fst", "WtrDpth", 150), file=MD)),
    ("error", "slack-line", "oc4-semi", cells(MD, "UnstrLen", 1, UnstrLen=1100)),
    ("warning", "overstretched-line", "oc4-semi", cells(MD, "UnstrLen", 1, UnstrLen=700)),
    (
        "warning",
        "anchor-uplift",
        "oc4-semi",
        steps(*(cells(MD, "UnstrLen", n, UnstrLen=827.5) for n in (1, 3, 2))),
    ),
    ("error", "slack-tendon", "mit-tlp", somewhere(keyed(ED, "PtfmMass", 11.6e6), file=MD)),
    ("error", "mooring-time-step", "oc4-semi", keyed(MD, "dtM", 0.025)),
    (
        "warning",
        "mooring-start-jolt",
        "oc4-semi",
        steps(keyed(ED, "PtfmSurge", 25), keyed(MD, "dtM", 0.006, CdScaleIC=4)),
    ),
    ("warning", "environment-conflict", "oc4-semi", option("150 WtrDpth")),
    ("warning", "unmoored", "iti-barge", keyed("main.fst", "CompMooring", 0)),
    ("error", "heights-out-of-order", "iti-barge", keyed(ED, "PtfmCMzt", 3)),
    ("error", "impossible-inertia", "iti-barge", keyed(ED, "NacYIner", 10)),
    ("warning", "large-initial-angle", "iti-barge", keyed(ED, "PtfmPitch", 20)),
    ("error", "mode-shape-sum", "iti-barge", keyed("ElastoDynTower.dat", "TwFAM1Sh(2)", 0.5)),
    ("error", "stations-out-of-order", "iti-barge", cells("ElastoDynTower.dat", "HtFract", 1, HtFract=0.01)),
    ("error", "aero-tower-mismatch", "oc4-semi", cells("AeroDyn.dat", "TwrElev", 1, TwrElev=0)),
    ("error", "aero-blade-mismatch", "oc4-semi", somewhere(keyed(ED, "TipRad", 62), file="AeroDynBlade.dat")),
    ("warning", "wind-height", "oc4-semi", keyed("InflowWind.dat", "RefHt", 40)),
    ("error", "missing-file", "oc4-semi", keyed("InflowWind.dat", "FileName_BTS", '"gone.bts"', WindType=3)),
    ("error", "output-step", "oc4-semi", keyed("main.fst", "DT_Out", 0.06)),
    ("warning", "solver-iterations", "oc4-semi", keyed("main.fst", "MaxConvIter", 2, ModCoupling=2)),
    (
        "warning",
        "tower-resonance",
        "iti-barge",
        somewhere(keyed("ElastoDynTower.dat", "AdjFASt", 0.7), file="ElastoDynTower.dat"),
    ),
    ("error", "negative-damping", "oc3-spar", land_gains),
    ("note", "negative-surge-damping", "iti-barge", lambda folder: (ROSCO, None)),
    ("error", "controller-mismatch", "oc4-semi", keyed(ROSCO, "WE_BladeRadius", 89)),
    ("warning", "controller-mismatch", "oc4-semi", keyed(ROSCO, "VS_RtPwr", 7e6)),
    ("warning", "controller-library", "oc4-semi", keyed("ServoDyn.dat", "DLL_FileName", '"gone.so"')),
    ("error", "mixed-versions", "oc4-semi", old_module),
]
# What a good deck has too: these notes explain it, and name no fault.
EXPLANATIONS = {"mass-outside-elastodyn", "negative-hydrostatic-stiffness", "negative-surge-damping"}


@pytest.mark.parametrize(
    ("severity", "code", "name", "plant"), FAULTS, ids=[f"{f[0]}-{f[1]}" for f in FAULTS]
)
def test_planted_fault_is_found_at_its_place(severity, code, name, plant, tmp_path):
    folder = copy_of(name, tmp_path / "deck")
    file, line = plant(folder)
    # What a written deck is warned of needs no figures, and most of a check's time goes into those.
    findings = (
        faults_of(floatdeck.read(folder)) if severity == "warning" else floatdeck.check(folder).findings
    )
    matching = [found for found in findings if (found.severity, found.code) == (severity, code)]
    assert matching, [(found.severity, found.code, found.message) for found in findings]
    assert any(
        found.file == (file or found.file) and found.line == (line or found.line) > 0 for found in matching
    ), matching
    if code not in {*EXPLANATIONS, "pitch-in-waves", "tower-resonance"}:
        assert (severity, code) not in {(found.severity, found.code) for found in good_findings(name)}


@functools.cache
def good_findings(name):
    return floatdeck.check(deck(name)).findings


def test_a_wind_grid_that_the_rotor_overhangs(tmp_path):
    folder = copy_of("oc4-semi", tmp_path / "deck")
    # TurbSim's header: format, grid counts, steps, hub speed and height, grid bottom, scalings, a title's length.
    header = struct.pack("<h4i12fi", 7, 5, 5, 0, 2, 20, 20, 1, 12, 90, 50, 1, 0, 1, 0, 1, 0, 0)
    (folder / "small.bts").write_bytes(header + np.zeros(150, "<i2").tobytes())
    _, line = keyed("InflowWind.dat", "FileName_BTS", '"small.bts"', WindType=3)(folder)
    found = next(one for one in floatdeck.check(folder).findings if one.code == "wind-grid-too-small")
    assert (found.severity, found.line) == ("error", line)
    assert "80 m wide" in found.message


def test_every_finding_of_the_rules_is_planted_and_documented():
    source = "".join(path.read_text() for path in (ROOT / "generator/floatdeck/checks").glob("*.py"))
    codes = set(re.findall(r'(?:error|warning|note|grade)\)?\(\s*"([a-z-]+)"', source))
    planted = {fault[1] for fault in FAULTS} | {"wind-grid-too-small", "not-modelled", "thrust-estimated"}
    planted |= {"power-cable", "cable-not-solved", "coupled-body-turned"}  # with the cables and bodies
    planted |= {"too-light-for-map"}  # with the scale models
    others = "".join(path.read_text() for path in Path(__file__).parent.glob("test_foreseen_*.py"))
    planted |= set(re.findall(r'"([a-z-]+)"', others)) | {stop[0] for stop in STOPS}
    assert len(codes) > 50
    assert codes - planted == set()
    assert [code for code in codes if f"`{code}`" not in (ROOT / "docs/check.md").read_text()] == []
