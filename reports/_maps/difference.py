"""The difference map: where a solver got worse, and where better."""

import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray

from lambertbench._core.text import counted
from lambertbench.reports._charts.style import COLUMN_INCHES, DOTS_PER_INCH, house_style, literal
from lambertbench.reports._maps.axis_scale import ANGLE, TITLES, AxisScale
from lambertbench.reports._maps.figures import Raster
from lambertbench.reports._maps.lattice import MOST_PIXELS

# From least to most important: a pixel that holds several cells shows the last of their states.
_LOOKS = {
    "not compared": ("#ffffff", "not compared"),
    "unchanged": ("#dcdcdc", "unchanged"),
    "improved": ("#0072B2", "improved"),
    "iterations": ("#E69F00", "more iterations"),
    "accuracy": ("#b81414", "less accurate"),
    "outcomes": ("#000000", "worse outcome"),
}
STATES = tuple(_LOOKS)
_COLOURS = np.array([colour for colour, _ in _LOOKS.values()])
_MOST_RINGS, _MOST_DOTS = 30, 5000
"""More rings would hide the map, and more dots would only swell the file."""


@dataclass(frozen=True)
class _Panel:
    solver: str
    place: str
    states: NDArray[np.int8]
    """Each is a position in STATES."""


@dataclass(frozen=True)
class LatticePanel(_Panel):
    """The two longest axes are drawn, and any other is looked through."""

    axes: Mapping[str, Sequence[Any]]
    cells: NDArray[np.int64]

    def draw(self, axes: Axes) -> None:
        names, sizes = list(self.axes), [len(values) for values in self.axes.values()]
        across, up = sorted(np.argsort(np.negative(sizes), kind="stable")[:2].tolist())
        steps = np.unravel_index(self.cells, sizes)
        (y, ranks_up), (x, ranks_across) = (_scale(names[axis], self.axes[names[axis]]) for axis in (up, across))
        shape = min(len(y.values), MOST_PIXELS[0]), min(len(x.values), MOST_PIXELS[1])
        rows = ranks_up[steps[up]] * shape[0] // len(y.values)
        columns = ranks_across[steps[across]] * shape[1] // len(x.values)
        image, raster = np.zeros(shape, np.int8), Raster(axes, x, y)
        np.maximum.at(image, (rows, columns), self.states)
        raster.show(to_rgba_array(_COLOURS.tolist())[image])
        axes.set(xlabel=x.title, ylabel=y.title)
        for state in range(STATES.index("iterations"), len(STATES)):
            if 0 < len(few := np.flatnonzero(self.states == state)) <= _MOST_RINGS:
                raster.ring(rows[few], columns[few], shape, _COLOURS[state])


@dataclass(frozen=True)
class ScatterPanel(_Panel):
    angle_deg: NDArray[np.float64]
    time: NDArray[np.float64]
    """The flight time over the parabolic."""

    def draw(self, axes: Axes) -> None:
        drawable = np.isfinite(self.time) & (self.time > 0)
        for state in range(STATES.index("unchanged"), len(STATES)):
            rows = np.flatnonzero(drawable & (self.states == state))
            rows = rows[:: max(math.ceil(len(rows) / _MOST_DOTS), 1)]
            size = 4 if STATES[state] == "unchanged" else 9
            axes.scatter(self.angle_deg[rows], self.time[rows], size, _COLOURS[state], linewidths=0)
        axes.set(xlim=(-8, 368), xticks=range(0, 361, 90), yscale="log" if drawable.any() else "linear")
        axes.set(xlabel=ANGLE, ylabel=TITLES["time_over_parabolic"])


def _scale(name: str, values: Sequence[Any]) -> tuple[AxisScale, NDArray[Any]]:
    """Give the axis, and where on it each of the values stands."""
    # A mission's flight times are in its own units.
    title = "flight time" if name == "tof" else TITLES.get(name) or literal(name.replace("_", " "))
    if isinstance(values[0], str):
        ranks = np.arange(len(values))
        return AxisScale(title, ranks.astype(float), tuple(literal(value, 10) for value in values)), ranks
    distinct, ranks = np.unique(np.array(values, float), return_inverse=True)
    return AxisScale(title, distinct), ranks


def difference_map(panels: Sequence[LatticePanel | ScatterPanel], left_out: int, format: str) -> bytes:
    columns = max(min(len(panels), 2 if len(panels) <= 4 else 3), 1)
    rows, content = max(math.ceil(len(panels) / columns), 1), io.BytesIO()
    with house_style():
        figure = Figure(figsize=(COLUMN_INCHES * columns, 2.5 * rows + 0.4), layout="constrained")
        for position, panel in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, position)
            panel.draw(axes)
            axes.set_title(f"{literal(panel.solver, 56)}\n{literal(panel.place, 56)}", loc="left")
        keys = [Patch(facecolor=colour, edgecolor="#888888", lw=0.3, label=words) for colour, words in _LOOKS.values()]
        figure.legend(handles=keys, loc="outside lower center", ncols=3 if columns == 1 else len(keys))
        if left_out or not panels:
            figure.suptitle(
                f"{counted(left_out, 'more panel')} not drawn" if panels else "Nothing was compared", size=7
            )
        figure.savefig(content, format=format, dpi=DOTS_PER_INCH)
    return content.getvalue()
