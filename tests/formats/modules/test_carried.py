"""Files that are named within carried files."""

import re
from pathlib import PurePosixPath

import pytest

import floatdeck
from decks import copy_of, replace_text, set_input, with_damper
from floatdeck.formats.modules import carried
from floatdeck.formats.write import render_deck

NOISE = "\n".join(
    ["-- noise", "title", *["1 Setting - A number"] * 9, '"near/observers.dat" ObserverLocations']
)


def put(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)


def named(files, holder, key):
    """The path of the file that `holder` names on the line of `key`, from its own folder."""
    name = re.search(rf'"([^"]+)"[ !]+{key}\b', files[holder].decode())[1]
    return str(PurePosixPath(holder).parent / name)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = with_damper(
        copy_of("oc3-spar", tmp_path_factory.mktemp("carried") / "deck"),
        "B",
        StC_DOF_MODE=6,
        PrescribedForcesFile="first.dat",
    )
    with (folder / "damperB.dat").open("a") as damper:
        damper.write('"second.dat" PrescribedForcesFile\n"first.dat" PrescribedForcesFile\n')
    put(
        folder,
        {
            "wake/olaf.dat": '-- OLAF\ntitle\n"../gamma.csv" PrescribedCircFile - Unlike main.fst, it has two columns',
            "gamma.csv": "0,1\n",
            "noise.dat": NOISE + '\n"results/noise" AAOutFile',
            "near/observers.dat": "1 NrObsLoc\n",
            "sub.dat": '-- SubDyn\ntitle\n1 0 0 1 1 1 1 "a/soil.txt"\n2 0 0 1 1 1 1 "b/soil.txt"\n',
            "a/soil.txt": "1e8 Kxx\n",
            "b/soil.txt": "2e8 Kxx\n",
            "bladed/summary.wnd": "UBAR 12\nWINDF field.wnd\n",
            "bladed/field.wnd": "speeds",
            "first.dat": "0 1 0 0 0 0 0\n@more.dat\n",
            "more.dat": "9 1 0 0 0 0 0",
            "second.dat": "0 2 0 0 0 0 0\n",
            "waves.Elev": "1.0 2.0 0 0\n",
            "other/library.so": "",
            "other/settings.in": '"table.txt" ! PerfFileName\n',
            "other/table.txt": "1 2\n",
        },
    )
    edits = {
        "AeroDyn.dat": {
            "Wake_Mod": 3,
            "OLAFInputFileName": '"wake/olaf.dat"',
            "CompAA": True,
            "AA_InputFile": "noise.dat",
        },
        "main.fst": {"CompSub": 1, "SubFile": '"sub.dat"'},
        "InflowWind.dat": {"WindType": 7, "FileNameRoot": '"bladed/summary.wnd"'},
        "SeaState.dat": {"WaveMod": 7, "WvKinFile": '"waves.Elev"'},
    }
    for file, inputs in edits.items():
        for key, value in inputs.items():
            set_input(folder / file, key, value)
    with (folder / "DISCON.IN").open("a") as rosco:
        rosco.write(
            '1 ! Ext_Mode\n"other/library.so" ! DLL_FileName\n"other/settings.in" ! DLL_InFile\n'
            '"DISCON" ! DLL_ProcName\n'
        )
    return folder


@pytest.fixture(scope="module")
def deck(folder):
    return floatdeck.read(folder)


@pytest.fixture(scope="module")
def files(deck):
    return render_deck(deck, "5.0").files


@pytest.mark.parametrize(
    ("holder", "keys", "content"),
    [
        ("AeroDyn.dat", "OLAFInputFileName PrescribedCircFile", "0,1\n"),
        ("AeroDyn.dat", "AA_InputFile ObserverLocations", "1 NrObsLoc\n"),
        ("DISCON.IN", "DLL_InFile PerfFileName", "1 2\n"),
        ("SeaState.dat", "WvKinFile", "1.0 2.0 0 0\n"),
        ("StC.dat", "PrescribedForcesFile", "0 1 0 0 0 0 0\n9 1 0 0 0 0 0\n"),
    ],
)
def test_a_chain_of_names_leads_to_the_file(files, holder, keys, content):
    for key in keys.split():
        holder = named(files, holder, key)
    assert files[holder].decode() == content


def test_what_is_no_input_file_does_not_come_along(folder, files):
    assert "Data/main.fst" not in files
    assert b'"noise" AAOutFile' in files["Data/noise.dat"]
    assert f'"{folder}/other/library.so"'.encode() in files["DISCON.IN"]


def test_two_files_of_one_name_stay_apart(files):
    names = re.findall(r'"(.+)"', files[named(files, "main.fst", "SubFile")].decode())
    assert [files[f"Data/{name}"] for name in names] == [b"1e8 Kxx\n", b"2e8 Kxx\n"]


def test_bladeds_summary_keeps_its_ending_and_its_field(files):
    assert files[named(files, "InflowWind.dat", "FileNameRoot")] == b'UBAR 12\nWINDF "field.wnd"\n'
    assert files["Wind/field.wnd"] == b"speeds"


def test_each_blade_keeps_its_own_forces(files):
    names = re.findall(r'"(.+)" +PrescribedForcesFile', files["StC.dat"].decode())
    assert [files[name].split()[1] for name in names] == [b"1", b"2", b"1"]


def test_what_an_older_version_cannot_read_is_refused_by_name(deck):
    with pytest.raises(floatdeck.InputError) as refusal:
        render_deck(deck, "3.5")
    assert all(cause in str(refusal.value) for cause in ("CompAA to False", "all blades share one file"))


def test_diff_sees_a_change_in_a_file_within_a_file(deck, tmp_path):
    floatdeck.write(deck, tmp_path / "new")
    replace_text(tmp_path / "new/Data/gamma.csv", "0,1", "0,2")
    replace_text(tmp_path / "new/Data/second.dat", "0 2", "0 3")
    replace_text(tmp_path / "new/Data/2_soil.txt", "2e8", "3e8")
    changed = {change.key for change in floatdeck.diff(deck, tmp_path / "new").changes}
    assert changed == {"OLAFInputFileName", "PrescribedForcesFile", "SubFile"}


def test_another_controllers_files_keep_their_paths_or_are_named(tmp_path):
    settings = "tables/gains.txt ! gains\n../shared.txt ! limits\n"
    put(tmp_path, {"deck/control.in": settings, "deck/tables/gains.txt": "1", "shared.txt": "2"})
    file, notes = carried.foreign_settings(tmp_path / "deck/control.in", tmp_path / "deck", set())
    assert (file.content.decode(), [part.name for part in file.parts]) == (settings, ["tables/gains.txt"])
    assert "../shared.txt" in notes[1].message and "yourself" in notes[1].message
