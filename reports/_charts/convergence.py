"""How an iteration converged, or did not."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lambertbench.reports._charts.style import COLUMN_INCHES, INK, LINE_COLOURS, literal

_VARIABLE, _RESIDUAL = range(2)
"""A solver names the columns of its trace as it likes, but these two come first."""
_MOST_MARKED = 60
"""More markers than this would run together."""
_DRAWABLE = (1e-150, 1e150)
"""matplotlib's logarithmic axes overflow on much wider ranges."""


def convergence_figure(table: pd.DataFrame, solver: str, outcome: str, order: float | None) -> Figure:
    """Draw the free variable above, and the sizes of the residual and the step below."""
    figure = Figure(figsize=(COLUMN_INCHES, 3.4), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(1, 2))
    variable = table.iloc[:, _VARIABLE].to_numpy()
    above.plot(_positions(table), variable.clip(-_DRAWABLE[1], _DRAWABLE[1]), color=INK, marker=_marker(table, "o"))
    above.set_ylabel(literal(str(table.columns[_VARIABLE])))
    observed = "" if order is None else f", observed order {order:.2f}"
    above.set_title(f"{literal(solver)}: {outcome.replace('_', ' ')}{observed}", loc="left")
    draw_convergence(below, table)
    figure.align_ylabels()
    return figure


def draw_convergence(ax: Axes, table: pd.DataFrame) -> None:
    """`table` has the free variable and then the residual, indexed by iteration; starting guesses are 0."""
    positions, names = _positions(table), [literal(str(name)) for name in table.columns]
    guesses = int((table.index == 0).sum())
    sizes = {}
    if len(names) > 1:
        sizes[f"residual, |{names[_RESIDUAL]}|"] = table.iloc[:, _RESIDUAL].abs().to_numpy()
    if names:
        steps = table.iloc[:, _VARIABLE].diff().abs().to_numpy()
        sizes[f"step in {names[_VARIABLE]}"] = np.where(table.index > 0, steps, np.nan)

    ax.set_yscale("log")
    if not any(((size > 0) & np.isfinite(size)).any() for size in sizes.values()):
        ax.set_ylim(1e-16, 1)
    for (label, size), colour, marker, dashes in zip(sizes.items(), LINE_COLOURS, "os", ("-", "--"), strict=False):
        shown = np.where((size > 0) & np.isfinite(size), size.clip(*_DRAWABLE), np.nan)
        ax.plot(positions, shown, color=colour, marker=_marker(table, marker), linestyle=dashes, label=label)
    if len(names) > 1:
        residual = table.iloc[:, _RESIDUAL].to_numpy()
        for rows, height, marker, label in (
            (residual == 0, 0, "v", "residual exactly zero"),
            (~np.isfinite(residual), 1, "X", "no finite residual"),
        ):
            if rows.any():
                (marks,) = ax.plot(
                    positions[rows], np.full(rows.sum(), height), marker, transform=ax.get_xaxis_transform()
                )
                marks.set(color=LINE_COLOURS[0], markersize=5, clip_on=False, label=label)
    if guesses:
        label = "starting guess" if guesses == 1 else "starting guesses"
        ax.axvspan(0.5 - guesses, 0.5, color="0.92", linewidth=0, zorder=0, label=label)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.xaxis.set_major_formatter(lambda tick, _: f"{tick:,.0f}" if tick >= 0 else "")
    ax.set(xlabel="iteration", ylabel="magnitude")
    if sizes:
        ax.legend()


def _positions(table: pd.DataFrame) -> np.ndarray:
    """The last starting guess stands at zero."""
    positions: np.ndarray = np.arange(1, len(table) + 1) - (table.index == 0).sum()
    return positions


def _marker(table: pd.DataFrame, marker: str) -> str:
    return marker if len(table) <= _MOST_MARKED else ""
