"""Releases before 3.5 ignore most labels, so a deck with wrong or absent ones is the same deck."""

import random
import shutil
from pathlib import Path

import pytest

import floatdeck
from decks import codes, deck, public, replace_text
from floatdeck.formats.syntax import by_position, text
from floatdeck.model.values import Inputs, walk
from old_decks import make_older, spoil_labels

# The first release that stops at a wrong label in each file, by ParseVar in its source.
CHECKED_FROM = {"InflowWind": 2.5, "AeroDyn": 2.6, "ServoDyn": 3.0, "HydroDyn": 3.1}
KINDS = ("OpenFAST", "ElastoDyn", "ElastoDynBlade", "ElastoDynTower", "AeroDynBlade", *CHECKED_FROM)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    return floatdeck.write(
        deck("iti-barge"), tmp_path_factory.mktemp("old") / "3.5", openfast_version="3.5"
    ).parent


@pytest.fixture
def older(written, tmp_path):
    def copy(release):
        make_older(folder := shutil.copytree(written, tmp_path / "deck"), release)
        return folder

    return copy


def file_of(folder, kind):
    return folder / ("main.fst" if kind == "OpenFAST" else f"{kind}.dat")


def read_file(kind, path, content):
    parsed = by_position.parse(kind, path, text.numbered(content, path))
    return parsed.inputs.values, parsed.present, parsed.versions


@pytest.mark.parametrize("release", [0.1, 1.0, 2.2, 2.3, 2.4, 2.5, 2.6, 3.0, 3.3])
def test_a_deck_with_spoiled_labels_is_the_clean_deck(release, older):
    folder, seeded = older(release), random.Random(release)
    clean = floatdeck.read(folder)
    assert "mislabelled-input" not in codes(clean.reading_notes())
    for kind in KINDS:
        if release < CHECKED_FROM.get(kind, 99):
            file = file_of(folder, kind)
            content = file.read_text()
            some = spoil_labels(content, kind, seeded, 0.05)[0]
            assert read_file(kind, file, some) == read_file(kind, file, content)
            every, count = spoil_labels(content, kind, seeded, 1)
            assert count > 0
            file.write_text(every)
    spoiled = floatdeck.read(folder)
    assert (spoiled, spoiled.provenance.version) == (clean, clean.provenance.version)
    assert spoiled.site.gravity == (9.81 if release < 3.1 else 9.80665)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("main.fst", " DT ", " T "),
        *(("ElastoDyn.dat", f"BldFile({n})", "") for n in (1, 3)),
        ("ElastoDyn.dat", "Gravity", ""),
        ("ElastoDyn.dat", "OutList", "Channels"),
    ],
)
def test_one_wrong_label_gets_one_note(file, old, new, older):
    folder = older(3.0)
    clean = floatdeck.read(folder)
    replace_text(folder / file, old, new)
    read = floatdeck.read(folder)
    assert read == clean
    added = [found for found in read.reading_notes() if found not in clean.reading_notes()]
    assert [(found.severity, found.code) for found in added] == [("note", "mislabelled-input")]


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        ((" InCol_Cm ", None), "InCol_Cm: this input is missing"),  # the rest has the layout of 2.2
        ((" MaxIter ", "many Rounds"), "MaxIter: many is not a finite number"),
    ],
)
def test_a_true_fault_of_an_old_file_is_still_named(edit, said, older):
    file, (mark, new) = older(2.3) / "AeroDyn.dat", edit
    lines = [new if mark in line else line for line in file.read_text().splitlines()]
    file.write_text("\n".join(filter(None, lines)))
    with pytest.raises(floatdeck.InputError, match=said):
        floatdeck.read(file.parent)


@pytest.mark.parametrize(
    ("name", "release"),
    [("semi", 0.1), ("tlp", 0.1), ("nautilus", 3.0), ("spar-strip-theory-v3/Spar/Main_Spar_ED.fst", 3.3)],
)
def test_the_files_of_public_decks_read_the_same_with_spoiled_labels(name, release):
    public(name)
    parts = [one for one in walk(tuple(deck(name).modules().values())) if isinstance(one, Inputs)]
    files = {(one.kind, Path(one.file)) for one in parts if one.kind in KINDS}
    files = sorted(one for one in files if release < CHECKED_FROM.get(one[0], 99))
    assert len(files) >= 4
    for kind, file in files:
        content = text.read_text(file)
        for share in (0.1, 1):
            spoiled = spoil_labels(content, kind, random.Random(name), share)[0]
            assert read_file(kind, file, spoiled) == read_file(kind, file, content), file
