"""Shortening a failing problem's numbers, for as long as it fails in the same way and region."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Floats, Problems
from lambertbench._core.regions.axes import AXES
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._hunt.clustering import Failure
from lambertbench._hunt.trials import TrialRunner, Trials

_DIGITS = range(1, 17)
"""With seventeen digits, any double would be unchanged."""
_ALL_BUT_TIME = ("mu", "r1", "r2", "normal")
_EVERYTHING = (*_ALL_BUT_TIME, "tof")


def rounded(findings: Sequence[Failure], runner: TrialRunner) -> list[Failure]:
    """Round whole vectors first, then each number by itself, and the flight time last."""
    if not findings:
        return []
    trials = Trials.join([failure.trial for failure in findings])
    pinned = {axis: np.array([axis in failure.region.ranges for failure in findings]) for axis in AXES}
    components = [(name, column) for name in ("r1", "r2") for column in range(3)]
    for name, column in [*((name, None) for name in _ALL_BUT_TIME), *components, ("tof", None)]:
        going = np.ones(len(trials), bool)
        for digits in _DIGITS if column is None else (0, *_DIGITS):
            values = with_digits(getattr(trials.problems, name), digits, column)
            going &= _differ(values, getattr(trials.problems, name))
            if not going.any() or runner.out_of_time:
                break
            for problems in _variants(trials, name, values):
                rows = np.flatnonzero(going)
                tried, before = runner(problems[rows]), trials.zones[rows]
                taken, after = tried.fail_as(trials.outcome[rows]), tried.zones
                for axis in AXES:  # it may not leave its region, nor enter a special zone
                    taken &= (after.on(axis) == before.on(axis)) | ~(pinned[axis][rows] | after.is_special(axis))
                trials[rows[taken]], going[rows[taken]] = tried[taken], False
    return [replace(failure, trial=trials[row : row + 1]) for row, failure in enumerate(findings)]


def rounded_death(failure: Failure, runner: TrialRunner) -> Failure | None:
    """Round all numbers at once, fewest digits first, so that it costs one death. Give None if it dies no more."""
    problem = failure.trial.problems
    shorter = [_with(problem, {name: with_digits(getattr(problem, name), n) for name in _EVERYTHING}) for n in _DIGITS]
    tried = runner(Problems.join([*shorter, problem]), crash_budget=1, daring=True)
    if tried.fail_as(failure.trial.outcome).any():
        return replace(failure, trial=tried[tried.died])
    return None if tried.asked[-1] and not tried.died[-1] else failure


def _variants(trials: Trials, name: str, values: Floats) -> Iterator[Problems]:
    """Put in the new values, and then also the flight time that keeps its ratio to the parabolic or minimum one."""
    changed = _with(trials.problems, {name: values})
    yield changed
    if name != "tof":
        with np.errstate(all="ignore"):
            tof = changed.tof * trials.coordinates.time / Coordinates.of(changed, geometry_of(changed)).time
        yield replace(changed, tof=tof)


def _with(problems: Problems, columns: dict[str, Any]) -> Problems:
    return replace(problems, **columns)


def with_digits(values: Floats, digits: int, column: int | None = None) -> Floats:
    """Round to so many significant digits, counted in a whole vector from its largest component. No digits is zero."""
    rows = values.reshape(len(values), -1).tolist()
    for row in rows:
        largest = max(map(abs, row))
        for index in range(len(row)) if column is None else (column,):
            if (size := largest if column is None else abs(row[index])) > 0:
                row[index] = round(row[index], digits - 1 - int(np.floor(np.log10(size)))) + 0.0 if digits else 0.0
    return np.reshape(rows, values.shape)


def _differ(a: Floats, b: Floats) -> np.ndarray:
    return np.atleast_1d((np.abs(a - b) > 0).reshape(len(a), -1).any(axis=1))
