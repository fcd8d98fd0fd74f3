"""Lancaster and Blanchard's flight time T(x), without cancellation and without a branch that cannot be a select.

Throughout, u = 1 − x².
"""

from math import log, pi, sqrt
from typing import NamedTuple

import numpy as np

from lambertbench.solvers._algorithms.precise.arithmetic import arctangent_tail, exponent, two_to
from lambertbench.solvers._machinery.kernel import inlined

LN_2 = log(2)


class Curve(NamedTuple):
    """This is all that T depends on, beside x."""

    lam: float
    q: float
    """This is 1 − λ² = c / s, which is not found from λ, so that it keeps its digits."""
    revs: float


class Point(NamedTuple):
    """A point has x, u^(1/2) or (−u)^(1/2), y, η = y − λx and ζ = y + λx."""

    x: float
    w: float
    y: float
    eta: float
    zeta: float


class Expansion(NamedTuple):
    """An expansion has T, h T′, h² T″ and h³ T‴, where h is about the distance from x to T's nearest singularity."""

    h: float
    time: float
    d1: float
    d2: float
    d3: float


@inlined
def point_at(x: float, curve: Curve) -> Point:
    """One of η and ζ is a sum, and their product is q."""
    q, lam_x = curve.q, curve.lam * x
    y = sqrt(q + lam_x * lam_x)
    greater = y + abs(lam_x)
    lesser = q / greater
    eta, zeta = (lesser if lam_x > 0 else greater), (greater if lam_x > 0 else lesser)
    return Point(x, sqrt(abs((1 - x) * (1 + x))), y, eta, zeta)


@inlined
def flight_time(point: Point, curve: Curve) -> float:
    """T = (ψ − sin ψ + revs π) / u^(3/2) + η (1 − cos φ) / u, in which no term is negative."""
    lam, q, turns = curve.lam, curve.q, curve.revs * pi
    x, w, _, eta, zeta = point
    u = (1 - x) * (1 + x)
    sin_psi, cos_psi, cos_phi = w * eta, x * eta + lam, x * zeta - lam

    # ψ = base + 2 atan t on an ellipse, and base + 2 atanh t on a hyperbola, with t = rise / run small.
    small = (cos_psi > 0.5) & (cos_psi < 5 / 3)
    doublings = exponent(cos_psi + sin_psi)
    rest = (cos_psi + sin_psi) * two_to(-doublings)
    elliptic = (pi / 2, -cos_psi, 1 + sin_psi) if cos_psi > -0.7 else (pi, -sin_psi, 1 - cos_psi)
    base, rise, run = (float(np.int32(doublings)) * LN_2, rest - 1, rest + 1) if u < 0 else elliptic
    rise, run = (eta, 1 + cos_psi) if small else (rise, run)  # this t lacks its factor w, which is zero on the parabola
    t = rise / run
    z = t * t * (u if small else (-1.0 if u < 0 else 1.0))
    tail = arctangent_tail(z)

    excess = turns if small else ((base - sin_psi) + 2 * (t - t * z * tail)) + turns
    first = excess / (u * w if excess != 0 else 1.0)
    series = t * t * t * (run - 2 * tail) if small else 0.0
    second = (q * zeta if cos_phi > 0 else eta * (1 - cos_phi)) / (1 + cos_phi if cos_phi > 0 else u)
    return first + (series + second)


@inlined
def expansion(point: Point, time: float, curve: Curve) -> Expansion:
    """In units of h nothing overflows, and one tolerance serves every problem.

    The derivatives lose their digits as x nears 1 with no revolution, where the caller has to use the parabola's.
    """
    lam, q, revs = curve
    x, _, y, eta, _ = point
    h = (1 - abs(x) if revs > 0 else 1 + x) * min(y, 1.0)
    u = (1 - x) * (1 + x)
    per_both = 1 / (y * u)
    per_y, h_per_u = u * per_both, h * y * per_both
    lam_h = lam * h * per_y
    bend = 2 * lam * lam * (q * per_y * per_y) * lam_h
    d1 = h_per_u * (3 * time * x - 2 * (eta + lam * x * q) * per_y)
    d2 = h_per_u * (3 * time * h + 5 * x * d1 + bend)
    d3 = h_per_u * (7 * x * d2 + 8 * h * d1 - 3 * bend * lam_h * (lam * x * per_y))
    return Expansion(h, time, d1, d2, d3)


@inlined
def expansion_at(x: float, curve: Curve) -> Expansion:
    point = point_at(x, curve)
    return expansion(point, flight_time(point, curve), curve)
