"""Which problems are so alike that the noise seen on one speaks for another."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.spatial import KDTree

from lambertbench._compare.run_side import SuiteProblems
from lambertbench._core.geometry import geometry_of, length, parabolic_time
from lambertbench._core.problems import Floats, Integers, Mask

_NEAR_CELLS, _NEAR_ON_A_LINE = 4, 24
"""So many cells each way are neighbours. A grid that is only a line reaches further, to have about as many."""
_WIDE_SHARE = 0.05
"""Rare flukes are looked for further off: over this share of each axis."""
_BINS_A_DECADE, _NEAREST_BINS, _FARTHEST_DECADES = 2, 24, 6
"""Off a grid, a problem's neighbours are those in so many of the nearest bins, if they are not too far."""
_CROWD = 16
"""Rounding alone hardly ever makes so many problems in a row worse."""
_SMALLEST_LATTICE = 100
"""In a smaller grid, cells that lie side by side are too unlike to speak for each other."""


@dataclass(frozen=True)
class _GridRows:
    rows: Integers
    cells: Integers
    shape: tuple[int, ...]

    def largest(self, values: Floats, wide: bool) -> Floats:
        near = _NEAR_CELLS if sum(size > 2 * _NEAR_CELLS for size in self.shape) > 1 else _NEAR_ON_A_LINE
        share = _WIDE_SHARE if wide else 0
        reach = [min(size - 1, max(near, int(share * size))) for size in self.shape]
        field = np.zeros(self.shape)
        field.flat[self.cells] = values
        pooled: Floats = maximum_filter(field, [2 * cells + 1 for cells in reach], mode="constant").ravel()[self.cells]
        return pooled

    def lines(self) -> Iterator[Integers]:
        """Yield the rows in turn along each axis."""
        field = np.full(self.shape, -1)
        field.flat[self.cells] = self.rows
        for axis in (axis for axis, size in enumerate(self.shape) if size > 1):
            line = np.moveaxis(field, axis, -1).ravel()
            yield line[line >= 0]


class _ScatteredRows:
    """Problems on no lattice, binned by the quantities on which Lambert solvers lose digits."""

    def __init__(self, rows: Integers, inputs: SuiteProblems, chosen: Integers) -> None:
        self.rows, self._inputs, self._chosen = rows, inputs, chosen

    def largest(self, values: Floats, wide: bool) -> Floats:
        bin_of, nearest = self._bins
        tops = np.zeros(len(nearest) + 1)  # the last stands for a neighbour that is too far
        np.maximum.at(tops, bin_of, values)
        pooled: Floats = tops[nearest].max(axis=1)[bin_of]
        return pooled

    def lines(self) -> Iterator[Integers]:
        yield self.rows

    @cached_property
    def _bins(self) -> tuple[Integers, Integers]:
        problems = self._inputs.problems[self._chosen]
        with np.errstate(all="ignore"):
            geometry, n1, n2 = geometry_of(problems), length(problems.r1), length(problems.r2)
            time = problems.tof / parabolic_time(problems, geometry)
            features = (
                length(problems.r2 - problems.r1) / (n1 + n2),
                np.sin(geometry.angle / 2),
                np.cos(geometry.angle / 2),
                n2 / n1,
                time,
                np.minimum(np.abs(time - 1), 1),
                self._inputs.condition[self._chosen],
                np.where(problems.revs > 0, 10.0 * problems.revs, 1),
            )
            steps = np.nan_to_num(np.log10(np.abs(np.column_stack(features))) * _BINS_A_DECADE).clip(-99, 99)
        keys = np.rint(steps).astype(np.int8).view(np.int64).ravel()  # eight features, a byte each
        keys, bin_of = np.unique(keys, return_inverse=True)
        bins = keys.view(np.int8).reshape(len(keys), -1)
        _, nearest = KDTree(bins).query(bins, _NEAREST_BINS, distance_upper_bound=_FARTHEST_DECADES * _BINS_A_DECADE)
        return bin_of, nearest


class Neighbours:
    """The neighbours among some rows of a suite. `shapes` has the shape of each case that fills a lattice."""

    def __init__(self, inputs: SuiteProblems, rows: Integers, shapes: Mapping[str, tuple[int, ...]]) -> None:
        self._parts: list[_GridRows | _ScatteredRows] = []
        case, loose = inputs.index.case[rows], np.ones(len(rows), bool)
        for number, name in enumerate(inputs.index.cases):
            if np.prod(shapes.get(name, ())) >= _SMALLEST_LATTICE:
                own = np.flatnonzero(case == number)
                self._parts.append(_GridRows(own, inputs.cell[rows[own]], shapes[name]))
                loose[own] = False
        if loose.any():
            self._parts.append(_ScatteredRows(np.flatnonzero(loose), inputs, rows[loose]))

    def largest(self, values: Floats, wanted: Mask, wide: bool = False) -> Floats:
        """Give each wanted row the largest of these values near it, its own included. NaN counts as zero."""
        pooled = np.fmax(values, 0)
        for part in self._parts:
            if wanted[part.rows].any() and (own := pooled[part.rows]).any():
                pooled[part.rows] = part.largest(own, wide)
        return pooled

    def within_reach(self, marked: Mask, wanted: Mask) -> Mask:
        return wanted & (self.largest(marked.astype(np.float64), wanted, wide=True) > 0)

    def crowded(self, marked: Mask, counted: Mask) -> Mask:
        """Find the marked rows that lie in a long unbroken line of such rows, among those counted."""
        crowded = np.zeros(len(marked), bool)
        for part in self._parts:
            if marked[part.rows].sum() < _CROWD:
                continue
            for line in part.lines():
                line = line[counted[line]]
                streak = np.cumsum(~marked[line])
                crowded[line] |= np.bincount(streak, marked[line])[streak] >= _CROWD
        return crowded & marked
