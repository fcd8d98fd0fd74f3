"""Hall's p-iteration as printed: secant steps through a limiter. Ellipses only, no full revolution, not exactly 180°.

C. D. Hall, '"p" Iteration Algorithm'. Nothing keeps p among the ellipses, so it fails on the note's own example.

Departures: Δν has the arc cosine that the note omits; ΔE is taken in [0, 2π); and since the limiter and the tolerance
depend on the units, both apply in canonical units, and the tolerance shrinks with a flight time under 1. Like
`p_secant`, it goes on until the velocities have settled, and takes their radial parts near 180° from the flight time.
"""

import math

from lambertbench.solvers._entry import Domain, Entry
from lambertbench.solvers._machinery.kernel import Motion, Settings, Transfer, converged, failure, jit, record
from lambertbench.solvers._math.lancaster import parabolic_time, shape
from lambertbench.solvers._math.p_iteration import (
    COLUMNS,
    NOTE,
    is_enough,
    motion_at,
    orbit_at,
    parabolic_limits,
    starting_pair,
)
from lambertbench.solvers._status import Status

ENTRY = Entry(
    code=__name__,
    citation=NOTE,
    domain=Domain(max_revs=0, opposite=False, hyperbolas=False),
    columns=COLUMNS,
    guesses=2,
    defaults={"maxiter": 20, "atol": 1e-11, "rtol": 0.0, "p_start": None},
)


@jit
def kernel(t: Transfer, settings: Settings, log: int) -> Motion:
    s, lam, k = shape(t)
    if t.tof * math.sqrt(2 / s) / s <= parabolic_time(lam, k):
        return failure(Status.UNSUPPORTED_HYPERBOLA, 0)
    p_i, p_ii = parabolic_limits(t)
    p0, p1 = starting_pair(t, settings)
    if not (p_i < p0 < p_ii and p_i < p1 < p_ii):
        return failure(Status.TOO_NEAR_180 if math.isnan(settings.p0) else Status.BAD_START, 0)

    F0, orbit = orbit_at(p0, t, log).F, orbit_at(p1, t, log)
    n = 0
    while not is_enough(orbit, converged(orbit.F / min(t.tof, 1.0), max(t.tof, 1.0), settings), t, settings):
        F1 = orbit.F
        if n == settings.maxiter:
            return failure(Status.ITERATION_LIMIT, n)
        if F0 == F1:
            return failure(Status.STALLED, n)
        dp = -(p0 - p1) * F1 / (F0 - F1)
        p0, p1, n = p1, p1 + dp / (1 + dp**2), n + 1
        if not p_i < p1 < p_ii:
            record(log, (p1, math.nan, math.nan, math.nan))
            return failure(Status.LEFT_ELLIPSES, n)
        F0, orbit = F1, orbit_at(p1, t, log)
    return motion_at(p1, t, n)
