"""The diff names what changed and nothing else, and knows Froude's laws."""

import json
import random
from dataclasses import replace

import pytest

import floatdeck
from decks import copy_of, deck, replace_text, set_input
from floatdeck.formats.syntax.layout import layout
from floatdeck.model.dimensions.froude import scale_floater
from floatdeck.model.values import Inputs, Table, is_number

NAME = "oc4-semi"


def other(value):
    if isinstance(value, bool):
        return not value
    if is_number(value):
        return value + 1 if isinstance(value, int) or value == 0 else value * 1.001
    if isinstance(value, tuple) and value and (changed := other(value[-1])) is not None:
        return (*value[:-1], changed)
    return None


def variants(inputs, chance):
    """Each input's name, with the inputs in which it alone is changed. Of a table's column, one cell is."""
    for key, value in inputs.values.items():
        if isinstance(value, Inputs) and not key.endswith(("(2)", "(3)")):
            twins = [name for name, same in inputs.values.items() if same is value]
            for name, changed in variants(value, chance):
                yield name, inputs.updated(dict.fromkeys(twins, changed))
        elif isinstance(value, Table):
            for column in value.rows[0].cells if value.rows else ():
                n = chance.randrange(len(value))
                if not column.endswith("ID") and (cell := other(value.rows[n][column])) is not None:
                    rows = (*value.rows[:n], value.rows[n].updated(**{column: cell}), *value.rows[n + 1 :])
                    yield f"{key}.{column}", inputs.updated({key: Table(rows)})
        elif (changed := other(value)) is not None:
            yield key, inputs.updated({key: changed})


PARTS = ["simulation", "mooring", "turbine.structure", "turbine.aero", "floater.platform", "floater.hydro"]
PARTS += ["controller.servo", "site.environment", "site.wind", "site.sea"]


@pytest.mark.parametrize("part", PARTS)
def test_a_change_to_one_input_shows_as_that_key_and_no_other(part):
    source, chance = deck(NAME), random.Random(part)
    owner, _, name = part.rpartition(".")
    holder = getattr(source, owner) if owner else source
    changes = list(variants(getattr(holder, name), chance))
    assert len(changes) >= 8
    for key, inputs in chance.sample(changes, min(len(changes), 60)):
        changed = replace(holder, **{name: inputs})
        found = floatdeck.diff(source, replace(source, **{owner: changed}) if owner else changed).changes
        assert [change.key for change in found] == [key]


def test_every_value_of_a_file_is_reached_by_that_property():
    source = deck(NAME)
    reached = {key for key, _ in variants(source.floater.hydro, random.Random(0))}
    numeric = [key for key, field in layout("HydroDyn").items() if field.type in ("real", "reals", "matrix")]
    assert [key for key in numeric if key in source.floater.hydro and key not in reached] == []


def test_one_value_in_a_wamit_file_is_one_line(tmp_path):
    folder = copy_of(NAME, tmp_path / "deck")
    lines = (folder / "HydroData/hull.1").read_text().splitlines()
    n = next(n for n, line in enumerate(lines) if len(line.split()) == 5 and line.split()[1:3] == ["3", "3"])
    words = lines[n].split()
    lines[n] = " ".join([*words[:3], str(1.02 * float(words[3])), words[4]])
    (folder / "HydroData/hull.1").write_text("\n".join(lines))
    assert [(c.module, c.key) for c in floatdeck.diff(NAME, folder).changes] == [("WAMIT", ".1 added mass")]


@pytest.fixture
def scaled_by_hand(tmp_path):
    """Scaled by 1.3, but the pitch inertia is forgotten and the yaw inertia has the power of a mass."""
    source = deck(NAME)
    floater, old = scale_floater(source.floater, 1.3), source.floater.platform
    platform = floater.platform.updated(PtfmPIner=old["PtfmPIner"], PtfmYIner=old["PtfmYIner"] * 1.3**3)
    return floatdeck.write(replace(source, floater=replace(floater, platform=platform)), tmp_path / "by hand")


def test_the_scale_is_found_and_what_departs_from_it_stands_out(scaled_by_hand):
    result = floatdeck.diff(NAME, scaled_by_hand)
    assert result.scale == pytest.approx(1.3)
    departures = {change.key: change.departure for change in result.changes if change.departure}
    assert departures == {"PtfmYIner": pytest.approx(1.3**-2 - 1)}
    assert [c.key for c in result.unscaled if c.module != "MoorDyn"] == ["PtfmPIner"]
    powers = {change.key: change.froude_power for change in result.changes if change.departure == 0}
    assert [powers[key] for key in ("PtfmMass", "PtfmRIner", ".1 added mass", ".1 damping")] == [3, 5, 3, 2.5]


def test_the_command_gives_consequences_first_in_each_form(scaled_by_hand, command):
    plain, markdown, data = (
        command("diff", NAME, scaled_by_hand, *more) for more in ([], ["--markdown"], ["--json"])
    )
    assert plain.exit_code == markdown.exit_code == data.exit_code == 1
    assert plain.stdout.index("Pitch period") < plain.stdout.index("follows λ³")
    assert "\x1b" not in plain.stdout
    assert "| PtfmYIner | kg m² |" in markdown.stdout
    assert {"module", "key", "old", "new"} <= set(json.loads(data.stdout)["changes"][0])
    assert command("diff", NAME, NAME).exit_code == 0


def test_tolerances_ignored_keys_and_one_module(tmp_path, command):
    folder = copy_of(NAME, tmp_path / "deck")
    set_input(folder / "ElastoDyn.dat", "PtfmMass", 1.01 * deck(NAME).floater.platform["PtfmMass"])
    set_input(folder / "SeaState.dat", "WaveHs", deck(NAME).site.sea["WaveHs"] + 0.5)

    def keys(*options):
        return [
            one["key"]
            for one in json.loads(command("diff", NAME, folder, "--json", *options).stdout)["changes"]
        ]

    assert keys() == ["PtfmMass", "WaveHs"]
    assert (
        keys("--rtol", 0.02)
        == keys("--tolerance", "Ptfm*=0.02")
        == keys("--module", "seastate")
        == ["WaveHs"]
    )
    assert keys("--atol", 0.6) == keys("--ignore", "SeaState.WaveHs") == ["PtfmMass"]
    assert command("diff", NAME, folder, "--module", "Hydrodin").exit_code == 2


def test_a_gain_schedule_is_one_entry():
    changes = floatdeck.diff(
        *(floatdeck.upscale(NAME, scale=1, controller={"frequency_rad_s": w}) for w in (0.1, 0.12))
    ).changes
    assert [(change.module, change.detail) for change in changes] == [("ROSCO", "the gain schedule")]


def test_map_against_moordyn_compares_the_lines(tmp_path):
    folder = copy_of("oc3-spar", tmp_path / "deck")
    mooring = deck("oc3-spar").mooring
    kind, (anchor, fairlead) = (
        mooring["LineTypes"].rows[0],
        (
            next(row for row in mooring["Points"] if row["Attachment"] == end and row["Y"] == 0)
            for end in ("Fixed", "Vessel")
        ),
    )
    (folder / "lines.map").write_text(
        "--- LINE DICTIONARY ---\nLineType Diam MassDenInAir EA CB CIntDamp Ca Cdn Cdt\n(-)\n"
        f"steel {kind['Diam']} {kind['MassDen']} {kind['EA']} 0 0 0 0 0\n"
        "--- NODE PROPERTIES ---\nNode Type X Y Z M B FX FY FZ\n(-)\n"
        f"1 fix {anchor['X']} 0 depth 0 0 # # #\n2 vessel {fairlead['X']} 0 {fairlead['Z']} 0 0 # # #\n"
        "--- LINE PROPERTIES ---\nLine LineType UnstrLen NodeAnch NodeFair Flags\n(-)\n"
        f"1 steel {mooring['Lines'].rows[0]['UnstrLen']} 1 2\n"
        "--- SOLVER OPTIONS ---\nOption\n(-)\nrepeat 120 240\n"
    )
    set_input(folder / "main.fst", "CompMooring", 1)
    set_input(folder / "main.fst", "MooringFile", '"lines.map"')
    assert [change.key for change in floatdeck.diff("oc3-spar", folder, rtol=1e-4).changes] == ["CompMooring"]
    replace_text(folder / "lines.map", f"{kind['EA']}", "5e8")
    assert [c.key for c in floatdeck.diff("oc3-spar", folder, rtol=1e-4).changes] == [
        "CompMooring",
        "LineTypes.EA",
    ]


def test_a_converted_source_and_its_upscaled_deck_line_up_as_text(tmp_path):
    old = floatdeck.write(deck("iti-barge"), tmp_path / "old").parent
    new = floatdeck.write(floatdeck.upscale("iti-barge", scale=1.2), tmp_path / "new").parent
    assert {path.name for path in new.iterdir()} - {path.name for path in old.iterdir()} == {
        "case.yaml",
        "summary.json",
    }
    for name in ("ElastoDyn.dat", "HydroDyn.dat", "ServoDyn.dat"):
        pairs = zip(*((folder / name).read_text().splitlines()[2:] for folder in (old, new)), strict=True)
        assert all(a == b or a.split() != b.split() for a, b in pairs)
    assert (old / "AeroDynBlade.dat").read_bytes() == (new / "AeroDynBlade.dat").read_bytes()
