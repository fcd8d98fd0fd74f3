"""A safe envelope as a manifest stores it, and the regions that it is made of."""

from dataclasses import dataclass

import numpy as np

from lambertbench._core.problems import LOW, Mask
from lambertbench._core.regions.axes import ANGLE, LENGTH, MU, PATH, RATIO, REVS, TILT, TIME, RegionAxis, Span, Spans
from lambertbench._core.regions.region import NO_REVOLUTION, Points, Region


@dataclass(frozen=True)
class Envelope:
    """Every limit is inclusive. Angles are in degrees; the last four are 1 where such problems are inside, else 0."""

    from_0: float
    from_180: float
    from_360: float
    """These are the least distances of the transfer angle from 0°, 180° and 360°."""
    least_ratio: float
    most_ratio: float
    least_time: float
    most_time: float
    from_parabolic: float
    """Without complete revolutions, these bound the flight time over the parabolic one, and its distance from 1."""
    most_revs: float
    from_minimum: float
    most_over_minimum: float
    """With complete revolutions, the flight time over the minimum is from 1 + `from_minimum` to this."""
    high_path: float
    retrograde: float
    any_plane: float
    any_units: float

    @property
    def direct(self) -> Region | None:
        """The part without complete revolutions. It is None if the limits leave no such problem."""
        times = _clear_of(1, self.from_parabolic, self.least_time, self.most_time)
        return self._part({TIME: times, REVS: NO_REVOLUTION})

    @property
    def revolving(self) -> Region | None:
        """The part with complete revolutions. It is None if the limits leave no such problem."""
        ranges = {TIME: _between(1 + self.from_minimum, self.most_over_minimum), REVS: _between(1, self.most_revs)}
        if not self.high_path:
            ranges[PATH] = _between(LOW, LOW)
        return self._part(ranges)

    def contains(self, points: Points) -> Mask:
        inside = np.zeros(len(points), bool)
        for part in filter(None, (self.direct, self.revolving)):
            inside |= part.contains(points)
        return inside

    def _part(self, ranges: dict[RegionAxis, Spans]) -> Region | None:
        most_tilt = 180 if self.retrograde else 90
        ranges[ANGLE] = _clear_of(180, self.from_180, self.from_0, 360 - self.from_360)
        ranges[RATIO] = _between(self.least_ratio, self.most_ratio)
        ranges[TILT] = _between(0, most_tilt) if self.any_plane else _clear_of(90, 90, 0, most_tilt)
        if not self.any_units:
            ranges[MU] = ranges[LENGTH] = _between(1, 1)
        return Region(ranges) if all(ranges.values()) else None


def _between(low: float, high: float) -> Spans:
    """The search moves each limit by itself, so a lower one may have passed an upper one. Then nothing is left."""
    return (Span(low, high),) if low <= high else ()


def _clear_of(landmark: float, gap: float, low: float, high: float) -> Spans:
    if not gap:
        return _between(low, high)
    return _between(low, min(high, landmark - gap)) + _between(max(low, landmark + gap), high)
