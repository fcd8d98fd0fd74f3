"""Multiple-precision numbers and vectors, and a root finder that cannot fail."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from mpmath import MPContext

Real: TypeAlias = Any
Vector: TypeAlias = list[Real]

mp = MPContext()
"""We keep a context of our own, since the precision of `mpmath.mp` belongs to the user."""


def cross(a: Vector, b: Vector) -> Vector:
    """`fdot` rounds only its sum, so nearly parallel vectors lose nothing."""
    return [mp.fdot([a[k - 2], -a[k - 1]], [b[k - 1], b[k - 2]]) for k in range(3)]


def norm(a: Vector) -> Real:
    return mp.sqrt(mp.fdot(a, a))


def unit(a: Vector, sign: int = 1) -> Vector:
    scale = sign / norm(a)
    return [scale * component for component in a]


def distance(a: Vector, b: Vector) -> Real:
    return norm([p - q for p, q in zip(a, b, strict=True)])


def nearest_double(value: Real) -> float:
    """Round by way of a fraction, because mpmath rounds a subnormal twice."""
    mantissa, exponent = mp.frexp(value)
    try:
        return float(int(mp.ldexp(mantissa, mp.prec)) * Fraction(2) ** int(exponent - mp.prec))
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def head_and_tail(value: Real) -> tuple[float, float]:
    head = nearest_double(value)
    return head, nearest_double(value - head) if math.isfinite(head) else 0.0


def rounded_up(value: Real) -> float:
    nearest = nearest_double(value)
    return nearest if nearest >= value else math.nextafter(nearest, math.inf)


def root(function: Callable[[Real], tuple[Real, Real]], negative: Real, positive: Real, start: Real) -> Real:
    """Find the zero between the points where `function`, which returns a value and a slope, is negative and positive.

    Newton's step is taken only if it stays in the bracket and is under half the last; otherwise the bracket is halved.
    So the steps shrink to nothing, whatever the function.
    """
    resolution = mp.ldexp(1, -3 * mp.prec // 4)
    x = start if min(negative, positive) < start < max(negative, positive) else (negative + positive) / 2
    step = positive - negative
    while abs(step) > resolution:
        value, slope = function(x)
        negative, positive = (x, positive) if value < 0 else (negative, x)
        newton = -value / slope if slope else mp.inf
        is_safe = 2 * abs(newton) < abs(step) and min(negative, positive) <= x + newton <= max(negative, positive)
        step = newton if is_safe else (negative + positive) / 2 - x
        x += step
    return x
