import math

import numpy as np
import pytest
import rainflow

from floatdeck.physics.hydro.drag import gaussian_drag
from floatdeck.physics.loads.frequencies import frequency_grid, widths
from floatdeck.physics.loads.statistics import Signal, damage_rate, most_probable_peak


def records(omega, variances, count, step, seed=1):
    """Gaussian records; `omega` are the multiples of the first."""
    random = np.random.default_rng(seed)
    amplitudes = np.sqrt(variances) * (random.normal(size=(count, len(omega), 2)) @ [1, 1j])
    points = round(2 * math.pi / omega[0] / step)
    return np.fft.irfft(np.pad(amplitudes, ((0, 0), (1, 0))), points) * points / 2


@pytest.mark.parametrize(("natural", "damping"), [(0.05, 0.05), (0.3, 0.03), (3.0, 0.004)])
def test_the_grid_gives_a_single_oscillator_its_variance_in_white_noise(natural, damping):
    omega = frequency_grid([natural] if damping < 0.01 else [])
    gain = 1 / np.abs(natural**2 - omega**2 + 2j * damping * natural * omega) ** 2
    assert gain @ widths(omega) == pytest.approx(math.pi / (4 * damping * natural**3), rel=0.02)


def test_a_narrow_band_has_rayleighs_maximum_and_damage():
    omega, variances = np.array([2 * math.pi / 10.8]), np.array([4.0])
    assert most_probable_peak(omega, variances, 10800) == pytest.approx(2 * math.sqrt(2 * math.log(1000)))
    expected = (2 * math.sqrt(2) * 2) ** 3 * math.gamma(2.5) / 10.8
    assert damage_rate(omega, variances, 3) == pytest.approx(expected)


@pytest.mark.parametrize("slope", [3, 4])
def test_two_bands_do_the_damage_that_a_rainflow_count_finds(slope):
    omega = 2 * math.pi / 20_000 * np.arange(1, 6000)
    variances = np.exp(-(((omega - 0.05) / 0.02) ** 2)) + 0.1 * np.exp(-(((omega - 0.8) / 0.15) ** 2))
    cycles = rainflow.count_cycles(records(omega, variances, 1, 0.25)[0])
    counted = sum(size**slope * count for size, count in cycles) / 20_000
    assert (damage_rate(omega, variances, slope) / counted) ** (1 / slope) == pytest.approx(1, abs=0.07)


def test_the_combined_extreme_errs_on_the_safe_side_for_two_equal_gaussian_parts():
    omega = 2 * math.pi / 3600 * np.arange(1, 900)
    slow, wave = np.exp(-(((omega - 0.05) / 0.02) ** 2)), 0.15 * np.exp(-(((omega - 0.7) / 0.15) ** 2))
    greatest = np.median(records(omega, slow + wave, 100, 0.5).max(axis=1))
    assert greatest < Signal(0.0, omega, wave, slow).excursion(3600) < 1.2 * greatest


@pytest.mark.parametrize(("mean", "std"), [(0.0, 1.0), (0.7, 1.3), (-2.0, 0.1)])
def test_linearised_drag_is_the_mean_over_gaussian_speeds(mean, std):
    speeds = np.random.default_rng(2).normal(mean, std, 400_000)
    force, slope = gaussian_drag(np.array(mean), np.array(std))
    assert force == pytest.approx((speeds * np.abs(speeds)).mean(), abs=0.01)
    assert slope == pytest.approx(2 * np.abs(speeds).mean(), rel=0.01)
