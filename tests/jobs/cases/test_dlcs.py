"""Each DLC's decks hold what its name says."""

import csv
import math

import pytest

import floatdeck
from decks import deck

SITE = """turbine_class: IB
conditions:
  - {name: normal, wind_speed_m_s: 14, turbulence: 0.1, wave_height_m: 2, wave_period_s: 8, probability: 0.9}
  - {name: idle, wind_speed_m_s: 28, turbulence: 0.1, wave_height_m: 5, wave_period_s: 10, probability: 0.1}
  - {name: severe, wind_speed_m_s: 11, turbulence: 0.1, wave_height_m: 8, wave_period_s: 12}
  - {name: storm, wind_speed_m_s: 45, turbulence: 0.11, wave_height_m: 10, wave_period_s: 14, wind_from_deg: 90}
  - {name: yearly, dlc: 6.3, wind_speed_m_s: 36, turbulence: 0.11, wave_height_m: 7, wave_period_s: 12}
"""
pytestmark = pytest.mark.xdist_group("dlcs")


def rows_of(folder):
    return list(csv.DictReader((folder / "runs.csv").read_text().splitlines()))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dlcs")
    (folder / "site.yaml").write_text(SITE)
    floatdeck.cases(
        deck("oc4-semi"), folder / "site.yaml", folder / "runs", dlc="all", openfast_version="5.0"
    )
    return folder / "runs"


def of(folder, dlc):
    return [row for row in rows_of(folder) if row["dlc"] == dlc]


def turbsim(folder, row):
    lines = (line.split() for line in (folder / row["turbsim_input"]).read_text().splitlines())
    return {words[1]: words[0] for words in lines if len(words) > 1}


def test_the_table_has_each_runs_dlc_load_factor_and_probability(folder):
    found = {
        (row["dlc"], row["condition"], row["rotor"], row["load_factor"], row["probability"])
        for row in rows_of(folder)
    }
    assert found == {
        ("1.1", "normal", "operating", "1.25", ""),
        ("1.2", "normal", "operating", "1.0", "0.9"),
        ("1.2", "idle", "idling", "1.0", "0.1"),
        ("1.3", "normal", "operating", "1.35", ""),
        ("1.6", "severe", "operating", "1.35", ""),
        ("6.1", "storm", "idling", "1.35", ""),
        ("6.3", "yearly", "idling", "1.35", ""),
        ("9.2", "normal", "operating", "1.1", ""),
        ("10.2", "storm", "idling", "1.1", ""),
    }
    assert len({row["wave_seed"] for row in rows_of(folder)}) == len(rows_of(folder))


def test_dlc_1_3_has_the_extreme_turbulence_of_iec_61400_1(folder):
    sigma = 2 * 0.14 * (0.072 * (10 / 2 + 3) * (14 / 2 - 4) + 10)
    assert float(turbsim(folder, of(folder, "1.3")[0])["IECturbc"]) == pytest.approx(
        100 * sigma / 14, rel=1e-3
    )


@pytest.mark.parametrize(("dlc", "wind", "error"), [("6.1", 180, 8), ("6.3", 0, 20)])
def test_storms_have_yaw_errors_and_misaligned_waves_and_the_rotor_idles(dlc, wind, error, folder):
    found = set()
    for row in of(folder, dlc):
        run = floatdeck.read(folder / row["main_file"])
        structure = run.turbine.structure
        assert (structure["GenDOF"], structure["EdgeDOF"], structure["BlPitch(1)"]) == (True, False, 90)
        assert (run.site.wind["PropagationDir"] + wind) % 360 == 0
        yaw_error, turn = (
            math.remainder(one, 360) for one in (wind - structure["NacYaw"], run.site.sea["WaveDir"] - wind)
        )
        assert yaw_error == float(row["yaw_error_deg"])
        found.add((yaw_error, turn))
    assert found == {(sign * error, turn) for sign in (-1, 1) for turn in (-30, 0, 30)}


def test_the_windward_line_breaks(folder):
    (row,) = of(folder, "9.2")
    mooring = floatdeck.read(folder / row["main_file"]).mooring
    (failure,) = mooring.table("Failure")
    line = mooring.table("Lines").by("ID")[int(row["broken_line"])]
    assert (failure["Lines"], failure["Point"]) == (line["ID"], line["AttachB"])
    assert mooring.table("Points").by("ID")[int(line["AttachA"])]["X"] < -800
    assert failure["FailTime"] < float(row["record_start_s"])


@pytest.mark.parametrize(
    ("dlc", "version", "words"),
    [
        ("6.3", "5.0", "DLC 6.3 needs a 1-year storm"),
        ("1.3", "5.0", "DLC 1.3 needs the turbine's class"),
        ("1.6", "5.0", "DLC 1.6 needs a severe sea"),
        ("2.1", "5.0", "does not write DLC 2.1"),
        ("9.2", "3.5", "from OpenFAST 4.0 on"),
    ],
)
def test_a_dlc_that_cannot_be_written_is_refused_by_name(dlc, version, words, tmp_path):
    (tmp_path / "site.csv").write_text("U,TI,Hs,Tp,probability\n12,0.1,2,7,1\n")
    with pytest.raises(floatdeck.InputError, match=words):
        floatdeck.cases(
            deck("oc3-spar"), tmp_path / "site.csv", tmp_path / "runs", dlc=dlc, openfast_version=version
        )
    assert not (tmp_path / "runs").exists()


def test_all_headings_writes_what_loads_assumed(command, tmp_path):
    (tmp_path / "site.csv").write_text("name,U,TI,Hs,Tp,probability\na,12,0.12,2,7,1\n")
    result = command(
        "cases", "oc3-spar", "--site", tmp_path / "site.csv", "--all-headings", "-o", tmp_path / "runs"
    )
    rows = rows_of(tmp_path / "runs")
    assert result.exit_code == 0 and sorted(float(row["wave_heading_deg"]) % 360 for row in rows) == [
        *range(0, 360, 30)
    ]
    table = "".join(
        f"{n},12,0.12,2,7,{row['probability']},{row['wind_heading_deg']}\n" for n, row in enumerate(rows)
    )
    (tmp_path / "written.csv").write_text("name,U,TI,Hs,Tp,probability,wind_heading_deg\n" + table)
    assumed, written = (
        floatdeck.loads(deck("oc3-spar"), tmp_path / name).fatigue for name in ("site.csv", "written.csv")
    )
    assert written["line_life_years"] == pytest.approx(assumed["line_life_years"], rel=0.03)


def test_doubts_of_the_site_reach_the_log_and_a_name_is_no_formula(caplog, tmp_path):
    (tmp_path / "site.csv").write_text("name,Hs,Tp,probability\n=1+1,2,7,0.01\n")
    floatdeck.cases(deck("oc3-spar"), tmp_path / "site.csv", tmp_path / "runs")
    assert "probabilities sum to 0.01" in caplog.text
    assert rows_of(tmp_path / "runs")[0]["condition"] == "'=1+1"


def test_a_controller_library_on_another_machine_is_written_with_a_note(command, tmp_path):
    (tmp_path / "site.csv").write_text("U,Hs,Tp\n12,2,7\n")
    library = "/cluster/me/libdiscon.so"
    result = command(
        "cases",
        "oc3-spar",
        "--site",
        tmp_path / "site.csv",
        "-o",
        tmp_path / "runs",
        "--controller-library",
        library,
    )
    assert result.exit_code == 0 and library in result.stderr
    assert all(
        library in path.read_text() for path in [*tmp_path.rglob("ServoDyn*.dat")] or [tmp_path / "site.csv"]
    )
