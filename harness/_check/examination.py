"""What the experiments share: the solver, its failures, and which of those still lack a cause."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._check.subject import Subject
from lambertbench._core.geometry import geometry_of, length
from lambertbench._core.outcomes import OUTCOMES, Outcome
from lambertbench._core.problems import Floats, Integers, Mask, Problems
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.nearest import nearest_among
from lambertbench._core.regions.zones import Zones
from lambertbench._core.tolerance import DEFAULT_TOLERANCE
from lambertbench._hunt.rounding import with_digits
from lambertbench._hunt.trials import TrialRunner, Trials
from lambertbench._interface.units import SolverUnits
from lambertbench._sources.regimes import draw

FEW = 3
"""An experiment must show its cause on at least this many problems."""
_DEATHS_IN_A_QUESTION, _MOST_DEATHS = 2, 8
"""Each hang costs seconds, so the experiments ask no more after so many."""
_AT_ONCE = 4096


@dataclass(frozen=True)
class Claim:
    """A cause that an experiment has shown."""

    cause: str
    summary: str
    """This is what the experiment saw. It is empty if the failures speak for themselves."""
    evidence: dict[str, Any]
    rows: Mask
    """These are the failures that belong to it, and to no other."""
    count: int
    shown_by: Trials
    """The example is taken from these."""
    calls: tuple[Problems, ...] = ()
    """What reproduces it, where that is not the example alone."""
    result: str | None = None
    """What is wrong with the example, where its velocities do not show that."""


class Examination:
    def __init__(
        self, subject: Subject, configured: ConfiguredSolver, size: int, tolerance: float = DEFAULT_TOLERANCE
    ) -> None:
        """`size` is how many failures one experiment may work on."""
        self.subject, self.configured, self.size, self.tolerance = subject, configured, size, tolerance
        self.runner = self.runner_of(configured)
        self.random = np.random.default_rng(0)
        self.claims: list[Claim] = []
        self.notes: list[str] = []
        self.deaths = 0
        self.rounds_examples = True
        """This is false where a rounded problem might meet a requirement that the experiments do not grade by."""
        self.easy = self.ask(easy_problems(configured, min(max(size // 2, 24), 80)))
        self.in_two_orders: tuple[Trials, Trials] | None = None
        """The same problems, as two processes answered them: one forwards, and one backwards."""
        self.take_trials(self.easy[:0], np.zeros(0, np.int64))

    def take_trials(self, trials: Trials, cases: Integers) -> None:
        """Take the trials whose failures are to be explained, with the number of each one's case."""
        self.asked_at = trials.coordinates
        """Failures are set against all these problems, to say what is special about them."""
        trials.zones[:] = Zones.of(self.asked_at)
        self.runner.crash_zones.learn(trials.zones, trials.died)
        faulty = trials.faulty
        self.failures, self.at = trials[faulty], self.asked_at[faulty]
        self.open: Mask = np.ones(len(self.failures), bool)
        """The failures that have no cause yet."""
        self._strata = cases[faulty] * len(OUTCOMES) + self.failures.outcome

    def runner_of(self, configured: ConfiguredSolver) -> TrialRunner:
        return TrialRunner(configured, self.tolerance, _AT_ONCE)

    def ask(self, problems: Problems, runner: TrialRunner | None = None) -> Trials:
        budget = min(_DEATHS_IN_A_QUESTION, _MOST_DEATHS - self.deaths)
        trials = (runner or self.runner)(problems, crash_budget=budget)
        self.deaths += int(trials.died.sum())
        return trials

    @property
    def was_cut_short(self) -> bool:
        return self.deaths >= _MOST_DEATHS

    def sample(self, among: Mask, count: int | None = None) -> Integers:
        """Choose failures in turns from each case and outcome, so that a rare kind is not crowded out."""
        order = self.random.permutation(np.flatnonzero(among))
        order = order[np.argsort(self._strata[order], kind="stable")]
        turn = np.arange(len(order)) - np.searchsorted(self._strata[order], self._strata[order])
        return np.sort(order[np.argsort(turn + self.random.random(len(turn)))[: count or self.size]])

    def like_those(self, among: Mask, tested: Integers, explained: Mask) -> Mask:
        """Extend what was shown of a sample: each other failure goes with the tested one that is most like it."""
        rows = np.zeros_like(among)
        errors = np.log10(np.nan_to_num(self.failures.error, nan=1e3).clip(1e-20, 1e3))
        if explained.any():
            nearest = nearest_among(self.at[among], self.at[tested], (errors[among], errors[tested]))
            rows[among] = explained[nearest]
            rows[tested] = explained
        return rows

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
        tested: Integers | None = None,
        **more: Any,
    ) -> None:
        """`rows` are the failures that it explains. Without any, the count is of the problems that showed it.

        If only some were `tested`, the others are counted with it for their likeness to those.
        """
        rows = rows & self.open
        shown_by = self.failures[rows] if shown_by is None or not len(shown_by) else shown_by
        if rows.any():
            outcomes = np.bincount(self.failures.outcome[rows]).tolist()
            evidence = evidence | {
                "outcomes": {OUTCOMES[code]: n for code, n in enumerate(outcomes) if n},
                "count_is_estimated": tested is not None and bool(rows[tested].sum() < rows.sum()),
            }
        if len(shown_by):
            self.claims.append(
                Claim(cause, summary, evidence, rows, int(rows.sum()) or count or len(shown_by), shown_by, **more)
            )
            self.open = self.open & ~rows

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
        tried = self.ask(Problems.join(shorter))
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


def easy_problems(configured: ConfiguredSolver, count: int) -> Problems:
    """Draw ordinary problems, well away from every singularity, that the solver can be asked.

    Every fourth is a short arc of a round ellipse, which even a method with a narrow domain solves.
    """
    drawn = draw("ordinary", 2, 0, 12 * count)
    at = Coordinates.of(drawn, geometry_of(drawn))
    at = at[(np.abs(at.angle % 180 - 90) < 70) & (np.abs(np.log(at.time)) > 0.2) & (at.time < 10)]
    at.angle[::4] = 20 + at.angle[::4] / 8
    at.ratio[::4], at.time[::4] = np.sqrt(np.sqrt(at.ratio[::4])), 1.4 + at.time[::4] / 60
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


def cured(before: Trials, after: Trials, factor: float = 100) -> Mask:
    """Tell which pass now, and by more than a hair's breadth."""
    with np.errstate(invalid="ignore"):
        rows: Mask = after.passed & ~(after.error * factor > before.error)
    return rows


def figure(value: Any) -> float:
    return float(f"{float(value):.2g}")
