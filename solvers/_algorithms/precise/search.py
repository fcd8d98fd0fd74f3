"""One step toward the root, and one toward the least time. Each keeps a bracket, and bisects it when a step leaves."""

from math import pi
from typing import NamedTuple

from lambertbench.solvers._algorithms.precise.flight_time import Curve, Expansion
from lambertbench.solvers._algorithms.precise.geometry import Goal
from lambertbench.solvers._algorithms.precise.guesses import (
    GuessTerms,
    TimeAtZero,
    branch_guess,
    direct_guess,
    minimum_guess,
)
from lambertbench.solvers._machinery.kernel import EPSILON, inlined

TIME_ERROR = 8 * EPSILON
"""This bounds the relative error of the least time and of the goal together."""
LAST_STEP = 2.0**-14
"""A step of the fourth order that is this short, in units of h, leaves an error of under a rounding."""
_NEAR_PARABOLA = 2.0**-20
"""Nearer to x = 1 than this, the derivatives are so nearly 0 / 0 that the parabola's own slope is better."""
_NEAREST_TO_ONE = 1 - EPSILON / 2


class Search(NamedTuple):
    x: float
    lower: float
    upper: float
    steps: int
    done: bool


class Minimum(NamedTuple):
    """This holds the search for the minimum of T and, once it is done, T and T″ there."""

    search: Search
    time: float
    curvature: float


@inlined
def start_direct(goal: Goal, zero: TimeAtZero, guess_terms: GuessTerms) -> Search:
    lam, q, _ = goal.curve
    x = max(direct_guess(goal.time, lam, q, zero, guess_terms), -_NEAREST_TO_ONE)
    return Search(x, -1.0, guess_terms.upper, 0, False)


@inlined
def start_branch(goal: Goal, minimum: Minimum) -> Search:
    """At or under the least time, this is the limiting transfer, and done."""
    quickest, limiting = minimum.search.x, goal.time <= minimum.time
    x = branch_guess(goal.time, goal.curve.revs * pi, goal.end, quickest, minimum.time, minimum.curvature)
    x = quickest if limiting else min(max(x, -_NEAREST_TO_ONE), _NEAREST_TO_ONE)
    return Search(x, min(quickest, goal.end), max(quickest, goal.end), 0, limiting)


@inlined
def too_short(goal: Goal, minimum: Minimum) -> bool:
    return goal.time < minimum.time * (1 - TIME_ERROR)


@inlined
def toward_root(search: Search, goal: Goal, here: Expansion) -> Search:
    """Take Householder's step of the fourth order."""
    x, lam, direct = search.x, goal.curve.lam, goal.curve.revs == 0
    h, time, d1, d2, d3 = here
    miss = time - goal.time

    # Beside the parabola the derivatives are 0 / 0, and Newton's step with the slope at x = 1 takes over.
    parabolic = direct & (abs(1 - x) < _NEAR_PARABOLA)
    three_terms = 1 + lam + lam * lam
    slope = -0.6 * h * time * (three_terms + lam * lam * lam * (1 + lam)) if parabolic else d1
    per_slope = (three_terms if parabolic else 1.0) / slope
    newton = miss * per_slope
    second = 0.0 if parabolic else newton * (d2 * per_slope)
    third = 0.0 if parabolic else newton * newton * (d3 * per_slope)
    onward = x - h * newton * (1 - 0.5 * second) / (1 - second + third * (1 / 6))

    reach = abs(h * newton)
    trusted = reach <= (2.0**-36 if parabolic else abs(1 - x) * 0.125)
    converged = trusted & (abs(newton) <= LAST_STEP) & (abs(second) <= LAST_STEP)
    resolved = (reach <= EPSILON * abs(x)) | (abs(miss) <= EPSILON * time)
    return _moved(search, (miss > 0) == (direct | (goal.end < 0)), onward, converged, resolved)


@inlined
def start_minimum(curve: Curve) -> Minimum:
    return Minimum(Search(minimum_guess(curve.lam, curve.q, curve.revs * pi), 0.0, 0.5, 0, False), 0.0, 0.0)


@inlined
def toward_minimum(minimum: Minimum, here: Expansion) -> Minimum:
    """Take Halley's step on T′."""
    x = minimum.search.x
    h, time, d1, d2, d3 = here
    newton, skew = d1 / d2, d3 / d2
    step = -newton / (1 - 0.5 * newton * skew)
    converged = (d2 > 0) & (abs(newton) <= LAST_STEP)
    search = _moved(minimum.search, d1 < 0, x + h * step, converged, False)
    return Minimum(search, time + step * (d1 + step * (0.5 * d2 + step * d3 * (1 / 6))), (d2 + step * d3) / (h * h))


@inlined
def _moved(search: Search, rightward: bool, onward: float, converged: bool, resolved: bool) -> Search:
    """Narrow the bracket. If `converged`, onward is the answer; if `resolved`, doubles cannot tell x from it."""
    x = search.x
    lower, upper = (x if rightward else search.lower), (search.upper if rightward else x)
    inside = (lower < onward) & (onward < upper)
    middle = 0.5 * (lower + upper)
    stay = resolved | (middle <= lower) | (middle >= upper)
    x = onward if converged else (x if stay else (onward if inside else middle))
    return Search(x, lower, upper, search.steps + 1, converged | stay)
