"""Lancaster and Blanchard's variables, which Gooding's and Izzo's methods share.

The symbols and equation numbers are Izzo's, with k for 1 − λ². Gooding writes q for λ and z for y, and doubles T.
"""

import math
from collections.abc import Callable

from lambertbench.solvers._machinery.kernel import (
    EPSILON,
    Motion,
    Settings,
    Transfer,
    converged,
    failure,
    inlined,
    jit,
    record,
    sum_and_difference,
)
from lambertbench.solvers._status import Status

_HALLEY_STEPS = 50
"""Halley's method needs only a few steps here. The limit just makes sure that the loop ends."""

Step = Callable[[float, float, float, float, int], tuple[float, float, float, float]]
"""A step takes x, the T sought, λ, k and M, and gives T(x), the step to take, and T's first two derivatives."""


@inlined
def shape(t: Transfer) -> tuple[float, float, float]:
    """Return the semiperimeter s, λ, and 1 − λ². Finding either of the last two from the other would lose digits."""
    s = (1 + t.r2 + t.chord) / 2
    return s, math.sqrt(t.r2) * t.cos_half / s, t.chord / s


@jit
def one_minus(lam: float, k: float) -> float:
    return sum_and_difference(1.0, lam, k)[1]


@jit
def parabolic_time(lam: float, k: float) -> float:
    """Return T at x = 1, equation (21)."""
    return 2 / 3 * one_minus(lam, k) * (1 + lam + lam**2)


@inlined
def y_and_eta(x: float, lam: float, k: float) -> tuple[float, float]:
    """Return y, and η = y − λx."""
    y = math.sqrt(k + (lam * x) ** 2)
    return y, sum_and_difference(y, lam * x, k)[1]


@inlined
def closed_time(x: float, lam: float, k: float, M: int) -> float:
    """Return T(x), away from the parabola."""
    y, eta = y_and_eta(x, lam, k)
    u = (1 - x) * (1 + x)
    root = math.sqrt(abs(u))
    psi = math.atan2(eta * root, x * y + lam * u) if u > 0 else math.asinh(eta * root)  # (17)
    _, gap = sum_and_difference(lam * y, x, k * (lam**2 * u - x**2))
    return ((psi + M * math.pi) / root + gap) / u  # (18)


@inlined
def closed_derivatives(x: float, T: float, lam: float, k: float) -> tuple[float, float, float]:
    """Return the first three derivatives of T(x), away from the parabola: equation (22)."""
    y, eta = y_and_eta(x, lam, k)
    over_u, over_y = 1 / ((1 - x) * (1 + x)), 1 / y
    d1 = (3 * T * x - 2 * (eta + lam * x * k) * over_y) * over_u  # for 2 − 2λ³x/y, which cancels as λ nears 1
    d2 = (3 * T + 5 * x * d1 + 2 * k * (lam * over_y) ** 3) * over_u
    return d1, d2, (7 * x * d2 + 8 * d1 - 6 * k * x * (lam * over_y) ** 5) * over_u


@jit
def least_time(x: float, lam: float, k: float, M: int) -> tuple[float, float, float]:
    """Apply Halley's iteration to dT/dx, from x. Returns x, T and d²T/dx² at the minimum, or NaN if it fails."""
    for _ in range(_HALLEY_STEPS):
        T = closed_time(x, lam, k, M)
        d1, d2, d3 = closed_derivatives(x, T, lam, k)
        step = -d1 * d2 / (d2**2 - d1 * d3 / 2)
        if d1**2 <= EPSILON * T * d2 and abs(d1) < 1e-6 * T:  # T is within a rounding of its minimum
            return x + step, T, d2
        x += step
    return math.nan, math.nan, math.nan


@jit
def refine(step_from: Step, x: float, goal: float, t: Transfer, settings: Settings, log: int) -> Motion:
    """Take a method's steps from its starting guess, until x converges or T is met to its rounding."""
    _, lam, k = shape(t)
    for n in range(1, settings.maxiter + 1):
        if not (x > -1 and (t.revs == 0 or x < 1)):
            record(log, (x, math.nan, math.nan))
            return failure(Status.DIVERGED, n - 1)
        T, step, d1, d2 = step_from(x, goal, lam, k, t.revs)
        record(log, (x, T - goal, T))
        # A high-order step is also small far from the root, where its numerator happens to vanish; Newton's is not.
        done = converged(step, x, settings) and abs(T - goal) <= 2 * abs(step * d1)
        if not done and abs(T - goal) <= 8 * EPSILON * goal:
            step, n = 0.0, n - 1
        elif not done:
            x += step
            continue
        elif log:
            T = step_from(x + step, goal, lam, k, t.revs)[0]
            record(log, (x + step, T - goal, T))
        slope = d1 + d2 * step
        if t.revs > 0 and (slope < 0) != t.high and slope**2 > 64 * EPSILON * goal * abs(d2):
            return failure(Status.OTHER_PATH, n)
        return _motion_at(x + step, t, n)
    return failure(Status.ITERATION_LIMIT, settings.maxiter)


@jit
def _motion_at(x: float, t: Transfer, iterations: int) -> Motion:
    """Apply Gooding's formulas for the velocities."""
    s, lam, k = shape(t)
    y, _ = y_and_eta(x, lam, k)
    gamma = math.sqrt(s / 2)
    sigma = 2 * math.sqrt(t.r2) * t.sin_half / t.chord
    rho = -t.rise / t.chord
    y_plus, _ = sum_and_difference(y, lam * x, k)
    if abs(rho) < 0.5:
        plus, minus = sum_and_difference(lam * y, x, k * (lam**2 - x**2 * (1 + lam**2)))
        radial1, radial2 = minus - rho * plus, minus + rho * plus
    else:  # regrouped, since 1 ± ρ cancels where the radii are far apart
        more, less = sum_and_difference(1.0, rho, sigma**2)
        radial1, radial2 = lam * y * less - x * more, lam * y * more - x * less
    h = gamma * sigma * y_plus
    return Motion(Status.SOLVED, iterations, gamma * radial1, h, -gamma * radial2 / t.r2, h / t.r2)
