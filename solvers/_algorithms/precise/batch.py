"""Many problems at once, a block at a time, with the answers of `single.solve` to the bit.

A problem that is invalid, extreme, nearly degenerate or slower than its neighbours is left to `single.solve`.
"""

from typing import NamedTuple

import numpy as np

from lambertbench.solvers._algorithms.precise.geometry import Goal, ScaledFrame, velocities
from lambertbench.solvers._algorithms.precise.jacobian_block import store_jacobians
from lambertbench.solvers._algorithms.precise.lanes import LANES, Block, get, new_block, prefetch, put, stay_scalar
from lambertbench.solvers._algorithms.precise.search import Search
from lambertbench.solvers._algorithms.precise.single import find_root, prepare, solve
from lambertbench.solvers._algorithms.precise.stages import (
    LaneState,
    find_roots,
    flatten_all,
    start_branches,
    start_directs,
    step_roughly,
)
from lambertbench.solvers._machinery.kernel import Problem, Settings, Vector, inlined
from lambertbench.solvers._machinery.loops import Array, ProblemArrays, problem_at
from lambertbench.solvers._math.geometry import refusal
from lambertbench.solvers._status import Status

__all__ = ["solve", "solve_rows"]


class Velocities(NamedTuple):
    v1: Vector
    v2: Vector


def solve_rows(
    columns: ProblemArrays, settings: Settings, v1: Array, v2: Array, iterations: Array, status: Array
) -> None:
    solve_blocks(columns, settings, v1, v2, iterations, status, None)


@inlined
def solve_blocks(
    columns: ProblemArrays,
    settings: Settings,
    v1: Array,
    v2: Array,
    iterations: Array,
    status: Array,
    jacobians: Array | None,
) -> None:
    """Where `jacobians` is None, numba leaves their code out."""
    problems, goals, frames, states = new_block(Problem), new_block(Goal), new_block(ScaledFrame), new_block(LaneState)
    searches, answers = new_block(Search), new_block(Velocities)
    _, r1, r2, tof, revs, _, _, _ = columns
    for first in range(0, len(status), LANES):
        count = min(LANES, len(status) - first)
        _load(columns, first, count, problems)
        # Memory is asked for a column at a time, between stages, so that no stage waits for it.
        prefetch(v1, first, 3)
        revolving = flatten_all(problems, goals, frames, states)
        prefetch(v2, first, 3)
        if revolving < LANES:
            start_directs(goals, searches)
        if revolving:
            prefetch(revs, first + LANES, 1)
            start_branches(goals, states, searches)
        step_roughly(goals, searches, revolving > 0)
        prefetch(r1, first + LANES, 3)
        find_roots(goals, states, searches, settings.maxiter)
        prefetch(iterations, first, 1)
        prefetch(tof, first + LANES, 1)

        unusual = 0
        for lane in range(LANES):
            search, state = get(searches, lane), get(states, lane)
            start, end = velocities(search.x, get(goals, lane).curve, get(frames, lane), False)
            put(answers, lane, Velocities(start, end))
            unusual += state.alone | state.impossible | (not search.done)
        prefetch(r2, first + LANES, 3)
        for lane in range(count):
            stay_scalar()
            row, (start, end) = _index(first + lane), get(answers, lane)
            status[row], iterations[row] = 0, get(searches, lane).steps
            v1[row, 0], v1[row, 1], v1[row, 2] = start
            v2[row, 0], v2[row, 1], v2[row, 2] = end

        for lane in range(count if unusual else 0):
            state = get(states, lane)
            alone = state.alone | (not get(searches, lane).done)
            put(states, lane, LaneState(alone, state.impossible))
            if alone | state.impossible:
                answer = solve(get(problems, lane), settings, 0) if alone else refusal(Status.NO_SOLUTION, 0)
                row = _index(first + lane)
                status[row], iterations[row] = answer.status.value, answer.iterations
                v1[row, 0], v1[row, 1], v1[row, 2] = answer.v1
                v2[row, 0], v2[row, 1], v2[row, 2] = answer.v2

        if jacobians is not None:
            for lane in range(count):
                if get(states, lane).alone and not status[first + lane]:
                    _, goal, frame, _ = prepare(get(problems, lane))
                    put(goals, lane, goal)
                    put(frames, lane, frame)
                    put(searches, lane, find_root(goal, settings, 0)[1])
            store_jacobians(problems, goals, frames, searches, status, jacobians, first)


@inlined
def _load(columns: ProblemArrays, first: int, count: int, problems: Block[Problem]) -> None:
    """A column with one value for all is read only for the first block."""
    mu, _, _, _, revs, direction, path, normal = columns
    for lane in range(count):
        stay_scalar()  # gather instructions take longer than plain loads
        new, old = problem_at(columns, _index(first + lane)), get(problems, lane)
        put(problems, lane, Problem(old.mu, new.r1, new.r2, new.tof, old.revs, old.direction, old.path, old.normal))
    if first == 0 or revs.strides[0] | direction.strides[0] | path.strides[0]:
        for lane in range(count):
            stay_scalar()
            new, old = problem_at(columns, _index(first + lane)), get(problems, lane)
            put(problems, lane, Problem(old.mu, old.r1, old.r2, old.tof, new.revs, new.direction, new.path, old.normal))
    if first == 0 or mu.strides[0] | normal.strides[0]:
        for lane in range(count):
            stay_scalar()
            new, old = problem_at(columns, _index(first + lane)), get(problems, lane)
            put(problems, lane, Problem(new.mu, old.r1, old.r2, old.tof, old.revs, old.direction, old.path, new.normal))
    # Spare lanes repeat the first problem. Loops of a fixed length need no scalar remainder.
    for lane in range(count, LANES):
        put(problems, lane, get(problems, 0))


@inlined
def _index(row: int) -> np.uint64:
    """Show the compiler that the row is not counted from the end, which saves a test at each access."""
    return np.uint64(row)
