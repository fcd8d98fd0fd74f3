"""A solver's iterations on one problem, from the same machine code that solves it in a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lambertbench.solvers._machinery.batch import BatchResult
from lambertbench.solvers._machinery.kernel import NO_VECTOR
from lambertbench.solvers._machinery.loading import address_of
from lambertbench.solvers._machinery.loops import Array, batch_loop
from lambertbench.solvers._machinery.settings import check_settings, entry_of
from lambertbench.solvers._status import Status

_HEADER = 2
"""A log begins with two cells: its length, and how much of it is wanted."""
_FIRST_CAPACITY = 4096
"""So many cells hold the default 250 iterations. A longer trace is taken again, in a log that fits it."""


@dataclass(frozen=True)
class IterationLog:
    columns: tuple[str, ...]
    """The columns are the free variable, the residual, then the method's own quantities."""
    rows: Array
    """There is a row for each evaluation, starting guesses first, in canonical units: mu = 1 and |r1| = 1."""
    guesses: int
    status: Status
    iterations: int
    v1: Array
    v2: Array


def trace(
    name: str, mu: ArrayLike, r1: ArrayLike, r2: ArrayLike, tof: ArrayLike, revs: ArrayLike, direction: ArrayLike,
    path: ArrayLike, normal: ArrayLike | None, settings: Mapping[str, Any] | None,
) -> IterationLog:  # fmt: skip
    """Trace one problem, given as numbers and vectors or as columns of one row."""
    entry, chosen = entry_of(name), check_settings(name, settings)
    columns = (
        np.array(mu, float).reshape(1),
        np.array(r1, float).reshape(1, 3),
        np.array(r2, float).reshape(1, 3),
        np.array(tof, float).reshape(1),
        np.array(revs, np.int64).reshape(1),
        np.array(direction, np.int8).reshape(1),
        np.array(path, np.int8).reshape(1),
        np.array(NO_VECTOR if normal is None else normal, float).reshape(1, 3),
    )
    answers = BatchResult.empty(1)
    capacity, wanted = 0, _FIRST_CAPACITY
    while wanted > capacity:
        capacity, log = wanted, np.empty(wanted)
        log[:_HEADER] = capacity, _HEADER
        batch_loop()(address_of(entry), 0, columns, chosen, log.ctypes.data, 0, *answers)
        wanted = int(log[1])
    rows = log[_HEADER:wanted].reshape(-1, len(entry.columns)).copy()
    v1, v2, iterations, status = (column[0] for column in answers)
    return IterationLog(entry.columns, rows, min(entry.guesses, len(rows)), Status(status), int(iterations), v1, v2)
