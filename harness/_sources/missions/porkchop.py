"""Transfers between two planets, for every pair of a departure date and a later arrival date."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._core.problems import Floats, Integers, Mask, Problems
from lambertbench._sources.bodies import BODIES
from lambertbench._sources.missions.ephemeris import dates_of, states
from lambertbench._sources.missions.plan import COLUMNS, plan_columns
from lambertbench._sources.missions.targeting import Way
from lambertbench._sources.source import Axis, Rows, numbered

_SUN = BODIES["sun"]


@dataclass(frozen=True)
class Calendar:
    """A calendar has a planet at ascending epochs. The ephemeris is evaluated once for each, on first use."""

    planet: str
    epochs: Floats

    @cached_property
    def states(self) -> tuple[Floats, Floats]:
        return states(self.planet, self.epochs)

    @cached_property
    def dates(self) -> tuple[str, ...]:
        return tuple(dates_of(self.epochs))

    def dates_at(self, positions: Integers) -> pa.Array:
        first, last = (int(positions.min()), int(positions.max())) if len(positions) else (0, 0)
        return pa.array(self.dates[first : last + 1]).take(positions - first)


@dataclass(frozen=True)
class Porkchop:
    depart: Calendar
    arrive: Calendar
    way: Way
    kind = "porkchop"
    plan_columns = pa.schema([*COLUMNS, ("depart", pa.string()), ("arrive", pa.string()), ("c3", pa.float64())])

    @property
    def count(self) -> int:
        return int(self._row_ends[-1])

    @property
    def axes(self) -> tuple[Axis, ...]:
        return Axis("depart", self.depart.dates), Axis("arrive", self.arrive.dates)

    def rows(self, start: int, stop: int) -> Rows:
        leaving, landing = self._pairs(start, stop)
        cells = leaving * len(self.arrive.epochs) + landing
        return Rows(self._problems(leaving, landing), numbered(cells), cells)

    def plan(self, start: int, stop: int, v1: Floats, v2: Floats, exists: Mask) -> pa.Table:
        leaving, landing = self._pairs(start, stop)
        planets = self.depart.states[1].take(leaving, axis=0), self.arrive.states[1].take(landing, axis=0)
        columns = plan_columns(self._problems(leaving, landing), (v1, v2), exists, planets, _SUN.radius_km)
        columns |= {"depart": self.depart.dates_at(leaving), "arrive": self.arrive.dates_at(landing)}
        columns["c3"] = pc.multiply(columns["launch_dv"], columns["launch_dv"])
        return pa.table(columns, schema=self.plan_columns)

    @cached_property
    def _row_ends(self) -> Integers:
        """Count, for each departure, the problems up to its last."""
        too_early = np.searchsorted(self.arrive.epochs, self.depart.epochs, side="right")
        return np.cumsum(len(self.arrive.epochs) - too_early, dtype=np.int64)

    def _pairs(self, start: int, stop: int) -> tuple[Integers, Integers]:
        """Return the positions on the two axes of each problem."""
        rows = np.arange(start, stop, dtype=np.int64)
        leaving = np.searchsorted(self._row_ends, rows, side="right")
        return leaving, len(self.arrive.epochs) - (self._row_ends[leaving] - rows)

    def _problems(self, leaving: Integers, landing: Integers) -> Problems:
        r1, r2 = self.depart.states[0].take(leaving, axis=0), self.arrive.states[0].take(landing, axis=0)
        return Problems.of(_SUN.mu_km3_s2, r1, r2, self.arrive.epochs[landing] - self.depart.epochs[leaving], *self.way)
