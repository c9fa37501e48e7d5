"""The commands, case files and summaries that others script against."""

import json
import subprocess
import sys

import pytest

import floatdeck
from decks import FLOATERS, copy_of, public
from floatdeck.formats.rosco import discon
from floatdeck.jobs import load_deck

FIGURES = {"format_version", "openfast_version", "water_depth_m", "hub_height_m", "mass_kg", "cog_m"}
FIGURES |= {"displacement_m3", "equilibrium", "rated", "periods_s", "tower_frequency_hz", "findings"}


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_upscale_writes_a_summary_and_a_case_that_gives_the_same_bytes(command, tmp_path):
    source = copy_of("oc4-semi", tmp_path / "source")
    result = command("upscale", source, "--rating", 10, "--depth", 150, "-o", tmp_path / "a", "--json")
    summary = json.loads(result.stdout)
    assert summary == json.loads((tmp_path / "a/summary.json").read_text())
    assert (summary["format_version"], summary["result"]["water_depth_m"]) == (1, 150)
    assert set(summary["source"]) & set(summary["result"]) >= FIGURES
    assert summary["result"]["rated"]["pitch_deg"] == pytest.approx(
        summary["source"]["rated"]["pitch_deg"], rel=0.005
    )
    checked = json.loads(command("check", tmp_path / "a", "--json").stdout)
    assert checked["periods_s"] == summary["result"]["periods_s"]
    assert command("upscale", tmp_path / "a/case.yaml", "-o", tmp_path / "b").exit_code == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert not any(bytes(tmp_path) in content for content in contents(tmp_path / "a").values())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("deph: 100", "case.yaml:2: deph: a case has no such key; did you mean depth?"),
        (
            "limits:\n  tilt: 5",
            "case.yaml:3: limits.tilt: a case has no such key; did you mean limits.tilt_deg?",
        ),
        ("tilt_deg: 5", "did you mean limits.tilt_deg?"),
        ("depth: -3", "case.yaml:2: depth: it should be greater than 0"),
        ("depth: 100,5", "case.yaml:2: depth:"),
        ("depth: 100\ndepth: 200", "case.yaml:3: depth:"),
        ("scale: yes", "case.yaml:2: scale:"),
        ("format_version: 2", "upgrade floatdeck"),
        ("limits: [", "case.yaml:"),
    ],
)
def test_a_bad_case_gets_its_line_and_key(text, message, command, tmp_path):
    (tmp_path / "case.yaml").write_text(f"floater: iti-barge\n{text}\n")
    result = command("upscale", tmp_path / "case.yaml", "-o", tmp_path / "out")
    assert result.exit_code == 2
    assert message in result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (lambda: ("iti-barge", "--rating", 15, "--scale", 0.6), 1, "the hull cannot carry the turbine"),
        (lambda: ("oc3-spar", "--rating", 15, "--depth", 100), 1, "the water is 100 m deep"),
        (lambda: (public("iea10"), "iti-barge"), 2, "this deck is not floating"),
        (lambda: ("oc4-sem",), 2, "did you mean oc4-semi?"),
    ],
)
def test_a_refusal_is_one_line_and_leaves_no_folder(arguments, status, message, command, tmp_path):
    result = command("upscale", *arguments(), "-o", tmp_path / "out")
    assert result.exit_code == status
    assert message in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert list(tmp_path.iterdir()) == []


def test_without_rosco_the_deck_is_written_and_one_line_says_how_to_get_it(command, monkeypatch, tmp_path):
    monkeypatch.setattr(discon, "installed_package", lambda: None)
    result = command("upscale", "iti-barge", "--scale", 1.1, "-o", tmp_path / "out")
    assert result.exit_code == 0
    assert result.stderr.count("pip install") == 1
    assert "pip install --no-deps rosco" in command("check", "volturnus-s").stderr


def test_list_names_every_built_in(command):
    listed = json.loads(command("list", "--json").stdout)
    assert set(listed["floaters"]) == {path.name for path in FLOATERS.iterdir()} | {"volturnus-s"}
    assert all(
        "reconstruction" in listed["floaters"][name] for name in ("oo-star", "windcrete", "fukushima-semi")
    )
    assert set(listed["examples"]) == set(load_deck.example_cases())


def test_compare_gives_every_method_or_its_reason(command):
    semi = json.loads(command("compare", "oc4-semi", "--rating", 10, "--json").stdout)["methods"]
    assert [row["status"] for row in semi] == ["ok"] * 5
    assert all(row["steel_kg"] and row["lcoe_cents_kwh"] for row in semi)
    assert [row["method"] for row in semi if row["draft_m"] == 20] == ["wu-both", "wu-distance", "kikuchi"]
    spar = command("compare", "oc3-spar", "--rating", 10)
    assert spar.exit_code == 0
    assert "kikuchi: " in spar.stdout


def test_help_loads_nothing_heavy():
    code = "import sys, floatdeck.cli; print({'numpy', 'scipy', 'pydantic', 'jinja2', 'matplotlib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_the_public_names_all_exist():
    assert all(getattr(floatdeck, name).__doc__ for name in floatdeck.__all__)
