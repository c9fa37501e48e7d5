"""The report is one page that needs nothing else, and text from a deck stays text."""

import base64
import csv
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import floatdeck
from decks import copy_of, public

TITLE = "<script>document.title = 'ran'</script> {{ 7 * 7 }}"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    from floatdeck.jobs.upscale import write_design

    folder = tmp_path_factory.mktemp("report") / "out"
    write_design(floatdeck.upscale("oc4-semi", rating=10, title=TITLE), folder, report=True)
    return folder / "report.html"


@pytest.mark.xdist_group("page")
def test_it_holds_its_figures_and_refers_to_nothing_outside(page):
    html = page.read_text()
    assert "<script" not in html
    assert "&lt;script&gt;" in html
    assert "{{ 7 * 7 }}" in html
    links = re.findall(r'(?:src|href)="([^"]*)"', html)
    assert all(link.startswith(("data:", "#")) for link in links)
    images = [
        base64.b64decode(link.split(",")[1]) for link in links if link.startswith("data:image/svg+xml;base64")
    ]
    assert len(images) == 8
    assert all(ElementTree.fromstring(image).tag.endswith("svg") for image in images)


@pytest.mark.xdist_group("page")
def test_a_browser_shows_it_without_complaint(page, tmp_path):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        pytest.skip("needs Chromium on the PATH")
    flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    flags += ["--disable-sync", "--no-first-run", "--enable-logging=stderr", f"--user-data-dir={tmp_path}"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    shown = subprocess.run(
        [browser, *flags, "--dump-dom", page.as_uri()], capture_output=True, text=True, timeout=120
    )
    assert "<title>&lt;script&gt;" in shown.stdout
    assert "CONSOLE" not in shown.stderr


def test_figures_and_tables_as_files_with_units_on_every_axis(command, tmp_path):
    from floatdeck.jobs.report.page import Report

    result = command(
        "report", "mit-tlp", "-o", tmp_path / "a.html", "--figures", tmp_path / "f", "--figure-format", "png"
    )
    assert result.exit_code == 0
    assert (tmp_path / "f/rao.png").read_bytes().startswith(b"\x89PNG")
    rows = {
        row["figure"]: row for row in csv.DictReader((tmp_path / "f/parameters.csv").open(encoding="utf-8"))
    }
    assert float(rows["Heave period"]["deck"]) == floatdeck.check("mit-tlp").periods_s["heave"]
    for chart in Report.of_deck(floatdeck.read("mit-tlp")).charts:
        for axes in chart.figure.axes:
            labels = [label for label in (axes.get_xlabel(), axes.get_ylabel()) if label]
            assert labels, chart.name
            assert all(re.search(r"\(.+\)", label) for label in labels), labels


def test_the_diff_page_lists_the_changes(command, tmp_path):
    folder = copy_of("iti-barge", tmp_path / "deck")
    (folder / "ElastoDyn.dat").write_text(
        (folder / "ElastoDyn.dat").read_text().replace('"PtfmHeave"', '"<b>"')
    )
    assert command("diff", "iti-barge", folder, "--html", tmp_path / "d.html").exit_code == 1
    assert "with &lt;b&gt;" in (tmp_path / "d.html").read_text()


@pytest.mark.parametrize("name", ["spar-strip-theory-v3/Spar/Main_Spar_SD.fst", "iea10", "spar"])
def test_a_deck_with_figures_missing_still_gets_its_page(name, command, tmp_path):
    assert command("report", public(name), "-o", tmp_path / "a.html").exit_code == 0
    assert "Hub height" in (tmp_path / "a.html").read_text()
