"""Each coordinate's zones, and the words for a range of its values."""

import math
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from lambertbench._core.text import compact, listed

_BESIDE = Decimal("0.01")
"""A value that is nearer than this to a landmark is written by its distance from it, to spare a row of nines."""


@dataclass(frozen=True)
class Span:
    """The values from `low` to `high`, both included. An infinite end is an open one."""

    low: float = -math.inf
    high: float = math.inf

    def __post_init__(self) -> None:
        if not self.low <= self.high:
            raise ValueError(f"no value lies from {self.low} to {self.high}")


Spans = tuple[Span, ...]
"""They are in rising order, and do not overlap."""


@dataclass(frozen=True, eq=False)
class RegionAxis:
    name: str
    """The attribute of `Coordinates` that it measures."""
    edges: tuple[float, ...] = ()
    """These cut it into zones. A value on an edge belongs to the zone above."""
    typical: tuple[float | None, ...] = ()
    """A value from each zone. It is None for a special zone: one at a landmark or an extreme."""
    plain: float = 0
    """The typical value of the least remarkable problem."""
    one: str = ""
    many: str = ""
    """What one value is called, and several."""
    unit: str = ""
    landmarks: tuple[int, ...] = ()
    """The values near which solvers break."""
    zone_names: tuple[str, ...] = ()
    """The words for each zone, where the numbers are only codes."""

    @property
    def plain_zone(self) -> int:
        return self.typical.index(self.plain)

    def zone_of(self, value: float) -> int:
        return sum(edge <= value for edge in self.edges)

    def span_of(self, first_zone: int, last_zone: int) -> Span:
        ends = (-math.inf, *self.edges, math.inf)
        return Span(ends[first_zone], ends[last_zone + 1])

    def number(self, value: float) -> str:
        # Fifteen figures leave out the noise of forming a value such as 360 − 1e-7.
        exact = Decimal(f"{value:.15g}")
        for landmark in self.landmarks:
            if landmark and 0 < abs(offset := exact - landmark) < _BESIDE:
                return f"{landmark}{self.unit} {'+' if offset > 0 else '−'} {_figures(abs(offset))}{self.unit}"
        return _figures(exact) + self.unit

    def rounded(self, value: float) -> float:
        """Shorten a value for reading, but keep two figures of its distance from a landmark that it is beside."""
        for landmark in self.landmarks:
            if landmark and abs(value - landmark) < _BESIDE:
                return landmark + float(f"{value - landmark:.2g}")
        return float(f"{value:.5g}")

    def values(self, spans: Spans) -> str:
        """Write the numbers alone, as in "10° to 20° or over 350°"."""
        return listed([self._ends(span) for span in spans], "or")

    def phrase(self, spans: Spans, measure: str = "") -> str:
        """Name the quantity and its values. `measure` follows the numbers, as "times the parabolic" does."""
        if self.zone_names:
            ends = [(self.zone_of(span.low), self.zone_of(math.nextafter(span.high, span.low))) for span in spans]
            return listed([name for first, last in ends for name in self.zone_names[first : last + 1]], "or")
        first, last, gap = spans[0], spans[-1], self._gap(spans)
        if len(spans) == 1 and first.low == first.high:
            noun = f"{self.one} of"
        elif math.isinf(first.low) or math.isinf(first.high):
            noun = self.many
        else:
            noun = f"{self.many} {'of' if first.low == first.high else 'from'}"
        numbers = self.values((Span(first.low, last.high),) if gap else spans)
        return " ".join(filter(None, (noun, numbers, measure))) + gap

    def _ends(self, span: Span) -> str:
        if span.low == span.high:
            return self.number(self.rounded(span.low))
        if math.isinf(span.low):
            return f"under {self.number(span.high)}"
        if math.isinf(span.high):
            return f"over {self.number(span.low)}"
        return f"{self.number(span.low)} to {self.number(span.high)}"

    def _gap(self, spans: Spans) -> str:
        """Describe a gap that is centred on a landmark. Any other is left to be read from the ends of the spans."""
        if len(spans) != 2 or any(span.low == span.high for span in spans):
            return ""
        below, above = (Decimal(f"{end:.15g}") for end in (spans[0].high, spans[1].low))
        if (centre := (below + above) / 2) not in self.landmarks:
            return ""
        distance = _figures(above - centre)
        if self.unit:
            return f", at least {distance}{self.unit} from {centre:.0f}{self.unit}"
        return f", but not within a factor of 1 ± {distance} of it"


def _figures(number: Decimal) -> str:
    value = float(number)
    return compact(value) if float(compact(value)) == value else f"{value:.15g}"


_SECTORS = (1, *range(15, 180, 15), 179, 181, *range(195, 360, 15), 359)
"""The angle is cut every 15°, and within a degree of each landmark."""
_MIDDLES = tuple(None if low == 179 else (low + high) // 2 for low, high in pairwise(_SECTORS))
_ZERO_DEG = 1e-9
"""An angle below this is zero but for rounding."""
_ABOUT_ONE = (0.999, 1.001)
"""Canonical units are 1 but for rounding."""
_R1_ON_X = ("r1 on the +x axis", "r1 off the +x axis")
_DIRECTIONS = ("the direction as prograde or retrograde", "the direction as short or long", "a normal")

ANGLE = RegionAxis(
    "angle", _SECTORS, (None, *_MIDDLES, None), 52, "a transfer angle", "transfer angles", "°", (0, 180, 360)
)
RATIO = RegionAxis(
    "ratio",
    edges=(1e-3, 0.1, 0.99, 1.01, 10, 1e3),
    typical=(None, 0.01, 0.5, None, 1.5, 100, None),
    plain=1.5,
    one="a radius ratio",
    many="radius ratios",
    landmarks=(1,),
)
TIME = RegionAxis(
    "time",
    edges=(0.01, 0.3, 0.99, 1.01, 5, 100),
    typical=(None, 0.05, 0.6, None, 1.5, 20, None),
    plain=1.5,
    one="a flight time",
    many="flight times",
    landmarks=(1,),
)
CANONICAL_TIME = RegionAxis("canonical_time", one=TIME.one, many=TIME.many)
REVS = RegionAxis("revs", (0.5, 1.5, 5.5, 50), (0, 1, 3, 20, 100))
PATH = RegionAxis("path", (0.5,), (0, 1), zone_names=("the low path", "the high path"))
LENGTH = RegionAxis("length", _ABOUT_ONE, (1e-3, 1, 1e4), 1, "an |r1|", "|r1|")
MU = RegionAxis("mu", _ABOUT_ONE, (1e-3, 1, 1e6), 1, "a mu", "mu")
TILT = RegionAxis("tilt", (_ZERO_DEG, 89, 91), (0, 45, None, 180), 0, "an inclination", "inclinations", "°")
LATITUDE = RegionAxis("latitude", (_ZERO_DEG,), (0, 90), zone_names=_R1_ON_X)
NODE = RegionAxis("node", (_ZERO_DEG,), (0, 90), zone_names=_R1_ON_X)
WORDING = RegionAxis("wording", (0.5, 1.5), (0, None, None), zone_names=_DIRECTIONS)

AXES = (WORDING, NODE, LATITUDE, TILT, MU, LENGTH, PATH, REVS, RATIO, TIME, ANGLE)
"""These have zones. They run from the most incidental to the most telling."""
