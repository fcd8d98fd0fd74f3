"""What every source of problems offers a run, and the labels of its rows."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pyarrow as pa

from lambertbench._core.problems import Floats, Integers, Problems


@dataclass(frozen=True)
class Axis:
    """This is one axis of a case whose problems fill a lattice, named by its key in the suite."""

    name: str
    values: tuple[float, ...] | tuple[str, ...]
    scale: str = "linear"
    magnify: tuple[float, ...] = ()
    """The axis closes in on these values."""


@dataclass(frozen=True)
class Rows:
    """This is a slice of a source's problems, with what labels them in the results."""

    problems: Problems
    ids: pa.Array
    """The ids are strings, unique within the case and the same in every run."""
    cell: Integers
    """This is the position in the lattice of the source's axes, last axis fastest, or without axes the row number."""
    regime: pa.Array | None = None
    """These are strings, where the source knows the regimes."""
    angle_deg: Floats | None = None
    """This is the angle that was asked for, where the source has one. Otherwise it is measured from the vectors."""


class Source(Protocol):
    """A source makes problems by row number, on demand and from any thread.

    A row is the same bits however the rows are cut into slices, and on any machine.
    """

    @property
    def kind(self) -> str:
        """This is `single`, or the suite key that makes it: `grid`, `random`, `table`, `targeting`, `porkchop`."""

    @property
    def count(self) -> int: ...

    @property
    def axes(self) -> tuple[Axis, ...]: ...

    def rows(self, start: int, stop: int) -> Rows: ...


def numbered(cells: Integers) -> pa.Array:
    """Write the numbers as strings. Like `repeated`, it builds on buffers, because `pyarrow.array` imports pandas."""
    return pa.Array.from_buffers(pa.int64(), len(cells), [None, pa.py_buffer(cells)]).cast(pa.string())


def repeated(word: str, count: int) -> pa.Array:
    data = word.encode()
    offsets = np.arange(count + 1, dtype=np.int32) * len(data)
    return pa.Array.from_buffers(pa.string(), count, [None, pa.py_buffer(offsets), pa.py_buffer(data * count)])
