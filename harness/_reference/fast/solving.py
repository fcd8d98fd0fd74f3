"""One problem from end to end, in units that are a power of two from its own."""

import math

from lambertbench._compiler.callees import callee
from lambertbench._core.problems import LOW, Codes, Floats, Integers, Mask
from lambertbench._reference.fast.double_double import DoubleDouble, scaled, sqrt
from lambertbench._reference.fast.flight_time import TimeEquation, fine_point
from lambertbench._reference.fast.jacobian import Units, store_jacobian
from lambertbench._reference.fast.roots import NOISE, direct_start, fraction_to_pole, polish, quickest, search
from lambertbench._reference.fast.sensitivity import condition_number, error_bound
from lambertbench._reference.fast.triangle import Vector, dd_dot, orientation, triangle_of
from lambertbench._reference.fast.velocities import components_at, store_velocity

CERTIFIED_PER_CONDITION, CERTIFIED_AT_MOST = 1e-27, 1e-18
"""An answer is kept if its error bound is under both: the first times max(condition, 1), and the second."""

_SMALLEST = 2.0**-250
"""Beside numbers near one, anything smaller could underflow in a product that is meant to be exact."""

Inputs = tuple[Floats, Floats, Floats, Floats, Integers, Codes, Codes, Floats]
Outputs = tuple[Floats, Floats, Floats, Floats, Floats, Mask, Floats, Mask]


@callee
def solve_row(problems: Inputs, answers: Outputs, jacobians: Floats | None, row: int) -> bool:
    """Fill in a blank row, and say whether it can be certified. Every test is written so that NaN fails it."""
    mus, r1s, r2s, tofs, revs, directions, paths, normals = problems
    v1, v2, v1_tail, v2_tail, conditions, exists, min_tofs, _ = answers

    length_exponent, mu_exponent = _even_exponent(max(_size(r1s, row), _size(r2s, row))), _even_exponent(mus[row])
    time_exponent = (3 * length_exponent - mu_exponent) // 2
    (r1, r1_is_safe), (r2, r2_is_safe) = _rescaled(r1s, row, length_exponent), _rescaled(r2s, row, length_exponent)
    normal, normal_is_safe = _rescaled(normals, row, _even_exponent(_size(normals, row)))
    if not (r1_is_safe and r2_is_safe and normal_is_safe and revs[row] < 2**53):
        return False

    axis, sense, opposite = orientation(r1, r2, directions[row], normal)
    if sense == 0:
        return True
    axis_length = sqrt(dd_dot(axis, axis))
    if not (axis_length.head > _SMALLEST and abs(sense) == 1):
        return False
    triangle = triangle_of(r1, r2, DoubleDouble(0.0, 0.0) if opposite else axis_length, sense)

    lam, k, laps = triangle.lam, triangle.k, float(revs[row])
    curve = TimeEquation(lam.head, k.head, laps)
    gamma = sqrt(triangle.s * (math.ldexp(mus[row], -mu_exponent) / 2))
    time_unit = scaled(triangle.s * triangle.s / gamma, 0.5)
    time = DoubleDouble(math.ldexp(tofs[row], -time_exponent), 0.0) / time_unit
    if laps:
        quick, pole = quickest(curve), 1.0 if paths[row] == LOW else -1.0
        least = fine_point(lam, k, laps, DoubleDouble(quick, 0.0))[0]
        min_tofs[row] = _rounded_up(least * time_unit, time_exponent)
        if not tofs[row] >= min_tofs[row]:
            return bool(tofs[row] < min_tofs[row])
        start = quick + (pole - quick) * fraction_to_pole((time - least).head / least.head)
    else:
        quick, pole, start = 1 + 4 / time.head, -1.0, direct_start(curve, time.head)

    root = polish(lam, k, laps, time, search(curve, time.head, start, quick, pole), quick)
    parts = components_at(triangle, root.x)
    condition, error = condition_number(triangle, root, parts), error_bound(triangle, root, parts)
    is_on_branch = (root.x.head - quick) * pole > 0 and (root.x - pole).head * pole < 0
    is_accurate = error < CERTIFIED_PER_CONDITION * max(condition, 1.0) and error < CERTIFIED_AT_MOST
    if not (is_on_branch and is_accurate and condition < math.inf and time.head > _SMALLEST):
        return False

    speed_unit = math.ldexp(1.0, length_exponent - time_exponent)
    forward = scaled(parts.transverse / axis_length, sense)
    scale1, scale2 = gamma / (triangle.n1 * triangle.n1), gamma / (triangle.n2 * triangle.n2)
    store_velocity(r1, axis, scale1 * parts.radial1, scale1 * forward, speed_unit, v1, v1_tail, row)
    store_velocity(r2, axis, scale2 * parts.radial2, scale2 * forward, speed_unit, v2, v2_tail, row)
    if jacobians is not None:  # noqa: SIM102 (numba drops this branch, if it stands alone)
        if not opposite:
            inverse = DoubleDouble(sense, 0.0) / axis_length
            per_length, per_time = math.ldexp(1.0, -time_exponent), math.ldexp(1.0, length_exponent - 2 * time_exponent)
            units = Units(gamma, math.ldexp(tofs[row], -time_exponent), per_length, per_time)
            upward = axis[0] * inverse, axis[1] * inverse, axis[2] * inverse
            store_jacobian(triangle, laps, time, root.x, parts, (r1, r2), upward, units, jacobians[row])
            if not 1e-250 < min(per_length, per_time) <= max(per_length, per_time) < 1e250:
                return False
    conditions[row], exists[row] = condition, True
    return 1e-280 < _size(v1, row) < 1e300 and 1e-280 < _size(v2, row) < 1e300


@callee
def _size(vectors: Floats, row: int) -> float:
    return float(max(abs(vectors[row, 0]), abs(vectors[row, 1]), abs(vectors[row, 2])))


@callee
def _even_exponent(value: float) -> int:
    """Return an exponent that is even, so that the units of time and speed are powers of two as well."""
    return math.frexp(value)[1] // 2 * 2


@callee
def _rescaled(vectors: Floats, row: int, exponent: int) -> tuple[Vector, bool]:
    factor, is_safe = math.ldexp(1.0, -exponent), exponent > -1000
    for i in range(3):
        if vectors[row, i] != 0 and abs(vectors[row, i]) * factor < _SMALLEST:
            is_safe = False
    return (vectors[row, 0] * factor, vectors[row, 1] * factor, vectors[row, 2] * factor), is_safe


@callee
def _rounded_up(value: DoubleDouble, exponent: int) -> float:
    """Return the least double at or above value × 2^exponent, or NaN where rounding errors could have chosen it."""
    above = math.ldexp(math.nextafter(value.head, math.inf) if value.tail > 0 else value.head, exponent)
    return above if abs(value.tail) > 16 * NOISE * value.head and 1e-300 < above < math.inf else math.nan
