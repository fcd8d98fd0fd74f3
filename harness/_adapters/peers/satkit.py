"""satkit's `lambert`, which returns every solution that it finds in one list, without labels."""

import math
from importlib.metadata import version

from lambertbench._adapters.peers.shared import (
    IZZO,
    NOT_AMONG_SOLUTIONS,
    branch_of,
    imported,
    listed_at,
    short_way_turns_about,
)
from lambertbench._adapters.python.declaration import plugin
from lambertbench._core.problems import ROUNDING, Floats
from lambertbench.solvers._face import NoSolutionError, UnsupportedError

_lambert = imported("satkit", "peers").lambert

Velocities = tuple[Floats, Floats]


@plugin(name="satkit", citation=IZZO, version=version("satkit"))
def solve(
    mu: float, r1: Floats, r2: Floats, tof: float, revs: int, direction: str, low_path: bool, normal: Floats | None
) -> Velocities:
    if direction in ("short", "long"):
        prograde = _short_is_prograde(r1, r2) == (direction == "short")
    else:
        prograde = (normal is None or _agrees_with_z(r1, r2, normal)) == (direction == "prograde")
    solutions: list[Velocities] = _lambert(r1, r2, tof, mu, prograde)
    if not revs:
        return solutions[0]
    place = listed_at(revs, low_path)
    periods = _periods(mu, r1, tof, solutions[-1][0])
    if place < len(solutions) and len(solutions) == 2 * (periods // 1) + 1:
        return solutions[place]

    # Solutions are missing, so places in the list say nothing, and each must be known by its own orbit.
    is_short = short_way_turns_about(r1.tolist(), r2.tolist()) == prograde
    found = []
    for solution in reversed(solutions[1 : 2 * revs + 1]):
        its_revs, is_low = branch_of(
            mu, r1.tolist(), r2.tolist(), tof, is_short, solution[0].tolist(), solution[1].tolist()
        )
        if its_revs == revs:
            found.append((is_low, solution))
        elif 0 < its_revs < revs:
            break
    if len(found) == 2:
        return found[0 if low_path else 1][1]
    for is_low, solution in found:
        if is_low == low_path:
            return solution
    raise NoSolutionError(NOT_AMONG_SOLUTIONS)


def _short_is_prograde(r1: Floats, r2: Floats) -> bool:
    """Where this hangs on the last bits, satkit might rightly read it the other way, and so is not asked."""
    (x1, y1, _), (x2, y2, _) = r1.tolist(), r2.tolist()
    left, right = x1 * y2, y1 * x2
    if not abs(left - right) > 16 * ROUNDING * (abs(left) + abs(right)):
        raise UnsupportedError("satkit cannot be told the way round in a polar plane, nor any plane at 180° but x-y")
    return bool(left > right)


def _agrees_with_z(r1: Floats, r2: Floats, normal: Floats) -> bool:
    """Tell whether prograde about `normal` is prograde about +z, the only pole that satkit knows."""
    n = normal.tolist()
    if n[0] == n[1] == r1[2] == r2[2] == 0:  # also at exactly 180°, where satkit then keeps to the x-y plane
        return bool(n[2] > 0)
    return _short_is_prograde(r1, r2) == short_way_turns_about(r1.tolist(), r2.tolist(), n)


def _periods(mu: float, r1: Floats, tof: float, v1: Floats) -> float:
    """Return how many periods of its orbit a transfer lasts. The whole part is its count of revolutions."""
    radius = math.hypot(*r1.tolist())
    circular = math.sqrt(mu / radius)
    binding = max(2 - (math.hypot(*v1.tolist()) / circular) ** 2, 0)
    return tof * circular / radius * binding * math.sqrt(binding) / math.tau
