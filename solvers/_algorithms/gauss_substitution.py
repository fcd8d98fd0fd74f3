"""Gauss's own successive substitution, on the small quantity ξ. Under 180°, no full revolution, all conics.

R. H. Battin, MIT 16.346 Astrodynamics, lecture 13 (2008).

Departures: the closed form of ξ also serves hyperbolas with a large ψ; the substitution goes on until the velocities
have settled too; and near 180°, where f and ġ cancel, the radial velocities come from the flight time.
"""

import math

from lambertbench.solvers._entry import Entry
from lambertbench.solvers._machinery.kernel import Motion, Settings, Transfer, jit
from lambertbench.solvers._math.gauss import DOMAIN, LECTURE, ell, has_settled, m_squared, motion_from_ratio, substitute
from lambertbench.solvers._math.hypergeometric import xi

ENTRY = Entry(code=__name__, citation=LECTURE, domain=DOMAIN, columns=("x", "Δx", "y", "ξ"))


@jit
def kernel(t: Transfer, settings: Settings, log: int) -> Motion:
    el, m2 = ell(t), m_squared(t)
    status, iterations, _, y = substitute(_update, has_settled, 0.0, el, m2, t, settings, log)  # steps 2 and 3
    return motion_from_ratio(status, iterations, y, t)  # step 7


@jit
def _update(x: float, el: float, m2: float) -> tuple[float, float, float]:
    small = xi(x) if x < 1 else math.nan  # step 4
    h = m2 / (5 / 6 + el + small)
    root = math.sqrt(1 + 3 * h)  # step 5: y³ − y² − hy − h/9 = 0
    b = (1 + 6 * h) / root**3
    w = 2 * math.cos(math.acos(b) / 3) if b < 1 else 2 * math.cosh(math.acosh(b) / 3)
    y = (1 + w * root) / 3
    return m2 / y**2 - el, y, small  # step 6
