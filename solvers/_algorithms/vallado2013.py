"""Vallado's universal variables: bisection on ψ. All conics, all revolutions, both paths; not exactly 180°.

D. A. Vallado, "Fundamentals of Astrodynamics and Applications", 4th edition (2013), algorithm 58.

Departures: the tolerance on the flight time is relative, and the bisection goes on until the velocities have settled
too; a negative y simply raises the lower bound; that bound is lowered from −4π if the root lies under it; and with
complete revolutions, his bounds are split at the least flight time, so that either path can be asked for. y and the
Stumpff functions are in forms that hold on a short chord, at every full turn and near the parabola. Where ψ runs out of
digits, y is interpolated between the bounds, or the problem is refused if that would not settle it. Near 180°, the
radial velocities come from ψ, because f and ġ cancel.
"""

import math
from typing import NamedTuple

from lambertbench.solvers._entry import Domain, Entry
from lambertbench.solvers._machinery.kernel import EPSILON, Motion, Settings, Transfer, converged, failure, jit, record
from lambertbench.solvers._math.lagrange import (
    RESOLUTION,
    b_of,
    g_of,
    is_settled,
    lagrange_motion,
    time_rounding,
    velocity_error,
)
from lambertbench.solvers._status import Status

ENTRY = Entry(
    code=__name__,
    citation='D. A. Vallado, "Fundamentals of Astrodynamics and Applications" (2013)',
    domain=Domain(opposite=False),
    columns=("ψ", "Δt − Δt*", "y", "χ"),
)

_TIME_ERROR = 24 * EPSILON
"""This bounds the relative rounding of a computed flight time and of the desired one together."""
_FEW_DIGITS = 64 * EPSILON
"""Bounds this close differ only in the last two digits of ψ. With many revolutions, that is short of the tolerance."""


class _Orbit(NamedTuple):
    psi: float
    time: float
    y: float
    chi: float
    cosine: float
    """This is the cosine of half the eccentric anomaly swept, less the complete revolutions."""
    c2: float
    c3: float


@jit
def kernel(t: Transfer, settings: Settings, log: int) -> Motion:
    low, up, psi, least_time = -4 * math.pi, 4 * math.pi**2, 0.0, 0.0
    falling = t.revs > 0 and not t.high  # the time falls with ψ on the low path
    if t.revs > 0:
        low, up = (2 * math.pi * t.revs) ** 2, (2 * math.pi * (t.revs + 1)) ** 2
        quickest = _quickest(low, up, t)
        least_time = quickest.time
        if t.tof <= least_time * (1 + _TIME_ERROR):
            return _without_spare_time(quickest, t, settings)
        low, up = (low, quickest.psi) if falling else (quickest.psi, up)
        psi = (low + up) / 2

    for n in range(settings.maxiter + 1):
        orbit = _orbit_at(psi, t)
        record(log, (psi, orbit.time - t.tof, orbit.y, orbit.chi))
        if math.isnan(orbit.time):
            return failure(Status.OUT_OF_RANGE, n)
        if (orbit.time <= t.tof) != falling:
            low = psi
        else:
            up = psi
            while n == 0 and t.revs == 0 and _orbit_at(low, t).time > t.tof:
                low *= 2
        if _is_met(orbit, least_time, t, settings):
            return _motion(orbit.y, orbit.cosine, t, n)
        psi = (low + up) / 2
        if up - low <= _FEW_DIGITS * abs(psi) or up - low < EPSILON**2:
            motion = _between(_orbit_at(low, t), _orbit_at(up, t), least_time, t, n)
            if motion.status == Status.SOLVED or not low < psi < up:
                return motion
    return failure(Status.ITERATION_LIMIT, settings.maxiter)


@jit
def _is_met(orbit: _Orbit, least_time: float, t: Transfer, settings: Settings) -> bool:
    """Say whether the time is within the tolerance, and what is left is rounding or would not move the velocities."""
    if not (orbit.y > 0 and converged(orbit.time / t.tof - 1, 1.0, settings)):
        return False
    F = orbit.time - t.tof
    dy = _y_slope(orbit, t) * F / _time_slope(orbit, t)
    if F > 0:  # the time is a parabola about its least, so the root is up to twice as far as Newton's step
        dy *= 2 / (1 + math.sqrt((t.tof - least_time) / (orbit.time - least_time)))
    return abs(F) <= time_rounding(orbit.y, t) or is_settled(dy, orbit.y, t, settings)


@jit
def _between(low: _Orbit, up: _Orbit, least_time: float, t: Transfer, iterations: int) -> Motion:
    """ψ is running out of digits, but y need not: it is read from a straight line between the bounds."""
    share = (t.tof - low.time) / (up.time - low.time)
    gap = abs(up.y - low.y) + max(abs(_y_slope(low, t)), abs(_y_slope(up, t))) * 4 * EPSILON * abs(up.psi)
    bend = abs(up.time - low.time) / (t.tof - least_time) + gap / abs(low.y)  # the line is off by this share of the gap
    if not (0 <= share <= 1 and bend < 1):  # as when the root is within a rounding of a full turn
        share, bend = 0.5, 1.0
    y = low.y + share * (up.y - low.y)
    if not (y > 0 and velocity_error(bend * gap, y, t) <= RESOLUTION):
        return failure(Status.STALLED, iterations)
    return _motion(y, low.cosine + share * (up.cosine - low.cosine), t, iterations)


@jit
def _without_spare_time(quickest: _Orbit, t: Transfer, settings: Settings) -> Motion:
    """Answer for a flight time that is under the least, or equal to it but for rounding."""
    beside = _orbit_at(quickest.psi * (1 + 4 * EPSILON), t)
    blur = abs(beside.time - quickest.time)
    if t.tof < quickest.time * (1 - _TIME_ERROR) - blur:
        return failure(Status.NO_SOLUTION, 0)
    # On a tiny chord, the rounding of ψ can hide the least time, or the orbit that has it.
    if not (blur <= _TIME_ERROR * t.tof and is_settled(beside.y - quickest.y, quickest.y, t, settings)):
        return failure(Status.STALLED, 0)
    return _motion(quickest.y, quickest.cosine, t, 0)


@jit
def _motion(y: float, cosine: float, t: Transfer, iterations: int) -> Motion:
    if time_rounding(y, t) > RESOLUTION * t.tof:
        return failure(Status.STALLED, iterations)
    return lagrange_motion(y, cosine, t, iterations)


@jit
def _orbit_at(psi: float, t: Transfer) -> _Orbit:
    """Where y is negative there is no orbit, and the time counts as zero."""
    c2, c3 = _stumpff(psi)
    A, half = g_of(1.0, t), math.sqrt(abs(psi)) / 2
    cosine = math.cosh(half) if psi < 0 else math.cos(half) * math.copysign(1.0, math.sin(half))
    y = 1 + t.r2 - A * (math.sqrt(2) * cosine)  # for A (ψ c3 − 1) / √c2, which is 0 / 0 at every full turn
    if y < (1 + t.r2) / 4:  # it cancels. With B = √2 |A|, it is (r1 + r2 − B) + B (1 − |cos|), and neither part does
        B = abs(b_of(t))
        y = t.chord**2 / (1 + t.r2 + B) + B * (psi * c2 / 2) / (1 + abs(cosine))
    if y <= 0:
        return _Orbit(psi, 0.0, y, math.nan, cosine, c2, c3)
    chi = math.sqrt(y / c2)
    return _Orbit(psi, chi**3 * c3 + A * math.sqrt(y), y, chi, cosine, c2, c3)


@jit
def _y_slope(orbit: _Orbit, t: Transfer) -> float:
    """Return dy/dψ."""
    return g_of(1.0, t) * math.sqrt(orbit.c2) / 4


@jit
def _time_slope(orbit: _Orbit, t: Transfer) -> float:
    """Return dΔt/dψ, as Bate, Mueller and White give it."""
    psi, _, y, chi, _, c2, c3 = orbit
    A, c1 = g_of(1.0, t), 1 - psi * c3
    if c2 < 1e-10:  # next to a full turn c1 cancels, by enough to move the least time
        c1 = math.sin(math.sqrt(psi)) / math.sqrt(psi)
    dc2, dc3 = (c1 - 2 * c2) / (2 * psi), (c2 - 3 * c3) / (2 * psi)
    if abs(psi) < 1e-6:  # both are 0 / 0 on the parabola
        dc2, dc3 = -1 / 24, -1 / 120
    return chi**3 * (dc3 - 3 * c3 * dc2 / (2 * c2)) + A / 8 * (3 * c3 * math.sqrt(y) / c2 + A / chi)


@jit
def _stumpff(psi: float) -> tuple[float, float]:
    """Return c2 and c3. The book's closed forms cancel near ψ = 0, so the series serves further out than its 1e-6."""
    if abs(psi) < 1:
        c2 = c3 = 1.0
        for n in range(9, 0, -1):
            c2 = 1 - psi * c2 / ((2 * n + 1) * (2 * n + 2))
            c3 = 1 - psi * c3 / ((2 * n + 2) * (2 * n + 3))
        return c2 / 2, c3 / 6
    root = math.sqrt(abs(psi))
    if psi > 0:
        return 2 * math.sin(root / 2) ** 2 / psi, (root - math.sin(root)) / root**3
    return -2 * math.sinh(root / 2) ** 2 / psi, (math.sinh(root) - root) / root**3


@jit
def _quickest(low: float, up: float, t: Transfer) -> _Orbit:
    """Find the least time, by bisection on the sign of its slope."""
    orbit = _orbit_at((low + up) / 2, t)
    while low < orbit.psi < up:
        if _time_slope(orbit, t) > 0:
            up = orbit.psi
        else:
            low = orbit.psi
        orbit = _orbit_at((low + up) / 2, t)
    return orbit
