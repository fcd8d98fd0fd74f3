"""Battin and Vaughan's method: Gauss's substitution with its singularity moved from 180° to 360°. No full revolution.

R. H. Battin and R. M. Vaughan, "An Elegant Lambert Algorithm", Journal of Guidance, Control, and Dynamics 7 (1984).

Departures: ℓ and m come from λ; the new x comes from a form that does not cancel; a closed form replaces a continued
fraction that would crawl; and the velocities are resolved along and across each radius, which holds at 180°.
"""

import math

from lambertbench.solvers._entry import Domain, Entry
from lambertbench.solvers._machinery.kernel import (
    Motion,
    Settings,
    Transfer,
    converged,
    failure,
    jit,
    sum_and_difference,
)
from lambertbench.solvers._math.gauss import cubic_root, substitute
from lambertbench.solvers._math.hypergeometric import continued_fraction
from lambertbench.solvers._math.lancaster import parabolic_time, shape
from lambertbench.solvers._status import Status

ENTRY = Entry(
    code=__name__,
    citation='R. H. Battin and R. M. Vaughan, "An Elegant Lambert Algorithm" (1984)',
    domain=Domain(max_revs=0),
    columns=("x", "Δx", "y", "ξ"),
)


@jit
def kernel(t: Transfer, settings: Settings, log: int) -> Motion:
    s, lam, k = shape(t)
    plus, minus = sum_and_difference(1.0, lam, k)
    T = t.tof * math.sqrt(8 / s) / s
    el, m = (minus / plus) ** 2, (T / plus**3) ** 2
    start = el if 2 * parabolic_time(lam, k) < T else 0.0
    status, iterations, x, y = substitute(_update, _stop, start, el, m, t, settings, log)
    if status != Status.SOLVED:
        return failure(status, iterations)

    one_x, el_x = _factors(y, el, m)
    speed = math.sqrt(2 * one_x / (s * el_x)) / plus
    cos_psi, root = (1 - x) / one_x, math.sqrt(t.r2)  # x = tan²(ψ/2), and ψ is half the eccentric anomaly swept
    radial1, radial2 = root * t.cos_half - cos_psi, cos_psi - t.cos_half / root
    h = speed * root * t.sin_half
    return Motion(status, iterations, speed * radial1, h, speed * radial2, h / t.r2)


@jit
def _update(x: float, el: float, m: float) -> tuple[float, float, float]:
    xi = _xi(x)
    denominator = (1 + 2 * x + el) * (4 * x + xi * (3 + x))
    h1 = (el + x) ** 2 * (1 + 3 * x + xi) / denominator
    h2 = m * (x - el + xi) / denominator
    y = _cubic(h1, h2)
    one_x, el_x = _factors(y, el, m)
    return el_x - el if el < 1 else one_x - 1, y, xi


@jit
def _stop(step: float, before: float, x: float, y: float, t: Transfer, settings: Settings) -> bool:
    """h1 and h2 make the convergence nearly quadratic, so a step within the tolerance leaves next to nothing."""
    return converged(step, x, settings)


@jit
def _factors(y: float, el: float, m: float) -> tuple[float, float]:
    """Return 1 + x and ℓ + x, from the first equation: their product is m / y²."""
    half = (1 - el) / 2
    return sum_and_difference(math.sqrt(half**2 + m / y**2), half, m / y**2)


@jit
def _xi(x: float) -> float:
    if x < -0.9:  # the continued fraction crawls towards x = −1
        ratio = math.sqrt(-x) / math.asinh(math.sqrt(-x / (1 + x)))
        return 4 * x * (ratio - 1) / (3 + x - 3 * ratio)
    root = math.sqrt(1 + x) + 1
    eta = x / root**2
    return 8 * root / (3 + 1 / (5 + eta + 9 / 7 * eta * continued_fraction(_xi_coefficient, 4, eta)))


@jit
def _cubic(h1: float, h2: float) -> float:
    """Return the largest root of the second equation, y³ − y² − h1 y² − h2 = 0."""
    B = 27 * h2 / (4 * (1 + h1) ** 3)
    if B > 100:
        return (1 + h1) * cubic_root(4 * B / 27)
    u = B / (2 * (math.sqrt(1 + B) + 1))
    K = continued_fraction(_k_coefficient, 1, u) / 3
    return (1 + h1) / 3 * (2 + math.sqrt(1 + B) / (1 + 2 * u * K**2))


@jit
def _xi_coefficient(n: int) -> float:
    return n**2 / (4 * n**2 - 1)


@jit
def _k_coefficient(index: int) -> float:
    """Return a term of the sequence 4/27, 8/27, 2/9, 22/81, ..."""
    n = index // 2
    if index % 2:
        return 2 * (3 * n + 2) * (6 * n + 1) / (9 * (4 * n + 1) * (4 * n + 3))
    return 2 * (3 * n + 1) * (6 * n - 1) / (9 * (4 * n - 1) * (4 * n + 1))
