"""Where a plug-in crashes or hangs. Each death costs as much as a thousand answers, so a hunt learns to keep away."""

from dataclasses import dataclass

import numpy as np

from lambertbench._core.problems import Mask
from lambertbench._core.regions.axes import AXES, RegionAxis
from lambertbench._core.regions.region import Region
from lambertbench._core.regions.zones import Zones

_LEAST_DEATHS = 3
"""Any two deaths share some zone by chance."""
_LEAST_EVIDENCE = 3.0
"""This is the logarithm of a likelihood ratio: the deaths must be twenty times as likely with the zone as without."""


@dataclass(frozen=True)
class CrashZone:
    """A run of zones on one axis."""

    axis: RegionAxis
    first: int
    last: int

    def contains(self, zones: Zones) -> Mask:
        return (self.first <= zones.on(self.axis)) & (zones.on(self.axis) <= self.last)

    @property
    def region(self) -> Region:
        return Region({self.axis: (self.axis.span_of(self.first, self.last),)})


class CrashZones:
    def __init__(self) -> None:
        self.known: list[CrashZone] = []
        self.deaths = Zones.blank(0)
        self._asked = {axis: np.zeros(len(axis.typical), np.int64) for axis in AXES}

    def cover(self, zones: Zones) -> Mask:
        covered = np.zeros(len(zones), bool)
        for crash_zone in self.known:
            covered |= crash_zone.contains(zones)
        return covered

    def learn(self, asked: Zones, died: Mask) -> None:
        """All deaths are explained afresh after each, so that an early wrong guess is dropped."""
        for axis, counts in self._asked.items():
            counts += np.bincount(asked.on(axis), minlength=len(counts))
        if died.any():
            self.deaths = unexplained = Zones.join([self.deaths, asked[died]])
            self.known = []
            while crash_zone := self._likeliest(unexplained):
                self.known.append(crash_zone)
                unexplained = unexplained[~crash_zone.contains(unexplained)]

    def _likeliest(self, deaths: Zones) -> CrashZone | None:
        best, most = None, _LEAST_EVIDENCE
        for axis, asked in self._asked.items():
            ends = np.unique(deaths.on(axis)).tolist()
            for crash_zone in (CrashZone(axis, first, last) for first in ends for last in ends if first <= last):
                inside = crash_zone.contains(deaths).sum()
                share = asked[crash_zone.first : crash_zone.last + 1].sum() / asked.sum()
                if inside < _LEAST_DEATHS or inside <= share * len(deaths):
                    continue
                evidence = inside * np.log(inside / len(deaths) / share)
                if outside := len(deaths) - inside:
                    evidence += outside * np.log(outside / len(deaths) / (1 - share))
                if evidence > most:
                    best, most = crash_zone, evidence
        return best
