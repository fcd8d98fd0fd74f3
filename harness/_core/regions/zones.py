"""Problems by the zone that each is in on every axis. A hunt keeps the worst problem of each combination."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lambertbench._core.problems import Codes, Columns, Integers, Mask
from lambertbench._core.regions.axes import ANGLE, AXES, RATIO, TIME, RegionAxis
from lambertbench._core.regions.coordinates import Coordinates

_SHAPE_AXES = (RATIO, TIME, ANGLE)
"""These give a transfer its shape. The others only turn it, scale it or repeat it."""


@dataclass(frozen=True)
class Zones(Columns):
    numbers: Codes
    """A row for each problem, and a column for each of AXES."""

    @classmethod
    def of(cls, points: Coordinates) -> Self:
        columns = [np.digitize(getattr(points, axis.name), axis.edges) for axis in AXES]
        return cls(np.column_stack(columns).astype(np.int8))

    @classmethod
    def blank(cls, count: int) -> Self:
        return cls(np.zeros((count, len(AXES)), np.int8))

    def on(self, axis: RegionAxis) -> Codes:
        return self.numbers[:, AXES.index(axis)]

    def is_special(self, axis: RegionAxis) -> Mask:
        """Tell which are at a landmark or an extreme of this axis."""
        return np.asarray(np.array([value is None for value in axis.typical])[self.on(axis)])

    @property
    def is_near_singularity(self) -> Mask:
        """Whether the angle, the time or the radius ratio is near a landmark, or far out towards zero or infinity."""
        return np.asarray(np.any([self.is_special(axis) for axis in _SHAPE_AXES], axis=0))

    def is_as_singular_as(self, other: Self) -> Mask:
        """Tell which are special in the very same ones of angle, time and radius ratio."""
        return np.asarray(np.all([self.is_special(axis) == other.is_special(axis) for axis in _SHAPE_AXES], axis=0))

    @property
    def special_count(self) -> Integers:
        """On how many axes each is special. The fewer, the better an example it makes."""
        return np.asarray(np.sum([self.is_special(axis) for axis in AXES], axis=0))

    @property
    def cells(self) -> Integers:
        """One number for each combination of zones."""
        return np.asarray(np.ravel_multi_index(tuple(self.numbers.T), [len(axis.typical) for axis in AXES]), np.int64)
