"""Starting values of x, from rational models of T(x) that can be inverted in closed form."""

from math import pi, sqrt
from typing import NamedTuple

from lambertbench._compiler.fused import fma
from lambertbench.solvers._algorithms.precise.arithmetic import rough_inverse_cube_root, square
from lambertbench.solvers._machinery.kernel import inlined


class TimeAtZero(NamedTuple):
    """This holds √q, and T(0) without revolutions."""

    root_q: float
    time: float


class GuessTerms(NamedTuple):
    """This holds the guess if x > 0; and if x < 0, a measure r of the time, which runs from 0 to 1 with −x."""

    fast: float
    r: float
    upper: float
    """This is a bound on x."""


@inlined
def time_at_zero(lam: float, q: float) -> TimeAtZero:
    """Return T(0) = acos λ + λ √q without revolutions, to four digits of its distance from 0 or π."""
    m, root_q = abs(lam), sqrt(q)
    upper = fma(m * m, fma(m, -0.0658685, 0.2731272), fma(m, -0.5393959, 0.7592518))
    angle = root_q * fma(m * m, upper, fma(m, -0.9978972, 1.5707675))
    return TimeAtZero(root_q, (angle if lam > 0 else pi - angle) + lam * root_q)


@inlined
def straight_line_limit(lam: float, q: float) -> float:
    """Return the limit of x T(x) for large x, 1 − λ|λ|."""
    return q if lam > 0 else 1 + lam * lam


@inlined
def direct_guess_terms(time: float, lam: float, q: float, at_zero: float) -> GuessTerms:
    # x > 0: x = A/T + B + C T, exact at x = 0, x = 1 and infinity, and everywhere as the chord vanishes.
    limit = straight_line_limit(lam, q)
    top, bottom = 1.5 * (1 + lam if lam > 0 else limit), (1 + lam + lam * lam if lam > 0 else 1 - lam * lam * lam)
    over_zero = limit / at_zero
    c = top * (top - bottom * (1 + over_zero)) / (bottom * (at_zero * top - limit * bottom))
    over_both = over_zero / time
    fast = (at_zero - time) * (over_both - c)

    # x < 0: 1 − (π / (T − T(0) + π))^(2/3) runs from 0 to 1 with −x, and its slope at both ends is known.
    return GuessTerms(fast, _two_thirds_complement(abs(time - at_zero) * (1 / pi))[0], 2 + 2 * at_zero * over_both)


@inlined
def direct_guess(time: float, lam: float, q: float, zero: TimeAtZero, guess_terms: GuessTerms) -> float:
    """Guess the root without revolutions."""
    (root_q, at_zero), (fast, r, _) = zero, guess_terms
    first = r * fma(r * r, fma(r, fma(r, 1.5334, -4.456), 5.269), fma(r, -3.6786, 2.3364))  # _slow_root without gain
    gain = lam * lam * lam * first / ((sqrt(q + square(lam * first)) + root_q) * (1 + 3 * first if lam > 0 else 1.0))
    slow = -_slow_root(r, 4 / (3 * pi) * (1 + gain))
    return fast if time <= at_zero else slow


@inlined
def minimum_guess(lam: float, q: float, turns: float) -> float:
    """Guess where T′ = 0, that is 3 x T = 2 (1 − λ³ x / y), with T taken at zero."""
    root_q, at_zero = time_at_zero(lam, q)
    plain = 2 / (3 * (at_zero + turns))
    cube, p = lam * lam * lam, plain / root_q
    if lam > 0:
        return plain * rough_inverse_cube_root(1 + cube * p * (3 + 2 * p))
    p *= 1 - cube
    return plain * (1 - cube * p / sqrt(1 + square(lam * p)))


@inlined
def branch_guess(time: float, turns: float, end: float, quickest: float, least: float, curvature: float) -> float:
    """Guess the root between x = quickest, where T = least and T″ = curvature, and x = end, which is 1 or −1.

    The model of T^(−2/3) has the right value and curvature at the first, and the right value and slope at the second.
    """
    span = end - quickest
    r, rest = _two_thirds_complement(abs(time - least) / least)
    slope = 2 * abs(span) * square(rough_inverse_cube_root((turns if end > 0 else turns + pi) / least))
    flatness = 3 * least / (curvature * span * span)
    covered = slope * r + sqrt(square(slope * r) + 4 * flatness * r * rest)
    return quickest + span * (covered / (covered + 2 * rest))


@inlined
def _two_thirds_complement(excess: float) -> tuple[float, float]:
    """Return 1 − k and k, where k = (1 + excess)^(−2/3); each to about four digits of its own."""
    k = square(rough_inverse_cube_root(1 + excess))
    series = excess * fma(excess, fma(excess, 0.467, -5 / 9), 2 / 3)
    return (series if excess < 0.07 else 1 - k), k


@inlined
def _slow_root(r: float, b: float) -> float:
    """Find the X in [0, 1] with r = X (b + (1 − 2b) X) / (1 − b X)."""
    linear = b * (1 + r)
    return 2 * r / (linear + sqrt(linear * linear + 4 * (1 - 2 * b) * r) + 2.0**-1000)
