"""Implausible values and idle keys are named, and a design that fails gives its true cause."""

import functools
import math
import random
import re
import tracemalloc

import pytest

import floatdeck
from decks import ROOT, copy_of, deck, set_input, sized
from floatdeck.design.basis import Job
from floatdeck.design.doubts.ranges import RANGES
from floatdeck.design.doubts.verdict import case_warnings
from floatdeck.formats.case_file import with_value
from floatdeck.jobs import upscale
from floatdeck.jobs.load_case import make_case
from floatdeck.jobs.write_deck import json_text
from floatdeck.model.case import all_keys, build_case
from floatdeck.physics.analysis import Analysis

STORM = {"wind_speed_m_s": 42, "wave_height_m": 9, "wave_period_s": 13}
NUMBERS = [key for key, field in all_keys().items() if re.search(r"\b(float|int)\b", str(field.annotation))]


def warnings_of(name, options):
    case = build_case({"floater": name, **options})
    return [
        found.message for found in case_warnings(Job(case, deck(name), deck(name)), name == "mit-tlp", True)
    ]


def lines(length):
    return {"line_length_m": length, "anchor_radius_m": 800, "chain_diameter_mm": 100}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"hub_height": 63.1}, r"^hub_height: .* clearance of 0.1 m"),
        ({"hub_height": 74, "site.storm": {**STORM, "wave_height_m": 12}}, r"^hub_height: .* 77 m or more"),
        ({"site.wave_height_m": 600}, r"^site.wave_height_m: .* centimetres\? Then write 6\."),
        ({"site.wave_period_s": 0.077}, r"^site.wave_period_s: .* Hz\? Then write 12.99"),
        ({"site": {"wave_height_m": 12, "wave_period_s": 6}}, r"^site.wave_period_s: waves of 12 m break"),
        ({"depth": 25, "site.storm": {**STORM, "wave_height_m": 16}}, "break in 25 m of water"),
        ({"site": {"wave_height_m": 10, "wave_period_s": 14, "storm": STORM}}, "swapped"),
        (
            {"rating": 10, "turbine_scaling.nacelle_mass_kg": 631},
            r"nacelle_mass_kg: .* tonnes\? Then write 631000",
        ),
        ({"rating": 15, "turbine_scaling.radius_m": 240}, r"a diameter\? Then write 120"),
        ({"loads.thrust_n": 800}, r"^loads.thrust_n: .* kN\?"),
        ({"limits.tilt_deg": 0.087}, "radians"),
        ({"cost.installation_eur": 5.5}, "millions"),
        (
            {"hull.members": {"start_m": [0, 0, -20], "end_m": [0, 0, 9], "diameter_m": 6, "wall_m": 30}},
            "write 0.03",
        ),
    ],
)
def test_an_implausible_value_is_named_with_its_likely_slip(options, words):
    assert any(re.search(words, message) for message in warnings_of("oc4-semi", options))


def test_every_number_has_a_range():
    proportional = "hub_height offset_m mass_kg thrust_n source_rating_mw turbine_scaling.radius_m"
    bounded = "copies panels spacing_steps"
    unjudged = [
        key
        for key in NUMBERS
        if key not in RANGES and not key.endswith((*proportional.split(), *bounded.split()))
    ]
    assert unjudged == []
    assert set(RANGES) <= set(NUMBERS)


def test_the_projects_own_cases_raise_no_doubt():
    for path in (ROOT / "reference_decks/cases").glob("*.yaml"):
        case = make_case(path, None, {})[0]
        assert warnings_of(case.floater, case.model_dump()) == []


@functools.cache
def plain(name):
    return floatdeck.upscale(deck(name), scale=1)


@pytest.mark.parametrize(
    ("name", "idle"),
    [
        ("mit-tlp", {"mooring.chain_diameter_mm": 99, "mooring.grades": "R4", "limits.surge_period_s": 200}),
        (
            "oc4-semi",
            {"mooring.pretension_n": 1e6, "limits.heave_period_s": 1, "hull.slim": False, "hull.panels": 200}
            | {"hull.spacing_steps": 3, "loads.source_rating_mw": 6, "mooring.tendon_material": "polyester"},
        ),
    ],
)
def test_a_key_that_is_named_as_idle_changes_nothing(name, idle, caplog):
    assert floatdeck.upscale(deck(name), scale=1, **idle) == plain(name)
    assert sorted(message.split(" has no effect")[0] for message in caplog.messages) == sorted(idle)


@pytest.mark.parametrize(
    ("name", "options", "key", "words"),
    [
        ("oc4-semi", {"hub_height": 500}, "hub_height", "buckles"),
        (
            "oc4-semi",
            {"rating": 6, "turbine_scaling.tower_mass_kg": 860},
            "turbine_scaling.tower_mass_kg",
            "tonnes",
        ),
        ("oc4-semi", {"mooring": lines(8000)}, "mooring.line_length_m", "lies slack"),
        ("oc4-semi", {"mooring": lines(100)}, "mooring.line_length_m", "too short for the 773 m"),
        ("oc4-semi", {"mooring": lines(700)}, "mooring.line_length_m", "too short"),
        ("oc4-semi", {"depth": 1500, "mooring.strategy": "keep"}, "mooring.strategy", "too short"),
        ("mit-tlp", {"depth": 5000}, "depth", "own weight"),
        ("oc4-semi", {"mooring.chain_diameter_mm": 0.1}, "mooring.chain_diameter_mm", "in metres"),
    ],
)
def test_a_design_that_fails_gives_its_true_cause(name, options, key, words):
    with pytest.raises(floatdeck.DesignError) as refusal:
        floatdeck.upscale(deck(name), scale=1.2, **options)
    assert refusal.value.key == key
    assert words in refusal.value.message
    assert not re.search("raise the scale|relax", refusal.value.message)


def test_a_doubtful_value_is_not_blamed_for_a_method_that_does_not_apply():
    with pytest.raises(floatdeck.InputError) as refusal:
        sized(deck("oc3-spar"), method="kikuchi", depth=4000)
    assert refusal.value.key == "method"
    assert "Besides, depth: 4000 m" in refusal.value.message


@pytest.mark.parametrize("seed", range(8))
def test_wild_values_give_a_deck_or_a_message_with_no_nan(seed):
    chance, name = random.Random(seed), ("iti-barge", "mit-tlp")[seed % 2]
    options = {"scale": 1.1, "rating": 5.5, "site": {"storm": STORM}}
    for key in chance.sample([key for key in NUMBERS if not re.search("members|tank|line_|anchor", key)], 2):
        options = with_value(options, key, chance.choice([5e-324, 1e-9, 0.001, 0.999999, 45, 1e6, 1e15]))
    try:
        design = floatdeck.upscale(deck(name), **options)
        said = json_text(upscale.summary_of(design))
    except floatdeck.FloatdeckError as refusal:
        assert refusal.key
        said = str(refusal)
    assert not re.search(r"\b(nan|inf)\b", said, re.IGNORECASE)


def test_memory_is_linear_in_the_nodes(tmp_path):
    folder = copy_of("iti-barge", tmp_path / "d")
    for key in ("TwrNodes", "BldNodes"):
        set_input(folder / "ElastoDyn.dat", key, 10_000)
    fine = Analysis(floatdeck.read(folder))
    tracemalloc.start()
    period, peak = fine.period("tower"), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6
    assert period == pytest.approx(Analysis(deck("iti-barge")).period("tower"), rel=0.01)


def test_the_headings_tried_do_not_grow_with_the_lines(tmp_path):
    folder, count = copy_of("oc4-semi", tmp_path / "d"), 90
    rows, points, legs = (folder / "MoorDyn.dat").read_text().split("\n"), [], []
    for n in range(count):
        x, y = math.cos(2 * math.pi * n / count), math.sin(2 * math.pi * n / count)
        points += [f"{2 * n + 1} Fixed {837.6 * x} {837.6 * y} -200 0 0 0 0"]
        points += [f"{2 * n + 2} Vessel {40.868 * x} {40.868 * y} -14 0 0 0 0"]
        legs += [f"{n + 1} main {2 * n + 1} {2 * n + 2} 835.35 24 -"]
    rows[6] = (
        f"main {0.0766 * math.sqrt(3 / count)} {113.35 * 3 / count} {7.536e8 * 3 / count} -1 0 1.2 1 0.2 0"
    )
    (folder / "MoorDyn.dat").write_text("\n".join(rows[:10] + points + rows[16:19] + legs + rows[22:]))
    analysis = Analysis(floatdeck.read(folder))
    assert len(analysis.headings) <= 24
    between = analysis.system.rest(analysis.peak, math.radians(172), near=analysis.still)
    assert between.offset < 1.005 * max(rest.offset for rest in analysis.headings)
