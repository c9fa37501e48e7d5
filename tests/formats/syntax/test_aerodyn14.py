"""AeroDyn 14's file is read with either tower model, with or without labels, and written back whole."""

import random

import pytest

import floatdeck
from decks import deck, set_input
from old_decks import spoil_labels

OLD_TOWER = "0.1 TwrShad\n2 ShadHWid\n5 T_Shad_Refpt"
NEW_TOWER = 'newtower TwrShad\nTrue TwrPotent\nFalse TwrShadow\n"drag.dat" TwrFile\nFalse CalcTwrAero'
ROTOR = """--- AeroDyn 14 ---
Two elements
STEADY StallMod
"NO_CM" UseCm
EQUIL InfModel
SWIRL IndModel
0.005 AToler
PRANDtl TLModel
NONE HLModel
{tower}
1.2 AirDens
1.5e-5 KinVisc
default DTAero
2 NumFoil
"foil.dat" FoilNm
"foil.dat"
2 BldNodes
RNodes AeroTwst DRNodes Chord NFoil PrnElm
16.875 10 30.75 4 1 PRINT
47.625 2 30.75 3 2
{tail}
"""
POLAR = "A plate\n\n1\n0\n10\n0\n0\n0\n0\n6\n1\n-1\n0\n0.01\n-180 0 0.1\n0 0.3 0.01\n10 1.3 0.02\n180 0 0.1\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("aerodyn14") / "deck"
    floatdeck.write(deck("iti-barge"), folder, openfast_version="3.5")
    set_input(folder / "main.fst", "CompAero", 1)
    (folder / "foil.dat").write_text(POLAR)
    (folder / "drag.dat").write_text("the tower's widths")
    return folder


def read(folder, content):
    (folder / "AeroDyn.dat").write_text(content)
    return floatdeck.read(folder)


@pytest.mark.parametrize("tower", [OLD_TOWER, NEW_TOWER], ids=["old", "new"])
def test_labels_make_no_difference(tower, folder):
    content = ROTOR.format(tower=tower, tail="")
    aero = read(folder, content).turbine.aero
    assert (aero["AirDens"], aero.get("ShadHWid"), aero.get("TwrPotent")) in (
        (1.2, 2, None),
        (1.2, None, True),
    )
    assert [row["PrnElm"] for row in aero.table("Nodes")] == ["PRINT", "NOPRINT"]
    spoiled, count = spoil_labels(content, "AeroDyn14", random.Random(1), 1)
    assert count > 10
    assert read(folder, spoiled).turbine.aero == aero


def test_the_tower_file_and_the_choice_of_tables_come_along(folder, tmp_path):
    source = read(folder, ROTOR.format(tower=NEW_TOWER, tail="ReNum"))
    aero = floatdeck.read(floatdeck.write(source, tmp_path / "new")).turbine.aero
    assert (aero["TwrFile"].content, aero["MultiTab"]) == (b"the tower's widths", "ReNum")
    assert aero == source.turbine.aero


@pytest.mark.parametrize(
    ("tower", "said"),
    [
        (NEW_TOWER.removesuffix("\nFalse CalcTwrAero"), "a line for CalcTwrAero must follow"),
        (OLD_TOWER.replace("0.1", "True"), "neither a number nor NEWTOWER"),
    ],
    ids=["short", "flag"],
)
def test_a_broken_tower_model_is_refused(tower, said, folder):
    with pytest.raises(floatdeck.InputError, match=said):
        read(folder, ROTOR.format(tower=tower, tail="").replace(" 3 2\n", " 3 2 NOPRINT\n"))
