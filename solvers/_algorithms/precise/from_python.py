"""One problem as Python passes it. Handing over its numbers would otherwise take longer than solving it."""

from typing import Any

from numba import types

from lambertbench._compiler.arrays import OBJECT, array_of, vector_in
from lambertbench.solvers._algorithms.precise import ENTRY
from lambertbench.solvers._algorithms.precise.single import solve
from lambertbench.solvers._machinery.compiling import CompiledLater
from lambertbench.solvers._machinery.kernel import Problem, Settings
from lambertbench.solvers._status import Status

_SETTINGS = Settings(**ENTRY.defaults)


def _solve_arrays(
    mu: float, r1: Any, r2: Any, tof: float, revs: int, direction: int, path: int, normal: Any
) -> tuple[int, Any, Any, tuple[float, float, float, float]]:
    start = vector_in(r1, normal)
    problem = Problem(mu, start, vector_in(r2, normal), tof, revs, direction, path, vector_in(normal, normal))
    status, iterations, v1, v2 = solve(problem, _SETTINGS, 0)
    return iterations if status == Status.SOLVED else -status.value, array_of(v1), array_of(v2), (mu, *start)


DIRECT = CompiledLater(_solve_arrays, (types.float64, OBJECT, OBJECT, types.float64, *[types.int64] * 3, OBJECT))
"""Returns the iterations, or minus the status; v1; v2; and mu with r1. `normal` must be an array of doubles.

An end that is anything but an array of three doubles is refused.
"""
