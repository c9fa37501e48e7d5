"""Every public deck is read, written in each version, and read again, and nothing is lost on the way."""

import re

import pytest

import floatdeck
from decks import PUBLIC, copy_of, deck, public, replace_text, set_input
from floatdeck.formats.rosco.library import with_library
from floatdeck.formats.syntax import text
from floatdeck.formats.syntax.layout import VERSIONS, layout, plain_key
from floatdeck.formats.write import render_deck
from floatdeck.model.values import Inputs

MAIN_FILES = sorted(path.relative_to(PUBLIC).as_posix() for path in PUBLIC.rglob("*.fst")) or ["absent"]
KEYED_LINE = re.compile(r"""\s*(?:"[^"]*"|[-+.\d]\S*|true|false|default)\s+([A-Za-z][\w()]*)\s+-\s""", re.I)


def converted(source, version, folder):
    return floatdeck.read(floatdeck.write(source, folder, openfast_version=version))


@pytest.mark.parametrize("name", MAIN_FILES)
def test_read_write_read_gives_an_equal_deck_and_the_same_bytes(name, tmp_path):
    source = with_library(deck(name))
    version = source.provenance.version if source.provenance.version in VERSIONS else "3.5"
    first = converted(source, version, tmp_path / "first")
    assert floatdeck.diff(source, first, rtol=0).changes == ()
    assert converted(first, version, tmp_path / "second") == first
    assert (
        render_deck(source, version).files
        == render_deck(with_library(floatdeck.read(public(name))), version).files
    )
    assert render_deck(first, version).files == render_deck(source, version).files


@pytest.mark.parametrize("name", MAIN_FILES)
def test_every_keyed_line_is_written_translated_or_reported(name):
    """The lines are found by a pattern of this test's own, and not by the reader."""
    source = deck(name)
    version = source.provenance.version if source.provenance.version in VERSIONS else "3.5"
    rendered = render_deck(source, version)
    written = plain_key(b" ".join(rendered.files.values()).decode(errors="replace"))
    said = plain_key(" ".join(note.message for note in (*source.reading_notes(), *rendered.notes)))
    accounted = set(re.findall(r"\w+", f"{written} {said}"))
    parts = {(part.kind, part.file) for part in source.contents() if isinstance(part, Inputs)}
    for kind, file in parts:
        if "FEAMooring" in file:
            assert "feamooring" in said
            continue
        fields = layout(kind).values()
        renamed = {plain_key(old): plain_key(field.key) for field in fields for old in field.aliases}
        moved = {plain_key(field.key) for field in fields if field.type in ("former", "count")}
        keys = {
            plain_key(found[1])
            for line in text.read_text(PUBLIC / file).splitlines()
            if (found := KEYED_LINE.match(line))
        }
        lost = {key for key in keys - moved if not {key, renamed.get(key)} & accounted}
        # MoorDyn 1 counted its rows, and AeroDyn's old switches are translated.
        assert lost <= {
            "ntypes",
            "nconnects",
            "nlines",
            "wakemod",
            "afaeromod",
            "uamod",
            "skewmod",
            "frozenwake",
        }, file


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    "name", ["oc4-semi", "iea15-v3.5", "iea15", "nautilus", "nrel5-dev2024/StC_test_OC4Semi"]
)
def test_a_conversion_is_of_that_version_and_means_the_same(name, version, tmp_path):
    result = converted(deck(name), version, tmp_path / "deck")
    assert result.provenance.version == version
    assert floatdeck.diff(deck(name), result).changes == ()


def test_the_authors_own_versions_of_one_deck_agree_with_each_other():
    difference = floatdeck.diff(deck("iea15-v4.1"), deck("iea15"))
    assert not [change for change in difference.changes if change.module.startswith(("WAMIT", "MoorDyn"))]


def test_an_unknown_input_is_reported_and_stops_scaling(command, tmp_path):
    folder = copy_of("iti-barge", tmp_path / "deck")
    replace_text(
        folder / "HydroDyn.dat", "\n---------------------- OUTPUT", "\n3.5  KeelLength - New (m)\n--- OUTPUT"
    )
    result = command("convert", folder, "--to", "4.1", "-o", tmp_path / "out")
    assert result.exit_code == 0
    assert "KeelLength" in result.stderr
    with pytest.raises(floatdeck.InputError, match="dimension") as refusal:
        floatdeck.upscale(folder, scale=1.2)
    assert refusal.value.key == "KeelLength"


def test_integers_digits_channels_and_remarks_survive(tmp_path):
    folder = copy_of("iti-barge", tmp_path / "deck")
    set_input(folder / "ElastoDyn.dat", "PtfmMass", 5452000)
    set_input(folder / "ElastoDyn.dat", "NacMass", "240000.12345678901")
    replace_text(folder / "ElastoDyn.dat", "filled members (kg)", "filled members (kg) ! weighed in dock")
    replace_text(folder / "ElastoDyn.dat", '"PtfmHeave"', '"PtfmHeave, -PtfmTAxt"')
    written = floatdeck.write(floatdeck.read(folder), tmp_path / "out").with_name("ElastoDyn.dat").read_text()
    assert re.search(r"^5452000 +PtfmMass .* ! weighed in dock$", written, re.MULTILINE)
    assert float(re.search(r"(\S+) +NacMass", written)[1]) == 240000.12345678901
    assert '"-PtfmTAxt"' in written


def test_files_of_a_module_that_is_off_are_not_read(tmp_path):
    folder = copy_of("iti-barge", tmp_path / "deck")
    set_input(folder / "main.fst", "CompServo", 0)
    (folder / "ServoDyn.dat").write_text("not an input file")
    assert floatdeck.read(folder).controller is None


@pytest.mark.parametrize(
    ("file", "key", "value", "version"),
    [
        ("SeaState.dat", "WaveStMod", 1, "3.5"),
        ("HydroDyn.dat", "ExctnDisp", 1, "3.5"),
        ("ElastoDyn.dat", "PtfmXZIner", 1e6, "3.5"),
        ("ElastoDyn.dat", "PtfmRefxt", 2.0, "4.1"),
    ],
)
def test_a_feature_that_an_older_version_lacks_is_named(file, key, value, version, command, tmp_path):
    folder = copy_of("oc4-semi", tmp_path / "deck")
    line = set_input(folder / file, key, value)
    result = command("convert", folder, "--to", version, "-o", tmp_path / "out")
    assert result.exit_code == 2
    assert f"{file}:{line}: {key}: OpenFAST {version} has no such feature" in result.stderr
    assert not (tmp_path / "out").exists()


def test_aerodyn_14_is_refused_where_it_no_longer_exists(tmp_path):
    with pytest.raises(floatdeck.InputError, match="AeroDyn 14"):
        floatdeck.write(deck("barge"), tmp_path / "out", openfast_version="4.1")
    with pytest.raises(floatdeck.InputError, match="AeroDyn 14"):
        floatdeck.upscale("iti-barge", public("barge"))


def test_old_aerodynamic_switches_keep_their_meaning(tmp_path):
    folder = floatdeck.write(deck("oc4-semi"), tmp_path / "old", openfast_version="3.5").parent
    for key, value in {"WakeMod": 1, "DBEMT_Mod": 2, "AFAeroMod": 1, "UAMod": 3, "SkewMod": 1}.items():
        set_input(folder / "AeroDyn.dat", key, value)
    aero = converted(floatdeck.read(folder), "5.0", tmp_path / "new").turbine.aero
    assert [aero[key] for key in ("Wake_Mod", "DBEMT_Mod", "UA_Mod", "Skew_Mod")] == [1, 0, 0, 0]


def test_a_liquid_damper_keeps_its_kind_though_5_0_renumbered_it(tmp_path):
    for version, mode in (("4.1", "3"), ("5.0", "5")):
        files = render_deck(deck("nrel5-dev2024/StC_test_OC4Semi"), version).files
        modes = re.findall(r"(\d) +StC_DOF_MODE", b"".join(files.values()).decode(errors="replace"))
        assert mode in modes
        assert version == "4.1" or "3" not in modes


def test_an_old_controller_file_keeps_its_notch_and_modes(tmp_path):
    folder = copy_of("oc4-semi", tmp_path / "deck")
    path = folder / "DISCON.IN"
    newer = re.compile(r"! (F_NumNotch|F_Notch|F_GenSpdNotch|F_TwrTopNotch|VS_ConstPower|Fl_n|Fl_U)")
    kept = [line for line in path.read_text().splitlines() if not newer.search(line)]
    old = ["2 ! F_NotchType - tower top", "3.12 ! F_NotchCornerFreq - x", "0.0 0.25 ! F_NotchBetaNumDen - x"]
    path.write_text("\n".join([*kept, *old, ""]))
    set_input(path, "VS_ControlMode", 3)
    rosco = converted(floatdeck.read(folder), "5.0", tmp_path / "new").rosco
    assert (rosco["F_NumNotchFilts"], rosco["F_NotchFreqs"], rosco["F_NotchBetaDen"]) == (1, 3.12, 0.25)
    assert (rosco["F_TwrTopNotch_N"], rosco["F_GenSpdNotch_N"]) == (1, 0)
    assert (rosco["VS_ControlMode"], rosco["VS_ConstPower"]) == (2, 1)
    assert "F_NotchType" not in rosco


def test_the_polar_formulation_of_3_5_is_carried_both_ways(tmp_path):
    folder = floatdeck.write(deck("oc4-semi"), tmp_path / "old", openfast_version="3.5").parent
    set_input(folder / "AeroDyn.dat", "WakeMod", 12)
    new = converted(floatdeck.read(folder), "5.0", tmp_path / "new")
    assert [new.turbine.aero[key] for key in ("Wake_Mod", "BEM_Mod", "DBEMT_Mod")] == [1, 2, 2]
    assert re.search(rb"\n12 +WakeMod", render_deck(new, "3.5").files["AeroDyn.dat"])
