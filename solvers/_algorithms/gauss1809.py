"""Gauss's method in its textbook form: y from x, x from y. Under 180°, no full revolution; it converges on short arcs.

R. R. Bate, D. D. Mueller and J. E. White, "Fundamentals of Astrodynamics" (1971), section 5.6.

Departures: p comes from y, because the book's formula in x cancels on a short chord; an answer is refused if the
terms that the series drops would move it by more than the tolerance; and it stops, and finds the velocities, as
`gauss_substitution` does. Its default tolerance is loose: the answer may have only three digits.
"""

import math

from lambertbench.solvers._entry import Entry
from lambertbench.solvers._machinery.kernel import EPSILON, Motion, Settings, Transfer, converged, jit
from lambertbench.solvers._math.gauss import DOMAIN, has_settled, m_squared, motion_from_ratio, substitute
from lambertbench.solvers._status import Status

ENTRY = Entry(
    code=__name__,
    citation='C. F. Gauss (1809), as in Bate, Mueller and White, "Fundamentals of Astrodynamics" (1971)',
    domain=DOMAIN,
    columns=("x", "Δx", "y", "X"),
    defaults={"maxiter": 250, "atol": 1e-5, "rtol": 1e-7},
)

_TERMS = 50
"""The method, as lamberthub's manual describes it, sums this many terms."""


@jit
def kernel(t: Transfer, settings: Settings, log: int) -> Motion:
    s = (1 + t.r2) / (4 * math.sqrt(t.r2) * t.cos_half) - 1 / 2  # (5.6-2)
    w = m_squared(t)  # (5.6-3)
    status, iterations, x, y = substitute(_update, has_settled, w - s, s, w, t, settings, log)  # from y = 1
    if status == Status.DIVERGED:
        status = Status.SERIES_RANGE
    elif status == Status.SOLVED:
        dropped = abs((s + x) * _series(x)[1] * x / (1 - x)) / y
        if dropped > EPSILON and not converged(dropped, 1.0, settings):
            status = Status.SERIES_RANGE
    return motion_from_ratio(status, iterations, y, t)


@jit
def _update(x: float, s: float, w: float) -> tuple[float, float, float]:
    X = _series(x)[0] if abs(x) < 1 else math.nan
    y = 1 + X * (s + x)  # (5.6-14)
    return w / y**2 - s, y, X  # (5.6-13)


@jit
def _series(x: float) -> tuple[float, float]:
    """Return X of (5.6-15), and its last term."""
    X = term = 4 / 3
    for n in range(1, _TERMS):
        term *= (2 * n + 4) / (2 * n + 3) * x
        X += term
    return X, term
