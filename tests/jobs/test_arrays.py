"""RAOs, coefficients and spectra as arrays, against closed forms."""

import numpy as np
import pytest

import floatdeck
from decks import deck


def test_in_long_waves_a_barge_follows_the_surface():
    found = floatdeck.raos(deck("iti-barge"), [40.0])
    assert found["heave"][0] == pytest.approx(1, abs=0.03)
    # The water's own surge lags its height by a quarter period.
    assert np.angle(found["surge"][0], deg=True) == pytest.approx(-90, abs=5)
    assert (found.units["pitch"], found.axes["pitch"]) == ("deg/m", ("period",))
    spar = [floatdeck.raos(deck("oc3-spar"), [10], heading=0), floatdeck.check("oc3-spar").rao]
    assert abs(spar[0]["pitch"][0]) == pytest.approx(
        spar[1]["pitch_deg_m"][spar[1]["period_s"].index(10)], rel=1e-3
    )


def test_coefficients_have_their_dimensions():
    found = floatdeck.hydrodynamics(deck("oc3-spar"), [60.0, 6.0])
    assert found["added_mass"][0, 0, 0] == pytest.approx(0.97 * 1025 * 8029, rel=0.02)
    # Haskind's relation, for surge of a round body in deep water.
    omega, force = found["omega"][1], abs(found["excitation"][1, 0])
    assert found["damping"][1, 0, 0] == pytest.approx(omega**3 * force**2 / (4 * 1025 * 9.81**3), rel=0.03)
    assert found.to_dict()["damping"]["dims"] == ("period", "load", "motion")
    with pytest.raises(floatdeck.InputError, match="periods"):
        floatdeck.hydrodynamics("oc3-spar", [0])


def test_a_spectrums_area_is_the_variance():
    condition = {"wave_height_m": 4, "wave_period_s": 9}
    found = floatdeck.spectra(deck("oc3-spar"), condition)
    areas = {
        name: np.sum((values[1:] + values[:-1]) / 2 * np.diff(found["omega"]))
        for name, values in found.items()
    }
    assert 4 * np.sqrt(areas["wave_elevation_m"]) == pytest.approx(4, rel=0.02)
    figures = floatdeck.loads(deck("oc3-spar"), {"conditions": [condition]}).conditions[0]
    assert np.sqrt(areas["pitch_deg"]) == pytest.approx(figures["pitch_deg"]["std"], rel=0.01)
