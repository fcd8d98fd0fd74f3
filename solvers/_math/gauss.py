"""What the forms of Gauss's method share: his constants, the successive substitution, and the orbit from y."""

import math
from collections.abc import Callable

from lambertbench.solvers._entry import Domain
from lambertbench.solvers._machinery.kernel import EPSILON, Motion, Settings, Transfer, converged, failure, jit, record
from lambertbench.solvers._math.lagrange import b_of, is_settled, lagrange_motion
from lambertbench.solvers._status import Status

DOMAIN = Domain(max_revs=0, long_way=False, opposite=False)
LECTURE = 'C. F. Gauss (1809), as in R. H. Battin, "Gauss\' Method for the Time-Constrained BVP", MIT 16.346 (2008)'

Update = Callable[[float, float, float], tuple[float, float, float]]
"""An update takes x, ℓ and m², and gives the next x, y and the method's function of x, or NaN if x is out of range."""
Stop = Callable[[float, float, float, float, Transfer, Settings], bool]
"""A stop says from the last step, the one before it (infinite at first), x and y whether x is near enough."""


@jit
def ell(t: Transfer) -> float:
    """Return ℓ, without a subtraction."""
    root = math.sqrt(t.r2)
    tan2_2omega = (t.r2 - 1) ** 2 / 4 / (root + t.r2 * (2 + root))
    sin2_quarter = t.sin_half**2 / (2 * (1 + t.cos_half))
    return (sin2_quarter + tan2_2omega) / t.cos_half


@jit
def m_squared(t: Transfer) -> float:
    return t.tof**2 / (2 * math.sqrt(t.r2) * t.cos_half) ** 3


@jit
def cubic_root(m2Q: float) -> float:
    """Return the positive root of y³ − y² = m²Q."""
    z = math.asinh(1.5 * math.sqrt(3 * m2Q))
    return 1 + 4 / 3 * math.sinh(z / 3) ** 2


@jit
def substitute(
    update: Update, stop: Stop, x: float, el: float, m2: float, t: Transfer, settings: Settings, log: int
) -> tuple[Status, int, float, float]:
    """Repeat `update` until `stop` is content, or x changes by no more than its rounding.

    Returns the status, the iterations, x and y.
    """
    step = math.inf
    for n in range(1, settings.maxiter + 1):
        following, y, own = update(x, el, m2)
        record(log, (x, following - x, y, own))
        if math.isnan(following):
            return Status.DIVERGED, n - 1, x, y
        step, before, x = following - x, step, following
        if abs(step) <= 8 * EPSILON * (abs(x) + min(el, 1.0)) or stop(step, before, x, y, t, settings):
            if log:
                following, last_y, own = update(x, el, m2)
                record(log, (x, following - x, last_y, own))
            return Status.SOLVED, n, x, y
    return Status.ITERATION_LIMIT, settings.maxiter, x, math.nan


@jit
def has_settled(step: float, before: float, x: float, y: float, t: Transfer, settings: Settings) -> bool:
    """Say whether the step is within the tolerance, and those to come would not move the velocities."""
    if not converged(step, x, settings):
        return False
    # The convergence is linear, so they form a geometric series. It is doubled, since the first steps from x = 0 show
    # only half of the final rate.
    to_come = 2 * step**2 / (before - step)
    if math.isinf(before):  # one step shows no rate of convergence, but on a short arc that is about 2 (y − 1) at most
        to_come = step * min(2 * (y - 1), 1.0)
    return is_settled(2 * b_of(t) * to_come, _one_minus_f(y, t), t, settings)


@jit
def motion_from_ratio(status: Status, iterations: int, y: float, t: Transfer) -> Motion:
    if status != Status.SOLVED:
        return failure(status, iterations)
    return lagrange_motion(_one_minus_f(y, t), math.nan, t, iterations)


@jit
def _one_minus_f(y: float, t: Transfer) -> float:
    """y is the ratio of sector to triangle, so p = (r1 r2 y sin θ / Δt)², and g = Δt / y."""
    return (t.tof / (y * t.cos_half)) ** 2 / (2 * t.r2)
