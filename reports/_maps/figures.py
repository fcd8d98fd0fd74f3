"""A map on a pair of axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Affine2D

from lambertbench.reports._charts.style import INK
from lambertbench.reports._maps.axis_scale import AxisScale
from lambertbench.reports._maps.colours import SHADES, ColourScale, Ramp, palette
from lambertbench.reports._maps.planes import MINIMUM, PARABOLA, Plane, lone_failures, pooled
from lambertbench.reports._outcomes import COLOURS, NAMES, WORDS
from lambertbench.reports._statistics.rows import Array

RING_WORDS = "lone failure"
_HALO = [withStroke(linewidth=1.3, foreground="white", alpha=0.7)]
CURVES: dict[str, dict[str, Any]] = {
    words: {"color": INK, "linewidth": 0.5, "linestyle": dashes, "path_effects": _HALO}
    for words, dashes in ((PARABOLA, (0, (5, 3))), (MINIMUM, "-"))
}
OUTLINE: dict[str, Any] = {
    "color": "#c51b8a",  # no outcome or ramp comes near this magenta
    "linewidth": 1.2,
    "path_effects": [withStroke(linewidth=2.4, foreground="white")],
}
_SLANT: dict[str, Any] = {"rotation": 60, "ha": "right", "va": "center", "rotation_mode": "anchor"}
"""The long labels of a magnified axis are set at this slant."""
RING: dict[str, Any] = {
    "color": INK,
    "linestyle": "",
    "marker": "o",
    "markersize": 5,
    "markerfacecolor": "none",
    "markeredgewidth": 0.6,
}
SWATCH: dict[str, Any] = {"edgecolor": "#777777", "linewidth": 0.3}


def ring_styles(colour: str) -> tuple[dict[str, Any], ...]:
    """Give the styles of a ring, and of a dot inside it."""
    return RING, RING | {"markersize": 1.8, "markeredgewidth": 0, "markerfacecolor": colour}


class Raster:
    """An image that fills a pair of axes, with their scales and ticks."""

    def __init__(self, ax: Axes, x: AxisScale, y: AxisScale) -> None:
        self._ax = ax
        corners = []
        for axis, scale, set_scale in ((ax.xaxis, x, ax.set_xscale), (ax.yaxis, y, ax.set_yscale)):
            if scale.spacing == "log":
                set_scale("log")
                axis.set_minor_locator(NullLocator())
            values = np.array(list(scale.ticks))
            places = scale.fraction(values) if scale.spacing == "listed" else values
            axis.set_ticks(places, list(scale.ticks.values()), **(_SLANT if scale is x and x.landmarks else {}))
            corners.append(np.log10(scale.limits) if scale.spacing == "log" else scale.limits)
        ax.set(xlim=x.limits, ylim=y.limits)
        (left, right), (bottom, top) = corners
        self.unit_square = (
            Affine2D().scale(right - left, top - bottom).translate(left, bottom) + ax.transLimits + ax.transAxes
        )
        self._image = AxesImage(
            ax, origin="lower", interpolation="none", extent=(0, 1, 0, 1), transform=self.unit_square
        )
        self._image.set_clip_path(ax.patch)
        ax.add_image(self._image)
        ax.grid(False)
        for spine in ax.spines.values():
            # Under the image, so that the frame hides no cell at the edge.
            spine.set(visible=True, zorder=-1, linewidth=0.8)

    def show(self, colours: Array) -> None:
        """Show RGBA pixels, which are in rows from the bottom up."""
        self._image.set_data(colours)

    def outline(self, inside: Array) -> None:
        """Draw the boundary of some cells, which are given in rows from the bottom up."""
        upright, level = (np.argwhere(np.diff(inside, axis=axis, prepend=False, append=False)) for axis in (1, 0))
        starts, ends = np.vstack([upright, level]), np.vstack([upright + np.array([1, 0]), level + np.array([0, 1])])
        strokes = np.stack([starts, ends, np.full(starts.shape, np.nan)], axis=1).reshape(-1, 2)
        y, x = (strokes / inside.shape).T
        self._ax.add_line(Line2D(x, y, transform=self.unit_square, clip_on=False, in_layout=False, **OUTLINE))

    def ring(self, rows: Array, columns: Array, shape: tuple[int, ...], colour: str) -> None:
        """Mark pixels that would be missed."""
        x, y = (columns + 0.5) / shape[1], (rows + 0.5) / shape[0]
        for style in ring_styles(colour):
            self._ax.add_line(Line2D(x, y, transform=self.unit_square, clip_on=False, in_layout=False, **style))


class MapPanel:
    """One solver's plane on one set of axes. It can be painted again with another quantity."""

    def __init__(self, ax: Axes, plane: Plane, solver: str, slack: float = 1.0) -> None:
        """`slack` is the share of their size that the axes are sure to keep."""
        # Matplotlib would drop pixels that it has no room for, and a failure with them.
        height, width = (max(1, int(dots * slack)) for dots in (ax.bbox.height, ax.bbox.width))
        self.pixels = pooled(plane.layers[solver].pixels, height, width)
        self.raster = Raster(ax, plane.x, plane.y)
        for words, points in plane.curves.items():
            ax.add_line(Line2D(*points.T, transform=self.raster.unit_square, **CURVES[words]))
        rows, columns = lone_failures(self.pixels).T
        self.has_rings = bool(len(rows))
        for outcome in np.unique(outcomes := self.pixels["outcome"][rows, columns]):
            chosen = outcomes == outcome
            self.raster.ring(rows[chosen], columns[chosen], self.pixels.shape, COLOURS[NAMES[outcome]])

    def paint(self, scale: ColourScale) -> Array:
        """Paint the panel, and tell which outcomes appear in their own colours."""
        shades = scale.shades(self.pixels)
        self.raster.show(palette()[shades])
        return flat_colours(shades)


def flat_colours(shades: Array) -> Array:
    return np.bincount(shades.ravel(), minlength=len(NAMES))[: len(NAMES)] > 0


def key_names(present: Array) -> list[str]:
    return [name for name, appears in zip(NAMES, present, strict=True) if appears][::-1]


def key_entries(plane: Plane, present: Array, has_rings: bool) -> tuple[list[Patch | Line2D], list[str]]:
    entries: dict[str, Patch | Line2D] = {
        WORDS[name]: Patch(facecolor=COLOURS[name], **SWATCH) for name in key_names(present)
    }
    entries |= {words: Line2D([], [], **CURVES[words]) for words in plane.curves}
    if has_rings:
        entries[RING_WORDS] = Line2D([], [], **RING)
    return list(entries.values()), list(entries)


def draw_ramp(ax: Axes, ramp: Ramp, start: int, upright: bool = False) -> None:
    colours = palette()[start : start + SHADES]
    ax.imshow(
        colours[:, None] if upright else colours[None],
        aspect="auto",
        origin="lower",
        extent=(0, 1, 0, 1),
        interpolation="none",
    )
    along, across = (ax.yaxis, ax.xaxis) if upright else (ax.xaxis, ax.yaxis)
    along.set_ticks(ramp.fraction(np.array(list(ramp.ticks))), list(ramp.ticks.values()))
    across.set_visible(False)
    ax.grid(False)
    ax.spines[:].set_visible(False)
