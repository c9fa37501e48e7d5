"""A load case of three hours outlasts the 9999.9 s by which decks switch their events off."""

import pytest

import floatdeck
from decks import set_input
from floatdeck.jobs.running.program import Program
from runs import run_in
from scenarios import Scenario, write_source

pytestmark = pytest.mark.openfast
CONDITION = "name,wind_speed_m_s,wave_height_m,wave_period_s,duration_s\nlong,14,2,8,10800\n"
BENDING = ("FlapDOF1", "EdgeDOF", "TwFADOF1", "TwSSDOF1")


def test_a_load_case_of_three_hours_makes_power_to_its_end(tmp_path):
    program = Program.find()
    coarse = {f"ElastoDyn.{switch}": False for switch in BENDING} | {"main.DT": 0.1, "main.DT_Out": 1}
    source = write_source(
        Scenario("semi", "operating", program.version, program.version, coarse), tmp_path / "semi"
    )
    set_input(source.with_name("MoorDyn.dat"), "dtM", 0.005)
    (tmp_path / "site.csv").write_text(CONDITION)
    (main,) = floatdeck.cases(source, tmp_path / "site.csv", tmp_path / "runs")
    series = run_in(program, main, timeout=7200)
    late = series["time"] > 10_000
    power = series["genpwr"][late] / 1e3
    print(f"to {series['time'][-1]:g} s; after 10,000 s, {power.min():.2f} to {power.max():.2f} MW")
    assert series["time"][-1] > 10_800
    assert power == pytest.approx(10, rel=0.05)
