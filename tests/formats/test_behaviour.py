"""Inputs whose meaning changed between versions. tests/openfast/test_differential.py runs such decks."""

from dataclasses import replace

import pytest

import floatdeck
from decks import codes, copy_of, deck, replace_text, set_input, with_damper
from editing import edited
from floatdeck.checks.program_changes import program_changes
from floatdeck.diffs.wording import verdict
from floatdeck.formats.write import render_deck
from floatdeck.jobs.write_deck import write_deck
from floatdeck.model.values import Airfoil

BLADES = (1, 2, 3)
HULLS = ("oc3-spar", "oo-star", "mit-tlp")


def spar_of(version, folder, **files):
    write_deck(deck("oc3-spar"), folder, version)
    for file, inputs in files.items():
        for key, value in inputs.items():
            set_input(folder / ("main.fst" if file == "main" else f"{file}.dat"), key, value)
    return floatdeck.read(folder)


def changed(old, new):
    return {change.key: (change.old, change.new) for change in floatdeck.diff(old, new).changes}


def warnings(findings):
    return " ".join(found.message for found in findings if found.severity == "warning")


@pytest.mark.parametrize("control", [{"PCMode": 0}, {"TPCOn": 30}])
def test_uncontrolled_blades_stay_feathered_in_5_0(tmp_path, control):
    pitch = {f"BlPitch({n})": 91 - n for n in BLADES}
    parked = spar_of("4.1", tmp_path / "old", ElastoDyn=pitch, ServoDyn=control)
    new = write_deck(parked, tmp_path / "new", "5.0").deck
    assert [new.controller.servo[f"PitNeut({n})"] for n in BLADES] == [90, 89, 88]
    assert not changed(parked, new)

    set_input(tmp_path / "new/ServoDyn.dat", "PitNeut(1)", 0)  # as earlier releases wrote it
    assert changed(parked, tmp_path / "new") == {"PitNeut(1)": (90, 0)}


def test_blades_start_in_an_older_version_where_5_0_holds_them(tmp_path):
    held = spar_of("5.0", tmp_path / "new", ServoDyn={"PCMode": 0, **{f"PitNeut({n})": 45 for n in BLADES}})
    old = write_deck(held, tmp_path / "old", "3.5").deck
    assert [old.turbine.structure[f"BlPitch({n})"] for n in BLADES] == [45, 45, 45]
    assert not changed(held, old)


def test_a_controller_that_starts_from_another_pitch_is_named_and_is_a_difference(tmp_path):
    late = spar_of("5.0", tmp_path / "new", ServoDyn={"TPCOn": 12, **{f"PitNeut({n})": 15 for n in BLADES}})
    written = write_deck(late, tmp_path / "old", "4.1")
    assert "PitNeut" in warnings(written.notes) and "TPCOn" in warnings(written.notes)
    assert "BlPitch(1)" in changed(late, written.deck)


def test_an_integrator_that_3_5_lacks_is_named_and_is_a_difference(tmp_path):
    stall = {"UA_Mod": 4, "AoA34": True, "IntegrationMethod": 4}
    source = spar_of("4.1", tmp_path / "new", AeroDyn=stall)
    written = write_deck(source, tmp_path / "old", "3.5")
    assert "IntegrationMethod" in warnings(written.notes)
    assert changed(source, written.deck) == {"IntegrationMethod": (4, 3)}


def test_tight_coupling_is_not_said_to_have_no_effect(tmp_path):
    source = spar_of("5.0", tmp_path / "new", main={"ModCoupling": 3, "RhoInf": 0})
    said = [found.message for found in render_deck(source, "4.1").notes if "RhoInf" in found.message]
    assert len(said) == 1 and "no effect" not in said[0]


def test_a_conversion_to_5_0_may_iterate_longer_than_a_tilted_spar_needs(tmp_path):
    source = spar_of("4.1", tmp_path / "old")
    assert write_deck(source, tmp_path / "new", "5.0").deck.simulation["MaxConvIter"] == 20


def test_only_a_spar_is_warned_of_its_roll_in_3_5():
    warned = {name for name in HULLS if "PtfmYDOF" in warnings(program_changes(deck(name), "5.0", "3.5"))}
    assert warned == {"oc3-spar"}


@pytest.mark.parametrize(("yaw", "warned"), [(-0.2, True), (0, False)])
def test_a_spar_that_is_locked_in_yaw_is_warned_only_if_it_is_yawed(yaw, warned):
    locked = edited("oc3-spar", PtfmYDOF=False, PtfmYaw=yaw)
    assert ("PtfmYaw" in warnings(program_changes(locked, "3.5", "5.0"))) == warned


@pytest.mark.parametrize(("corner", "warned"), [(2, True), (9999.9, False)])
def test_a_pitch_filter_that_starts_from_0_in_5_0_is_named(tmp_path, corner, warned):
    source = spar_of("4.1", tmp_path / "old", ServoDyn={"BPCutoff": corner})
    assert ("BPCutoff" in warnings(program_changes(source, "4.1", "5.0"))) == warned


def test_a_table_that_rosco_never_opens_is_not_missed_by_a_conversion(tmp_path):
    folder = copy_of("oc3-spar", tmp_path / "spar")
    set_input(folder / "DISCON.IN", "WE_Mode", 0)
    set_input(folder / "DISCON.IN", "PerfFileName", '"none.txt"')
    assert "missing-file" not in codes(write_deck(floatdeck.read(folder), tmp_path / "new").findings)


def test_water_ballast_loses_half_an_elements_lever_before_4_1(tmp_path):
    # OC4: three columns each of 11.88 m and 23.88 m inside, filled 7.83 m and 5.05 m, in elements of 1 m.
    by_hand = 1025 * 9.80665 * 3 * 3.14159 / 4 * (11.88**2 * (7 + 0.83**2) + 23.88**2 * (5 + 0.05**2)) / 2
    written = write_deck(deck("oc4-semi"), tmp_path / "old", "3.5")
    assert f"{by_hand:.2g} N m/rad" in warnings(written.notes)
    assert "run them differently" in verdict(floatdeck.diff("oc4-semi", written.deck))
    assert not warnings(program_changes(deck("oc4-semi"), "5.0", "4.1"))


def test_a_spring_in_the_hydrostatic_file_is_named_since_only_3_5_applies_it(tmp_path):
    assert "PotFile" not in warnings(program_changes(deck("oc3-spar"), "3.5", "4.0"))
    folder = copy_of("oc3-spar", tmp_path / "spar")
    hst = folder / "HydroData/hull.hst"
    hst.write_text("".join(hst.read_text().splitlines(keepends=True)[:-1]) + "6 6 9800\n")
    assert "9800 in row 6, column 6" in warnings(program_changes(floatdeck.read(folder), "3.5", "4.0"))


def test_a_wave_grid_that_cuts_the_hull_off_is_named_since_3_5_has_none(tmp_path):
    source = spar_of("4.1", tmp_path / "new", SeaState={"Z_Depth": 20})
    assert "Z_Depth" in warnings(program_changes(source, "4.1", "3.5"))


def test_the_gain_of_a_trim_is_named_across_5_0(tmp_path):
    source = spar_of("4.1", tmp_path / "old", main={"Linearize": True, "CalcSteady": True})
    assert "TrimGain" in warnings(program_changes(source, "4.1", "5.0"))
    assert not program_changes(source, "4.1", "4.2")


@pytest.mark.parametrize(("radius", "warned"), [(0.4, True), (1, False)])
def test_the_damping_of_the_tight_solver_is_named(tmp_path, radius, warned):
    source = spar_of("5.0", tmp_path / "new", main={"ModCoupling": 3, "RhoInf": radius})
    assert ("RhoInf" in warnings(program_changes(source, "5.0", "4.1"))) == warned


def test_a_platform_damper_gets_a_solver_that_adds_no_damping(tmp_path):
    write_deck(deck("oc3-spar"), tmp_path / "old", "4.1")
    source = floatdeck.read(with_damper(tmp_path / "old", "S", "4.1"))
    new = write_deck(source, tmp_path / "new", "5.0").deck
    assert (new.simulation["ModCoupling"], new.simulation["RhoInf"]) == (3, 1)


@pytest.mark.parametrize(("source", "target", "seabed"), [("3.5", "5.0", 323), ("4.1", "3.5", 320)])
def test_a_tide_leaves_the_seabed_of_the_lines_where_the_source_has_it(tmp_path, source, target, seabed):
    """In OpenFAST, anchors that a conversion had buried by 3 m pulled 12 MN in place of 0.9."""
    spar_of(source, tmp_path / "old", main={"MSL2SWL": 3})
    lines = tmp_path / "old/MoorDyn.dat"
    lines.write_text(lines.read_text().replace("-320.0", f"-{seabed}.0"))
    old = floatdeck.read(tmp_path / "old")
    new = write_deck(old, tmp_path / "new", target).deck
    assert new.mooring["WtrDpth"] == seabed and not changed(old, new)
    for one in (old, new):
        assert not {"anchor-off-seabed", "environment-conflict"} & codes(floatdeck.check(one).findings)
    untranslated = replace(new, mooring=new.mooring.without("WtrDpth"))
    assert "WtrDpth" in changed(old, untranslated)


@pytest.mark.parametrize(("version", "acts"), [("3.5", False), ("4.1", True)])
def test_fricdamp_acts_only_where_the_sources_version_knows_that_name(tmp_path, version, acts):
    spar_of(version, tmp_path / "old")
    replace_text(tmp_path / "old/MoorDyn.dat", "threshIC", "threshIC\n0.01 FricDamp")
    read = floatdeck.read(tmp_path / "old")
    assert ("cv" in read.mooring) == acts
    assert ("FricDamp" in warnings(read.reading_notes())) != acts


@pytest.mark.parametrize(("corner", "warned"), [("20", True), ("0.5", False), ('"default"', False)])
def test_an_old_airfoils_filter_in_hertz_is_named(corner, warned):
    airfoil = Airfoil("old.dat", f"  {corner}   filtCutOff  ! of the filter\n".encode())
    old = edited("oc3-spar", UA_Mod=3, AFNames=(airfoil, airfoil))
    assert ("filtCutOff" in warnings(program_changes(old, "FAST 8 to 2.3", "3.5"))) == warned
    assert "filtCutOff" not in warnings(program_changes(old, "3.5", "5.0"))


@pytest.mark.parametrize(("content", "same"), [(b"one", True), (b"another", False)])
def test_diff_says_when_two_decks_load_different_controllers(tmp_path, content, same):
    spar, decks = deck("oc3-spar"), []
    for name, built in (("a.so", b"one"), ("b.so", content)):
        (tmp_path / name).write_bytes(built)
        decks.append(replace(spar, controller=replace(spar.controller, library=str(tmp_path / name))))
    assert (verdict(floatdeck.diff(*decks)) == "The decks are the same.") == same
