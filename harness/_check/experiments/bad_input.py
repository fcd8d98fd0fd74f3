"""Does it answer what has no answer, and does it leave its arguments as they were?"""

from dataclasses import replace

import numpy as np

from lambertbench._check.examination import Examination
from lambertbench._core.geometry import geometry_of
from lambertbench._core.outcomes import Outcome
from lambertbench._core.problems import Problems
from lambertbench._core.text import listed
from lambertbench._interface.answers import Reply
from lambertbench._interface.solver import SolveRequest

_MOST_DEATHS = 2
"""Each hang costs a whole time limit, so no more bad input is tried after this many."""


def accepts_bad_input(examination: Examination) -> None:
    failures, solver, easy = examination.failures, examination.configured.solver, examination.easy
    # Within a hair of the least time, an answer is a matter of accuracy and not of checking.
    impossible = ~failures.exists & ~failures.died & np.isin(failures.outcome, (Outcome.PHANTOM, Outcome.NON_FINITE))
    impossible &= examination.open
    by_far = impossible & (examination.at.time < 0.999)
    sound = easy[np.argsort(np.nan_to_num(easy.error, nan=np.inf))[:1]]
    sound = examination.rounder(sound) if len(sound) else sound
    problem = sound.problems if solver.units is None else solver.units.given(sound.problems)[0]

    accepted, died = {}, list[str]()
    for words, bad in _spoilt(problem, examination).items():
        if len(died) < _MOST_DEATHS and len(problem):
            request = SolveRequest(bad, geometry_of(problem), examination.configured.settings, crash_budget=1)
            answers = solver.answer(request)
            numbers = np.concatenate([answers.v1[0], answers.v2[0]])
            is_plausible = np.isfinite(numbers).all() and numbers.any()
            if answers.reply[0] == Reply.ANSWERED and is_plausible and not answers.message[0]:
                accepted[words] = bad
            elif answers.died[0]:
                died.append(words)
    if died:
        examination.notes.append(f"It hangs or crashes on {listed(died)}.")
    kinds = list(accepted)
    if by_far.any():
        kinds.insert(0, "revolutions that do not fit in the time")
    if not kinds:
        return
    summary = f"it answers without complaint for {listed(kinds)}"
    evidence = {"accepted": kinds, "hangs_or_crashes_on": died}
    if by_far.any():
        examination.claim("accepts_bad_input", summary, evidence, by_far)
    else:
        calls = (next(iter(accepted.values())),)
        shown = sound[np.zeros(len(accepted), int)]
        result = f"an answer, for {kinds[0]}"
        examination.claim("accepts_bad_input", summary, evidence, by_far, shown, calls=calls, result=result)


def _spoilt(problem: Problems, examination: Examination) -> dict[str, Problems]:
    """What is part of the solver's convention, such as the sign of the time, is no bad input."""
    convention = examination.subject.convention
    time = convention and convention.argument("tof")
    spoilt = {"a time of zero": replace(problem, tof=0 * problem.tof)}
    if not (time and time.sign):
        spoilt = {"a negative time": replace(problem, tof=-problem.tof)} | spoilt
    if not convention or convention.units.mu is None:
        spoilt |= {
            "a negative mu": replace(problem, mu=-problem.mu),
            "a mu of zero": replace(problem, mu=0 * problem.mu),
        }
    for name in ("r1", "r2"):
        vector = getattr(problem, name)
        spoilt[f"an {name} of zero"] = replace(problem, **{name: 0 * vector})
        spoilt[f"NaN in {name}"] = replace(problem, **{name: vector * (np.nan, 1, 1)})
    return spoilt | {"infinity in r2": replace(problem, r2=problem.r2 + (np.inf, 0, 0))}  # noqa: RUF005 (numpy's sum)


def changes_inputs(examination: Examination) -> None:
    """This was seen while the call was learnt, when the arguments were read back."""
    if (learnt := examination.subject.learnt) and learnt.changed_inputs:
        problem, evidence = learnt.changed_inputs
        count, arguments = evidence["changed"], " and ".join(evidence["arguments"])
        summary = f"it writes into {arguments}, on {count} of {evidence['calls']} calls"
        trial = examination.runner(problem, daring=True)
        rows, result = np.zeros_like(examination.open), "arguments that no longer hold what they were given"
        examination.claim("changes_inputs", summary, evidence, rows, trial, count, calls=(problem,), result=result)
