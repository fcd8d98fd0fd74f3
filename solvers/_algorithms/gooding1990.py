"""Gooding's method: bilinear starters, then Halley's iteration on Lancaster's x. All conics, revolutions and paths.

R. H. Gooding, "A procedure for the solution of Lambert's orbital boundary-value problem", Celestial Mechanics and
Dynamical Astronomy 48 (1990).

Departures: he always takes three steps, where ours stops on the tolerance, or once the flight time is met to its
rounding; the series near the parabola is summed for T, not for x²T; asinh replaces his logarithm and its series; the
search for the least time stops when T, not x, has converged; and a root on the other path is refused.
"""

import math

from lambertbench.solvers._entry import Domain, Entry
from lambertbench.solvers._machinery.kernel import EPSILON, Motion, Settings, Transfer, failure, jit
from lambertbench.solvers._math.lancaster import (
    closed_derivatives,
    closed_time,
    least_time,
    parabolic_time,
    refine,
    shape,
)
from lambertbench.solvers._status import Status

ENTRY = Entry(
    code=__name__,
    citation='R. H. Gooding, "A procedure for the solution of Lambert\'s orbital boundary-value problem" (1990)',
    domain=Domain(),
    columns=("x", "T − T*", "T"),
)

_C0, _C1, _C2, _C3, _C41, _C42 = 1.7, 0.5, 0.03, 0.15, 1.0, 0.24
"""These are the empirical constants of Gooding's starters."""
_SERIES_BELOW = 0.4
"""Gooding changes to the series once |1 − x²| is this small, since the closed form then cancels."""


@jit
def kernel(t: Transfer, settings: Settings, log: int) -> Motion:
    s, q, k = shape(t)  # k = 1 − q²
    goal, m = t.tof * math.sqrt(8 / s) / s, t.revs
    turn = math.atan2(k, 2 * q) / math.pi  # θ / 2π for the equivalent triangle with equal radii
    T0 = 2 * closed_time(0.0, q, k, m)
    if m == 0:
        x = T0 * (T0 - goal) / (4 * goal) if goal <= T0 else _start_negative(goal, T0, turn, 1.0)
    else:
        xm, least, curvature = least_time(_start_least(turn, m), q, k, m)
        if math.isnan(least):
            return failure(Status.DIVERGED, 0)
        if goal < 2 * least * (1 - 4 * EPSILON):
            return failure(Status.NO_SOLUTION, 0)
        excess = max(goal - 2 * least, 0.0)
        if not t.high:
            x = _start_right(excess, xm, curvature, _weight(_C41, turn, m))
        elif goal <= T0:
            x = xm - math.sqrt(excess / (curvature - excess * (curvature / (T0 - 2 * least) - 1 / xm**2)))
        else:
            x = _start_negative(goal, T0, turn, _weight(_C42, turn, m))
    return refine(_halley, x, goal, t, settings, log)


@jit
def _halley(x: float, goal: float, q: float, k: float, m: int) -> tuple[float, float, float, float]:
    if m == 0 and x > 0 and abs(1 - x**2) <= _SERIES_BELOW:
        T, d1, d2 = _series(x, q, k)
    else:
        half = closed_time(x, q, k, m)
        d1, d2, _ = closed_derivatives(x, half, q, k)
        T, d1, d2 = 2 * half, 2 * d1, 2 * d2
    return T, (goal - T) * d1 / (d1**2 + (goal - T) * d2 / 2), d1, d2


@jit
def _series(x: float, q: float, k: float) -> tuple[float, float, float]:
    """Sum T = Σ aₙ bₙ uⁿ, with u = 1 − x² and bₙ = 1 − q²ⁿ⁺³, and its first two derivatives in x."""
    u = (1 - x) * (1 + x)
    T = 2 * parabolic_time(q, k)
    b, rise, binomial = 3 / 4 * T, q * k, 4.0
    power, lower, slope, bend = 1.0, 0.0, 0.0, 0.0  # uⁿ⁻¹, uⁿ⁻², dT/du, d²T/du²
    for n in range(1, 100):
        binomial *= (n - 0.5) / n
        rise *= q**2
        b += rise
        ab = binomial / (2 * n + 3) * b
        term = ab * power * u
        T, slope, bend = T + term, slope + n * ab * power, bend + n * (n - 1) * ab * lower
        if n > 1 and abs(term) < EPSILON / 4 * T:
            break
        power, lower = power * u, power
    return T, -2 * x * slope, 4 * x**2 * bend - 2 * slope


@jit
def _start_negative(T: float, T0: float, turn: float, weight: float) -> float:
    """Guess a root below x = 0, from a bilinear curve that is patched near 360° and then corrected."""
    excess = T - T0
    x = -excess / (excess + 4)
    W = x + _C0 * math.sqrt(2 * (1 - turn))
    if W < 0:
        x -= math.pow(-W, 1 / 16) * (x + math.sqrt(excess / (excess + 1.5 * T0)))
    w = 4 / (4 + excess)
    return x * (1 + weight * x * (_C1 * w - _C2 * x * math.sqrt(w)))


@jit
def _start_least(turn: float, m: int) -> float:
    """Guess the x of the least flight time."""
    at_180 = 4 / (3 * math.pi * (2 * m + 1))
    return at_180 * (math.pow(2 * turn, 1 / 8) if turn < 0.5 else 2 - math.pow(2 - 2 * turn, 1 / 8))


@jit
def _start_right(excess: float, xm: float, curvature: float, weight: float) -> float:
    """Guess the root above xm. `curvature` is half of d²T/dx² there."""
    x = math.sqrt(excess / (curvature + excess / (1 - xm) ** 2))
    w = (xm + x) * 4 / (4 + excess) + (1 - xm - x) ** 2
    return xm + x * (1 - weight * x * (_C1 * w + _C2 * x * math.sqrt(w)))


@jit
def _weight(c4: float, turn: float, m: int) -> float:
    return (1 + m + c4 * (turn - 0.5)) / (1 + _C3 * m)
