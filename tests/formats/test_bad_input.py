"""What cannot be used is refused with its file, line and key, and text from a deck stays text."""

import random
import shutil
from dataclasses import replace

import pytest

import floatdeck
from decks import copy_of, deck, replace_text, set_input
from floatdeck.formats.syntax import text


@pytest.fixture
def folder(tmp_path):
    return copy_of("oc4-semi", tmp_path / "deck")


@pytest.mark.parametrize(
    ("file", "key", "value", "cause"),
    [
        ("main.fst", "HydroFile", '"gone.dat"', "does not exist"),
        ("HydroDyn.dat", "PotFile", '"gone"', "does not exist"),
        ("ElastoDyn.dat", "PtfmMass", "NaN", "not a finite number"),
        ("ElastoDyn.dat", "PtfmMass", "1e999", "not a finite number"),
        ("ElastoDyn.dat", "PtfmHvDOF", "7", "not a flag"),
        ("ElastoDyn.dat", "TwrNodes", "20.5", "whole number"),
        ("ElastoDyn.dat", "TwrNodes", "2000000000", "the limit"),
        ("DISCON.IN", "VS_RtTq", "nan", "not a finite number"),
        ("DISCON.IN", "PC_FinePit", "1e308", "too large"),
    ],
)
def test_a_bad_value_gets_its_file_line_and_key(file, key, value, cause, folder, command, tmp_path):
    line = set_input(folder / file, key, value)
    result = command("convert", folder, "--to", "4.1", "-o", tmp_path / "out")
    assert result.exit_code == 2
    assert f"{folder / file}:{line}: {key}: " in result.stderr
    assert cause in result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("change", [-1, 1, 10**9])
@pytest.mark.parametrize(
    ("file", "key", "rows"),
    [
        ("HydroDyn.dat", "NJoints", lambda deck: deck.floater.hydro["Joints"]),
        ("ElastoDynTower.dat", "NTwInpSt", lambda deck: deck.turbine.tower["Stations"]),
        ("AeroDynBlade.dat", "NumBlNds", lambda deck: deck.turbine.aero["ADBlFile(1)"]["Nodes"]),
    ],
)
def test_a_count_that_does_not_match_its_rows(file, key, rows, change, folder):
    set_input(folder / file, key, len(rows(deck("oc4-semi"))) + change)
    with pytest.raises(floatdeck.InputError) as refusal:
        floatdeck.read(folder)
    assert (refusal.value.file, refusal.value.key) == (str(folder / file), key)
    assert refusal.value.line


@pytest.mark.parametrize(
    "file",
    [
        *("main.fst", "ElastoDyn.dat", "ElastoDynBlade.dat", "HydroDyn.dat", "MoorDyn.dat", "AeroDyn.dat"),
        *("SeaState.dat", "DISCON.IN", "Cp_Ct_Cq.txt", "Airfoils/profile.dat", "HydroData/hull.3"),
    ],
)
def test_a_file_that_is_cut_off(file, folder):
    content = (folder / file).read_text()
    (folder / file).write_text(content[: content.index("\n", len(content) * 2 // 5) + 20])
    with pytest.raises(floatdeck.InputError) as refusal:
        floatdeck.read(folder)
    assert refusal.value.file == str(folder / file)
    assert refusal.value.line


def test_all_faults_come_at_once(folder, command):
    faults = [("ElastoDyn.dat", "PtfmMass"), ("ElastoDyn.dat", "HubMass"), ("SeaState.dat", "WaveHs")]
    faults += [("HydroDyn.dat", "PtfmVol0"), ("AeroDyn.dat", "MaxIter")]
    places = [f"{file}:{set_input(folder / file, key, 'NaN')}: {key}" for file, key in faults]
    result = command("check", folder)
    assert result.exit_code == 2
    assert [place for place in places if place not in result.stderr] == []


@pytest.mark.parametrize(
    ("links", "cause"),
    [
        ({0: [1], 1: [0]}, "in a loop"),
        ({n: [n + 1] for n in range(20)} | {20: []}, "nested more than 16"),
        ({n: [n + 1] * 10 for n in range(12)} | {12: []}, "more than 200,000 lines"),
    ],
)
def test_includes_that_never_end(links, cause, folder):
    for number, others in links.items():
        (folder / f"{number}.txt").write_text("".join(f"@{other}.txt\n" for other in others) + "! x\n" * 200)
    replace_text(folder / "HydroDyn.dat", "\n---", "\n@0.txt\n---")
    with pytest.raises(floatdeck.InputError, match=cause):
        floatdeck.read(folder)


def test_a_file_past_the_size_limit_is_not_read(folder):
    with (folder / "HydroDyn.dat").open("ab") as file:
        file.truncate(text.MAX_INPUT_BYTES + 1)
    with pytest.raises(floatdeck.InputError, match="the limit for its kind is 20 MB"):
        floatdeck.read(folder)


def damaged(content, chance):
    lines = content.split(b"\n")
    n = chance.randrange(len(lines))
    words = lines[n].split() or [b""]
    odd = [
        b"",
        b"-1",
        b"0",
        b"1e308",
        b"1e-308",
        b"NaN",
        b"99999999999",
        b"x",
        b'"',
        b"default",
        b"True",
        b"2|3",
        b"\0",
        b"@",
    ]
    match chance.randrange(8):
        case 0:
            del lines[n]
        case 1:
            lines.insert(n, chance.choice(lines))
        case 2:
            return content[: chance.randrange(len(content))]
        case 3:
            lines[n] = chance.randbytes(30)
        case 4:
            lines[n] = b" ".join(words[: chance.randrange(len(words))])
        case _:
            words[chance.choice([0, chance.randrange(len(words))])] = chance.choice(odd)
            lines[n] = b" ".join(words)
    return b"\n".join(lines)


def read_damaged(folder, seed, rounds):
    """How many of the damaged decks were refused. Those that were read must be writable or refused too."""
    chance, refused = random.Random(seed), 0
    files = sorted(floatdeck.read(folder).provenance.files)
    files = [name for name in files if name.startswith(str(folder.resolve()))]
    for _ in range(rounds):
        path = folder / chance.choice(files)
        content = path.read_bytes()
        path.write_bytes(damaged(content, chance))
        try:
            floatdeck.write(floatdeck.read(folder), folder.with_name("out"), force=True)
        except floatdeck.FloatdeckError:
            refused += 1
        path.write_bytes(content)
    return refused


@pytest.mark.parametrize("seed", range(2))
def test_damage_gives_our_error_and_no_other(seed, folder, tmp_path):
    older = floatdeck.write(floatdeck.read(folder), tmp_path / "older", openfast_version="3.5").parent
    assert 0 < read_damaged(older if seed % 2 else folder, seed, 30) < 30


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    plain = floatdeck.upscale("iti-barge", scale=1.1, title="plain")
    return floatdeck.write(plain, tmp_path_factory.mktemp("plain") / "out")


@pytest.mark.xdist_group("titles")
@pytest.mark.parametrize(
    "title", ["{{ 7 * 7 }} {% raise %}", "one\n5 TMax - two\r\n", "@main.fst", "! --- LINES ---"]
)
def test_a_title_stays_one_line_of_text(title, clean, tmp_path):
    hostile = floatdeck.write(floatdeck.upscale("iti-barge", scale=1.1, title=title), tmp_path / "out")
    for file in ("main.fst", "MoorDyn.dat", "HydroDyn.dat"):
        old, new = (main.with_name(file).read_text().splitlines() for main in (clean, hostile))
        assert old[2:] == new[2:]
        assert "49" not in new[1]
    assert floatdeck.read(hostile) == floatdeck.read(clean)


def test_paths_in_a_deck_lead_nowhere_outside_the_output(folder, tmp_path):
    shutil.copy(folder / "Airfoils/profile.dat", tmp_path / "outside.dat")
    replace_text(folder / "AeroDyn.dat", "Airfoils/profile.dat", "../outside.dat")
    set_input(folder / "InflowWind.dat", "WindType", 3)
    set_input(folder / "InflowWind.dat", "FileName_BTS", '"../../gone.bts"')
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    out = floatdeck.write(floatdeck.read(folder), tmp_path / "deep/out").parent
    assert {p: p.read_bytes() for p in tmp_path.rglob("*") if p.is_file() and out not in p.parents} == before
    assert "../" not in (out / "AeroDyn.dat").read_text() + (out / "InflowWind.dat").read_text()


def test_two_files_of_one_name_do_not_collide(folder, tmp_path):
    (folder / "other").mkdir()
    (folder / "Airfoils/root.dat").rename(folder / "other/profile.dat")
    replace_text(folder / "AeroDyn.dat", "Airfoils/root.dat", "other/profile.dat")
    written = floatdeck.read(floatdeck.write(floatdeck.read(folder), tmp_path / "out"))
    assert written.turbine.aero["AFNames"] == deck("oc4-semi").turbine.aero["AFNames"]


def test_a_misspelled_input_set_from_python_is_not_dropped(tmp_path):
    source = deck("iti-barge")
    with pytest.raises(floatdeck.InputError, match="TMaks"):
        floatdeck.write(replace(source, simulation=source.simulation.updated(TMaks=5)), tmp_path / "out")
