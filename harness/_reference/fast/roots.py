"""Find x: search in doubles inside a bracket, then polish in double-doubles and bound what error is left."""

import math
from typing import NamedTuple

from lambertbench._compiler.callees import callee
from lambertbench._reference.fast.double_double import DoubleDouble
from lambertbench._reference.fast.flight_time import TimeEquation, TimeEvaluation, derivatives, fine_point, rough_point

NOISE = 2.0**-98
"""This bounds the relative rounding error of a double-double formula without cancellation, at 256 roundings."""

_SEARCH_STEPS, _POLISH_STEPS = 200, 20
"""Both are far more than a search needs. A problem that runs out of steps goes to mpmath."""


class Root(NamedTuple):
    x: DoubleDouble
    error: float
    """This bounds the error of x, and is infinite or NaN if there is no bound."""
    point: TimeEvaluation
    slope: float


@callee
def quickest(curve: TimeEquation) -> float:
    """Find the x of the least time with complete revolutions, or NaN. The slope is -2 at x = 0, and positive by 1/2."""
    low, high = 0.0, 0.5
    x = 2 / (3 * math.pi * (curve.revs + 0.5 - 0.5 * curve.lam))
    if curve.lam > 0.9:  # a short chord: the slope is near 3 π revs x - k / x²
        x = min(x, (curve.k * x / 2) ** (1 / 3))
    for _ in range(_SEARCH_STEPS):
        slope, _, bend = derivatives(curve, rough_point(curve, x))
        low, high = (x, high) if slope < 0 else (low, x)
        step = -slope / bend
        if abs(step) < 1e-9 * x:
            return x + step
        x = x + step if low < x + step < high else (low + high) / 2
    return math.nan


@callee
def direct_start(curve: TimeEquation, time: float) -> float:
    """Guess x without complete revolutions. The guess is right at x = 0, and has the right asymptotes."""
    lam, k, _ = curve
    at_zero = math.atan2(math.sqrt(k), lam) + lam * math.sqrt(k)
    if time < at_zero:
        return (k if lam > 0 else 1 + lam * lam) * (1 / time - time / (at_zero * at_zero))
    excess = time - at_zero
    return -min(excess / (2 + 2 * max(lam, 0.0)), fraction_to_pole(excess / math.pi))


@callee
def fraction_to_pole(excess: float) -> float:
    """Find the x at which 1 / (1 - x²)^(3/2), the shape of T between its poles, is 1 + `excess`."""
    return math.sqrt(-math.expm1(-2 / 3 * math.log1p(excess)))


@callee
def _reach(curve: TimeEquation, point: TimeEvaluation, quick: float) -> float:
    """Say how far x can go before the slope changes much: to a pole, the least time, or the complex zero of y."""
    reach = min(1 + point.x, point.y / abs(curve.lam))
    return min(reach, 1 - point.x, abs(point.x - quick)) if curve.revs else reach


@callee
def search(curve: TimeEquation, time: float, x: float, quick: float, pole: float) -> float:
    """Apply Halley's method from x, between `quick`, where T is under `time`, and `pole`, where it is infinite."""
    early, late = quick, pole
    for _ in range(_SEARCH_STEPS):
        point = rough_point(curve, x)
        excess = point.time - time
        if abs(excess) < 4e-16 * time:
            break
        early, late = (x, late) if excess < 0 else (early, x)
        slope, _, bend = derivatives(curve, point)
        newton = -excess / slope
        halley = x + newton / (1 + newton * bend / (2 * slope))
        if halley == x or abs(newton) < 3e-6 * _reach(curve, point, quick):
            return halley
        x = halley if min(early, late) < halley < max(early, late) else (early + late) / 2
        if x in (early, late):
            break
    return x


@callee
def polish(lam: DoubleDouble, k: DoubleDouble, revs: float, time: DoubleDouble, start: float, quick: float) -> Root:
    """Apply Newton's method to the fine residual, until a step leaves less undone than the rounding. One is usual."""
    curve, x, steps = TimeEquation(lam.head, k.head, revs), DoubleDouble(start, 0.0), 0
    while True:
        found, point = fine_point(lam, k, revs, x)
        slope, slope_error, _ = derivatives(curve, point)
        step = (time - found).head / slope
        x, steps = x + step, steps + 1
        undone = abs(step) * (2 * abs(step / _reach(curve, point, quick)) + slope_error)
        rounding = NOISE * (abs(point.time / slope) + abs(x.head))
        if undone < rounding / 4:
            return Root(x, undone + rounding, point, slope)
        if steps == _POLISH_STEPS:
            return Root(x, math.inf, point, slope)
