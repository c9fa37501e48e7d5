"""Power cables, and bodies, rods and dampers on the hull, through check, convert and upscale."""

import math
from dataclasses import replace

import numpy as np
import pytest

import floatdeck
from decks import deck, sized
from floatdeck.formats.read import read_mooring
from floatdeck.formats.syntax.render import sheet
from floatdeck.model.dimensions.froude import scale_floater, scale_inputs
from floatdeck.model.hull.members import draft
from floatdeck.model.values import Inputs, Table
from floatdeck.physics.mooring.lines import Mooring
from floatdeck.physics.structure.mass import damper_mass, masses_of
from moorings import (
    CHAIN,
    FAIRLEADS,
    OPTIONS,
    legs,
    moordyn,
    on_body,
    on_rods,
    plain,
    points,
    semi_with,
    with_cable,
)

SITE = deck("oc4-semi").site


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "lines.dat").write_text(text)
        return read_mooring(tmp_path / "lines.dat")

    return from_text


def solved(mooring, site=SITE):
    solver = Mooring(mooring, site, np.zeros(3))
    return solver, solver.load(np.zeros(6), np.eye(3))


def tops(one):
    return np.array([top for _, top in solved(one.mooring, one.site)[0].positions])


def designed(text, folder, **options):
    semi_with(text, folder)
    design = sized(folder, limits={"pitch_damping": 0.001}, **options)
    return design, {found.code for found in design.design.notes}


def test_fairleads_on_a_body_are_scaled_when_the_lines_are_kept(tmp_path):
    new, _ = designed(on_body(), tmp_path / "d", scale=1.5, mooring={"strategy": "keep"})
    fairlead = new.mooring.table("Points").by("ID")[4]
    assert (fairlead["Attachment"], fairlead["X"], fairlead["Z"]) == ("Body1", -61.302, -21)


@pytest.mark.parametrize("strategy", ["design", "keep", "froude"])
@pytest.mark.parametrize("text", [on_body((3, -2, -5), yaw=40, mass=1000), on_rods()], ids=["body", "rods"])
def test_whatever_holds_the_fairleads_follows_the_hull(text, strategy, tmp_path):
    new, _ = designed(text, tmp_path / "d", scale=1.5, mooring={"strategy": strategy})
    assert tops(new) == pytest.approx(1.5 * np.array(FAIRLEADS), abs=1e-3)
    for body in new.mooring.table("Bodies"):
        assert (body["X0"], body["Z0"], body["y0"], body["Mass"]) == (4.5, -7.5, 40, 3375)
    for kind in new.mooring.table("RodTypes"):
        assert (kind["Diam"], kind["MassDen"]) == (0.45, 1125)


@pytest.mark.parametrize(
    "options",
    [
        {"scale": 1.2},
        *({"method": "wu-both", "rating": 7, "mooring": {"strategy": s}} for s in ("design", "keep")),
    ],
)
def test_a_body_without_mass_changes_no_design(options, tmp_path):
    new, _ = designed(on_body((3, -2, -5), yaw=40), tmp_path / "body", **options)
    usual, _ = designed(plain(), tmp_path / "plain", **options)
    assert abs(tops(usual)[1, 0]) > 42
    assert tops(new) == pytest.approx(tops(usual), abs=1e-3)
    assert solved(new.mooring)[1][2] == pytest.approx(solved(usual.mooring)[1][2], rel=1e-3)


def test_a_turned_coupled_body_is_pointed_out(tmp_path):
    findings = floatdeck.check(semi_with(on_body(yaw=40), tmp_path / "d")).findings
    assert "coupled-body-turned" in {found.code for found in findings}


def test_fairleads_on_a_body_bound_the_draft(read):
    bare = replace(deck("oc4-semi"), floater=replace(deck("oc4-semi").floater, hydro=None))
    assert draft(replace(bare, mooring=read(on_body((0, 0, -5))))) == 14


def test_a_pinned_rod_swings_into_its_line_and_keeps_its_length(read, tmp_path):
    solver, _ = solved(read(on_rods("CoupledPinned")))
    found, (_, tip) = solver.solved()[1], solver.positions[1]
    half_weight = SITE.gravity * (500 - SITE.water_density * math.pi * 0.3**2 / 4) / 2
    assert (-40.868 - tip[0]) / (-13 - tip[2]) == pytest.approx(
        found.horizontal / (found.down_on_b + half_weight), rel=1e-5
    )
    new, _ = designed(on_rods("CoupledPinned"), tmp_path / "d", scale=1.5, mooring={"strategy": "keep"})
    rod = new.mooring.table("Rods").by("ID")[2]
    assert [rod[c] for c in ("Xa", "Za", "Xb", "Zb")] == [-61.302, -19.5, -61.302, -20.5]


def test_an_external_force_on_a_fairlead_reaches_the_hull(read):
    extra = solved(read(plain(EXTERNAL_LOADS=["Point4 0|0|-1000 0 0 -"])))[1] - solved(read(plain()))[1]
    assert extra == pytest.approx([0, 0, -1000, 0, -40868, 0], abs=1e-3)


@pytest.mark.parametrize("joint", ["Free 150 0 -150 150 0 -149 0", "Free 150 0 -150 152 0 -150 2"])
def test_check_counts_a_cable_apart_from_the_mooring(joint, tmp_path):
    source = semi_with(with_cable(joint), tmp_path / "d")
    result = floatdeck.check(source)
    codes = {found.code for found in result.findings}
    assert "power-cable" in codes
    assert not codes & {"not-modelled", "cable-not-solved"}
    solver, load = solved(source.mooring)
    assert [line.row["ID"] for line in solver.lines] == [4, 5, 6]
    # The hull carries most of the first 150 m, at 190 N/m in water.
    assert 0.6 * 150 * 190 < solved(deck("oc4-semi").mooring)[1][2] - load[2] < 150 * 190


def test_a_cable_that_cannot_be_solved_costs_no_figure(tmp_path):
    source = semi_with(with_cable("Free 150 0 -150 150 0 5 2"), tmp_path / "d")
    codes = {found.code for found in floatdeck.check(source).findings}
    assert "cable-not-solved" in codes
    assert "not-modelled" not in codes


def test_a_rope_leg_and_a_hanging_weight_are_no_cables(read):
    types = [CHAIN, "rope 0.2 40 2e8 -1 0 1.2 1 0 0"]
    rows = [*points(), "Vessel 0 0 -20 0 0 0 0", "Free 0 0 -50 1e4 0 0 0"]
    lines = [*legs()[:2], "rope 5 6 815 20 -", "rope 8 7 30 3 -"]
    assert len(solved(read(moordyn(LINE_TYPES=types, POINTS=rows, LINES=lines)))[0].lines) == 4


def test_a_dropped_cable_takes_all_that_names_it(tmp_path):
    new, codes = designed(with_cable(), tmp_path / "cable", scale=1.2)
    usual, _ = designed(plain(), tmp_path / "plain", scale=1.2)
    lines = new.mooring
    assert "cable-dropped" in codes
    assert [lines[name] for name in ("LineTypes", "Points", "Lines")] == [
        usual.mooring[name] for name in ("LineTypes", "Points", "Lines")
    ]
    assert "Rods" not in lines
    top = lines.table("Lines").rows[1]["NumSegs"]
    assert top != 24
    assert lines["OutList"][:4] == ("FairTen1", "AnchTen3", "Point4PX", f"Line2N{top}T")
    assert [(row["ID"], row["Lines"]) for row in lines["Control"]] == [(2, 2), (3, "1,3")]
    assert [(row["ID"], row["Point"], row["Lines"]) for row in lines["Failure"]] == [(1, "P4", 2)]
    assert [(row["ID"], row["Object"]) for row in lines["ExternalLoads"]] == [(1, "Point2")]


@pytest.mark.parametrize(
    ("strategy", "depth", "end"), [("keep", 200, 302.5), ("froude", 300, 450), ("keep", 230, None)]
)
def test_a_cable_is_carried_where_it_still_fits(strategy, depth, end, tmp_path):
    new, codes = designed(
        with_cable(), tmp_path / "d", scale=1.5, depth=depth, mooring={"strategy": strategy}
    )
    assert ("cable-carried" if end else "cable-dropped") in codes
    assert len(new.mooring["Lines"]) == (6 if end else 3)
    if end:
        assert (new.mooring["Rods"].rows[0]["Xa"], new.mooring["Points"].rows[0]["X"]) == (7.5, end)


@pytest.mark.parametrize(("name", "written"), [('"R4 chain"', "R4_chain"), ('"R4/chain"', '"R4/chain"')])
def test_a_types_name_is_written_so_that_moordyn_reads_it(name, written, tmp_path):
    source = semi_with(plain(LINE_TYPES=[CHAIN.replace("main", name)], LINES=legs(kind=name)), tmp_path / "d")
    floatdeck.write(source, tmp_path / "new", openfast_version="5.0")
    assert (tmp_path / "new/MoorDyn.dat").read_text().split().count(written) == 4
    assert floatdeck.read(tmp_path / "new").mooring == source.mooring
    assert [found.code for found in source.mooring.notes] == ["type-renamed"] * (name != written)


def test_a_renamed_type_takes_no_others_name(read):
    types = [CHAIN.replace("main", name) for name in ('"R4 chain"', "R4_chain")]
    mooring = read(plain(LINE_TYPES=types, LINES=legs(kind='"R4 chain"')))
    assert [row["Name"] for row in mooring["LineTypes"]] == ["R4_chain_2", "R4_chain"]
    assert {row["LineType"] for row in mooring["Lines"]} == {"R4_chain_2"}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Vessel", "Turbine1"),
        ("(-) (-)", "---- ----"),
        ("--- POINTS ---", "== POINTS ---"),
        ("1 dtIC", "--- MORE OPTIONS ---\n1 dtIC"),
        ("1 dtIC", "1 dtIC\ndtOut 0.1"),
        ("-837.6 0 -200 0 0", "-837.6 0 -200 0,0"),
        ("main 3 4", "main Point3 P4"),
    ],
)
def test_spellings_that_moordyn_runs(old, new, read):
    assert read(plain().replace(old, new)) == read(plain())


@pytest.mark.parametrize("word", ["Ground", "seafloor", "SEABED"])
def test_words_for_the_seabed(word, read):
    assert solved(read(plain().replace("-200", word)))[1] == pytest.approx(solved(read(plain()))[1])


@pytest.mark.parametrize(
    ("areas", "larger"),
    [
        ("2", (8, 8, 8, 64, 64, 64)),
        ("1|2|3", (4, 8, 12, 32, 64, 96)),
        ("1|3", (4, 4, 4, 96, 96, 96)),
        ("0", 0),
    ],
)
def test_a_bodys_drag_in_rotation_scales_by_the_fifth_power(areas, larger, read):
    assert scale_inputs(read(on_body(areas=areas)), 2)["Bodies"].rows[0]["CdA"] == larger


def test_openfast_3_5_gets_the_three_areas_that_it_reads(read):
    text, notes = sheet(scale_inputs(read(on_body(areas="2")), 2), "3.5", lambda key, file: file.name)
    assert read(text)["Bodies"].rows[0]["CdA"] == (8, 8, 8)
    assert [(found.severity, "CdA" in found.message) for found in notes] == [("warning", True)]


def test_moordyns_defaults_are_scaled_where_they_are_used(read):
    larger = scale_inputs(read(plain(OPTIONS=[*OPTIONS, "0.5 mu_kT", "2 inertialF"])), 4)
    assert [larger[key] for key in ("cBot", "cv", "inertialF_rampT")] == [6e5, 6400, 60]
    assert "cv" not in scale_inputs(read(plain()), 4)


def damper(**changes):
    values = {"StC_DOF_MODE": 1, "StC_X_DOF": True, "StC_Y_DOF": False, "StC_Z_DOF": False}
    values |= {f"StC_{axis}_M": 3e5 for axis in "XYZ"} | {f"StC_P_{axis}": 0.0 for axis in "XYZ"}
    return Inputs("StC", {**values, "PrescribedForcesFile": "unused", "Springs": Table(), **changes})


def with_damper(one):
    return replace(deck("oc4-semi"), floater=replace(deck("oc4-semi").floater, dampers=(one,)))


@pytest.mark.parametrize(("law", "larger"), [(4, 3375), *((law, 2755.676) for law in (1, 2, 3, 5))])
def test_the_friction_law_takes_forces(law, larger):
    one = damper(StC_SA_MODE=law, StC_X_C_HIGH=1000, StC_Z_C_LOW=1000, StC_X_C_BRAKE=1000)
    (new,) = scale_floater(with_damper(one).floater, 1.5).dampers
    assert [new[f"StC_{key}"] for key in ("X_C_HIGH", "Z_C_LOW", "X_C_BRAKE")] == pytest.approx(
        [larger, larger, 2755.676]
    )


@pytest.mark.parametrize(("upright", "mass"), [(False, 6e5), (True, 9e5)])
def test_level_masses_always_weigh_and_the_upright_one_when_it_is_on(upright, mass):
    assert masses_of(with_damper(damper(StC_Z_DOF=upright))).dampers.mass == mass


@pytest.mark.parametrize(("key", "count"), [("NStCfiles", 1), ("TStCfiles", 1), ("BStCfiles", 3)])
def test_the_turbines_dampers_weigh_likewise(key, count):
    old = deck("oc4-semi")
    servo = old.controller.servo.updated({key: (damper(StC_X_M=100, StC_Y_M=200, StC_P_Z=5),)})
    new = replace(old, controller=replace(old.controller, servo=servo))
    assert masses_of(new).total.mass - masses_of(old).total.mass == pytest.approx(300 * count)


def test_only_the_level_part_of_a_liquid_column_weighs():
    sizes = {"L": 30, "B": 20, "area": 3, "area_ratio": 1.5, "rho": 1000}
    column = damper(StC_DOF_MODE=5, **{f"{key}_{a}": value for key, value in sizes.items() for a in "XY"})
    assert damper_mass(column) == 2 * 20 * 2 * 1000


def test_a_damper_stays_in_its_column_when_the_hull_is_reshaped():
    source = with_damper(damper(StC_X_M=1e3, StC_Y_M=1e3, StC_P_X=-28.8675, StC_P_Z=-5))
    new = sized(source, method="wu-both", rating=7).floater
    column = new.hydro["Joints"].column("Jointxi").min()
    assert column < -30
    assert new.dampers[0]["StC_P_X"] == pytest.approx(column, abs=0.01)


def test_a_tlp_with_a_cable_still_gets_tendons():
    source = deck("mit-tlp")
    kinds, ends, lines = (source.mooring[name].rows for name in ("LineTypes", "Points", "Lines"))
    top, foot = len(ends) + 1, len(ends) + 2
    hang_off = ends[0].updated(ID=top, Attachment="Vessel", X=9, Y=0, Z=-40)
    mooring = source.mooring.updated(
        LineTypes=Table((*kinds, kinds[0].updated(Name="66kV", Diam=0.16, MassDen=40, EA=7e8))),
        Points=Table((*ends, hang_off, hang_off.updated(ID=foot, Attachment="Fixed", X=300, Z=-200))),
        Lines=Table(
            (
                *lines,
                lines[0].updated(ID=len(lines) + 1, LineType="66kV", AttachA=foot, AttachB=top, UnstrLen=380),
            )
        ),
    )
    new = sized(replace(source, mooring=mooring))
    assert "cable-dropped" in {found.code for found in new.design.notes}
    assert [row["LineType"] for row in new.mooring["Lines"]] == ["tendon"] * len(lines)
