"""Each stage of `single.solve` as a loop over a block of problems, which the compiler vectorises.

The loops call the very functions that `single.solve` calls. They are short on purpose: the processor then overlaps one
pass of a loop with the next, instead of waiting on a long chain of divisions and roots.
"""

import math
from typing import NamedTuple

from lambertbench.solvers._algorithms.precise.flight_time import (
    Curve,
    Expansion,
    Point,
    expansion,
    flight_time,
    point_at,
)
from lambertbench.solvers._algorithms.precise.geometry import (
    Ends,
    Goal,
    ScaledFrame,
    Sides,
    flatten,
    is_moderate,
    sides_of,
)
from lambertbench.solvers._algorithms.precise.guesses import GuessTerms, TimeAtZero, direct_guess_terms, time_at_zero
from lambertbench.solvers._algorithms.precise.lanes import LANES, Block, get, new_block, put
from lambertbench.solvers._algorithms.precise.rough import (
    RoughPoint,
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
from lambertbench.solvers._machinery.kernel import LONG, RETROGRADE, SHORT, Problem, Vector, inlined
from lambertbench.solvers._math.vectors import dot, exact_cross, times

_STRAGGLERS = 2
"""So few unfinished problems are quicker to solve alone than with another pass over the block."""


class LaneState(NamedTuple):
    alone: bool
    """The problem is left to `single.solve`."""
    impossible: bool


class Orientation(NamedTuple):
    clear: bool
    long: bool
    momentum: Vector


class Flight(NamedTuple):
    time: float


@inlined
def flatten_all(
    problems: Block[Problem], goals: Block[Goal], frames: Block[ScaledFrame], states: Block[LaneState]
) -> int:
    """Put each problem in its own plane, and return how many have complete revolutions."""
    ways, sides = new_block(Orientation), new_block(Sides)
    for lane in range(LANES):
        put(ways, lane, _clear_way(get(problems, lane)))
    for lane in range(LANES):
        problem, way = get(problems, lane), get(ways, lane)
        put(sides, lane, sides_of(Ends(problem.r1, problem.r2, 0, 0, way.momentum), way.momentum, False))
    revolving = 0
    for lane in range(LANES):
        problem, way = get(problems, lane), get(ways, lane)
        ends = Ends(problem.r1, problem.r2, 0, 0, way.momentum)
        goal, frame, _ = flatten(problem, ends, get(sides, lane), way.long, False)
        put(goals, lane, goal)
        put(frames, lane, frame)
        put(states, lane, LaneState(not way.clear, False))
        revolving += problem.revs != 0
    return revolving


@inlined
def start_directs(goals: Block[Goal], searches: Block[Search]) -> None:
    zeros, guess_terms = new_block(TimeAtZero), new_block(GuessTerms)
    for lane in range(LANES):
        lam, q, _ = get(goals, lane).curve
        put(zeros, lane, time_at_zero(lam, q))
    for lane in range(LANES):
        (lam, q, _), time, _ = get(goals, lane)
        put(guess_terms, lane, direct_guess_terms(time, lam, q, get(zeros, lane).time))
    for lane in range(LANES):
        put(searches, lane, start_direct(get(goals, lane), get(zeros, lane), get(guess_terms, lane)))


@inlined
def start_branches(goals: Block[Goal], states: Block[LaneState], searches: Block[Search]) -> None:
    """Start the searches of the problems with complete revolutions. The others' searches stay."""
    minimums, roughs, flights = new_block(Minimum), new_block(RoughPoint), new_block(Flight)
    points, expansions = new_block(Point), new_block(Expansion)
    for lane in range(LANES):
        put(minimums, lane, start_minimum(get(goals, lane).curve))
    for lane in range(LANES):
        put(roughs, lane, rough_point(get(minimums, lane).search.x, get(goals, lane).curve))
    for lane in range(LANES):
        put(flights, lane, Flight(rough_time(get(roughs, lane), get(goals, lane).curve)))
    waiting = 0
    for lane in range(LANES):
        minimum = roughly_toward_minimum(
            get(minimums, lane), get(goals, lane), get(roughs, lane), get(flights, lane).time
        )
        put(minimums, lane, minimum)
        waiting += not (minimum.search.done | get(states, lane).alone | (get(goals, lane).curve.revs == 0))
    while waiting > _STRAGGLERS:
        waiting = 0
        for lane in range(LANES):
            put(points, lane, point_at(get(minimums, lane).search.x, get(goals, lane).curve))
        _expand(points, goals, expansions)
        for lane in range(LANES):
            minimum, curve = get(minimums, lane), get(goals, lane).curve
            onward = toward_minimum(minimum, get(expansions, lane))
            idle = minimum.search.done | get(states, lane).alone | (curve.revs == 0)
            put(minimums, lane, minimum if idle else onward)
            waiting += not (idle | onward.search.done)
    for lane in range(LANES):
        goal, minimum = get(goals, lane), get(minimums, lane)
        direct = goal.curve.revs == 0
        alone = get(states, lane).alone | (not (direct | minimum.search.done))
        search, branch = get(searches, lane), start_branch(goal, minimum)
        put(searches, lane, search if direct else branch)
        put(states, lane, LaneState(alone, (not direct) & too_short(goal, minimum)))


@inlined
def step_roughly(goals: Block[Goal], searches: Block[Search], revolving: bool) -> None:
    points, flights = new_block(RoughPoint), new_block(Flight)
    for lane in range(LANES):
        put(points, lane, rough_point(get(searches, lane).x, get(goals, lane).curve))
    for lane in range(LANES if revolving else 0):
        put(flights, lane, Flight(rough_time(get(points, lane), get(goals, lane).curve)))
    for lane in range(0 if revolving else LANES):
        lam, q, _ = get(goals, lane).curve
        put(flights, lane, Flight(rough_time(get(points, lane), Curve(lam, q, 0.0))))
    for lane in range(LANES):
        search, goal = get(searches, lane), get(goals, lane)
        put(searches, lane, roughly_toward_root(search, goal, get(points, lane), get(flights, lane).time))


@inlined
def find_roots(goals: Block[Goal], states: Block[LaneState], searches: Block[Search], maxiter: int) -> None:
    points, expansions = new_block(Point), new_block(Expansion)
    waiting, passes = LANES, 1  # the rough step may count
    while waiting > _STRAGGLERS and passes < maxiter:
        waiting, passes = 0, passes + 1
        for lane in range(LANES):
            put(points, lane, point_at(get(searches, lane).x, get(goals, lane).curve))
        _expand(points, goals, expansions)
        for lane in range(LANES):
            search = get(searches, lane)
            further = toward_root(search, get(goals, lane), get(expansions, lane))
            idle = search.done | get(states, lane).alone
            put(searches, lane, search if idle else further)
            waiting += not (idle | further.done)


@inlined
def _expand(points: Block[Point], goals: Block[Goal], expansions: Block[Expansion]) -> None:
    flights = new_block(Flight)
    for lane in range(LANES):
        put(flights, lane, Flight(flight_time(get(points, lane), get(goals, lane).curve)))
    for lane in range(LANES):
        put(expansions, lane, expansion(get(points, lane), get(flights, lane).time, get(goals, lane).curve))


@inlined
def _clear_way(problem: Problem) -> Orientation:
    """Say whether the problem is valid and moderate, with a direction that rounding cannot have decided, and which."""
    normal, across = problem.normal, exact_cross(problem.r1, problem.r2)
    absent = math.isnan(normal[0]) & math.isnan(normal[1]) & math.isnan(normal[2])
    pole = (0.0, 0.0, 1.0) if absent else normal
    side = dot(across, pole)
    size = abs(across[0] * pole[0]) + abs(across[1] * pole[1]) + abs(across[2] * pole[2])
    named = problem.direction >= SHORT
    oriented = (named & absent) | (abs(side) > 1e-13 * size + 2.0**-500)
    long_way = problem.direction == LONG if named else (side < 0) != (problem.direction == RETROGRADE)
    clear = is_moderate(problem, across) & oriented & (problem.revs >= 0)
    return Orientation(clear, long_way, times(-1.0 if long_way else 1.0, across))
