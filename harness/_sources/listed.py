"""Problems that the user wrote out: one geometry over some flight times, or a table."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from lambertbench._core.problems import Floats, Integers, Mask, Problems
from lambertbench._sources.source import Axis, Rows, numbered
from lambertbench._sources.spacing import Spacing


@dataclass(frozen=True)
class Single:
    problem: Problems
    """This has one row, at the first flight time."""
    tof: Spacing
    kind = "single"

    @property
    def count(self) -> int:
        return self.tof.count

    @property
    def axes(self) -> tuple[Axis, ...]:
        return (self.tof.axis("tof"),) if self.count > 1 else ()

    def rows(self, start: int, stop: int) -> Rows:
        cells = np.arange(start, stop, dtype=np.int64)
        return Rows(replace(self.problem[np.zeros_like(cells)], tof=self.tof.values[cells]), numbered(cells), cells)


@dataclass(frozen=True)
class AnswerTable:
    """The answers are in the file's order, and their ids are unique."""

    ids: pa.Array
    v1: Floats
    v2: Floats
    empty: Mask
    """A row without velocities is a refusal. A printed NaN is an answer."""
    iterations: Integers
    """An unknown count is -1."""
    seconds: Floats
    """An unknown time is NaN."""
    messages: pa.Array
    """A row without a message has a null."""
    lines: Integers
    digits: int | None
    """A typical row's longest component has so many significant digits. It is None if no row has a number."""
    reading: tuple[str, ...] = ()
    """These sentences say how the columns were read."""


@dataclass(frozen=True)
class ProblemTable:
    problems: Problems
    ids: pa.Array
    regime: pa.Array | None
    digest: str
    """This is a hash of the file."""
    path: Path
    reading: tuple[str, ...] = ()
    """These sentences say how the columns were read."""
    has_units: bool = False
    """This says whether the positions came with a unit."""
    in_km_and_s: bool = False
    answers: AnswerTable | None = None
    """These are the table's own answers, row for row, if they were asked for."""
    kind = "table"
    axes: tuple[Axis, ...] = ()

    @property
    def count(self) -> int:
        return len(self.problems)

    def rows(self, start: int, stop: int) -> Rows:
        cells = np.arange(start, stop, dtype=np.int64)
        regime = None if self.regime is None else self.regime[start:stop]
        return Rows(self.problems[cells], self.ids[start:stop], cells, regime)
