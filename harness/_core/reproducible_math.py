"""Elementary functions that give the same bits on every machine.

The C library's and numpy's own differ in the last place between processors and versions. These use only operations that
IEEE 754 rounds correctly, in a fixed order, and are good to a few units in the last place. Baselines depend on their
every bit, so they must never change.
"""

from collections.abc import Sequence
from math import factorial

import numpy as np

from lambertbench._core.problems import Floats

LN2 = 0.6931471805599453
_SINE = [(-1) ** k / factorial(2 * k + 1) for k in range(1, 9)]
_COSINE = [(-1) ** k / factorial(2 * k) for k in range(9)]
_EXPONENTIAL = [1 / factorial(k) for k in range(14)]
_ODD_RECIPROCALS = [1 / (2 * k + 1) for k in range(12)]
"""Each of these series has enough terms for a double, over the range to which its argument is reduced."""


def polynomial(coefficients: Sequence[float], x: Floats) -> Floats:
    """Evaluate by Horner's rule. The constant term comes first."""
    total = x * coefficients[-1]
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= x
    total += coefficients[0]
    return total


def sincos(radians: Floats) -> tuple[Floats, Floats]:
    quarters = np.rint(radians / (np.pi / 2))
    return _sincos(quarters, radians - quarters * (np.pi / 2))


def sincos_deg(degrees: Floats) -> tuple[Floats, Floats]:
    """Return the sine and cosine, which are exactly 0 and ±1 at multiples of 90°."""
    quarters = np.rint(degrees / 90)
    return _sincos(quarters, (degrees - quarters * 90) * (np.pi / 180))


def _sincos(quarters: Floats, rest: Floats) -> tuple[Floats, Floats]:
    square = rest * rest
    sine, cosine = rest + rest * square * polynomial(_SINE, square), polynomial(_COSINE, square)
    quadrant = (quarters - 4 * np.floor(quarters / 4)).astype(np.intp)
    turn_sine, turn_cosine = np.take((0.0, 1.0, 0.0, -1.0), quadrant), np.take((1.0, 0.0, -1.0, 0.0), quadrant)
    # Adding zero turns -0.0 into 0.0, whose sign a solver's atan2 would see.
    return sine * turn_cosine + cosine * turn_sine + 0.0, cosine * turn_cosine - sine * turn_sine + 0.0


def exp2(x: Floats) -> Floats:
    whole = np.rint(x)
    return np.ldexp(polynomial(_EXPONENTIAL, (x - whole) * LN2), whole.astype(np.int32))


def log2(x: Floats) -> Floats:
    _, exponent = np.frexp(x * 0.7071067811865476)
    mantissa = np.ldexp(x, -exponent)
    z = (mantissa - 1) / (mantissa + 1)
    logarithm: Floats = exponent + z * polynomial(_ODD_RECIPROCALS, z * z) * (2 / LN2)
    return logarithm


def angle_of(sine: Floats, cosine: Floats) -> Floats:
    """Return the angle in [0, π] of a point on the upper half of the unit circle."""
    tangent = sine / (1 + np.abs(cosine))
    for _ in range(2):
        tangent = tangent / (1 + np.sqrt(1 + tangent * tangent))
    acute = 8 * tangent * polynomial(_ODD_RECIPROCALS, -tangent * tangent)
    angle: Floats = np.where(cosine < 0, np.pi - acute, acute)
    return angle
