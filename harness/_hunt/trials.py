"""Asking and grading as a run does, in slices short enough to stop on time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from time import monotonic
from typing import Self

import numpy as np
from numpy.typing import NDArray

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.geometry import Flaw, geometry_of, has_clear_direction
from lambertbench._core.outcomes import BLAMELESS, OUTCOMES, SHARP_LOSS, SILENT_FAILURES, USABLE_ERROR, Outcome
from lambertbench._core.problems import ROUNDING, Codes, Columns, Floats, Integers, Mask, Problems
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.zones import Zones
from lambertbench._grading.grade import grade
from lambertbench._hunt.crash_zones import CrashZones
from lambertbench._interface.answers import Answers, Reply
from lambertbench._interface.solver import SolveRequest, attempt
from lambertbench._reference import ReferenceAnswers, reference

_HOPELESS_CONDITION = USABLE_ERROR / (SHARP_LOSS * ROUNDING)
"""Past this, even a sharp answer may be of no use, so no answer or refusal is held against the solver."""

_SLICE_SECONDS = 0.1
"""A slice should take about this long, since a deadline can be overrun by one."""
_NO_FAULT = [Outcome.UNSUPPORTED, Outcome.SKIPPED, *map(OUTCOMES.index, BLAMELESS)]


@dataclass(frozen=True)
class Trials(Columns):
    """Problems and their grades. One that was not put to the solver is `skipped`."""

    problems: Problems
    zones: Zones
    outcome: Codes
    error: Floats
    loss: Floats
    condition: Floats
    """It is infinite where the flight time is the least one, as nearly as rounding can say."""
    message: NDArray[np.object_]
    v1: Floats
    v2: Floats
    end_errors: Floats
    iterations: Integers
    exists: Mask

    @classmethod
    def unasked(cls, problems: Problems) -> Self:
        count = len(problems)
        error, loss, condition = np.full((3, count), np.nan)
        zones, outcome = Zones.blank(count), np.full(count, Outcome.SKIPPED, np.int8)
        blank = Answers.blank(count)
        answers = (blank.message, blank.v1, blank.v2, np.full((count, 2), np.nan), blank.iterations)
        return cls(problems, zones, outcome, error, loss, condition, *answers, np.ones(count, bool))

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        columns = {field.name: [getattr(part, field.name) for part in parts] for field in fields(cls)}
        problems, zones = Problems.join(columns.pop("problems")), Zones.join(columns.pop("zones"))
        return cls(problems, zones, **{name: np.concatenate(column) for name, column in columns.items()})

    @property
    def coordinates(self) -> Coordinates:
        return Coordinates.of(self.problems, geometry_of(self.problems))

    @property
    def asked(self) -> Mask:
        return ~np.isin(self.outcome, (Outcome.SKIPPED, Outcome.UNSUPPORTED))

    @property
    def graded(self) -> Mask:
        """These were asked, and are not degenerate."""
        rows: Mask = self.outcome >= Outcome.CRASHED
        return rows

    @property
    def passed(self) -> Mask:
        return np.isin(self.outcome, (Outcome.CORRECT, Outcome.ILL_CONDITIONED))

    @property
    def silent(self) -> Mask:
        return np.isin(self.outcome, [OUTCOMES.index(name) for name in SILENT_FAILURES])

    @property
    def died(self) -> Mask:
        return np.isin(self.outcome, (Outcome.CRASHED, Outcome.TIMED_OUT))

    @property
    def hopeless(self) -> Mask:
        return (self.condition > _HOPELESS_CONDITION) & ~self.died

    @property
    def faulty(self) -> Mask:
        return ~np.isin(self.outcome, _NO_FAULT) & ~self.hopeless

    @property
    def severity(self) -> Floats:
        """This is the loss. Without one, a failure is the worse the easier its problem."""
        return np.where(np.isnan(self.loss), 1 / np.fmax(self.condition, 1), self.loss)

    def fail_as(self, outcome: Codes) -> Mask:
        same: Mask = self.faulty & (self.outcome == outcome)
        return same


def trial_condition(problems: Problems, truth: ReferenceAnswers) -> Floats:
    at_least_time = np.abs(problems.tof - truth.min_tof) <= 2 * SHARP_LOSS * ROUNDING * problems.tof
    return np.where(at_least_time, np.inf, truth.condition)


class TrialRunner:
    """Which problems are asked, and in what order, does not depend on how they are cut into slices."""

    def __init__(self, configured: ConfiguredSolver, tolerance: float, first_slice: int = 1) -> None:
        """Without a deadline to keep, a large `first_slice` saves many small questions."""
        self._configured, self._tolerance, self._slice = configured, tolerance, first_slice
        self.crash_zones = CrashZones()
        self.deadline = math.inf

    @property
    def out_of_time(self) -> bool:
        return monotonic() >= self.deadline

    def __call__(
        self,
        problems: Problems,
        most: float = math.inf,
        crash_budget: float = math.inf,
        oracle: Callable[[Problems], ReferenceAnswers] = reference,
        daring: bool = False,
    ) -> Trials:
        """Ask up to `most` of them, by the deadline. Crash zones are left out unless `daring`."""
        trials = Trials.unasked(problems)
        waiting = np.flatnonzero(has_clear_direction(problems) & (problems.tof > 0) & np.isfinite(problems.tof))
        with np.errstate(all="ignore"):
            geometry = geometry_of(problems[waiting])
            trials.zones[waiting] = Zones.of(Coordinates.of(problems[waiting], geometry))
        waiting = waiting[geometry.flaw == Flaw.NONE]
        while most > 0 and crash_budget > 0 and not self.out_of_time:
            if not daring:
                waiting = waiting[~self.crash_zones.cover(trials.zones[waiting])]
            if not (rows := waiting[: int(min(self._slice, most))]).size:
                break
            began, part = monotonic(), trials[rows]
            self._ask(part, oracle)
            trials[rows] = part
            self.crash_zones.learn(part.zones[part.asked], part.died[part.asked])
            most, crash_budget = most - part.asked.sum(), crash_budget - part.died.sum()
            waiting = waiting[part.died.argmax() + 1 if part.died.any() else len(rows) :]
            if (seconds := monotonic() - began) > _SLICE_SECONDS and not part.died.any():
                self._slice = max(self._slice // 2, 1)
            elif 2 * seconds < _SLICE_SECONDS and len(rows) == self._slice:
                self._slice *= 2
        return trials

    def _ask(self, trials: Trials, oracle: Callable[[Problems], ReferenceAnswers]) -> None:
        geometry = geometry_of(trials.problems)
        answers = attempt(
            self._configured.solver, SolveRequest(trials.problems, geometry, self._configured.settings, 1)
        )
        if (rows := ~np.isin(answers.reply, (Reply.UNSUPPORTED, Reply.SKIPPED))).any():
            problems = trials.problems[rows]
            truth = oracle(problems)
            grades = grade(problems, geometry[rows], truth, answers[rows], self._tolerance)
            trials.outcome[rows], trials.error[rows], trials.loss[rows] = grades.outcome, grades.error, grades.loss
            trials.condition[rows] = trial_condition(problems, truth)
            trials.end_errors[rows], trials.exists[rows] = grades.end_errors, truth.exists
            for name in ("message", "v1", "v2", "iterations"):
                getattr(trials, name)[rows] = getattr(answers, name)[rows]
