"""The Jacobians of a block of problems whose roots are found, each stage as a loop that the compiler vectorises."""

import math
from typing import NamedTuple

import numpy as np

from lambertbench.solvers._algorithms.precise.geometry import Goal, ScaledFrame
from lambertbench.solvers._algorithms.precise.jacobian import (
    Gradients,
    Placing,
    Responses,
    Root,
    in_space,
    placing_of,
    responses_at,
    root_at,
)
from lambertbench.solvers._algorithms.precise.lanes import LANES, Block, get, new_block, put, stay_scalar
from lambertbench.solvers._algorithms.precise.search import Search
from lambertbench.solvers._machinery.kernel import Problem, Vector, inlined
from lambertbench.solvers._machinery.loops import Array


class SummedGradients(NamedTuple):
    gradients: Gradients
    total: float
    """This is the sum of the entries, which is finite only if each is."""


@inlined
def store_jacobians(
    problems: Block[Problem], goals: Block[Goal], frames: Block[ScaledFrame], searches: Block[Search],
    status: Array, out: Array, first: int,
) -> None:  # fmt: skip
    """The block starts at the row `first`."""
    roots, responses, placings = new_block(Root), new_block(Responses), new_block(Placing)
    departures, arrivals = new_block(SummedGradients), new_block(SummedGradients)
    for lane in range(LANES):
        put(roots, lane, root_at(get(searches, lane).x, get(goals, lane)))
    for lane in range(LANES):
        put(responses, lane, responses_at(get(roots, lane), get(goals, lane), get(frames, lane)))
    for lane in range(LANES):
        put(placings, lane, placing_of(get(problems, lane), get(frames, lane)))
    for lane in range(LANES):
        placing = get(placings, lane)
        put(departures, lane, _summed(in_space(get(responses, lane).v1, placing.speed1, placing.axes1, placing)))
    for lane in range(LANES):
        placing = get(placings, lane)
        put(arrivals, lane, _summed(in_space(get(responses, lane).v2, placing.speed2, placing.axes2, placing)))
    for lane in range(min(LANES, len(status) - first)):
        stay_scalar()
        row = np.uint64(first + lane)
        _store(get(departures, lane).gradients, out, row, 0)
        _store(get(arrivals, lane).gradients, out, row, 3)
        if status[row] or not math.isfinite(get(departures, lane).total + get(arrivals, lane).total):
            out[row] = math.nan


@inlined
def _summed(gradients: Gradients) -> SummedGradients:
    r1, r2, tof = gradients
    by_r1, by_r2 = _sum((_sum(r1[0]), _sum(r1[1]), _sum(r1[2]))), _sum((_sum(r2[0]), _sum(r2[1]), _sum(r2[2])))
    return SummedGradients(gradients, by_r1 + by_r2 + _sum(tof))


@inlined
def _sum(vector: Vector) -> float:
    return vector[0] + vector[1] + vector[2]


@inlined
def _store(gradients: Gradients, out: Array, row: np.uint64, top: int) -> None:
    r1, r2, tof = gradients
    _store_row(r1[0], r2[0], tof[0], out, row, top)
    _store_row(r1[1], r2[1], tof[1], out, row, top + 1)
    _store_row(r1[2], r2[2], tof[2], out, row, top + 2)


@inlined
def _store_row(r1: Vector, r2: Vector, tof: float, out: Array, row: np.uint64, line: int) -> None:
    out[row, line, 0], out[row, line, 1], out[row, line, 2] = r1
    out[row, line, 3], out[row, line, 4], out[row, line, 5] = r2
    out[row, line, 6] = tof
