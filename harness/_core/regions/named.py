"""The singularities of Lambert's problem, and the regions that have names. Each of those is a special zone."""

from dataclasses import dataclass

import numpy as np

from lambertbench._core.problems import Floats
from lambertbench._core.regions.axes import ANGLE, RATIO, REVS, TIME, RegionAxis, Span, Spans
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.region import ANY_REVOLUTIONS, NO_REVOLUTION, Region
from lambertbench._core.text import compact

_WIDTHS = (*(float(f"1e{power}") for power in range(-12, 0)), 0.2, 0.5, 1, 2, 5, 10, 20)


@dataclass(frozen=True)
class Singularity:
    name: str
    axis: RegionAxis
    value: int
    revs: Spans = (Span(),)
    """The counts of revolutions with which it exists."""

    @property
    def neighbourhood(self) -> Region:
        return Region({self.axis: (_zone_round(self.axis, self.value),), REVS: self.revs}, f"near {self.name}")

    def narrowed_to(self, points: Coordinates) -> Region:
        """Make the narrowest neighbourhood that holds these problems, with a round width such as an envelope has."""
        farthest = np.abs(getattr(points, self.axis.name) - self.value).max()
        width = next(each for each in _WIDTHS if farthest <= each * (1 + 1e-3) or each == _WIDTHS[-1])
        words = f"within {compact(width)}° of" if self.axis is ANGLE else f"within a factor of 1 ± {compact(width)} of"
        span = Span(self.value - width * (1 + 1e-3), self.value + width * (1 + 1e-3))
        return Region({self.axis: (span,), REVS: self.revs}, f"{words} {self.name}")

    def distance(self, points: Coordinates) -> Floats:
        """Measure how far off each problem is: in radians, or as a share of the time."""
        offset = np.abs(getattr(points, self.axis.name) - self.value)
        exists = Region({REVS: self.revs}).contains(points)
        return np.where(exists, np.radians(offset) if self.axis is ANGLE else offset, np.inf)


def _zone_round(axis: RegionAxis, value: float) -> Span:
    return axis.span_of(axis.zone_of(value), axis.zone_of(value))


SINGULARITIES = (
    *(Singularity(f"{angle}°", ANGLE, angle) for angle in ANGLE.landmarks),
    Singularity("the parabolic time", TIME, 1, NO_REVOLUTION),
    Singularity("the minimum time", TIME, 1, ANY_REVOLUTIONS),
)
NAMED_REGIONS = (
    *(singularity.neighbourhood for singularity in SINGULARITIES),
    Region({TIME: (_zone_round(TIME, 0),), REVS: NO_REVOLUTION}, "on very fast hyperbolas"),
    Region({TIME: (_zone_round(TIME, np.inf),)}, "on very long flights"),
    Region({RATIO: (_zone_round(RATIO, 0), _zone_round(RATIO, np.inf))}, "at extreme radius ratios"),
)
"""A problem that is in none of these is an ordinary one."""
