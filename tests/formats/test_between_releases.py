import floatdeck
from decks import copy_of, deck


def test_default_water_inputs_left_in_hydrodyn_beside_seastate_mean_nothing(tmp_path):
    path = copy_of("oc3-spar", tmp_path / "deck") / "HydroDyn.dat"
    lines = path.read_text().splitlines()
    water = [
        "---- ENVIRONMENTAL CONDITIONS ----",
        *(f'"default" {key} - x' for key in ("WtrDens", "WtrDpth", "MSL2SWL")),
    ]
    path.write_text("\n".join([*lines[:3], *water, *lines[3:]]) + "\n")
    written = floatdeck.write(floatdeck.read(path.parent), tmp_path / "new", openfast_version="5.0")
    assert floatdeck.diff(deck("oc3-spar"), written, module="HydroDyn").same
