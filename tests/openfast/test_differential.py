"""A conversion runs as its source does. Name the programs in $OPENFAST_3_5, $OPENFAST_4_1 and $OPENFAST_5_0."""

import os
from collections import Counter

import pytest

import floatdeck
from differential import SourceFails, compared, record, translation
from random_edits import random_scenarios
from scenarios import kept

SEED = int(os.environ.get("FLOATDECK_SEED", 1))
RUNNING_SOURCES = 60


@pytest.fixture(scope="module")
def digests():
    """With $FLOATDECK_RECORD, a run in which every kept scenario passed renews the stored digests."""
    passed = {}
    yield passed
    if os.environ.get("FLOATDECK_RECORD") and len(passed) == len(kept()):
        record(passed)


@pytest.mark.parametrize("scenario", kept(), ids=lambda scenario: scenario.name)
def test_a_conversion_runs_as_its_source_or_names_the_input(scenario, digests, tmp_path):
    result = compared(scenario, tmp_path)
    channel, miss = result.worst
    print(f"{scenario.name}: {miss:.1%} in {channel} at a step of {result.step} s; named {result.named}")
    assert not result.unexplained
    digests[scenario.name] = {
        "versions": f"{scenario.source} to {scenario.target}",
        "inputs": translation(tmp_path),
        "named": result.named,
        "worst": [channel, round(miss, 4)],
    }


def outcome(scenario, folder):
    try:
        result = compared(scenario, folder)
    except SourceFails:
        return "source fails", ""
    except floatdeck.InputError as refusal:
        edited = {name.split(".")[1] for name in scenario.edits}
        return "refused" if any(key in str(refusal) for key in edited) else "silent", str(refusal)
    kind = "silent" if result.unexplained else "warned" if result.differing else "same"
    return kind, f"{result.worst} at a step of {result.step} s; named {result.named}"


def test_no_random_edit_makes_a_conversion_differ_in_silence(tmp_path):
    counts = Counter()
    for number, scenario in enumerate(random_scenarios(SEED)):
        kind, detail = outcome(scenario, tmp_path / str(number))
        print(number, kind, scenario, detail, flush=True)
        counts[kind] += 1
        if counts.total() - counts["source fails"] == RUNNING_SOURCES:
            break
        assert counts["source fails"] < RUNNING_SOURCES
    print(dict(counts))
    assert not counts["silent"]
