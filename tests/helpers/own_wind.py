"""The loads model, driven by the spectrum of one TurbSim field."""

import numpy as np
from openfast_io.turbsim_file import TurbSimFile
from scipy.signal import periodogram

from floatdeck.physics.rotor.bem import blade_sections


def drive_by_own_wind(model, path, monkeypatch):
    """Give the model this field's mean over the rotor. At a slow resonance, one seed is far from the mean."""
    field, turbine = TurbSimFile(str(path)), model.analysis.deck.turbine
    radii = np.hypot(field["y"][:, None], field["z"] - turbine.hub_height)
    stations, _, chords, _, _ = blade_sections(turbine)
    weights = np.interp(radii, stations, chords) * (radii > 0.2 * turbine.radius) * (radii < turbine.radius)
    wind = np.tensordot(field["u"][0], weights / weights.sum(), 2)
    frequencies, variances = periodogram(wind, 1 / field["dt"], scaling="spectrum")
    nearest = np.abs(2 * np.pi * frequencies[1:, None] - model.omega).argmin(axis=1)
    own, usual = np.bincount(nearest, variances[1:], len(model.omega)), model.wind._spectra
    monkeypatch.setattr(model.wind, "_spectra", lambda *given: usual(*given)._replace(mean_over_rotor=own))
