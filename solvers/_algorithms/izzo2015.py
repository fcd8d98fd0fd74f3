"""Izzo's method: Householder's iteration on Lancaster's x. All conics, all revolutions, both paths.

D. Izzo, "Revisiting Lambert's problem", Celestial Mechanics and Dynamical Astronomy 121 (2015).

Departures: the starting guess between T1 and T0 has its exponent corrected; ψ comes from atan2 and asinh, not from an
arc cosine; the derivatives take their limits next to the parabola; a step to x ≤ −1, or away from the only root, gives
way to Newton's; the search for the least time starts again from x = 0.1 if it fails from 0; the iteration also ends
once the flight time is met to its rounding; and a root on the other path is refused.
"""

import math

from lambertbench.solvers._entry import Domain, Entry
from lambertbench.solvers._machinery.kernel import EPSILON, Motion, Settings, Transfer, failure, jit
from lambertbench.solvers._math.hypergeometric import q_series
from lambertbench.solvers._math.lancaster import (
    closed_derivatives,
    closed_time,
    least_time,
    one_minus,
    parabolic_time,
    refine,
    shape,
    y_and_eta,
)
from lambertbench.solvers._status import Status

ENTRY = Entry(
    code=__name__,
    citation='D. Izzo, "Revisiting Lambert\'s problem" (2015)',
    domain=Domain(),
    columns=("x", "T − T*", "T"),
)


@jit
def kernel(t: Transfer, settings: Settings, log: int) -> Motion:
    s, lam, k = shape(t)  # k = 1 − λ²
    goal = t.tof * math.sqrt(2 / s) / s
    M = t.revs
    T00 = math.atan2(math.sqrt(k), lam) + lam * math.sqrt(k)  # (19)
    if M > 0 and goal < T00 + M * math.pi:
        if goal < M * math.pi:
            return failure(Status.NO_SOLUTION, 0)
        _, least, _ = least_time(0.0, lam, k, M)
        if math.isnan(least):  # near 360°, T has a cusp at x = 0
            _, least, _ = least_time(0.1, lam, k, M)
        if math.isnan(least):
            return failure(Status.DIVERGED, 0)
        if goal < least * (1 - 4 * EPSILON):
            return failure(Status.NO_SOLUTION, 0)

    x = _guess(goal, T00, lam, k) if M == 0 else _guess_with_revolutions(goal, M, t.high)
    return refine(_householder, x, goal, t, settings, log)


@jit
def _householder(x: float, goal: float, lam: float, k: float, M: int) -> tuple[float, float, float, float]:
    T = _time(x, lam, k, M)
    d1, d2, d3 = _derivatives(x, T, lam, k, M)
    f = T - goal
    step = -f * (d1**2 - f * d2 / 2) / (d1 * (d1**2 - f * d2) + d3 * f**2 / 6)
    if not x + step > -1 or (M == 0 and step * f < 0):  # on a short chord, where (30) can start far from the root
        step = max(-f / d1, -(1 + x) / 2)
    return T, step, d1, d2


@jit
def _guess(T: float, T0: float, lam: float, k: float) -> float:
    """Guess x by equation (30)."""
    if T >= T0:
        return math.pow(T0 / T, 2 / 3) - 1
    T1 = parabolic_time(lam, k)
    if T < T1:
        return 1 - T1 * (T1 - T) / (T * _parabolic_slope(lam, k))
    # The paper prints the exponent log2(T1 / T0), which does not give x = 1 at T1.
    return math.pow(T0 / T, math.log(2) / math.log(T0 / T1)) - 1


@jit
def _guess_with_revolutions(T: float, M: int, left: bool) -> float:
    """Guess x by equation (31)."""
    ratio = math.pow((M + 1) * math.pi / (8 * T) if left else 8 * T / (M * math.pi), 2 / 3)
    return (ratio - 1) / (ratio + 1)


@jit
def _time(x: float, lam: float, k: float, M: int) -> float:
    if M > 0 or not 0.8 < x < 1.2:
        return closed_time(x, lam, k, M)
    _, eta = y_and_eta(x, lam, k)
    S1 = (one_minus(lam, k) - x * eta) / 2
    return (eta**3 * q_series(S1) + 4 * lam * eta) / 2  # Battin's form (20)


@jit
def _derivatives(x: float, T: float, lam: float, k: float, M: int) -> tuple[float, float, float]:
    if M > 0 or abs(x - 1) > 1e-6:
        return closed_derivatives(x, T, lam, k)
    d1 = _parabolic_slope(lam, k)  # each of (22) is 0 / 0 here
    d2 = (6 * k * lam**5 - 8 * d1) / 7
    return d1 + d2 * (x - 1), d2, 0.0


@jit
def _parabolic_slope(lam: float, k: float) -> float:
    """Return dT/dx at x = 1, equation (23)."""
    return -2 / 5 * one_minus(lam, k) * (1 + lam + lam**2 + lam**3 + lam**4)
