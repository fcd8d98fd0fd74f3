"""The flight time T(x), in units of sqrt(s³ / 2 mu): roughly, in doubles, and finely, in double-doubles.

With E = 1 - x², y² = 1 - λ² E, η = y - λx, sin ψ = η sqrt(E) and cos ψ = λ + xη, Lagrange's equation is

    T = (ψ - sin ψ) / E^(3/2)  +  (1 + λ)(y - x) / E  +  revs π / E^(3/2)

No term is negative, so nothing cancels. Below they are called the segment, the lead and the laps.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lambertbench._compiler.callees import callee
from lambertbench._reference.fast.double_double import DoubleDouble, scaled, sqrt

PI_TAIL = 1.2246467991473532e-16
"""This is what π loses when it is rounded to a double."""
NEAR_PARABOLA = 0.004
"""Within this |E| the closed forms in doubles cancel, and give way to the series."""

# (ψ - sin ψ) / sin³ψ, in powers of w = sin²ψ. For |w| ≤ 1/64 these terms give 32 digits, and the later need no tail.
_SERIES = [Fraction(math.comb(2 * n, n), 4**n * (2 * n + 1)) for n in range(1, 18)]
_HEADS = np.array([float(term) for term in _SERIES])
_TAILS = np.array([float(term - Fraction(float(term))) for term in _SERIES])
_TERMS, _DOUBLE_DOUBLE_TERMS, _SERIES_RANGE = len(_SERIES), 8, 1 / 64
"""Within that range 17 terms give 32 digits, and those after the eighth are small enough for plain doubles."""


class TimeEquation(NamedTuple):
    """This is what T(x) depends on, in doubles."""

    lam: float
    k: float
    revs: float


class TimeEvaluation(NamedTuple):
    x: float
    y: float
    eta: float
    e: float
    time: float


@callee
def rough_point(curve: TimeEquation, x: float) -> TimeEvaluation:
    lam, k, revs = curve
    e, y = (1 - x) * (1 + x), math.sqrt(k + lam * lam * x * x)
    eta = k / (y + lam * x) if lam * x > 0 else y - lam * x
    root = math.sqrt(abs(e))
    sine = eta * root
    if x > 0 and abs(e) < NEAR_PARABOLA:
        segment = eta * eta * eta * _series(eta * eta * e, 0)[0]
    else:
        segment = ((math.atan2(sine, lam + x * eta) if e > 0 else math.asinh(sine)) - sine) / (e * root)
    laps = revs * math.pi / (e * root) if revs else 0.0
    lead = (1 + lam if lam > 0 else k / (1 - lam)) * (k / (x + y) if x > 0 else (y - x) / e)
    return TimeEvaluation(x, y, eta, e, segment + lead + laps)


@callee
def fine_point(lam: DoubleDouble, k: DoubleDouble, revs: float, x: DoubleDouble) -> tuple[DoubleDouble, TimeEvaluation]:
    """Return T to 32 digits, and the same point in doubles."""
    e, lam_x = (-x + 1.0) * (x + 1.0), lam * x
    y = sqrt(k + lam_x * lam_x)
    eta = k / (y + lam_x) if lam_x.head > 0 else y - lam_x
    lead = (lam + 1.0 if lam.head > 0 else k / (-lam + 1.0)) * (k / (x + y) if x.head > 0 else (y - x) / e)
    time = _fine_segment(eta, lam + x * eta, e) + lead
    if revs:
        time = time + DoubleDouble(math.pi, PI_TAIL) * revs / (e * sqrt(e))
    return time, TimeEvaluation(x.head, y.head, eta.head, e.head, time.head)


@callee
def _fine_segment(q: DoubleDouble, cosine: DoubleDouble, e: DoubleDouble) -> DoubleDouble:
    """Return (ψ - sin ψ) / E^(3/2), from q = sin ψ / sqrt(E): the same arithmetic on every conic.

    Archimedes' way: a segment is a triangle and two segments of half the angle. Halve until the series is short.
    """
    triangles, count = DoubleDouble(0.0, 0.0), 1.0
    plus = cosine + 1.0 if cosine.head > 0 else q * q * e / (-cosine + 1.0)  # 1 + cos ψ
    while plus.head < 1 or _SERIES_RANGE < abs(q.head * q.head * e.head) < math.inf:
        cosine = sqrt(scaled(plus, 0.5))
        q, plus, count = scaled(q / cosine, 0.5), cosine + 1.0, 2 * count
        triangles = triangles + scaled(q * q * q / plus, count)
    w = q * q * e
    series = DoubleDouble(_series(w.head, _DOUBLE_DOUBLE_TERMS)[0], 0.0)
    for n in range(_DOUBLE_DOUBLE_TERMS - 1, -1, -1):
        series = series * w + DoubleDouble(_HEADS[n], _TAILS[n])
    return triangles + scaled(q * q * q * series, count)


@callee
def _series(w: float, first: int) -> tuple[float, float]:
    """Sum the series from its term `first` on, without their common power of w, and find its slope."""
    value = slope = 0.0
    for n in range(_TERMS - 1, first - 1, -1):
        value, slope = value * w + _HEADS[n], slope * w + value
    return value, slope


@callee
def derivatives(curve: TimeEquation, point: TimeEvaluation) -> tuple[float, float, float]:
    """Return dT/dx, a bound on its relative error, and d²T/dx², which only speeds up the search."""
    (lam, k, revs), (x, y, eta, e, time) = curve, point
    if x > 0 and abs(e) < NEAR_PARABOLA and not revs:
        series, series_slope = _series(eta * eta * e, 0)
        segment_slope = -eta * eta * eta * (3 * lam * series + 2 * eta * eta * (lam + x * eta) * series_slope) / y
        lead = time - eta * eta * eta * series
        slope, cancellation = segment_slope - lead * (1 + lam * lam * x / y) / (x + y), 4.0
    else:
        rest = eta + lam * x * k if lam * x > 0 else y - lam * lam * lam * x
        slope = (3 * time * x - 2 * rest / y) / e
        cancellation = 1 + abs(3 * time * x / (e * slope))
    bend = (3 * time + 5 * x * slope + 2 * k * (lam / y) ** 3) / e if revs or x < 0 or abs(e) > 1e-9 else 0.0
    return slope, 2.0**-51 * cancellation, bend


@callee
def fine_slope(lam: DoubleDouble, k: DoubleDouble, revs: float, x: DoubleDouble, time: DoubleDouble) -> DoubleDouble:
    """Return dT/dx by the formulas of `derivatives`, to 29 digits or more. `time` is T at x."""
    e, lam_x = (-x + 1.0) * (x + 1.0), lam * x
    y = sqrt(k + lam_x * lam_x)
    eta = k / (y + lam_x) if lam_x.head > 0 else y - lam_x
    if revs or x.head < 0 or abs(e.head) >= _SERIES_RANGE / 4:
        return (time * x * 3.0 - scaled((eta + lam_x * k) / y, 2.0)) / e
    w, series, series_slope = eta * eta * e, DoubleDouble(0.0, 0.0), DoubleDouble(0.0, 0.0)
    for n in range(_TERMS - 1, -1, -1):
        series, series_slope = series * w + DoubleDouble(_HEADS[n], _TAILS[n]), series_slope * w + series
    cube = eta * eta * eta
    segment = cube * (lam * series * 3.0 + scaled(eta * eta * (lam + x * eta) * series_slope, 2.0))
    return -(segment + (time - cube * series) * (y + lam * lam_x) / (x + y)) / y
