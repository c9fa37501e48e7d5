"""A file that is given as a deck and is none is named for what it is."""

import pytest

import floatdeck
from decks import FLOATERS, copy_of

FARM = """------- A farm of three -------
False  Echo
1      Mod_AmbWind  - see notes.fst
3      NumTurbines
WT_X WT_Y WT_Z WT_FASTInFile
0    0    0    "west/main.fst"
900  0    0    "west/main.fst"
1800 0    0    east.fst
"""


@pytest.mark.parametrize(("name", "given"), [("farm.fstf", "farm.fstf"), ("farm.fstf", ""), ("farm.fst", "")])
def test_a_farm_names_its_turbines_decks(name, given, command, tmp_path):
    copy_of("iti-barge", tmp_path / "west")
    (tmp_path / name).write_text(FARM)
    result = command("check", tmp_path / given)
    assert (result.exit_code, result.stderr.count("error:")) == (2, 1)
    assert "a FAST.Farm input file" in result.stderr
    assert result.stderr.endswith("west/main.fst or east.fst (not found)\n")


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("ElastoDyn.dat", "ElastoDyn's input file"),
        ("HydroDyn.dat", "HydroDyn's input file"),
        ("MoorDyn.dat", "MoorDyn's input file"),
        ("DISCON.IN", "ROSCO's settings file"),
        ("HydroData/hull.hst", "a WAMIT data file"),
        ("Cp_Ct_Cq.txt", "not OpenFAST's main input file"),
    ],
)
def test_a_modules_file_points_to_its_deck(name, kind):
    with pytest.raises(floatdeck.InputError, match=rf"this is {kind}; .* such as .*iti-barge.main\.fst$"):
        floatdeck.read(FLOATERS / "iti-barge" / name)


def test_a_drivers_file_is_told_from_its_modules(tmp_path):
    (tmp_path / "hd.inp").write_text('Driver\n\n"HydroDyn.dat" HDInputFile\n0 WaveMod\n')
    with pytest.raises(floatdeck.InputError, match="this is an input file of HydroDyn's driver"):
        floatdeck.read(tmp_path / "hd.inp")


def test_a_main_file_of_another_name_is_read_and_keeps_its_own_faults(tmp_path):
    folder = copy_of("iti-barge", tmp_path / "deck")
    main = (folder / "main.fst").rename(folder / "main.txt")
    assert floatdeck.read(main).provenance.version == "5.0"
    (folder / "ElastoDyn.dat").unlink()
    with pytest.raises(floatdeck.InputError, match=r"EDFile: .* does not exist"):
        floatdeck.read(main)
