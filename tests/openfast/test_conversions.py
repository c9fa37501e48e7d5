"""A converted deck moves as the original does. Name the programs in $OPENFAST_3_5, $OPENFAST_4_1 and $OPENFAST_5_0."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import floatdeck
from decks import public, set_input
from differential import program
from runs import run_in

DECKS = {"3.5": "iea15-v3.5", "4.1": "iea15-v4.1", "5.0": "iea15"}
MOTIONS = ("ptfmsurge", "ptfmheave", "ptfmpitch")


def released(version, folder):
    """The authors' own files, set up for a free decay by editing lines, so that floatdeck has not written them."""
    source = public(DECKS[version])
    main = next((shutil.copytree(source.parent, folder) / source.name).glob("*.fst"))
    deck = floatdeck.read(main)
    for file, inputs in {
        main: {"TMax": 60, "DT_Out": 0.1, "OutFileFmt": 1, "CompAero": 0, "CompInflow": 0, "CompServo": 0},
        deck.turbine.structure.file: {
            "PtfmSurge": 2,
            "PtfmHeave": 1,
            "PtfmPitch": 2,
            "RotSpeed": 0,
            "GenDOF": False,
        },
        deck.site.sea.file: {"WaveMod": 0},
        deck.floater.hydro.file: {"ExctnMod": 0, "DiffQTF": 0, "SumQTF": 0},
    }.items():
        for key, value in inputs.items():
            set_input(file, key, value)
    return main


def without_quadratic_damping(main):
    file = Path(floatdeck.read(main).floater.hydro.file)
    lines = file.read_text().splitlines()
    top = next(n for n, line in enumerate(lines) if "AddBQuad -" in " ".join(line.split()))
    lines[top : top + 6] = ["0 0 0 0 0 0 AddBQuad - none", *["0 0 0 0 0 0"] * 5]
    file.write_text("\n".join(lines) + "\n")


def misses(series, original):
    return {name: np.abs(series[name] - original[name]).max() / np.ptp(original[name]) for name in MOTIONS}


def converted(main, version, folder):
    return run_in(
        program(version), floatdeck.write(floatdeck.read(main), folder, openfast_version=version), 3600
    )


@pytest.mark.parametrize("drag", [True, False])
@pytest.mark.parametrize(("source", "targets"), [("3.5", ("4.1", "5.0")), ("5.0", ("4.1", "3.5"))])
def test_a_free_decay_agrees_with_the_unconverted_decks(source, targets, drag, tmp_path):
    """From 4.0 on, AddBQuad acts along the tilted hull's axes, and no input undoes that. It shows in surge."""
    programs = [program(version) for version in (source, *targets)]
    main = released(source, tmp_path / "original")
    if not drag:
        without_quadratic_damping(main)
    original = run_in(programs[0], main, timeout=3600)
    for version in targets:
        series = converted(main, version, tmp_path / version)
        found = misses(series, original)
        print(source, version, drag, found)
        if drag and "3.5" in (source, version):
            theirs = run_in(program(version), released(version, tmp_path / f"theirs-{version}"), timeout=3600)
            found["ptfmsurge"] = misses(series, theirs)["ptfmsurge"]
            print("against the authors' deck of that version", found["ptfmsurge"])
        assert max(found.values()) < 0.01
