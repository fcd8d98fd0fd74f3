"""Does an answer depend on the calls before it?"""

from dataclasses import replace

import numpy as np

from lambertbench._check.examination import Examination, apart, figure
from lambertbench._core.outcomes import SHARP_LOSS, Outcome
from lambertbench._core.problems import HIGH, ROUNDING, Problems
from lambertbench._hunt.trials import Trials

_PERVASIVE = 0.2
"""If this share of the failures depend on earlier calls, no experiment on any of them can be trusted."""


def keeps_state(examination: Examination) -> None:
    """The same problems are asked in one order of the process that has seen the others, and backwards of a new one.

    Among them are pairs that differ in one argument, which a cache that forgets that argument would confuse.
    """
    base = examination.easy.problems[: max(examination.size // 60, 4)]
    base = replace(base, tof=base.tof * 1.01)
    slow = replace(base, tof=12 * base.tof, revs=base.revs + 1)
    changes = [
        *(replace(base, **{name: getattr(base, name) * 1.1}) for name in ("tof", "mu", "r1", "r2")),
        replace(base, tof=base.tof * (1 + 1e-7)),
        replace(base, direction=1 - base.direction),
        *(replace(slow, revs=base.revs), slow, replace(slow, path=slow.path * 0 + HIGH)),
    ]
    siblings = Problems.join([base, *changes])
    siblings = siblings[np.argsort(np.arange(len(siblings)) % len(base), kind="stable")]
    rows = np.flatnonzero(~examination.failures.died)[: examination.size // 3]
    problems = Problems.join([siblings, examination.failures.problems[rows]])

    forwards = examination.ask(problems)
    examination.configured.solver.restart()
    backwards = examination.ask(problems[np.arange(len(problems))[::-1]])[np.arange(len(problems))[::-1]]
    differs = _differ(forwards, backwards)
    if not differs.any() and not len(examination.vanished):
        return
    explained = np.zeros(len(examination.failures), bool)
    explained[rows] = differs[len(siblings) :] | _differ(examination.failures[rows], forwards[len(siblings) :])
    changed = explained.sum() + len(examination.vanished)
    if changed >= _PERVASIVE * (len(rows) + len(examination.vanished)):
        explained[:] = True
    gaps = apart(forwards, backwards)
    evidence = {
        "asked_in_both_orders": int((forwards.asked & backwards.asked).sum()),
        "answers_that_differ": int(differs.sum()),
        "largest_difference": figure(np.nanmax(gaps[differs], initial=0)),
        "failures_that_passed_when_asked_again": len(examination.vanished),
    }
    if differs.any():
        row = int(np.argmax(differs & (np.arange(len(differs)) > 0))) or int(differs.argmax())
        summary = (
            f"{differs.sum()} of {evidence['asked_in_both_orders']} problems got "
            f"another answer when asked in another order"
        )
        shown, calls = forwards[row : row + 1], tuple(problems[k : k + 1] for k in range(max(row - 1, 0), row + 1))
    else:
        summary = f"{len(examination.vanished)} problems failed in the run, and passed when they were asked again"
        shown, calls = examination.vanished, ()
    examination.claim("keeps_state", summary, evidence, explained, shown, calls=calls)


def _differ(one: Trials, other: Trials) -> np.ndarray:
    """Mark those that differ by more than a sharp answer may be off. A warm start's last bits do no harm."""
    both = one.asked & other.asked & ~one.died & ~other.died & ~one.hopeless
    refused = [(each.outcome == Outcome.REFUSED) | np.isnan(each.v1).any(axis=1) for each in (one, other)]
    differs: np.ndarray = both & (
        (refused[0] != refused[1]) | (apart(one, other) > SHARP_LOSS * ROUNDING * np.fmax(one.condition, 1))
    )
    return differs
