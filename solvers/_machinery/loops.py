"""The compiled loops that put problems to a solver. All solvers share them."""

from typing import Any

import numpy as np
from numba import types
from numpy.typing import NDArray

from lambertbench.solvers._machinery.clock import nanoseconds
from lambertbench.solvers._machinery.compiling import compiled
from lambertbench.solvers._machinery.kernel import Problem, Settings, Vector, inlined
from lambertbench.solvers._machinery.native import SETTINGS, call_rows, call_solver

Array = NDArray[Any]
ProblemArrays = tuple[Array, Array, Array, Array, Array, Array, Array, Array]
"""The arrays are mu, r1, r2, tof, revs, direction, path and normal."""

_TICKS_A_SAMPLE = 8
"""A sample spans this many ticks, so that the clock's resolution is a small part of it."""
_SLACK = 1.1
"""A sample that is within this factor of the usual time has met no interrupt."""
_MOST_SAMPLES = 3
"""Interrupts are rare, so three samples in a row will hardly all meet one."""


def _input(dtype: Any, dimensions: int = 1) -> Any:
    """The type takes any strides, writable or not, so that no caller's array causes another compilation."""
    return types.Array(dtype, dimensions, "A", readonly=True)


FLOATS, _VECTORS, _CODES = _input(types.float64), _input(types.float64, 2), _input(types.int8)
COLUMNS = types.Tuple((FLOATS, _VECTORS, _VECTORS, FLOATS, _input(types.int64), _CODES, _CODES, _VECTORS))
ANSWERS = (types.float64[:, ::1], types.float64[:, ::1], types.int64[::1], types.int8[::1])


def batch_loop() -> Any:
    return compiled(_solve_rows, (types.intp, types.intp, COLUMNS, SETTINGS, types.intp, types.intp, *ANSWERS))


def timing_loop() -> Any:
    return compiled(_time_rows, (types.intp, COLUMNS, SETTINGS, types.intp, types.float64, *[types.float64[::1]] * 2))


@inlined
def _row(vectors: Array, row: int | np.uint64) -> Vector:
    return vectors[row, 0], vectors[row, 1], vectors[row, 2]


@inlined
def problem_at(columns: ProblemArrays, i: int | np.uint64) -> Problem:
    mu, r1, r2, tof, revs, direction, path, normal = columns
    choice: Any = (np.int64(direction[i]), np.int64(path[i]))
    return Problem(mu[i], _row(r1, i), _row(r2, i), tof[i], revs[i], choice[0], choice[1], _row(normal, i))


def _solve_rows(
    solver: int, vectorised: int, columns: ProblemArrays, settings: Settings, log: int, clock: int,
    v1: Array, v2: Array, iterations: Array, status: Array,
) -> int:  # fmt: skip
    """Any of the addresses may be zero, but not both solvers. With a clock, returns the nanoseconds that the pass took.

    They are read in here, since Python would add its own cost, and the wait to get the GIL back.
    """
    start = nanoseconds(clock) if clock else 0
    if vectorised:
        call_rows(vectorised, columns, settings, v1, v2, iterations, status)
    else:
        for row in range(len(status)):
            answer = call_solver(solver, problem_at(columns, row), settings, log)
            status[row], iterations[row] = answer.status.value, answer.iterations
            for axis in range(3):
                v1[row, axis], v2[row, axis] = answer.v1[axis], answer.v2[axis]
    return nanoseconds(clock) - start if clock else 0


@inlined
def _clock_costs(clock: int) -> tuple[float, float]:
    """Measure, in nanoseconds, what one reading takes, and the larger of that and the clock's resolution."""
    reading = tick = np.inf
    for _ in range(8):
        start = last = nanoseconds(clock)
        count = 0
        while count < 64 or last == start:
            now = nanoseconds(clock)
            if now > last:
                tick = min(tick, now - last)
            last, count = now, count + 1
        reading = min(reading, (last - start) / count)
    return reading, max(reading, tick)


def _time_rows(
    solver: int, columns: ProblemArrays, settings: Settings, clock: int, mean: float, usual: Array, seconds: Array
) -> None:
    """A sample repeats a solve until it spans several ticks of the clock; `mean`, in nanoseconds, sizes the first.

    A sample that is slower than is `usual` for its iteration count may hold an interrupt. Then another is taken, and a
    third if that is still over twice the usual. The least counts, and becomes the usual time.
    """
    reading, tick = _clock_costs(clock)
    span = _TICKS_A_SAMPLE * tick
    for row in range(len(seconds)):
        problem = problem_at(columns, row)
        best, estimate, samples, slot = np.inf, mean, 0, 0
        while samples < _MOST_SAMPLES:
            repeats = int(span / max(estimate, 1.0)) + 1
            start = nanoseconds(clock)
            for _ in range(repeats):
                slot = call_solver(solver, problem, settings, 0).iterations % len(usual)
            elapsed = nanoseconds(clock) - start
            estimate = (elapsed - reading) / repeats
            if 2 * elapsed >= span or repeats > span:
                best, samples = min(best, estimate), samples + 1
                if best < _SLACK * samples * usual[slot]:
                    break
        usual[slot], seconds[row] = best, best * 1e-9
