"""Where a velocity really leads: Kepler's problem in universal variables, in double-doubles."""

import math
from fractions import Fraction

import numpy as np

from lambertbench._compiler.callees import callee
from lambertbench._core.problems import Floats
from lambertbench._reference.fast.double_double import DoubleDouble, scaled, sqrt
from lambertbench._reference.fast.triangle import Vector, cross, dd_cross, dd_dot, dot

# Stumpff's c2 and c3 in powers of z, side by side. For |z| ≤ 1 they give 24 digits, and the later terms need no tail.
_SERIES = [[Fraction((-1) ** n, math.factorial(2 * n + order)) for order in (2, 3)] for n in range(12)]
_HEADS = np.array(_SERIES, float)
_TAILS = np.array([[float(term - Fraction(float(term))) for term in terms] for terms in _SERIES])
_TERMS, _DOUBLE_DOUBLE_TERMS = len(_SERIES), 5
"""The later terms are small enough to be summed in plain doubles."""

_LAST_STEP = 1e-7
"""A step this short, as a share of the time in which the motion changes, is a parabola to 21 digits."""
_STEPS = 400
"""A usual search takes one step. This only ends one that has to halve its way in from a wild answer."""
_FAR = 50.0
"""On the way in from more semi-major axes than this, and out again, the universal variables cancel."""


def store_misses(mu: Floats, r1: Floats, r2: Floats, tof: Floats, v1: Floats, v2: Floats, misses: Floats) -> None:
    for row in range(len(misses)):
        if not math.isfinite(v1[row, 0] + v1[row, 1] + v1[row, 2]):
            continue
        # Even powers of two, so that the units of speed and time are exact too.
        length = math.frexp(max(abs(r1[row, 0]), abs(r1[row, 1]), abs(r1[row, 2])))[1] // 2
        mass = math.frexp(mu[row])[1] // 2
        per_root, per_mass = math.ldexp(1.0, -length), math.ldexp(1.0, -mass)
        per_length, per_speed = per_root * per_root, per_mass / per_root
        misses[row] = _miss(
            mu[row] * per_mass * per_mass,
            _times(r1, row, per_length),
            _times(r2, row, per_length),
            tof[row] * per_length / per_speed,
            _times(v1, row, per_speed),
            _times(v2, row, per_speed),
        )


@callee
def _times(vectors: Floats, row: int, factor: float) -> Vector:
    return vectors[row, 0] * factor, vectors[row, 1] * factor, vectors[row, 2] * factor


@callee
def _miss(mu: float, r1: Vector, r2: Vector, tof: float, v1: Vector, v2: Vector) -> float:
    """`v2` only gives the first guess, which for a good answer is the last. NaN if the orbit overflows."""
    one = DoubleDouble(1.0, 0.0)
    root = sqrt(DoubleDouble(mu, 0.0))
    per_root, n1 = one / root, sqrt(dot(r1, r1))
    per_n1, time, sigma = one / n1, root * tof, dot(r1, v1) * per_root
    alpha = scaled(per_n1, 2.0) - dot(v1, v1) * (per_root * per_root)
    if -alpha.head * n1.head > _FAR and sigma.head < 0 and 2 * time.head * math.sqrt(-alpha.head) > n1.head:
        return _miss_by_periapsis(r1, r2, v1, per_n1, per_root, -alpha, sigma, time)
    guess = alpha.head * time.head + (r2[0] * v2[0] + r2[1] * v2[1] + r2[2] * v2[2]) * per_root.head - sigma.head
    low, high = 0.0, _greatest_anomaly(alpha.head, time.head)
    chi = DoubleDouble(guess if 0 < guess < high else min(time.head * per_n1.head, high / 2), 0.0)
    step = math.inf
    for _ in range(_STEPS):
        u1, u2, u3 = _universal_functions(chi, alpha)
        g = n1 * u1 + sigma * u2
        early, radius = (time - g - u3).head, (n1 + sigma * u1 + u2 * (one - n1 * alpha)).head
        if radius > 0 and early * early * (2 / radius + abs(alpha.head)) < (_LAST_STEP * radius) ** 2:
            # Lagrange's f and g, carried on for the time that is left.
            fall = 0.5 * (early / radius) ** 2 / radius
            f = one - u2 * per_n1
            f = f - (u1.head * per_n1.head * early / radius + fall * f.head)
            g = (g + ((1 - u2.head / radius) * early - fall * g.head)) * per_root
            return _distance(f * r1[0] + g * v1[0], f * r1[1] + g * v1[1], f * r1[2] + g * v1[2], r2)
        low, high = (chi.head, high) if early > 0 else (low, chi.head)
        newton = early / radius
        if low <= chi.head + newton <= high and 2 * abs(newton) < abs(step):
            chi, step = chi + newton, newton
        else:
            chi, step = DoubleDouble((low + high) / 2, 0.0), high - low
    return math.nan


@callee
def _miss_by_periapsis(
    r1: Vector, r2: Vector, v1: Vector,
    per_n1: DoubleDouble, per_root: DoubleDouble, per_a: DoubleDouble, sigma: DoubleDouble, time: DoubleDouble,
) -> float:  # fmt: skip
    """Find the miss on a hyperbola, by M = e sinh H − H. Nothing cancels, since H counts from the periapsis."""
    momentum, beta = cross(r1, v1), sqrt(per_a)
    p = dd_dot(momentum, momentum) * per_root * per_root
    e = sqrt(p * per_a + 1.0)
    mean = beta * (sigma + per_a * time) - _asinh(beta * sigma / e)
    sinh = (2 * abs(mean.head) + 4) / e.head  # above the root, from where Newton's steps only descend
    for _ in range(_STEPS):
        step = (e.head * sinh - math.asinh(sinh) - abs(mean.head)) / (e.head - 1 / math.hypot(1.0, sinh))
        if not step > 2e-16 * sinh:
            break
        sinh -= step
    rough = math.copysign(math.asinh(sinh), mean.head)
    anomaly = _asinh((mean + rough) / e)
    anomaly = anomaly + (anomaly - rough).head / (e.head * math.hypot(1.0, sinh) - 1)  # Newton's step
    # In the orbit's own axes, each end is at (x, u √p).
    u1, u2 = sigma / e, (mean + anomaly) / (beta * e)
    periapsis = p / (e + 1.0)
    x1 = periapsis - u1 * u1 / (sqrt(per_a * u1 * u1 + 1.0) + 1.0)
    x2 = periapsis - u2 * u2 / (sqrt(per_a * u2 * u2 + 1.0) + 1.0)
    f, g = (x1 * x2 + p * u1 * u2) * per_n1 * per_n1, (x1 * u2 - u1 * x2) * per_n1 * per_n1 * per_root
    ahead = dd_cross(momentum, r1)
    return _distance(f * r1[0] + g * ahead[0], f * r1[1] + g * ahead[1], f * r1[2] + g * ahead[2], r2)


@callee
def _asinh(value: DoubleDouble) -> DoubleDouble:
    rough = DoubleDouble(math.asinh(value.head), 0.0)
    sinh, cosh_less_one, _ = _universal_functions(rough, DoubleDouble(-1.0, 0.0))
    return rough + (value - sinh).head / (1 + cosh_less_one.head)


@callee
def _distance(x: DoubleDouble, y: DoubleDouble, z: DoubleDouble, r2: Vector) -> float:
    squared = (x - r2[0]).head ** 2 + (y - r2[1]).head ** 2 + (z - r2[2]).head ** 2
    return math.sqrt(squared / (r2[0] ** 2 + r2[1] ** 2 + r2[2] ** 2))


@callee
def _greatest_anomaly(alpha: float, time: float) -> float:
    """On an ellipse E and M part by at most 2. Otherwise t ≥ χ³ / 24, and cosh overflows."""
    if alpha > 0:
        return alpha * time + 2.001 / math.sqrt(alpha)
    return min(3 * max(math.sqrt(time), 1.0), 700 / math.sqrt(abs(alpha)))


@callee
def _universal_functions(chi: DoubleDouble, alpha: DoubleDouble) -> tuple[DoubleDouble, DoubleDouble, DoubleDouble]:
    """Find Battin's U1, U2 and U3 by series at a fraction of χ, which is then doubled."""
    doublings = 0
    while 1 < abs(alpha.head) * chi.head * chi.head < math.inf:
        chi, doublings = scaled(chi, 0.5), doublings + 1
    square = chi * chi
    z, rough2, rough3 = alpha * square, 0.0, 0.0
    for n in range(_TERMS - 1, _DOUBLE_DOUBLE_TERMS - 1, -1):
        rough2, rough3 = rough2 * z.head + _HEADS[n, 0], rough3 * z.head + _HEADS[n, 1]
    c2, c3 = DoubleDouble(rough2, 0.0), DoubleDouble(rough3, 0.0)
    for n in range(_DOUBLE_DOUBLE_TERMS - 1, -1, -1):
        c2, c3 = c2 * z + DoubleDouble(_HEADS[n, 0], _TAILS[n, 0]), c3 * z + DoubleDouble(_HEADS[n, 1], _TAILS[n, 1])
    u2, u3 = square * c2, square * chi * c3
    u1 = chi - alpha * u3
    for _ in range(doublings):
        both = u1 * u2
        u1, u2, u3 = scaled(u1 - alpha * both, 2.0), scaled(u1 * u1, 2.0), scaled(u3 + both, 2.0)
    return u1, u2, u3
