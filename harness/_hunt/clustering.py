"""From thousands of failing problems to one for each kind and region of failure.

Each coordinate of a problem is walked, zone by zone, towards that of a plain problem, for as long as the solver fails
in the same way. One that gets there has no part in the failure. Where the others stop is the failure's region, and is
the same for all problems of one connected region.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from lambertbench._core.problems import Integers
from lambertbench._core.regions.axes import AXES, RegionAxis
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.region import Region
from lambertbench._hunt.trials import TrialRunner, Trials

MOST_OF_A_KIND = 12
"""A reader would not go through more findings of one outcome than this."""
_FIRST_BATCH, _MOST_WALKED = 24, 3000
"""Batches double, so that even a slow solver finishes one. Later failures hardly ever show a new region."""
_ABOUT_AS_BAD = 3
"""A plainer problem replaces a failure unless its severity is smaller by more than this factor."""
_NO_PART = -1
"""This stands for a zone, on an axis that has no part in the failure."""


@dataclass(frozen=True)
class Failure:
    trial: Trials
    """It has one row."""
    region: Region
    """It is one zone wide on each axis that matters."""

    @property
    def outcome(self) -> int:
        return int(self.trial.outcome[0])


def distinct_failures(failures: Trials, runner: TrialRunner) -> list[Failure]:
    """The simplest regions come first. When time runs out, each kind of failure still has one finding."""
    failures = failures[_most_varied_first(failures)[:_MOST_WALKED]]
    findings: list[Failure] = []
    start = 0
    while start < len(failures) and not runner.out_of_time:
        batch = failures[np.arange(start, min(2 * start + _FIRST_BATCH, len(failures)))]
        walked = _walked(batch, runner)
        if not runner.out_of_time or not findings:
            findings += walked
        start += len(batch)
    for outcome in sorted(set(failures.outcome.tolist()) - {failure.outcome for failure in findings}):
        trial = failures[np.flatnonzero(failures.outcome == outcome)[:1]]
        zones = {axis: int(trial.zones.on(axis)[0]) for axis in AXES}
        findings.append(Failure(trial, _region({axis: z for axis, z in zones.items() if z != axis.plain_zone})))

    kept: list[Failure] = []
    for failure in sorted(findings, key=lambda failure: (len(failure.region.ranges), -failure.trial.severity[0])):
        if not any(_stands_for(other, failure) for other in kept):
            kept.append(failure)
    return kept


def _stands_for(simpler: Failure, failure: Failure) -> bool:
    """A failure on a plain problem says nothing of those that need a special one, and so hides none of them."""
    if simpler.outcome != failure.outcome:
        return False
    if not simpler.region.ranges:
        return not failure.region.ranges
    return failure.region.only(*simpler.region.ranges) == simpler.region


def _region(zones: dict[RegionAxis, int]) -> Region:
    return Region({axis: (axis.span_of(zone, zone),) for axis, zone in zones.items() if zone != _NO_PART})


def within_limit(findings: list[Failure]) -> list[Failure]:
    seen: Counter[int] = Counter()
    kept = []
    for failure in findings:
        seen[failure.outcome] += 1
        if seen[failure.outcome] <= MOST_OF_A_KIND:
            kept.append(failure)
    return kept


def _most_varied_first(failures: Trials) -> Integers:
    """Take the least exotic of each kind in each zone, then the second least, so that no rare fault is crowded out."""
    order = np.lexsort((-failures.severity, failures.zones.special_count))
    turn = np.full(len(order), len(order))
    for axis in AXES:
        groups = (failures.outcome.astype(np.int64) * len(axis.typical) + failures.zones.on(axis))[order]
        grouped = np.argsort(groups, kind="stable")
        rank = np.arange(len(order)) - np.searchsorted(groups[grouped], groups[grouped])
        turn[grouped] = np.minimum(turn[grouped], rank)
    return order[np.argsort(turn, kind="stable")]


def _walked(trials: Trials, runner: TrialRunner) -> list[Failure]:
    coordinates = trials.coordinates
    stops = np.column_stack([_walk(trials, coordinates, axis, runner) for axis in AXES])
    regions = (_region(dict(zip(AXES, zones, strict=True))) for zones in stops.tolist())
    return [Failure(trials[row : row + 1], region) for row, region in enumerate(regions)]


def _walk(trials: Trials, coordinates: Coordinates, axis: RegionAxis, runner: TrialRunner) -> Integers:
    """Find the last zone in which each still fails, or _NO_PART if it fails at the plain value.

    The trials and coordinates are moved to that value, and to any other on the way where the failure is about as bad.
    """
    start = trials.zones.on(axis).astype(np.int64)
    stop = np.where(getattr(coordinates, axis.name) == axis.plain, _NO_PART, start)
    typical, zone, going = np.array(axis.typical, float), start.copy(), stop != _NO_PART
    while going.any() and not runner.out_of_time:
        rows = np.flatnonzero(going & ~np.isnan(typical[zone]))
        moved = coordinates[rows]
        getattr(moved, axis.name)[:] = typical[zone[rows]]
        tried = runner(moved.problems())
        fails, home = tried.fail_as(trials.outcome[rows]), zone[rows] == axis.plain_zone
        stop[rows[fails]] = np.where(home, _NO_PART, zone[rows])[fails]
        taken = fails & (home | (tried.severity >= trials.severity[rows] / _ABOUT_AS_BAD))
        trials[rows[taken]], coordinates[rows[taken]] = tried[taken], moved[taken]
        going[rows] = ~home & (fails | (zone[rows] == start[rows]))
        zone += np.sign(axis.plain_zone - zone)
    return stop
