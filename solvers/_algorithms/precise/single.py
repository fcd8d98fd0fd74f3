"""One problem from start to finish, however hard it is."""

from lambertbench.solvers._algorithms.precise.flight_time import Curve, expansion_at
from lambertbench.solvers._algorithms.precise.geometry import (
    Goal,
    ScaledFrame,
    Scales,
    ends_of,
    flatten,
    is_moderate,
    sides_of,
    velocities,
)
from lambertbench.solvers._algorithms.precise.guesses import direct_guess_terms, time_at_zero
from lambertbench.solvers._algorithms.precise.rough import (
    rough_point,
    rough_time,
    roughly_toward_minimum,
    roughly_toward_root,
)
from lambertbench.solvers._algorithms.precise.search import (
    Minimum,
    Search,
    start_branch,
    start_direct,
    start_minimum,
    too_short,
    toward_minimum,
    toward_root,
)
from lambertbench.solvers._machinery.kernel import Answer, Problem, Settings, inlined, jit, record
from lambertbench.solvers._math.geometry import check, orient, refusal
from lambertbench.solvers._math.vectors import exact_cross, is_finite
from lambertbench.solvers._status import Status


@jit
def solve(problem: Problem, settings: Settings, log: int) -> Answer:
    status, goal, frame, _ = prepare(problem)
    if status != Status.SOLVED:
        return refusal(status, 0)
    status, search = find_root(goal, settings, log)
    if status != Status.SOLVED:
        return refusal(status, search.steps)
    v1, v2 = velocities(search.x, goal.curve, frame, True)
    if is_finite(v1) & is_finite(v2):
        return Answer(Status.SOLVED, search.steps, v1, v2)
    return refusal(Status.OUT_OF_RANGE, search.steps)


@inlined
def find_root(goal: Goal, settings: Settings, log: int) -> tuple[Status, Search]:
    if goal.curve.revs == 0:
        lam, q, _ = goal.curve
        zero = time_at_zero(lam, q)
        search = start_direct(goal, zero, direct_guess_terms(goal.time, lam, q, zero.time))
    else:
        minimum = start_minimum(goal.curve)
        point = rough_point(minimum.search.x, goal.curve)
        minimum = roughly_toward_minimum(minimum, goal, point, rough_time(point, goal.curve))
        minimum = find_minimum(minimum, goal.curve)
        search = start_branch(goal, minimum)
        if too_short(goal, minimum):
            return Status.NO_SOLUTION, search

    guess, point = search, rough_point(search.x, goal.curve)
    search = roughly_toward_root(guess, goal, point, rough_time(point, goal.curve))
    if log and search.steps:
        _record(log, guess, goal)
    while True:
        if log:
            _record(log, search, goal)
        if search.done:
            return Status.SOLVED, search
        if search.steps >= settings.maxiter:
            return Status.ITERATION_LIMIT, search
        search = toward_root(search, goal, expansion_at(search.x, goal.curve))


@jit
def prepare(problem: Problem) -> tuple[Status, Goal, ScaledFrame, Scales]:
    scaled = not is_moderate(problem, exact_cross(problem.r1, problem.r2))
    ends = ends_of(problem.r1, problem.r2, scaled)
    status, momentum, long_way = orient(ends.a, ends.b, ends.across, problem.direction, problem.normal)
    goal, frame, scales = flatten(problem, ends, sides_of(ends, momentum, scaled), long_way, scaled)
    fault = check(problem)
    if fault != Status.SOLVED:
        status = fault
    elif status == Status.SOLVED and not scales.in_range:
        status = Status.OUT_OF_RANGE
    return status, goal, frame, scales


@jit
def find_minimum(minimum: Minimum, curve: Curve) -> Minimum:
    while not minimum.search.done:  # every step narrows the bracket, so this ends
        minimum = toward_minimum(minimum, expansion_at(minimum.search.x, curve))
    return minimum


@jit
def _record(log: int, search: Search, goal: Goal) -> None:
    time = expansion_at(search.x, goal.curve).time
    record(log, (search.x, time - goal.time, time, search.lower, search.upper))
