"""A lattice of problems with mu = 1, r1 = (1, 0, 0) and r2 in the x-y plane."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lambertbench._core.coarse_to_fine import first_cells
from lambertbench._core.problems import RETROGRADE, Floats, Integers, Problems
from lambertbench._core.reproducible_math import sincos_deg
from lambertbench._core.triangle import time_scale
from lambertbench._sources.source import Axis, Rows, numbered
from lambertbench._sources.spacing import Spacing


@dataclass(frozen=True)
class Grid:
    radius_ratio: Spacing
    angle_deg: Spacing
    time: Spacing
    time_name: str
    """This is one of TIME_MEASURES."""
    revs: int
    direction: int
    path: int
    first: int | None = None
    """Only so many cells are taken, from coarse to fine."""
    kind = "grid"

    @property
    def count(self) -> int:
        return min(math.prod(self._shape), self.first or math.prod(self._shape))

    @property
    def _shape(self) -> tuple[int, int, int]:
        return self.radius_ratio.count, self.angle_deg.count, self.time.count

    @cached_property
    def _first_cells(self) -> Integers:
        return np.sort(first_cells(self._shape, self.count))

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        return self.radius_ratio.axis("radius_ratio"), self.angle_deg.axis("angle_deg"), self.time.axis(self.time_name)

    def row_of(self, cell: int) -> int:
        """Give the row that holds a cell, or -1 if it is not among the first."""
        if not self.first:
            return cell
        rows = np.flatnonzero(self._first_cells == min(cell, math.prod(self._shape)))
        return int(rows[0]) if rows.size else -1

    def rows(self, start: int, stop: int) -> Rows:
        cells = self._first_cells[start:stop] if self.first else np.arange(start, stop, dtype=np.int64)
        # Cells that differ only in time share a geometry, which is worked out once.
        geometry, moment = np.divmod(cells, self.time.count)
        least, most = (geometry[0], geometry[-1]) if len(cells) else (0, -1)
        geometry -= least
        ring, spoke = np.divmod(np.arange(least, most + 1), self.angle_deg.count)
        ratio, angle = self.radius_ratio.values[ring], self.angle_deg.values[spoke]

        scale = time_scale(self.time_name, ratio, angle, self.revs)
        # A cell without a chord is degenerate, and any positive time will do for it.
        tof = self.time.values[moment] * np.where(scale > 0, scale, 1)[geometry]
        r2 = self._arrival(ratio, angle).take(geometry, axis=0)
        problems = Problems.of(1, (1, 0, 0), r2, tof, self.revs, self.direction, self.path, (0, 0, 1))
        return Rows(problems, numbered(cells), cells, angle_deg=angle[geometry])

    def _arrival(self, ratio: Floats, angle: Floats) -> Floats:
        sine, cosine = sincos_deg(-angle if self.direction == RETROGRADE else angle)
        return np.column_stack([ratio * cosine, ratio * sine, np.zeros_like(ratio)])
