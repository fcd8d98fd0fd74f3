"""What the experiments share: the solver, a sample of its failures, and which of those still lack a cause."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._check.subject import Subject
from lambertbench._core.geometry import geometry_of, length
from lambertbench._core.outcomes import OUTCOMES, Outcome
from lambertbench._core.problems import Floats, Mask, Problems
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.zones import Zones
from lambertbench._hunt.rounding import with_digits
from lambertbench._hunt.trials import TrialRunner, Trials
from lambertbench._interface.units import SolverUnits
from lambertbench._sources.regimes import draw
from lambertbench._storage.results import INPUT_COLUMNS, problems_in
from lambertbench._storage.run import Run

TOLERANCE = 1e-9
FEW = 3
"""An experiment must show its cause on at least this many problems."""
_DEATHS_IN_A_QUESTION = 2


@dataclass(frozen=True)
class Claim:
    """A cause that an experiment has shown."""

    cause: str
    summary: str
    evidence: dict[str, Any]
    count: int
    shown_by: Trials
    """The example is taken from these."""
    calls: tuple[Problems, ...] = ()
    """What reproduces it, where that is not the example alone."""
    result: str | None = None
    """What is wrong with the example's Jacobian, where that is the fault."""


class Examination:
    def __init__(self, subject: Subject, configured: ConfiguredSolver, size: int, deadline: float) -> None:
        """`size` is about how many problems one experiment may ask."""
        self.subject, self.configured, self.size = subject, configured, size
        self.runner = TrialRunner(configured, TOLERANCE)
        self.runner.deadline = deadline
        self.random = np.random.default_rng(0)
        self.claims: list[Claim] = []
        self.notes: list[str] = []
        self.easy = self.ask(easy_problems(configured, min(max(size // 4, 24), 160)))
        self.failures = self.easy[self.easy.faulty]
        self.weights: Floats = np.ones(len(self.failures))
        """How many failures each stands for."""
        self.asked = self.easy.problems
        """Failures are set against these problems, to say what is special about them."""
        self.vanished = self.easy[:0]
        """Problems that failed in the run, and passed when asked again."""
        self.open: Mask = np.ones(len(self.failures), bool)
        """The failures that have no cause yet."""

    def ask(self, problems: Problems) -> Trials:
        return self.runner(problems, crash_budget=_DEATHS_IN_A_QUESTION)

    def take_failures(self, cases: Sequence[Trials], hunted: Trials) -> None:
        """Take a sample from each case and outcome, so that a rare kind of failure is not crowded out."""
        self.asked = Problems.join([self.asked, *(each.problems[each.asked] for each in cases)])
        groups = [each[each.faulty] for each in (*cases, hunted)]
        found = Trials.join(groups)
        strata = np.repeat(np.arange(len(groups)), list(map(len, groups))) * len(OUTCOMES) + found.outcome

        chosen, weights = self._sample(strata)
        found = found[chosen]
        again, dead = self.ask(found.problems[~found.died]), found[found.died]
        dead.zones[:] = Zones.of(dead.coordinates)
        self.vanished = again[again.asked & ~again.faulty & ~again.hopeless]
        weights = np.concatenate([weights[~found.died][again.faulty], weights[found.died]])
        self.failures = Trials.join([self.failures, again[again.faulty], dead])
        self.weights, self.open = np.concatenate([self.weights, weights]), np.ones(len(self.failures), bool)

    def _sample(self, strata: np.ndarray) -> tuple[np.ndarray, Floats]:
        """Choose rows in turns from each stratum, and return them with how many each stands for."""
        order = self.random.permutation(len(strata))
        order = order[np.argsort(strata[order], kind="stable")]
        turn = np.arange(len(order)) - np.searchsorted(strata[order], strata[order])
        chosen = order[np.argsort(turn, kind="stable")[: max(self.size, len(set(strata.tolist())))]]
        sizes, taken = (np.bincount(each)[strata[chosen]] for each in (strata, strata[chosen]))
        return chosen, sizes / taken

    @property
    def open_answers(self) -> Mask:
        """The open failures that have an error: finite answers to problems with a transfer."""
        rows: Mask = self.open & np.isfinite(self.failures.error)
        return rows

    def claim(
        self,
        cause: str,
        summary: str,
        evidence: dict[str, Any],
        rows: Mask,
        shown_by: Trials | None = None,
        count: int | None = None,
        **more: Any,
    ) -> None:
        """`rows` are the failures that it explains. Without any, the count is of the problems that showed it."""
        rows = rows & self.open
        shown_by = self.failures[rows] if shown_by is None else shown_by
        count = count or round(self.weights[rows].sum()) or len(shown_by)
        if rows.any():
            outcomes = np.bincount(self.failures.outcome[rows], self.weights[rows])
            evidence = evidence | {
                "outcomes": {OUTCOMES[code]: round(n) for code, n in enumerate(outcomes) if n},
                "count_is_estimated": bool((self.weights[rows] > 1).any()),
            }
        self.claims.append(Claim(cause, summary, evidence, count, shown_by, **more))
        self.open &= ~rows

    def rounder(self, trial: Trials, still_shows: Callable[[Trials], Mask] = lambda trials: trials.asked) -> Trials:
        """Round a problem, in the solver's own units, while its outcome, place and order of error stay."""
        units = self.configured.solver.units or SolverUnits()
        given = units.given(trial.problems)[0]
        sizes = {"r1": units.length, "r2": units.length, "tof": units.time} | ({} if units.mu else {"mu": units.mass})
        shorter = []
        for digits in range(2, 15):
            columns: dict[str, Any] = {
                name: with_digits(getattr(given, name) / size, digits) * size for name, size in sizes.items()
            }
            shorter.append(replace(given, **columns))
        tried = self.runner(Problems.join(shorter), crash_budget=1)
        is_as_bad = ~(tried.faulty & (np.abs(np.log10(tried.error / trial.error)) > 1.5))
        in_place = tried.zones.is_as_singular_as(trial.zones)
        alike = (tried.outcome == trial.outcome) & (tried.faulty == trial.faulty) & is_as_bad & in_place
        rows = np.flatnonzero(alike)
        rows = rows[still_shows(tried[rows])] if rows.size else rows
        return tried[rows[:1]] if rows.size else trial

    def nudged(self, problems: Problems) -> Problems:
        """Change the last bits of the problems, so that every rounding falls anew. Zeros stay zero."""

        def factors(*shape: int) -> Floats:
            return 1 + 2.0**-47 * self.random.uniform(-1, 1, (len(problems), *shape))

        in_line = geometry_of(problems).opposite[:, None]
        r1, r2 = (np.where(in_line, vector, vector * factors(3)) for vector in (problems.r1, problems.r2))
        return replace(problems, r1=r1, r2=r2, tof=problems.tof * factors())


def trials_in(run: Run, label: str) -> list[Trials]:
    """Return a solver's outcomes in each case of a run."""
    columns = [*INPUT_COLUMNS, "suite", "case", "outcome", "message", "condition"]
    cases = []
    asked = run.select(columns, solver=label, outcome=OUTCOMES[Outcome.CRASHED :])
    for _, rows in asked.groupby(["suite", "case"], sort=False, observed=True):
        trials = Trials.unasked(problems_in(pa.Table.from_pandas(rows)))
        trials.outcome[:] = [OUTCOMES.index(outcome) for outcome in rows["outcome"]]
        trials.condition[:] = rows["condition"].to_numpy(float)
        trials.message[:] = [each if isinstance(each, str) else None for each in rows["message"]]
        cases.append(trials)
    return cases


def easy_problems(configured: ConfiguredSolver, count: int) -> Problems:
    """Draw ordinary problems, well away from every singularity, that the solver can be asked.

    Every fourth is a short arc of a round ellipse, which even a method with a narrow domain solves.
    """
    drawn = draw("ordinary", 2, 0, 12 * count)
    at = Coordinates.of(drawn, geometry_of(drawn))
    at = at[(np.abs(at.angle % 180 - 90) < 70) & (np.abs(np.log(at.time)) > 0.2) & (at.time < 10)]
    at.angle[::4], at.ratio[::4], at.time[::4] = (
        20 + at.angle[::4] / 8,
        at.ratio[::4] ** 0.2,
        1.4 * at.time[::4] ** 0.05,
    )
    problems, flat = at.problems(), replace(at, tilt=np.where(at.tilt > 90, 180.0, 0.0)).problems()
    for each in (problems, flat):
        barred = [rows for rows, _ in configured.solver.cannot_ask(each, geometry_of(each))]
        if len(asked := each[~np.any(barred, axis=0)] if barred else each):
            break
    return asked[:count]


def simplest_first(trials: Trials) -> np.ndarray:
    """Order silent failures before the others; then the least exotic first; then by gross errors and plain numbers."""
    is_told = np.isin(trials.outcome, (Outcome.REFUSED, Outcome.CRASHED, Outcome.TIMED_OUT))
    is_slight, size = trials.outcome == Outcome.INACCURATE, np.abs(np.log10(trials.problems.mu))
    exotic = trials.zones.special_count + (size > 21) + trials.problems.has_normal
    lopsided = np.abs(np.log10(length(trials.problems.r2) / length(trials.problems.r1))) > 0.8
    digits_left = np.ceil(-np.log10(np.nan_to_num(trials.error, nan=1).clip(1e-20, 0.01)) / 2)
    return np.lexsort((size, digits_left, lopsided, exotic, is_slight + 2 * is_told))


def apart(one: Trials, other: Trials) -> Floats:
    """Return the relative distance between two sets of answers, or NaN unless both are finite."""
    with np.errstate(all="ignore"):
        ends = (length(a - b) / length(a) for a, b in ((one.v1, other.v1), (one.v2, other.v2)))
        distance: Floats = np.fmax(*ends)
    return distance


def passes(trials: Trials) -> Mask:
    passed: Mask = trials.asked & np.isin(trials.outcome, (Outcome.CORRECT, Outcome.ILL_CONDITIONED))
    return passed


def cured(before: Trials, after: Trials, factor: float = 100) -> Mask:
    """Tell which pass now, and by more than a hair's breadth."""
    with np.errstate(invalid="ignore"):
        rows: Mask = passes(after) & ~(after.error * factor > before.error)
    return rows


def figure(value: Any) -> float:
    return float(f"{float(value):.2g}")
