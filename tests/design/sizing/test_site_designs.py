"""A design for a site meets the rules when they are worked by hand, and says what it could not judge."""

import json
import math
from dataclasses import replace

import pytest
import yaml

import floatdeck
from decks import codes, deck
from floatdeck.design.mooring import prices
from floatdeck.jobs.load_case import make_case
from sites import GAINS, NORMAL, SEVERE, STORM, designed, messages, site, table

pytestmark = pytest.mark.xdist_group("site-design")
CHAIN = {"kind": "chain"}


def chain_mbl(millimetres, grade):
    """DNV-OS-E302."""
    return {"R3": 22.3, "R4": 27.4, "R5": 32.0}[grade] * millimetres**2 * (44 - 0.08 * millimetres)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """From a source that leaves the waves' loads off, which a design must switch on."""
    folder = tmp_path_factory.mktemp("design") / "deck"
    semi = deck("oc4-semi")
    calm = replace(semi, floater=replace(semi.floater, hydro=semi.floater.hydro.updated(ExctnMod=0)))
    floatdeck.write(
        floatdeck.upscale(calm, rating=8, scale=1.25, site=site(NORMAL, SEVERE, STORM), mooring=CHAIN), folder
    )
    return folder


@pytest.fixture(scope="module")
def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def test_the_written_chain_meets_class_2_by_hand_and_is_lean(folder, summary):
    loads = floatdeck.loads(folder, site(NORMAL, SEVERE, STORM))
    chain = summary["mooring"]["diameter_mm"]
    tensions = [one["line_tension_n"] for one in loads.conditions]
    factored = max(1.5 * one["mean"] + 2.2 * (one["max"] - one["mean"]) for one in tensions)
    life = loads.fatigue["line_life_years"] * (1 - 5 / chain) ** 6
    used = max(factored / 0.95 / chain_mbl(chain - 10, summary["mooring"]["grade"]), 10 * 25 / life)
    assert used <= 1.001
    # The chain's weight also holds the offset to its 30 m, so either may be what sizes it.
    assert 0.8 < max(used, summary["mooring"]["greatest_offset_m"] / 30) <= 1.001
    assert not codes(loads.findings) & {"line-breaks", "line-fatigue", "hull-strength", "no-excitation"}
    assert codes(floatdeck.check(folder).findings, "warning") == set()


def test_every_limit_has_its_state_and_part_and_holds(summary):
    rows = {row["name"]: row for row in summary["limits"]}
    assert all(row["share"] <= 1 for row in rows.values())
    fatigue = rows["fatigue life of chain"]
    assert (fatigue["limit_state"], fatigue["part"], fatigue["condition"]) == ("FLS", "lines", "normal")
    assert rows["nacelle acceleration"]["limit"] == 2
    assert rows["nacelle acceleration in severe seas"]["limit"] == 2.94


def test_thin_walls_are_thickened_and_their_steel_is_in_the_deck(folder, summary):
    factor = summary["sizes"]["hull"]["walls"]["centre_column"]
    written = floatdeck.read(folder).floater
    (centre,) = (
        row for row in written.hydro.table("PropSetsCyl") if row["PropD"] == pytest.approx(1.25 * 6.5)
    )
    assert factor > 1.2
    assert centre["PropThck"] == pytest.approx(1.25 * 0.03 * factor)
    column = 7850 * math.pi * 6.5 * 30 * 0.03 * 1.25**3
    assert written.platform["PtfmMass"] > 3852e3 * 1.25**3 + (factor - 1) * column


def test_the_levelised_cost_has_the_moorings_own_price(summary):
    assert summary["cost"]["mooring_eur_kw"] == pytest.approx(
        0.81 * summary["mooring"]["cost_usd"] / 8000, rel=1e-4
    )


def test_one_storm_leaves_the_limits_of_steady_thrust_and_gets_warnings():
    design = designed("pontoon-semi", "storm,parked,30,0.1,2,9,0,,0\n", scale=1, mooring=CHAIN)
    lines = design.figures.mooring
    assert 0.4 < lines.greatest_tension_n / chain_mbl(lines.diameter_mm, lines.grade) <= 0.5
    assert all(case in messages(design, "site-incomplete") for case in ("DLC 1.2", "DLC 1.6"))
    assert "DLC 6.1" not in messages(design, "site-incomplete")


def test_a_stated_chain_is_corroded_and_has_every_row():
    stated = {"chain_diameter_mm": 135, "line_length_m": 850, "anchor_radius_m": 837.6, "grades": ["R3"]}
    design = designed(
        "pontoon-semi", NORMAL, scale=1, mooring=stated, safety={"fatigue_life": 3}, hull={"walls": {}}
    )
    rows = table(design)
    assert rows["factored tension in main"].limit == pytest.approx(11_255e3, rel=1e-4)
    assert {"surge period", "pull on an anchor, without uplift"} <= rows.keys()
    assert "under the 10 of class 2" in messages(design, "factor-under-rule")
    assert "DLC 6.1" in messages(design, "site-incomplete")


def test_a_concrete_tower_and_hull_are_not_judged_as_steel():
    design = designed("windcrete", STORM, scale=1, mooring={"strategy": "keep"})
    assert not any("tower's foot" in name for name in table(design))
    assert "too heavy for its stiffness to be a steel shell" in messages(design, "limit-not-judged")
    assert "The hull's strength" in messages(design, "limit-not-judged")


def test_a_refusal_says_what_was_tried_and_a_relaxation_that_does():
    options = {"scale": 1, "hull": {"freeboard_m": "keep"}, "mooring": {"strategy": "keep"}}
    said = r"air gap is .* in storm.*Tried: scale 1.00, which the case fixes.*limits.air_gap_m at (-?[\d.]+);"
    with pytest.raises(floatdeck.DesignError, match=said) as refusal:
        designed("oc3-spar", STORM, limits={"air_gap_m": 5}, **options)
    assert refusal.value.key == "limits.air_gap_m"
    relaxed = float(refusal.value.message.split("limits.air_gap_m at ")[1].split(";")[0])
    assert (
        0.95
        < table(designed("oc3-spar", STORM, limits={"air_gap_m": relaxed}, **options))["air gap"].utilisation
        <= 1
    )


def test_a_value_is_blamed_only_for_what_it_can_cause():
    options = {"scale": 0.5, "rating": 15, "limits": {"area_ratio": 0.1}}
    with pytest.raises(floatdeck.DesignError, match="cannot carry the turbine") as refusal:
        designed("oc4-semi", STORM, **options)
    assert "area_ratio" not in str(refusal.value)


def test_a_verbose_run_prints_its_rounds(command, tmp_path):
    result = command("upscale", "oc3-spar", "--scale", 1, "-v", "-o", tmp_path / "deck")
    assert "Round 1, on steady thrust: scale 1," in result.stderr
    summary = json.loads((tmp_path / "deck/summary.json").read_text())
    assert "steady-thrust-only" in {found["code"] for found in summary["result"]["findings"]}
    assert {row["id"] for row in summary["limits"]} == {
        "offset",
        "steady_tension",
        "surge_period",
        "steady_uplift",
    }
    # That chain is far too light for a real sea, and `loads` must say so.
    rough = site("normal,operating,12,0.14,4,9,0,1,60\n", "storm,parked,55,0.11,18,15,2,,60\n")
    assert {"line-fatigue", "line-breaks"} <= codes(
        floatdeck.loads(tmp_path / "deck", rough).findings, "warning"
    )


def test_a_case_from_before_the_classes_gets_its_rules_factors(tmp_path, caplog):
    old = {
        "mean_tension": 1.3,
        "dynamic_tension": 1.9,
        "fatigue_life": 3.0,
        "tower_material": 1.1,
        "hull_material": 1.1,
    }
    case = {"floater": "oc4-semi", "site": {"metocean": "us-east-coast"}, "safety": old, "controller": GAINS}
    heading = "# Running `floatdeck upscale case.yaml -o DIR` gives this deck again.\n"
    (tmp_path / "case.yaml").write_text(heading + yaml.safe_dump(case))
    safety = make_case(tmp_path / "case.yaml", None, {})[0].safety
    assert (safety.line_factors, safety.tower_material) == ((1.3, 1.9, 5), None)
    assert "consequence class 1" in caplog.text
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(case))
    assert make_case(tmp_path / "case.yaml", None, {})[0].safety.line_factors == (1.3, 1.9, 3)


def test_an_unknown_soil_is_told_the_known_ones():
    with pytest.raises(floatdeck.InputError, match=r"soft clay.*medium clay"):
        floatdeck.upscale("oc4-semi", mooring={"soil": "sand"})


@pytest.mark.parametrize("soil", ["soft clay", "medium clay"])
def test_anchors_weigh_what_moorpy_gives(soil):
    mass_of = pytest.importorskip("moorpy.MoorProps").getAnchorMass
    for anchor, ours in (
        ("drag-embedment", prices.drag_anchor_mass(4e6, soil)),
        ("suction", prices.suction_pile_mass(4e6, 2e6, soil)),
    ):
        theirs = mass_of(uhc_mode=False, fx=4e6, fz=2e6, anchor=anchor, soil_type=soil, method="dynamic")[1]
        assert math.isclose(ours, theirs, rel_tol=1e-6)


@pytest.mark.parametrize(
    ("floater", "options", "said"),
    [
        ("oc4-semi", {"hull": {"freeboard_m": 24}}, "blade tips over the deck is 1 m"),
        ("oc3-spar", {"depth": 123}, "water under the keel in waves is"),
        ("oc3-spar", {"tower": {"thickening": 0.25}}, "only the tower that the case states"),
    ],
)
def test_what_no_size_can_mend_is_refused_by_name(floater, options, said):
    with pytest.raises(floatdeck.DesignError, match=said):
        designed(floater, STORM, scale=1, mooring={"strategy": "keep"}, **options)


def test_a_doubtful_site_is_warned_of_and_the_cases_own_storm_is_judged():
    storm = {"wind_speed_m_s": 50, "wave_height_m": 9, "wave_period_s": 14}
    path = site("gale,parked,30,0,3,9,0,,0\n")
    design = floatdeck.upscale(
        "iti-barge",
        scale=1,
        site={"metocean": str(path), "storm": storm},
        mooring={"strategy": "keep"},
        controller=GAINS,
    ).design
    assert "no turbulence in gale" in messages(design, "site-incomplete")
    assert table(design)["air gap"].condition.startswith("site.storm")
    assert "righting over heeling area" in table(design)
    platform = design.result.deck.floater.platform
    assert platform["TowerBsHt"] > max(
        platform["PtfmCMzt"], 5
    )  # OpenFAST stops under a higher centre of mass


def test_a_fairlead_gets_twin_lines_where_the_greatest_chain_would_not_last():
    design = designed("oc3-spar", NORMAL, scale=1, mooring=CHAIN, safety={"fatigue_life": 20_000})
    lines = design.figures.mooring
    assert (lines.anchors, design.at_site.sizes["mooring"]["twin_lines"]) == (6, True)
    assert lines.diameter_mm <= 220
    assert table(design)["fatigue life of chain"].utilisation <= 1


def test_waves_across_the_wind_count_for_the_nacelle(tmp_path):
    (tmp_path / "site.csv").write_text("U,TI,Hs,Tp,wind_heading_deg,wave_heading_deg\n14,0.1,10,12,90,0\n")
    stated = {"scale": 1, "tower": {"widening": 1}, "controller": GAINS, "mooring": {"strategy": "keep"}}
    with pytest.raises(floatdeck.DesignError, match="nacelle acceleration in severe seas"):
        floatdeck.upscale("iti-barge", site=tmp_path / "site.csv", **stated)


def test_doubts_of_the_site_reach_a_scripts_log(tmp_path, caplog):
    (tmp_path / "site.csv").write_text(
        "U,TI,Hs,Tp,probability,duration_s\n14,0.1,2,8,0.01,60\n14,0.1,1,8,,\n"
    )
    options = {"controller": GAINS, "mooring": CHAIN, "limits": {"area_ratio": 1.35}}
    design = floatdeck.upscale("oc3-spar", scale=1, site=tmp_path / "site.csv", **options).design
    for words in ("probabilities sum to 0.01", "duration_s is under 600 s", "reaches the normal sea"):
        assert words in caplog.text
    assert "under the 1.4" in messages(design, "factor-under-rule")
