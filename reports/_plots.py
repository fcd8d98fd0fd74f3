"""The report's figures, from a results table onto the caller's axes."""

from collections.abc import Mapping, Sized
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from lambertbench._core.regions.axes import ANGLE, TIME
from lambertbench._core.regions.envelope import Envelope
from lambertbench.reports._charts.solvers import (
    Cost,
    draw_costs,
    draw_losses,
    draw_performance,
    draw_splits,
    points_down,
)
from lambertbench.reports._charts.style import literal
from lambertbench.reports._maps.colours import QUANTITIES, ColourScale, colour_scale
from lambertbench.reports._maps.figures import OUTLINE, MapPanel, draw_ramp, key_entries
from lambertbench.reports._maps.grid import GridMaps
from lambertbench.reports._maps.lattice import Lattice
from lambertbench.reports._maps.planes import REFERENCE, Plane
from lambertbench.reports._maps.scatter import ScatterMap
from lambertbench.reports._outcomes import CODES
from lambertbench.reports._statistics.profiles import LossProfile, PerformanceProfile, seconds_if_correct
from lambertbench.reports._statistics.rows import ANSWER_COLUMNS, PROBLEM_COLUMNS, AnswerRows, Array, ProblemRows
from lambertbench.reports._statistics.run import SolverInfo, other_clocks
from lambertbench.reports._statistics.timings import Timings

_KEY = ["suite", "case", "problem"]


def plot_map(
    results: pd.DataFrame,
    quantity: str = "error",
    *,
    solver: str | None = None,
    manifest: Mapping[str, Any] | None = None,
    key: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw one solver's results over transfer angle and flight time.

    The colour scale covers all the solvers in `results`. Rows that fill one plane of one grid are drawn as that grid;
    any others are placed by angle and by time over the parabolic time.

    Parameters
    ----------
    results : pandas.DataFrame
        A run's results, or any selection of their rows.
    quantity : str, default "error"
        One of error, loss, outcome, iterations, seconds, seconds_per_iteration and condition.
    solver : str, optional
        The solver's label. It may be left out if there is only one.
    manifest : dict, optional
        The run's. With it, the solver's safe envelope is outlined, if the run found one.
    key : bool, default True
        Whether to add the colour bars and the legend.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import lambertbench as lb
    >>> run = lb.run("blacksburg", ["izzo2015", "gooding1990"], jobs=1)
    >>> ax = lb.reports.plot_map(run.results, "iterations", solver="izzo2015")
    >>> ax.get_xlabel()
    'transfer angle (°)'
    """
    answers = _by_solver(results)
    if quantity not in QUANTITIES:
        raise ValueError(f"the quantity must be one of {', '.join(QUANTITIES)}, not {quantity!r}")
    if solver is None and (len(answers) == 1 or quantity == "condition"):
        solver = next(iter(answers))
    if solver not in answers:
        raise ValueError(f"`solver` must be one of {', '.join(answers)}, not {solver!r}")
    own, envelope = answers[solver], _envelope(manifest, solver)
    if quantity == "condition":
        solver = REFERENCE
        answers = {solver: AnswerRows.of_reference(own.problems, own.outcome == CODES["degenerate"])}
    planes = {name: _plane(name, rows) for name, rows in answers.items()}
    plane, scale, ax = planes[solver], colour_scale(list(planes.values()), quantity), _axes(ax)
    panel = MapPanel(ax, plane, solver, slack=0.6)
    present = panel.paint(scale)
    ax.set(xlabel=plane.x.label, ylabel=plane.y.label, title=literal(solver, 48))
    handles, labels = key_entries(plane, present, panel.has_rings)
    if envelope and (inside := _pixels_in(envelope, plane, own.problems)).any():
        panel.raster.outline(inside)
        handles.append(Line2D([], [], **OUTLINE))
        labels.append("safe envelope" if isinstance(plane.problems, GridMaps) else "envelope's angles and times")
    if key:
        _add_ramps(ax, scale)
        if handles:
            below = ax.transAxes + points_down(ax)
            ax.legend(
                handles,
                labels,
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                bbox_transform=below,
                ncols=3,
                frameon=False,
                fontsize="small",
            )
    return ax


def plot_accuracy_profile(results: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw, for each solver, the share of problems that it answers within each loss.

    Only problems that have a transfer count. One left unanswered is within no loss.

    Parameters
    ----------
    results : pandas.DataFrame
        A run's results, or any selection of their rows.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import lambertbench as lb
    >>> run = lb.run("blacksburg", ["izzo2015", "gooding1990"], jobs=1)
    >>> ax = lb.reports.plot_accuracy_profile(run.results)
    >>> ax.get_xlabel()
    'loss (error over that of rounding the inputs)'
    """
    losses = _losses(results)
    draw_losses(ax := _axes(ax), losses, list(losses))
    return ax


def plot_performance_profile(
    results: pd.DataFrame, manifest: Mapping[str, Any] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw Dolan and Moré's profile: the share of problems solved within each multiple of the fastest correct time.

    Only solvers that were timed one problem at a time take part.

    Parameters
    ----------
    results : pandas.DataFrame
        A run's results, or any selection of their rows.
    manifest : dict, optional
        The run's. With it, solvers that were timed by different clocks are marked.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import lambertbench as lb
    >>> run = lb.run("blacksburg", ["izzo2015", "gooding1990"], jobs=1)
    >>> ax = lb.reports.plot_performance_profile(run.results)
    >>> ax.get_xlabel()
    'time over that of the fastest correct solver'
    """
    answers = _by_solver(results)
    seconds = {
        solver: pd.Series(seconds_if_correct(own), pd.MultiIndex.from_frame(own.frame[_KEY][own.problems.exists]))
        for solver, own in answers.items()
        if (own.seconds > 0).any()
    }
    _require(seconds, "no solver was timed one problem at a time")
    table, performance = pd.DataFrame(seconds), PerformanceProfile()
    # A solver is judged on the problems that it has rows for, against whoever else has them.
    best = table.min(axis=1)
    for solver, own in seconds.items():
        performance.add_ratios(solver, own.to_numpy() / best.reindex(own.index).to_numpy())
    draw_performance(ax := _axes(ax), performance.profiles(list(seconds)), list(answers), _apart(manifest, seconds))
    return ax


def plot_time_split(
    results: pd.DataFrame, manifest: Mapping[str, Any] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw each solver's time as set-up and iterations, from a line fitted to its correct answers.

    Parameters
    ----------
    results : pandas.DataFrame
        A run's results, or any selection of their rows.
    manifest : dict, optional
        The run's. With it, solvers that were timed by different clocks are marked.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import lambertbench as lb
    >>> run = lb.run("blacksburg", ["izzo2015", "gooding1990"], jobs=1)
    >>> ax = lb.reports.plot_time_split(run.results)
    >>> ax.get_xlabel()
    'share of a typical solve (%)'
    """
    splits = {}
    for solver, own in _by_solver(results).items():
        timings = Timings()
        timings.add(own)
        if split := timings.split():
            splits[solver] = split
    _require(splits, "no solver has both times and counts of iterations")
    draw_splits(ax := _axes(ax), splits, _apart(manifest, splits))
    return ax


def plot_accuracy_against_cost(results: pd.DataFrame, manifest: Mapping[str, Any], *, ax: Axes | None = None) -> Axes:
    """Draw each solver's share of sharp answers against its time per problem.

    Parameters
    ----------
    results : pandas.DataFrame
        A run's results, or any selection of their rows.
    manifest : dict
        The run's manifest, which records each solver's throughput.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import lambertbench as lb
    >>> run = lb.run("blacksburg", ["izzo2015", "gooding1990"], jobs=1)
    >>> ax = lb.reports.plot_accuracy_against_cost(run.results, run.manifest)
    >>> ax.get_xlabel()
    'time per problem'
    """
    losses = _losses(results)
    solvers = [info for info in map(SolverInfo.of, manifest["solvers"]) if info.label in losses]
    costs = {e.label: Cost(e.seconds, e.compiled, losses[e.label].sharp) for e in solvers if e.seconds > 0}
    _require(costs, "no solver was timed")
    draw_costs(ax := _axes(ax), costs, list(losses))
    return ax


def _envelope(manifest: Mapping[str, Any] | None, solver: str) -> Envelope | None:
    for record in manifest["solvers"] if manifest else ():
        if record["label"] == solver and (limits := record.get("envelope", {}).get("limits")):
            return Envelope(**limits)
    return None


def _pixels_in(envelope: Envelope, plane: Plane, problems: ProblemRows) -> Array:
    if isinstance(plane.problems, GridMaps) and (found := Lattice.inferred(problems)):
        lattice, cells = found
        pixels = lattice.pixels_of(cells, shape := lattice.shape())
        [inside] = layers = np.zeros(shape, bool)
        layers.flat[pixels] = True
        layers.flat[pixels[~envelope.contains(problems)]] = False
        return np.asarray(inside)
    # Scattered problems differ in everything, and the map can show only the limits on its own two axes.
    angle, time = np.meshgrid(plane.x.values, plane.y.values)
    if not envelope.direct:
        return np.zeros(angle.shape, bool)
    centres = pd.DataFrame({ANGLE.name: angle.ravel(), TIME.name: time.ravel()})
    return envelope.direct.only(ANGLE, TIME).contains(centres).reshape(angle.shape)


def _apart(manifest: Mapping[str, Any] | None, shown: Mapping[str, Any]) -> dict[str, str]:
    return other_clocks(
        SolverInfo.of(each) for each in (manifest["solvers"] if manifest else ()) if each["label"] in shown
    )


def _by_solver(results: pd.DataFrame) -> dict[str, AnswerRows]:
    if missing := [name for name in ("solver", *PROBLEM_COLUMNS, *ANSWER_COLUMNS) if name not in results]:
        raise ValueError(f"the results lack the columns {', '.join(missing)}")
    _require(results.index, "the results have no rows")
    return {str(solver): AnswerRows.of(rows) for solver, rows in results.groupby("solver", sort=False, observed=True)}


def _losses(results: pd.DataFrame) -> dict[str, LossProfile]:
    losses = {}
    for solver, own in _by_solver(results).items():
        losses[solver] = LossProfile()
        losses[solver].add_answers(own)
    return losses


def _plane(solver: str, answers: AnswerRows) -> Plane:
    problems, rows = answers.problems, np.arange(len(answers.frame))
    if found := Lattice.inferred(problems):
        lattice, cells = found
        grid = GridMaps(lattice)
        grid.add(problems, {solver: answers}, rows, cells)
        if len(planes := grid.planes()) == 1:
            return planes[0]
    scatter = ScatterMap()
    scatter.add(problems, {solver: answers}, rows)
    return scatter.planes()[0]


def _add_ramps(ax: Axes, scale: ColourScale) -> None:
    for position, (ramp, _, start) in enumerate(scale.ramps):
        count = len(scale.ramps)
        bar = ax.inset_axes((1.03, position * 0.55, 0.035, 1.0 if count == 1 else 0.45))
        draw_ramp(bar, ramp, start, upright=True)
        bar.yaxis.tick_right()
        bar.yaxis.set_label_position("right")
        bar.tick_params(labelsize="small")
        bar.set_ylabel(scale.title(ramp).replace(", ", ",\n"), fontsize="small")


def _require(found: Sized, otherwise: str) -> None:
    if not len(found):
        raise ValueError(f"there is nothing to draw: {otherwise}")


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # it chooses a backend, which a report has no need of

    return pyplot.subplots(layout="constrained")[1]
