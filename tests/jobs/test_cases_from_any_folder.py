"""A case means the same from any folder, and the case that is written gives its deck again."""

import functools
import json
import shutil

import pytest

import floatdeck
from decks import copy_of, deck, set_input
from floatdeck.jobs import regress, upscale
from floatdeck.jobs.load_case import make_case
from floatdeck.jobs.report.page import Report

QUICK = {"scale": 1.1, "mooring": {"strategy": "froude"}, "depth": 165}
TEXT = "scale: 1.1\nmooring: {strategy: froude}\ndepth: 165\n"


@functools.cache
def barge():
    return floatdeck.upscale(deck("iti-barge"), **QUICK)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def source_of(case):
    return make_case(case, None, {})[0].floater


def test_an_output_with_a_built_in_name_is_not_taken_for_its_own_source(
    command, monkeypatch, tmp_path, caplog
):
    monkeypatch.chdir(tmp_path)
    floatdeck.write(barge(), "iti-barge")
    assert "floater: iti-barge\n" in (tmp_path / "iti-barge/case.yaml").read_text()
    assert command("upscale", "iti-barge/case.yaml", "-o", "again").exit_code == 0
    assert contents(tmp_path / "again") == contents(tmp_path / "iti-barge")
    (tmp_path / "mine.yaml").write_text(f"floater: iti-barge\n{TEXT}")
    caplog.clear()  # of what `write` foresaw for the deck
    assert (source_of("mine.yaml"), caplog.text) == ("iti-barge", "")
    (tmp_path / "next.yaml").write_text("floater: iti-barge\nscale: 1.3\n")
    assert source_of("next.yaml") == source_of("iti-barge") == "./iti-barge"
    assert "not the built-in deck" in caplog.text


def test_a_folder_with_a_built_in_name_stays_a_folder_after_a_change_of_folder(monkeypatch, tmp_path):
    (tmp_path / "out").mkdir()
    monkeypatch.chdir(tmp_path)
    source = copy_of("iti-barge", tmp_path / "oc4-semi")
    design = floatdeck.upscale(floatdeck.read("oc4-semi"), **QUICK)
    monkeypatch.chdir(tmp_path / "out")
    floatdeck.write(design, "a")
    assert "floater: ../../oc4-semi/main.fst\n" in (tmp_path / "out/a/case.yaml").read_text()
    set_input(source / "ElastoDyn.dat", "PtfmMass", 5e6)
    assert not floatdeck.write(design, "b").with_name("case.yaml").exists()


def test_a_design_from_a_deck_in_memory_has_no_case_and_says_so(tmp_path, caplog):
    folder = floatdeck.write(floatdeck.upscale(barge(), **{**QUICK, "scale": 1}), tmp_path / "d").parent
    findings = json.loads((folder / "summary.json").read_text())["result"]["findings"]
    assert not (folder / "case.yaml").exists()
    assert "no-case" in [found["code"] for found in findings]
    assert "No case.yaml is written" in caplog.text


def test_a_design_written_for_another_version_is_the_one_that_its_case_gives(tmp_path):
    spar = floatdeck.upscale("oc3-spar", scale=1, mooring={"strategy": "keep"}, openfast_version="4.1")
    first = floatdeck.write(spar, tmp_path / "a", openfast_version="5.0").parent
    floatdeck.write(floatdeck.upscale(first / "case.yaml"), tmp_path / "b")
    assert contents(first) == contents(tmp_path / "b")
    assert spar.simulation["DT_UJac"] < floatdeck.read(first).simulation["DT_UJac"]


def test_a_deck_that_is_not_there_is_reported_at_its_line(tmp_path):
    (tmp_path / "c.yaml").write_text("depth: 100\nfloater: OC4-sem\n")
    with pytest.raises(floatdeck.InputError, match=r"c.yaml:2: floater: .* did you mean oc4-semi"):
        floatdeck.upscale(tmp_path / "c.yaml")


def test_update_leaves_a_folder_from_upscale_fit_to_run_with_its_report_and_the_edit(
    command, monkeypatch, tmp_path
):
    monkeypatch.setattr(Report, "html", lambda self: b"<html>charts take long to draw</html>")
    folder = upscale.write_design(barge(), tmp_path / "d", report=True)[0].main_file.parent
    before = contents(folder)
    set_input(folder / "main.fst", "TMax", 123)
    result = command("regress", tmp_path, "--update")
    assert result.stdout.startswith("stored")
    assert "main.fst had been changed" in result.stderr
    assert b"123" in (folder / "earlier-1.kept/main.fst").read_bytes()
    shutil.rmtree(folder / "earlier-1.kept")
    assert contents(folder) == before


def test_a_users_case_beside_their_deck_has_its_own_stored_deck_and_a_sweep_has_none(command, tmp_path):
    for folder in (
        copy_of("iti-barge", tmp_path / "a"),
        floatdeck.write(deck("iti-barge"), tmp_path / "b").parent,
    ):
        (folder / "case.yaml").write_text(f"floater: main.fst\n{TEXT}")
        assert regress.stored_for(folder / "case.yaml") == folder / "case.stored"
    shutil.rmtree(tmp_path / "b")
    (tmp_path / "sweep.yaml").write_text("  FLOATER: iti-barge\n  depth: [100, 200]\n")
    result = command("regress", tmp_path, "--update", "--json")
    cases = json.loads(result.stdout)["cases"]
    assert (result.exit_code, [one["status"] for one in cases]) == (0, ["skipped", "stored"])
    assert "a sweep over depth" in cases[0]["message"]
    assert floatdeck.diff(tmp_path / "a/case.stored", barge(), rtol=1e-6).same
