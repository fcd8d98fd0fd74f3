"""The values along one axis of a case. A range is only spelt out when its problems are wanted."""

from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise, repeat
from typing import NamedTuple

import numpy as np

from lambertbench._core.problems import Floats
from lambertbench._sources.source import Axis


@dataclass(frozen=True)
class Spacing:
    """The `count` values are those in `given`, or if that has fewer, a range from its first to its last."""

    given: tuple[float, ...]
    count: int
    scale: str = "linear"

    @cached_property
    def values(self) -> Floats:
        if self.count == len(self.given):
            return np.array(self.given, np.float64)
        # From the ends as decimals, rounded once: 0.1 to 359.9 passes through 180, and 0.01 to 100 through 1.
        first, last = (Decimal(repr(end)) for end in self.given)
        spread = _geometric if self.scale == "log" else _arithmetic
        return np.array(spread(first, last, self.count - 1), np.float64)

    def axis(self, name: str) -> Axis:
        return Axis(name, tuple(self.values.tolist()), self.scale)


class _Side(NamedTuple):
    """This is the stretch of a magnified axis on one side of a landmark."""

    landmark: Decimal
    end: Decimal
    reaches_end: bool
    """A side that stops halfway to the next landmark does not, since two sides would then share a value."""


@dataclass(frozen=True)
class MagnifiedSpacing(Spacing):
    """The values lie between the ends in `given`, evenly in the logarithm of the distance from the nearest landmark.

    On a log scale that distance is the ratio of the larger to the smaller, less one.
    """

    landmarks: tuple[float, ...] = ()
    down_to: float = 0.0

    @cached_property
    def values(self) -> Floats:
        """A ValueError says why there are none."""
        with localcontext(Context(prec=40)):
            sides, nearest = self._sides(), Decimal(repr(self.down_to))
            if self.count < len(sides):
                raise ValueError(f"needs a count of at least {len(sides)}, one for each side of what it magnifies")
            spans = [(self._distance(side.landmark, side.end) / nearest).ln() for side in sides]
            if min(spans) <= 0:
                raise ValueError("`down_to` must be less than the way to each end, and half that to the next value")
            # One value for each side, and the rest in proportion, so that the step is the same all along.
            spare = self.count - len(sides)
            marks = [round(spare * reached / sum(spans)) for reached in accumulate(spans, initial=Decimal(0))]
            values = []
            for side, span, (start, stop) in zip(sides, spans, pairwise(marks), strict=True):
                steps = stop - start if side.reaches_end else stop - start + Decimal("0.5")
                factor = (span / steps).exp() if steps else Decimal(1)
                distances = accumulate(repeat(factor, stop - start), Decimal.__mul__, initial=nearest)
                values += [float(self._at(side, distance)) for distance in distances]
        if len(set(values)) < self.count:
            raise ValueError("has values too close for double precision to tell apart; raise `down_to`")
        return np.array(sorted(values), np.float64)

    def axis(self, name: str) -> Axis:
        return Axis(name, tuple(self.values.tolist()), self.scale, self.landmarks)

    def _sides(self) -> list[_Side]:
        low, high = (Decimal(repr(end)) for end in sorted(self.given))
        landmarks = [Decimal(repr(landmark)) for landmark in self.landmarks]
        sides = [_Side(landmarks[0], low, True)]
        for below, above in pairwise(landmarks):
            middle = (below * above).sqrt() if self.scale == "log" else (below + above) / 2
            sides += [_Side(below, middle, False), _Side(above, middle, False)]
        return [side for side in (*sides, _Side(landmarks[-1], high, True)) if side.end != side.landmark]

    def _distance(self, landmark: Decimal, value: Decimal) -> Decimal:
        return abs(value - landmark) / (min(value, landmark) if self.scale == "log" else 1)

    def _at(self, side: _Side, distance: Decimal) -> Decimal:
        if self.scale == "log":
            return side.landmark * (1 + distance) if side.end > side.landmark else side.landmark / (1 + distance)
        # Rounded, so that an end at zero is not missed by the last of the forty digits.
        return side.landmark + Context(prec=30).plus(distance).copy_sign(side.end - side.landmark)


def _arithmetic(first: Decimal, last: Decimal, steps: int) -> list[float]:
    start, step = Fraction(first), (Fraction(last) - Fraction(first)) / steps
    origin, stride = start.numerator * step.denominator, step.numerator * start.denominator
    denominator = start.denominator * step.denominator
    return [(origin + index * stride) / denominator for index in range(steps + 1)]


def _geometric(first: Decimal, last: Decimal, steps: int) -> list[float]:
    digits = Context(prec=40)
    factor = digits.exp(digits.divide(digits.ln(digits.divide(last, first)), steps))
    return [float(value) for value in accumulate(repeat(factor, steps), digits.multiply, initial=first)]
