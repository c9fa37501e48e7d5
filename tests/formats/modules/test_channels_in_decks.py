"""Output channels through check, convert, upscale and diff."""

import pytest

import floatdeck
from decks import public, replace_text


def with_channel(folder, file, name):
    floatdeck.write(floatdeck.read("oc4-semi"), folder, openfast_version="5.0")
    replace_text(folder / file, "\nEND", f'\n"{name}"\nEND')
    return folder


@pytest.fixture
def retired(tmp_path):
    return with_channel(tmp_path / "d", "AeroDyn.dat", "RtAeroFxg")


def test_check_names_a_channel_that_stops_openfast(command, retired):
    result = command("check", retired)
    assert result.exit_code == 1
    assert "unknown-channel" in result.stdout
    assert "RtAeroFxi" in result.stdout


@pytest.mark.parametrize("job", [("convert", "--to", "5.0"), ("upscale", "--rating", "7.5")])
def test_a_written_deck_has_the_new_name(command, retired, tmp_path, job):
    result = command(job[0], retired, *job[1:], "-o", tmp_path / "new")
    assert result.exit_code == 0
    if job[0] == "convert":  # upscale reports the source's findings too
        assert "unknown-channel" not in result.stdout + result.stderr
    channels = floatdeck.read(tmp_path / "new").turbine.aero["OutList"]
    assert "RtAeroFxi" in channels
    assert "RtAeroFxg" not in channels


@pytest.mark.parametrize(
    ("file", "name", "changed"),
    [
        ("AeroDyn.dat", "RtAeroFxg", ["OutList"]),
        ("HydroDyn.dat", "WavesFxi", []),
        ("HydroDyn.dat", "M1N1FAxi", []),
        ("HydroDyn.dat", "Wave1Elev", []),
    ],
)
def test_diff_counts_a_mended_channel_only_if_it_stopped_openfast(tmp_path, file, name, changed):
    stored = with_channel(tmp_path / "stored", file, name)
    floatdeck.write(floatdeck.read(stored), tmp_path / "fresh")
    assert name not in (tmp_path / "fresh" / file).read_text()
    assert [change.key for change in floatdeck.diff(stored, tmp_path / "fresh").changes] == changed


def test_a_monopiles_turbine_on_a_spar_records_motions_and_tensions():
    design = floatdeck.upscale("oc3-spar", public("iea10"))
    assert {"PtfmSurge", "PtfmHeave", "PtfmPitch"} <= set(design.turbine.structure["OutList"])
    assert "FairTen3" in design.mooring["OutList"]
