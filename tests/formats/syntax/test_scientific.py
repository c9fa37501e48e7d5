import numpy as np
import pytest

from floatdeck.formats.syntax.scientific import spelled


@pytest.mark.parametrize("digits", [5, 7, 12, 15, 17])
def test_a_column_is_spelled_as_python_spells_each_value(digits):
    chance = np.random.default_rng(digits)
    any_size = chance.normal(size=4000) * 10.0 ** chance.integers(-110, 110, 4000)
    ties = (chance.integers(10 ** (digits - 1), 10**digits, 500) + 0.5) / 1e4
    tens = 10.0 ** np.arange(-101, 102)
    edges = [0.0, -0.0, 5e-324, 1.7e308, np.inf, np.nan]
    values = np.concatenate([any_size, ties, tens, np.nextafter(tens, 0), tens * (1 - 4 / 10**digits), edges])
    assert spelled(values, digits).tolist() == [f"{value: .{digits - 1}E}".encode() for value in values]
