"""What each step of a sweep cost, and how accurate it was, on the problems that every solver claims."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lambertbench.reports._statistics.rows import Array, Floats, floats, log_of

WORK_COLUMNS = ("outcome", "error", "miss", "iterations", "seconds")
SHARE = 0.95
"""A solver is drawn at the error that this share of the problems is within."""
_LEAST_DECADE, _DECADES, _BINS_A_DECADE = -20, 30, 100
"""The bins span every error that a double can show, to about 1%."""
_BINS = _DECADES * _BINS_A_DECADE


class Quantiles:
    """Quantiles to within about 1%, in bounded memory. NaN counts as infinite."""

    def __init__(self) -> None:
        self._counts = np.zeros(_BINS + 1, np.int64)

    def add(self, values: Floats) -> None:
        bins = np.rint((log_of(np.nan_to_num(values, nan=np.inf)) - _LEAST_DECADE) * _BINS_A_DECADE).clip(0, _BINS)
        self._counts += np.bincount(bins.astype(np.int64), minlength=_BINS + 1)

    def at(self, share: float) -> float:
        if not self._counts.any():
            return np.nan
        place = int(np.searchsorted(self._counts.cumsum(), share * self._counts.sum()))
        return np.inf if place == _BINS else 10.0 ** (place / _BINS_A_DECADE + _LEAST_DECADE)


@dataclass
class Mean:
    total: float = 0.0
    count: int = 0

    def add(self, values: Floats) -> None:
        self.total += float(np.nansum(values))
        self.count += int(np.count_nonzero(~np.isnan(values)))

    @property
    def value(self) -> float:
        return self.total / self.count if self.count else np.nan


@dataclass
class Step:
    errors: Quantiles = field(default_factory=Quantiles)
    misses: Quantiles = field(default_factory=Quantiles)
    seconds: Mean = field(default_factory=Mean)
    iterations: Mean = field(default_factory=Mean)
    unanswered: int = 0


class WorkPrecision:
    def __init__(self, solver_of: Mapping[str, str]) -> None:
        """`solver_of` gives each label the solver of whose sweep it is a step, or else the label itself."""
        self._solver_of, self._steps = solver_of, {label: Step() for label in solver_of}
        self.problems = 0

    def add(self, exists: Array, answers: Mapping[str, pd.DataFrame]) -> None:
        claimed = [(frame["outcome"] != "unsupported").to_numpy(bool) for frame in answers.values()]
        rows = np.all([exists, *claimed], axis=0)
        self.problems += int(rows.sum())
        for label, frame in answers.items():
            step, error = self._steps[label], floats(frame, "error")[rows]
            step.errors.add(error)
            step.misses.add(floats(frame, "miss")[rows])
            step.seconds.add(floats(frame, "seconds")[rows])
            step.iterations.add(floats(frame, "iterations")[rows])
            step.unanswered += int(np.isnan(error).sum())

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "solver": self._solver_of[label],
                "step": label.removeprefix(self._solver_of[label]).removeprefix("@") or None,
                "seconds": step.seconds.value,
                "iterations": step.iterations.value,
                "median error": step.errors.at(0.5),
                "error": step.errors.at(SHARE),
                "miss": step.misses.at(SHARE),
                "unanswered": step.unanswered,
            }
            for label, step in self._steps.items()
        )
