"""The velocities from Lagrange's f and g, for the methods that end with them, and whether those velocities are settled.

An orbit is given by y = 1 − f, or by cos ψ, where ψ is half of the eccentric anomaly swept (cosh, on a hyperbola). Each
fixes the other, since y = r1 + r2 − B cos ψ. The flight time is g + (y/2)^(3/2) Q, with Gauss's Q of x = sin²(ψ/2).
"""

import math

from lambertbench.solvers._machinery.kernel import EPSILON, Motion, Settings, Transfer, converged, jit
from lambertbench.solvers._math.hypergeometric import inverse_q
from lambertbench.solvers._status import Status

RESOLUTION = 1e-9
"""A method whose own rounding is coarser than this, relatively, refuses."""
_SETTLED = 0.8e-6
"""An answer with fewer than six digits is wrong. A fifth of that error is left for rounding."""
_MOST_MAGNIFIED = 100
"""A caller who loosens the tolerance asks for fewer digits, and the velocities may fall two short of those."""


@jit
def b_of(t: Transfer) -> float:
    """Return B = 2 √(r1 r2) cos ½θ, which is negative the long way. It is Hall's √(2m), and Vallado's √2 A."""
    return 2 * math.sqrt(t.r2) * t.cos_half


@jit
def g_of(y: float, t: Transfer) -> float:
    """Return g, where y = 1 − f = r2 (1 − cos θ) / p."""
    return math.sqrt(2 * t.r2 * y) * t.cos_half


@jit
def time_rounding(y: float, t: Transfer) -> float:
    """Bound the rounding of a time found as g plus a rest. On a fast hyperbola the long way, the two nearly cancel."""
    return 4 * EPSILON * (abs(g_of(y, t)) + t.tof)


@jit
def velocity_error(dy: float, y: float, t: Transfer) -> float:
    """Return the larger relative error of the two velocities, for an error of dy in y."""
    radial1, transverse1, radial2, transverse2 = _numerators(y, t)
    return abs(dy) / y * max(_relative_rate(radial1, transverse1, y), _relative_rate(-radial2, transverse2, y))


@jit
def is_settled(dy: float, y: float, t: Transfer, settings: Settings) -> bool:
    """Say whether an error of dy in y leaves both velocities their digits.

    A met tolerance does not ensure that next to a least flight time, where the time hardly depends on the orbit, or
    where one end is nearly at rest.
    """
    error = velocity_error(dy, y, t)
    return error <= _SETTLED or converged(error / _MOST_MAGNIFIED, 1.0, settings)


@jit
def lagrange_motion(y: float, cosine: float, t: Transfer, iterations: int) -> Motion:
    """v1 = (r2 − f r1) / g and v2 = (ġ r2 − r1) / g, with f = 1 − y and ġ = 1 − y / r2.

    `cosine` is cos ψ, or NaN from a method that does not have it to more digits than y gives.
    """
    radial1, transverse1, radial2, transverse2 = _numerators(y, t)
    smaller = min(max(abs(radial1), abs(transverse1)), max(abs(radial2), abs(transverse2)))
    B, g = b_of(t), g_of(y, t)

    # Near 180°, or with very unequal radii, every ellipse has y close to r1 + r2, and a radial part is little more than
    # the rounding of their difference. That difference is B cos ψ, and the flight time gives ψ with no subtraction.
    if 2 * abs(B) < 1 + t.r2 and RESOLUTION * smaller < 100 * EPSILON * (1 + t.r2):
        if math.isnan(cosine):
            cosine = 1 - 2 * inverse_q((t.tof - g) / (y / 2 * math.sqrt(y / 2)))
        radial1, radial2 = 2 * t.r2 * t.cos_half**2 - B * cosine, B * cosine - 2 * t.cos_half**2
    return Motion(Status.SOLVED, iterations, radial1 / g, transverse1 / g, radial2 / g, transverse2 / g)


@jit
def _numerators(y: float, t: Transfer) -> tuple[float, float, float, float]:
    """Return r2 − f r1 along and across r1, and ġ r2 − r1 along and across r2."""
    sine, versine = 2 * t.sin_half * t.cos_half, 2 * t.sin_half**2
    return (t.r2 - 1) - t.r2 * versine + y, t.r2 * sine, (t.r2 - 1) + versine - y, sine


@jit
def _relative_rate(radial: float, transverse: float, y: float) -> float:
    """Return |dv / d ln y| / |v|, for a velocity whose radial numerator grows as y, and whose denominator as √y."""
    return math.hypot(y - radial / 2, transverse / 2) / math.hypot(radial, transverse)
