"""A first step from T to five digits, which costs a third as much. It saves time, and the answer never rests on it."""

from math import pi, sqrt
from typing import NamedTuple

from lambertbench._compiler.fused import fma
from lambertbench.solvers._algorithms.precise.flight_time import Curve, Expansion, Point, expansion
from lambertbench.solvers._algorithms.precise.geometry import Goal
from lambertbench.solvers._algorithms.precise.search import LAST_STEP, Minimum, Search, toward_minimum
from lambertbench.solvers._machinery.kernel import inlined

ROUGH_ERROR = 5e-6
"""The rough T is within this share of the true one."""
CLEAR_OF_LEAST = 2.0**-9
"""A goal this far from the rough least time is clear of the true one, which is a thousand times as near."""


class RoughPoint(NamedTuple):
    x: float
    y: float
    root: float
    """This is √(1 + cos ψ)."""


@inlined
def rough_point(x: float, curve: Curve) -> RoughPoint:
    lam_x = curve.lam * x
    y = sqrt(fma(lam_x, lam_x, curve.q))
    return RoughPoint(x, y, sqrt(abs(fma(x, y - lam_x, 1 + curve.lam))))


@inlined
def rough_time(point: RoughPoint, curve: Curve) -> float:
    """(ψ − sin ψ) / sin³ ψ is top / bottom on every conic: a minimax fit that is exact on the parabola."""
    (x, y, r), (lam, q, revs) = point, curve
    eta, zeta, r2 = y - lam * x, y + lam * x, r * r
    top = fma(r2, fma(r, 1.00000417166, 45.3871474078), fma(r, 353.213619448, 642.347926844))
    bottom = r * r2 * fma(r2, fma(r, 45.3972094057, 361.983504039 + r2), fma(r, 838.730652278, 578.313996318))
    one_plus_cos_phi, u = fma(x, zeta, 1 - lam), (1 - x) * (1 + x)
    direct = fma(eta * eta * eta * one_plus_cos_phi, top, q * zeta * bottom) / (bottom * one_plus_cos_phi)
    return direct + revs * pi / (u * sqrt(u)) if revs > 0 else direct


@inlined
def is_sound(x: float, curve: Curve) -> bool:
    """Say whether too little cancels in the rough T to take it past ROUGH_ERROR."""
    return curve.q * curve.q * (1 + x) > 2.0**-28 * max(x * x * x, 1.0)


@inlined
def roughly_toward_root(search: Search, goal: Goal, point: RoughPoint, time: float) -> Search:
    """Take Householder's step, where it is sure to help. It leaves the bracket as it is."""
    h, _, d1, d2, d3 = _expansion(point, time, goal.curve)
    miss, slope2 = time - goal.time, d1 * d1
    step = miss * fma(-0.5 * miss, d2, slope2) / fma(d1, fma(-miss, d2, slope2), miss * miss * (1 / 6) * d3)
    onward = search.x - h * step
    helps = (abs(step) > LAST_STEP) & (abs(d1) > ROUGH_ERROR / LAST_STEP * time) & (not search.done)
    taken = helps & is_sound(search.x, goal.curve) & (search.lower < onward) & (onward < search.upper)
    return Search(onward if taken else search.x, search.lower, search.upper, int(taken), search.done)


@inlined
def roughly_toward_minimum(start: Minimum, goal: Goal, point: RoughPoint, time: float) -> Minimum:
    """Take Halley's step. It ends the search if the goal is clearly above or below the least time."""
    here, (x, lower, upper, _, _) = _expansion(point, time, goal.curve), start.search
    search, least, curvature = toward_minimum(start, here)
    near = (abs(here.d1) < here.d2 * (1 / 16)) & (abs(search.x - x) < here.h * (1 / 12)) & (curvature > 0)
    taken = near & is_sound(x, goal.curve)
    done = taken & (abs(goal.time - least) > CLEAR_OF_LEAST * least)
    return Minimum(Search(search.x if taken else x, lower, upper, 0, done), least, curvature)


@inlined
def _expansion(point: RoughPoint, time: float, curve: Curve) -> Expansion:
    x, y, _ = point
    return expansion(Point(x, 0.0, y, y - curve.lam * x, 0.0), time, curve)
