"""Output channels by version. The right values are those of OpenFAST's source."""

import pytest

from decks import deck
from floatdeck.formats.modules.channels import channel_findings, with_known_channels
from floatdeck.model.values import Inputs


def listing(kind, *names):
    return (
        deck("oc4-semi").mooring.updated(OutList=names)
        if kind == "MoorDyn"
        else Inputs(kind, {"OutList": names})
    )


def written(kind, version, *names):
    return with_known_channels(listing(kind, *names), version)[0]["OutList"]


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("AeroDyn", "RtAeroFxg", "RtAeroFxi"),
        ("AeroDyn", "-B2FldMzg", "-B2FldMzi"),
        ("AeroDyn", "mrtaeromyg", "mrtaeromyi"),
        ("ServoDyn", "TTMD_YQD", "TStC1_YQD"),
        ("HydroDyn", "WavesF2xi", "B1WvsF2xi"),
        ("HydroDyn", "HdrStcMyi", "B1HdSMyi"),
        ("HydroDyn", "RdtnFzi", "B1RdtFzi"),
        ("HydroDyn", "AddFxi", "B1AddFxi"),
        ("HydroDyn", "WRPSurge", "PRPSurge"),
    ],
)
@pytest.mark.parametrize("version", ["3.5", "5.0"])
def test_a_retired_channel_is_renamed(kind, old, new, version):
    inputs, (note,) = with_known_channels(listing(kind, old), version)
    assert inputs["OutList"] == (new,)
    assert f"{old} to {new}" in note.message
    assert not channel_findings(inputs, version)


@pytest.mark.parametrize(
    ("kind", "name", "has", "lacks"),
    [
        ("ElastoDyn", "YawBrTAgxp", "4.0", "3.5"),
        ("ElastoDyn", "BldPRate1", "5.0", "4.2"),
        ("BeamDyn", "PAngAct", "4.2", "5.0"),
        ("AeroDyn", "NcFdx", "4.0", "3.5"),
        ("ServoDyn", "BlPitchM3", "5.0", "4.1"),
        ("HydroDyn", "Wave1Elev", "3.5", "4.0"),
        ("HydroDyn", "B1ADOF12D", "5.0", "4.2"),
    ],
)
def test_a_channel_of_another_version_is_dropped(kind, name, has, lacks):
    assert with_known_channels(listing(kind, name), has) == (listing(kind, name), [])
    inputs, (note,) = with_known_channels(listing(kind, name), lacks)
    assert inputs["OutList"] == ()
    assert f"Dropped: {name}." in note.message


def test_signs_and_case_are_read_as_openfast_reads_them():
    good = ("-RotSpeed", "_rotspeed", "mROTSPEED", "MRotSpeed")
    assert written("ElastoDyn", "5.0", *good, "--RotSpeed", "+RotSpeed", "m", "BldPitch4") == good
    assert not channel_findings(listing("HydroDyn", "M1N1Fdxi", "MM1N1Fdxi", "mJ1Vxi"), "5.0")


def test_an_heir_that_is_listed_already_is_not_doubled():
    assert written("AeroDyn", "5.0", "RtAeroFxg", "RtTSR", "rtaerofxi") == ("RtTSR", "rtaerofxi")


def test_the_lists_for_every_node():
    aero = Inputs(
        "AeroDyn", {"OutList": ("Fx",), "BldNd_BladesOut": 1, "BldNd_OutList": ("Cl_Static", "-Fx", "No")}
    )
    inputs, notes = with_known_channels(aero, "5.0")
    assert (inputs["OutList"], inputs["BldNd_OutList"], len(notes)) == ((), ("Cl_qs", "-Fx"), 1)
    idle = aero.updated(OutList=(), BldNd_BladesOut=0)
    assert with_known_channels(idle, "5.0") == (idle, [])
    beam = Inputs("BeamDyn", {"OutList": (), "BldNd_OutList": ("TDxr", "-TDxr", "MxL")})
    assert with_known_channels(beam, "5.0")[0]["BldNd_OutList"] == ("TDxr", "MxL")


def test_moordyn_keeps_what_it_only_warns_of_and_loses_lines_that_are_not_there():
    good = ("FairTen3", "anchten1", "Con2fx", "Point6PZ", "L1N4T", "Line2NBFz", "L3TenA")
    assert not channel_findings(listing("MoorDyn", *good), "5.0")
    assert written("MoorDyn", "5.0", *good, "fx", "FairTen4", "Body1Px", "FairTen") == (*good, "fx")


@pytest.mark.parametrize(
    ("kind", "name", "version", "severity"),
    [
        ("AeroDyn", "RtAeroFxg", "5.0", "error"),
        ("AeroDyn", "RtAeroFxg", "3.5", "warning"),
        ("InflowWind", "WindVxi", "3.5", "error"),
        ("HydroDyn", "WavesFxi", "5.0", "note"),
        ("SeaState", "Wave0Elev", "4.0", "note"),
        ("MoorDyn", "fx", "5.0", "note"),
        ("MoorDyn", "FairTen", "5.0", "error"),
    ],
)
def test_a_finding_is_an_error_where_openfast_stops(kind, name, version, severity):
    (found,) = channel_findings(listing(kind, name), version)
    assert (found.severity, found.code) == (severity, "unknown-channel")
    assert name in found.message


def test_a_deck_from_before_3_5_is_not_judged():
    assert not channel_findings(listing("AeroDyn", "RtAeroFxg"), "3.4 or older")
