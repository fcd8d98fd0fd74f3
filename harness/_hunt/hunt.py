"""A whole hunt, and how it spends its time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from time import monotonic

import numpy as np

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.geometry import geometry_of
from lambertbench._core.outcomes import OUTCOMES, SILENT_FAILURES
from lambertbench._core.problems import Problems
from lambertbench._core.regions.region import Region
from lambertbench._hunt.clustering import MOST_OF_A_KIND, Failure, distinct_failures, within_limit
from lambertbench._hunt.crash_zones import CrashZone
from lambertbench._hunt.rounding import rounded, rounded_death
from lambertbench._hunt.search import FailureSearch
from lambertbench._hunt.trials import TrialRunner, Trials
from lambertbench._interface.solver import SolveRequest, attempt
from lambertbench._reference import reference, slow_reference
from lambertbench.solvers._face import BadInputError

# The share of the budget by which the search ends: the first if it has found something, else the second.
_SEARCHED, _SEARCHED_IN_VAIN = 0.7, 0.92
# The shares of what is left by which the next stages end.
_PLACED, _ROUNDED = 0.6, 0.85
# After Ctrl-C, so long is spent on making findings of what was seen.
_AFTER_INTERRUPT_SECONDS = 5.0
_KINDS = (*SILENT_FAILURES, "crashed", "timed_out", "inaccurate", "refused")


@dataclass(frozen=True)
class Budget:
    """A hunt ends at the first of these."""

    seconds: float = math.inf
    problems: float = math.inf


@dataclass(frozen=True)
class HuntResult:
    findings: list[Failure]
    """They are all confirmed, and the silent failures come first."""
    highest_loss: Trials
    """The answer with the highest loss of all, or else any that was asked: one row."""
    asked: int
    failed: int
    hopeless: int
    silent: bool
    """Whether there was a silent failure."""
    notes: list[str]


def hunt(configured: ConfiguredSolver, seed: int, budget: Budget, tolerance: float) -> HuntResult:
    _warm_up(configured)
    runner, began = TrialRunner(configured, tolerance), monotonic()
    search = FailureSearch(runner, configured.solver.identity.domain, seed, budget.problems)
    end, notes = began + budget.seconds, []
    try:
        for share in (_SEARCHED, _SEARCHED_IN_VAIN):
            if not search.failed:
                runner.deadline = began + share * budget.seconds
                search.go_on()
    except KeyboardInterrupt:
        if not len(search.worst):
            raise
        end = min(end, monotonic() + _AFTER_INTERRUPT_SECONDS)
        notes.append("The search was interrupted.")
    if not len(worst := search.worst):
        identity = configured.solver.identity
        cause = "the time was too short" if runner.out_of_time else f"it supports none; its domain is {identity.domain}"
        raise BadInputError(f"no problem was put to {configured.label}: {cause}")
    if search.gave_up:
        notes.append(f"The search stopped after {search.deaths} crashes and time-outs.")
    if crash_zones := runner.crash_zones.known:
        avoided = "; or ".join(str(crash_zone.region) for crash_zone in crash_zones)
        notes.append(f"After repeated crashes or time-outs, it asked no more {avoided}.")

    findings = _distilled(worst, runner, end, notes.append)
    findings.sort(key=lambda failure: _KINDS.index(OUTCOMES[failure.outcome]))
    seen = {OUTCOMES[outcome] for outcome in worst.outcome[worst.faulty].tolist()}
    if lost := sorted(seen - {OUTCOMES[failure.outcome] for failure in findings}):
        notes.append(f"Seen, but not when the problem was put again: {', '.join(lost)}. Does the solver keep state?")
    highest = worst[np.nan_to_num(worst.loss, nan=-1).argmax(axis=0, keepdims=True)]
    silent = not seen.isdisjoint(SILENT_FAILURES)
    return HuntResult(findings, highest, search.asked, search.failed, search.hopeless, silent, notes)


def _warm_up(configured: ConfiguredSolver) -> None:
    """Compile before the clock starts. A plug-in was warmed up as it was loaded."""
    problem = Problems.of(1, (1, 0, 0), (1, 0.5, 0), 0.6)
    reference(problem)
    slow_reference(problem)
    if configured.solver.identity.called == "compiled":
        attempt(configured.solver, SolveRequest(problem, geometry_of(problem), configured.settings))


def _distilled(worst: Trials, runner: TrialRunner, end: float, note: Callable[[str], None]) -> list[Failure]:
    deaths = _distinct_deaths(worst[worst.died], runner.crash_zones.known)
    start = monotonic()
    spare = (end - start) * (0.5 if deaths else 1)  # rounding the deaths is slow, and gets the other half
    runner.deadline = start + _PLACED * spare
    distinct = distinct_failures(worst[worst.faulty & ~worst.died], runner)
    if distinct and runner.out_of_time:
        note("Time ran out while the failures were being told apart, so the list may lack some, or hold one twice.")
    if left_out := len(distinct) - len(findings := within_limit(distinct)):
        note(f"{left_out} more regions are left out: only the {MOST_OF_A_KIND} simplest of each kind are kept.")
    runner.deadline = start + _ROUNDED * spare
    findings = rounded(findings, runner)

    confirmed: list[Failure] = []
    runner.deadline, unconfirmed = math.inf, 0
    for failure in findings:
        if monotonic() < end or all(other.outcome != failure.outcome for other in confirmed):
            again = runner(failure.trial.problems, oracle=slow_reference, daring=True)
            if again.fail_as(failure.trial.outcome)[0]:
                confirmed.append(replace(failure, trial=again))
        else:
            unconfirmed += 1
    if unconfirmed:
        note(f"Left out for want of time to confirm them: {unconfirmed}.")
    runner.deadline = start + (end - start) * _ROUNDED
    return [*confirmed, *filter(None, (rounded_death(death, runner) for death in deaths))]


def _distinct_deaths(deaths: Trials, crash_zones: list[CrashZone]) -> list[Failure]:
    """Keep one of each kind for each crash zone, and one for the rest."""
    findings: dict[tuple[int, CrashZone | None], Failure] = {}
    for row in range(len(deaths)):
        trial = deaths[row : row + 1]
        crash_zone = next((crash_zone for crash_zone in crash_zones if crash_zone.contains(trial.zones)[0]), None)
        region = crash_zone.region if crash_zone else Region()
        findings.setdefault((int(trial.outcome[0]), crash_zone), Failure(trial, region))
    return list(findings.values())
