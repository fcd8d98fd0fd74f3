"""Does an answer depend on the calls before it?"""

from dataclasses import replace

import numpy as np

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._check.examination import Examination, apart, easy_problems, figure
from lambertbench._core.outcomes import SHARP_LOSS, Outcome
from lambertbench._core.problems import HIGH, ROUNDING, Problems
from lambertbench._core.tolerance import DEFAULT_TOLERANCE
from lambertbench._hunt.trials import TrialRunner, Trials

_FAMILIES = 4
_PERVASIVE = 0.2
"""If this share of the failures depend on earlier calls, no experiment on any of them can be trusted."""


def asked_in_two_orders(configured: ConfiguredSolver) -> tuple[Trials, Trials]:
    """Ask some problems in order of one process, and backwards of another.

    Among them are pairs that differ in one argument, which a cache that forgets that argument would confuse.
    """
    base = easy_problems(configured, _FAMILIES)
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
    runner, in_reverse = TrialRunner(configured, DEFAULT_TOLERANCE, len(siblings)), np.arange(len(siblings))[::-1]
    forwards = runner(siblings, crash_budget=1)
    with configured.solver.in_another_process():
        return forwards, runner(siblings[in_reverse], crash_budget=1)[in_reverse]


def are_identical(forwards: Trials, backwards: Trials) -> bool:
    """Even a warm start, which does no harm, makes the last bits depend on how the work is shared out."""
    both = forwards.asked & backwards.asked
    return np.array_equal(forwards.v1[both], backwards.v1[both], equal_nan=True)


def keeps_state(examination: Examination) -> None:
    """Some failures are asked again, each after another problem than in the run."""
    among = ~examination.failures.died
    rows = examination.sample(among, examination.size // 3)[::-1]
    again = examination.ask(examination.failures.problems[rows])
    changed = _differ(examination.failures[rows], again)
    forwards, backwards = examination.in_two_orders or (again[:0], again[:0])
    differs = _differ(forwards, backwards)
    if not differs.any() and not changed.any():
        return
    is_pervasive = changed.sum() >= _PERVASIVE * len(rows)
    explained = among if is_pervasive else examination.like_those(among, rows, changed)
    gaps = [apart(forwards, backwards)[differs], apart(examination.failures[rows], again)[changed]]
    evidence = {
        "asked_in_both_orders": int((forwards.asked & backwards.asked).sum()),
        "answers_that_differ": int(differs.sum()),
        "largest_difference": figure(min(np.nanmax(np.concatenate(gaps), initial=0), 1e300)),
        "failures_that_passed_when_asked_again": int((changed & again.passed).sum()),
    }
    if differs.any():
        row = int(np.argmax(differs & (np.arange(len(differs)) > 0))) or int(differs.argmax())
        asked = evidence["asked_in_both_orders"]
        summary = f"{differs.sum()} of {asked} problems got another answer when asked in another order"
        shown = forwards[row : row + 1]
        calls = tuple(forwards.problems[k : k + 1] for k in range(max(row - 1, 0), row + 1))
    else:
        summary = f"{changed.sum()} of {len(rows)} failing problems got another answer when they were asked again"
        shown, calls = examination.failures[rows[changed]], ()
    result = "an answer that depends on the calls before it"
    examination.claim("keeps_state", summary, evidence, explained, shown, tested=rows, calls=calls, result=result)


def _differ(one: Trials, other: Trials) -> np.ndarray:
    """Mark those that differ by more than a sharp answer may be off. A warm start's last bits do no harm."""
    both = one.asked & other.asked & ~one.died & ~other.died & ~one.hopeless
    refused = [(each.outcome == Outcome.REFUSED) | np.isnan(each.v1).any(axis=1) for each in (one, other)]
    differs: np.ndarray = both & (
        (refused[0] != refused[1]) | (apart(one, other) > SHARP_LOSS * ROUNDING * np.fmax(one.condition, 1))
    )
    return differs
