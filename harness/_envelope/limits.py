"""The round values among which the search chooses each limit of an envelope."""

import numpy as np
from numpy.typing import NDArray

from lambertbench._core.problems import Floats
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.envelope import Envelope

Steps = NDArray[np.int64]
"""These say how far in each limit is from its widest value."""
Depths = NDArray[np.int8]
"""These say, for each problem and limit, how many of the limit's values hold the problem, counting from the widest."""

_SLACK = 1e-3
"""A problem on a limit is inside it, although its coordinates come back from its vectors with some rounding."""


def _decades(first: int, last: int) -> tuple[float, ...]:
    step = 1 if last > first else -1
    return tuple(float(f"1e{power}") for power in range(first, last + step, step))


_FROM_AN_EDGE = (*_decades(-7, 0), 2, 5, 10, 20, 30)
VALUES: dict[str, tuple[float, ...]] = {
    "from_0": (*_FROM_AN_EDGE, 45, 60, 75, 90, 120, 150, 180, 210, 240, 270),
    "from_180": _FROM_AN_EDGE,
    "from_360": (*_FROM_AN_EDGE, 45, 60, 90, 120, 150, 180, 210, 225, 240, 255, 270, 285, 300, 315, 330, 340, 350),
    "least_ratio": (*_decades(-5, -1), 0.2, 0.5, 0.8, 1, 1.25, 2),
    "most_ratio": (*_decades(5, 1), 5, 3, 2, 1.25, 1, 0.8, 0.5),
    "least_time": (*_decades(-6, -1), 0.2, 0.3, 0.5, 0.8, 1.01, 1.1, 1.25, 1.5, 2, 3, 5),
    "most_time": (*_decades(6, 2), 50, 20, 10, 5, 3, 2, 1.5, 1.25, 0.99, 0.8, 0.5),
    "from_parabolic": (0, *_decades(-12, -1), 0.2, 0.5),
    "most_revs": (1000, 300, 100, 50, 20, 10, 5, 3, 2, 1, 0),
    "from_minimum": (*_decades(-10, -1), 0.2, 0.5, 1),
    "most_over_minimum": (100, 50, 20, 10, 5, 3, 2.5),
    **dict.fromkeys(("high_path", "retrograde", "any_plane", "any_units"), (1, 0)),
}
"""Each runs from the widest to the narrowest. The widest are about those of the gauntlet."""


def envelope_at(steps: Steps) -> Envelope:
    return Envelope(**{name: float(values[step]) for (name, values), step in zip(VALUES.items(), steps, strict=True)})


def depths(points: Coordinates) -> Depths:
    measures, columns = _measures(points), []
    for name, values in VALUES.items():
        sign = 1 if values[0] < values[-1] else -1
        measure = np.nan_to_num(sign * measures[name], nan=np.inf, posinf=np.inf)
        columns.append(np.searchsorted(sign * np.array(values) - _SLACK * np.array(values), measure, side="right"))
    return np.column_stack(columns).astype(np.int8)


def _measures(points: Coordinates) -> dict[str, Floats]:
    """Give the quantity that each limit bounds. It is NaN where the limit does not apply."""
    direct, revolving = (np.where(rows, points.time, np.nan) for rows in (points.revs == 0, points.revs > 0))
    return {
        "from_0": points.angle,
        "from_180": np.abs(points.angle - 180),
        "from_360": 360 - points.angle,
        **dict.fromkeys(("least_ratio", "most_ratio"), points.ratio),
        **dict.fromkeys(("least_time", "most_time"), direct),
        "from_parabolic": np.abs(direct - 1),
        "most_revs": points.revs,
        "from_minimum": revolving - 1,
        "most_over_minimum": revolving,
        "high_path": np.where(points.revs > 0, points.path, 0),
        "retrograde": (points.tilt > 90).astype(float),
        "any_plane": (points.tilt % 180 != 0).astype(float),
        "any_units": ((points.mu != 1) | (np.abs(points.length - 1) > _SLACK)).astype(float),
    }
