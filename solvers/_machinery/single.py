"""One problem through one built-in solver. Each argument is a number or an array: numba is slow to recognise tuples."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np
from numba import types

from lambertbench.solvers._algorithms.precise.single import solve
from lambertbench.solvers._machinery.compiling import CompiledLater, compiled
from lambertbench.solvers._machinery.kernel import Answer, Problem, Settings, Vector, inlined
from lambertbench.solvers._machinery.loading import address_of
from lambertbench.solvers._machinery.loops import Array
from lambertbench.solvers._machinery.native import call_solver
from lambertbench.solvers._machinery.settings import check_settings, entry_of
from lambertbench.solvers._status import Status

SingleCall = Callable[[float, Array, Array, float, int, int, int, Array, Array, Array], int]
"""A call takes the fields of a `Problem`, and two arrays to fill with v1 and v2.

Each vector is a contiguous and writable array of doubles, which is the kind that numba takes fastest. The call returns
its iterations, or minus its status if it fails, since numba is slow to return a tuple too.
"""

_FLOAT, _INT, _VECTOR = types.float64, types.int64, types.float64[::1]
_ARGUMENTS = (_FLOAT, _VECTOR, _VECTOR, _FLOAT, _INT, _INT, _INT, _VECTOR, _VECTOR, _VECTOR)
_PRECISE_SETTINGS = check_settings("precise", None)
_NOWHERE = (math.inf, math.inf, math.inf)


def single_call(name: str, settings: Settings) -> SingleCall:
    return partial(_loaded(name), *settings)


@cache
def _loaded(name: str) -> Callable[..., int]:
    call = compiled(_solve_with_settings, (types.intp, _INT, _FLOAT, _FLOAT, _FLOAT, _FLOAT, *_ARGUMENTS))
    bound = partial(call, address_of(entry_of(name)))
    r1, r2, pole, v1, v2 = np.eye(5, 3)
    bound(*check_settings(name, None), 1.0, r1, r2, 1.0, 0, 0, 0, pole, v1, v2)  # a first call would be timed as slow
    return bound


def _solve_with_settings(
    solver: int, maxiter: int, atol: float, rtol: float, p0: float, p1: float,
    mu: float, r1: Array, r2: Array, tof: float, revs: int, direction: int, path: int, normal: Array,
    v1: Array, v2: Array,
) -> int:  # fmt: skip
    problem = Problem(mu, _vector(r1), _vector(r2), tof, revs, direction, path, _vector(normal))
    return _stored(call_solver(solver, problem, Settings(maxiter, atol, rtol, p0, p1), 0), v1, v2)


def _solve_precisely(
    mu: float, r1: Array, r2: Array, tof: float, revs: int, direction: int, path: int, normal: Array,
    v1: Array, v2: Array,
) -> int:  # fmt: skip
    """The solver and its settings are compiled in, since passing them takes nearly as long as it takes to solve."""
    problem = Problem(mu, _vector(r1), _vector(r2), tof, revs, direction, path, _vector(normal))
    return _stored(solve(problem, _PRECISE_SETTINGS, 0), v1, v2)


def _solve_in_python(
    mu: float, r1: Array, r2: Array, tof: float, revs: int, direction: int, path: int, normal: Array,
    v1: Array, v2: Array,
) -> int:  # fmt: skip
    """Do what `_solve_precisely` does, and convert or refuse the arguments as numba would."""
    if not r1.ndim == r2.ndim == normal.ndim == 1:
        raise TypeError("a vector has one axis")
    start, end, pole = (_vector(vector.tolist()) for vector in (r1, r2, normal))
    problem = Problem(float(mu), start, end, float(tof), int(np.int64(revs)), direction, path, pole)
    return _stored(solve(problem, _PRECISE_SETTINGS, 0), v1, v2)


@inlined
def _vector(array: Array) -> Vector:
    """An array of another length becomes a vector that every solver refuses."""
    return (array[0], array[1], array[2]) if len(array) == 3 else _NOWHERE


@inlined
def _stored(answer: Answer, v1: Array, v2: Array) -> int:
    v1[0], v1[1], v1[2] = answer.v1
    v2[0], v2[1], v2[2] = answer.v2
    return answer.iterations if answer.status == Status.SOLVED else -answer.status.value


PRECISE = CompiledLater(_solve_in_python, partial(compiled, _solve_precisely, _ARGUMENTS, nogil=False))
"""Its `call` is the `SingleCall` of `precise` with the default settings, for which no first use has to wait."""
