"""Accuracy and performance profiles: distributions over problems, kept as histograms."""

from collections.abc import Mapping, Sequence

import numpy as np

from lambertbench._core.outcomes import GOOD, SHARP_LOSS
from lambertbench.reports._outcomes import among
from lambertbench.reports._statistics.rows import AnswerRows, Floats, log_of


class Profile:
    """The share of problems whose value is at most each of some evenly spaced powers of ten."""

    def __init__(self, first_decade: int, last_decade: int, steps: int) -> None:
        self._first, self._steps = first_decade, steps
        self.bounds = 10 ** (np.arange(first_decade * steps, last_decade * steps + 1) / steps)
        self.counts = np.zeros(len(self.bounds), np.int64)
        self.problems = 0

    def add(self, values: Floats) -> None:
        """A NaN is a problem that is within no bound."""
        self.problems += len(values)
        bins = np.ceil((log_of(values[~np.isnan(values)]) - self._first) * self._steps).clip(0, len(self.bounds))
        self.counts += np.bincount(bins.astype(np.int64), minlength=len(self.bounds) + 1)[:-1]

    @property
    def shares(self) -> Floats:
        return np.cumsum(self.counts) / max(self.problems, 1)


class LossProfile(Profile):
    def __init__(self) -> None:
        super().__init__(-1, 16, 20)

    def add_answers(self, answers: AnswerRows) -> None:
        self.add(answers.loss[answers.problems.exists])

    @property
    def sharp(self) -> float:
        """The share of the problems with a transfer that got a sharp answer."""
        return float(self.shares[np.searchsorted(self.bounds, SHARP_LOSS * 0.999)]) if self.problems else np.nan


class PerformanceProfile:
    """Dolan and Moré's profile: each solver's time on a problem, over the least time of any that got it right."""

    def __init__(self) -> None:
        self._profiles: dict[str, Profile] = {}

    def add(self, seconds: Mapping[str, Floats]) -> None:
        """Take each solver's `seconds_if_correct` on the same problems."""
        best = np.fmin.reduce(list(seconds.values()))
        for solver, own in seconds.items():
            self.add_ratios(solver, own / best)

    def add_ratios(self, solver: str, ratios: Floats) -> None:
        self._profiles.setdefault(solver, Profile(0, 8, 100)).add(ratios)

    def profiles(self, solvers: Sequence[str]) -> dict[str, Profile]:
        return {solver: self._profiles[solver] for solver in solvers if solver in self._profiles}


def seconds_if_correct(answers: AnswerRows) -> Floats:
    """Give the time taken on each problem that has a transfer, or NaN if the answer was not right."""
    seconds = np.where(among(answers.outcome, GOOD) & (answers.seconds > 0), answers.seconds, np.nan)
    return seconds.compress(answers.problems.exists)
