"""MoorDyn's inputs that mean something else in another version, as its source has them."""

import pytest

from floatdeck.errors import InputError
from floatdeck.formats.modules import moordyn, moordyn_releases
from floatdeck.formats.syntax.render import sheet

HEADINGS = "names\nunits\n"


def read(tmp_path, version, options="", stiffness="7e8", lift="", body="", rod=""):
    (tmp_path / "lines.dat").write_text(
        f"--- LINE TYPES ---\n{HEADINGS}chain 0.1 100 {stiffness} -1 0 1 1 0 0 {lift}\n"
        f"--- ROD TYPES ---\n{HEADINGS}pipe 2 5000 1 1 0 0\n"
        + f"--- BODIES ---\n{HEADINGS}1 {body} 0\n" * bool(body)
        + f"--- RODS ---\n{HEADINGS}1 pipe {rod} 0 0 -30 0 0 -10 4 -\n" * bool(rod)
        + f"--- POINTS ---\n{HEADINGS}1 Fixed 800 0 -200 0 0 0 0\n2 Vessel 40 0 -14 0 0 0 0\n"
        f"--- LINES ---\n{HEADINGS}1 chain 1 2 830 20 -\n--- OPTIONS ---\n{options}\n--- OUTPUTS ---\nEND\n"
    )
    return moordyn.read(tmp_path / "lines.dat", set(), version)[0]


def written(mooring, version, source):
    inputs, notes = moordyn_releases.for_version(mooring, version, source)
    text, more = sheet(inputs, str(version), str)
    return text, " ".join(found.message for found in (*notes, *more))


def test_a_coupled_rod_keeps_its_inertia_across_4_0(tmp_path):
    old = read(tmp_path, 3.5, rod="Vessel")
    assert old == read(tmp_path, 5.0, "1 inertialF", rod="Vessel") != read(tmp_path, 5.0, rod="Vessel")
    text, said = written(old, 3.5, 5.0)
    assert "inertialF" not in text + said
    assert "as if inertialF were 1" in written(read(tmp_path, 5.0, rod="Vessel"), 3.5, 5.0)[1]


def test_a_body_has_drag_in_rotation_only_from_4_0(tmp_path):
    body = "Free 0 0 -50 0 0 0 1e4 0 1e4 10 7"
    old = read(tmp_path, 3.5, body=body)
    assert old.table("Bodies").rows[0]["CdA"] == (7, 7, 7, 0, 0, 0)
    assert written(old, 3.5, 3.5)[1] == ""
    assert "no CdA for rotation" in written(read(tmp_path, 5.0, body=body), 3.5, 5.0)[1]


@pytest.mark.parametrize(
    ("version", "inputs"),
    [
        (3.5, {"options": "1 inertialF"}),
        (4.0, {"options": "RK4 tScheme"}),
        (4.0, {"lift": "0.8"}),
        (4.0, {"options": "0 WaterKin"}),
    ],
)
def test_what_the_decks_version_ignores_does_not_wake_in_a_later_one(tmp_path, version, inputs):
    mooring = read(tmp_path, version, **inputs)
    assert mooring == read(tmp_path, version)
    assert [found.code for found in mooring.notes] == ["dropped-input"]


def test_options_at_the_value_that_3_5_always_has_are_no_obstacle(tmp_path):
    assert written(read(tmp_path, 5.0, "RK2 tScheme\n0 inertialF"), 3.5, 5.0)[1] == ""


@pytest.mark.parametrize(
    ("inputs", "named"),
    [({"stiffness": "1e8|2e8|30"}, "EA"), ({"body": "CoupledPinned 0 0 -9 0 0 0 1 0 1 1 0"}, "Attachment")],
)
def test_what_3_5_lacks_is_refused_by_name(tmp_path, inputs, named):
    with pytest.raises(InputError, match=named):
        written(read(tmp_path, 5.0, **inputs), 3.5, 5.0)


def test_moordyn_1_settles_by_its_own_defaults(tmp_path):
    (tmp_path / "old.dat").write_text(
        f"--- LINE TYPES ---\n1 NTypes\n{HEADINGS}chain 0.1 100 7e8 -1 1 0 1 0\n"
        f"--- CONNECTION PROPERTIES ---\n2 NConnects\n{HEADINGS}1 Fixed 800 0 -200 0 0 0 0 0 0 0\n"
        f"2 Vessel 40 0 -14 0 0 0 0 0 0 0\n--- LINE PROPERTIES ---\n1 NLines\n{HEADINGS}1 chain 830 20 1 2 -\n"
        "--- SOLVER OPTIONS ---\n0.001 dtM\n0.7 mu_kT\n"
    )
    mooring, _ = moordyn.read(tmp_path / "old.dat", set(), 3.5)
    assert (mooring["TmaxIC"], mooring["CdScaleIC"], mooring.get("mu_kT")) == (120, 1, None)
