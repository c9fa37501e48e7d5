import csv
import json

import numpy as np
import pytest

import floatdeck
from decks import deck

SITE = """conditions:
  - {name: gale, rotor: parked, wind_speed_m_s: 40, wave_height_m: 8, wave_period_s: 13, current_m_s: 0.7}
  - {name: 14 m/s, wind_speed_m_s: 14, turbulence: 0.12, wave_height_m: 2.2, wave_period_s: 7.5,
     probability: 0.5, wind_heading_deg: 30, wave_heading_deg: 0, duration_s: 600}
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    path = tmp_path_factory.mktemp("site") / "site.yaml"
    path.write_text(SITE)
    return path


@pytest.fixture(scope="module")
def written(site, tmp_path_factory):
    return floatdeck.cases(deck("oc3-spar"), site, tmp_path_factory.mktemp("cases") / "runs", seeds=2)


def test_each_deck_is_set_in_its_condition_and_starts_at_its_mean(site, written):
    gale, _, windy, other_seed = (floatdeck.read(path) for path in written)
    for read, figures in zip((gale, windy), floatdeck.loads(deck("oc3-spar"), site).conditions, strict=True):
        assert read.floater.platform["PtfmSurge"] == pytest.approx(figures["surge_m"]["mean"], abs=0.01)
    assert (gale.site.sea["WaveHs"], gale.site.sea["CurrSSV0"], gale.site.wind["HWindSpeed"]) == (8, 0.7, 40)
    assert (gale.turbine.structure["BlPitch(1)"], gale.controller) == (90, None)
    assert (windy.turbine.structure["NacYaw"], windy.site.wind["PropagationDir"]) == (30, -30)
    assert windy.rosco and windy.simulation["TMax"] - windy.simulation["TStart"] == 600
    assert windy.site.sea["WaveSeed(1)"] != other_seed.site.sea["WaveSeed(1)"]


def test_the_wind_grid_holds_the_rotor_and_leaves_room_for_points_on_the_tower(written):
    lines = (line.split() for line in written[2].with_name("wind.inp").read_text().splitlines())
    given = {words[1]: words[0] for words in lines if len(words) > 1}
    height, width, hub = (float(given[key]) for key in ("GridHeight", "GridWidth", "HubHt"))
    assert min(height, width) > 2 * 63 + 20 and float(given["IECturbc"]) == 12
    assert hub - height / 2 > height / (int(given["NumGrid_Z"]) - 1)


def test_large_files_stand_once_and_the_table_lists_every_run(written):
    folder = written[0].parents[1]
    assert len([*folder.rglob("*.3")]) == len([*folder.rglob("DISCON.IN")]) == 1
    rows = [*csv.DictReader((folder / "runs.csv").read_text().splitlines())]
    assert [folder / row["main_file"] for row in rows] == written
    assert [row["probability"] for row in rows] == ["", "", "0.25", "0.25"]


def test_the_table_names_the_governing_condition_and_json_has_the_same_figure(site, command):
    heave = json.loads(command("loads", "oc3-spar", "--site", site, "--json").stdout)["conditions"][0][
        "heave_m"
    ]
    row = next(
        line for line in command("loads", "oc3-spar", "--site", site).stdout.splitlines() if "Heave" in line
    )
    assert row.split()[-2:] == [f"{heave['max']:.2f}", "gale"]


def test_verify_writes_the_chosen_condition_and_refuses_an_unknown_one(site, command, tmp_path):
    arguments = (
        "verify",
        "oc3-spar",
        "--site",
        site,
        "--write-only",
        "-o",
        tmp_path / "runs",
        "--conditions",
    )
    assert "did you mean gale" in command(*arguments, "gael").stderr
    assert command(*arguments, "14 m/s").exit_code == 0
    assert [path.parent.name for path in tmp_path.rglob("wind.inp")] == ["site1-14-m-s"]


def test_a_heading_that_the_qtf_lacks_gets_its_loads_turned(tmp_path):
    (tmp_path / "site.csv").write_text("wave_height_m,wave_period_s,wave_heading_deg\n3,9,60\n")
    (written,) = floatdeck.cases(deck("iea15"), tmp_path / "site.csv", tmp_path / "runs")
    source, turned = (
        {tuple(row[[0, 1, 4]]): row for row in np.loadtxt(one.floater.potential_flow[0].tables["12d"].file)}
        for one in (deck("iea15"), floatdeck.read(written))
    )
    periods = next(iter(source))[:2]
    surge, sway = (turned[(*periods, mode)] for mode in (1, 2))
    assert (*surge[2:4], surge[7], sway[7]) == pytest.approx(
        (60, 60, 0.5 * source[(*periods, 1)][7], 0.866 * source[(*periods, 1)][7]), rel=0.01
    )
    assert floatdeck.check(written).ok
