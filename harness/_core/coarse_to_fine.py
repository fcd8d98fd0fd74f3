"""An order of a lattice's cells in which any start is spread over the whole: a coarse lattice, then ever finer ones."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lambertbench._core.hashing import scrambled
from lambertbench._core.problems import Integers


def first_cells(shape: Sequence[int], count: int) -> Integers:
    """Give the flat positions of the first cells. Those that one lattice adds to the last come in a shuffled order."""
    cells = np.empty(0, np.int64)
    for strides in _strides(shape):
        if len(cells) >= count:
            break
        steps = np.ix_(*(np.arange(0, size, stride) for size, stride in zip(shape, strides, strict=True)))
        added = np.setdiff1d(np.ravel_multi_index(steps, shape), cells)
        cells = np.concatenate([cells, added[np.argsort(scrambled(added.astype(np.uint64)))]])
    return cells[:count]


def finest_strides(shape: Sequence[int], count: int) -> tuple[int, ...]:
    """Give the steps, along each axis, of the finest lattice that lies whole among the first cells."""
    return [strides for strides in _strides(shape) if math.prod(_sizes(shape, strides)) <= count][-1]


def _strides(shape: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Halve the step of the axis that has the fewest values so far, until every step is one."""
    strides = [1 << (size - 1).bit_length() for size in shape]
    yield tuple(strides)
    while coarse := [axis for axis, stride in enumerate(strides) if stride > 1]:
        strides[min(coarse, key=_sizes(shape, strides).__getitem__)] //= 2
        yield tuple(strides)


def _sizes(shape: Sequence[int], strides: Sequence[int]) -> list[int]:
    return [math.ceil(size / stride) for size, stride in zip(shape, strides, strict=True)]
