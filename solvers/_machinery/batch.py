"""Many problems through one built-in solver."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from lambertbench._parallel import in_threads
from lambertbench.solvers._machinery.clock import clock_address
from lambertbench.solvers._machinery.loading import address_of, vectorised_address_of
from lambertbench.solvers._machinery.loops import Array, ProblemArrays, batch_loop, timing_loop
from lambertbench.solvers._machinery.settings import check_settings, entry_of
from lambertbench.solvers._status import BadInputError

_LEAST_ROWS_A_THREAD = 4096
"""Fewer rows are solved in about the time that it takes to start a thread."""
_SLICES_A_THREAD = 16
"""Hard problems come together, so each thread takes many short slices."""
_WARM_UP_ROWS = 64
"""One block of `precise`, which brings a solver's code into the processor's cache."""
_REMEMBERED_COUNTS = 1024
"""The usual time is kept for this many counts of iterations, which is well over the default `maxiter`."""


class BatchResult(NamedTuple):
    """A failed row is NaN, and keeps its iteration count."""

    v1: Array
    v2: Array
    iterations: Array
    status: Array

    @classmethod
    def empty(cls, count: int) -> "BatchResult":
        return cls(np.empty((count, 3)), np.empty((count, 3)), np.empty(count, np.int64), np.empty(count, np.int8))


def solve_batch(
    name: str, mu: Array, r1: Array, r2: Array, tof: Array, revs: Array, direction: Array, path: Array, normal: Array,
    settings: Mapping[str, Any] | None, threads: int = 1,
) -> BatchResult:  # fmt: skip
    answers = BatchResult.empty(len(mu))
    solve = _bind(name, (mu, r1, r2, tof, revs, direction, path, normal), settings, answers)
    share_out(solve, len(mu), threads)
    return answers


def share_out(solve: Callable[[slice], object], count: int, threads: int) -> None:
    """Call `solve` on slices that together cover `count` rows, on up to so many threads."""
    threads = min(threads, count // _LEAST_ROWS_A_THREAD)
    if threads <= 1:
        solve(slice(None))
        return
    step = max(math.ceil(count / (_SLICES_A_THREAD * threads)), _LEAST_ROWS_A_THREAD)
    in_threads(solve, [slice(start, start + step) for start in range(0, count, step)], threads)


def time_batch(
    name: str, mu: Array, r1: Array, r2: Array, tof: Array, revs: Array, direction: Array, path: Array, normal: Array,
    settings: Mapping[str, Any] | None,
) -> tuple[BatchResult, Array, float]:  # fmt: skip
    """Return the answers, each problem's seconds, and the seconds of the one plain pass that made the answers."""
    columns = (mu, r1, r2, tof, revs, direction, path, normal)
    answers, seconds = BatchResult.empty(len(mu)), np.empty(len(mu))
    solve = _bind(name, columns, settings, answers)
    for column in answers:
        column.fill(0)  # the first touch of fresh memory is the system's cost, not the solver's
    solve(slice(_WARM_UP_ROWS))
    batch_seconds = 1e-9 * solve(slice(None), clock_address())

    solver, chosen = address_of(entry_of(name)), check_settings(name, settings)
    mean = 1e9 * batch_seconds / max(len(mu), 1)
    timing_loop()(solver, columns, chosen, clock_address(), mean, np.zeros(_REMEMBERED_COUNTS), seconds)
    return answers, seconds, batch_seconds


def load_solver(name: str) -> None:
    """Load or compile every kernel that timing this solver needs."""
    vectorised_address_of(entry_of(name))
    address_of(entry_of(name))
    timing_loop()
    batch_loop()


def _bind(
    name: str, columns: ProblemArrays, settings: Mapping[str, Any] | None, answers: BatchResult
) -> Callable[..., int]:
    """Make a function that fills in a slice of the answers, and if given a clock says in how many nanoseconds."""
    count = len(answers.status)
    scalars, vectors = (count,), (count, 3)
    if [column.shape for column in columns] != [scalars, vectors, vectors, *[scalars] * 4, vectors]:
        raise BadInputError("the columns of a batch must have one length, and its vectors three components")
    entry, chosen = entry_of(name), check_settings(name, settings)
    loop, vectorised = batch_loop(), vectorised_address_of(entry)
    solver = 0 if vectorised else address_of(entry)

    def solve(rows: slice, clock: int = 0) -> int:
        given, wanted = tuple(column[rows] for column in columns), [column[rows] for column in answers]
        return int(loop(solver, vectorised, given, chosen, 0, clock, *wanted))

    return solve
