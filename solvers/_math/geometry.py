"""From a problem in space to a transfer in its plane, and back. Every check on a problem is here."""

import math
from typing import NamedTuple

from lambertbench.solvers._machinery.kernel import (
    HIGH,
    LONG,
    NO_VECTOR,
    RETROGRADE,
    SHORT,
    Answer,
    Motion,
    Problem,
    Transfer,
    Vector,
    inlined,
    jit,
)
from lambertbench.solvers._math.vectors import (
    cross,
    dot,
    exact_cross,
    exact_triple,
    is_finite,
    is_zero,
    rescaled,
    times,
)
from lambertbench.solvers._status import Status

_SHORT_CHORD = 1e-3
"""A least flight time varies as the chord to the power 2/3. Under this, the rounding of |r2| − |r1| would move it by
several roundings of its own, and so decide whether a transfer exists."""


class Frame(NamedTuple):
    """A frame has unit vectors along r1, r2 and the angular momentum, and the canonical unit of speed."""

    radial1: Vector
    radial2: Vector
    pole: Vector
    speed_unit: float


@jit
def refusal(status: Status, iterations: int) -> Answer:
    return Answer(status, iterations, NO_VECTOR, NO_VECTOR)


@inlined
def check(problem: Problem) -> Status:
    """Say whether each number is allowed by itself."""
    if not 0 < problem.mu < math.inf:
        return Status.BAD_MU
    if not 0 < problem.tof < math.inf:
        return Status.BAD_TOF
    if is_zero(problem.r1) or is_zero(problem.r2) or not (is_finite(problem.r1) & is_finite(problem.r2)):
        return Status.BAD_POSITION
    if problem.revs < 0:
        return Status.BAD_REVS
    x, y, z = problem.normal
    absent = math.isnan(x) & math.isnan(y) & math.isnan(z)
    if not absent and (is_zero(problem.normal) or not is_finite(problem.normal)):
        return Status.BAD_NORMAL
    return Status.SOLVED


@inlined
def orient(r1: Vector, r2: Vector, across: Vector, direction: int, normal: Vector) -> tuple[Status, Vector, bool]:
    """Return a vector along the angular momentum, and whether the way is long. It takes r1, r2 and r1 × r2 rescaled."""
    has_normal = not math.isnan(normal[0])
    pole = rescaled(normal)[0] if has_normal else (0.0, 0.0, 1.0)
    if is_zero(across):
        if dot(r1, r2) > 0:
            return Status.SAME_WAY, across, False
        if direction >= SHORT:
            return Status.NO_SHORT_WAY, across, False
        forward = exact_cross(pole, r1)
        if is_zero(forward) or not has_normal:
            return Status.NO_PLANE, across, False
        return Status.SOLVED, times(-1.0 if direction == RETROGRADE else 1.0, cross(r1, rescaled(forward)[0])), False

    long_way = direction == LONG
    if direction < SHORT:
        side = dot(across, pole)
        if abs(side) < 1e-14 * (abs(across[0] * pole[0]) + abs(across[1] * pole[1]) + abs(across[2] * pole[2])):
            side = exact_triple(r1, r2, pole)
        if side == 0:
            return Status.POLAR, across, False
        long_way = (side < 0) != (direction == RETROGRADE)
    return Status.SOLVED, times(-1.0 if long_way else 1.0, across), long_way


@jit
def flatten(problem: Problem) -> tuple[Status, Transfer, Frame]:
    """Return the transfer and its frame, which mean nothing unless the status is SOLVED."""
    (r1, factor1), (r2, factor2) = rescaled(problem.r1), rescaled(problem.r2)
    across = exact_cross(r1, r2)
    status, momentum, long_way = orient(r1, r2, across, problem.direction, problem.normal)
    momentum, momentum_factor = rescaled(momentum)
    n1, n2, size = math.sqrt(dot(r1, r1)), math.sqrt(dot(r2, r2)), math.sqrt(dot(momentum, momentum))

    # The larger function of the half angle comes from the cosine, and the smaller from the exact sine.
    sine = 0.0 if is_zero(across) else size / (n1 * n2) / momentum_factor
    cosine = dot(r1, r2) / (n1 * n2)
    larger = math.sqrt((1 + abs(cosine)) / 2) if sine > 1e-8 else 1.0
    smaller = sine / (2 * larger)
    sin_half, cos_half = (smaller, larger) if cosine > 0 else (larger, smaller)

    ratio = n2 / n1 * (factor1 / factor2)
    rise = ratio - 1
    if problem.revs > 0 and abs(rise) + sin_half < _SHORT_CHORD:
        rise = _difference_of_squares(times(factor1 / factor2, r2), r1) / (n1 * n1 * (1 + ratio))
    chord = math.sqrt(rise**2 + 4 * ratio * sin_half**2)
    if not 1e-140 < chord < 1e140:
        chord = math.hypot(rise, 2 * math.sqrt(ratio) * sin_half)
    speed_unit = math.sqrt(problem.mu) * math.sqrt(factor1 / n1)
    tof = problem.tof * (speed_unit * (factor1 / n1))

    fault = check(problem)
    if fault != Status.SOLVED:
        status = fault
    elif status == Status.SOLVED and not (0 < ratio < math.inf and 0 < tof < math.inf):
        status = Status.OUT_OF_RANGE
    cos_half = -cos_half if long_way else cos_half
    transfer = Transfer(ratio, tof, chord, sin_half, cos_half, problem.revs, problem.path == HIGH, n1 / factor1, rise)
    return status, transfer, Frame(times(1 / n1, r1), times(1 / n2, r2), times(1 / size, momentum), speed_unit)


@inlined
def _difference_of_squares(a: Vector, b: Vector) -> float:
    """Return |a|² − |b|², for two vectors so close that their difference is exact."""
    return dot((a[0] - b[0], a[1] - b[1], a[2] - b[2]), (a[0] + b[0], a[1] + b[1], a[2] + b[2]))


@jit
def lift(motion: Motion, frame: Frame) -> Answer:
    """Express a kernel's result in the caller's axes and units."""
    if motion.status != Status.SOLVED:
        return refusal(motion.status, motion.iterations)
    v1 = _velocity(motion.radial1, motion.transverse1, frame.radial1, frame)
    v2 = _velocity(motion.radial2, motion.transverse2, frame.radial2, frame)
    if is_finite(v1) & is_finite(v2):
        return Answer(Status.SOLVED, motion.iterations, v1, v2)
    return refusal(Status.OUT_OF_RANGE, motion.iterations)


@inlined
def _velocity(radial: float, transverse: float, outward: Vector, frame: Frame) -> Vector:
    out, along = times(radial, outward), times(transverse, cross(frame.pole, outward))
    return times(frame.speed_unit, (out[0] + along[0], out[1] + along[1], out[2] + along[2]))
