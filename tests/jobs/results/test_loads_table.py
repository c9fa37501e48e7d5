"""The loads table of a folder whose outputs are sines, against closed forms."""

import csv
import json
import math
import os
import shutil

import numpy as np
import pytest

import floatdeck
import stand_in
from decks import codes, deck, set_input
from floatdeck.formats.outputs import Output
from floatdeck.formats.run_state import divergence
from floatdeck.jobs.results.quantities import least_clearances, quantities
from floatdeck.physics.analysis import Analysis
from sites import GAINS, NORMAL, STORM, site
from studies import run_of, study_in

pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="the stand-in is a script"),
    pytest.mark.xdist_group("study"),
]
YEAR = 365.25 * 86400


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    floatdeck.run(study_in(folder), openfast=stand_in.install(folder))
    return folder / "runs"


@pytest.fixture(scope="module")
def results(finished):
    return floatdeck.results(finished)


@pytest.fixture
def study(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "runs")


def sizes(study, name):
    """The stand-in's factor on the amplitudes of each seed."""
    seas = (run_of(study, name, seed) / "SeaState.dat" for seed in (1, 2))
    return np.array(
        [stand_in.stated(sea, "WaveHs") * (1 + stand_in.stated(sea, "WaveSeed(1)") % 2 / 10) for sea in seas]
    )


def damage(study, amplitude, slope):
    """The sum of ranges to the power `slope` in a second of the life."""
    each = (
        share * np.mean((2 * amplitude * sizes(study, name)) ** slope)
        for name, share in (("breeze", 0.75), ("gale", 0.25))
    )
    return sum(each) / stand_in.PERIOD


def test_an_extreme_is_the_mean_of_the_seeds_maxima_times_the_load_factor(finished, results):
    normal, storm = results.dlcs
    tops = 1e6 + 3e4 * sizes(finished, "storm")
    found = storm["extremes"]["line_tension_n"]
    assert (storm["dlc"], found["max"], found["max_design"]) == (
        "6.1",
        pytest.approx(tops.mean()),
        pytest.approx(1.35 * tops.mean()),
    )
    assert found["max_scatter"] == pytest.approx(tops.std(ddof=1)) and "storm" in found["max_run"]
    assert storm["channels"]["FairTen3"]["max_design"] == found["max_design"]
    assert storm["channels"]["PtfmPitch"]["max_design"] is None
    assert normal["extremes"]["tower_moment_nm"]["max_load_case"] == "gale"
    assert results.extremes["line_tension_n"]["max"] == pytest.approx(tops.mean())


def test_lives_dels_and_energy_are_the_closed_forms(finished, results):
    diameter = float(
        next(one.message for one in results.findings if one.code == "line-material")
        .split(" mm")[0]
        .split()[-1]
    )
    life = 6e10 / damage(finished, 3e4 / (2 * math.pi / 4 * diameter**2), 3) / YEAR
    assert (results.fatigue["line"], results.fatigue["line_life_years"]) == (3, pytest.approx(life, rel=0.05))
    assert [one["life_years"] / results.fatigue["line_life_years"] for one in results.lines] == pytest.approx(
        [27, 27 / 8, 1], rel=1e-4
    )
    moment = damage(finished, 3e6, 4) ** 0.25
    assert results.lifetime_dels["TwrBsMyt"]["del"]["4"] == pytest.approx(moment / 1e3)
    sides = {one["side_deg"]: one["equivalent_moment_nm"] for one in results.tower_base}
    assert (sides[0], sides[45], sides[135]) == pytest.approx((moment, math.sqrt(2) * moment, 0), abs=10)
    assert results.fatigue["tower_equivalent_moment_nm"] == pytest.approx(sides[45])
    assert results.energy["annual_mwh"] == pytest.approx(4 * 8766)


def test_it_has_the_keys_of_loads_and_loads_itself_as_the_prediction(finished, results):
    loads, found = floatdeck.loads(deck("oc3-spar"), finished / "site.yaml"), results.to_dict()
    assert isinstance(results, floatdeck.Loads) and results.ok and loads.to_dict().keys() <= found.keys()
    assert found["predicted"]["fatigue"] == pytest.approx(loads.fatigue, rel=1e-4)
    for simulated, predicted in zip(results.conditions, loads.conditions, strict=True):
        assert predicted.keys() <= simulated.keys()
        assert simulated["predicted"]["pitch_deg"] == pytest.approx(predicted["pitch_deg"], rel=1e-3)
    assert json.loads(json.dumps(found)) == found


def test_runs_that_cannot_be_used_are_named_and_never_left_out_in_silence(study, command):
    (run_of(study, "gale") / "main.out").unlink()
    set_input(run_of(study, "storm") / "SeaState.dat", "WaveHs", 9)
    partial = floatdeck.results(study)
    assert [run["state"] for run in partial.runs] == ["done", "done", "missing", "done", "stale", "done"]
    assert {"run-missing", "run-stale", "seeds-lacking"} <= codes(partial.findings) and not partial.ok
    with (run_of(study, "gale", 2) / "main.out").open("r+") as output:
        output.truncate(9000)
    result = command("results", study, "--json")
    found = json.loads(result.stdout)
    assert result.exit_code == 1 and run_of(study, "gale", 2).name in str(found["findings"])
    lifelong = [
        *[*found["fatigue"].values()][:3],
        found["energy"]["annual_mwh"],
        found["lines"][0]["life_years"],
    ]
    assert (
        lifelong == [None] * 5
        and found["lifetime_dels"] == {}
        and found["extremes"]["pitch_deg"]["max"] is None
    )


def test_a_folder_of_the_first_release_gives_the_same_table(study, results):
    shutil.rmtree(study / "source")
    (study / "site.yaml").unlink()
    rows = [row[:15] for row in csv.reader((study / "runs.csv").read_text().splitlines())]
    (study / "runs.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    early = floatdeck.results(study)
    assert early.fatigue == results.fatigue and [one["load_factor"] for one in early.dlcs] == [1, 1.35]
    assert early.lines[1]["predicted_life_years"] == pytest.approx(
        results.lines[1]["predicted_life_years"], rel=0.01
    )


def test_the_report_and_the_tables(finished, command, tmp_path):
    result = command("results", finished, "--report", tmp_path / "r.html", "--csv", tmp_path / "tables")
    assert result.exit_code == 0 and "DLC 6.1, load factor 1.35: 2 runs" in result.stdout
    page = (tmp_path / "r.html").read_text()
    assert all(f'<figure id="{name}' in page for name in ("series-", "spectra-", "damage", "tower"))
    rows = list(csv.DictReader((tmp_path / "tables/channels.csv").read_text().splitlines()))
    assert len(rows) == 6 * 17 and float(rows[0]["del.4"]) == pytest.approx(
        2 * float(rows[0]["max"]) * 0.1**0.25
    )


def test_a_designs_limits_are_held_against_its_runs(tmp_path):
    options = {"scale": 1, "controller": GAINS, "mooring": {"kind": "chain"}, "openfast_version": "5.0"}
    short = tmp_path / "site.csv"
    short.write_text("duration_s,600\n" + site(NORMAL, STORM).read_text())
    floatdeck.write(floatdeck.upscale("oc3-spar", site=short, **options), tmp_path / "design")
    floatdeck.cases(tmp_path / "design", short, tmp_path / "runs")
    floatdeck.run(tmp_path / "runs", openfast=stand_in.install(tmp_path))
    rows = {row["id"]: row for row in floatdeck.results(tmp_path / "runs").limits}
    size = (
        stand_in.stated(run_of(tmp_path / "runs", "storm") / "SeaState.dat", "WaveSeed(1)") % 2 / 10 + 1
    ) * 10.68
    tension = rows["tension"]
    assert tension["simulated_share"] == pytest.approx(
        (1.5 * 1000 + 2.2 * 30 * size) / tension["limit"], rel=1e-3
    )
    assert rows["greatest_offset"]["simulated_value"] == pytest.approx(0.1 * size * math.sqrt(2), rel=1e-3)
    unsimulated = {name for name, row in rows.items() if row["simulated_share"] is None}
    assert unsimulated.isdisjoint(
        {"line_fatigue", "tower_stress", "tower_fatigue", "overspeed", "acceleration", "uplift", "air_gap"}
    )
    assert "area_ratio" in unsimulated


def test_the_air_gap_follows_a_wave_to_where_the_deck_is():
    analysis, time = Analysis(deck("oc3-spar")), np.linspace(0, 100, 1001)
    phase, length = 2 * np.pi * time / 10, 9.80665 * 100 / (2 * np.pi)
    names = ["PtfmSurge", "PtfmSway", "PtfmHeave", "PtfmRoll", "PtfmPitch", "Wave1Elev"]
    records = np.column_stack([0 * time, 0 * time, 3 * np.sin(phase), 0 * time, 0 * time, 3 * np.cos(phase)])
    output = Output("", time, names, ["m"] * 6, records, np.ones(6), np.zeros(6))
    places = [np.array([[0, way * length / 4, 10.0]]) for way in (1, -1)]
    # A quarter of a wave downstream the water rises with the hull, and upstream against it.
    gaps = least_clearances(output, analysis, 90, places, np.array([[0, 0, -120.0]]))
    assert gaps == pytest.approx([10, 4, 320 - 120 - 3], abs=0.05)


def test_diff_of_two_folders_names_the_load_case_and_the_lifetime(finished, study, command, tmp_path):
    assert command("diff", finished, study).exit_code == 0
    for seed in (1, 2):
        set_input(run_of(study, "gale", seed) / "SeaState.dat", "WaveHs", 3.3)
    assert "is stale" in command("diff", finished, study).stdout
    floatdeck.run(study, openfast=stand_in.install(tmp_path))
    result = command("diff", finished, study, "--json")
    changes = json.loads(result.stdout)["changes"]
    assert result.exit_code == 1 and {one["load_case"] for one in changes} == {"gale", "lifetime"}
    (change,) = (
        one
        for one in changes
        if (one["load_case"], one["channel"], one["figure"]) == ("gale", "TwrBsMyt", "std")
    )
    assert change["new"] == pytest.approx(1.1 * change["old"])
    assert command("diff", finished, study, "--rtol", 0.1).exit_code == 0


def test_the_least_tension_is_of_the_slackest_line_and_no_factor_eases_it(results):
    storm = results.dlcs[1]
    least = min(one["min"] for name, one in storm["channels"].items() if name.startswith("FairTen"))
    assert storm["extremes"]["least_line_tension_n"]["min"] == pytest.approx(least)
    assert storm["extremes"]["line_tension_n"]["min_design"] == storm["extremes"]["line_tension_n"]["min"]


def test_a_wind_across_x_has_its_moment_and_acceleration_along_the_wind():
    condition = {"wave_height_m": 3, "wave_period_s": 9, "wind_speed_m_s": 12, "turbulence": 0.1}
    site = {"conditions": [condition | {"wind_heading_deg": heading} for heading in (0, 90)]}
    along_x, across = floatdeck.loads(deck("mit-tlp"), site).conditions
    assert along_x["tower_moment_along_wind_nm"] == along_x["tower_moment_nm"]
    assert across["tower_moment_along_wind_nm"]["mean"] == pytest.approx(
        along_x["tower_moment_nm"]["mean"], rel=0.05
    )
    names = ["TwrBsMxt", "TwrBsMyt", "YawBrTAxp", "YawBrTAyp"]
    output = Output(
        "",
        np.zeros(1),
        names,
        ["kN-m"] * 2 + ["m/s^2"] * 2,
        np.array([[-7.0, 1, 2, 3]]),
        np.ones(4),
        np.zeros(4),
    )
    found = quantities(output, 90)
    assert (found["tower_moment_along_wind_nm"], found["nacelle_acceleration_along_wind_m_s2"]) == (7e3, 3)


def test_a_table_of_runs_that_lost_or_repeats_a_row_is_not_taken_in_silence(study):
    heading, first, *rows = (study / "runs.csv").read_text().splitlines(keepends=True)
    (study / "runs.csv").write_text("".join([heading, *rows]))
    assert {"probabilities-differ", "table-edited"} <= codes((found := floatdeck.results(study)).findings)
    assert not found.ok
    (study / "runs.csv").write_text("".join([heading, first, first, *rows]))
    with pytest.raises(floatdeck.InputError, match="two rows"):
        floatdeck.results(study)


def test_nan_in_a_packed_file_is_a_divergence():
    names = [f"Ptfm{one}" for one in ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")]
    stored = np.array([[-32768] * 6, [5] * 6, [32767] * 6], dtype=np.int16)
    output = Output("", np.arange(3.0), names, ["m"] * 6, stored, np.full(6, 1e4), np.zeros(6))
    assert "NaN at 2 s" in divergence(output)
    stored[2, :3] = 0
    assert divergence(output) is None
