"""The p-iteration by Newton's method, with the analytic dΔt/dp. All conics, no full revolution, not exactly 180°.

C. D. Hall, '"p" Iteration Algorithm', mentions this form and leaves its details open. Ours starts midway between the
two parabolas. It keeps p inside a bracket, stops, and finds the velocities as `p_secant` does.
"""

import math

from lambertbench.solvers._entry import Entry
from lambertbench.solvers._machinery.kernel import Motion, Settings, Transfer, failure, jit
from lambertbench.solvers._math.p_iteration import (
    COLUMNS,
    DOMAIN,
    NOTE,
    finished,
    guarded,
    motion_at,
    narrowed,
    orbit_at,
    parabolic_limits,
    whole_range,
)
from lambertbench.solvers._status import Status

ENTRY = Entry(code=__name__, citation=NOTE, domain=DOMAIN, columns=COLUMNS)


@jit
def kernel(t: Transfer, settings: Settings, log: int) -> Motion:
    bracket = whole_range(t)
    p_i, p_ii = parabolic_limits(t)
    p = (p_i + p_ii) / 2
    if not p_i < p < p_ii:
        return failure(Status.TOO_NEAR_180, 0)
    for n in range(settings.maxiter + 1):
        orbit = orbit_at(p, t, log)
        if math.isnan(orbit.F):
            return failure(Status.OUT_OF_RANGE, n)
        bracket = narrowed(bracket, orbit, t)
        if finished(bracket, orbit, t, settings):
            return motion_at(p, t, n)
        p, bracket = guarded(bracket, p, -orbit.F / orbit.slope)
    return failure(Status.ITERATION_LIMIT, settings.maxiter)
