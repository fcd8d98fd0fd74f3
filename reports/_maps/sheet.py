"""Artists that are placed in inches and draw themselves directly.

A figure of maps has a dozen panels, and a report has dozens of such figures. With an `Axes` for each panel, laying out
ticks and labels takes several times as long as all the drawing.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import TextPath, text_to_path
from matplotlib.transforms import Affine2D

from lambertbench.reports._charts.style import FONT, TEXT_COLOUR
from lambertbench.reports._statistics.rows import Array

POINT = 1 / 72
_DIGIT_HEIGHT = 0.73
"""A digit is this share of the font's size high."""


class Box(NamedTuple):
    """A rectangle in inches, from the figure's lower left corner."""

    left: float
    bottom: float
    width: float
    height: float

    def at(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Turn fractions of the box into inches."""
        return self.left + x * self.width, self.bottom + y * self.height


@cache
def text_width(text: str, size: float) -> float:
    font = FontProperties(family=FONT, size=size)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] * POINT


@cache
def _outline(text: str, size: float) -> Path:
    path = TextPath((0, 0), text.replace("$", r"\$"), prop=FontProperties(family=FONT, size=size))
    return path.transformed(Affine2D().scale(POINT))


class Labels:
    """Lines of plain text, drawn as outlines.

    Embedding a font takes matplotlib a fifth of a second for each PDF, which is several times the drawing of a map.
    """

    def __init__(self) -> None:
        self._paths: list[Path] = []

    def add(self, x: float, y: float, text: str, size: float, along: float = 0.5, degrees: float = 0) -> None:
        """(x, y) is halfway up a digit, and this share of the way `along` the text."""
        if text.strip():
            anchored = Affine2D().translate(-along * text_width(text, size), -0.5 * _DIGIT_HEIGHT * size * POINT)
            self._paths.append(_outline(text, size).transformed(anchored.rotate_deg(degrees).translate(x, y)))

    def artist(self, figure: Figure) -> Artist:
        path = Path.make_compound_path(*self._paths)
        return PathPatch(path, facecolor=TEXT_COLOUR, linewidth=0, snap=False, transform=figure.dpi_scale_trans)


class Pictures(Artist):
    """RGBA pixels, in rows from the bottom up, each set stretched over its box without smoothing."""

    def __init__(self, pictures: list[tuple[Box, Array]]) -> None:
        super().__init__()
        self._pictures = pictures

    def draw(self, renderer: Any) -> None:
        dots, context = renderer.points_to_pixels(72), renderer.new_gc()
        for box, colours in self._pictures:
            left, bottom, width, height = (dots * inches for inches in box)
            if renderer.option_scale_image():
                renderer.draw_image(context, left, bottom, colours, Affine2D().scale(width, height))
            else:
                rows, columns = _nearest(bottom, height, colours.shape[0]), _nearest(left, width, colours.shape[1])
                words = np.ascontiguousarray(colours).view(np.uint32).take(columns, axis=1).take(rows, axis=0)
                renderer.draw_image(context, round(left), round(bottom), words.view(np.uint8))
        context.restore()


def _nearest(start: float, length: float, cells: int) -> Array:
    """Find the cell under the centre of each dot."""
    dots = round(start + length) - round(start)
    return (2 * np.arange(dots) + 1) * cells // (2 * dots)
