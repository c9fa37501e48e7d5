"""What stops OpenFAST is an error that names the cause, and no reason to refuse the deck."""

import json
import re
import sys
from dataclasses import replace

import pytest

import floatdeck
from decks import ROOT, codes, copy_of, deck, set_input, with_damper
from floatdeck.checks import library
from floatdeck.checks.ranges import range_findings
from floatdeck.checks.rules import input_findings, relative_to
from floatdeck.formats.rosco import discon
from floatdeck.formats.syntax.layout import layout
from floatdeck.physics.analysis import Analysis
from foreseen import ED, FST, MD, SEA, SERVO, STOPS, WIND, qtf, text, wind_field
from planting import as_version, cells, keyed, steps

needs_rosco = pytest.mark.skipif(not discon.installed_library(), reason="needs the rosco package")


@pytest.fixture
def folder(tmp_path):
    copied = copy_of("oc3-spar", tmp_path / "deck")
    set_input(copied / SERVO, "DLL_FileName", f'"{discon.installed_library()}"')
    return copied


def errors(folder):
    return [found for found in floatdeck.check(folder).findings if found.severity == "error"]


def input_errors(folder):
    """Those that need no physics, which is most of a check's time."""
    read = floatdeck.read(folder)
    return [relative_to(read, found) for found in input_findings(read) if found.severity == "error"]


@pytest.mark.parametrize(("code", "words", "plant"), STOPS, ids=[f"{s[0]}-{n}" for n, s in enumerate(STOPS)])
def test_a_stop_is_foreseen_at_its_place(code, words, plant, folder):
    if code.startswith("controller") and not discon.installed_library():
        pytest.skip("needs the rosco package")
    file, line = plant(folder)
    found = (errors if "DOF" in words else input_errors)(folder)
    assert any(
        (one.code, one.file, one.line) == (code, file, line or one.line) and words in one.message
        for one in found
    ), found


def test_what_openfast_does_not_look_at_may_be_out_of_range(folder):
    steps(
        keyed(WIND, "RefLength", -1, Z0=0),
        keyed(ED, "TeetMod", 7, Delta3=120),
        keyed(SERVO, "SIG_PORt", 0, GenModel=9),
        keyed(SEA, "CurrDIV", -1, WaveNDir=0),
        keyed(FST, "TrimCase", 9, LinInputs=9, OutFileFmt=-2),
        keyed("AeroDyn.dat", "UA_Mod", -1),
        text(SEA, "---------------------- WAVES", "\n! a remark\n--- WAVES"),
        text(ED, "True                   FlapDOF1", "\nTrue FlapDOF1"),
        qtf((0, 0), (0, 30), (30, 0), (30, 30)),
        keyed(SEA, "WaveDir", 15),
        wind_field(6, periodic=True),
    )(folder)
    assert errors(folder) == []


def test_a_range_is_that_of_the_decks_version_and_convert_reports_it(folder, command, tmp_path):
    set_input(folder / SEA, "WaveMod", 0)
    set_input(folder / SEA, "WaveTp", 0)
    assert range_findings(floatdeck.read(folder)) == []
    result = command("convert", folder, "--to", "4.1", "-o", tmp_path / "old", "--json")
    (found,) = (one for one in json.loads(result.stdout)["findings"] if one["severity"] == "error")
    assert (result.exit_code, found["code"], found["file"]) == (
        0,
        "out-of-range",
        str(tmp_path / "old" / SEA),
    )
    assert "WaveTp" in (tmp_path / "old" / SEA).read_text().splitlines()[found["line"] - 1]


def test_generalised_modes_with_their_rows_are_kept_and_are_no_error(folder, tmp_path):
    spar = floatdeck.read(folder)
    square = tuple(tuple(float(8 * i + j) for j in range(8)) for i in range(8))
    hydro = spar.floater.hydro.updated(
        dict.fromkeys(("AddCLin", "AddBLin", "AddBQuad"), square), NAddDOF=(2,), AddF0=((1.0,),) * 8
    )
    flexible = floatdeck.write(replace(spar, floater=replace(spar.floater, hydro=hydro)), tmp_path / "new")
    assert floatdeck.read(flexible).floater.hydro == hydro
    assert errors(flexible) == []


def test_convert_reports_a_setting_that_rosco_refuses(folder, command, tmp_path):
    settings = folder / "DISCON.IN"
    settings.write_text(re.sub(r"(?m)^\S+(\s+! PC_MinRat)", r"0.1\1", settings.read_text()))
    result = command("convert", folder, "--to", "5.0", "-o", tmp_path / "new")
    assert "PC_MinRat is 0.1, but it must be below 0" in result.stderr


def test_convert_finds_ranges(folder, command, tmp_path):
    set_input(folder / WIND, "HWindSpeed", 0)
    assert "HWindSpeed is 0" in command("convert", folder, "--to", "5.0", "-o", tmp_path / "new").stderr


def test_a_deck_that_cannot_be_computed_with_is_still_read_compared_and_converted(folder, command, tmp_path):
    steps(keyed(ED, "GBRatio", 0, TwrNodes=0), cells(MD, "MassDen", 1, EA=-1))(folder)
    result = floatdeck.check(folder)
    assert {"out-of-range", "impossible-value"} <= codes(result.findings, "error")
    assert result.mass_kg is result.matrices is result.rated["thrust_n"] is None
    assert {"GBRatio", "TwrNodes"} <= {change.key for change in floatdeck.diff("oc3-spar", folder).changes}
    assert command("convert", folder, "--to", "4.1", "-o", tmp_path / "old").exit_code == 0
    with pytest.raises(floatdeck.InputError, match="GBRatio"):
        floatdeck.upscale(floatdeck.read(folder), scale=1.2)


def test_every_name_in_a_templates_limits_is_an_input():
    kinds = [path.stem for path in (ROOT / "templates").glob("[A-Z]*.j2") if path.stem != "TurbSim"]
    known = {
        kind: {
            name for key, field in layout(kind).items() for name in (key, *(c.name for c in field.columns))
        }
        for kind in kinds
    }
    words, seen = {"True", "False", "WARNING", "SEVERE", "FATAL", "RK2", "RK4"}, 0
    words |= {"Fixed", "Pinned", "Vessel", "VesselPinned", "Free", "Body"}
    for kind in kinds:
        for allow in (allow for field in layout(kind).values() for allow in field.limits.values()):
            spelling = allow if isinstance(allow, str) else " ".join(allow.values())
            for owner, name in re.findall(r"\b(?:([A-Z]\w+)\.)?([A-Z]\w*)", spelling):
                assert name in known[owner or kind] | words, (kind, spelling)
                seen += 1
    assert seen > 500


@needs_rosco
def test_the_shaft_of_the_iea_15_mw_needs_the_step_that_is_named(tmp_path):
    folder = floatdeck.write(deck("volturnus-s"), tmp_path / "deck").parent
    steps(keyed(FST, "ModCoupling", 1), keyed(ED, "DrTrDOF", True))(folder)
    (found,) = errors(folder)
    assert found.code == "time-step-too-long"
    assert "shaft's torsion" in found.message
    step = float(re.search(r"Set DT to (\S+) s", found.message)[1])
    assert 0.002 <= step <= 0.003125  # OpenFAST 5.0 runs at these


def test_a_wind_field_runs_out_half_its_width_early(folder):
    steps(wind_field(14), keyed(FST, "TMax", 20))(folder)
    (found,) = input_errors(folder)
    assert float(re.search(r"after about (\S+) s", found.message)[1]) == pytest.approx(14 - 70 / 12, abs=1)


def test_a_platform_damper_needs_tight_coupling_in_5_0(folder):
    assert "loose-coupling" in codes(input_errors(with_damper(folder, "S")))
    set_input(folder / FST, "ModCoupling", 3)
    assert input_errors(folder) == []


def test_rosco_is_advised_only_where_it_is_absent(folder, monkeypatch):
    set_input(folder / SERVO, "DLL_FileName", '"gone.dll"')
    analysis = Analysis(floatdeck.read(folder))
    for installed, advised in ((folder, False), (None, True)):
        monkeypatch.setattr(discon, "installed_library", lambda installed=installed: installed)
        (found,) = library.library(analysis)
        assert ("pip install --no-deps rosco" in found.message) == advised
        assert ("for Windows" in found.message) == (sys.platform != "win32")


def test_a_file_of_another_version_is_named_in_a_sentence(folder):
    (folder / MD).write_text(
        "--- MoorDyn\nold\nFalse Echo\n--- LINE TYPES\n1 NTypes\nName\n(-)\nmain 0.09 77.7 3.8e8 -0.8 1 0 1.6 0.1\n"
        "--- CONNECTION PROPERTIES\n2 NConnects\nNode\n(-)\n1 fixed 853.87 0 -320 0 0 0 0 0 0 0\n"
        "2 vessel 5.2 0 -70 0 0 0 0 0 0 0\n--- LINE PROPERTIES\n1 NLines\nLine\n(-)\n1 main 902.2 20 1 2 -\n"
    )
    (found,) = floatdeck.read(folder).provenance.notes
    assert found.message.startswith(
        "This file is laid out for MoorDyn 1, which no release of OpenFAST from 3.5"
    )


def test_a_main_file_that_lacks_one_line_is_an_error(folder):
    as_version("4.1")(folder)
    lines = (folder / FST).read_text().splitlines(keepends=True)
    (folder / FST).write_text("".join(line for line in lines if " Patm " not in line))
    assert any("lacks Patm" in found.message for found in input_errors(folder))
