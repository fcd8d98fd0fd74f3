"""Transfers from one launch to a moving target, over a range of flight times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from lambertbench._core.problems import DIRECTIONS, PATHS, Floats, Mask, Problems
from lambertbench._core.reproducible_math import sincos_deg
from lambertbench._sources.missions.in_line import Solve, in_plane_of_orbits
from lambertbench._sources.missions.orbit import Orbit
from lambertbench._sources.missions.plan import COLUMNS, plan_columns
from lambertbench._sources.source import Axis, Rows, numbered
from lambertbench._sources.spacing import Spacing

Way = tuple[int, int, int]
"""A way is a count of revolutions, and the codes of a direction and a path."""


def site_state(latitude_deg: float, sidereal_time_deg: float, radius: float, spin: float) -> tuple[Floats, Floats]:
    """Return the position and velocity of a place on a sphere that turns about +z."""
    (sin_latitude, sin_time), (cos_latitude, cos_time) = sincos_deg(np.array([latitude_deg, sidereal_time_deg]))
    position = radius * np.array([cos_latitude * cos_time, cos_latitude * sin_time, sin_latitude]) + 0.0
    return position, spin * np.array([-position[1], position[0], 0.0])


@dataclass(frozen=True)
class Targeting:
    launch: tuple[Floats, Floats]
    """These are the position and velocity of the site or the chaser."""
    target: Orbit
    surface: float
    tof: Spacing
    ways: tuple[Way, ...]
    solve: Solve
    kind = "targeting"
    plan_columns = COLUMNS

    @property
    def count(self) -> int:
        return self.tof.count * len(self.ways)

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        return self.tof.axis("tof"), Axis("transfer", tuple(map(_name, self.ways)))

    def rows(self, start: int, stop: int) -> Rows:
        cells = np.arange(start, stop, dtype=np.int64)
        return Rows(self._meetings(start, stop)[0], numbered(cells), cells)

    def plan(self, start: int, stop: int, v1: Floats, v2: Floats, exists: Mask) -> pa.Table:
        problems, target_velocity = self._meetings(start, stop)
        own = self.launch[1], target_velocity
        v1, v2, exists = in_plane_of_orbits(problems, (v1, v2, exists), own, self.solve)
        columns = plan_columns(problems, (v1, v2), exists, own, self.surface)
        return pa.table(columns, schema=COLUMNS)

    def _meetings(self, start: int, stop: int) -> tuple[Problems, Floats]:
        """Return the problems, and the target's velocity at the end of each."""
        moment, way = np.divmod(np.arange(start, stop), len(self.ways))
        first = start // len(self.ways)
        position, velocity = self.target.states(self.tof.values[first : -(-stop // len(self.ways))])
        revs, direction, path = np.array(self.ways)[way].T
        r2, tof = position[moment - first], self.tof.values[moment]
        return Problems.of(self.target.mu, self.launch[0], r2, tof, revs, direction, path), velocity[moment - first]


def _name(way: Way) -> str:
    revs, direction, path = way
    return f"{DIRECTIONS[direction]}, revs {revs}, {PATHS[path]}" if revs else DIRECTIONS[direction]
