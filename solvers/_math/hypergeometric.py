"""Gauss's Q(x) = (2ψ − sin 2ψ) / sin³ψ = 4/3 F(3, 1; 5/2; x), where x = sin²(ψ/2), and his ξ(x).

R. H. Battin, MIT 16.346 Astrodynamics, lecture 13 (2008). Each form serves where it is both quick and exact.
"""

import math
from collections.abc import Callable

from lambertbench.solvers._machinery.kernel import EPSILON, jit

SERIES_BELOW = 0.1
"""The series gains a digit a term for |x| up to here. It crawls towards |x| = 1, and diverges beyond."""
_FRACTION_FROM, _FRACTION_TO = -3.0, 0.6
"""Outside, ψ is large: the closed form loses nothing, and the continued fraction needs ever more levels."""
_MOST_TERMS = 1000
"""A sum that has not converged after so many terms is too near |x| = 1 ever to be of use."""
_NEWTON_STEPS = 100
"""Newton's method needs only a few steps here. The limit just makes sure that the loop ends."""


@jit
def q(x: float) -> float:
    if abs(x) < SERIES_BELOW:
        return q_series(x)
    return q_fraction(x) if _FRACTION_FROM < x < _FRACTION_TO else q_closed(x)


@jit
def xi(x: float) -> float:
    return xi_fraction(x) if _FRACTION_FROM < x < _FRACTION_TO else xi_closed(x)


@jit
def q_slope(cosine: float, sin2: float, Q: float) -> float:
    """Return dQ/dx, from cos ψ and sin²ψ."""
    if cosine > 0 and abs(sin2) < 1e-8:  # on the parabola the formula is 0 / 0
        return 8 / 5
    return (8 - 6 * cosine * Q) / sin2


@jit
def inverse_q(Q: float) -> float:
    """Find the x at which Q(x) = Q, by Newton's method on Q^(−2/3).

    That is concave in x, and meets zero at x = 1 with a slope of −(4/π)^(2/3). So from the tangent there, every step
    falls short of the root.
    """
    x = 1 - math.pow(math.pi / (4 * Q), 2 / 3)
    for _ in range(_NEWTON_STEPS):
        if not x < 1:
            break
        here = q(x)
        step = 1.5 * here * (1 - math.pow(here / Q, 2 / 3)) / q_slope(1 - 2 * x, 4 * x * (1 - x), here)
        x += step
        if abs(step) <= math.sqrt(EPSILON) * (1 - x) + EPSILON:  # the next would be its square, or only rounding
            break
    return x


@jit
def q_series(x: float) -> float:
    total = term = 1.0
    for n in range(_MOST_TERMS):
        term *= (2 * n + 6) / (2 * n + 5) * x
        total += term
        if abs(term) < EPSILON / 4:
            break
    return 4 / 3 * total


@jit
def q_fraction(x: float) -> float:
    return 4 / 3 * continued_fraction(_gamma, 1, -x)


@jit
def q_closed(x: float) -> float:
    """Evaluate Q in closed form, which for x < 0 has hyperbolic functions."""
    sine, cosine = 2 * math.sqrt(abs(x) * (1 - x)), 1 - 2 * x
    if x > 0:
        return 2 * (math.atan2(sine, cosine) - sine * cosine) / sine**3
    return 2 * (sine * cosine - math.asinh(sine)) / sine**3


@jit
def xi_fraction(x: float) -> float:
    return 2 / 35 * x**2 / (2 / 35 * x + 1 / continued_fraction(_gamma, 3, -x))


@jit
def xi_closed(x: float) -> float:
    return x - 5 / 6 + 10 / (9 * q_closed(x))


@jit
def continued_fraction(c: Callable[[int], float], first: int, z: float) -> float:
    """Sum 1 / (1 + c(first) z / (1 + c(first + 1) z / ...)) from the top, as a series that stops when it is exact."""
    total = term = ratio = 1.0
    for n in range(first, first + _MOST_TERMS):
        level = c(n) * z * ratio
        ratio = 1 / (1 + level)
        term *= -level * ratio
        total += term
        if abs(term) <= EPSILON / 4 * abs(total):
            return total
    return math.nan


@jit
def _gamma(n: int) -> float:
    return ((n + 2) * (n + 5) if n % 2 else n * (n - 3)) / ((2 * n + 1) * (2 * n + 3))
