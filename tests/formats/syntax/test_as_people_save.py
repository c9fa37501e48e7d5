"""A deck saved or typed in any of the usual ways means what the clean one does."""

import math
import re

import pytest

import floatdeck
from decks import copy_of, deck, replace_text, set_input

NAME = "oc4-semi"


def every_file(change):
    def apply(folder):
        for path in folder.rglob("*"):
            if path.is_file() and not path.name.startswith("."):
                content = change(path.read_text())
                path.write_bytes(content if isinstance(content, bytes) else content.encode())

    return apply


def edit(file, change):
    def apply(folder):
        before = (folder / file).read_text()
        assert change(before) != before
        (folder / file).write_text(change(before))

    return apply


def remark_in(encoding, remark):
    def apply(folder):
        path = folder / "ElastoDyn.dat"
        path.write_bytes(path.read_text().replace("(kg)", f"(kg) {remark}").encode(encoding))

    return apply


def moved(written):
    def apply(folder):
        (folder / "My Tower Files").mkdir()
        (folder / "ElastoDynTower.dat").rename(folder / "My Tower Files/Tower.dat")
        set_input(folder / "ElastoDyn.dat", "TwrFile", written)

    return apply


def included(folder):
    lines = (folder / "HydroDyn.dat").read_text().splitlines()
    (folder / "part.txt").write_text("\n".join(lines[20:60]) + "\n")
    (folder / "HydroDyn.dat").write_text("\n".join([*lines[:20], '@"part.txt"', *lines[60:]]) + "\n")


def wamit(change, endings=("1", "3")):
    def apply(folder):
        for ending in endings:
            path = folder / f"HydroData/hull.{ending}"
            path.write_text("\n".join(change(path.read_text().splitlines())) + "\n")

    return apply


def as_frequency(line):
    period, rest = line.split(maxsplit=1)
    return f"{2 * math.pi / float(period):.9g} {rest}" if float(period) > 0 else line


SAVED = {
    "crlf": every_file(lambda text: text.replace("\n", "\r\n")),
    "byte-order mark": every_file(lambda text: text.encode("utf-8-sig")),
    "utf-16": every_file(lambda text: text.encode("utf-16")),
    "utf-16 without a mark": every_file(lambda text: text.encode("utf-16-be")),
    "latin-1": remark_in("latin-1", "à 20 °C"),
    "windows-1252": remark_in("cp1252", "“kg” – €"),
    "shift-jis": remark_in("shift_jis", "質量"),
    "tabs": every_file(lambda text: re.sub(r"  +", "\t", text)),
    "blank last lines": every_file(lambda text: text + "\n \n\n"),
    "no last line end": every_file(str.rstrip),
    "backslashes": moved('"My Tower Files\\Tower.dat"'),
    "another letter case": moved('"my tower files/TOWER.DAT"'),
    "unquoted path with blanks": moved("My Tower Files/Tower.dat"),
    "unquoted paths": edit("main.fst", lambda text: text.replace('"', "")),
    "D exponents": edit("HydroData/hull.1", lambda text: text.replace("E", "D")),
    "a D exponent": edit("main.fst", lambda text: text.replace("1025 ", "1.025D3 ")),
    "dotted flags": edit(
        "ElastoDyn.dat", lambda text: text.replace("True ", ".TRUE. ").replace("False ", "f ")
    ),
    "repeats": edit("HydroDyn.dat", lambda text: re.sub(r"(?m)^0(\.0)?( +0(\.0)?){2}(?= +0)", "3*0.0", text)),
    "DEFAULT": edit("main.fst", lambda text: text.replace('"default"', "DEFAULT")),
    "an include": included,
    "comment lines": edit("HydroDyn.dat", lambda text: text.replace("\n---", "\n! was 3.0\n\n# old\n---")),
    "a comment in a table": edit("MoorDyn.dat", lambda text: text.replace("\n2 ", "\n! moved\n2 ")),
    "a header in WAMIT files": wamit(
        lambda lines: ["WAMIT Numeric Output -- hull", *lines], ("1", "3", "hst")
    ),
    "periods the other way": wamit(lambda lines: lines[::-1]),
    "periods in two orders": wamit(lambda lines: lines[::-1], ("3",)),
    "rows by mode": wamit(lambda lines: sorted(lines, key=lambda line: line.split()[1:3])),
    "frequencies": wamit(lambda lines: map(as_frequency, lines)),
}


@pytest.mark.parametrize("way", SAVED)
def test_it_means_what_the_clean_deck_does(way, tmp_path):
    folder = copy_of(NAME, tmp_path / "a folder")
    SAVED[way](folder)
    read = floatdeck.read(folder)
    assert floatdeck.diff(deck(NAME), read).changes == ()
    assert floatdeck.diff(deck(NAME), floatdeck.write(read, tmp_path / "out")).changes == ()


def test_frequencies_in_place_of_periods_are_told(tmp_path):
    folder = copy_of(NAME, tmp_path / "deck")
    SAVED["frequencies"](folder)
    assert "wamit-frequencies" in [found.code for found in floatdeck.read(folder).reading_notes()]
    assert "wamit-frequencies" not in [found.code for found in deck(NAME).reading_notes()]


@pytest.mark.parametrize(
    ("file", "old"),
    [
        ("main.fst", "9.80665"),
        ("MoorDyn.dat", "113.35"),
        ("MoorDyn.dat", "0.0033"),
        ("HydroDyn.dat", "14.4338"),
        ("ElastoDynTower.dat", "\n1.0 "),
        ("HydroData/hull.hst", "."),
        ("DISCON.IN", "1.57"),
    ],
)
def test_a_decimal_comma_is_named(file, old, tmp_path):
    folder = copy_of(NAME, tmp_path / "deck")
    replace_text(folder / file, old, old.replace(".", ","))
    with pytest.raises(floatdeck.InputError, match="decimal comma") as refusal:
        floatdeck.read(folder)
    assert "," in (folder / file).read_text().splitlines()[refusal.value.line - 1]
    assert refusal.value.file == str(folder / file)


def test_two_files_that_differ_only_in_letter_case_are_not_guessed_between(tmp_path):
    folder = copy_of(NAME, tmp_path / "deck")
    (folder / "moordyn.dat").write_text((folder / "MoorDyn.dat").read_text() + "\n")
    if len({path.name for path in folder.iterdir() if path.name.lower() == "moordyn.dat"}) == 1:
        pytest.skip("this file system ignores letter case")
    set_input(folder / "main.fst", "MooringFile", '"MOORDYN.DAT"')
    with pytest.raises(floatdeck.InputError, match="could mean"):
        floatdeck.read(folder)
