"""The figures of a mission's plan: Δv against flight time, and the porkchop."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib import dates as mdates
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from lambertbench.reports._charts.style import COLUMN_INCHES, INK, LINE_COLOURS, literal, new_axes
from lambertbench.reports._outcomes import COLOURS, NAMES, WORDS

Array = NDArray[Any]
_MOST_MARKERS = 60
"""More markers than this would run together."""
_MOST_NAMED = 15
"""The legend has room for so many entries."""
_BEST = {"linestyle": "", "markeredgecolor": INK, "markeredgewidth": 0.6, "zorder": 5, "clip_on": False}
_BEST_MARKS: tuple[dict[str, Any], ...] = (
    {"marker": "*", "markersize": 9, "markerfacecolor": "#f2d93d", **_BEST},
    {"marker": "D", "markersize": 4, "markerfacecolor": "white", **_BEST},
)


def sweep_figure(transfers: pd.DataFrame, best: Mapping[str, pd.Series], time_unit: str, speed_unit: str) -> Figure:
    """`transfers` has the columns of transfers.csv, `way` and `total_dv`; `best` is an intercept and a rendezvous."""
    figure = Figure(figsize=(COLUMN_INCHES, 4.4), layout="constrained")
    panels = figure.subplots(3, sharex=True)
    titles = {"launch_dv": "launch Δv", "arrival_dv": "arrival Δv", "total_dv": "both"}
    ways = [(way, rows) for way, rows in transfers.groupby("way", sort=False) if rows["launch_dv"].notna().any()]
    handles = []
    colours = LINE_COLOURS if len(ways) <= len(LINE_COLOURS) else colormaps["turbo"](np.linspace(0, 1, len(ways)))
    for colour, (way, unsorted) in zip(colours, ways, strict=False):
        rows = unsorted.sort_values("tof")
        clear, marker = rows["clears_surface"].to_numpy(bool), "o" if len(rows) <= _MOST_MARKERS else ""
        for axes, column in zip(panels, titles, strict=True):
            axes.plot(rows["tof"], rows[column], ":", color=colour, marker=marker, markerfacecolor="white", lw=0.7)
            axes.plot(rows["tof"], rows[column].where(clear), color=colour, marker=marker)
        handles.append(Line2D([], [], color=colour, label=str(way)))
    handles = handles[:: len(handles) // _MOST_NAMED + 1]  # the colours run in order, so a sample explains the rest
    handles.append(Line2D([], [], color=INK, ls=":", marker="o", mfc="white", lw=0.7, label="through the body"))
    for (name, row), axes, column, mark in zip(best.items(), panels[::2], list(titles)[::2], _BEST_MARKS, strict=False):
        handles += axes.plot(row["tof"], row[column], label=name, **mark)
    for axes, (column, title) in zip(panels, titles.items(), strict=True):
        axes.set_ylabel(f"{title} ({speed_unit})")
        axes.grid()
        if transfers[column].max() > 30 * transfers[column].min() > 0:
            axes.set_yscale("log")
    panels[-1].set_xlabel(f"flight time ({time_unit})")
    figure.legend(handles=handles, loc="outside upper center", ncols=2 if len(ways) > 2 else 3)
    return figure


@dataclass(frozen=True)
class Dates:
    """The two axes of a porkchop's arrays, which are (depart, arrive)."""

    depart: Array
    arrive: Array


def porkchop_figure(dates: Dates, c3: Array, arrival: Array, best: Mapping[str, pd.Series], window: Array) -> Figure:
    """Contours of C3 and of the arrival speed, or their curves if only one date of an axis has transfers."""
    leaving, landing = (np.flatnonzero(np.isfinite(c3).any(axis=axis)) for axis in (1, 0))
    if len(leaving) == 1 or len(landing) == 1:
        rows, columns = (slice(used[0], used[-1] + 1) for used in (leaving, landing))
        line = Dates(dates.depart[rows], dates.arrive[columns])
        return _porkchop_curves(line, c3[rows, columns], arrival[rows, columns])
    figure, axes = new_axes(3.7)
    levels = _levels(c3, 4, 10)
    shades = colormaps["YlGnBu"](np.linspace(0.03, 0.68, len(levels)))  # light enough for dark lines throughout
    filled = axes.contourf(dates.depart, dates.arrive, c3.T, levels, colors=[*map(tuple, shades)], extend="max")
    figure.colorbar(filled, label="launch energy C3 (km²/s²)", aspect=30, ticks=levels, format="%g")
    lines = axes.contour(
        dates.depart, dates.arrive, arrival.T, _levels(arrival, 2.5, 6)[1:], colors=INK, linewidths=0.5
    )
    axes.clabel(lines, fmt="%g", fontsize=5.5)
    handles = [Line2D([], [], color=INK, lw=0.5, label="arrival speed (km/s)")]
    for (name, row), mark in zip(best.items(), _BEST_MARKS, strict=False):
        handles += axes.plot(np.datetime64(row["depart"]), np.datetime64(row["arrive"]), label=name, **mark)
    bar: dict[str, Any] = {"color": LINE_COLOURS[1], "lw": 3, "solid_capstyle": "butt", "clip_on": False, "zorder": 4}
    handles += axes.plot(window, [1.015, 1.015], transform=axes.get_xaxis_transform(), label="best window", **bar)
    _date_axes(axes)
    axes.set(xlabel="departure (TDB)", ylabel="arrival (TDB)")
    figure.legend(handles=handles, loc="outside upper center", ncols=2)
    return figure


def _levels(values: Array, reach: float, count: int) -> Array:
    """Round values from the least up to `reach` times it, since the ridge at 180° would take the whole scale."""
    least = float(np.nanmin(values))
    most = min(float(np.nanmax(values)), max(reach * least, float(np.nanquantile(values, 0.05))))
    return np.asarray(MaxNLocator(count, steps=[1, 2, 2.5, 5, 10]).tick_values(least, most))


def _porkchop_curves(dates: Dates, c3: Array, arrival: Array) -> Figure:
    figure = Figure(figsize=(COLUMN_INCHES, 3.2), layout="constrained")
    name, days = ("departure", dates.depart) if len(dates.depart) > 1 else ("arrival", dates.arrive)
    panels = figure.subplots(2, sharex=True)
    for axes, values, label in zip(panels, (c3, arrival), ("C3 (km²/s²)", "arrival speed (km/s)"), strict=True):
        axes.plot(days, values.ravel(), marker="o" if len(days) <= _MOST_MARKERS else "")
        axes.set(ylabel=label, yscale="log" if np.nanmax(values) > 30 * np.nanmin(values) else "linear")
        axes.grid()
    panels[0].plot(days[np.nanargmin(c3)], np.nanmin(c3), label="least C3", **_BEST_MARKS[0])
    panels[0].legend()
    panels[1].set_xlabel(f"{name} (TDB)")
    _date_ticks(panels[1].xaxis)
    return figure


def miss_figure(dates: Dates, solvers: Mapping[str, tuple[Array, Array]]) -> Figure:
    """Each solver comes with the codes of its outcomes, and its misses in m/s: NaN where no velocity was wrong."""
    columns = min(len(solvers), 3)
    rows = -(-len(solvers) // columns)
    figure = Figure(figsize=(COLUMN_INCHES * (1 if columns == 1 else 2), 0.9 + 2.0 * rows), layout="constrained")
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    sizes = np.concatenate([miss[miss > 0] for _, miss in solvers.values()])
    scale = (
        LogNorm(10 ** np.floor(np.log10(sizes.min())), 10 ** np.floor(np.log10(sizes.max()) + 1))
        if len(sizes)
        else None
    )
    edges, shown = (_edges(dates.depart), _edges(dates.arrive)), set[int]()
    for axes, (label, (outcomes, miss)) in zip(panels, solvers.items(), strict=False):
        palette = ListedColormap(list(COLOURS.values()))
        axes.pcolormesh(*edges, outcomes.T, cmap=palette, vmin=-0.5, vmax=len(NAMES) - 0.5, rasterized=True)
        if scale:
            mesh = axes.pcolormesh(*edges, miss.T, cmap=_miss_colours(), norm=scale, rasterized=True)
        shown |= set(np.unique(outcomes[np.isnan(miss)]).tolist())
        axes.set_title(literal(label))
    _date_axes(panels[0])
    for position in range(len(solvers), len(panels)):
        panels[position].set_visible(False)
        panels[position - columns].tick_params(labelbottom=True)
    if scale:
        figure.colorbar(mesh, ax=panels.tolist(), label="velocity wrong by (m/s)", aspect=20 * rows)
    handles = [Patch(fc=COLOURS[NAMES[code]], ec=INK, lw=0.3, label=WORDS[NAMES[code]]) for code in sorted(shown)]
    if handles:
        figure.legend(handles=handles, loc="outside upper center", ncols=3 * min(columns, 2))
    figure.supxlabel("departure (TDB)")
    figure.supylabel("arrival (TDB)")
    return figure


def _miss_colours() -> LinearSegmentedColormap:
    return LinearSegmentedColormap.from_list("miss", [COLOURS["inaccurate"], COLOURS["wrong"], "#3d0808"])


def _edges(days: Array) -> Array:
    centres: Array = mdates.date2num(days)  # type: ignore[no-untyped-call]
    margin = np.diff(centres)[[0, -1]] / 2 if len(days) > 1 else (0.5, 0.5)
    return np.array([centres[0] - margin[0], *(centres[1:] + centres[:-1]) / 2, centres[-1] + margin[1]])


def _date_axes(axes: Axes) -> None:
    _date_ticks(axes.xaxis)
    _date_ticks(axes.yaxis)


def _date_ticks(axis: Axis) -> None:
    locator = mdates.AutoDateLocator(minticks=2, maxticks=6)  # type: ignore[no-untyped-call]
    axis.set_major_locator(locator)
    formats = ["%Y", "%b\n%Y", "%d %b\n%Y", "%H:%M\n%d %b", "%H:%M\n%d %b", "%H:%M:%S"]
    formatter = mdates.ConciseDateFormatter(  # type: ignore[no-untyped-call]
        locator, formats=formats, zero_formats=formats, show_offset=False
    )
    axis.set_major_formatter(formatter)
