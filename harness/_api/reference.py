"""The reference, for users' own arrays."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from lambertbench._api.arguments import problems_from, thread_count
from lambertbench._core.geometry import Flaw, geometry_of
from lambertbench._core.problems import Codes, Floats, Mask, Problems
from lambertbench._reference import ReferenceAnswers, reference, reference_jacobians
from lambertbench.solvers._face import Status

_STATUS_OF_FLAW = np.array([Status.NO_SOLUTION if flaw is Flaw.NONE else Status[flaw.name] for flaw in Flaw], np.int8)


@dataclass(frozen=True)
class Reference(ReferenceAnswers):
    """The true answers to n problems, as `solve_reference` returns them.

    Attributes
    ----------
    v1, v2 : ndarray, shape (n, 3)
        The velocities at departure and at arrival, rounded to doubles.
    v1_tail, v2_tail : ndarray, shape (n, 3)
        What that rounding dropped: the value is ``v1 + v1_tail``.
    condition : ndarray, shape (n,)
        How many times a relative change in r1, r2 and tof is magnified in the velocities.
    exists : ndarray of bool, shape (n,)
        Whether there is a transfer. If not, the attributes above are NaN.
    min_tof : ndarray, shape (n,)
        The least flight time that has a transfer, rounded up. Zero without complete revolutions.
    fell_back : ndarray of bool, shape (n,)
        Whether the answer came from the slow implementation, in mpmath.
    status : ndarray of int, shape (n,)
        The values of `Status`: zero where a transfer exists, and elsewhere the reason.
    jacobian, jacobian_tail : ndarray, shape (n, 6, 7), or None
        If they were asked for: the derivatives of v1x to v2z, in rows, by r1x to r2z and tof, in columns; and what
        rounding dropped from them. NaN without a transfer, at exactly 180° and at the least flight time.
    jacobian_condition : ndarray, shape (n,), or None
        How many times a relative change in r1, r2 and tof is magnified in the Jacobian.

    Examples
    --------
    To measure an error, subtract `v1` first, or the tail is rounded away:

    >>> import lambertbench as lb
    >>> problem = (1, [1, 0, 0], [0, 2, 0], 2)
    >>> exact = lb.solve_reference(*problem)
    >>> error = (lb.solve(*problem).v1 - exact.v1[0]) - exact.v1_tail[0]
    >>> print(0 < abs(error).max() < 1e-15)
    True
    """

    status: Codes
    jacobian: Floats | None = None
    jacobian_tail: Floats | None = None
    jacobian_condition: Floats | None = None


def solve_reference(
    mu: ArrayLike,
    r1: ArrayLike,
    r2: ArrayLike,
    tof: ArrayLike,
    revs: ArrayLike = 0,
    direction: ArrayLike = "prograde",
    path: ArrayLike = "low",
    normal: ArrayLike | None = None,
    threads: int | None = None,
    jacobian: bool = False,
) -> Reference:
    """Solve n problems to about 30 digits, with the reference that solvers are graded against.

    A problem without an answer raises nothing: its row is NaN, and its `status` says why.

    Parameters
    ----------
    mu, tof, revs, direction, path : array_like, shape (n,), or one value
        As for `solve`.
    r1, r2 : array_like, shape (n, 3) or (3,)
        The positions at departure and at arrival.
    normal : array_like, shape (n, 3) or (3,), optional
        As for `solve`. A row of three NaNs means none.
    threads : int, optional
        By default, one for each processor. It never changes an answer.
    jacobian : bool
        Whether to find the derivatives of v1 and v2 by r1, r2 and tof as well, and their condition number.

    Returns
    -------
    Reference
        The velocities and the condition number of each problem.

    Raises
    ------
    BadInputError
        If an argument has the wrong shape or type, or carries a unit.

    Examples
    --------
    >>> import lambertbench as lb
    >>> lb.solve_reference(1, [1, 0, 0], [0, 2, 0], tof=[30, 2], revs=1).exists.tolist()
    [True, False]
    """
    problems, threads = problems_from(mu, r1, r2, tof, revs, direction, path, normal), thread_count(threads)
    status = _faults(problems)
    valid = status == Status.SOLVED
    if valid.all():
        answers = reference(problems, threads)
    else:
        answers = ReferenceAnswers._blank(len(problems))
        answers[valid] = reference(problems[valid], threads)
    if (unanswered := valid & ~answers.exists).any():
        status[unanswered] = _STATUS_OF_FLAW[geometry_of(problems[unanswered]).flaw]
    answers.min_tof[status > Status.NO_SOLUTION] = np.nan
    found = Reference(**vars(answers), status=status)
    if not jacobian:
        return found
    exact = reference_jacobians(problems, answers, threads)
    return replace(found, jacobian=exact.head, jacobian_tail=exact.tail, jacobian_condition=exact.condition)


def _faults(problems: Problems) -> Codes:
    """Find the first number of each problem that is not allowed."""
    faults = {
        Status.BAD_MU: ~(np.isfinite(problems.mu) & (problems.mu > 0)),
        Status.BAD_TOF: ~(np.isfinite(problems.tof) & (problems.tof > 0)),
        Status.BAD_POSITION: ~(_has_direction(problems.r1) & _has_direction(problems.r2)),
        Status.BAD_REVS: problems.revs < 0,
        Status.BAD_NORMAL: problems.has_normal & ~_has_direction(problems.normal),
    }
    return np.select(list(faults.values()), list(faults), Status.SOLVED).astype(np.int8)


def _has_direction(vectors: Floats) -> Mask:
    x, y, z = np.abs(vectors).T
    size: Floats = np.maximum(np.maximum(x, y), z)
    return (size > 0) & (size < np.inf)
