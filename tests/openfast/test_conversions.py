"""A converted deck moves as the original does. Name the programs in $OPENFAST_3_5, $OPENFAST_4_1 and $OPENFAST_5_0."""

import os
import shutil

import numpy as np
import pytest

import floatdeck
from decks import public, set_input
from floatdeck.simulate.program import Program

DECKS = {"3.5": "iea15-v3.5", "5.0": "iea15"}
MOTIONS = ("ptfmsurge", "ptfmheave", "ptfmpitch")


def program(version):
    variable = "OPENFAST_" + version.replace(".", "_")
    if not os.environ.get(variable):
        pytest.skip(f"needs OpenFAST {version}; name the program in ${variable}")
    return Program.find(os.environ[variable])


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


@pytest.mark.parametrize(("source", "targets"), [("3.5", ("4.1", "5.0")), ("5.0", ("4.1", "3.5"))])
def test_a_free_decay_agrees_with_the_unconverted_decks(source, targets, tmp_path):
    programs = {version: program(version) for version in (source, *targets)}
    main = released(source, tmp_path / "original")
    original, misses = programs[source].run(main, timeout=3600), {}
    for version in targets:
        written = floatdeck.write(floatdeck.read(main), tmp_path / version, openfast_version=version)
        series = programs[version].run(written, timeout=3600)
        for motion in MOTIONS:
            misses[version, motion] = np.abs(series[motion] - original[motion]).max() / np.ptp(
                original[motion]
            )
    print(source, misses)
    assert max(misses.values()) < 0.01
