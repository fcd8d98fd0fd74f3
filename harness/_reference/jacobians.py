"""The true Jacobians, their condition numbers, and the measure of a Jacobian's error."""

from dataclasses import dataclass, replace

import numpy as np

from lambertbench._core.geometry import geometry_of, length
from lambertbench._core.problems import LONG, MINIMUM_TIME_BAND, SHORT, Columns, Floats, Problems
from lambertbench._reference.answers import ReferenceAnswers

_NUDGE = 2.0**-50
"""The step is a few roundings. With thirty digits, the difference over so short a step still has fourteen."""
_BLOCK = 16_384
"""Rows are taken so many at a time, since each needs several copies of its 84 doubles."""


@dataclass(frozen=True)
class ReferenceJacobians(Columns):
    """All is NaN where there is no Jacobian: without a transfer, at exactly 180°, and at the least flight time."""

    head: Floats
    """The shape is (n, 6, 7), with rows v1x to v2z and columns r1x to r2z and tof, rounded to doubles."""
    tail: Floats
    condition: Floats
    """A relative change in r1, r2 and tof is magnified so many times in the Jacobian."""
    speeds: Floats
    """This is the length of each row's velocity, (n, 6)."""
    sizes: Floats
    """This is the length of each column's input, (n, 7)."""

    def relative(self, jacobians: Floats) -> Floats:
        """Express each entry as a relative change in a velocity, for a relative change in an input."""
        with np.errstate(all="ignore"):
            return jacobians * self.sizes[:, None, :] / self.speeds[:, :, None]

    def share(self, differences: Floats) -> Floats:
        """Return the size of each difference, over that of the true Jacobian."""
        with np.errstate(all="ignore"):
            norm, own = (np.linalg.norm(self.relative(each), axis=(1, 2)) for each in (differences, self.head))
            share: Floats = norm / own
        return share

    def error(self, found: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.share((found - self.head) - self.tail)


def reference_jacobians(problems: Problems, answers: ReferenceAnswers, threads: int = 1) -> ReferenceJacobians:
    """`answers` are the reference's to these problems."""
    speeds = np.column_stack([length(answers.v1), length(answers.v2)]).repeat(3, axis=1)
    sizes = np.column_stack([length(problems.r1), length(problems.r2), problems.tof]).repeat([3, 3, 1], axis=1)
    head, tail = np.full((2, len(problems), 6, 7), np.nan)
    found = ReferenceJacobians(head, tail, np.full(len(problems), np.nan), speeds, sizes)
    rows = np.flatnonzero(answers.exists & (problems.tof > answers.min_tof * (1 + MINIMUM_TIME_BAND)))
    for start in range(0, len(rows), _BLOCK):
        block = rows[start : start + _BLOCK]
        geometry = geometry_of(problems[block])
        block, long_way = block[~geometry.opposite], geometry.long_way[~geometry.opposite]
        # By the way round, which a nudge cannot change as it can the sense of motion in a polar plane.
        fixed = replace(problems[block], direction=np.where(long_way, LONG, SHORT).astype(np.int8))
        head[block], tail[block] = _heads_and_tails(fixed, threads)
        found.condition[block] = _condition(fixed, found[block], threads)
    beyond_doubles = ~np.isfinite(head).all(axis=(1, 2))
    head[beyond_doubles] = tail[beyond_doubles] = found.condition[beyond_doubles] = np.nan
    return found


def _heads_and_tails(problems: Problems, threads: int) -> Floats:
    from lambertbench._reference.fast import fast_jacobians  # loads numba

    jacobians, doubtful = fast_jacobians(problems, threads)
    if doubtful.any():
        from lambertbench._reference.slow import jacobians_of  # loads mpmath

        jacobians[doubtful] = jacobians_of(problems[doubtful])
    return jacobians.swapaxes(0, 1)


def _condition(problems: Problems, jacobians: ReferenceJacobians, threads: int) -> Floats:
    """Return the root-sum-square of the responses to the seven inputs, as for the velocities."""
    squares = np.zeros(len(problems))
    for column in range(7):
        response = _response(problems, jacobians, column, _NUDGE, threads)
        if (lost := np.isnan(response)).any():  # that way there was no transfer
            response[lost] = _response(problems[lost], jacobians[lost], column, -_NUDGE, threads)
        squares += response**2
    return np.where(np.isnan(squares), np.inf, np.sqrt(squares))


def _response(problems: Problems, jacobians: ReferenceJacobians, column: int, nudge: float, threads: int) -> Floats:
    inputs = np.column_stack([problems.r1, problems.r2, problems.tof])
    before, size = inputs[:, column].copy(), jacobians.sizes[:, column]
    inputs[:, column] += nudge * size
    head, tail = _heads_and_tails(replace(problems, r1=inputs[:, :3], r2=inputs[:, 3:6], tof=inputs[:, 6]), threads)
    with np.errstate(all="ignore"):
        step = np.abs(inputs[:, column] - before) / size
        response: Floats = jacobians.share((head - jacobians.head) + (tail - jacobians.tail)) / step
    return response
