"""Whatever writes a deck says what `check` foresees for it, and leaves no "never" within its run."""

import json
import logging

import pytest

import floatdeck
from decks import codes, copy_of, replace_text, set_input, with_damper
from floatdeck.checks.events import timed_events
from floatdeck.jobs.load_deck import load

CALM_GALE = "name,rotor,wind_speed_m_s,wave_height_m,wave_period_s\ngale,parked,40,10,13\n"
THREE_HOURS = "name,wind_speed_m_s,turbulence,wave_height_m,wave_period_s,duration_s\nlong,14,0,2,8,10800\n"
STOPS = ("TimGenOf", "TPitManS(1)", "TPitManS(2)", "TPitManS(3)", "TYawManS", "THSSBrDp")


@pytest.fixture
def spar(tmp_path):
    return copy_of("oc3-spar", tmp_path / "spar")


def cases_of(command, folder, table):
    site = folder.with_name("site.csv")
    site.write_text(table)
    printed = json.loads(
        command("cases", folder, "--site", site, "-o", site.with_name("runs"), "--json").stdout
    )
    return floatdeck.read(site.with_name("runs") / printed["runs"][0]["main_file"]), printed["findings"]


def said(findings, severity=None):
    return {found["code"] for found in findings if severity in (None, found["severity"])}


def stops_within_run(deck):
    return [key for key in STOPS if deck.controller.servo[key] <= deck.simulation["TMax"]]


def test_a_three_hour_load_case_reaches_nothing_that_its_source_does_not(spar, command):
    set_input(spar / "ServoDyn.dat", "TYawManS", 1000)  # beyond the source's 300 s
    run, findings = cases_of(command, spar, THREE_HOURS)
    assert run.simulation["TMax"] > 10800 and not stops_within_run(run)
    assert run.controller.servo["TimGenOn"] == 0
    assert "TYawManS = 1000" in next(one["message"] for one in findings if one["code"] == "event-postponed")


def test_a_load_case_keeps_the_shutdown_of_its_source_and_warns_of_it(spar, command):
    set_input(spar / "ServoDyn.dat", "TimGenOf", 100)
    run, findings = cases_of(command, spar, THREE_HOURS)
    assert stops_within_run(run) == ["TimGenOf"] and "event-within-run" in said(findings, "warning")


@pytest.mark.parametrize(("time", "kept"), [(9999.9, False), (999, False), (9000, True)])
def test_a_time_of_nines_is_put_beyond_a_run_that_reaches_it(spar, tmp_path, caplog, time, kept):
    set_input(spar / "main.fst", "TMax", 10800)
    set_input(spar / "ServoDyn.dat", "TimGenOf", time)
    with (spar / "DISCON.IN").open("a") as settings:  # of two values, ROSCO takes the last
        settings.write("2 ! PF_Mode\n9999 9999 9999 ! PF_TimeStuck\n")
    with caplog.at_level(logging.WARNING, "floatdeck"):
        written = floatdeck.read(floatdeck.write(floatdeck.read(spar), tmp_path / "out"))
    reached = {one.key for one in timed_events(written) if 0 < min(one.times) <= 10800}
    assert reached == ({"TimGenOf"} if kept else set())
    assert "PF_TimeStuck = 9999" in caplog.text and ("TimGenOf" in caplog.text) != kept


@pytest.mark.parametrize("stop", ["TimGenOf", "TYawManS"])
def test_a_stop_at_the_start_of_a_load_case_is_warned_of(spar, command, stop):
    set_input(spar / "ServoDyn.dat", stop, 0)
    findings = cases_of(command, spar, THREE_HOURS)[1]
    assert stop in next(one["message"] for one in findings if one["code"] == "event-within-run")


def test_a_line_that_never_fails_in_the_source_holds_through_a_long_load_case(spar, command):
    failures = (
        "--- FAILURE ---\nID Point Lines FailTime FailTen\n() () () (s) (N)\n1 P2 1 9999.9 0\n2 P4 2 0 1e8\n"
    )
    replace_text(spar / "MoorDyn.dat", "---------------------- OPTIONS", f"{failures}--- OPTIONS")
    run = cases_of(command, spar, THREE_HOURS)[0]
    assert [row["FailTime"] for row in run.mooring.table("Failure")] == [99999.9, 0]


@pytest.mark.parametrize("place", "NS")
def test_a_parked_load_case_keeps_the_library_of_its_damper_and_no_manoeuvre(spar, command, place):
    set_input(with_damper(spar, place, StC_CMODE=5, StC_CChan=(1,)) / "ServoDyn.dat", "TPitManS(1)", 0)
    run = cases_of(command, spar, CALM_GALE)[0]
    assert run.controller.library.endswith("libdiscon.so") and run.rosco
    assert not stops_within_run(run)


def test_a_load_case_never_linearizes(spar, command):
    set_input(spar / "main.fst", "Linearize", True)
    run, findings = cases_of(command, spar, CALM_GALE)
    assert not run.simulation["Linearize"] and not said(findings, "error")


def test_a_long_design_reaches_no_stop():
    assert not stops_within_run(floatdeck.upscale("oc3-spar", scale=1, site={"duration_s": 10800}))


def test_a_parked_load_case_with_a_damper_stays_feathered(spar, command):
    run, _ = cases_of(command, with_damper(spar, "N"), CALM_GALE)
    assert [run.controller.servo[f"PitNeut({n})"] for n in (1, 2, 3)] == [90, 90, 90]


def test_cases_switches_wave_loads_on_and_says_all_that_loads_says(spar, command):
    set_input(spar / "HydroDyn.dat", "ExctnMod", 0)
    for key in ("Sg", "Sw", "Hv", "R", "P", "Y"):
        set_input(spar / "ElastoDyn.dat", f"Ptfm{key}DOF", False)
    run, findings = cases_of(command, spar, CALM_GALE)
    assert run.floater.hydro["ExctnMod"] == 1
    assert {"no-excitation", "platform-locked"} <= said(findings, "warning")
    assert codes(floatdeck.loads(spar, spar.with_name("site.csv")).findings) <= said(findings)


def test_convert_write_and_cases_say_what_check_foresees(tmp_path, command, caplog):
    semi = copy_of("oc4-semi", tmp_path / "semi")
    set_input(semi / "ElastoDyn.dat", "PtfmSurge", 25)
    set_input(semi / "MoorDyn.dat", "CdScaleIC", 10)
    set_input(semi / "ServoDyn.dat", "DLL_FileName", '"control.dll"')
    (semi / "control.dll").write_bytes(b"MZ" + bytes(100))
    (semi / "DISCON.IN").write_text("the settings of another controller\n")

    printed = json.loads(command("convert", semi, "--to", "4.1", "-o", tmp_path / "out", "--json").stdout)
    foreseen = [one for one in floatdeck.check(tmp_path / "out").findings if one.severity != "note"]
    assert "controller-library" in codes(foreseen, "error") and "MoorDyn.dat" in {
        one.file for one in foreseen
    }
    told = {(one["message"], one["file"], one["line"]) for one in printed["findings"]}
    assert {(one.message, str(tmp_path / "out" / one.file), one.line) for one in foreseen} <= told

    with caplog.at_level(logging.WARNING, "floatdeck"):
        floatdeck.write(floatdeck.read(semi), tmp_path / "written", openfast_version="4.1")
    assert {one.message for one in foreseen} <= set(caplog.messages)
    assert "controller-library" in said(cases_of(command, semi, THREE_HOURS)[1], "error")


def test_a_floater_whose_wind_is_not_read_is_not_said_to_be_in_still_air():
    floater = load("oc3-spar", part="floater")
    assert floater.site.wind is None
    assert "rotor-in-still-air" not in codes(floatdeck.check(floater).findings)
