"""Rainflow counts against ASTM E1049, a closed form and the rainflow library alone."""

from collections import Counter

import numpy as np
import pytest
import rainflow

from floatdeck.physics.loads.records import Cycles


def counted(record):
    cycles, counts = Cycles.of(np.asarray(record, dtype=float), 1.0), Counter()
    for size, count in zip(cycles.ranges.tolist(), cycles.counts.tolist(), strict=True):
        counts[size] += count
    return counts


def test_the_worked_example_of_astm_e1049():
    assert counted([-2, 1, -3, 5, -1, 3, -4, 4, -2]) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}


@pytest.mark.parametrize("slope", [3, 4, 10])
def test_a_sine_has_its_range_times_its_frequency_to_one_over_m(slope):
    time = np.linspace(0, 600, 24001)
    cycles = Cycles.of(7 + 3 * np.cos(2 * np.pi * 0.2 * time), 600)
    assert cycles.equivalent_range(slope) == pytest.approx(6 * 0.2 ** (1 / slope), rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_the_count_is_the_librarys_even_with_ties_and_plateaus(seed):
    random = np.random.default_rng(seed)
    steps = random.integers(-3, 4, 2000)
    record = (np.cumsum(steps) if seed % 2 else steps).tolist()
    assert counted(record) == dict(rainflow.count_cycles(record))


def test_a_ramp_is_half_a_cycle():
    assert counted([0, 1, 2]) == {2: 0.5}
