"""The easy problems from which a call is learnt. No two are alike, in case the solver remembers."""

from dataclasses import dataclass, replace

import numpy as np

from lambertbench._core.problems import Problems
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._interface.units import SolverUnits

DAY = 86400.0
AU_KM = 149597870.7


@dataclass(frozen=True)
class System:
    """A world in which to pose problems."""

    words: str
    mu: float
    radius: float
    units: SolverUnits = SolverUnits()  # noqa: RUF009 (frozen)
    planar: bool = False
    wide_from: float | None = None
    """Its easy problems are wide arcs, as between planets, from this angle on."""


SYSTEMS = (
    System("km and s about the Earth", 398600.4418, 9000.0),
    System("km and s about the Sun", 1.32712440018e11, AU_KM),
    System("canonical units", 1.0, 1.1),
    System("km and s about the Sun, on wide arcs", 1.32712440018e11, AU_KM, wide_from=100),
    System("km and days about the Sun", 1.32712440018e11, AU_KM, SolverUnits(time=DAY)),
    System("m and s about the Earth", 3.986004418e14, 9e6),
    System("m and s about the Sun", 1.32712440018e20, 1e3 * AU_KM),
    System("au and days", 2.959122082855911e-4, 1.1),
    System("au and years", 4 * np.pi**2, 1.1),
    System("m and days about the Sun", 1.32712440018e20, 1e3 * AU_KM, SolverUnits(time=DAY)),
    System("au and days, with mu in km and s", 1.32712440018e11, AU_KM, SolverUnits(length=AU_KM, time=DAY)),
    System("canonical units, on wide arcs", 1.0, 1.1, wide_from=100),
    System("km and s about the Earth, on wide arcs", 398600.4418, 9000.0, wide_from=100),
    System("km and s about the Sun, the long way", 1.32712440018e11, AU_KM, wide_from=200),
    System("km and hours about the Earth", 398600.4418, 9000.0, SolverUnits(time=3600.0)),
    System("km and minutes about the Earth", 398600.4418, 9000.0, SolverUnits(time=60.0)),
    System("km and s, in the x-y plane", 398600.4418, 9000.0, planar=True),
)
COMMONEST_SYSTEMS = SYSTEMS[:4]


class TrialProblems:
    def __init__(self, system: System, seed: int = 0) -> None:
        self.system, self._random = system, np.random.default_rng(seed)

    def easy(self, count: int) -> Problems:
        """Pose prograde arcs of 35° to 65° on round ellipses, which every method since Gauss's should solve."""
        if least := self.system.wide_from:
            return self.posed(self._between(least, least + 60, count), self._between(1.8, 2.6, count))
        return self.posed(self._between(35, 65, count), self._between(1.25, 1.5, count))

    def both_ways(self, short_is_prograde: bool) -> Problems:
        """Pose three that are ellipses whichever way they are flown, and one for a method that needs a small angle."""
        angle, time = np.append(self._between(105, 140, 3), self._between(40, 60, 1)), self._between(2.0, 2.6, 4)
        return self.posed(angle, time, retrograde=not short_is_prograde)

    def with_revolutions(self, revs: list[int], long_way: bool, retrograde: bool) -> Problems:
        angle = self._between(80, 140, len(revs))
        return self.posed(360 - angle if long_way else angle, self._between(1.15, 1.3, len(revs)), revs, retrograde)

    def posed(
        self, angle: np.ndarray, time: np.ndarray, revs: int | list[int] = 0, retrograde: bool = False
    ) -> Problems:
        """`time` is over the parabolic one, or with revolutions over the least."""
        count, system = len(angle), self.system
        tilt = np.zeros(count) if system.planar else self._between(15, 40, count)
        coordinates = Coordinates(
            angle=angle,
            ratio=self._between(1.1, 1.4, count),
            time=time,
            revs=np.zeros(count) + revs,
            path=np.zeros(count),
            tilt=180 - tilt if retrograde else tilt,
            node=self._between(0, 360, count),
            latitude=self._between(0, 360, count),
            length=system.radius * self._between(1, 1.3, count),
            mu=system.mu * (self._between(0.7, 1.3, count) if system.units.mu is None else np.ones(count)),
            wording=np.zeros(count),
        )
        return system.units.given(coordinates.problems())[0]

    def in_units(self, units: SolverUnits, mu: float, radius: float) -> "TrialProblems":
        return TrialProblems(replace(self.system, units=units, mu=mu, radius=radius), int(self._random.integers(2**32)))

    def _between(self, low: float, high: float, count: int) -> np.ndarray:
        return self._random.uniform(low, high, count)
