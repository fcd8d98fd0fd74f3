"""Solving one problem, or a batch."""

from __future__ import annotations

from collections.abc import Mapping
from math import hypot, isnan
from typing import Any

from numpy import array, dtype, empty, float64, ndarray
from numpy.typing import ArrayLike

from lambertbench._api.arguments import (
    DIRECTION_CODES,
    PATH_CODES,
    columns_from,
    problem_from,
    spread,
    thread_count,
    tightened,
)
from lambertbench._api.solutions import Solution, Solutions
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import MINIMUM_TIME_BAND, PATHS, Floats, Problems
from lambertbench.solvers._face import (
    ERRORS,
    MESSAGES,
    NO_VECTOR,
    PRECISE,
    BadInputError,
    LambertError,
    NotConvergedError,
    Problem,
    Status,
    UnsupportedError,
    check_settings,
    limits,
    no_solution,
    single_call,
    solve_batch,
    solve_with_jacobians,
)

_REAL = frozenset((float, int, float64))
_DOUBLE = dtype(float64)
_NO_NORMAL = array(NO_VECTOR)


def solve(
    mu: float | str,
    r1: ArrayLike,
    r2: ArrayLike,
    tof: float | str,
    revs: int = 0,
    direction: str = "prograde",
    path: str = "low",
    normal: ArrayLike | None = None,
    solver: str = "precise",
    settings: Mapping[str, Any] | None = None,
    jacobian: bool = False,
) -> Solution:
    """Find the transfer from `r1` to `r2` that takes the time `tof`.

    Parameters
    ----------
    mu : float or str
        The gravitational parameter, or a body such as "earth". Bare numbers are in any consistent units, and with a
        body in km and s. As in a suite, numbers may be text with a unit, such as "1 day"; the answer is then in km/s.
    r1, r2 : array_like, shape (3,) or (2,)
        The positions at departure and at arrival. With two components, z is 0.
    tof : float or str
        The flight time.
    revs : int
        The number of complete revolutions.
    direction : {"prograde", "retrograde", "short", "long"}
        The sense of the motion about +z (or `normal`), or a transfer angle under or over 180°.
    path : {"low", "high", "long_period", "short_period"}
        With revolutions there are two transfers. "low", or "long_period", has the larger semi-major axis.
    normal : array_like, shape (3,), optional
        The pole, in place of +z. It fixes the plane at exactly 180°.
    solver : str
        The name of a built-in solver.
    settings : dict, optional
        The solver's settings. The defaults are ``maxiter`` 250 and ``atol`` = ``rtol`` = 1e-13.
    jacobian : bool
        Whether to find the derivatives of v1 and v2 by r1, r2 and tof as well. Only "precise" can.

    Returns
    -------
    Solution
        The velocities `v1` and `v2`, and the orbit's `p`, `a` and `e`.

    Raises
    ------
    NoSolutionError
        If the flight time is too short for that many revolutions.
    BadInputError
        If the arguments define no transfer.
    UnsupportedError, NotConvergedError
        If the solver does not cover the problem, or fails on it. Also if a Jacobian is asked for where there is none:
        at exactly 180°, and at the least flight time.

    Examples
    --------
    A quarter of a circular orbit:

    >>> import math
    >>> import lambertbench as lb
    >>> transfer = lb.solve(1, [1, 0, 0], [0, 1, 0], math.pi / 2)
    >>> print(f"{transfer.v1[1]:.6f} {transfer.a:.6f} {transfer.e:.6f}")
    1.000000 1.000000 0.000000
    """
    if jacobian:
        return _with_jacobian(problem_from(mu, r1, r2, tof, revs, direction, path, normal), solver, settings)
    # Checking takes far longer than solving, so plain numbers go straight to the kernel. Whatever fails here is tried
    # again below, where the cause is found.
    if solver == "precise" and settings is None and type(revs) is int and type(mu) in _REAL and type(tof) in _REAL:
        try:
            start = r1 if type(r1) is ndarray and r1.dtype is _DOUBLE else _plain_array(r1)
            end = r2 if type(r2) is ndarray and r2.dtype is _DOUBLE else _plain_array(r2)
            pole = _NO_NORMAL if normal is None else _plain_normal(normal, start, end)
            way, side, v1, v2 = DIRECTION_CODES[direction], PATH_CODES[path], empty(3), empty(3)
            try:
                iterations = PRECISE.call(mu, start, end, tof, revs, way, side, pole, v1, v2)
            except TypeError:  # an array is strided or read-only, which would take longer to ask beforehand
                iterations = PRECISE.call(mu, start.copy(), end.copy(), tof, revs, way, side, pole, v1, v2)
            if iterations >= 0:
                x, y, z = start.tolist()
                return Solution(v1, v2, iterations, revs, PATHS[side], (mu, x, y, z))  # type: ignore[arg-type]
        except (TypeError, ValueError, KeyError, OverflowError):
            pass
    return solve_problem(problem_from(mu, r1, r2, tof, revs, direction, path, normal), solver, settings)


def _plain_array(vector: Any) -> Floats:
    """Convert a vector of plain numbers. Raises ValueError if the components need a closer look."""
    parts = vector.tolist() if type(vector) is ndarray else vector
    if type(parts) not in (list, tuple) or not _REAL.issuperset(map(type, parts)):
        raise ValueError
    return array(parts, float64)


def _plain_normal(normal: Any, start: Floats, end: Floats) -> Floats:
    """Convert a normal. Raises ValueError within about a degree of 180° too, where it may deserve a warning."""
    (x1, y1, z1), (x2, y2, z2) = start.tolist(), end.tolist()
    if x1 * x2 + y1 * y2 + z1 * z2 < -0.9999 * hypot(x1, y1, z1) * hypot(x2, y2, z2):
        raise ValueError
    return _plain_array(normal)


def solve_problem(problem: Problem, solver: str, settings: Mapping[str, Any] | None) -> Solution:
    chosen = check_settings(solver, tightened(solver, settings))
    call = PRECISE.call if solver == "precise" and not settings else single_call(solver, chosen)
    mu, r1, r2, tof, revs, direction, path, normal = problem
    (start, end, pole), v1, v2 = array([r1, r2, normal], float64), empty(3), empty(3)
    iterations = call(mu, start, end, tof, revs, direction, path, pole, v1, v2)
    if iterations < 0:
        raise _error(Status(-iterations), problem, solver)
    return Solution(v1, v2, iterations, revs, PATHS[path], (mu, *r1))


def _with_jacobian(problem: Problem, solver: str, settings: Mapping[str, Any] | None) -> Solution:
    _check_has_jacobians(solver)
    found, problems = solve_problem(problem, solver, settings), Problems.of(*problem)
    columns: Any = tuple(vars(problems).values())
    found.jacobian = solve_with_jacobians(columns, tightened(solver, settings))[1][0]
    if not isnan(found.jacobian[0, 0]):
        return found
    if geometry_of(problems).opposite[0]:
        raise UnsupportedError("there is no Jacobian at exactly 180°, where the least move of an end turns the plane")
    if problem.revs and problem.tof < limits(problem)[1] * (1 + MINIMUM_TIME_BAND):
        raise UnsupportedError("there is no Jacobian at the least flight time, where the two paths meet")
    raise UnsupportedError("the Jacobian is beyond the range of doubles")


def _check_has_jacobians(solver: str) -> None:
    if solver != "precise":
        raise BadInputError(f"only the solver `precise` gives Jacobians, not {solver!r}")


def _error(status: Status, problem: Problem, solver: str) -> LambertError:
    if status is not Status.NO_SOLUTION:
        about_input = ERRORS[status] is BadInputError
        return ERRORS[status](MESSAGES[status] if about_input else f"{solver}: {MESSAGES[status]}")
    error = no_solution(problem)
    if error.min_tof is not None and problem.tof >= error.min_tof:
        return NotConvergedError(f"{solver}: found no transfer, though one exists; `precise` finds it")
    return error


def solve_many(
    mu: ArrayLike,
    r1: ArrayLike,
    r2: ArrayLike,
    tof: ArrayLike,
    revs: ArrayLike = 0,
    direction: ArrayLike = "prograde",
    path: ArrayLike = "low",
    normal: ArrayLike | None = None,
    solver: str = "precise",
    threads: int | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    jacobian: bool = False,
) -> Solutions:
    """Solve n problems at once. One that fails raises nothing: its row is NaN, and its `status` says why.

    Parameters
    ----------
    mu, tof, revs, direction, path : array_like, shape (n,), or one value
        As for `solve`.
    r1, r2 : array_like, shape (n, 3) or (3,)
        The positions at departure and at arrival.
    normal : array_like, shape (n, 3) or (3,), optional
        As for `solve`. A row of three NaNs means none.
    solver : str
        The name of a built-in solver.
    threads : int, optional
        By default, one for each processor. It never changes an answer.
    settings : dict, optional
        As for `solve`.
    jacobian : bool
        As for `solve`. Where a transfer has none, its Jacobian is NaN.

    Returns
    -------
    Solutions
        A row for each problem.

    Raises
    ------
    BadInputError
        If an argument has the wrong shape or type, or carries a unit.

    Examples
    --------
    >>> import lambertbench as lb
    >>> batch = lb.solve_many(1, [1, 0, 0], [0, 2, 0], tof=[30, 2, -1], revs=1)
    >>> [lb.Status(code).name for code in batch.status]
    ['SOLVED', 'NO_SOLUTION', 'BAD_TOF']
    """
    count, given = columns_from(mu, r1, r2, tof, revs, direction, path, normal)
    columns: Any = spread(count, given)
    chosen, jacobians = tightened(solver, settings), None
    if jacobian:
        _check_has_jacobians(solver)
        answers, jacobians = solve_with_jacobians(tuple(columns), chosen, thread_count(threads))
    else:
        answers = solve_batch(solver, *columns, chosen, thread_count(threads))  # type: ignore[call-arg]
    # mu and r1 are copied, since the caller may reuse its arrays before it reads p, a or e.
    return Solutions(*answers, given[0].copy(), given[1].copy(), jacobians)
