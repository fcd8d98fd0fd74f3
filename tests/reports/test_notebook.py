"""The public drawing functions, on the caller's own axes."""

from dataclasses import asdict

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import lambertbench as lb
from lambertbench import reports
from lambertbench._envelope.fitting import WIDEST
from lambertbench._envelope.limits import envelope_at
from lambertbench.reports._outcomes import COLOURS


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    suite = tmp_path_factory.mktemp("notebook") / "plane.yaml"
    grid = (
        "radius_ratio: 2, angle_deg: {from: 1, to: 359, count: 359}, tof: {from: 0.1, to: 100, count: 13, scale: log}"
    )
    suite.write_text(
        f"settings: {{atol: 1e-13, rtol: 1e-13}}\ncases: [{{id: plane, grid: {{{grid}}}}}]", encoding="utf-8"
    )
    return lb.run(suite, ["precise", "gauss1809"])


@pytest.fixture
def ax():
    return Figure(figsize=(2, 2), dpi=72).add_subplot()


def colours(ax):
    return np.array([[to_hex(dot / 255) for dot in row] for row in ax.images[0].get_array()])


def curve(ax, position, at):
    x, y = ax.lines[position].get_data()
    return y[np.argmin(np.abs(x - at))]


def test_a_map_is_in_data_coordinates_and_leaves_the_callers_style_alone(run, ax):
    style = dict(mpl.rcParams)
    assert reports.plot_map(run.results, "outcome", solver="gauss1809", ax=ax) is ax
    assert dict(mpl.rcParams) == style
    assert (ax.get_xlim(), ax.get_yscale(), ax.get_ylabel()) == ((0.5, 359.5), "log", "flight time (TU)")
    shown = colours(ax)
    assert (shown[0, 0], shown[-1, 0], shown[0, -1]) == tuple(
        COLOURS[name] for name in ("correct", "refused", "unsupported")
    )


def test_the_parabola_is_eulers(run, ax):
    reports.plot_map(run.results, solver="precise", ax=ax)
    line = ax.lines[0]
    angle, time = (line.get_transform() - ax.transData).transform(line.get_xydata()).T
    chord = np.sqrt(5 - 4 * np.cos(np.radians(angle)))
    euler = ((3 + chord) ** 1.5 - np.sign(180 - angle) * np.abs(3 - chord) ** 1.5) / 6
    np.testing.assert_allclose(time, euler, rtol=1e-6)


def test_the_envelope_is_outlined_along_the_cells_that_it_holds(run, ax):
    limits = asdict(envelope_at(WIDEST)) | {"from_0": 30, "from_360": 210, "least_time": 1.01}
    manifest = {"solvers": [{"label": "precise", "envelope": {"limits": limits}}]}
    reports.plot_map(run.results, solver="precise", manifest=manifest, ax=ax)
    parabola, outline = ((line.get_transform() - ax.transData).transform(line.get_xydata()) for line in ax.lines)
    angle, time = outline[np.isfinite(outline[:, 0])].T
    assert (angle.min(), angle.max()) == pytest.approx((29.5, 150.5))
    # Its lower edge follows the parabola to within a row, and the rows are a quarter of a decade apart.
    lowest = [time[np.isclose(angle, edge)].min() for edge in (29.5, 150.5)]
    assert np.log10(lowest) == pytest.approx(np.log10(np.interp((30, 150), *parabola.T)), abs=0.13)
    assert "safe envelope" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_one_wrong_cell_survives_small_axes(run, ax):
    results = run.results.query("solver == 'precise'").copy()
    results.loc[results.cell == 2000, "outcome"] = "wrong"
    shown = colours(reports.plot_map(results, "outcome", ax=ax))
    assert shown.shape[1] < ax.bbox.width < 359
    assert (shown == COLOURS["wrong"]).sum() == 1


@pytest.mark.parametrize("quantity", ["error", "loss", "iterations", "seconds", "seconds_per_iteration"])
def test_solvers_share_a_scale_on_which_no_failure_looks_good_or_empty(run, quantity):
    good = run.results.query("solver == 'precise'")
    results = run.results.assign(**dict.fromkeys(("error", "loss"), np.nan))
    results.loc[good.index] = good
    results.loc[results.solver == "gauss1809", ["outcome", "error", "loss"]] = "wrong", good.error.median(), 1.0
    axes = Figure().subplots(2)
    right, wrong = (
        set(colours(reports.plot_map(results, quantity, solver=solver, ax=ax))[::3, ::9].flat)
        for solver, ax in zip(("precise", "gauss1809"), axes, strict=True)
    )
    assert not wrong & (right | {COLOURS["empty"]})
    assert (
        len({tuple(label.get_text() for bar in ax.child_axes for label in bar.get_yticklabels()) for ax in axes}) == 1
    )


def test_the_accuracy_profile_counts_what_was_not_answered(run, ax):
    reports.plot_accuracy_profile(run.results, ax=ax)
    loss = run.results.loss[run.results.solver == "gauss1809"]
    for bound in (1, 100, 1e4):
        assert curve(ax, 1, bound) == pytest.approx(100 * (loss <= bound).mean())
    assert curve(ax, 1, 1e4) < 50


def test_the_performance_profile_is_dolan_and_mores(run, ax):
    results = run.results.assign(seconds=np.where(run.results.solver == "precise", 3e-6, 1e-6))
    reports.plot_performance_profile(
        results.sample(frac=1, random_state=1).sort_values("solver", ascending=False), ax=ax
    )
    solved = 100 * (results.outcome[results.solver == "gauss1809"] == "correct").mean()
    assert [curve(ax, 0, ratio) for ratio in (1, 2.8, 3.2)] == pytest.approx([100 - solved, 100 - solved, 100])
    assert [curve(ax, 1, ratio) for ratio in (1, 4)] == pytest.approx([solved, solved])


def test_the_fit_finds_a_known_split_through_interruptions(run, ax):
    results = run.results.query("solver == 'precise'")
    results = results.assign(iterations=1 + results.cell % 5)
    results = results.assign(seconds=(200e-9 + 100e-9 * results.iterations) * np.where(results.cell % 37, 1, 1000))
    reports.plot_time_split(results, ax=ax)
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([40, 60], abs=1)


def test_cost_is_the_manifests_throughput(run, ax):
    reports.plot_accuracy_against_cost(run.results, run.manifest, ax=ax)
    precise = run.manifest["solvers"][0]
    assert ax.lines[0].get_xydata().tolist() == [[precise["timed_seconds"] / precise["timed_problems"], 100]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["$x_{$", "_hidden", "\\$\\frac$", "求解器"])
def test_any_name_can_be_drawn(run, ax, name):
    reports.plot_accuracy_profile(run.results.head(9).assign(solver=name), ax=ax)
    ax.figure.draw_without_rendering()
    assert len(ax.get_legend().get_texts()) == 1


def test_bad_arguments_are_named(run, ax):
    with pytest.raises(ValueError, match="must be one of precise, gauss1809, not None"):
        reports.plot_map(run.results, ax=ax)
    with pytest.raises(ValueError, match="not 'speed'"):
        reports.plot_map(run.results, "speed", solver="precise", ax=ax)
    with pytest.raises(ValueError, match="lack the columns loss"):
        reports.plot_accuracy_profile(run.results.drop(columns="loss"), ax=ax)
    with pytest.raises(ValueError, match="no rows"):
        reports.plot_time_split(run.results.head(0), ax=ax)
    with pytest.raises(ValueError, match="no solver was timed one problem at a time"):
        reports.plot_performance_profile(run.results.assign(timing="batch_mean"), ax=ax)
