"""The report's figure of one plane: all solvers side by side, over a key."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox, TransformedBbox

from lambertbench.reports._charts.style import COLUMN_INCHES, DOTS_PER_INCH, TEXT_COLOUR, drawable
from lambertbench.reports._maps.axis_scale import AxisScale
from lambertbench.reports._maps.colours import SHADES, ColourScale, Ramp, palette
from lambertbench.reports._maps.figures import CURVES, RING, RING_WORDS, SWATCH, flat_colours, key_names, ring_styles
from lambertbench.reports._maps.planes import REFERENCE, Plane, lone_failures, pooled
from lambertbench.reports._maps.sheet import POINT, Box, Labels, Pictures, text_width
from lambertbench.reports._outcomes import COLOURS, NAMES, WORDS
from lambertbench.reports._statistics.rows import Array

_LEFT, _RIGHT, _GAP, _HEAD, _TITLE, _KEY = 0.5, 0.1, 0.16, 0.28, 0.19, 0.84
"""These margins and heights are in inches."""
_LARGE, _SMALL, _TINY = 7, 6.5, 5.5
"""These sizes of type are in points, as printed in a column."""
_TICK, _SLANT_DEGREES = 2 * POINT, 60
_BREAK = (np.nan, np.nan)


class MapFigure:
    """A column of a journal wide, while the solvers fit. What all quantities share is drawn once."""

    def __init__(self, plane: Plane, solvers: Sequence[str]) -> None:
        self._plane = plane
        wide = len(solvers) > 14 and not plane.is_strip
        columns = 1 if len(solvers) <= 3 or plane.is_strip else 4 if wide else 2
        rows = math.ceil(len(solvers) / columns)
        self._width = COLUMN_INCHES * (2 if wide else 1)
        left = _LEFT + (0.16 if plane.y.landmarks else 0)
        foot = _KEY + (0.8 if plane.x.landmarks else 0.38)
        width = (self._width - left - _RIGHT - _GAP * (columns - 1)) / columns
        height = 0.18 if plane.is_strip else (0.8 if plane.y.landmarks else 0.64) * width
        step = height + _TITLE
        top = _HEAD + rows * step + foot
        self.figure = Figure(figsize=(self._width, top), dpi=DOTS_PER_INCH)

        labels, frames, ticks = Labels(), [], []
        self._panels: list[tuple[Box, Array]] = []
        for position, solver in enumerate(solvers):
            row, column = divmod(position, columns)
            box = Box(left + column * (width + _GAP), foot + (rows - 1 - row) * step, width, height)
            # A cell with no dot of its own would be dropped, and a failure with it.
            dots = (max(1, int(inches * DOTS_PER_INCH)) for inches in (height, width))
            self._panels.append((box, pooled(plane.layers[solver].pixels, *dots)))
            frames += [*(box.at(*corner) for corner in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))), _BREAK]
            ticks += _ticks_under(box, plane.x, labels if position + columns >= len(solvers) else Labels())
            if not plane.is_strip:
                ticks += _ticks_beside(box, plane.y, Labels() if column else labels)
            name = "" if solver == REFERENCE else drawable(solver, 48 // min(columns, 2))
            labels.add(box.left + width / 2, box.bottom + height + 5 * POINT, name, _LARGE)
        title = textwrap.wrap(drawable(plane.title, 110), 62, break_on_hyphens=False, break_long_words=False)
        for number, line in enumerate(title):
            labels.add(self._width / 2, top - 0.15 + ((len(title) - 1) / 2 - number) * 7.5 * POINT, line, _SMALL)
        labels.add((left + self._width - _RIGHT) / 2, _KEY + 0.13, plane.x.label, _LARGE)
        if not plane.is_strip:
            labels.add(0.08, foot + (rows * step - _TITLE) / 2, plane.y.label, _LARGE, degrees=90)

        # The frames lie under the pictures, so that they hide no cell at the edge.
        self._add([labels.artist(self.figure), self._line(frames, linewidth=0.8), self._line(ticks)])
        canvas: Any = FigureCanvasAgg(self.figure)
        canvas.draw()
        self._canvas, self._background = canvas, canvas.copy_from_bbox(self.figure.bbox)
        self._rings = self._ring_marks()
        self._marks, self._painted = [*self._curves(), *self._rings], list[Artist]()

    def painted(self, scale: ColourScale) -> tuple[Figure, Array]:
        """Give the figure and its pixels. Both last until it is painted again."""
        for artist in self._painted:
            artist.remove()
        shades = [scale.shades(pixels) for _, pixels in self._panels]
        pictures = [(box, palette()[own]) for (box, _), own in zip(self._panels, shades, strict=True)]
        labels, ticks = Labels(), [_BREAK]
        for position, (ramp, _, start) in enumerate(scale.ramps):
            share = (self._width - 0.2) / len(scale.ramps)
            box = Box(0.3 + position * share, _KEY - 0.19, share - 0.42, 0.07)
            pictures.append((box, palette()[None, start : start + SHADES]))
            ticks += _ticks_under(box, ramp, labels)
            labels.add(box.left + box.width / 2, box.bottom + box.height + 5 * POINT, scale.title(ramp), _SMALL)
        present = np.any([flat_colours(own) for own in shades], axis=0)
        key = self._key(key_names(present), _KEY - (0.35 if scale.ramps else 0), labels)
        self._painted = [Pictures(pictures), *self._marks, self._line(ticks), *key, labels.artist(self.figure)]
        self._add(self._painted)
        self._canvas.restore_region(self._background)
        for artist in self._painted:
            self.figure.draw_artist(artist)
        return self.figure, np.asarray(self._canvas.buffer_rgba())

    def _curves(self) -> list[Line2D]:
        lines = []
        for box, _ in self._panels:
            for words, points in self._plane.curves.items():
                lines.append(self._line(np.column_stack(box.at(*points.T)), **CURVES[words]))
                lines[-1].set_clip_box(TransformedBbox(Bbox.from_bounds(*box), self.figure.dpi_scale_trans))
        return lines

    def _ring_marks(self) -> list[Line2D]:
        places = defaultdict(list)
        for box, pixels in self._panels:
            for row, column in lone_failures(pixels):
                centre = (column + 0.5) / pixels.shape[1], (row + 0.5) / pixels.shape[0]
                places[NAMES[pixels["outcome"][row, column]]].append(box.at(*centre))
        return [self._line(places[name], **style) for name in places for style in ring_styles(COLOURS[name])]

    def _key(self, outcomes: list[str], top: float, labels: Labels) -> list[Artist]:
        """Lay out the key a column at a time, and centre it."""
        lines = {words: CURVES[words] for words in self._plane.curves} | ({RING_WORDS: RING} if self._rings else {})
        colours = {WORDS[name]: COLOURS[name] for name in outcomes}
        entries = np.array([*colours, *lines], object)
        count, size = (3, _SMALL) if len(entries) < 13 else (4, _TINY)
        em, columns = size * POINT, [column for column in np.array_split(entries, count) if len(column)]
        widths = [2.8 * em + max(text_width(words, size) for words in column) for column in columns]
        x, handles = (self._width - sum(widths) + em) / 2, list[Artist]()
        for column, width in zip(columns, widths, strict=True):
            for row, words in enumerate(column):
                y = top - (0.9 + 1.2 * row) * em
                labels.add(x + 1.8 * em, y, words, size, along=0)
                if words in colours:
                    style: dict[str, Any] = dict(
                        SWATCH, facecolor=colours[words], transform=self.figure.dpi_scale_trans
                    )
                    handles.append(Rectangle((x, y - 0.35 * em), 1.3 * em, 0.7 * em, **style))
                else:
                    along = (0.65,) if words == RING_WORDS else (0, 1.3)
                    handles.append(self._line([(x + part * em, y) for part in along], **lines[words]))
            x += width
        return handles

    def _line(self, points: Any, **style: Any) -> Line2D:
        style = {"color": TEXT_COLOUR, "linewidth": 0.5, "solid_capstyle": "butt", **style}
        x, y = np.transpose(points)
        return Line2D(x, y, transform=self.figure.dpi_scale_trans, **style)

    def _add(self, artists: Sequence[Artist]) -> None:
        for artist in artists:
            self.figure.add_artist(artist).set_zorder(1)  # so that they are drawn in this order


def _places(scale: AxisScale | Ramp) -> list[tuple[float, str]]:
    places = zip(scale.fraction(np.array(list(scale.ticks))).tolist(), scale.ticks.values(), strict=True)
    return [(place, text) for place, text in places if -1e-9 <= place <= 1 + 1e-9]


def _ticks_under(box: Box, scale: AxisScale | Ramp, labels: Labels) -> list[tuple[float, float]]:
    """Add their labels, and return their strokes. The long labels of a magnified axis slant."""
    strokes = []
    for place, text in _places(scale):
        x, y = box.at(place, 0)
        strokes += [(x, y), (x, y - _TICK), _BREAK]
        if isinstance(scale, AxisScale) and scale.landmarks:
            labels.add(x, y - 2 * _TICK, text, _SMALL, along=1, degrees=_SLANT_DEGREES)
        else:
            labels.add(x, y - 2 * _TICK - 2.6 * POINT, text, _SMALL)
    return strokes


def _ticks_beside(box: Box, scale: AxisScale, labels: Labels) -> list[tuple[float, float]]:
    strokes = []
    for place, text in _places(scale):
        x, y = box.at(0, place)
        strokes += [(x, y), (x - _TICK, y), _BREAK]
        labels.add(x - 2 * _TICK, y, text, _SMALL, along=1)
    return strokes
