"""Charts that compare solvers: accuracy and performance profiles, the time split, and accuracy against cost."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from matplotlib.transforms import ScaledTranslation

from lambertbench._core.outcomes import SHARP_LOSS
from lambertbench._core.text import duration
from lambertbench.reports._charts.style import INK, LINE_COLOURS, literal, solver_style
from lambertbench.reports._maps.axis_scale import round_ticks
from lambertbench.reports._statistics.profiles import Profile
from lambertbench.reports._statistics.timings import TimeSplit

_APART = "* not timed in a compiled loop, and so not comparable"


def draw_losses(ax: Axes, profiles: Mapping[str, Profile], order: Sequence[str]) -> None:
    _draw(ax, profiles, order, 0.1, max(1e4, 10 * _levelled_off(profiles)))
    ax.axvline(SHARP_LOSS, color=INK, linewidth=0.5, linestyle=":", zorder=1)
    ax.text(SHARP_LOSS, 1.0, "sharp", transform=ax.get_xaxis_transform(), ha="center", va="bottom", fontsize="small")
    ax.set(xlabel="loss (error over that of rounding the inputs)", ylabel="problems within that loss (%)")


def draw_performance(ax: Axes, profiles: Mapping[str, Profile], order: Sequence[str], apart: Collection[str]) -> None:
    """The solvers `apart` were timed by other clocks."""
    marked, order = {_marked(s, apart): each for s, each in profiles.items()}, [_marked(s, apart) for s in order]
    _draw(ax, marked, order, 1.0, max(5.0, 1.5 * _levelled_off(profiles)))
    ax.set(xlabel="time over that of the fastest correct solver", ylabel="problems within that ratio (%)")
    if apart:
        ax.set_title(_APART, fontsize="small")


def _marked(solver: str, apart: Collection[str]) -> str:
    return f"*{solver}" if solver in apart else solver


def solver_legend(ax: Axes, labels: Sequence[str]) -> None:
    """Put a legend under the axes, where it hides nothing. The labels name the axes' first lines."""
    names = [literal(label, 24) for label in labels]
    columns = 3 if max(map(len, names), default=0) < 14 else 2
    below = ax.transAxes + points_down(ax)
    ax.legend(
        ax.lines[-len(names) :],
        names,
        loc="upper center",
        bbox_to_anchor=(0.45, 0),
        bbox_transform=below,
        ncols=columns,
        frameon=False,
        columnspacing=1,
        handlelength=2.6,
    )


def points_down(ax: Axes) -> ScaledTranslation:
    """Give the step from the bottom of the axes to below their ticks and label."""
    points = 4 + 2.9 * ax.xaxis.label.get_fontproperties().get_size_in_points()
    slanted = [label for label in ax.get_xticklabels() if label.get_rotation()]
    points += max(
        (0.5 * len(label.get_text()) * label.get_fontproperties().get_size_in_points() for label in slanted), default=0
    )
    return ScaledTranslation(0, -points / 72, ax.figure.dpi_scale_trans)


def log_axis(ax: Axes, low: float, high: float, ticks: Mapping[float, str]) -> None:
    ax.set_xscale("log")
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set_xlim(low, high)


def _levelled_off(profiles: Mapping[str, Profile]) -> float:
    """The bound past which no curve rises visibly."""
    return max(float(p.bounds[np.searchsorted(p.shares, p.shares[-1] - 0.001)]) for p in profiles.values())


def _draw(ax: Axes, profiles: Mapping[str, Profile], order: Sequence[str], low: float, high: float) -> None:
    for position, (solver, profile) in enumerate(profiles.items()):
        shown = np.searchsorted(profile.bounds, high) + 1
        # Staggered markers tell apart curves that lie on one another.
        stride = max(4, int(shown) // 4)
        marks = (stride * (position + 1) // (len(profiles) + 1), stride)
        style = solver_style(order.index(solver))
        ax.plot(
            profile.bounds[:shown],
            100 * profile.shares[:shown],
            drawstyle="steps-post",
            markevery=marks,
            markersize=3,
            linewidth=0.9,
            **style,
        )
    solver_legend(ax, list(profiles))
    log_axis(ax, low, high, round_ticks(low, high, log=True, most=6))
    ax.set_ylim(-2, 102)
    ax.grid(axis="y")


def draw_splits(ax: Axes, splits: Mapping[str, TimeSplit], apart: Collection[str]) -> None:
    """Draw the times as shares, since a solver in Python may take a thousand times as long as a compiled one."""
    rows = np.arange(len(splits))
    set_up = np.array([100 * split.set_up / split.typical for split in splits.values()])
    unsplit, set_up = np.isnan(set_up), np.nan_to_num(set_up)
    parts = {
        "set-up": (set_up, 0.0, LINE_COLOURS[0]),
        "iterations": (np.where(unsplit, 0, 100 - set_up), set_up, LINE_COLOURS[4]),
        "no split found": (100.0 * unsplit, 0.0, "#cfcfcf"),
    }
    for label, (widths, left, colour) in parts.items():
        if widths.any():
            ax.barh(rows, widths, left=left, height=0.7, color=colour, linewidth=0, label=label)
    for row, split in enumerate(splits.values()):
        ax.text(102, row, duration(split.typical), va="center", fontsize="small")
    ax.set_yticks(rows, [literal(_marked(solver, apart), 24) for solver in splits])
    note = "\n* not timed in a compiled loop" if apart else ""
    ax.set(xlim=(0, 100), ylim=(len(splits) - 0.4, -0.6), xlabel=f"share of a typical solve (%){note}")
    ax.legend(
        loc="lower center",
        bbox_to_anchor=(0.45, 1),
        ncols=3,
        frameon=False,
        borderaxespad=0,
        handlelength=1,
        columnspacing=1,
    )


@dataclass(frozen=True)
class Cost:
    seconds: float
    """This is the time for one problem, from the throughput over whole batches."""
    compiled: bool
    sharp: float


def draw_costs(ax: Axes, costs: Mapping[str, Cost], order: Sequence[str]) -> None:
    for solver, cost in costs.items():
        style = solver_style(order.index(solver))
        style.update(linestyle="", markerfacecolor=style["color"] if cost.compiled else "none")
        ax.plot(cost.seconds, 100 * cost.sharp, markersize=5, markeredgewidth=0.9, **style)
    solver_legend(ax, list(costs))
    seconds = [cost.seconds for cost in costs.values()]
    low, high = min(seconds) / 2, max(seconds) * 2
    log_axis(ax, low, high, {value: duration(value) for value in round_ticks(low, high, log=True)})
    hollow = "" if all(cost.compiled for cost in costs.values()) else " (hollow: not a compiled loop)"
    ax.set(xlabel=f"time per problem{hollow}", ylabel="sharp answers (%)", ylim=(-4, 104))
    ax.grid(True)
