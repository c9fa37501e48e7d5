import pytest

import floatdeck
from decks import copy_of, set_input


def test_a_tail_fin_is_not_carried_across_the_version_that_changed_its_file(tmp_path):
    folder = copy_of("oc3-spar", tmp_path / "deck")
    (folder / "fin.dat").write_text("a tail fin\n1 TFinArea\n1 TFinChord\n")
    set_input(folder / "AeroDyn.dat", "TFinAero", "True")
    set_input(folder / "AeroDyn.dat", "TFinFile", '"fin.dat"')
    deck = floatdeck.read(folder)
    with pytest.raises(floatdeck.InputError, match="set TFinAero to False"):
        floatdeck.write(deck, tmp_path / "old", openfast_version="3.5")
    floatdeck.write(deck, tmp_path / "same", openfast_version="4.1")
    assert (tmp_path / "same/Data/fin.dat").is_file()
