"""What the adapters have in common."""

import math
from collections.abc import Sequence
from fractions import Fraction
from importlib import import_module
from operator import mul
from typing import Any

from lambertbench._core.problems import ROUNDING

IZZO = "Izzo, Revisiting Lambert's Problem (2015)"
NOT_AMONG_SOLUTIONS = "it returned no solution with that many revolutions on that path"


def imported(module: str, extra: str) -> Any:
    """Import a peer's module, or raise an error that says how to get it."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module.partition(".")[0]:
            raise
        raise ModuleNotFoundError(f"{error.name} is not installed; it comes with lambertbench[{extra}]") from None


def listed_at(revs: int, low_path: bool) -> int:
    """Return a solution's place in Izzo's order: the direct one, then for each count of revolutions high before low."""
    return 2 * revs if low_path or not revs else 2 * revs - 1


def short_way_turns_about(r1: Sequence[float], r2: Sequence[float], pole: Sequence[float] = (0.0, 0.0, 1.0)) -> bool:
    """Tell whether (r1 × r2) · pole is positive, exactly."""
    (x1, y1, z1), (x2, y2, z2), (x, y, z) = r1, r2, pole
    left, right = x1 * y2, y1 * x2
    if x == y == 0 and left != right:  # rounding can make two products equal, but cannot swap them
        return (left > right) == (z > 0)
    side = x * (y1 * z2 - z1 * y2) + y * (z1 * x2 - x1 * z2) + z * (left - right)
    if abs(side) > 1e-14 * math.hypot(*r1) * math.hypot(*r2) * math.hypot(*pole) > 1e-100:
        return side > 0
    a, b, n = ([*map(Fraction, vector)] for vector in (r1, r2, pole))
    return sum(n[k] * (a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2]) for k in range(3)) > 0


def branch_of(
    mu: float,
    r1: list[float],
    r2: list[float],
    tof: float,
    is_short: bool,
    v1: list[float],
    v2: list[float],
    slack: float = 0.5,
) -> tuple[int, bool]:
    """Return a transfer's revolutions (0 if it is no ellipse) and whether its path is low, from its Lancaster x.

    Velocities whose count is further than `slack` from a whole number are no transfer, and get 0 too.
    """
    chord = math.dist(r1, r2)
    s = (math.hypot(*r1) + math.hypot(*r2) + chord) / 2
    lam, speed = math.sqrt(max(1 - chord / s, 0)) * (1 if is_short else -1), math.sqrt(2 * mu / s)
    e = s / math.hypot(*r1) - (math.hypot(*v1) / speed) ** 2  # 1 - x², which is s / 2a
    if not e > 0:
        return 0, False
    y = math.sqrt(max(1 - lam * lam * e, ROUNDING))
    lam_y_minus_x = (_dot(r1, v1) - _dot(r2, v2)) / (s * speed)
    x, time, root = lam * y - lam_y_minus_x, tof * speed / s, math.sqrt(e)
    psi = math.atan2(abs(y - lam * x) * root, x * y + lam * e)
    revs = (root * (time * e - lam_y_minus_x) - psi) / math.pi
    is_whole = math.isfinite(revs) and abs(revs - round(revs)) <= slack
    return round(revs) if is_whole else 0, 3 * time * x - 2 + 2 * lam**3 * x / y > 0  # the sign of dT/dx


def _dot(a: list[float], b: list[float]) -> float:
    return float(sum(map(mul, a, b)))
