"""Every transfer between two positions, and the limits on their revolutions."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from numpy.typing import ArrayLike

from lambertbench._api.arguments import problem_from
from lambertbench._api.solutions import Solution
from lambertbench._api.solve import solve_problem
from lambertbench._core.problems import HIGH, LOW
from lambertbench.solvers._face import BadInputError, NoSolutionError, Problem, limits, whole_number

MOST_REVS_LISTED = 100_000
"""More revolutions than this nearly always mean wrong units, and listing them would take many seconds."""


def solve_all(
    mu: float,
    r1: ArrayLike,
    r2: ArrayLike,
    tof: float,
    direction: str = "prograde",
    normal: ArrayLike | None = None,
    solver: str = "precise",
    *,
    max_revs: int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> list[Solution]:
    """Find every transfer in one direction. If the solver fails on any of them, the call raises, as `solve` does.

    Parameters
    ----------
    mu, r1, r2, tof, direction, normal, solver, settings
        As for `solve`.
    max_revs : int, optional
        Stop at this many revolutions. It is needed if over 100,000 fit.

    Returns
    -------
    list of Solution
        The direct transfer, then the low and the high path for each number of revolutions.

    Examples
    --------
    >>> import lambertbench as lb
    >>> [(each.revs, each.path) for each in lb.solve_all(1, [1, 0, 0], [0, 2, 0], 30)]
    [(0, 'low'), (1, 'low'), (1, 'high'), (2, 'low'), (2, 'high')]
    """
    problem = problem_from(mu, r1, r2, tof, 0, direction, "low", normal)
    solutions = []
    for variant in variants(problem, max_revs):
        with suppress(NoSolutionError):  # within a few roundings of the least time, solvers may differ
            solutions.append(solve_problem(variant, solver, settings))
    return solutions


def variants(problem: Problem, max_revs: int | None) -> list[Problem]:
    """List the problem with each count of revolutions and each path that has a transfer."""
    most, _ = limits(problem)
    if max_revs is not None:
        most = min(most, whole_number("max_revs", max_revs, 0))
    if most > MOST_REVS_LISTED:
        raise BadInputError(
            f"{most:,} revolutions fit, too many to list; check the units, or ask for at most {MOST_REVS_LISTED:,}"
        )
    branches = [(0, LOW), *((revs, path) for revs in range(1, most + 1) for path in (LOW, HIGH))]
    return [problem._replace(revs=revs, path=path) for revs, path in branches]


def max_revs(
    mu: float, r1: ArrayLike, r2: ArrayLike, tof: float, direction: str = "prograde", normal: ArrayLike | None = None
) -> int:
    """Find the largest number of complete revolutions that fits in the flight time.

    Parameters
    ----------
    mu, r1, r2, tof, direction, normal
        As for `solve`.

    Returns
    -------
    int
        Zero if only the direct transfer exists.

    Examples
    --------
    >>> import lambertbench as lb
    >>> lb.max_revs(1, [1, 0, 0], [0, 2, 0], tof=30)
    2
    """
    return limits(problem_from(mu, r1, r2, tof, 0, direction, "low", normal))[0]


def min_tof(
    mu: float, r1: ArrayLike, r2: ArrayLike, revs: int, direction: str = "prograde", normal: ArrayLike | None = None
) -> float:
    """Find the shortest flight time that has a transfer with `revs` complete revolutions.

    Parameters
    ----------
    mu, r1, r2, revs, direction, normal
        As for `solve`.

    Returns
    -------
    float
        Rounded up, so that `solve` accepts it. Zero if `revs` is zero.

    Examples
    --------
    >>> import lambertbench as lb
    >>> shortest = lb.min_tof(1, [1, 0, 0], [0, 2, 0], revs=1)
    >>> [lb.max_revs(1, [1, 0, 0], [0, 2, 0], tof) for tof in (0.999 * shortest, shortest)]
    [0, 1]
    """
    return limits(problem_from(mu, r1, r2, 1.0, revs, direction, "low", normal))[1]
