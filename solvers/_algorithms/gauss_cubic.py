"""Gauss's two equations, with the cubic for y solved exactly at each x. Under 180°, no full revolution, all conics.

R. H. Battin, MIT 16.346 Astrodynamics, lecture 13 (2008): the "possible algorithm".

Departures: where ψ is large, Q comes from its closed form; and it stops, and finds the velocities, as
`gauss_substitution` does.
"""

import math

from lambertbench.solvers._entry import Entry
from lambertbench.solvers._machinery.kernel import Motion, Settings, Transfer, jit
from lambertbench.solvers._math.gauss import (
    DOMAIN,
    LECTURE,
    cubic_root,
    ell,
    has_settled,
    m_squared,
    motion_from_ratio,
    substitute,
)
from lambertbench.solvers._math.hypergeometric import q

ENTRY = Entry(code=__name__, citation=LECTURE, domain=DOMAIN, columns=("x", "Δx", "y", "Q"))


@jit
def kernel(t: Transfer, settings: Settings, log: int) -> Motion:
    status, iterations, _, y = substitute(_update, has_settled, 0.0, ell(t), m_squared(t), t, settings, log)  # step 1
    return motion_from_ratio(status, iterations, y, t)


@jit
def _update(x: float, el: float, m2: float) -> tuple[float, float, float]:
    Q = q(x) if x < 1 else math.nan
    y = cubic_root(m2 * Q)  # step 2
    return m2 / y**2 - el, y, Q  # step 3
