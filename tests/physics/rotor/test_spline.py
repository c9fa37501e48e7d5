import numpy as np
import pytest
from scipy.interpolate import RectBivariateSpline

from floatdeck.physics.rotor.spline import Spline


@pytest.mark.parametrize("shape", [(4, 4), (5, 9), (26, 36)])
def test_it_equals_scipys_spline_within_the_grid_and_beyond(shape):
    chance = np.random.default_rng(shape)
    x, y = (np.cumsum(chance.uniform(0.2, 1, count)) for count in shape)
    tables = chance.normal(size=(2, *shape))
    ours, theirs = Spline(x, y, tables), [RectBivariateSpline(x, y, table) for table in tables]
    for point in [*chance.uniform(-1, [x[-1] + 1, y[-1] + 1], (100, 2)), (x[-1], y[1])]:
        assert ours(*point) == pytest.approx([float(one.ev(*point)) for one in theirs], abs=1e-10)
