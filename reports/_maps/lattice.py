"""A grid case, and how its cells fall on the pixels of one or more planes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from lambertbench._core.triangle import TIME_MEASURES, time_scale
from lambertbench.reports._maps.axis_scale import TITLES, AxisScale
from lambertbench.reports._maps.planes import MINIMUM, PARABOLA
from lambertbench.reports._statistics.rows import Array, Floats, ProblemRows

RATIO_AXIS, ANGLE_AXIS, TIME_AXIS = range(3)
MOST_PIXELS = (260, 400)
"""A plane has at most so many rows and columns, since a panel of a figure has a dot for each."""
_MOST_PLANES = 6
"""A grid with more values on its third axis is pooled, or its figures would fill the report."""
_SMALL_STRIDES = ((1, 1, 1), (2, 1, 1), (1, 2, 1), (1, 1, 2))
_PIXEL_BUDGET = 3_000_000
"""All planes and solvers together have at most so many pixels. It bounds memory and the size of the page."""


@dataclass(frozen=True, eq=False)
class Lattice:
    suite: str
    case: str
    axes: tuple[Floats, ...]
    """Radius ratios, angles and times, as the suite gives them. `cell` counts through them, the last fastest."""
    time_name: str
    landmarks: tuple[tuple[float, ...], ...] = ((), (), ())
    """What each axis magnifies, if that is known."""
    strides: tuple[int, ...] = (1, 1, 1)
    """Where only some cells were asked, a pixel spans so many along each axis, and so holds at least one of those."""

    @classmethod
    def inferred(cls, problems: ProblemRows) -> tuple[Self, Array] | None:
        """Find the lattice that these problems fill, and their cells in it, if they fill one."""
        cases = problems.frame[["suite", "case"]].drop_duplicates()
        if len(cases) > 1 or np.ptp(problems.revs) or not np.array_equal(problems.canonical_time, problems.tof):
            return None
        suite, case = cases.iloc[0]
        ratios, angles, revs = _steps(problems.ratio, 1e-13), _steps(problems.angle, 0), int(problems.revs[0])
        for name in TIME_MEASURES if revs else TIME_MEASURES[:-1]:
            scale = time_scale(name, problems.ratio, problems.angle, revs)
            time = problems.tof / np.where(scale > 0, scale, 1)
            axes, steps = zip(ratios, angles, _steps(time, 1e-13), strict=True)
            shape = tuple(map(len, axes))
            if 1 < math.prod(shape) <= 2 * len(time):
                cells = np.ravel_multi_index(steps, shape)
                # A grid's `first` cells leave gaps in every other row or column.
                coarser = (cls(suite, case, axes, name, strides=strides) for strides in _SMALL_STRIDES)
                return next(
                    (each for each in coarser if each._is_filled_by(cells)), cls(suite, case, axes, name)
                ), cells
        return None

    def _is_filled_by(self, cells: Array) -> bool:
        return bool(np.bincount(self.pixels_of(cells, self.shape()), minlength=math.prod(self.shape())).all())

    @cached_property
    def scales(self) -> tuple[AxisScale, ...]:
        titles = (TITLES[name] for name in ("radius_ratio", "angle_deg", self.time_name))
        return tuple(
            AxisScale(title, np.unique(values), magnify=landmarks)
            for title, values, landmarks in zip(titles, self.axes, self.landmarks, strict=True)
        )

    @cached_property
    def roles(self) -> tuple[int, int, int]:
        """Which axis runs across, which runs up, and which is cut into planes."""
        across, up, cut = sorted(
            (ANGLE_AXIS, TIME_AXIS, RATIO_AXIS), key=lambda axis: len(self.scales[axis].values) == 1
        )
        return across, up, cut

    @cached_property
    def ranks(self) -> tuple[Array, ...]:
        """Where each of an axis's values stands once they are sorted."""
        return tuple(
            np.searchsorted(scale.values, values) for scale, values in zip(self.scales, self.axes, strict=True)
        )

    def shape(self, zoom: float = 1.0) -> tuple[int, int, int]:
        """Count the planes, rows and columns."""
        across, up, cut = (max(len(self.scales[axis].values) // self.strides[axis], 1) for axis in self.roles)
        rows, columns = (math.ceil(most * zoom) for most in MOST_PIXELS)
        return min(cut, _MOST_PLANES), min(up, rows), min(across, columns)

    def pixels_of(self, cells: Array, shape: tuple[int, int, int]) -> Array:
        """Give the cells' flat positions in an array of this shape."""
        steps = np.unravel_index(cells, tuple(map(len, self.axes)))
        places = (
            self.ranks[axis][steps[axis]] * size // len(self.scales[axis].values)
            for axis, size in zip(reversed(self.roles), shape, strict=True)
        )
        flat: Array = np.ravel_multi_index(tuple(places), shape)
        return flat

    def curves(self, cut_values: Floats, revs: int) -> dict[str, Floats]:
        """Trace the parabolic flight time across one plane, and the least for its revolutions, if they are in sight."""
        measures = {PARABOLA: "time_over_parabolic"} | ({MINIMUM: "time_over_minimum"} if revs else {})
        curves = {words: self._curve(cut_values, measure, revs) for words, measure in measures.items()}
        return {words: points for words, points in curves.items() if points is not None}

    def _curve(self, cut_values: Floats, measure: str, revs: int) -> Floats | None:
        across, up, cut = self.roles
        if TIME_AXIS not in (across, up) or (len(cut_values) > 1 and measure != self.time_name):
            return None
        other = across if up == TIME_AXIS else up
        values = self.scales[other].values
        along = values[np.unique(np.linspace(0, len(values) - 1, 200).round().astype(int))]
        given = {other: along, cut: cut_values[:1]}
        time, unit = (
            time_scale(name, given[RATIO_AXIS], given[ANGLE_AXIS], revs) for name in (measure, self.time_name)
        )
        with np.errstate(all="ignore"):
            time = self.scales[TIME_AXIS].fraction(time / unit)
        if not ((time >= 0) & (time <= 1)).any():
            return None
        level = len(values) == 1 or measure == self.time_name
        places = np.array([0.0, 1.0]) if level else self.scales[other].fraction(along)
        times = np.full(2, np.nanmax(time)) if level else time
        return np.column_stack([places, times] if up == TIME_AXIS else [times, places])[np.isfinite(times)]


def affordable_zoom(grids: Sequence[tuple[Lattice, int]]) -> float:
    """Find the finest resolution at which these lattices, each with its number of solvers, fit the budget."""

    def cost(lattice: Lattice, zoom: float) -> float:
        pixels = math.prod(lattice.shape(zoom))
        # A pooled pixel must also say which cell it holds.
        return pixels * (1.5 if pixels < math.prod(map(len, lattice.axes)) else 1)

    zoom = 1.0
    while zoom > 0.02 and sum(solvers * cost(lattice, zoom) for lattice, solvers in grids) > _PIXEL_BUDGET:
        zoom *= 0.9
    return zoom


def _steps(values: Floats, slack: float) -> tuple[Floats, Array]:
    """Give the values that differ by more than rounding, and each value's place among them."""
    distinct, places = np.unique(values, return_inverse=True)
    starts = np.concatenate([[True], np.diff(distinct) > slack * distinct[1:]])
    return distinct[starts], (np.cumsum(starts) - 1)[places]
