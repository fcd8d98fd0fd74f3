"""A region: the problems whose coordinates lie within some ranges."""

import math
from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from lambertbench._core.problems import Mask
from lambertbench._core.regions.axes import (
    ANGLE,
    AXES,
    CANONICAL_TIME,
    RATIO,
    REVS,
    TILT,
    TIME,
    RegionAxis,
    Span,
    Spans,
)
from lambertbench._core.text import listed

Points = Sized
"""Problems that have an array under the name of each axis that is asked about: `Coordinates`, or a report's rows."""

NO_REVOLUTION, ANY_REVOLUTIONS = (Span(0, 0),), (Span(1, math.inf),)
PROGRADE, RETROGRADE = (Span(0, 90),), (Span(90, 180),)
_SLACK = 1e-13
"""A problem on a limit is inside it, although its coordinates come back from its vectors with this much rounding."""
_SPOKEN_ORDER = dict.fromkeys((ANGLE, RATIO, TIME, CANONICAL_TIME, *reversed(AXES)))


@dataclass(frozen=True)
class Region:
    """An axis that has no range here may take any value."""

    ranges: Mapping[RegionAxis, Spans] = field(default_factory=dict)
    name: str = field(default="", compare=False)
    """Words that stand for the ranges, such as "near 180°"."""

    @classmethod
    def at(cls, point: Points, axes: Iterable[RegionAxis]) -> Self:
        """Make the region of the problems that agree with one problem on these axes."""
        values = {axis: float(getattr(point, axis.name)[0]) for axis in axes}
        ranges: dict[RegionAxis, Spans] = {axis: (Span(value, value),) for axis, value in values.items()}
        if TIME in ranges:
            ranges.setdefault(REVS, ANY_REVOLUTIONS if getattr(point, REVS.name)[0] else NO_REVOLUTION)
        return cls(ranges)

    def contains(self, points: Points) -> Mask:
        inside = np.ones(len(points), bool)
        for axis, spans in self.ranges.items():
            values = np.asarray(getattr(points, axis.name))
            above, below = values * (1 + _SLACK), values * (1 - _SLACK)
            inside &= np.any([(above >= span.low) & (below <= span.high) for span in spans], axis=0)
        return inside

    def only(self, *axes: RegionAxis) -> Self:
        """Keep the ranges on these axes, and free the others."""
        return type(self)({axis: spans for axis, spans in self.ranges.items() if axis in axes})

    def phrase(self, axis: RegionAxis) -> str:
        spans = self.ranges[axis]
        if axis is REVS:
            return _revolutions(spans)
        if axis is TILT and spans in (PROGRADE, RETROGRADE):
            return "prograde motion" if spans == PROGRADE else "retrograde motion"
        if axis is TIME:
            return axis.phrase(spans, f"times the {self._time_measure}")
        return axis.phrase(spans, "TU" if axis is CANONICAL_TIME else "")

    def __str__(self) -> str:
        """Say where it is, in words that can follow "it fails"."""
        if self.name:
            return self.name
        axes = [axis for axis in _SPOKEN_ORDER if axis in self.ranges]
        if TIME in axes and self.ranges.get(REVS) in (NO_REVOLUTION, ANY_REVOLUTIONS):
            axes.remove(REVS)  # the measure of the time has said it
        return f"for {listed(list(dict.fromkeys(map(self.phrase, axes))))}" if axes else "for any problem"

    @property
    def _time_measure(self) -> str:
        revs = self.ranges.get(REVS, (Span(),))
        if revs[-1].high < 1:
            return "parabolic"
        return "minimum time" if revs[0].low > 0 else "parabolic or the minimum time"


def _revolutions(spans: Spans) -> str:
    counts = []
    for span in spans:
        least = math.ceil(max(span.low, 0))
        if math.isinf(span.high):
            counts.append(f"{least:,} or more")
        elif least == (most := math.floor(span.high)):
            counts.append(f"{least:,}")
        else:
            counts.append(f"{least:,} to {most:,}" if least else f"up to {most:,}")
    words = listed(counts, "or")
    if words == "0":
        return "no complete revolution"
    return f"{words} revolution" if words in ("1", "up to 1") else f"{words} revolutions"
