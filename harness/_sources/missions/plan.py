"""What a planner wants to know of each transfer."""

import numpy as np
import pyarrow as pa

from lambertbench._core.geometry import geometry_of, length
from lambertbench._core.problems import DIRECTIONS, PATHS, Floats, Mask, Problems
from lambertbench._storage.arrow import words

COLUMNS = pa.schema(
    [
        ("tof", pa.float64()),
        ("direction", pa.string()),
        ("revs", pa.int64()),
        ("path", pa.string()),
        ("launch_dv", pa.float64()),
        ("arrival_dv", pa.float64()),
        ("clears_surface", pa.bool_()),
    ]
)
_GRAZE = 1e-12  # of the radius: a launch starts on the surface, give or take a rounding


def plan_columns(
    problems: Problems, flown: tuple[Floats, Floats], exists: Mask, own: tuple[Floats, Floats], surface: float
) -> dict[str, pa.Array]:
    """`flown` are the transfer's velocities at its two ends, and `own` those of what it leaves and meets."""
    with np.errstate(all="ignore"):
        clears = lowest_radius(problems, *flown) >= surface * (1 - _GRAZE)
    return {
        "tof": pa.array(problems.tof),
        "direction": words(DIRECTIONS, problems.direction),
        "revs": pa.array(problems.revs),
        "path": words(PATHS, problems.path),
        "launch_dv": pa.array(length(flown[0] - own[0]), mask=~exists),
        "arrival_dv": pa.array(length(flown[1] - own[1]), mask=~exists),
        "clears_surface": pa.array(clears, mask=~exists),
    }


def lowest_radius(problems: Problems, v1: Floats, v2: Floats) -> Floats:
    """Find the least radius on the arc that is flown: the periapsis if it passes there, and else the lower end."""
    n1, n2 = length(problems.r1), length(problems.r2)
    up, velocity = problems.r1 / n1[:, None], v1 * np.sqrt(n1 / problems.mu)[:, None]
    climb, across = np.einsum("ij,ij->i", up, velocity), length(np.cross(up, velocity))
    periapsis = n1 * across**2 / (1 + np.hypot(across**2 - 1, across * climb))

    falls_first, falls_last = climb < 0, np.einsum("ij,ij->i", problems.r2, v2) < 0
    passes = (problems.revs > 0) | (falls_first & ~falls_last)
    # With both ends on one side of the apsides, only the long way goes round them.
    doubtful = (falls_first == falls_last) & ~passes
    passes[doubtful] = geometry_of(problems[doubtful]).long_way
    return np.where(passes, periapsis, np.minimum(n1, n2))
