"""The terminal shows short paths, and JSON keeps its own."""

import json
from pathlib import Path

import floatdeck
from floatdeck.cli import paths, terminal
from floatdeck.jobs.load_deck import built_in_folders


def test_a_finding_in_a_built_in_deck_starts_at_its_name(command):
    assert " iti-barge/ElastoDyn.dat:90\n" in command("check", "iti-barge").stdout
    found = json.loads(command("check", "iti-barge", "--json").stdout)["findings"]
    assert ("ElastoDyn.dat", 90) in [(one["file"], one["line"]) for one in found]


def test_of_two_names_for_one_folder_the_typed_one_is_shown(command):
    shown = command("check", "volturnus-s").stdout
    assert " volturnus-s/IEA-15" in shown
    assert "site-packages" not in shown


def test_an_error_names_its_file_from_the_working_folder(command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    main = floatdeck.write(floatdeck.read("iti-barge"), tmp_path / "mine")
    file = main.parent / "ElastoDyn.dat"
    file.write_text(file.read_text().replace("5452000.0 ", "heavy "))
    assert command("check", main).stderr.startswith("error: mine/ElastoDyn.dat:90: PtfmMass")


def test_a_path_stays_whole_where_the_short_one_would_mislead(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("oc4-semi").mkdir()
    hidden = built_in_folders()["oc4-semi"] / "main.fst"
    for text in (
        str(hidden),
        f"/other{tmp_path}/a.dat",
        f"{tmp_path}2/a.dat",
        f'"{tmp_path}/a.dat" is missing',
    ):
        assert paths.shortened(text) == text


def test_only_a_built_in_sources_warnings_shrink_to_a_line(capsys, tmp_path):
    def finding(severity, code):
        return {"severity": severity, "code": code, "message": f"About {code}.", "file": "", "line": 0}

    summary = {
        "source": {"findings": [finding("warning", "a"), finding("error", "b")]},
        "result": {"findings": [finding("warning", "c")]},
    }
    terminal.show_design_findings(summary, built_in_folders()["iti-barge"], tmp_path)
    shown = capsys.readouterr().err
    assert "(a); see floatdeck check iti-barge" in shown
    assert [f"About {code}." in shown for code in "abc"] == [False, True, True]
    terminal.show_design_findings(summary, tmp_path, tmp_path)
    assert "About a." in capsys.readouterr().err
