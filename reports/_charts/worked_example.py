"""The figures of a worked p-iteration."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from lambertbench._core.problems import Floats
from lambertbench.reports._charts.style import INK, LINE_COLOURS, new_axes

_GREY = "0.45"
_ARROW_TIME = 0.45
"""An arrow is as long as its velocity times this, which keeps it within the figure."""


@dataclass(frozen=True)
class EllipseCurve:
    """A quantity of the ellipses between the two parabolas, against p."""

    label: str
    p: Floats
    values: Floats
    limits: tuple[float, float]
    iterates: Mapping[str, Floats]
    """Each start has rows of p and the quantity. Two guesses come first, and NaN stands where there is no ellipse."""
    goal: float | None = None


def curve_figure(curve: EllipseCurve) -> Figure:
    figure, ax = new_axes()
    top = 1.25 * max(np.nanmax(values) for _, values in map(np.transpose, curve.iterates.values()))
    top *= 1.5 if curve.goal is None else 1
    ax.plot(curve.p, curve.values, color=INK, linewidth=0.8)
    for limit, name in zip(curve.limits, ("$p_\\mathrm{i}$", "$p_\\mathrm{ii}$"), strict=True):
        ax.axvline(limit, color=_GREY, linestyle="--", linewidth=0.6)
        ax.text(limit, 1.01, f"{name} = {limit:.4f}", transform=ax.get_xaxis_transform(), ha="center", va="bottom")
    if curve.goal is not None:
        ax.axhline(curve.goal, color=_GREY, linestyle=":", linewidth=0.8, label=f"wanted, Δt* = {curve.goal:g}")

    for (name, rows), colour, marker, side in zip(
        curve.iterates.items(), LINE_COLOURS, "os^", (1, -1, 1), strict=False
    ):
        p, values = rows.T
        lost = np.isnan(values)
        ax.plot(*rows[~lost].T, marker, color=colour, markerfacecolor="none", markeredgewidth=0.8, label=name)
        if lost.any():
            label = f"its iteration {lost.argmax() - 1}: no ellipse"
            ax.plot(p[lost.argmax()], 0, "X", color=colour, markersize=5, clip_on=False, zorder=3, label=label)
        if curve.goal is not None:
            _number(ax, rows[~lost], top, colour, side)
    ax.set(xlim=(0, 1.08 * curve.limits[1]), ylim=(0, top), xlabel="parameter p (DU)", ylabel=curve.label)
    ax.legend(loc="best")
    return figure


def _number(ax: Axes, rows: Floats, top: float, colour: str, side: int) -> None:
    """Label each iterate that stands clear of those already labelled."""
    for index, (p, value) in enumerate(rows[2:], 2):
        if np.hypot(*((rows[2:index] - (p, value)) / (2, top)).T).min(initial=1) > 0.04:
            label = ax.annotate(str(index - 1), (p, value), (4 * side, 5 * side), textcoords="offset points")
            label.set(color=colour, fontsize=6, ha="center", va="center")


def transfer_figure(p: float, e: float, departure: float, arrival: float) -> Figure:
    """Draw an ellipse with mu = 1 and |r1| = 1, flown between two true anomalies. Apoapsis is along +x."""
    figure, ax = new_axes(2.4)

    def position(anomaly: Floats) -> Floats:
        points: Floats = -p / (1 + e * np.cos(anomaly)) * np.array([np.cos(anomaly), np.sin(anomaly)])
        return points

    ax.add_patch(Circle((0, 0), 1, facecolor="#e3edf5", edgecolor=_GREY, linewidth=0.5, label="radius |r1|"))
    rest = position(np.linspace(arrival, departure + 2 * np.pi, 300))
    ax.plot(*position(np.linspace(departure, arrival, 200)), color=LINE_COLOURS[0], linewidth=1.4, label="transfer")
    ax.plot(*rest, color=_GREY, linestyle=":", linewidth=0.7, label="rest of the ellipse")
    for end, anomaly in enumerate((departure, arrival), 1):
        x, y = position(np.array(anomaly))
        dx, dy = _ARROW_TIME * np.array([np.sin(anomaly), -e - np.cos(anomaly)]) / np.sqrt(p)
        ax.plot((0, x), (0, y), color=INK, linewidth=0.6, marker="o", markersize=2.5)
        ax.text(0.62 * x, 0.62 * y - np.copysign(0.12, y), f"$\\mathbf{{r}}_{end}$", ha="center", va="center")
        arrow = {"arrowstyle": "-|>", "color": LINE_COLOURS[1], "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9}
        ax.annotate("", (x + dx, y + dy), (x, y), arrowprops=arrow)
        label_at = (x + 0.7 * dx, y + 0.7 * dy + np.copysign(0.13, y))
        ax.text(*label_at, f"$\\mathbf{{v}}_{end}$", color=LINE_COLOURS[1], ha="center", va="center")
    ax.set(aspect="equal", xlabel="towards apoapsis (DU)", ylabel="across the line of apsides (DU)")
    figure.legend(loc="outside upper center", ncols=3)
    return figure
