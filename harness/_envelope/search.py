"""Shrinking an envelope until fresh problems, and a hunt inside it, find no failure."""

import math
from dataclasses import dataclass, replace
from time import monotonic

import numpy as np

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.geometry import geometry_of
from lambertbench._core.outcomes import SHARP_LOSS
from lambertbench._core.problems import Floats, Mask, Problems
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.envelope import Envelope
from lambertbench._envelope.fitting import WIDEST, Fitter, inside
from lambertbench._envelope.limits import Steps, depths, envelope_at
from lambertbench._envelope.sampling import drawn_inside, moved_inside
from lambertbench._hunt.search import mutated
from lambertbench._hunt.trials import TrialRunner, Trials
from lambertbench._interface.limits import GIVE_UP_AFTER

TRIALS, SECONDS = 50_000, 30.0
"""A built-in solver passes so many trials in a few seconds. A slow one stops at the time, with fewer."""
_FIRST_ROUND, _LARGEST_ROUND = 500, 16_000
"""Rounds double in size: a small one finds a common failure cheaply, and a large one still fits in memory."""
_LEAST_ROUNDS = 12
"""A small count of problems is spent in so many rounds or more, since the envelope shrinks only after each."""
_MOST_DEATHS_UNTIMED = 4
"""With no clock to end the search, only so many hangs are waited for."""
_FEWEST_TRIALS = 300
"""So many passes in a row put the rate of failure under 1%, with 95% confidence. Fewer confirm nothing."""
_TYPICAL = 3000
"""The size of an envelope is judged by so many everyday problems."""
_REFITS = 8
"""The envelope may change its shape so many times. After that, or half the budget, it only shrinks."""
_RARE = 3000
"""A failure that took this many trials to find has others beyond it, so the limit moves a step further."""
_NEAR_MISS = 0.4
"""A trial is a near miss once its error is this share of the way to failing. In many more, one like it would fail."""
_PARENTS = 200
"""The hunted problems are variations on so many near misses, and on a few times as many failures."""


@dataclass(frozen=True)
class SafeEnvelope:
    envelope: Envelope | None
    """It is None if no ranges could be confirmed."""
    trials: int = 0
    """So many fresh and hunted problems were asked inside it since it last changed. None of them failed."""
    out_of_time: bool = False
    """The search spent its time, or its count of problems, before any ranges were confirmed."""
    faults: Trials | None = None
    """These are some of the trials that failed in the search."""


def safe_envelope(
    configured: ConfiguredSolver,
    tolerance: float = 1e-9,
    failures: Problems | None = None,
    trials: int = TRIALS,
    seconds: float = SECONDS,
    seed: int = 0,
    most: float = math.inf,
) -> SafeEnvelope:
    """Leave out the known `failures`, then go on until so many trials in a row pass, or the budget is spent.

    The budget is so many `seconds`, and `most` problems in all. With infinite seconds, no clock has a say.
    """
    runner = TrialRunner(configured, tolerance, 1 if seconds < math.inf else _LARGEST_ROUND)
    search = _Search(runner, tolerance, seed, seconds, most)
    if failures is not None and len(failures):
        with np.errstate(all="ignore"):
            search.note_failures(Coordinates.of(failures, geometry_of(failures)))
    return replace(search.confirmed(trials), faults=search.faults)


class _Search:
    def __init__(self, runner: TrialRunner, tolerance: float, seed: int, seconds: float, most: float) -> None:
        self._runner, self._tolerance, self._random = runner, tolerance, np.random.default_rng(seed)
        self._start, self._seconds = monotonic(), seconds
        self._most, self._asked = most, 0
        self._most_deaths = GIVE_UP_AFTER if seconds < math.inf else _MOST_DEATHS_UNTIMED
        self.faults: Trials | None = None
        self._failed = self._closest = drawn_inside(envelope_at(WIDEST), 0, self._random)
        self._closeness: Floats = np.empty(0)
        self._failures = self._near_misses = depths(self._failed)
        self._heeds_near_misses, self._refits, self._deaths = True, 0, 0

    @property
    def _spent(self) -> float:
        """The share of the budget that is gone."""
        return max(self._asked / self._most, (monotonic() - self._start) / self._seconds if self._seconds else 1)

    def note_failures(self, points: Coordinates) -> None:
        self._failures = np.concatenate([self._failures, depths(points)])
        some = points[self._random.permutation(len(points))[:_PARENTS]]
        self._failed = Coordinates.join([some, self._failed])[: 3 * _PARENTS]

    def confirmed(self, wanted: int) -> SafeEnvelope:
        fitter = self._surveyed()
        self._runner.deadline = self._start + self._seconds
        steps, passed = fitter.fitted(self._failures), 0
        while steps is not None and passed < wanted and self._spent < 1 and self._deaths < self._most_deaths:
            size = max(passed, min(_FIRST_ROUND, self._most // _LEAST_ROUNDS))
            asked = self._round(
                envelope_at(steps), int(min(size, _LARGEST_ROUND, wanted - passed, self._most - self._asked))
            )
            if (shrunk := self._shrunk(fitter, steps, passed)) is steps:
                passed += asked
            else:
                steps, passed = shrunk, 0
        if steps is None or passed < min(wanted, _FEWEST_TRIALS):
            return SafeEnvelope(None, out_of_time=steps is not None and self._spent >= 1)
        envelope = envelope_at(steps)
        return SafeEnvelope(envelope, passed) if envelope.direct or envelope.revolving else SafeEnvelope(None)

    def _surveyed(self) -> Fitter:
        """Take a first look at everyday problems, to learn which of them are worth keeping inside."""
        self._runner.deadline = self._start + self._seconds / 6
        points = drawn_inside(envelope_at(WIDEST), int(min(_TYPICAL, self._most / 6)), self._random, ordinary=0.85)
        return Fitter(depths(points[~self._ask(points, envelope_at(WIDEST))[1]]))

    def _round(self, envelope: Envelope, count: int) -> int:
        """A third is in corners, and a quarter hunted: variations on the nearest misses, and on failures outside."""
        random, parents = self._random, Coordinates.join([self._closest, self._failed])
        hunted = parents[random.integers(len(parents), size=count // 4)] if len(parents) else parents
        hunted = moved_inside(envelope, mutated(hunted, drawn_inside(envelope, len(hunted), random), random))
        corners = drawn_inside(envelope, count // 3, random, ordinary=0.05, on_limits=0.6)
        points = Coordinates.join([hunted, corners, drawn_inside(envelope, count - len(hunted) - len(corners), random)])
        return int(self._ask(points[random.permutation(count)], envelope)[0].sum())

    def _ask(self, points: Coordinates, envelope: Envelope) -> tuple[Mask, Mask]:
        """Tell which passed, and which failed. The rest were not asked."""
        trials = self._runner(points.problems(), crash_budget=1, daring=True)

        self._asked += len(points)
        self._deaths += int(trials.died.sum())
        if trials.faulty.any():
            self.faults = Trials.join([*filter(None, [self.faults]), trials[trials.faulty]])[:_PARENTS]
        # A problem that it does not support is outside its envelope, unless the round was merely cut short.
        counted = trials.asked | (not (trials.died.any() or self._runner.out_of_time))
        passed = trials.passed
        self.note_failures(points[counted & ~passed])
        closeness = np.nan_to_num(np.minimum(trials.error / self._tolerance, trials.loss / SHARP_LOSS))
        closeness[~passed] = 0
        self._near_misses = np.concatenate([self._near_misses, depths(points[closeness > _NEAR_MISS])])
        closeness = np.concatenate([closeness, np.where(envelope.contains(self._closest), self._closeness, 0)])
        leaders = np.argsort(-closeness, kind="stable")[:_PARENTS]
        self._closest, self._closeness = Coordinates.join([points, self._closest])[leaders], closeness[leaders]
        return passed, counted & ~passed

    def _shrunk(self, fitter: Fitter, steps: Steps, passed: int) -> Steps | None:
        """Return the very same steps if nothing inside them has failed."""
        suspects = np.concatenate([self._failures, self._near_misses]) if self._heeds_near_misses else self._failures
        if not len(inside(suspects, steps)):
            return steps
        self._refits += 1
        settling = self._refits > _REFITS or passed >= _RARE or self._spent > 0.5
        widest = steps if settling else WIDEST
        shrunk = fitter.fitted(suspects, widest)
        # A solver that is always a little short of the tolerance has near misses everywhere, and they mark no place.
        if self._heeds_near_misses and fitter.size(shrunk) < fitter.size(steps) / 3:
            plain = fitter.fitted(self._failures, widest)
            if fitter.size(shrunk) < fitter.size(plain) / 3:
                shrunk, self._heeds_near_misses = plain, False
        return fitter.one_step_further(shrunk, steps) if settling and shrunk is not None else shrunk
