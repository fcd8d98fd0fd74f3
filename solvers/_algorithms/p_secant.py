"""Hall's p-iteration, made safe: secant steps inside a bracket. All conics, no full revolution, not exactly 180°.

C. D. Hall, '"p" Iteration Algorithm'.

Departures: a bracket takes the place of the step limiter; parabolas and hyperbolas are handled; the tolerance on the
flight time is relative, and the iteration goes on until the velocities have settled too; and near 180°, where f and ġ
cancel, the radial velocities come from the flight time.
"""

import math

from lambertbench.solvers._entry import TIGHT, Entry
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
    starting_pair,
    whole_range,
)
from lambertbench.solvers._status import Status

ENTRY = Entry(
    code=__name__, citation=NOTE, domain=DOMAIN, columns=COLUMNS, guesses=2, defaults={**TIGHT, "p_start": None}
)


@jit
def kernel(t: Transfer, settings: Settings, log: int) -> Motion:
    bracket = whole_range(t)
    p0, p1 = starting_pair(t, settings)
    if not (bracket.low < p0 < bracket.high and bracket.low < p1 < bracket.high):
        return failure(Status.TOO_NEAR_180 if math.isnan(settings.p0) else Status.BAD_START, 0)

    before = orbit_at(p0, t, log)
    bracket = narrowed(bracket, before, t)
    for n in range(settings.maxiter + 1):
        orbit = orbit_at(p1, t, log)
        if math.isnan(orbit.F):
            return failure(Status.OUT_OF_RANGE, n)
        bracket = narrowed(bracket, orbit, t)
        if finished(bracket, orbit, t, settings):
            return motion_at(p1, t, n)
        p1, bracket = guarded(bracket, p1, -(before.p - p1) * orbit.F / (before.F - orbit.F))
        before = orbit
    return failure(Status.ITERATION_LIMIT, settings.maxiter)
