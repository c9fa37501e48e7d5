"""`floatdeck site` keeps the damage of every hour, and says what it did to the data."""

import json

import numpy as np
import pytest

import floatdeck
from decks import deck
from floatdeck.jobs.load_site import load_site

STORMS = "name,dlc,U at 150 m,TI,Hs,Tp\nsevere,1.6,11,0.1,9,13\nstorm,6.1,45,0.11,11,15\n"


def hours(count, seed=1):
    """Weibull winds, with a wind sea and a swell."""
    random = np.random.default_rng(seed)
    wind = 10 * random.weibull(2.1, count)
    height = np.hypot(0.016 * wind**2, random.lognormal(0, 0.4, count))
    period = np.maximum(3.9 * np.sqrt(height), random.normal(8.5, 1.8, count))
    return np.column_stack([wind, height, period]).round(2)


def series(path, rows, heading="U at 150 m (m/s),Hs (m),Tp (s)"):
    times = np.datetime64("2001-01-01T00") + np.arange(len(rows))
    lines = (",".join(map(str, (time, *row))) for time, row in zip(times, rows, strict=True))
    path.write_text(f"time,{heading}\n" + "\n".join(lines))
    return path


@pytest.fixture
def made(command, tmp_path):
    def make(*arguments):
        result = command("site", *arguments, "-o", tmp_path / "site.yaml", "--json")
        assert result.exit_code == 0, result.stderr
        said = " ".join(
            f"{one['severity']}: {one['message']}" for one in json.loads(result.stdout)["findings"]
        )
        return load_site(tmp_path / "site.yaml"), said

    return make


def test_the_bins_do_the_damage_of_every_hour(made, tmp_path):
    rows = hours(220)
    made(series(tmp_path / "hours.csv", rows), "--conditions", 30, "--turbulence", 0.1)
    table = "".join(f"{wind},{height},{period},0.1,1\n" for wind, height, period in rows)
    (tmp_path / "all.csv").write_text("U at 150 m,Hs,Tp,TI,count\n" + table)
    for name in ("all.csv", "site.yaml"):  # from one side, which takes one solution for each
        text = (
            (tmp_path / name)
            .read_text()
            .replace(",count", ",count,wind_heading_deg")
            .replace(",1\n", ",1,0\n")
        )
        (tmp_path / name).write_text(text.replace("probability:", "wind_heading_deg: 0, probability:"))
    whole, binned = (
        floatdeck.loads(deck("oc3-spar"), tmp_path / name).fatigue for name in ("all.csv", "site.yaml")
    )
    assert binned["line_life_years"] == pytest.approx(whole["line_life_years"], rel=0.1)
    moment = "tower_equivalent_moment_nm"
    assert binned[moment] ** 4 == pytest.approx(whole[moment] ** 4, rel=0.1)


def test_wind_goes_to_the_hub_and_tz_to_tp_and_it_says_so(made, tmp_path):
    path = series(tmp_path / "hours.csv", 8766 * [(8, 1, 7)], "Wind speed at 10 m,Hs,Tz")
    site, said = made(path, "--hub-height", 119)
    (one,) = site.conditions
    assert (one.wind_speed_m_s, one.wave_period_s) == pytest.approx((8 * 11.9**0.14, 7 * 1.405), rel=0.003)
    assert "from 10 m to a hub at 119 m" in said and "taken to the Tp" in said
    higher = site.at_hub(150).conditions[0]
    assert higher.wind_speed_m_s == pytest.approx(8 * 15**0.14, rel=0.001)
    assert higher.turbulence * higher.wind_speed_m_s == pytest.approx(
        one.turbulence * one.wind_speed_m_s, rel=1e-3
    )


def test_gaps_and_fill_values_are_counted_and_left_out(made, tmp_path):
    rows = 90 * [(8, 2, 7)] + 4 * [(8, 99, 7)] + 3 * [(-999, 2, 7)] + 2 * [(8, 2, "")] + [(8, "NaN", 7)]
    path = series(tmp_path / "hours.csv", rows)
    lines = path.read_text().splitlines()
    path.write_text("\n".join(lines[:10] + lines[15:]))
    site, said = made(path)
    assert [(one.wind_speed_m_s, one.wave_height_m, one.probability) for one in site.conditions] == [
        (8, 2, 1)
    ]
    for words in (
        "10 rows have a gap",
        "4 of 99",
        "3 of -999",
        "2 of empty",
        "5 steps are missing",
        "whole years",
    ):
        assert words in said


def test_no_storm_is_invented_and_a_design_basis_adds_them(made, tmp_path):
    path = series(tmp_path / "hours.csv", hours(500))
    site, said = made(path)
    assert all(one.probability for one in site.conditions) and len(site.conditions) <= 48
    assert "warning: The site has no severe sea (DLC 1.6), no 50-year storm" in said
    (tmp_path / "storms.csv").write_text(STORMS)
    site, said = made(path, tmp_path / "storms.csv")
    assert [(one.dlc, one.wind_speed_m_s) for one in site.conditions[-2:]] == [("1.6", 11), ("6.1", 45)]
    assert "ULS" not in said


def test_a_buoy_file_of_the_ndbc(made, tmp_path):
    head = "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES\n"
    units = "#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa\n"
    rows = [f"2020 01 01 {hour:02d} 00 270  8.0 9.9  2.00 10.00  6.50 180 1010.0\n" for hour in range(20)]
    rows += ["2020 01 01 20 00 270  8.0 9.9 99.00 99.00 99.00 999 1010.0\n"]
    (tmp_path / "buoy.txt").write_text(head + units + "".join(rows))
    site, said = made(tmp_path / "buoy.txt", "--wind-height", 4, "--hub-height", 100)
    (one,) = site.conditions
    assert (one.wind_speed_m_s, one.wave_period_s, *one.headings[:2]) == (round(8 * 25**0.14, 2), 10, 0, 90)
    assert "not used: GST, PRES" in said


def test_a_reanalysis_with_the_winds_components(made, tmp_path):
    site, _ = made(
        series(tmp_path / "era.csv", 30 * [(0, -10, 2, 8, 45)], "u100,v100,swh,pp1d,mwd"), "--hub-height", 100
    )
    assert (site.conditions[0].wind_speed_m_s, *site.conditions[0].headings[:2]) == (10, -90, -135)


def test_options_settle_what_a_heading_leaves_open(made, command, tmp_path):
    (tmp_path / "t.csv").write_text("Hs,Tp,风速,Wind dir,Current dir,Uc\n2,7,10,270,0,0.5\n")
    assert command("site", tmp_path / "t.csv", "-o", tmp_path / "site.yaml").exit_code == 2
    assert not (tmp_path / "site.yaml").exists()
    site, _ = made(tmp_path / "t.csv", "--column", "风速=wind_speed_m_s", "--directions", "metocean")
    assert (site.conditions[0].wind_speed_m_s, *site.conditions[0].headings) == (10, 0, 0, 90)


def test_a_site_that_its_user_has_edited_is_kept(made, command, tmp_path):
    path = series(tmp_path / "hours.csv", hours(50))
    made(path)
    edited = (
        tmp_path / "site.yaml"
    ).read_text() + "  - {name: storm, wave_height_m: 11, wave_period_s: 15}\n"
    (tmp_path / "site.yaml").write_text(edited)
    command("site", path, "-o", tmp_path / "site.yaml")
    assert edited in [one.read_text() for one in tmp_path.rglob("*") if one.is_file()]


def test_a_wind_at_the_hub_is_not_sheared_with_the_series(made, tmp_path):
    (tmp_path / "storms.csv").write_text("Name,Vhub (m/s),TI,Hs,Tp\nstorm,50,0.11,11,15\n")
    path = series(tmp_path / "hours.csv", 30 * [(8, 2, 7)], "WSPD,Hs,Tp")
    site, _ = made(path, tmp_path / "storms.csv", "--wind-height", 10)
    assert [one.wind_speed_m_s for one in site.conditions] == [round(8 * 15**0.14, 2), 50]
