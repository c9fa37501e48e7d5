import math

import pytest

import floatdeck
from floatdeck.formats.site.site_file import read_site
from floatdeck.jobs.load_site import load_site

TABLE = (
    "name,wind_speed_m_s,turbulence,wave_height_m,wave_period_s,probability\nwindy,14,0.161,2.2,7.5,0.09\n"
)
YAML = """life_years: 30
conditions:
  - name: windy
    wind_speed_m_s: 14
    turbulence: 0.161
    wave_height_m: 2.2
    wave_period_s: 7.5
    probability: 9e-2
"""


def site(folder, name, content, encoding="utf-8"):
    (folder / name).write_bytes(content.encode(encoding))
    return read_site(folder / name)


@pytest.mark.parametrize(
    ("name", "content", "encoding"),
    [
        ("site.yaml", YAML, "utf-16"),
        ("site.csv", TABLE.replace("\n", "\r\n"), "utf-8-sig"),
        ("site.csv", "sep=;\n" + TABLE.replace(",", ";").replace(".", ","), "cp1252"),
        (
            "site.csv",
            TABLE.replace("probability", "probability,Remarks").replace("0.09", "0.09,measured"),
            "utf-8",
        ),
        ("site.txt", TABLE.replace(",", "\t").replace("0.161", "16.1 %"), "utf-16"),
        (
            "site.csv",
            "Our site,,\n,,\n" + TABLE.replace("wave_height_m", "Wave height (m)") + ",,,,,\n",
            "utf-8",
        ),
    ],
)
def test_a_site_reads_as_people_save_it(name, content, encoding, tmp_path):
    (read,) = site(tmp_path, name, content, encoding).conditions
    values = (read.wind_speed_m_s, read.turbulence, read.wave_height_m, read.wave_period_s, read.probability)
    assert (read.name, values) == ("windy", pytest.approx((14, 0.161, 2.2, 7.5, 0.09)))


@pytest.mark.parametrize(
    ("name", "content", "line", "key", "said"),
    [
        ("s.yaml", YAML.replace("0.161", "16.1"), 5, "turbulence", "write 0.14 for 14 %"),
        ("s.yaml", YAML.replace("2.2", "2,2"), 6, "wave_height_m", "decimal comma"),
        (
            "s.yaml",
            YAML.replace("wave_period_s", "wave_period"),
            7,
            "wave_period",
            "did you mean wave_period_s",
        ),
        ("s.yaml", YAML.replace("    wave_period_s: 7.5\n", ""), 3, "wave_period_s", "required"),
        ("s.yaml", YAML + "    turbulence: 0.1\n", 9, "turbulence", "twice"),
        (
            "s.yaml",
            "conditions:\n- {wave_height_m: 2,2, wave_period_s: 7}",
            2,
            "wave_height_m",
            "decimal comma",
        ),
        ("s.csv", "name,wave_height_m,wave_period_s\na,2,7\nb,3,9\nTotal,5,16", 4, "name", "sum the others"),
        ("s.yaml", "format_version: 2\n" + YAML, 1, "format_version", "upgrade"),
        ("s.yaml", "life_years: 25\n", 1, "conditions", "A list of sea states"),
        ("s.csv", TABLE.replace("2.2", "2,2"), 2, None, "decimal comma"),
        ("s.csv", TABLE.replace("0.161", "n/a"), 2, "turbulence", "should be a number"),
        ("s.csv", TABLE.replace("7.5", "nan"), 2, "wave_period_s", "a finite number"),
        ("s.csv", TABLE + TABLE.splitlines()[1], 3, "name", "its own name"),
        ("s.csv", TABLE.replace("probability", "probabilty"), 1, "probabilty", "did you mean probability"),
    ],
)
def test_a_bad_site_gets_file_line_and_key(name, content, line, key, said, tmp_path):
    with pytest.raises(floatdeck.InputError, match=said) as caught:
        site(tmp_path, name, content)
    places = [
        (one.line, one.key and one.key.split(".")[-1])
        for one in getattr(caught.value, "faults", [caught.value])
    ]
    assert caught.value.file == str(tmp_path / name) and (line, key) in places


def test_the_east_coast_has_its_weibull_mean():
    counted = [one for one in load_site("us-east-coast").conditions if one.probability]
    assert sum(one.probability for one in counted) == pytest.approx(1, abs=0.002)
    mean = sum(one.probability * one.wind_speed_m_s for one in counted)
    assert mean == pytest.approx(9.77 * math.gamma(1 + 1 / 2.12), rel=0.01)
