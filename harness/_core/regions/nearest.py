"""Which of some problems is most like each of some others."""

import numpy as np
from numpy.typing import NDArray

from lambertbench._core.problems import Floats, Integers
from lambertbench._core.regions.coordinates import Coordinates

_STEPS_A_DECADE = 8
"""Distances are counted in whole steps, so that the last bit of a logarithm does not decide between two."""
_AT_ONCE = 8192


def nearest_among(points: Coordinates, others: Coordinates, more: tuple[Floats, Floats]) -> Integers:
    """Give for each point the row of the nearest of the others. `more` is one more coordinate of each, in decades."""
    own, theirs = _steps(points, more[0]), _steps(others, more[1])
    nearest = np.empty(len(points), np.int64)
    for start in range(0, len(points), _AT_ONCE):
        rows = slice(start, start + _AT_ONCE)
        distances = sum(np.abs(a[rows, None] - b) for a, b in zip(own, theirs, strict=True))
        nearest[rows] = np.argmin(distances, axis=1)
    return nearest


def _steps(points: Coordinates, more: Floats) -> NDArray[np.int16]:
    """Measure what solvers are sensitive to: above all the distances from the singularities."""
    distances = [points.angle, np.abs(points.angle - 180), 360 - points.angle, np.abs(points.time - 1).clip(max=1)]
    sizes = [points.time, points.ratio, 1 + points.revs]
    with np.errstate(all="ignore"):
        decades = [*np.log10([*distances, *sizes]), np.log10(points.length) / 4, more]
    kinds = [points.angle > 180, points.time > 1, points.revs > 0, points.path > 0]
    columns = np.nan_to_num([*decades, *(2.0 * kind for kind in kinds)]).clip(-30, 30)
    return np.asarray(np.rint(_STEPS_A_DECADE * columns), np.int16)
