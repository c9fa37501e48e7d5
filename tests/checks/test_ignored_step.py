import pytest

import floatdeck
from decks import codes, deck, set_input


@pytest.mark.parametrize(("version", "stops"), [("4.1", False), ("5.0", True)])
def test_dtaero_counts_from_5_0_alone(version, stops, tmp_path):
    main = floatdeck.write(deck("iti-barge"), tmp_path / "deck", openfast_version=version)
    set_input(main.with_name("AeroDyn.dat"), "DTAero", "0.02")
    assert ("module-step" in codes(floatdeck.check(main).findings, "error")) == stops
