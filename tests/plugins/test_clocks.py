"""Which clock times a plug-in, and that the report says so wherever clocks meet."""

import numpy as np
import pandas as pd
import pytest

import lambertbench as lb
from support.workers import plugins_here

SUITE = """
cases:
  - {id: near, random: {regime: ordinary, count: 60, seed: 1}}
  - {id: opposite, mu: 1, r1: [1, 0, 0], r2: [-2, 0, 0], tof: 5, normal: [0, 0, 1]}
"""
PLUGINS = """
import numba
import lambertbench as lb


@numba.njit
def jitted(mu, r1, r2, tof, direction, normal=None, scale=1.0):
    r1[0] = r1[0] * scale  # a plug-in may write to its arguments
    if direction == "retrograde":
        raise ValueError("not that way")
    return (r1[0], r1[1], r1[2]), (r2[0], r2[1], r2[2]), 2


def plain(mu, r1, r2, tof, direction, normal=None):
    return lb.solve(mu, r1, r2, tof, direction=direction, normal=normal)
"""


@pytest.fixture(scope="module")
@plugins_here()
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clocks")
    (folder / "suite.yaml").write_text(SUITE)
    (folder / "mine.py").write_text(PLUGINS)
    solvers = [{"solver": f"{folder / 'mine.py'}:{name}", "label": name} for name in ("jitted", "plain")]
    return lb.run(folder / "suite.yaml", ["izzo2015", *solvers], folder / "out")


def test_a_numba_plugin_is_timed_in_a_compiled_loop_on_every_kind_of_row(run):
    records = {solver["label"]: solver for solver in run.manifest["solvers"]}
    assert [solver["called"] for solver in records.values()] == ["compiled", "native", "python"]
    assert [label for label, solver in records.items() if "empty_call_seconds" in solver] == ["plain"]
    rows = run.select(solver="jitted")
    assert set(rows.message.dropna()) == {"ValueError: not that way"}
    assert np.all(rows.seconds > 0)
    assert records["jitted"]["timed_problems"] == len(rows) == 61
    answered = rows[rows.message.isna()]
    assert answered.v1x.tolist() == answered.r1x.tolist()


def test_tables_and_maps_say_where_clocks_differ(run):
    ranking = pd.read_csv(run.directory / "tables/ranking.csv", index_col="solver")
    assert ranking["timed"].to_dict() == {
        "izzo2015": "compiled loop",
        "jitted": "compiled loop",
        "plain": "through Python",
    }
    assert ranking["empty call"].dropna().index.tolist() == ["plain"]
    split = pd.read_csv(run.directory / "tables/time-split.csv", index_col="solver")
    assert split["timed"]["plain"] == "through Python"
    assert "time per solve, by different clocks" in (run.directory / "report.html").read_text(encoding="utf-8")


def test_charts_mark_the_other_clock(run):
    from matplotlib.figure import Figure

    from lambertbench import reports

    ax = reports.plot_performance_profile(run.results, run.manifest, ax=Figure().add_subplot())
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["izzo2015", "jitted", "*plain"]
    ax = reports.plot_time_split(run.results, run.manifest, ax=Figure().add_subplot())
    assert [text.get_text() for text in ax.get_yticklabels()] == ["izzo2015", "*plain"]
