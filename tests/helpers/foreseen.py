"""Edits after which OpenFAST stops, with the error that `check` owes each. tests/openfast runs them too."""

import struct

import numpy as np

from decks import replace_text, set_input, with_damper
from planting import cells, keyed, steps

FST, ED, AD, HD, MD = "main.fst", "ElastoDyn.dat", "AeroDyn.dat", "HydroDyn.dat", "MoorDyn.dat"
SEA, SERVO, WIND, ROSCO = "SeaState.dat", "ServoDyn.dat", "InflowWind.dat", "DISCON.IN"


def text(file, old, new):
    return lambda folder: (replace_text(folder / file, old, new), (file, None))[1]


def written(name, content, then):
    return lambda folder: ((folder / name).write_bytes(content), then(folder))[1]


def qtf(*heading_pairs):
    rows = (
        f"{a} {b} {first} {second} 1 1 0 1 0\n"
        for a in (2, 8, 40)
        for b in (2, 8, 40)
        for first, second in heading_pairs
    )
    return written("HydroData/hull.12d", "".join(rows).encode(), keyed(HD, "DiffQTF", 12))


def wind_field(seconds, periodic=False):
    """A TurbSim field of a steady 12 m/s, 140 m wide, with a step of 0.1 s."""
    count = round(seconds * 10) + 1
    grid = (3, 3, 0, count, 90, 70, 0.1, 12, 90, 0)
    header = struct.pack("<h4i12fi", 7 + periodic, *grid, 1, 0, 1, 0, 1, 0, 0)
    content = header + np.tile(np.array([12, 0, 0], "<i2"), 9 * count).tobytes()
    return written("wind.bts", content, keyed(WIND, "FileName_BTS", '"wind.bts"', WindType=3))


def elevations(seconds):
    rows = "".join(f"{n / 4} {np.sin(n / 8):.4f}\n" for n in range(4 * seconds + 1))
    return written("sea.Elev", rows.encode(), keyed(SEA, "WvKinFile", '"sea.Elev"', WaveMod=5, WaveTMax=60))


def damper(place, **inputs):
    return lambda folder: with_damper(folder, place, **inputs) and (f"damper{place}.dat", None)


def stiff_yaw(folder):
    for key in ("YawSpr", "YawDamp"):
        set_input(folder / SERVO, key, 1e10)
    return keyed(ED, "YawDOF", True)(folder)


def at(file, *plants):
    return lambda folder: steps(*plants)(folder) and (file, None)


# The code, words of the message, and the edit.
STOPS = [
    ("out-of-range", "above 0 while WindType is 1", keyed(WIND, "HWindSpeed", 0)),
    ("out-of-range", "at least 0 and below 360", keyed(ED, "Azimuth", 360)),
    ("out-of-range", "below WvHiCOffD", keyed(SEA, "WvLowCOffD", 400)),
    ("out-of-range", "at most VS_RtTq", keyed(SERVO, "VS_Rgn2K", 1, VSContrl=1, VS_RtGnSp=1e3, VS_RtTq=4e4)),
    ("out-of-range", "NumAFfiles (2)", cells("AeroDynBlade.dat", "BlAFID", 3, BlAFID=3)),
    ("out-of-range", "MDivSize", cells(HD, "MJointID1", 1, MDivSize=0)),
    ("out-of-range", "count the rows from 1", cells(MD, "UnstrLen", 2, ID=7)),
    ("out-of-range", "StC_X_K", damper("N", StC_X_K=0)),
    ("invalid-choice", "0, 3, 4 or 5", keyed(SERVO, "PCMode", 1)),
    ("invalid-choice", "0 or 1", keyed(FST, "CompServo", 2)),
    ("invalid-choice", "while PotMod is 0", at(HD, keyed(HD, "PotMod", 0, ExctnMod=0))),
    ("invalid-choice", "ModCoupling is 3", steps(keyed(FST, "ModCoupling", 3), keyed(SERVO, "HSSBrMode", 1))),
    ("too-few-values", "NWindVel is 3", at(WIND, keyed(WIND, "NWindVel", 3))),
    ("module-step", "divide the main step", keyed(SERVO, "DT", 0.01)),
    ("not-linearizable", "WaveMod at 2. Set it to 0", at(SEA, keyed(FST, "Linearize", True))),
    ("solver-settings", "never reach", keyed(FST, "ConvTol", 0)),
    ("time-step-too-long", "YawDOF frees the nacelle's yaw", stiff_yaw),
    ("time-step-too-long", "spring and damper on X", damper("N", StC_X_K=2e11, StC_X_DSP=0.1)),
    ("heading-not-covered", ".12d file has only 0°", steps(qtf((0, 0)), keyed(SEA, "WaveDir", 30))),
    ("sparse-qtf", "crossed pairs", at("HydroData/hull.12d", qtf((0, 0), (30, 30)))),
    ("wind-record", "lasts 5.0 s", wind_field(5)),
    ("wave-record", "holds 30 s", at(SEA, keyed(FST, "TMax", 0.25), elevations(30))),
    (
        "wave-settings",
        "serve: 3, 5, 15",
        keyed(SEA, "WaveNDir", 7, WaveDirMod=1, WaveDirRange=60, WaveTMax=60),
    ),
    ("member-tables", "joint 1", at(HD, cells(HD, "MJointID1", 1, MJointID1=3))),
    ("airfoil-table", "InCol_Cd is 9", keyed(AD, "InCol_Cd", 9)),
    (
        "shifted-lines",
        "no lines of remarks",
        text(ED, "True                   FlapDOF1", "! mine\nTrue FlapDOF1"),
    ),
    ("shifted-lines", "blank line", text(FST, "---------------------- MODULES", "\n--- MODULES")),
    ("shifted-lines", "heading or the title is missing", text(SERVO, "---------------------- BRAKE ", "! ")),
    ("mislabelled-input", "is WaveHs, and it is Hs", text(SEA, "WaveHs", "Hs")),
    ("spare-values", "second value", keyed(WIND, "PLexp", "0.1 0.2")),
    ("spare-values", "has 10 words", cells(MD, "Attachment", 1, Ca="0 anchor")),
    ("mislabelled-input", "Write Free", cells(MD, "Attachment", 1, Attachment="Connect")),
    ("shifted-lines", "label OutList", text(ED, "                       OutList", "! mine\n OutList")),
    ("impossible-inertia", "PitchDOF is True", keyed(ED, "PitchDOF", True)),
    ("not-a-whole-number", "20.0", keyed(ED, "TwrNodes", "20.0")),
    ("controller-settings", "is empty", written(ROSCO, b"", lambda folder: (SERVO, None))),
    ("controller-settings", "decimal point", keyed(ROSCO, "WE_Mode", "2.0")),
    ("controller-library", "for Windows", written("c.dll", b"MZ\0", keyed(SERVO, "DLL_FileName", '"c.dll"'))),
    ("controller-library", "entry point", keyed(SERVO, "DLL_ProcName", '"CONTROL_ME"')),
    ("tower-strike", "from the tower's axis", keyed(ED, "OverHang", -0.5)),
    ("too-few-values", "need 8 rows", keyed(HD, "NAddDOF", 2)),
    ("not-a-whole-number", "0.0", keyed(AD, "TwrShadow", "0.0")),
    ("mislabelled-input", "is AdjBlMs", text("ElastoDynBlade.dat", "AdjBlMs", "Mass")),
    ("shifted-lines", "remark for a channel", text(ED, '"PtfmYaw"', '! "PtfmYaw"')),
]
