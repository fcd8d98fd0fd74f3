"""Failures that lie in several regions, told apart."""

from typing import NamedTuple

import numpy as np

from lambertbench._core.problems import LOW, Mask
from lambertbench._core.regions.axes import ANGLE, PATH, RATIO, REVS, TILT, TIME, RegionAxis, Span
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.fitting import CHANCE, Histograms, stretched, telling_region
from lambertbench._core.regions.named import NAMED_REGIONS, SINGULARITIES
from lambertbench._core.regions.region import ANY_REVOLUTIONS, PROGRADE, Region

# A fault in a named region spills past our line round it, and that is no second region. Ordinary failures are taken for
# such a fringe if they are under this share of all, and each is this near a singularity or this many decades out.
_FRINGE_SHARE, _FRINGE_DISTANCE = 0.15, 0.3
_FRINGE_TIME_DECADES, _FRINGE_RATIO_DECADES = 0.7, 1
EVERYWHERE = "on ordinary problems of all kinds"


class Group(NamedTuple):
    region: Region
    rows: Mask


def grouped_by_region(failures: Coordinates, asked: Coordinates) -> list[Group]:
    """Put each failure in one group: first that of the ordinary ones, then the named regions, the fullest first."""
    named = [Group(region, region.contains(failures)) for region in NAMED_REGIONS]
    ordinary, groups = is_ordinary(failures), []
    left = np.ones(len(failures), bool)
    if ordinary.any() and not _is_fringe(failures, ordinary):
        groups.append(_ordinary_group(failures, ordinary, asked))
        left = ~groups[0].rows
    while (left & ~ordinary).any():
        region, rows = max(named, key=lambda group: (group.rows & left).sum())
        groups.append(Group(region, left & (rows | ordinary)))
        left &= ~groups[-1].rows
    return groups


def is_ordinary(points: Coordinates) -> Mask:
    return np.asarray(~np.any([region.contains(points) for region in NAMED_REGIONS], axis=0))


def _ordinary_group(failures: Coordinates, ordinary: Mask, asked: Coordinates) -> Group:
    """The group also takes the failures of any named region that its own ranges run into."""
    others = Coordinates.join([asked[is_ordinary(asked)], failures[ordinary]])
    region = telling_region(Histograms.of(failures[ordinary]), Histograms.of(others))
    reach = {
        axis: tuple(_with_special_zones(axis, span) for span in spans) if axis in (ANGLE, RATIO, TIME) else spans
        for axis, spans in region.ranges.items()
    }
    rows = ordinary | Region(reach).contains(failures)
    region = stretched(region, Histograms.of(failures[rows]), Histograms.of(others))
    region = _with_its_halves(region, failures[rows], others)
    return Group(region if region.ranges else Region(name=EVERYWHERE), rows)


def _with_its_halves(region: Region, failures: Coordinates, asked: Coordinates) -> Region:
    """Add that all are on the low path, or all prograde, unless chance explains it. The fitter has the opposites."""
    for half in ({REVS: ANY_REVOLUTIONS, PATH: (Span(LOW, LOW),)}, {TILT: PROGRADE}):
        narrower = Region({**half, **region.ranges})
        share = narrower.contains(asked).sum() / max(narrower.only(*region.ranges, REVS).contains(asked).sum(), 1)
        if Region(half).contains(failures).all() and share ** len(failures) < CHANCE:
            region = narrower
    return region


def _with_special_zones(axis: RegionAxis, span: Span) -> Span:
    """Widen a span to whole zones, and over a special zone that it then touches."""
    special = [zone for zone, value in enumerate(axis.typical) if value is None]
    first, last = axis.zone_of(span.low), axis.zone_of(span.high)
    return axis.span_of(first - 1 if first - 1 in special else first, last + 1 if last + 1 in special else last)


def _is_fringe(failures: Coordinates, ordinary: Mask) -> bool:
    points = failures[ordinary]
    beside = [
        singularity.distance(points) < _FRINGE_DISTANCE
        for singularity in SINGULARITIES
        if singularity.neighbourhood.contains(failures).any()
    ]
    beside.append(np.abs(np.log10(points.time)) > _FRINGE_TIME_DECADES)
    beside.append(np.abs(np.log10(points.ratio)) > _FRINGE_RATIO_DECADES)
    return bool(ordinary.mean() < _FRINGE_SHARE and np.any(beside, axis=0).all())
