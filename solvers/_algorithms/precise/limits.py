"""How many revolutions fit in a flight time, and how short a flight has room for so many."""

import math

from lambertbench.solvers._algorithms.precise.arithmetic import factors_of_two_to
from lambertbench.solvers._algorithms.precise.flight_time import Curve
from lambertbench.solvers._algorithms.precise.search import TIME_ERROR, Minimum, start_minimum, too_short
from lambertbench.solvers._algorithms.precise.single import find_minimum, prepare
from lambertbench.solvers._machinery.compiling import CompiledLater, compiled
from lambertbench.solvers._machinery.kernel import Problem, jit
from lambertbench.solvers._machinery.native import PROBLEM
from lambertbench.solvers._status import ERRORS, MESSAGES, NoSolutionError, Status

_MOST_REVS = 2.0**62
"""No count of revolutions is larger, so that each fits a 64-bit integer."""


def limits(problem: Problem) -> tuple[int, float]:
    """Return the most revolutions that fit in problem.tof, and the least time for problem.revs, rounded up."""
    status, most, least = LIMITS.call(problem)
    if status:
        raise ERRORS[status](MESSAGES[Status(status)])
    return most, least


def no_solution(problem: Problem) -> NoSolutionError:
    """Make the error for a problem whose flight time is too short, with what would fit."""
    most, least = limits(problem)
    cure = f"revs = {problem.revs} needs tof ≥ {least!r}, and tof = {problem.tof!r} allows revs ≤ {most}"
    return NoSolutionError(f"{MESSAGES[Status.NO_SOLUTION]}; {cure}", most, least)


def _limits(problem: Problem) -> tuple[int, int, float]:
    status, goal, _, scales = prepare(problem)
    if status != Status.SOLVED:
        return status.value, 0, math.nan

    # With M revolutions the least T lies between M π and (M + 1) π.
    most = int(min(goal.time / math.pi * (1 + 2 * TIME_ERROR), _MOST_REVS))
    while most > 0 and too_short(goal, _minimum(Curve(goal.curve.lam, goal.curve.q, float(most)))):
        most -= max(1, most >> 52)

    if problem.revs == 0:
        return status.value, most, 0.0
    first, second = factors_of_two_to(-scales.rate_exponent)
    least = _minimum(goal.curve).time / scales.rate * (1 + TIME_ERROR) * first * second
    return status.value, most, least + 5e-324  # a subnormal time has just been rounded again


@jit
def _minimum(curve: Curve) -> Minimum:
    return find_minimum(start_minimum(curve), curve)


LIMITS = CompiledLater(_limits, lambda: compiled(_limits, (PROBLEM,)))
