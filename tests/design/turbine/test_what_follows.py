"""What belongs to the hull, the tower or the turbine follows it, and what cannot is named."""

import json
import struct

import pytest

import floatdeck
from decks import codes, copy_of, deck, public, set_input, with_damper
from floatdeck.formats.syntax.layout import layout
from floatdeck.model.deck import PLATFORM_KEYS
from floatdeck.model.dimensions.turbine import TURBINE_DIMENSIONS, law_of


@pytest.fixture
def folder(tmp_path):
    return copy_of("oc4-semi", tmp_path / "deck")


@pytest.mark.parametrize("kind", TURBINE_DIMENSIONS)
def test_every_input_of_the_turbine_has_a_law(kind):
    fields = (field for field in layout(kind).values() if field.type not in ("count", "former", "retired"))
    names = [name for field in fields for name in [column.name for column in field.columns] or [field.key]]
    assert [name for name in names if name not in PLATFORM_KEYS and law_of(kind, name) is None] == []


@pytest.mark.parametrize(("model", "friction"), [(1, 2**3.3), (2, 2.0)])
def test_yaw_friction_follows_the_rating(model, friction, folder):
    """Four times the power is twice the radius, half the speed, and 2^2.3 times the nacelle's mass."""
    expected = {"M_CSmax": friction, "M_CD": friction, "M_FCD": 2, "M_MCD": 1, "sig_v": 2**3.3, "OmgCut": 0.5}
    for key, value in {"YawFrctMod": model, **dict.fromkeys(expected, 100)}.items():
        set_input(folder / "ElastoDyn.dat", key, value)
    structure = floatdeck.upscale(folder, rating=20).turbine.structure
    assert {key: structure[key] / 100 for key in expected} == pytest.approx(expected)


def test_the_azimuth_loop_keeps_its_frequency_against_the_rotors(folder):
    with (folder / "DISCON.IN").open("a") as file:
        file.write("1 1 1 1 ! RP_Gains\n")
    larger = floatdeck.upscale(folder, rating=20).rosco
    inertia = larger["WE_Jtot"] / deck("oc4-semi").rosco["WE_Jtot"]
    assert larger["RP_Gains"] == pytest.approx((inertia / 4, inertia / 8, inertia / 2, 2))


def test_beamdyns_pitch_actuator_keeps_its_frequency_against_the_rotors(folder, tmp_path):
    older = floatdeck.write(floatdeck.read(folder), tmp_path / "older", openfast_version="4.1").parent
    blade = public("nrel5-dev2024/5MW_Baseline/NRELOffshrBsline5MW_BeamDyn.dat")
    set_input(older / "main.fst", "CompElast", 2)
    for n in (1, 2, 3):
        set_input(older / "main.fst", f"BDBldFile({n})", f'"{blade}"')
    old, new = (
        one.turbine.beam_blades[0] for one in (floatdeck.read(older), floatdeck.upscale(older, rating=20))
    )
    assert [new[key] / old[key] for key in ("PitchJ", "PitchK", "PitchC")] == pytest.approx(
        [2**4.5, 2**2.5, 2**3.5]
    )


def test_an_input_without_a_law_is_named_where_it_is_in_use(folder):
    assert "inputs-not-scaled" not in codes(floatdeck.upscale(folder, rating=8).design.notes)
    set_input(folder / "ServoDyn.dat", "HSSBrMode", 1)
    with (folder / "DISCON.IN").open("a") as file:
        file.write("3.5 ! My_Gain\n")
    [found] = (
        one for one in floatdeck.upscale(folder, rating=8).design.notes if one.code == "inputs-not-scaled"
    )
    assert "HSSBrDT, My_Gain" in found.message


def test_a_tower_damper_stays_at_its_height_when_the_foot_rises(folder):
    larger = floatdeck.upscale(
        with_damper(folder, "T", StC_P_Z=75), scale=1.3, limits={"pitch_damping": 0.01}
    )
    assert (larger.floater.platform["TowerBsHt"], larger.controller.servo["TStCfiles"][0]["StC_P_Z"]) == (
        13,
        72,
    )


def test_a_tower_damper_in_the_part_that_is_cut_off_is_refused(folder):
    with pytest.raises(floatdeck.DesignError, match="cut from its base"):
        floatdeck.upscale(with_damper(folder, "T", StC_P_Z=1), scale=1.3)


def test_dampers_move_with_a_turbine_that_grows(folder):
    with_damper(
        with_damper(with_damper(folder, "T", StC_P_Z=75), "N", StC_P_X=2), "B", StC_P_Z=40, StC_X_M=50
    )
    larger = floatdeck.upscale(folder, rating=20)
    servo, top = larger.controller.servo, larger.turbine.structure["TowerHt"]
    assert (servo["NStCfiles"][0]["StC_P_X"], servo["BStCfiles"][0]["StC_P_Z"]) == (4, 80)
    height = larger.floater.platform["TowerBsHt"] + servo["TStCfiles"][0]["StC_P_Z"]
    assert (height - 10) / (top - 10) == pytest.approx(75 / 77.6, abs=1e-4)


def test_the_diameter_of_maccamy_and_fuchs_follows_the_hull(folder):
    set_input(folder / "SeaState.dat", "MCFD", 6.5)
    assert floatdeck.upscale(folder, scale=1.3, rating=10).site.sea["MCFD"] == 8.45


def test_a_turbine_set_up_for_linearization_marches_in_time_on_the_water(folder):
    set_input(folder / "main.fst", "Linearize", True)
    larger = floatdeck.upscale("iti-barge", folder, scale=1.1)
    assert larger.simulation["Linearize"] is False
    assert "run-changed" in codes(larger.design.notes, "warning")


@pytest.mark.parametrize(("model", "status"), [(0, "same"), (1, "different")])
def test_a_stored_deck_with_unscaled_yaw_friction_differs_only_where_that_acts(
    model, status, folder, command
):
    set_input(folder / "ElastoDyn.dat", "YawFrctMod", model)
    set_input(folder / "ElastoDyn.dat", "M_CSmax", 300)
    case = folder.with_name("case.yml")
    case.write_text("floater: deck\nrating: 8\n")
    command("regress", case, "--update")
    set_input(case.with_suffix(".stored") / "ElastoDyn.dat", "M_CSmax", 300)
    [result] = json.loads(command("regress", case, "--json").stdout)["cases"]
    assert (result["status"], [change["key"] for change in result["changes"]]) == (
        status,
        ["M_CSmax"] * model,
    )


def test_a_wind_field_too_small_for_the_new_rotor_gives_way_to_steady_wind(folder):
    header = struct.pack("<h4i6f", 7, 31, 31, 2, 100, 5.0, 5.0, 0.05, 12.0, 90.0, 15.0)
    (folder / "field.bts").write_bytes(header)
    set_input(folder / "InflowWind.dat", "WindType", 3)
    set_input(folder / "InflowWind.dat", "FileName_BTS", '"field.bts"')
    assert floatdeck.upscale(folder, scale=1).site.wind["WindType"] == 3
    larger = floatdeck.upscale(folder, rating=10)
    assert larger.site.wind["WindType"] == 1
    assert "wind-replaced" in codes(larger.design.notes, "warning")


def test_a_steady_wind_of_zero_is_replaced(folder):
    set_input(folder / "InflowWind.dat", "HWindSpeed", 0)
    assert floatdeck.upscale(folder, scale=1).site.wind["HWindSpeed"] == pytest.approx(12.9, abs=0.3)
