"""Other people's decks get no false alarm, and no figure for what is not modelled."""

import json

import pytest

import floatdeck
from decks import PUBLIC, copy_of, deck, public, set_input

MAIN_FILES = sorted(path.relative_to(PUBLIC).as_posix() for path in PUBLIC.rglob("*.fst")) or ["absent"]


@pytest.mark.parametrize("name", MAIN_FILES)
def test_errors_are_for_what_is_really_missing_or_wrong(name):
    errors = [found for found in floatdeck.check(deck(name)).findings if found.severity == "error"]
    for found in errors:
        if found.code == "missing-file":
            wind = found.message.split('"')[1].replace("\\", "/").rsplit("/")[-1]
            assert wind.endswith(".bts")
            assert not list(PUBLIC.rglob(wind))
        else:
            # These spars lack the lines whose pull their ballast allows for, or have a dummy for a hull.
            assert name.startswith("spar-strip-theory-v3")
            assert found.code in ("heave-imbalance", "buoyancy-missing")


def test_a_subdyn_hull_is_named_and_gets_null_figures(command):
    result = json.loads(
        command("check", public("spar-strip-theory-v3/Spar/Main_Spar_SD.fst"), "--json").stdout
    )
    assert any(
        found["code"] == "not-modelled" and "SubDyn" in found["message"] for found in result["findings"]
    )
    assert result["mass_kg"] is result["tower_frequency_hz"] is result["equilibrium"]["heave_m"] is None
    assert set(result["periods_s"].values()) == {None}
    assert result["hub_height_m"] > 0


def test_without_aerodynamics_the_thrust_is_null_and_the_periods_stand(tmp_path):
    folder = copy_of("oc4-semi", tmp_path / "deck")
    line = set_input(folder / "main.fst", "CompAero", 0)
    result = floatdeck.check(folder)
    assert ("not-modelled", "main.fst", line) in [
        (found.code, found.file, found.line) for found in result.findings
    ]
    assert result.rated["thrust_n"] is result.rated["pitch_deg"] is result.closed_loop is None
    assert result.periods_s == floatdeck.check("oc4-semi").periods_s


def test_thrust_that_rests_on_an_assumption_says_so():
    result = floatdeck.check(deck("barge"))
    assert "thrust-estimated" in [found.code for found in result.findings]
    assert result.rated["thrust_n"] == pytest.approx(819e3, rel=0.15)  # Di Carlo et al. 2024, Table 5
    assert "thrust-estimated" not in [found.code for found in floatdeck.check(deck("iea15")).findings]
