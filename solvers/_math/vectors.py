"""Three-vectors as tuples, with the exact products that decide a geometry."""

import math

import numpy as np

from lambertbench._compiler.fused import fma
from lambertbench.solvers._machinery.kernel import Vector, inlined, jit

_EXPONENT_BITS = 0x7FF << 52
_LEAST_NORMAL = 2.0**-1022


@inlined
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def times(k: float, a: Vector) -> Vector:
    return k * a[0], k * a[1], k * a[2]


@inlined
def is_zero(a: Vector) -> bool:
    return (a[0] == 0) & (a[1] == 0) & (a[2] == 0)


@inlined
def is_finite(a: Vector) -> bool:
    return (abs(a[0]) < math.inf) & (abs(a[1]) < math.inf) & (abs(a[2]) < math.inf)


@inlined
def rescaled(a: Vector) -> tuple[Vector, float]:
    """Return the vector times a power of two that brings it near one, which is exact, and that factor."""
    size = np.float64(max(max(abs(a[0]), abs(a[1])), max(abs(a[2]), _LEAST_NORMAL)))
    factor = 0.5 / float(np.int64(size.view(np.int64) & _EXPONENT_BITS).view(np.float64))
    return times(factor, a), factor


@inlined
def exact_cross(a: Vector, b: Vector) -> Vector:
    """Return a × b, each component right to its last bits, and zero only if it is exactly so."""
    return _minor(a[1], b[2], a[2], b[1]), _minor(a[2], b[0], a[0], b[2]), _minor(a[0], b[1], a[1], b[0])


@jit
def exact_triple(a: Vector, b: Vector, c: Vector) -> float:
    """Return a number with exactly the sign of (a × b) · c, from Shewchuk's sums without rounding."""
    parts = np.empty(24)
    count = 0
    for term in range(6):
        k, sign = term // 2, 1 - 2 * (term % 2)
        for half in _product(sign * a[(k + 3 + sign) % 3], b[(k + 3 - sign) % 3]):
            for carry in _product(half, c[k]):
                for i in range(count):
                    total = carry + parts[i]
                    taken = total - carry
                    parts[i] = (carry - (total - taken)) + (parts[i] - taken)
                    carry = total
                parts[count] = carry
                count += 1
    while count > 1 and parts[count - 1] == 0:
        count -= 1
    return float(parts[count - 1])


@inlined
def _minor(a: float, b: float, c: float, d: float) -> float:
    (left, left_error), (right, right_error) = _product(a, b), _product(c, d)
    return ((left - right) + left_error) - right_error


@inlined
def _product(a: float, b: float) -> tuple[float, float]:
    """Return the rounded value, and what the rounding dropped."""
    return a * b, fma(a, b, -(a * b))
