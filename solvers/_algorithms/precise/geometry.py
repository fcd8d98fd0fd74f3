"""From a problem to Lancaster's λ and T, and from x back to velocities.

Unless a problem is moderate, it is `scaled`: powers of two are split off every input and put back last, so no choice of
units overflows or costs a rounding. Where `scaled` is a constant False, the compiler drops all of that.
"""

from math import sqrt
from typing import NamedTuple

from lambertbench._compiler.fused import fma
from lambertbench.solvers._algorithms.precise.arithmetic import (
    even_exponent,
    exponent,
    factors_of_two_to,
    square,
    two_to,
)
from lambertbench.solvers._algorithms.precise.flight_time import Curve, point_at
from lambertbench.solvers._algorithms.precise.guesses import straight_line_limit
from lambertbench.solvers._machinery.kernel import HIGH, Problem, Vector, inlined
from lambertbench.solvers._math.vectors import cross, dot, exact_cross, is_zero, times

GREATEST_RATIO_EXPONENT = 500
"""Beyond this, the square of the smaller radius would underflow in the units of the larger."""
LEAST_CHORD = 2.0**-960
"""A shorter chord, over the semi-perimeter, would lose digits among the subnormal numbers."""


class Ends(NamedTuple):
    """The ends are r1 = a 2^e1 and r2 = b 2^e2. They come with a × b."""

    a: Vector
    b: Vector
    e1: int
    e2: int
    across: Vector


class Sides(NamedTuple):
    """This is the triangle, in units of the greater of 2^e1 and 2^e2."""

    a_weight: float
    b_weight: float
    """The weights are n1 |a| and n2 |b|, where n1 and n2 are the radii."""
    both: float
    """This is n1 + n2."""
    rise: float
    """This is n1 − n2."""
    sin_half: float
    cos_half: float
    """These are √(n1 n2) times the functions of half the angle, the short way."""
    pole: Vector


class Goal(NamedTuple):
    """Find the x at which the curve has this time; with revolutions, on the side of its minimum where x = end."""

    curve: Curve
    time: float
    end: float


class Scales(NamedTuple):
    in_range: bool
    rate: float
    rate_exponent: int
    """T = tof × rate × 2^rate_exponent."""


class ScaledFrame(NamedTuple):
    """The velocities are (radial × a + transverse × pole × a) × k1 × 2^speed_exponent, and likewise with b and k2."""

    a: Vector
    b: Vector
    pole: Vector
    one_plus_rho: float
    one_minus_rho: float
    sigma: float
    k1: float
    k2: float
    speed_exponent: int


Flattened = tuple[Goal, ScaledFrame, Scales]


@inlined
def near_one(vector: Vector, scaled: bool) -> tuple[Vector, int]:
    """Return the vector divided by 2^e, and that even e."""
    e = even_exponent(max(abs(vector[0]), max(abs(vector[1]), abs(vector[2])))) if scaled else 0
    return times(two_to(-e), vector), e


@inlined
def ends_of(r1: Vector, r2: Vector, scaled: bool) -> Ends:
    (a, e1), (b, e2) = near_one(r1, scaled), near_one(r2, scaled)
    return Ends(a, b, e1, e2, exact_cross(a, b))


@inlined
def is_moderate(problem: Problem, across: Vector) -> bool:
    """Say whether mu, the ends and the time are valid, and far from any overflow. T is then within 2^±70."""
    mu, tof, a2, b2 = problem.mu, problem.tof, dot(problem.r1, problem.r1), dot(problem.r2, problem.r2)
    far2 = max(a2, b2)
    reach, room = square(tof * tof * mu), far2 * far2 * far2
    sizes = (min(min(mu, tof), min(a2, b2)) > 2.0**-140) & (max(max(mu, tof), far2) < 2.0**140)
    return sizes & (reach < room * 2.0**260) & (room < reach * 2.0**260) & (dot(across, across) > 2.0**-400)


@inlined
def sides_of(ends: Ends, momentum: Vector, scaled: bool) -> Sides:
    """`momentum` has the direction of the angular momentum, and is ± ends.across unless that is zero."""
    a, b, e1, e2, across = ends
    e = max(e1, e2)
    f1, f2, mean_f = two_to(e1 - e), two_to(e2 - e), two_to((e1 + e2 - 2 * e) >> 1)
    a2, b2 = dot(a, a), dot(b, b)
    a_length, b_length = sqrt(a2), sqrt(b2)
    both = a_length * f1 + b_length * f2
    momentum, e_momentum = near_one(momentum, scaled)
    size = sqrt(dot(momentum, momentum))

    # The larger function of half the angle comes from the cosine, and the smaller from the exact sine.
    along = dot(a, b)
    larger = sqrt(0.5 * fma(a_length, b_length, abs(along)))
    smaller = 0.0 if scaled & is_zero(across) else size / (2 * larger) * two_to(e_momentum)
    sin_half, cos_half = mean_f * (smaller if along > 0 else larger), mean_f * (larger if along > 0 else smaller)

    # n1 − n2 = (r1 − r2) · (r1 + r2) / (n1 + n2), which keeps its digits when the chord is tiny.
    p, r = times(f1, a), times(f2, b)
    rise = dot((p[0] - r[0], p[1] - r[1], p[2] - r[2]), (p[0] + r[0], p[1] + r[1], p[2] + r[2])) / both
    return Sides(a2 * f1, b2 * f2, both, rise, sin_half, cos_half, times(1 / size, momentum))


@inlined
def flatten(problem: Problem, ends: Ends, sides: Sides, long_way: bool, scaled: bool) -> Flattened:
    a, b, e1, e2, _ = ends
    a_weight, b_weight, both, rise, sin_half, cos_half, pole = sides
    e = max(e1, e2)
    chord = _hypotenuse(rise, 2 * sin_half, scaled)
    s = 0.5 * (both + chord)
    lam, q = (-cos_half if long_way else cos_half) / s, chord / s
    per_chord = 1 / chord
    sigma, more = 2 * sin_half * per_chord, fma(abs(rise), per_chord, 1.0)
    less = sigma * sigma / more

    e_mu, e_tof = (even_exponent(problem.mu), even_exponent(problem.tof)) if scaled else (0, 0)
    gamma = sqrt(0.5 * s * (problem.mu * two_to(-e_mu)))
    rate, rate_exponent = 2 * gamma / (s * s), (e_mu - 3 * e) >> 1
    time, haste = problem.tof * two_to(-e_tof) * rate, 0
    if scaled:
        time, haste = _time_in_range(time, e_tof + rate_exponent, lam, q, problem.revs)
    goal = Goal(Curve(lam, q, float(problem.revs)), time, -1.0 if problem.path == HIGH else 1.0)

    k1, k2 = gamma / a_weight, gamma / b_weight
    one_plus_rho, one_minus_rho = (more if rise > 0 else less), (less if rise > 0 else more)
    frame = ScaledFrame(a, b, pole, one_plus_rho, one_minus_rho, sigma, k1, k2, ((e_mu - e) >> 1) + haste)
    in_range = (abs(e1 - e2) <= GREATEST_RATIO_EXPONENT) & (q >= LEAST_CHORD)
    return goal, frame, Scales(in_range, rate, rate_exponent)


@inlined
def velocities(x: float, curve: Curve, frame: ScaledFrame, scaled: bool) -> tuple[Vector, Vector]:
    """Apply Gooding's formulas. Where a radial part cancels, the transverse part is at least as large as its terms."""
    _, _, y, _, zeta = point_at(x, curve)
    lam_y, transverse = curve.lam * y, frame.sigma * zeta
    radial1 = fma(lam_y, frame.one_minus_rho, -(x * frame.one_plus_rho))
    radial2 = fma(x, frame.one_minus_rho, -(lam_y * frame.one_plus_rho))
    power = frame.speed_exponent if scaled else 0
    v1 = _velocity(frame.k1 * radial1, frame.k1 * transverse, frame.a, frame.pole, power)
    return v1, _velocity(frame.k2 * radial2, frame.k2 * transverse, frame.b, frame.pole, power)


@inlined
def _velocity(radial: float, transverse: float, outward: Vector, pole: Vector, power: int) -> Vector:
    (x, y, z), on = outward, times(transverse, cross(pole, outward))
    first, second = factors_of_two_to(power)
    # Adding zero turns −0.0, which looks like a fault in a planar problem, into 0.0.
    velocity = fma(radial, x, on[0]) + 0.0, fma(radial, y, on[1]) + 0.0, fma(radial, z, on[2]) + 0.0
    return times(second, times(first, velocity))


@inlined
def _time_in_range(mantissa: float, power: int, lam: float, q: float, revs: int) -> tuple[float, int]:
    """Bring T = mantissa × 2^power to where x is a double. Returns it, and the power of two by which that slows it.

    At the upper limit x is within a rounding of ±1. At the lower, gravity is far below a rounding, and speed ∝ 1 / T.
    """
    own = exponent(mantissa)
    floor = max(exponent(straight_line_limit(lam, q)) - 300, -1010)
    time = mantissa * two_to(-own) * two_to(min(max(power + own, floor), 200))
    return min(time, (float(revs) + 1) * 2.0**78), max(floor - (power + own), 0)


@inlined
def _hypotenuse(a: float, b: float, scaled: bool) -> float:
    tiny = scaled & (abs(a) + abs(b) < 2.0**-400)
    up, down = (2.0**600 if tiny else 1.0), (2.0**-600 if tiny else 1.0)
    return sqrt(square(a * up) + square(b * up)) * down
