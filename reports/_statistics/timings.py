"""A solver's time, split into set-up and iterations by a fitted line."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from lambertbench._core.outcomes import GOOD
from lambertbench.reports._outcomes import among
from lambertbench.reports._statistics.rows import AnswerRows, log_of

_STEPS_A_DECADE, _LEAST_DECADE, _BINS = 200, -11, 3000
"""Times are kept to about 1%, from ten picoseconds to hours."""
_MOST_FITS = 100
"""A solver with thousands of different counts would otherwise be fitted thousands of times."""


@dataclass(frozen=True)
class TimeSplit:
    """Seconds = set_up + iterations × per_iteration. Both are NaN where the times do not tell them apart."""

    problems: int
    iterations: float
    """The mean."""
    typical: float
    """The median time at each count of iterations, averaged over the problems."""
    set_up: float
    per_iteration: float
    misfit: float
    """How far those medians lie from the line, over `typical`."""


class Timings:
    """Times of correct answers, by their count of iterations."""

    def __init__(self) -> None:
        self._direct: Counter[int] = Counter()
        self._revolving: Counter[int] = Counter()

    def add(self, answers: AnswerRows) -> None:
        timed = among(answers.outcome, GOOD) & (answers.seconds > 0) & (answers.iterations >= 0)
        revolving = answers.problems.revs > 0
        for histogram, rows in ((self._direct, timed & ~revolving), (self._revolving, timed & revolving)):
            bins = np.rint((log_of(answers.seconds[rows]) - _LEAST_DECADE) * _STEPS_A_DECADE).clip(0, _BINS - 1)
            keys, counts = np.unique(
                (answers.iterations[rows].clip(0, 1e12) * _BINS + bins).astype(np.int64), return_counts=True
            )
            histogram.update(dict(zip(keys.tolist(), counts.tolist(), strict=True)))

    def split(self) -> TimeSplit | None:
        """Fit a line through the medians, weighted by their problems, so that an interrupted timing moves nothing.

        Complete revolutions add the search for a least time to the set-up, so only the commoner kind is fitted.
        """
        if not (histogram := max(self._direct, self._revolving, key=Counter.total)):
            return None
        keys, counts = np.array(sorted(histogram.items())).T
        steps, starts = np.unique(keys // _BINS, return_index=True)
        weights, running = np.add.reduceat(counts, starts), np.cumsum(counts)
        middles = np.searchsorted(running, np.cumsum(weights) - weights / 2)
        medians = 10 ** (keys[middles] % _BINS / _STEPS_A_DECADE + _LEAST_DECADE)
        mean, typical = (float(np.average(values, weights=weights)) for values in (steps, medians))
        slope = set_up = misfit = np.nan
        # Where harder problems also make each iteration dearer, the line must keep to the easier ones.
        for kept in range(len(steps), 1, -1 - len(steps) // _MOST_FITS):
            gradient, intercept = fitted = np.polyfit(steps[:kept], medians[:kept], 1, w=np.sqrt(weights[:kept]))
            if gradient > 0 and 0 < intercept < typical:
                slope, set_up = fitted
                misfit = np.sqrt(np.average((medians - np.polyval(fitted, steps)) ** 2, weights=weights)) / typical
                break
        return TimeSplit(int(weights.sum()), mean, typical, set_up, slope, misfit)
