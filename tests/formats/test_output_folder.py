"""An output folder appears whole or not at all, and no file of the user's is lost."""

import pytest

import floatdeck
from decks import copy_of, deck
from floatdeck.formats import output_folder


def contents(path):
    return {file.relative_to(path): file.read_bytes() for file in path.rglob("*") if file.is_file()}


def test_a_folder_that_floatdeck_did_not_write_is_never_replaced(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    with pytest.raises(floatdeck.InputError, match="did not write"):
        floatdeck.write(deck("iti-barge"), tmp_path, force=True)
    assert list(contents(tmp_path).values()) == [b"mine"]


def test_force_replaces_its_own_files_and_keeps_the_others(tmp_path):
    out = floatdeck.write(deck("iti-barge"), tmp_path / "out").parent
    (out / "HydroData/notes.txt").write_text("mine")
    with pytest.raises(floatdeck.InputError, match="--force"):
        floatdeck.write(deck("oc3-spar"), out)
    floatdeck.write(deck("oc3-spar"), out, openfast_version="3.5", force=True)
    assert floatdeck.diff(out, "oc3-spar").same
    assert (out / "HydroData/notes.txt").read_text() == "mine"
    assert not (out / "SeaState.dat").exists()


def test_force_does_not_overwrite_a_users_file_that_bears_one_of_its_names(tmp_path):
    out = floatdeck.write(deck("oc3-spar"), tmp_path / "out", openfast_version="3.5").parent
    (out / "SeaState.dat").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(floatdeck.InputError, match=r"did not write SeaState\.dat"):
        floatdeck.write(deck("oc3-spar"), out, force=True)
    assert contents(tmp_path) == before


def test_an_input_is_never_written_to(command, tmp_path):
    source = floatdeck.write(deck("iti-barge"), tmp_path / "deck").parent
    before = contents(tmp_path)
    assert command("convert", source, "--to", "4.1", "-o", source, "--force").exit_code == 2
    assert command("report", source, "-o", source / "main.fst").exit_code == 2
    assert contents(tmp_path) == before


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_an_interrupted_write_leaves_what_was_there(failure, monkeypatch, tmp_path):
    out = floatdeck.write(deck("iti-barge"), tmp_path / "out").parent
    before, put = contents(tmp_path), output_folder.put

    def half(stage, files):
        put(stage, dict(list(files.items())[:3]))
        raise failure

    monkeypatch.setattr(output_folder, "put", half)
    for target in (out, tmp_path / "new/deck"):
        with pytest.raises((KeyboardInterrupt, floatdeck.InputError)):
            floatdeck.write(deck("oc3-spar"), target, force=True)
    assert contents(tmp_path) == before
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_a_folder_with_two_main_files_is_not_guessed_at(tmp_path):
    source = copy_of("iti-barge", tmp_path / "deck")
    (source / "other.fst").write_bytes((source / "main.fst").read_bytes())
    with pytest.raises(floatdeck.InputError, match=r"main\.fst, other\.fst"):
        floatdeck.read(source)
