"""What the p-iterations share: the flight time as a function of the parameter p, and the bracket that guards a step.

C. D. Hall, '"p" Iteration Algorithm', after Bate, Mueller and White, "Fundamentals of Astrodynamics", chapter 5.
"""

import math
from typing import NamedTuple

from lambertbench.solvers._entry import Domain
from lambertbench.solvers._machinery.kernel import EPSILON, Motion, Settings, Transfer, converged, failure, jit, record
from lambertbench.solvers._math.hypergeometric import SERIES_BELOW, q_series, q_slope
from lambertbench.solvers._math.lagrange import RESOLUTION, b_of, g_of, is_settled, lagrange_motion, time_rounding
from lambertbench.solvers._status import Status

NOTE = "C. D. Hall, '\"p\" Iteration Algorithm'"
DOMAIN = Domain(max_revs=0, opposite=False)
COLUMNS = ("p", "Δt − Δt*", "a", "ΔE or ΔF")

_WIDE = 16.0
"""A bracket whose ends differ by more than this factor is halved in the logarithm, which narrows it sooner."""


class TrialOrbit(NamedTuple):
    p: float
    F: float
    """This is Δt less the desired Δt."""
    slope: float
    """This is dΔt/dp."""


class Bracket(NamedTuple):
    low: float
    high: float
    last_step: float
    step_before: float


@jit
def parabolic_limits(t: Transfer) -> tuple[float, float]:
    """Return p_i and p_ii. The note's ℓ − √(2m) cancels at a small angle; it equals c² / (ℓ + √(2m))."""
    total = 1 + t.r2 + 2 * math.sqrt(t.r2) * abs(t.cos_half)
    return _k(t) / total, _k(t) / t.chord**2 * total


@jit
def starting_pair(t: Transfer, settings: Settings) -> tuple[float, float]:
    """Return `p_start`, or else the thirds of the ellipses' range."""
    if not math.isnan(settings.p0):
        return settings.p0 / t.length_unit, settings.p1 / t.length_unit
    p_i, p_ii = parabolic_limits(t)
    return (2 * p_i + p_ii) / 3, (p_i + 2 * p_ii) / 3


@jit
def orbit_at(p: float, t: Transfer, log: int) -> TrialOrbit:
    p_i, p_ii = parabolic_limits(t)
    y, root_2m = _k(t) / p, b_of(t)  # y = 1 − f; the root is negative the long way
    inverse_a = 2 * (t.chord / root_2m) ** 2 * (1 - p_i / p) * (p_ii - p) / _k(t)  # the note's quadratic, factored

    # The note's sin ΔE and cos ΔE, at the half angle ψ: then ΔE lies in [0, 2π), and a hyperbola only changes a sign.
    sin2, cosine = y * inverse_a / 2, (1 + t.r2 - y) / root_2m
    sine = math.sqrt(abs(sin2))
    psi = math.atan2(sine, cosine) if sin2 > 0 else math.asinh(sine)
    if cosine > 0 and abs(sin2) < 2 * SERIES_BELOW:  # ΔE − sin ΔE cancels, and a is infinite on the parabola
        Q = q_series(sin2 / (2 * (1 + cosine)))
    else:
        Q = 2 * (psi - sine * cosine) / (sine * sin2)
    g, scale = g_of(y, t), y / 2 * math.sqrt(y / 2)
    F = g + scale * Q - t.tof  # scale · Q = √a³ (ΔE − sin ΔE)
    record(log, (p, F, 1 / inverse_a, 2 * psi))
    return TrialOrbit(p, F, -(g + scale * (3 * Q + q_slope(cosine, sin2, Q) * y / root_2m)) / (2 * p))


@jit
def motion_at(p: float, t: Transfer, iterations: int) -> Motion:
    y = _k(t) / p
    if time_rounding(y, t) > RESOLUTION * t.tof:
        return failure(Status.STALLED, iterations)
    return lagrange_motion(y, math.nan, t, iterations)


@jit
def whole_range(t: Transfer) -> Bracket:
    """Return the range of p that joins r1 and r2. Across it the time falls from ∞ to 0, or the long way rises."""
    p_i, p_ii = parabolic_limits(t)
    low, high = (p_i, math.inf) if t.cos_half > 0 else (0.0, p_ii)
    return Bracket(low, high, math.inf, math.inf)


@jit
def narrowed(b: Bracket, orbit: TrialOrbit, t: Transfer) -> Bracket:
    if (orbit.F > 0) == (t.cos_half > 0):
        return Bracket(max(b.low, orbit.p), b.high, b.last_step, b.step_before)
    return Bracket(b.low, min(b.high, orbit.p), b.last_step, b.step_before)


@jit
def is_enough(orbit: TrialOrbit, within_tolerance: bool, t: Transfer, settings: Settings) -> bool:
    """Say whether the time is met to its rounding, or to the tolerance with nothing left for Newton's step to move."""
    y = _k(t) / orbit.p
    if abs(orbit.F) <= time_rounding(y, t):
        return True
    relative_step = abs(orbit.F / (orbit.p * orbit.slope))
    return within_tolerance and (relative_step <= 4 * EPSILON or is_settled(y * relative_step, y, t, settings))


@jit
def finished(b: Bracket, orbit: TrialOrbit, t: Transfer, settings: Settings) -> bool:
    """Say whether the orbit is near enough, or p has no digit left to change."""
    within_tolerance = converged(orbit.F / t.tof, 1.0, settings)
    return is_enough(orbit, within_tolerance, t, settings) or b.high - b.low <= 4 * EPSILON * orbit.p


@jit
def guarded(b: Bracket, p: float, step: float) -> tuple[float, Bracket]:
    """Return the next p. A step that leaves the bracket, or is not half the one before last, gives way to bisection."""
    following = p + math.copysign(max(abs(step), 2 * EPSILON * p), step)
    if not (b.low < following < b.high and abs(step) <= b.step_before / 2):
        if b.high == math.inf:
            following = b.low * _WIDE
        elif b.high > _WIDE * b.low:
            following = math.sqrt(b.low) * math.sqrt(b.high) if b.low > 0 else b.high / _WIDE
        else:
            following = (b.low + b.high) / 2
    return following, Bracket(b.low, b.high, abs(following - p), b.last_step)


@jit
def _k(t: Transfer) -> float:
    """Return r1 r2 (1 − cos Δν)."""
    return 2 * t.r2 * t.sin_half**2
