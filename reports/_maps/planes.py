"""A map's content: for each solver, pixels that each hold one real cell."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from lambertbench._core.text import listed, one_line, shortened
from lambertbench.reports._maps.axis_scale import AxisScale
from lambertbench.reports._outcomes import FIRST_FAILURE, FIRST_SILENT, among
from lambertbench.reports._statistics.rows import Array, Floats

PIXEL = np.dtype(
    [
        *(("badness", "f8"), ("cell", "i8"), ("tof", "f8"), ("outcome", "u1"), ("message", "u1")),
        *((name, "f4") for name in ("error", "loss", "condition", "iterations", "seconds")),
    ],
    align=True,  # or numpy copies a field before it works on it
)
"""A pixel that is all zeros is empty."""
REFERENCE = ""
"""This names the layer whose error is the condition number. No solver's name is empty."""
PARABOLA, MINIMUM = "parabolic time", "minimum time"
_LONELY_REACH, _LONELY_MOST = 5, 4
"""A failure is easily missed if no more than so many lie within this many pixels of it."""
_RING_TILES = (5, 8)
"""A map is cut into so many rows and columns of tiles, and each gets one ring at most."""


@dataclass(eq=False)
class Layer:
    pixels: Array
    """The rows run from the bottom up."""
    messages: dict[str, int] = field(default_factory=lambda: {"": 0})

    def message_code(self, message: object) -> int:
        """A solver may word every failure anew, so only the first wordings are kept."""
        text = shortened(one_line(message), 300) if isinstance(message, str) else ""
        if text not in self.messages and len(self.messages) >= 255:
            text = "(the message is in results.parquet)"
        return self.messages.setdefault(text, len(self.messages))


class PixelSource(Protocol):
    def describe(self, plane: "Plane") -> tuple[dict[str, Any], dict[str, dict[str, Array]]]:
        """Give what the page needs to rebuild each pixel's problem: a record, and arrays by solver and name."""


@dataclass(frozen=True, eq=False)
class Plane:
    name: str
    title: str
    note: str
    """What the cells are."""
    x: AxisScale
    y: AxisScale
    layers: dict[str, Layer]
    curves: dict[str, Floats]
    """Under PARABOLA or MINIMUM are points (x, y), as fractions of the axes."""
    problems: PixelSource

    @property
    def solvers(self) -> list[str]:
        return [solver for solver in self.layers if solver != REFERENCE]

    @cached_property
    def unasked(self) -> list[str]:
        """The solvers whose panels would be all grey."""
        grey = ("empty", "degenerate", "unsupported", "skipped")
        return [solver for solver in self.solvers if among(self.layers[solver].pixels["outcome"], grey).all()]

    @property
    def caption(self) -> str:
        return self.note + (f" Not drawn, since none was put to them: {listed(self.unasked)}." if self.unasked else "")

    @property
    def is_strip(self) -> bool:
        return len(self.y.values) == 1


def pooled(pixels: Array, height: int, width: int) -> Array:
    """Shrink to at most this many pixels, each the worst of those that it replaces."""
    for axis, most in enumerate((height, width)):
        if (count := pixels.shape[axis]) > most:
            starts = -(-np.arange(most + 1) * count // most)
            members = np.minimum(starts[:-1, None] + np.arange(np.diff(starts).max()), starts[1:, None] - 1)
            blocks = np.moveaxis(pixels, axis, 0)[members]
            worst = np.take_along_axis(blocks, blocks["badness"].argmax(axis=1)[:, None], axis=1)
            pixels = np.moveaxis(worst.squeeze(axis=1), 0, axis)
    return pixels


def lone_failures(pixels: Array) -> Array:
    """Find the (row, column) of failures that are too small and too far from their like to catch the eye."""
    height, width = pixels.shape
    if max(height, width) < 100:
        return np.empty((0, 2), np.int64)
    outcome = pixels["outcome"]
    lonely = _lonely(outcome >= FIRST_FAILURE) | _lonely(outcome >= FIRST_SILENT)
    rows, columns = np.nonzero(lonely)
    order = np.argsort(-pixels["badness"][rows, columns], kind="stable")
    rows, columns = rows[order], columns[order]
    # One ring to a tile, or speckle would be buried under them.
    tiles = rows * _RING_TILES[0] // height * _RING_TILES[1] + columns * _RING_TILES[1] // width
    return np.column_stack([rows, columns])[np.unique(tiles, return_index=True)[1]]


def _lonely(mask: Array) -> Array:
    span = 2 * _LONELY_REACH + 1
    sums = np.pad(mask, (_LONELY_REACH + 1, _LONELY_REACH)).cumsum(0, np.int32).cumsum(1, np.int32)
    nearby = sums[span:, span:] - sums[:-span, span:] - sums[span:, :-span] + sums[:-span, :-span]
    lonely: Array = mask & (nearby <= _LONELY_MOST)
    return lonely
