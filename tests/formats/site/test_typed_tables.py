"""Tables as people type and save them give the clean result, or a message that names the cause."""

import time

import openpyxl
import pytest

import floatdeck
from floatdeck.checks.loads.site_doubts import site_findings
from floatdeck.formats.site.site_file import read_site
from floatdeck.model.load_cases import dlc_of

SEA = "wave_height_m,wave_period_s"


@pytest.fixture
def read(tmp_path):
    def reader(content, encoding="utf-8", name="site.csv"):
        (tmp_path / name).write_bytes(content.encode(encoding))
        return read_site(tmp_path / name)

    return reader


def said(site, depth=1000.0):
    return " ".join(f"{found.severity}: {found.message}" for found in site_findings(site, depth))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.mark.parametrize("cell", ["2-3", "2 – 3", "2 to 3", '"[2, 3)"', "2-3 m"])
def test_a_bin_is_its_middle_and_never_a_fortran_exponent(cell, read):
    site = read(f"{SEA}\n{cell},8\n")
    assert site.conditions[0].wave_height_m == 2.5
    assert "middle of each bin" in said(site)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("4 6", "should be a number"),
        ("1d1", "should be a number"),
        ("3-2", "from low to high"),
        (">10", "no upper end"),
        ("2-Mar", "is a date"),
        ("#N/A", "should be a number"),
        ("2 kn", "should be a number"),
    ],
)
def test_a_cell_that_is_no_number_is_refused_at_its_place(cell, cause, read):
    with pytest.raises(floatdeck.InputError, match=cause) as caught:
        read(f"{SEA}\n1,7\n{cell},8\n")
    assert (caught.value.line, caught.value.key) == (3, "wave_height_m")


def test_a_row_behind_a_hash_is_read_and_so_is_numpys_header(read):
    site = read(f"name,{SEA}\n#1 storm,10,14\n# a remark\nb,2,7\n")
    assert [one.name for one in site.conditions] == ["#1 storm", "b"]
    assert "remark: # a remark" in said(site)
    assert read("# Hs Tp\n2.0e+00 7.0e+00\n", name="site.txt").conditions[0].wave_period_s == 7
    with pytest.raises(floatdeck.InputError, match="spreadsheet's error"):
        read(f"name,{SEA}\n#N/A,10,14\n")


@pytest.mark.parametrize("heading", ["θ (°)", "%", "风速", "", "Te"])
def test_no_column_is_dropped_in_silence(heading, read):
    with pytest.raises(floatdeck.InputError, match=r"not known|no heading|which period"):
        read(f"Hs,{heading},Tp\n2,45,7\n")


def test_only_an_unnamed_first_column_of_row_numbers_is_passed_over(read):
    assert [one.peak_shape for one in read(",Hs,Tp,γ\n0,2,7,3.3\n1,3,8,2\n").conditions] == [3.3, 2]
    with pytest.raises(floatdeck.InputError, match="no heading"):
        read(",Hs,Tp\n12,2,7\n45,3,8\n")


@pytest.mark.parametrize(
    ("row", "depth", "words"),
    [
        ("12,3,0", 200, "break at a Tp of 3 s"),
        ("14,16,0", 20, "break in 20 m of water"),
        ("2,7,6", 200, "is it in knots"),
        ("0.002,7,0", 200, "check its unit"),
    ],
)
def test_implausible_values_get_a_warning(row, depth, words, read):
    assert "warning" not in said(read(f"{SEA},current_m_s\n12,15,1.5\n"), 200)
    assert words in said(read(f"{SEA},current_m_s\n{row}\n"), depth).partition("warning")[2]


def test_a_unit_and_a_title_row_are_honoured(read):
    site = read("life_years,30\nHs,Tp,Probability (%)\n2,7,0.8\n")
    assert (site.life_years, site.conditions[0].probability) == (30, 0.008)
    assert "probabilities sum to 0.008" in said(site)


@pytest.mark.parametrize(
    "content",
    [
        "Hs,Tp [s],U,TI,Hours per year\n3.048,9,10.288889,0.12,876.6\n",
        "Hs;Tp;U;TI;prob\nft;s;kn;%;%\n10;9;20;12;10\n",
        "Significant wave height (cm)\tPeak period\tWind speed, km/h\tσ (m/s)\tOccurrence\n"
        "304.8\t9\t37.04\t1.2346667\t10 %\n",
    ],
)
def test_the_fields_headings_and_units(content, read):
    (one,) = read(content).conditions
    values = (one.wave_height_m, one.wave_period_s, one.wind_speed_m_s, one.turbulence, one.probability)
    assert values == pytest.approx((3.048, 9, 10.288889, 0.12, 0.1), rel=1e-6)


@pytest.mark.parametrize(("gamma", "ratio"), [(1, 1.4049), (3.3, 1.2859)])
def test_tz_becomes_the_tp_of_dnv_rp_c205(gamma, ratio, read):
    site = read(f"Hs,Tz,gamma\n3,7,{gamma}\n")
    assert site.conditions[0].wave_period_s == pytest.approx(7 * ratio, rel=0.003)
    assert "taken to the Tp" in said(site)


def test_a_direction_of_unknown_convention_asks_which(read):
    with pytest.raises(floatdeck.InputError, match=r"wind_from_deg or wind_to_deg.*--directions"):
        read("Hs,Tp,U,Wind direction (deg)\n2,7,10,270\n")


@pytest.mark.parametrize(
    ("title", "cells", "headings"),
    [
        ("", "270,180,45", (0, 90, 45)),
        ("", "W,S,NE", (0, 90, 45)),
        ("", "0,90,180", (-90, 180, -90)),
        ("x_axis_to_deg,0\n", "180,90,90", (0, 90, -90)),
    ],
)
def test_compass_directions_become_headings(title, cells, headings, read):
    site = read(f"{title}{SEA},wind_from_deg,wave_from_deg,current_to_deg\n2,7,{cells}\n")
    assert site.conditions[0].headings == headings


def test_a_calm_row_needs_no_period(read):
    assert read("Hs,Tp,U\n0,0,3\n").conditions[0].wave_height_m == 0


def test_a_long_site_is_read_in_linear_time_or_refused_with_advice(read):
    def seconds(count):
        start = time.process_time()
        site = read("conditions:\n" + count * "- {Wave_Height_M: 2, Wave_Period_S: 7}\n", name="site.yaml")
        assert len(site.conditions) == count
        return time.process_time() - start

    assert seconds(2400) < 30 * seconds(240)  # it would be 100 times if it were quadratic
    with pytest.raises(floatdeck.InputError, match=r"87,600 rows.*floatdeck site"):
        read(f"{SEA}\n" + 87_600 * "2,7\n")


def test_names_in_a_legacy_code_page_get_a_warning(read):
    assert "warning: The file is not UTF-8" in said(read(f"name,{SEA}\nшторм,2,7\n", "cp1251"))


def test_a_scatter_diagram_with_totals(read):
    site = read("Hs (m) \\ Tp (s),6-8,8-10,Total\n0-2,30,10,40\n2-4,,60,60\nTotal,30,70,100\n")
    states = [(one.wave_height_m, one.wave_period_s, one.probability) for one in site.conditions]
    assert states == [(1, 7, 0.3), (1, 9, 0.1), (3, 9, 0.6)]


def test_scatter_diagrams_for_each_wind(read):
    block = "Wind speed (m/s): {}\nTp \\ Hs,1,2\n7,{},{}\n"
    site = read(block.format("4-8", 5, 1) + block.format("8-12", 1, 3))
    states = [(one.wind_speed_m_s, one.wave_height_m, one.probability) for one in site.conditions]
    assert states == [(6, 1, 0.5), (6, 2, 0.1), (10, 1, 0.1), (10, 2, 0.3)]


def test_a_workbook_with_percent_cells_merged_cells_and_a_sheet_of_storms(tmp_path):
    book = workbook(
        tmp_path,
        about=[["Made for a test"]],
        fatigue=[["U", "Hs", "Tp", "prob"], ["m/s", "m", "s", None], [10, 1, 6, 0.4], [None, 2, 7, 0.6]],
        storms=[["name", "U", "Hs", "Tp"], ["storm", 45, 11, 15]],
    )
    book["fatigue"].merge_cells("A3:A4")
    for cell in ("D3", "D4"):
        book["fatigue"][cell].number_format = "0.0%"
    book.save(tmp_path / "site.xlsx")
    site = read_site(tmp_path / "site.xlsx")
    assert [(one.wind_speed_m_s, one.probability) for one in site.conditions] == [
        (10, 0.4),
        (10, 0.6),
        (45, None),
    ]
    assert "not read: about" in said(site)


def test_a_formula_that_was_never_computed_is_not_an_empty_cell(tmp_path):
    workbook(tmp_path, one=[["Hs", "Tp", "U"], [2, 7, "=5*9"]]).save(tmp_path / "site.xlsx")
    with pytest.raises(floatdeck.InputError, match="no stored value") as caught:
        read_site(tmp_path / "site.xlsx")
    assert (caught.value.line, caught.value.key) == (2, "one!U")


def test_classes_with_upper_ends_alone(read):
    diagram = read("Hs \\ Tp,<6,<8,<10\n<1,1,,\n<2,,,\n<3,,,1\n")
    assert [(one.wave_height_m, one.wave_period_s) for one in diagram.conditions] == [(0.5, 3), (2.5, 9)]
    with pytest.raises(floatdeck.InputError, match="no lower ends"):
        read("Hs,Tp\n<1,7\n<3,8\n")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("U,Hs,Tp\n12,2,7\n", "No turbulence is given"),
        ("U,TI,Hs,Tp\n12,0.1,2,7\n,0.1,2,8\n", "The wind is empty in 1"),
        ("Hs,Tp,Current,Current to\n2,7,0.5,N\n", "Only the current has a direction"),
        ("All speeds are in knots\nU,TI,Hs,Tp\n12,0.1,2,7\n", "seems to give a unit"),
        ("Hs \\ Tp,6,8\n1,10%,20%\n", "sum to 0.3"),
    ],
)
def test_what_a_table_leaves_open_gets_a_warning(content, words, read):
    assert words in said(read(content)).partition("warning")[2]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("N,Hs,Tp\n1,2,7\n2,9,13\n", "not known"),
        ("Hs,Tp,Wave from\n2,7,0-360\n", "too wide a sector"),
        ("Reference height (m),10\nVhub,Hs,Tp\n50,11,15\n", "its heading says the hub's"),
        ("U: 8\nHs \\ Tp,6,8\n1,60000,40000\nU: 22\nHs \\ Tp,6,8\n1,1000,99000\n", "sums to the whole"),
    ],
)
def test_what_is_ambiguous_is_refused(content, words, read):
    with pytest.raises(floatdeck.InputError, match=words):
        read(content)


def test_names_and_return_periods_tell_the_dlc(read):
    rows = "a,1,35\nb,50,45\nc,500,52\nSSS,,27\nd,,2\ne,,20\n".replace("\n", ",9,13\n")
    site = read("Name,Return period (yr),U,Hs,Tp\n" + rows)
    found = [dlc_of(one, 3 <= one.wind_speed_m_s <= 25) for one in site.conditions]
    assert found == ["6.3", "6.1", None, None, None, "1.6"]
    assert read("DLC,U,Hs,Tp\n1.6,25.2,9,13\n").conditions[0].rotor == "operating"
