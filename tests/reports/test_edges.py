"""Maps on magnified axes, also when they are thinned."""

import re

import numpy as np
import pytest
from matplotlib.figure import Figure

import lambertbench as lb
from lambertbench._suites.reading import load_suite
from lambertbench.reports._maps.axis_scale import ANGLE, AxisScale
from support.in_process import unsaved_figures


@pytest.fixture(scope="module")
def thinned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("edges")
    text = re.sub(r"count: (\d+)", lambda count: f"count: {int(count[1]) // 5}", load_suite("edges").text)
    (folder / "thin.yaml").write_text(text, encoding="utf-8")
    with unsaved_figures():
        return lb.run(folder / "thin.yaml", ["precise", "gauss_cubic"], folder / "run", probe="none", envelope=False)


def test_precise_has_no_failure_on_edges():
    assert set(lb.run("edges", "precise", probe="none").select("outcome").outcome) == {"correct"}


def test_a_tick_stands_at_the_cell_that_it_names():
    cells = np.array(load_suite("edges").cases[0].problems.axes[1].values)
    scale = AxisScale(ANGLE, cells, magnify=(0.0, 180.0, 360.0))
    assert {"0°", "90°", "180° − 1e-4", "180°", "180° + 1e-4", "360°"} <= set(scale.ticks.values())
    for value, label in scale.ticks.items():
        assert sum(map(float, label.replace("°", "").replace("− ", "-").replace("+ ", "").split())) == value
        assert scale.fraction(np.array([value]))[0] * len(cells) == pytest.approx((cells < value).sum(), abs=0.51)


def test_a_panel_that_would_be_all_grey_is_left_out(thinned):
    page = (thinned.directory / "report.html").read_text(encoding="utf-8")
    assert page.count('data-solver="precise"') == 5
    assert page.count('data-solver="gauss_cubic"') == 3
    assert page.count("Not drawn, since none was put to them: gauss_cubic.") == 2
    assert '<polyline class="minimum time"' in page


@pytest.mark.parametrize(("case", "time"), [("parabola", "parabolic"), ("minimum-time", "minimum")])
def test_a_notebook_gets_the_magnified_axes_from_the_results_alone(thinned, case, time):
    ax = lb.reports.plot_map(thinned.select(solver="precise", case=case), ax=Figure().add_subplot())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("transfer angle, magnified", f"flight time / {time} time")
    assert "180° − 1e-5" in [label.get_text() for label in ax.get_xticklabels()]
