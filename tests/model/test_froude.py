"""Froude's powers (Di Carlo et al. 2024, Table 2), read back from the written files by numpy alone."""

import random
from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from decks import copy_of, deck, set_input
from floatdeck.formats.syntax.layout import layout
from floatdeck.model.dimensions.floater import dimension_of
from floatdeck.model.dimensions.froude import scale_floater, scale_inputs, scale_state_space

SCALE = 1.5
# By the number of rotations among a coefficient's modes.
POWERS = {"A": (3, 4, 5), "B": (2.5, 3.5, 4.5), "X": (2, 3), "C": (2, 3, 4), "QTF": (1, 2)}


def scaled(source, scale):
    mooring = source.mooring and scale_inputs(source.mooring, scale)
    return replace(source, floater=scale_floater(source.floater, scale), mooring=mooring)


def dimensional(folder, length):
    """Each kind's periods, rotation counts and values, by WAMIT's definitions, without the constant ρ and g."""
    root = folder / "HydroData/hull"
    lines = root.with_suffix(".1").read_text().splitlines()
    one = np.array([[*line.split(), 0][:5] for line in lines], dtype=float)
    three, hst = np.loadtxt(root.with_suffix(".3")), np.loadtxt(root.with_suffix(".hst"))
    turns = (one[:, 1:3] > 3).sum(axis=1), (three[:, 2] > 3).astype(int), (hst[:, :2] > 3).sum(axis=1)
    omega = 2 * np.pi / np.where(one[:, 0] > 0, one[:, 0], np.inf)
    found = {
        "A": (one[:, 0], turns[0], one[:, 3] * length ** (3 + turns[0])),
        "B": (one[:, 0], turns[0], one[:, 4] * omega * length ** (3 + turns[0])),
        "X": (three[:, 0], turns[1], (three[:, 5] + 1j * three[:, 6]) * length ** (2 + turns[1])),
        "C": (np.zeros(len(hst)), turns[2], hst[:, 2] * length ** (2 + turns[2])),
    }
    if root.with_suffix(".12d").exists():
        qtf = np.loadtxt(root.with_suffix(".12d"))
        turning = (qtf[:, 4] > 3).astype(int)
        found["QTF"] = (qtf[:, :2], turning, (qtf[:, 7] + 1j * qtf[:, 8]) * length ** (1 + turning))
    return found


@pytest.mark.parametrize(("name", "length"), [("oc4-semi", 1.0), ("oc4-semi", 2.0), ("iea15", 1.0)])
def test_coefficients_follow_their_powers_at_matching_periods(name, length, tmp_path):
    source = deck(name)
    source = replace(
        source, floater=replace(source.floater, hydro=source.floater.hydro.updated(WAMITULEN=(length,)))
    )
    old = dimensional(floatdeck.write(source, tmp_path / "old").parent, length)
    written = floatdeck.write(scaled(source, SCALE), tmp_path / "new")
    assert floatdeck.read(written).floater.hydro["WAMITULEN"] == (length,)
    for kind, (periods, turns, values) in dimensional(written.parent, length).items():
        before = old[kind][0]
        np.testing.assert_allclose(periods, np.where(before > 0, before * SCALE**0.5, before), rtol=1e-8)
        np.testing.assert_allclose(values, old[kind][2] * SCALE ** np.array(POWERS[kind])[turns], rtol=1e-6)


def test_the_unit_length_of_the_source_makes_no_difference(tmp_path):
    folder = copy_of("oc4-semi", tmp_path / "deck")
    set_input(folder / "HydroDyn.dat", "WAMITULEN", 10)
    for ending, modes, values, power in (
        ("1", (1, 2), (3, 4), 3),
        ("3", (2,), (3, 5, 6), 2),
        ("hst", (0, 1), (2,), 2),
    ):
        path = folder / f"HydroData/hull.{ending}"
        rows = [line.split() for line in path.read_text().splitlines()]
        for row in rows:
            factor = 10.0 ** (power + sum(int(row[n]) > 3 for n in modes))
            row[:] = [f"{float(word) / factor:.6E}" if n in values else word for n, word in enumerate(row)]
        path.write_text("\n".join(map(" ".join, rows)))
    assert floatdeck.diff("oc4-semi", folder).same
    assert floatdeck.diff(
        *(floatdeck.upscale(one, rating=10) for one in ("oc4-semi", folder)), rtol=1e-4
    ).same


def test_mass_properties_and_added_matrices():
    source = deck("oc3-spar")
    ones = tuple((1.0,) * 6 for _ in range(6))
    hydro = source.floater.hydro.updated(AddF0=((1.0,),) * 6, AddCLin=ones, AddBLin=ones, AddBQuad=ones)
    larger = scale_floater(replace(source.floater, hydro=hydro), 4.0)
    for key, power in {"PtfmMass": 3, "PtfmPIner": 5, "PtfmCMzt": 1, "TowerBsHt": 1}.items():
        assert larger.platform[key] == pytest.approx(source.floater.platform[key] * 4**power)
    # A force goes as λ³, a moment as λ⁴, a length as λ, a speed as √λ and an angular speed as 1 / √λ.
    load, motion = 4.0 ** np.repeat([3, 4], 3)[:, None], 4.0 ** np.repeat([1, 0], 3)
    for key, cause in {
        "AddF0": 1,
        "AddCLin": motion,
        "AddBLin": motion / 2,
        "AddBQuad": (motion / 2) ** 2,
    }.items():
        np.testing.assert_allclose(larger.hydro[key], load / cause)


@pytest.mark.parametrize("name", ["ss", "ssexctn"])
def test_a_state_space_responds_as_the_coefficients_that_it_was_fitted_to(name):
    def response(model, omega):
        a, b, c = map(np.array, (model.a, model.b, model.c))
        return (
            c
            @ np.linalg.solve(1j * omega * np.eye(len(a)) - a, b)
            * np.exp(1j * omega * (model.time_shift or 0))
        )

    model, turns = deck("iea15").floater.potential_flow[0].state_spaces[name], np.repeat([0, 1], 3)
    powers = 2.5 + turns[:, None] + turns if name == "ss" else 2 + turns[:, None]
    larger = response(scale_state_space(model, SCALE), 0.6 / SCALE**0.5)
    np.testing.assert_allclose(larger, response(model, 0.6) * SCALE**powers, rtol=1e-6, atol=1e-3)


@pytest.mark.parametrize("name", ["oc4-semi", "mit-tlp", "iea15", "spar", "nrel5-dev2024/StC_test_OC4Semi"])
def test_scaling_by_a_then_b_is_scaling_by_ab_and_one_changes_nothing(name):
    source, chance = deck(name), random.Random(name)
    assert scaled(source, 1.0) == source
    for _ in range(3):
        a, b = chance.uniform(0.5, 2.5), chance.uniform(0.5, 2.5)
        assert floatdeck.diff(scaled(scaled(source, a), b), scaled(source, a * b), rtol=1e-8).changes == ()
    assert not floatdeck.diff(source, scaled(source, 1.0001)).same


@pytest.mark.parametrize("kind", ["HydroDyn", "MoorDyn", "MAP", "StC"])
def test_every_input_of_the_floaters_files_has_a_dimension(kind):
    fields = [
        f for f in layout(kind).values() if "5.0" in f.labels and f.type not in ("count", "path", "paths")
    ]
    names = [name for f in fields for name in [column.name for column in f.columns] or [f.key]]
    assert [name for name in names if dimension_of(kind, name) is None and name != "Option"] == []
