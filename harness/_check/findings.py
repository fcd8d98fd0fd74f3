"""From the causes that were shown to findings: each with one small problem, and a line that reproduces it."""

import math
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Any

import numpy as np

from lambertbench._check.examination import Claim, Examination, simplest_first
from lambertbench._check.experiments import EXPERIMENTS
from lambertbench._core.outcomes import OUTCOMES, SILENT_FAILURES
from lambertbench._core.text import one_line, shortened
from lambertbench._hunt.trials import Trials
from lambertbench._reference import reference, slow_reference
from lambertbench._suites.writing import case_entry

CURES = {
    "direction_means_way": "Rename the flag, or choose the way from the sign of (r1 × r2)·z.",
    "flag_ignored": "Pass the flag on to where it is needed, or refuse the values that are not handled.",
    "one_end_wrong": "Check the formula for that velocity: a sign in ġ, or r1 for r2, is the usual slip.",
    "returns_unconverged": "Refuse when the loop ends without converging. A bracket or a better start makes that rare.",
    "loose_tolerance": "Tighten the stopping test, and make it relative.",
    "single_precision": "Use 64-bit numbers throughout: look at array types, casts and literals.",
    "unit_dependent": "Work in units where mu = |r1| = 1, or make each threshold, step and starting guess relative.",
    "frame_dependent": "Build the plane from r1 × r2, and treat no axis or component as special.",
    "cancellation": "Avoid the subtraction: atan2 for acos, 2 sin²(θ/2) for 1 − cos θ, and a series near the parabola.",
    "misses_solutions": "Widen the bracket, mend the starting guess or raise the limit; or declare the smaller domain.",
    "accepts_bad_input": "Check the inputs first, and the time against the least that the revolutions need.",
    "keeps_state": "Start each call afresh: look for globals, mutable defaults and caches.",
    "changes_inputs": "Copy an argument before scaling or normalising it.",
    "wrong_jacobian": "Hold those entries against central differences. Rows are v1 and v2; columns r1, r2 and tof.",
    "unexplained": "Run the example, and watch the iterations.",
}
_ALWAYS_SILENT = ("direction_means_way", "flag_ignored", "keeps_state", "wrong_jacobian")
_ASKED_AGAIN = 3


class _Gravity(IntEnum):
    """The gravest comes first."""

    MISLEADS_EVERYWHERE = auto()
    SILENTLY_WRONG = auto()
    DIES = auto()
    CARELESS = auto()
    REFUSES = auto()
    LOSES_DIGITS = auto()


@dataclass(frozen=True)
class Finding:
    """One fault of a solver, as `check` found it.

    Attributes
    ----------
    cause : str
        Such as "cancellation". It is named only where an experiment on the solver showed it.
    summary : str
        What was seen, in a sentence.
    evidence : dict
        The experiment's figures.
    count : int
        The failing problems that it explains; or, if no problem fails by it, those that showed it.
    example : dict
        One small problem, in a suite's keys, with its ``outcome`` and the ``call`` that reproduces it.
    cure : str
        What usually mends it.

    Examples
    --------
    >>> import lambertbench as lb
    >>> lb.Finding("loose_tolerance", "the error is about 1e-06", {"floor": 1e-6}, 3, {}, "Tighten it.").cause
    'loose_tolerance'
    """

    cause: str
    summary: str
    evidence: dict[str, Any]
    count: int
    example: dict[str, Any]
    cure: str


def findings_of(examination: Examination) -> list[Finding]:
    """Run the experiments, and return what they show, with the gravest first."""
    with np.errstate(all="ignore"):  # a wrong answer may be any number
        for experiment in EXPERIMENTS:
            experiment(examination)
        if examination.runner.out_of_time:
            examination.notes.append(
                "Time ran out in the experiments, so a cause may be missed; --seconds allows more."
            )
        claims = sorted(examination.claims, key=lambda claim: (_gravity(claim), -claim.count))
        picks = [_simplest(examination, claim) for claim in claims]
    examination.runner.deadline = math.inf
    found = []
    for claim, pick in zip(claims, picks, strict=True):
        if claim.cause == "unexplained" and pick.died.any() and not _dies_again(examination, claim):
            examination.notes.append("It was stopped on some problems, but not when they were asked again.")
        elif len(pick):
            example = _example(examination, claim, _confirmed(examination, claim, pick))
            found.append(Finding(claim.cause, claim.summary, claim.evidence, claim.count, example, CURES[claim.cause]))
    return found


def _simplest(examination: Examination, claim: Claim) -> Trials:
    """Return the trial that will be the example. It is rounded, unless the claim rests on its very bits."""
    if not len(claim.shown_by):
        return claim.shown_by
    pick = claim.shown_by[simplest_first(claim.shown_by)[:1]]
    if claim.calls or claim.cause == "keeps_state" or pick.died[0]:
        return pick
    return examination.rounder(pick)


def _gravity(claim: Claim) -> _Gravity:
    outcomes = claim.evidence.get("outcomes", {}).keys()
    if claim.cause in ("accepts_bad_input", "changes_inputs"):
        return _Gravity.CARELESS
    if claim.cause in _ALWAYS_SILENT:
        return _Gravity.MISLEADS_EVERYWHERE
    if not outcomes.isdisjoint(SILENT_FAILURES):
        return _Gravity.SILENTLY_WRONG
    if outcomes & {"crashed", "timed_out"}:
        return _Gravity.DIES
    return _Gravity.REFUSES if "refused" in outcomes else _Gravity.LOSES_DIGITS


def _dies_again(examination: Examination, claim: Claim) -> bool:
    """A busy machine can make a sound call outlast the time limit."""
    problems = claim.shown_by.problems[simplest_first(claim.shown_by)[:_ASKED_AGAIN]]
    return bool(examination.runner(problems, crash_budget=1, daring=True).died.any())


def _confirmed(examination: Examination, claim: Claim, pick: Trials) -> Trials:
    """Grade it again, by the reference that shares no arithmetic with the fast one."""
    if pick.died[0] or claim.cause == "keeps_state":
        return pick
    again = examination.runner(pick.problems, oracle=slow_reference, daring=True)
    return again if again.asked[0] else pick


def _example(examination: Examination, claim: Claim, trial: Trials) -> dict[str, Any]:
    units, outcome = examination.configured.solver.units, OUTCOMES[trial.outcome[0]]
    calls = [each if units is None else units.given(each)[0] for each in claim.calls or (trial.problems,)]
    example = case_entry(claim.cause, trial.problems, 0) | {
        "outcome": outcome,
        "call": "; ".join(map(examination.subject.call_line, calls)),
    }
    if claim.result:
        return example | {"call": examination.subject.call_line(calls[0], jacobian=True), "result": claim.result}
    if claim.calls and claim.cause == "accepts_bad_input":
        return example | {"result": f"an answer, for {claim.evidence['accepted'][0]}"}
    given, to_asked = (trial.problems, np.ones(1)) if units is None else units.given(trial.problems)
    speed = to_asked[0] * (units.velocity if units else 1)
    v1_error, v2_error = trial.end_errors[0]
    end = 1 if v2_error > 100 * v1_error else 0  # v1 is shown, unless v2 is far worse
    truth = reference(given)
    found, right = (trial.v1, trial.v2)[end][0] / speed, (truth.v1, truth.v2)[end][0] * to_asked[0] / speed
    if truth.exists[0]:
        example["true"] = right.tolist()
    if np.isfinite(found).all():
        example["returned"] = {f"v{end + 1}": found.tolist()}
    example["error"] = float(trial.error[0]) if np.isfinite(trial.error[0]) else None
    digits = 4 if example["error"] is None else int(np.clip(2 - np.log10(max(example["error"], 1e-12)), 4, 12))
    if trial.died[0] or outcome == "refused":
        result = shortened(one_line(trial.message[0] or outcome), 90)
    else:
        result = f"v{end + 1} = {_vector(found, digits)}"
    if trial.faulty[0]:
        result += f"; it should be {_vector(right, digits)}" if truth.exists[0] else "; no transfer exists"
    return example | {"result": _REMARKS.get(claim.cause, "{}").format(result)}


_REMARKS = {
    "direction_means_way": "a retrograde transfer",
    "keeps_state": "an answer that depends on the call before it",
    "changes_inputs": "arguments that no longer hold what they were given",
    "unit_dependent": "first {}; the second call, the same problem, is solved",
    "frame_dependent": "first {}; the second call, the same problem, is solved",
}


def _vector(vector: np.ndarray, digits: int) -> str:
    return f"[{', '.join(f'{number + 0.0:.{digits}g}' for number in vector)}]"
