"""The region in which failures lie, found from histograms, so that a run of any size needs little memory."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import NamedTuple, Self

import numpy as np

from lambertbench._core.problems import HIGH, Floats, Integers
from lambertbench._core.regions.axes import (
    ANGLE,
    CANONICAL_TIME,
    PATH,
    RATIO,
    REVS,
    TILT,
    TIME,
    RegionAxis,
    Span,
    Spans,
)
from lambertbench._core.regions.region import ANY_REVOLUTIONS, NO_REVOLUTION, RETROGRADE, Points, Region

_MOST_SPANS = 3
"""More would not be read."""
_NOTABLE_GAP = 0.02
"""This share of the problems must lie between two failures to split a range."""
_NARROW = 0.9
"""A range that holds more of the problems than this says nothing."""
_WIDE = 0.6
"""A range that holds more than this is told only for want of anything better."""
_MOST = 0.6
"""A range must catch this share of the failures to be told as the place of most of them."""
_CLEARLY_LESS = 0.75
"""One description is preferred to a plainer one only if it holds less than this share of what that one does."""
CHANCE = 0.01
"""A pattern is believed if failures strewn at random would show it less often than this."""
_FEW = 2
"""So few failures show no pattern, and are simply located."""

# The bins close in on each landmark. They only set the resolution: a range ends at a failure, never at a bin's edge.
_CLOSING_IN = 10.0 ** np.arange(-12, -0.4, 0.5)
_AROUND = np.union1d(-_CLOSING_IN, _CLOSING_IN)
_DECADES = np.union1d(10 ** np.arange(-10, 10, 0.05), 1 + _AROUND / 10)
_EDGES = {
    ANGLE: np.union1d(np.arange(360) + 0.5, np.concatenate([_CLOSING_IN, 180 + _AROUND, 360 - _CLOSING_IN])),
    TIME: _DECADES,
    CANONICAL_TIME: _DECADES,
    RATIO: _DECADES,
    REVS: np.union1d(np.arange(20.0), np.geomspace(20, 1e9, 60)) + 0.5,
}
_STARTS = np.cumsum([0, *(len(edges) + 1 for edges in _EDGES.values())])
_BINS = {axis: slice(_STARTS[index], _STARTS[index + 1]) for index, axis in enumerate(_EDGES)}
_HALVES: dict[RegionAxis, Spans] = {TILT: RETROGRADE, PATH: (Span(HIGH, HIGH),)}
"""On these axes the only question is whether every failure is retrograde, or on the high path."""


class BinnedPoints:
    """Problems, with each one's value and bin on every axis."""

    def __init__(self, points: Points) -> None:
        self.values = np.nan_to_num([getattr(points, axis.name) for axis in _EDGES])
        rows = zip(_EDGES, self.values, strict=True)
        self.bins = np.array([_BINS[axis].start + np.searchsorted(_EDGES[axis], row) for axis, row in rows])
        self.in_halves = np.array([Region({axis: spans}).contains(points) for axis, spans in _HALVES.items()])


@dataclass
class Histograms:
    """How some problems lie along every axis."""

    total: int = 0
    counts: Integers = field(default_factory=lambda: np.zeros(_STARTS[-1], np.int64))
    in_halves: Integers = field(default_factory=lambda: np.zeros(len(_HALVES), np.int64))
    lows: Floats = field(default_factory=lambda: np.full(_STARTS[-1], np.inf))
    highs: Floats = field(default_factory=lambda: np.full(_STARTS[-1], -np.inf))
    """The least and the greatest value in each bin. Only failures need them."""

    @classmethod
    def of(cls, points: Points) -> Self:
        histograms = cls()
        histograms.add(BinnedPoints(points), np.arange(len(points)), with_ends=True)
        return histograms

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        total, counts, in_halves, lows, highs = ([getattr(part, each.name) for part in parts] for each in fields(cls))
        return cls(sum(total), np.sum(counts, 0), np.sum(in_halves, 0), np.min(lows, 0), np.max(highs, 0))

    def add(self, binned: BinnedPoints, rows: Integers, with_ends: bool) -> None:
        bins = binned.bins.take(rows, axis=1).ravel()
        self.total += len(rows)
        self.counts += np.bincount(bins, minlength=len(self.counts))
        self.in_halves += np.count_nonzero(binned.in_halves.take(rows, axis=1), axis=1)
        if with_ends:
            values = binned.values.take(rows, axis=1).ravel()
            np.minimum.at(self.lows, bins, values)
            np.maximum.at(self.highs, bins, values)

    def shares_before(self, axis: RegionAxis) -> Floats:
        """Give the share of the problems that lie before each bin of an axis, and lastly all of them."""
        return np.append(0.0, self.counts[_BINS[axis]].cumsum() / self.total)


class _Range(NamedTuple):
    axis: RegionAxis
    spans: Spans
    holds: float
    """The share of the problems asked that lie in it."""
    catches: float = 1.0
    """The share of the failures that do."""


def whereabouts(failed: Histograms, asked: Histograms) -> str:
    """Say what sets the failures apart from the other problems, or most of them. It is empty if nothing does."""
    ranges = _telling_ranges(failed, asked, tuple(_EDGES))
    narrowest = min((each.holds for each in ranges), default=1)
    if narrowest > _WIDE and (core := _best_core(failed, asked, tuple(_EDGES), narrowest)):
        return f"{math.floor(100 * core.catches)}% of them {_region_of([core], failed)}"
    return str(_region_of(ranges, failed)) if ranges else ""


def region_of_most(failed: Histograms, asked: Histograms) -> Region | None:
    """For failures that no range encloses, find one that holds most of them, and far fewer of the problems."""
    core = _best_core(failed, asked, (ANGLE, TIME, RATIO, REVS), 1)
    return core and _region_of([core], failed)


def _best_core(failed: Histograms, asked: Histograms, axes: Sequence[RegionAxis], narrowest: float) -> _Range | None:
    cores = filter(None, (_core(axis, failed, asked) for axis in axes))
    core = max(cores, key=lambda each: each.catches - each.holds, default=None)
    if not (core and _MOST < core.catches < 1 and core.holds < _CLEARLY_LESS * min(core.catches, narrowest)):
        return None
    # A share of n failures has a standard deviation of at most 1 / (2 √n), so this asks for four of those.
    return core if (core.catches - core.holds) * math.sqrt(failed.total) > 2 else None


def telling_region(failed: Histograms, asked: Histograms) -> Region:
    """Enclose the failures on those axes of a hunt that set them apart from the other problems."""
    return _region_of(_telling_ranges(failed, asked, (ANGLE, TIME, RATIO, REVS)), failed)


def stretched(region: Region, failed: Histograms, asked: Histograms) -> Region:
    """Enclose other failures, on the axes on which this region has ranges."""
    ranges = [_enclosing(axis, failed, asked) for axis in region.ranges if axis in _EDGES]
    ranges += [each for each in _halves(failed, asked) if each.axis in region.ranges]
    return _region_of([each for each in ranges if each.holds < _NARROW], failed)


def _region_of(ranges: Sequence[_Range], failed: Histograms) -> Region:
    spans = {each.axis: each.spans for each in ranges}
    direct = failed.counts[_BINS[REVS].start]
    if TIME in spans and direct in (0, failed.total):  # then the time has one measure: the parabolic or the minimum
        spans.setdefault(REVS, NO_REVOLUTION if direct else ANY_REVOLUTIONS)
    return Region(spans)


def _telling_ranges(failed: Histograms, asked: Histograms, axes: Sequence[RegionAxis]) -> list[_Range]:
    ranges = {axis: _enclosing(axis, failed, asked) for axis in axes}
    if CANONICAL_TIME in ranges:
        is_closer = ranges[CANONICAL_TIME].holds < _CLEARLY_LESS * ranges[TIME].holds
        del ranges[TIME if is_closer or failed.total <= _FEW else CANONICAL_TIME]
    notable = [each for each in (*ranges.values(), *_halves(failed, asked)) if _is_notable(each.holds, failed.total)]
    narrowest = min((each.holds for each in notable), default=1)
    return [each for each in notable if each.holds <= max(narrowest, _WIDE)]


def _halves(failed: Histograms, asked: Histograms) -> list[_Range]:
    found = zip(_HALVES.items(), asked.in_halves / asked.total, failed.in_halves, strict=True)
    return [_Range(axis, spans, share) for (axis, spans), share, count in found if count == failed.total]


def _is_notable(holds: float, failures: int) -> bool:
    # This is how likely failures strewn at random are to fit within some range as narrow as this one.
    by_chance = holds ** (failures - 1) * (failures - (failures - 1) * holds)
    return holds < _NARROW and (failures <= _FEW or by_chance < CHANCE)


def _enclosing(axis: RegionAxis, failed: Histograms, asked: Histograms) -> _Range:
    hit, before = np.flatnonzero(failed.counts[_BINS[axis]]), asked.shares_before(axis)
    gaps = before[hit[1:]] - before[hit[:-1] + 1]
    # A gap splits the range if failures strewn at random would hardly have left it.
    with np.errstate(invalid="ignore"):  # failures from a hunt may lie where nothing else was asked
        unlikely = len(hit) * (1 - gaps / (before[hit[-1] + 1] - before[hit[0]])) ** failed.total < CHANCE
    gaps = np.where((unlikely & (gaps >= _NOTABLE_GAP)) | ((len(hit) <= _FEW) & (gaps > 0)), gaps, 0)
    widest = np.argsort(-gaps, kind="stable")[: _MOST_SPANS - 1]
    runs = np.split(hit, np.sort(widest[gaps[widest] > 0]) + 1)
    return _Range(axis, _spans(axis, failed, runs), sum(before[run[-1] + 1] - before[run[0]] for run in runs))


def _core(axis: RegionAxis, failed: Histograms, asked: Histograms) -> _Range | None:
    """Find the one span in which the share of the failures most exceeds the share of the problems."""
    failures, problems = failed.shares_before(axis), asked.shares_before(axis)
    lead = failures - problems
    stop = int(np.argmax(lead - np.minimum.accumulate(lead)))
    start = int(np.argmin(lead[: stop + 1]))
    run = start + np.flatnonzero(failed.counts[_BINS[axis]][start:stop])
    if not run.size:
        return None
    return _Range(axis, _spans(axis, failed, [run]), problems[stop] - problems[start], failures[stop] - failures[start])


def _spans(axis: RegionAxis, failed: Histograms, runs: list[Integers]) -> Spans:
    spans: list[Span] = []
    for run in runs:
        span = _rounded_outwards(failed.lows[_BINS[axis]][run[0]], failed.highs[_BINS[axis]][run[-1]])
        if spans and spans[-1].high >= span.low:  # rounding has closed the gap
            before = spans.pop()
            span = Span(min(before.low, span.low), max(before.high, span.high))
        spans.append(span)
    return tuple(spans)


def _rounded_outwards(low: float, high: float) -> Span:
    """Round to three figures, or to more if the span would not stay narrow. It still holds what it held."""
    # The last bits of a ratio are noise from forming it.
    first, last = (Decimal(f"{end:.14g}") for end in (low, high))
    if first == last:
        return Span(float(first), float(last))
    digits = 3 + max(0, math.floor(math.log10(last / (last - first))) - 1)
    return Span(float(Context(digits, ROUND_FLOOR).plus(first)), float(Context(digits, ROUND_CEILING).plus(last)))
