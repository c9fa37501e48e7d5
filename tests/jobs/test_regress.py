"""Stored decks catch a drift, and name it."""

import shutil
from xml.etree import ElementTree

import pytest

import floatdeck
from decks import ROOT, set_input
from floatdeck.model.dimensions import froude
from floatdeck.model.dimensions.floater import Dimension, dimension_in

CASES = ROOT / "reference_decks/cases"


@pytest.fixture
def stored(tmp_path):
    shutil.copy(CASES / "barge-15mw.yaml", tmp_path)
    return shutil.copytree(CASES / "barge-15mw.stored", tmp_path / "barge-15mw.stored")


@pytest.mark.parametrize("case", sorted(path.name for path in CASES.glob("*.yaml")))
def test_the_projects_cases_give_their_stored_decks(case):
    floatdeck.assert_unchanged(CASES / case)


@pytest.mark.parametrize(("key", "power"), [("PtfmYIner", 4), ("RdtnTMax", 1), ("PtfmCMzt", 1.01)])
def test_a_wrong_exponent_fails_the_projects_regression_by_name(key, power, monkeypatch, command):
    monkeypatch.setattr(
        froude,
        "dimension_in",
        lambda inputs, name: Dimension("", power) if name == key else dimension_in(inputs, name),
    )
    result = command("regress", CASES / "spar-15mw.yaml")
    assert result.exit_code == 1
    assert f" {key}: stored" in result.stdout


def test_a_value_that_moved_is_named_in_junit_and_update_stores_it_anew(stored, command, tmp_path):
    set_input(stored / "ElastoDyn.dat", "PtfmMass", 1e7)
    with pytest.raises(AssertionError, match="ElastoDyn PtfmMass"):
        floatdeck.assert_unchanged(stored.with_suffix(".yaml"))
    assert command("regress", tmp_path, "--junit", tmp_path / "out.xml").exit_code == 1
    assert "PtfmMass" in ElementTree.parse(tmp_path / "out.xml").find("testsuite/testcase/failure").text
    assert command("regress", tmp_path, "--ignore", "PtfmMass").exit_code == 0
    assert command("regress", tmp_path, "--update").stdout.startswith("stored")
    assert command("regress", tmp_path).stdout.startswith("same")


def test_a_case_without_a_stored_deck_fails_and_no_case_is_an_error(command, tmp_path):
    assert command("regress", tmp_path).exit_code == 2
    shutil.copy(CASES / "barge-15mw.yaml", tmp_path)
    result = command("regress", tmp_path)
    assert result.exit_code == 1
    assert "--update" in result.stdout


def test_a_folder_that_upscale_wrote_is_its_own_stored_case(command, tmp_path):
    assert command("upscale", "iti-barge", "--scale", 1.1, "-o", tmp_path / "out").exit_code == 0
    assert command("regress", tmp_path).stdout.startswith("same")


@pytest.mark.parametrize("case", sorted(path.name for path in CASES.glob("*.yaml")))
def test_noise_in_the_linear_algebra_stays_within_the_tolerances(case, monkeypatch):
    """Another BLAS differs in the last digits. This noise is a million times larger."""
    import numpy as np

    solve, chance = np.linalg.solve, np.random.default_rng(1)

    def noisy(*arguments):
        solution = solve(*arguments)
        return solution * (1 + 1e-10 * chance.standard_normal(solution.shape))

    monkeypatch.setattr(np.linalg, "solve", noisy)
    floatdeck.assert_unchanged(CASES / case)


def test_stored_decks_hold_no_path_of_this_machine():
    files = [path for path in (ROOT / "reference_decks").rglob("*") if path.is_file()]
    assert len(files) > 100
    assert [
        path for path in files if b"site-packages" in path.read_bytes() or bytes(ROOT) in path.read_bytes()
    ] == []
