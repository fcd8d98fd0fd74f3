"""The comparison's map, as the picture that a user gets."""

import numpy as np
import pytest

from lambertbench.reports._face import STATES, LatticePanel, difference_map
from support.pictures import dots_in


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("angles", "on_the_left"), [(range(10, 90, 10), True), (range(80, 0, -10), False)])
def test_cells_fill_their_panels_in_the_order_of_their_values(angles, on_the_left):
    axes = {"angle_deg": list(angles), "depart": [f"2020-07-{day}" for day in range(10, 30)]}
    states = np.repeat([STATES.index("accuracy"), STATES.index("improved")], 80).astype(np.int8)
    panel = LatticePanel("solver", "case", states, axes, np.arange(160))
    picture = difference_map([panel] * 6, 0, "png")
    worse, better = dots_in(picture, "#b81414", "#0072B2")
    assert min(worse.mean(), better.mean()) > 0.2
    assert (np.nonzero(worse)[1].mean() < np.nonzero(better)[1].mean()) == on_the_left
