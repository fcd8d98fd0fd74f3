"""From the causes that were shown to findings: each with one small problem, and a line that reproduces it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lambertbench._check.examination import Claim, Examination, simplest_first
from lambertbench._check.experiments import EXPERIMENTS
from lambertbench._check.experiments.remainder import quoted_message
from lambertbench._check.harm import harm_of
from lambertbench._core.outcomes import OUTCOMES
from lambertbench._core.problems import ROUNDING, Floats, Mask
from lambertbench._hunt.trials import Trials
from lambertbench._reference import reference, slow_reference
from lambertbench._suites.writing import case_entry

CURES = {
    "direction_means_way": "Rename the flag, or choose the way from the sign of (r1 × r2)·z.",
    "direction_reversed": "Turn the test or the sign round, or else rename the parameter.",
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
    "unexplained": "No experiment showed the cause. Run the example, and watch the iterations.",
}
_CANDIDATES = 4
"""So many problems are tried in turn, for an example that fails again when it is asked by itself."""


@dataclass(frozen=True)
class Finding:
    """One fault of a solver, as `check` found it.

    Attributes
    ----------
    cause : str
        Such as "cancellation". It is named only where an experiment on the solver showed it.
    summary : str
        How often it fails, where and how badly, and what the experiment saw.
    evidence : dict
        The experiment's figures.
    count : int
        The failing problems that belong to it, and to no other finding; or, if none does, those that showed it.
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


def findings_of(examination: Examination, errors_m_s: Floats | None = None) -> list[tuple[Finding, Mask]]:
    """Run the experiments. Return what they show, the most harmful first, each with the failures that belong to it.

    `errors_m_s` has the failures' errors as speeds, where their problems have units.
    """
    if errors_m_s is None:
        errors_m_s = np.full(len(examination.failures), np.nan)
    found = []
    with np.errstate(all="ignore"):  # a wrong answer may be any number
        for experiment in EXPERIMENTS:
            experiment(examination)
        if examination.was_cut_short:
            examination.notes.append("It hung or crashed so often that the experiments were cut short.")
        harms = [(harm_of(claim, examination, errors_m_s), claim) for claim in examination.claims]
        for harm, claim in sorted(harms, key=lambda pair: pair[0].rank):
            summary = ". ".join(
                filter(None, [harm.sentence, _capitalised(claim.summary) if harm.sentence else claim.summary])
            )
            example = _example(examination, claim, *_confirmed(examination, claim))
            evidence = harm.evidence | claim.evidence
            found.append(
                (Finding(claim.cause, summary, evidence, claim.count, example, CURES[claim.cause]), claim.rows)
            )
    return found


def _capitalised(sentence: str) -> str:
    return sentence if sentence.startswith(("v1", "v2")) else sentence[:1].upper() + sentence[1:]


def _confirmed(examination: Examination, claim: Claim) -> tuple[Trials, bool]:
    """Choose the example, and tell whether it does the same again in a call of its own, with the very numbers shown.

    It is graded by the reference that shares no arithmetic with the fast one.
    """
    candidates = claim.shown_by[simplest_first(claim.shown_by)[:_CANDIDATES]]
    if claim.result and (claim.calls or claim.cause == "keeps_state"):  # the experiment has made these very calls
        return candidates[:1], True
    for row in range(len(candidates)):
        trial = candidates[row : row + 1]
        is_fixed = claim.calls or trial.died[0] or not examination.rounds_examples
        for each in (trial,) if is_fixed else (examination.rounder(trial), trial):
            again = examination.runner(each.problems, oracle=slow_reference, daring=True)
            if _is_alike(each, again):
                return again, True
    return candidates[:1], False


def _is_alike(first: Trials, again: Trials) -> bool:
    if np.isfinite(first.error[0]):
        return bool(first.error[0] / 2 - ROUNDING <= again.error[0] <= 2 * first.error[0] + ROUNDING)
    return bool(first.outcome[0] == again.outcome[0])


def _example(examination: Examination, claim: Claim, trial: Trials, is_confirmed: bool) -> dict[str, Any]:
    units, outcome = examination.configured.solver.units, OUTCOMES[trial.outcome[0]]
    calls = [each if units is None else units.given(each)[0] for each in claim.calls or (trial.problems,)]
    lines = (examination.subject.call_line(each, jacobian=claim.cause == "wrong_jacobian") for each in calls)
    example = case_entry(claim.cause, trial.problems, 0) | {"outcome": outcome, "call": "; ".join(lines)}
    if not is_confirmed:
        return example | {"result": f"the outcome `{outcome}` in the run, but another when it was called by itself"}
    if claim.result and claim.calls and claim.cause != "changes_inputs":
        return example | {"result": claim.result}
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
    if outcome == "timed_out":  # the limit follows the machine's speed, so it is not told
        result = "no answer, even with several times as long"
    elif trial.died[0] or outcome == "refused":
        result = quoted_message(trial.message[0] or outcome)
        result = f"no answer: {result}" if result.startswith(("it ", "its ")) else result
    else:
        result = f"v{end + 1} = {_vector(found, digits)}"
    if not claim.result:
        result += f"; it should be {_vector(right, digits)}" if truth.exists[0] else "; no transfer exists"
    if len(claim.calls) == 2:
        result = f"first {result}; the second call, the same problem, is solved"
    return example | {"result": claim.result or result}


def _vector(vector: np.ndarray, digits: int) -> str:
    return f"[{', '.join(f'{number + 0.0:.{digits}g}' for number in vector)}]"
