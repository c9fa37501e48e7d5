"""What OpenFAST runs is read: by position where it reads by position, and with no value demanded in vain."""

import re

import pytest

import floatdeck
from decks import codes, copy_of, deck, replace_text, set_input
from floatdeck.formats.rosco import discon


@pytest.fixture
def folder(tmp_path):
    return copy_of("oc4-semi", tmp_path / "deck")


def relabel(file, old, new):
    file.write_text(re.sub(old, new, file.read_text()))


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("main.fst", r" DT ", " Step "),
        ("main.fst", "CompSeaSt", "CompWaves"),
        ("main.fst", "EDFile", "Structure"),
        ("ElastoDynTower.dat", "TwFAM", "TwSSM"),
        ("ElastoDyn.dat", "PtfmRefxt", "PtfmRefzt"),
        ("ElastoDyn.dat", r"(?m)^(\S+) +[\w()]+ +- .*", r"\1"),
        ("ElastoDynBlade.dat", r"BldFl2Sh", "BldFl1Sh"),
        ("AeroDynBlade.dat", "NumBlNds", "Rows"),
        ("HydroDyn.dat", "PtfmVol0", "PtfmCOBxt"),
        ("AeroDyn.dat", r"ADBlFile\(.\)", "Blade"),
    ],
)
def test_labels_make_no_difference_where_openfast_ignores_them(file, old, new, folder):
    relabel(folder / file, old, new)
    read = floatdeck.read(folder)
    assert read == deck("oc4-semi")
    assert read.provenance.version == "5.0"
    assert "mislabelled-input" in codes(read.reading_notes(), "note")


@pytest.mark.parametrize("version", ["3.5", "4.1"])
def test_an_older_layout_is_told_by_its_lines(version, tmp_path):
    folder = floatdeck.write(deck("oc4-semi"), tmp_path / "old", openfast_version=version).parent
    clean = floatdeck.read(folder)
    relabel(folder / "main.fst", r"(?m)^(\S+) +[\w()]+ +- ", r"\1 Input - ")
    read = floatdeck.read(folder)
    assert (read, read.provenance.version) == (clean, version)


def test_lines_that_changed_places_are_read_as_openfast_reads_them(folder):
    lines = (folder / "ElastoDyn.dat").read_text().splitlines()
    hub, nacelle = (
        next(n for n, line in enumerate(lines) if f" {key} " in line) for key in ("HubMass", "NacMass")
    )
    lines[hub], lines[nacelle] = lines[nacelle], lines[hub]
    (folder / "ElastoDyn.dat").write_text("\n".join(lines))
    read = floatdeck.read(folder)
    assert read.turbine.structure["HubMass"] == deck("oc4-semi").turbine.structure["NacMass"]
    assert "mislabelled-input" in codes(read.reading_notes(), "warning")


def test_a_line_that_is_missing_is_still_named(folder):
    relabel(folder / "ElastoDyn.dat", r"(?m)^.* HubMass .*\n", "")
    with pytest.raises(floatdeck.InputError, match="HubMass: this input is missing"):
        floatdeck.read(folder)


@pytest.mark.parametrize(
    ("file", "key", "text", "value"),
    [("main.fst", "DT", "0.0125 0.005", 0.0125), ("ElastoDyn.dat", "NBlGages", "0 9", 0)],
)
def test_of_two_values_the_first_counts(file, key, text, value, folder):
    line = set_input(folder / file, key, text)
    read = floatdeck.read(folder)
    assert read.simulation.merged(read.turbine.structure.without("DT"))[key] == value
    assert [(f.severity, f.line) for f in read.reading_notes() if f.code == "spare-values"] == [
        ("warning", line)
    ]


def test_a_flag_is_its_first_letter(folder):
    set_input(folder / "ElastoDyn.dat", "GenDOF", "Flase")
    assert floatdeck.read(folder).turbine.structure["GenDOF"] is False


@pytest.mark.parametrize(("file", "key"), [("main.fst", "LinTimes"), ("ElastoDyn.dat", "TwrGagNd")])
def test_a_list_that_is_not_read_may_hold_anything(file, key, folder):
    set_input(folder / file, key, "unused")
    assert floatdeck.check(folder).ok


def test_air_is_demanded_only_of_a_deck_with_aerodynamics(folder):
    set_input(folder / "main.fst", "AirDens", 0)
    assert "out-of-range" in codes(floatdeck.check(folder).findings, "error")
    for key in ("CompAero", "CompInflow", "CompServo"):
        set_input(folder / "main.fst", key, 0)
    assert floatdeck.check(folder).periods_s["heave"] == pytest.approx(17.46, abs=0.05)
    larger = floatdeck.check(floatdeck.upscale(folder, scale=1.2))
    assert larger.rated["thrust_n"] == pytest.approx(750e3, rel=0.1)


@pytest.mark.parametrize("gone", ["HydroData/hull.3", "HydroDyn.dat", "MoorDyn.dat", "SeaState.dat"])
def test_of_a_turbines_deck_only_the_turbine_is_needed(gone, folder):
    (folder / gone).unlink()
    assert floatdeck.upscale("iti-barge", folder, scale=1.1) == floatdeck.upscale(
        "iti-barge", "oc4-semi", scale=1.1
    )


@pytest.mark.parametrize(
    ("absent", "name"),
    [("CompInflow|InflowFile|ChkptTime|Lin|MHK", "FAST 8.10 or older"), ("Lin|MHK", "FAST 8.12 or 8.15")],
)
def test_a_main_file_too_old_to_read_is_named(absent, name, folder):
    relabel(folder / "main.fst", rf"(?im)^.*({absent}).*\n", "")
    with pytest.raises(
        floatdeck.InputError, match=f"{name}, and the oldest that floatdeck reads is FAST 8.16"
    ):
        floatdeck.read(folder)


def two_bladed(folder):
    for key, value in {"NumBl": 2, "HubMass": 50_000, "UndSling": 0.5, "HubCM": 0.1, "Delta3": 60}.items():
        set_input(folder / "ElastoDyn.dat", key, value)
    set_input(folder / "ElastoDyn.dat", "HubIner", 108_000)
    return floatdeck.read(folder)


def test_a_two_bladed_hub_keeps_its_inertia_about_both_axes(tmp_path):
    """Before 4.2 both axes get (HubIner - HubMass (UndSling - HubCM)²) / cos² Delta3."""
    old = two_bladed(floatdeck.write(deck("oc4-semi"), tmp_path / "old", openfast_version="4.1").parent)
    new = floatdeck.read(floatdeck.write(old, tmp_path / "new", openfast_version="5.0"))
    assert (new.turbine.structure["HubIner"], new.turbine.structure["HubIner_Teeter"]) == (400_000, 108_000)
    back = floatdeck.write(new, tmp_path / "back", openfast_version="4.1")
    assert re.search(r"^108000 +HubIner ", back.with_name("ElastoDyn.dat").read_text(), re.MULTILINE)


def test_a_two_bladed_hub_that_an_older_version_cannot_hold_is_told(folder, command, tmp_path):
    set_input(folder / "ElastoDyn.dat", "HubIner_Teeter", 58_000)
    two_bladed(folder)
    result = command("convert", folder, "--to", "4.1", "-o", tmp_path / "out")
    assert "2e+05 kg m² about the shaft and not 1.08e+05" in result.stderr
    assert [change.key for change in floatdeck.diff(folder, tmp_path / "out").changes] == ["HubIner"]


@pytest.mark.skipif(discon.installed_library() is None, reason="needs the rosco package")
class TestOwnLibrary:
    @pytest.fixture
    def own(self, folder):
        (folder / "mine.so").write_bytes(b"")
        set_input(folder / "ServoDyn.dat", "DLL_FileName", '"mine.so"')
        return folder / "mine.so"

    def test_convert_keeps_it(self, own, command, tmp_path):
        command("convert", own.parent, "--to", "4.1", "-o", tmp_path / "out")
        assert str(own) in (tmp_path / "out/ServoDyn.dat").read_text()

    def test_it_gives_way_with_a_warning_where_it_cannot_read_the_new_settings(self, own, command, tmp_path):
        replace_text(own.with_name("DISCON.IN"), "! F_VSRefSpdCornerFreq", "! Gone")
        result = command("convert", own.parent, "--to", "4.1", "-o", tmp_path / "out")
        assert "warning [library-replaced]" in result.stderr
        assert str(discon.installed_library()) in (tmp_path / "out/ServoDyn.dat").read_text()

    def test_upscale_says_that_it_took_the_packages(self, own, command, tmp_path):
        assert (
            "library-replaced" in command("upscale", own.parent, "--scale", 1, "-o", tmp_path / "out").stderr
        )

    def test_one_that_is_missing_is_replaced_with_a_note(self, own, command, tmp_path):
        own.unlink()
        assert (
            "note [library-replaced]"
            in command("convert", own.parent, "--to", "4.1", "-o", tmp_path / "o").stderr
        )


def test_a_converted_deck_that_does_not_read_back_is_not_written(folder, command, tmp_path, monkeypatch):
    monkeypatch.setattr("floatdeck.formats.syntax.render.quote", lambda word: '"gone"')
    result = command("convert", folder, "--to", "4.1", "-o", tmp_path / "out")
    assert (result.exit_code, "does not read back" in result.stderr) == (2, True)
    assert not (tmp_path / "out").exists()
