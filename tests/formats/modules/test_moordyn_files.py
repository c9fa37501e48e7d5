"""The files that MoorDyn names. Codes, signs and folders are those of its source, and were run in 3.5, 4.1 and 5.0."""

import re
from dataclasses import replace

import pytest

import floatdeck
from decks import copy_of, replace_text
from floatdeck.formats.modules import moordyn
from floatdeck.formats.write import render_deck
from floatdeck.formats.write_shared import SharedFiles
from floatdeck.similarity.deck import similar_deck

BATHYMETRY = "--- 2 by 2 ---\nnGridX 2\nnGridY 2\n -500 500\n-500 200 204\n500 200 204\n"
CURVE = "a rope\nstrain tension\n(-) (N)\n0 0\n0.02 3e7\n"


def water(wave_mode=1, current="0 1.5 0.5\n-200 0 0", x_axis="2\n-30, 30, 4", current_mode=1):
    return (
        f'title\ntitle\n--- WAVES\n{wave_mode} WaveKinMod\n"sea/eta.txt" WaveKinFile\n0.25 dtWave\n0 WaveDir\n'
        f"{x_axis}\n0\n0\n1\n-100, 0\n--- CURRENT\n{current_mode} CurrentMod\nz ux uy\nm m/s m/s\n{current}\n--- end\n"
    )


def with_options(folder, *options, kinematics=None):
    replace_text(folder / "MoorDyn.dat", "-" * 22 + " OUTPUTS", "\n".join([*options, "--- OUTPUTS"]))
    (folder / "sea").mkdir()
    (folder / "sea/eta.txt").write_text("time elevation\ns m\n0 0\n1 2\n2 0\n")
    (folder / "wk.dat").write_text(kinematics or water())
    return folder


def lines_of(tmp_path, version, *options, **kinematics):
    folder = with_options(copy_of("mit-tlp", tmp_path / "deck"), *options, kinematics=water(**kinematics))
    return moordyn.read(folder / "MoorDyn.dat", set(), version)[0]


def option(files, key):
    text = next(content for name, content in files.items() if name.startswith("MoorDyn")).decode()
    return re.search(rf"^(\S+)\s+{key} ", text, re.MULTILINE)[1]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = with_options(
        copy_of("mit-tlp", tmp_path_factory.mktemp("f") / "t"), "wk.dat WaterKin", "bed WtrDpth"
    )
    (folder / "bed").write_text(BATHYMETRY)
    (folder / "the-measured-stiffness-of-the-rope-in-2019.txt").write_text(CURVE)
    replace_text(
        folder / "MoorDyn.dat", "1500000000.0 -1.0", "the-measured-stiffness-of-the-rope-in-2019.txt 6e6"
    )
    return folder


@pytest.fixture(scope="module")
def deck(folder):
    return floatdeck.read(folder)


@pytest.mark.parametrize(
    ("version", "wave_mode", "rows"),
    [("5.0", "1", ["-200.0 0.0 0.0", "0.0 1.5 0.5"]), ("3.5", "3", ["0.0 1.5 0.5", "200.0 0.0 0.0"])],
)
def test_water_kinematics_are_written_beside_moordyn_in_the_versions_terms(deck, version, wave_mode, rows):
    files = render_deck(deck, version).files
    lines = [" ".join(line.split()) for line in files[option(files, "WaterKin")].decode().splitlines()]
    assert "/" not in option(files, "WaterKin") + option(files, "WtrDpth")
    assert lines[3].split()[0] == wave_mode
    assert lines[8].startswith("-30.0, -10.0, 10.0, 30.0")
    assert lines[17:19] == rows
    assert files[lines[4].split()[0].strip('"')].decode().split()[4:] == [
        "0.0",
        "0.0",
        "1.0",
        "2.0",
        "2.0",
        "0.0",
    ]
    curve = re.search(r'main +\S+ +\S+ +"(\S+)"', files["MoorDyn.dat"].decode())[1]
    assert len(curve) <= 40 and files[curve].decode() == CURVE


def test_diff_sees_through_the_version_and_into_the_series(deck, tmp_path):
    floatdeck.write(deck, tmp_path / "old", openfast_version="3.5")
    assert floatdeck.diff(deck, tmp_path / "old", module="MoorDyn").changes == ()
    replace_text(tmp_path / "old/WaveElevation.dat", "1.0            2.0", "1.0 2.5")
    replace_text(tmp_path / "old/Bathymetry.dat", "204", "205")
    changes = floatdeck.diff(deck, tmp_path / "old", module="MoorDyn").changes
    assert {change.key for change in changes} == {"WaterKin", "WtrDpth"}


def test_a_current_by_depth_before_4_1_is_the_same_as_one_by_height_since(tmp_path):
    old = lines_of(tmp_path / "a", 4.0, "wk.dat WaterKin", wave_mode=3, current="0 1.5 0.5\n200 0 0")
    assert old["WaterKin"] == lines_of(tmp_path / "b", 4.1, "wk.dat WaterKin")["WaterKin"]
    assert old.notes == ()


def test_a_table_with_the_other_versions_signs_is_read_as_it_runs(tmp_path):
    lines = lines_of(tmp_path, 5.0, "wk.dat WaterKin", current="0 1.5 0.5\n200 0 0")
    assert lines["WaterKin"].current == ((0, 1.5, 0.5),)
    assert "at every depth" in lines.notes[0].message


@pytest.mark.parametrize(
    ("value", "modes", "named"), [("SeaState", {}, "WaterKin"), ("wk.dat", {"wave_mode": 2}, "WaveKinMod")]
)
def test_water_from_seastate_is_refused_before_4_1(deck, tmp_path, value, modes, named):
    changed = replace(deck, mooring=lines_of(tmp_path, 5.0, f"{value} WaterKin", **modes))
    with pytest.raises(floatdeck.InputError, match=named):
        render_deck(changed, "4.0")


def test_a_name_that_moordyn_cuts_at_its_slash_is_an_error(tmp_path):
    folder = with_options(copy_of("mit-tlp", tmp_path / "t"), '"sea/wk.dat" WaterKin')
    (folder / "wk.dat").rename(folder / "sea/wk.dat")
    errors = [found for found in floatdeck.read(folder).reading_notes() if found.severity == "error"]
    assert ["at the slash" in found.message for found in errors] == [True]


def test_a_load_case_finds_its_files_from_its_own_folder_and_from_the_one_above(deck):
    shared = SharedFiles(deck, "4.1")
    own = shared.render(deck).files
    above = {f"common/{name}": content for name, content in shared.files.items()}
    assert option(own, "WtrDpth") == "\"'common/Bathymetry.dat'\""
    curve = re.search(r'main +\S+ +\S+ +"(\S+)"', own["MoorDyn.dat"].decode())[1]
    assert len(curve) <= 40
    for name in ("common/Bathymetry.dat", curve):
        assert own[name] == above[name]
    assert {option(own, "WaterKin"), "WaveElevation.dat"} <= own.keys()


def test_a_model_has_its_water_and_seabed_by_froudes_laws(deck):
    model, unscaled = similar_deck(deck, 0.25)
    water = model.mooring["WaterKin"]
    assert unscaled == []
    assert water.current == ((-50, 0, 0), (0, 0.75, 0.25))
    assert (water.waves.step, water.waves.axes[2], water.waves.series[1]) == (0.125, (-25, 0), (0.5, 0.5))
    rows = model.mooring["WtrDpth"].content.decode().splitlines()
    assert rows[:3] == BATHYMETRY.splitlines()[:3]
    assert [float(word) for word in rows[4].split()] == [-125, 50, 51]
