"""Rounds of fresh problems and of climbing, keeping the worst trial of each outcome in each cell."""

import math
from dataclasses import fields, replace

import numpy as np
from numpy.random import Generator

from lambertbench._core.outcomes import Outcome
from lambertbench._core.problems import Floats, Problems
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._hunt.sampling import Sampler
from lambertbench._hunt.trials import TrialRunner, Trials
from lambertbench._interface.limits import GIVE_UP_AFTER
from lambertbench._sources.special_values import MOST_REVS, NEAREST_DEG, RATIOS, TIMES
from lambertbench.solvers._face import Domain

# Rounds grow on a fixed schedule, never by the clock: a slow solver gets many small ones, a fast one large ones too.
_FIRST_ROUND, _GROWTH, _LARGEST_ROUND = 256, 1.1, 32_768
_BARREN_ROUNDS = 25
"""After so many rounds in a row with nothing that the solver supports, it is taken to support nothing more."""


class FailureSearch:
    def __init__(self, runner: TrialRunner, domain: Domain, seed: int, most: float = math.inf) -> None:
        self._runner, self._most = runner, most
        self._random = np.random.default_rng(seed)
        self._sampler = Sampler(int(self._random.integers(2**32)), domain)
        self._size, self._barren = float(_FIRST_ROUND), 0
        self.worst = Trials.unasked(Problems.of(1, (1, 0, 0), (0, 1, 0), 1)[:0])
        self.asked = self.hopeless = self.failed = self.deaths = 0

    @property
    def gave_up(self) -> bool:
        return self.deaths >= GIVE_UP_AFTER

    def go_on(self) -> None:
        """Search until the runner's deadline, the count, too many deaths, or nothing is left that can be asked."""
        while not (
            self._runner.out_of_time or self.asked >= self._most or self.gave_up or self._barren > _BARREN_ROUNDS
        ):
            fresh = self._sampler.problems(int(self._size))
            asked = self._try(fresh[self._random.permutation(len(fresh))])
            self._barren = 0 if asked else self._barren + 1
            if asked and not self._runner.out_of_time:
                self._try(neighbours(self.worst, asked // 3, self._random, self._sampler))
            self._size = min(self._size * _GROWTH, _LARGEST_ROUND)

    def _try(self, problems: Problems) -> int:
        trials = self._runner(problems, self._most - self.asked, GIVE_UP_AFTER - self.deaths)
        asked = int(trials.asked.sum())
        self.asked += asked
        self.hopeless += int(trials.hopeless.sum())
        self.failed += int(trials.faulty.sum())
        self.deaths += int(trials.died.sum())
        kept = Trials.join([self.worst, trials[trials.asked & ~trials.hopeless]])
        keys = kept.zones.cells * len(Outcome) + kept.outcome
        order = np.argsort(-kept.severity, kind="stable")
        self.worst = kept[order[np.unique(keys[order], return_index=True)[1]]]
        return asked


def neighbours(worst: Trials, count: int, random: Generator, sampler: Sampler) -> Problems:
    """Half come from answers that still pass, since those may be on the way up to a fault not yet seen."""
    parents = [np.empty(0, np.int64)]
    for rows in (~worst.faulty & np.isfinite(worst.loss), worst.faulty & ~worst.died):
        if (pool := np.flatnonzero(rows)).size:
            ranked = pool[np.argsort(-worst.severity[pool], kind="stable")]
            # The fourth power takes half of the parents from the worst sixteenth, and leaves the rest a chance.
            parents.append(ranked[(len(pool) * random.random(count // 2) ** 4).astype(np.int64)])
    coordinates = worst[np.concatenate(parents)].coordinates
    return mutated(coordinates, sampler.coordinates(len(coordinates)), random).problems()


def mutated(coordinates: Coordinates, strangers: Coordinates, random: Generator) -> Coordinates:
    count = len(coordinates)

    def step() -> Floats:
        """Draw steps of any size from a ten-thousandth to a few, for half of the rows."""
        steps = random.normal(size=count) * 10 ** random.uniform(-4, 0.5, count)
        return np.where(random.random(count) < 0.5, steps, 0)

    def moved(value: Floats, landmark: Floats | float, scale: float) -> Floats:
        """Move either along the axis, or by a factor towards or away from the landmark."""
        stretched = landmark + (value - landmark) * np.exp(step())
        return np.where(random.random(count) < 0.6, stretched, value + scale * step())

    def scaled(value: Floats, limits: tuple[float, float]) -> Floats:
        return np.asarray(np.exp(moved(np.log(value), 0, 1).clip(*np.log(limits))))

    angle = moved(coordinates.angle, 180 * np.rint(coordinates.angle / 180), 20) % 360
    coordinates = replace(
        coordinates,
        angle=angle.clip(NEAREST_DEG, 360 - NEAREST_DEG),
        ratio=scaled(coordinates.ratio, RATIOS),
        time=scaled(coordinates.time, TIMES),
        revs=np.rint(coordinates.revs * np.exp(step())).clip(0, MOST_REVS),
    )
    for field in fields(coordinates):
        borrowed = random.random(count) < 0.05
        getattr(coordinates, field.name)[borrowed] = getattr(strangers, field.name)[borrowed]
    return coordinates
