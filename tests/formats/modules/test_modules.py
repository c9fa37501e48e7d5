"""The less common modules and files: read, written, counted in the physics and scaled."""

import shutil

import numpy as np
import pytest

import floatdeck
from decks import copy_of, deck, public, set_input
from floatdeck.formats.modules import wamit
from floatdeck.formats.read import read_mooring
from floatdeck.formats.syntax import by_label
from floatdeck.formats.syntax.render import sheet
from floatdeck.model.dimensions.froude import scale_floater, scale_inputs
from floatdeck.model.findings import Origin

DAMPED = "nrel5-dev2024/StC_test_OC4Semi"


@pytest.mark.parametrize(
    "name", ["md_float", "md_cable", "md_case2", "md_case5", "md_lineFail", "md_BodiesAndRods", "md_bodyDrag"]
)
def test_moordyn_with_bodies_and_rods(name, tmp_path):
    mooring = read_mooring(public(f"module-files/moordyn/{name}/moordyn.dat"))
    (tmp_path / "again.dat").write_text(sheet(mooring, "5.0", lambda key, file: file.name)[0])
    assert read_mooring(tmp_path / "again.dat") == mooring
    larger = scale_inputs(mooring, 2.0)
    for table, column, factor in (("Bodies", "Mass", 8), ("Rods", "Zb", 2), ("Lines", "UnstrLen", 2)):
        assert larger.table(table).column(column) == pytest.approx(
            factor * mooring.table(table).column(column)
        )


@pytest.mark.parametrize("coupling", [1, 2, 3])
def test_a_hull_of_four_wamit_bodies_behaves_as_the_whole(coupling, tmp_path):
    """The four columns of OC4, each a body of its own, under the turbine and on the lines of the built-in deck."""
    folder = copy_of("oc4-semi", tmp_path / "deck")
    shutil.copytree(public(f"module-files/hydrodyn/hd_NBodyMod{coupling}"), folder / "bodies")
    set_input(folder / "main.fst", "HydroFile", f'"bodies/NBodyMod{coupling}.dat"')
    assert by_label.parse("SeaState", folder / "bodies/SeaState.dat").inputs["WaveMod"] is not None
    source = floatdeck.read(folder)
    assert source.floater.hydro["NBody"] == 4
    assert floatdeck.diff(source, floatdeck.write(source, tmp_path / "out")).same
    parts, whole = floatdeck.check(source), floatdeck.check("oc4-semi")
    assert parts.displacement_m3 == pytest.approx(whole.displacement_m3, rel=0.01)
    for motion in ("surge", "heave", "pitch"):
        assert parts.periods_s[motion] == pytest.approx(whole.periods_s[motion], rel=0.06)
    larger = floatdeck.check(
        floatdeck.write(floatdeck.upscale(source, scale=1.3, rating=10), tmp_path / "larger")
    )
    assert larger.displacement_m3 == pytest.approx(1.3**3 * parts.displacement_m3)
    assert larger.periods_s["heave"] == pytest.approx(1.3**0.5 * parts.periods_s["heave"], rel=0.02)


@pytest.mark.parametrize("name", ["Cylinder", "DeepCwind", "HywindSpar"])
def test_files_written_by_hams(name):
    folder = public(f"wamit-by-hams/{name}/Output/Wamit_format")
    data, _ = wamit.read(folder, "Buoy", set(), Origin())
    assert len(data.tables["3"].rows) == len(np.loadtxt(folder / "Buoy.3"))
    assert data.tables["hst"].rows.tolist() == np.loadtxt(folder / "Buoy.hst").tolist()
    # Their periods are short, as a small body's are, and must not be taken for frequencies.
    periods = np.loadtxt(folder / "Buoy.1", usecols=0)
    assert sorted(data.tables["1"].rows[:, 0]) == sorted(periods)


def test_dampers_are_counted_and_those_of_the_floater_are_scaled():
    source = deck(DAMPED)
    masses = floatdeck.check(source).masses_kg
    assert masses["dampers"] == sum(damper["StC_Z_M"] for damper in source.floater.dampers) > 0
    assert (
        masses["turbine"]
        > floatdeck.check(deck("nrel5-dev2024/5MW_OC4Semi_WSt_WavesWN")).masses_kg["turbine"]
    )
    old, new = source.floater.dampers[0], scale_floater(source.floater, 4.0).dampers[0]
    ratios = [new[key] / old[key] for key in ("StC_Z_M", "StC_Z_K", "StC_Z_C", "StC_Z_PSP")]
    assert ratios == pytest.approx([64, 16, 32, 4])


def test_a_floaters_dampers_stay_with_it_under_a_new_turbine(tmp_path):
    written = floatdeck.write(floatdeck.upscale(public(DAMPED), public("iea15"), scale=1.5), tmp_path / "out")
    result = floatdeck.check(written)
    assert result.masses_kg["dampers"] == pytest.approx(
        1.5**3 * floatdeck.check(deck(DAMPED)).masses_kg["dampers"]
    )
    assert abs(result.equilibrium["heave_m"]) < 0.01


@pytest.fixture
def with_beam_blades(tmp_path):
    folder = shutil.copytree(public("iea15-v4.0").parent, tmp_path / "beam") / "IEA-15-240-RWT-UMaineSemi"
    set_input(next(folder.glob("*.fst")), "CompElast", 2)
    for n in (1, 2, 3):
        set_input(
            next(folder.glob("*.fst")), f"BDBldFile({n})", '"../IEA-15-240-RWT/IEA-15-240-RWT_BeamDyn.dat"'
        )
    return floatdeck.read(folder)


@pytest.mark.parametrize("version", ["3.5", "5.0"])
def test_beamdyn_blades_are_written_and_weigh_what_elastodyns_do(version, with_beam_blades, tmp_path):
    written = floatdeck.write(with_beam_blades, tmp_path / "out", openfast_version=version)
    assert len(floatdeck.read(written).turbine.beam_blades) == 3
    assert floatdeck.diff(with_beam_blades, written).same
    top = floatdeck.check(deck("iea15-v4.0")).masses_kg["top"]
    assert floatdeck.check(written).masses_kg["top"] == pytest.approx(top, rel=0.01)


def test_a_turbine_with_beamdyn_blades_goes_on_a_new_floater(with_beam_blades, tmp_path):
    result = floatdeck.check(
        floatdeck.write(floatdeck.upscale("iti-barge", with_beam_blades), tmp_path / "out")
    )
    assert result.ok
    assert abs(result.equilibrium["heave_m"]) < 0.01


def test_repeat_in_a_map_file_is_spelled_out():
    anchors = [row for row in deck("spar").mooring["Points"] if row["Attachment"] == "Fixed"]
    assert sorted(round(np.degrees(np.arctan2(row["Y"], row["X"]))) for row in anchors) == [-120, 0, 120]


def test_a_case_supplies_lines_where_the_deck_names_orcaflex(tmp_path):
    folder = copy_of("iti-barge", tmp_path / "deck")
    set_input(folder / "main.fst", "CompMooring", 4)
    with pytest.raises(floatdeck.InputError, match=r"OrcaFlex.*mooring\.source_file"):
        floatdeck.upscale(folder, rating=8)
    supplied = floatdeck.upscale(folder, rating=8, mooring={"source_file": folder / "MoorDyn.dat"})
    assert supplied == floatdeck.upscale("iti-barge", rating=8)


def test_what_cannot_be_scaled_right_is_refused(tmp_path):
    with pytest.raises(floatdeck.InputError, match="SubDyn"):
        floatdeck.upscale(public("spar-strip-theory-v3/Spar/Main_Spar_SD.fst"), "oc3-spar")
    folder = copy_of("iti-barge", tmp_path / "deck")
    set_input(folder / "HydroDyn.dat", "NAddDOF", 1)
    with pytest.raises(floatdeck.InputError, match="generalised modes"):
        floatdeck.upscale(folder, scale=1.2)
