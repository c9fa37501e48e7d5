"""Decks that stop OpenFAST in their first second unless floatdeck settles their steps and coupling."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from decks import copy_of, public, set_input, with_damper
from floatdeck.design.run import conditions
from runs import simulate

pytestmark = pytest.mark.openfast


def briefly(deck, folder):
    deck = conditions.recording(conditions.in_calm_water(deck), 2)
    hydro = deck.floater.hydro.updated(RdtnTMax=5)
    series = simulate(replace(deck, floater=replace(deck.floater, hydro=hydro)), folder)
    assert series["time"][-1] > 1.85
    return series


def test_a_stiff_shaft(tmp_path):
    folder = shutil.copytree(public("iea15").parent, tmp_path / "iea") / public("iea15").name
    set_input(next(folder.glob("*ElastoDyn.dat")), "DrTrDOF", True)
    speed = briefly(floatdeck.upscale("iti-barge", folder), tmp_path / "run")["rotspeed"]
    assert np.ptp(speed) < 0.5


def test_beamdyn_blades_at_a_long_step(tmp_path):
    name = "5MW_OC3Spar_DLL_WTurb_WavesIrr"
    main = shutil.copytree(public("nrel5-dev2024"), tmp_path / "source") / name / f"{name}.fst"
    set_input(main, "CompElast", 2)
    set_input(main, "DT", 0.005)
    speed = briefly(floatdeck.upscale(main, rating=5), tmp_path / "run")["rotspeed"]
    assert speed == pytest.approx(12.1, abs=0.7)


def test_module_steps_under_a_smaller_turbine(tmp_path):
    folder = copy_of("iti-barge", tmp_path / "deck")
    for file, key in (("ElastoDyn", "DT"), ("ServoDyn", "DT"), ("ServoDyn", "DLL_DT"), ("AeroDyn", "DTAero")):
        set_input(folder / f"{file}.dat", key, 0.025)
    assert briefly(floatdeck.upscale(folder, rating=3), tmp_path / "run")["genpwr"][-1] > 1000


def test_a_hull_with_a_damper_floats(tmp_path):
    folder = with_damper(copy_of("iti-barge", tmp_path / "deck"), "S")
    assert np.abs(briefly(floatdeck.upscale(folder, scale=1), tmp_path / "run")["ptfmheave"]).max() < 0.05
