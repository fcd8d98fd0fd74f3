"""Do its flags do what they say?"""

from dataclasses import replace

import numpy as np

from lambertbench._check.examination import FEW, Examination, apart
from lambertbench._core.geometry import geometry_of
from lambertbench._core.outcomes import Outcome
from lambertbench._core.problems import HIGH, LONG, LOW, SHORT, Mask, Problems
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.text import listed
from lambertbench._hunt.trials import Trials

_PAIRS = 12


def _short_is_retrograde(problems: Problems) -> Mask:
    geometry = geometry_of(problems)
    rows: Mask = (geometry.turn != 0) & ((geometry.turn > 0) == geometry.long_way)
    return rows


def direction_means_way(examination: Examination) -> None:
    """Only where the short way is retrograde do the two readings part."""
    easy, flag = examination.easy, examination.subject.misnamed_direction
    telling = _short_is_retrograde(easy.problems)
    if flag:  # the learnt convention allows for it, so these problems were solved
        problems = easy.problems[telling][:_PAIRS]
        trials = examination.ask(replace(problems, direction=np.full_like(problems.direction, SHORT)))
        shown = trials[np.argsort(trials.error, kind="stable")[: (trials.error < 0.1).sum()]]
        explained, result = np.zeros_like(examination.open), "a retrograde transfer"
    else:
        shown = easy[telling & (easy.outcome == Outcome.WRONG_BRANCH)]
        ways = set(geometry_of(shown.problems).long_way.tolist())
        swapped = len(ways) == 2 and len(shown) >= 0.8 * (telling & np.isfinite(easy.error)).sum()
        if not swapped or (easy.outcome[~telling] == Outcome.WRONG_BRANCH).sum() >= FEW:
            return
        flag, explained, result = "prograde", _short_is_retrograde(examination.failures.problems), None
    if len(shown):
        summary = (
            f"`{flag}` is named for the sense of motion, but chooses the short or the long way: where the short way is "
            "retrograde, as for half of all pairs of positions, a call for a prograde transfer gets a retrograde one"
        )
        evidence = {"argument": flag, "problems_whose_short_way_is_retrograde": len(shown)}
        examination.claim("direction_means_way", summary, evidence, explained, shown, result=result)


def direction_reversed(examination: Examination) -> None:
    """The learnt convention allows for it, so that what else is wrong can be seen."""
    if reversal := examination.subject.reversal:
        argument, summary = reversal
        shown, rows = examination.easy[examination.easy.error < 0.1][:_PAIRS], np.zeros_like(examination.open)
        result = "a transfer in the opposite direction to the one that this call names"
        examination.claim("direction_reversed", summary, {"argument": argument}, rows, shown, result=result)


def flag_ignored(examination: Examination) -> None:
    """Two problems that differ in one flag alone get one answer."""
    base, failed = examination.easy.problems[:_PAIRS], examination.failures.problems
    at, geometry = Coordinates.of(base, geometry_of(base)), geometry_of(failed)
    slow = replace(at, revs=at.revs + 1, time=np.full(len(at), 1.3)).problems()
    pairs = {
        "the direction": [replace(base, direction=np.full_like(base.direction, way)) for way in (SHORT, LONG)],
        "the count of revolutions": [replace(slow, revs=0 * slow.revs), slow],
        "the path": [replace(slow, path=np.full_like(slow.path, path)) for path in (LOW, HIGH)],
    }
    ignored, shown, explained = dict[str, int](), [], np.zeros_like(examination.open)
    for words, pair in pairs.items():
        first, second = map(examination.ask, pair)
        gap = apart(first, second)
        both = np.isfinite(gap)
        if (
            both.sum() < FEW
            or (gap[both] > 1e-12).any()
            or (words == "the path" and len(ignored.keys() - {"the direction"}))
        ):
            continue
        ignored[words] = int(both.sum())
        trials = Trials.join([first[both], second[both]])
        shown.append(
            trials[trials.outcome == Outcome.WRONG_BRANCH]
            if (trials.outcome == Outcome.WRONG_BRANCH).any()
            else trials[~trials.passed]
        )
        right = trials.problems[trials.error < 1e-2]
        if words == "the direction":
            its = geometry_of(right)
            by_way = len(set(its.long_way.tolist())) == 1
            explained |= ~np.isin(geometry.long_way, its.long_way) if by_way else ~np.isin(geometry.turn, its.turn)
        else:
            explained |= (failed.revs > 0) & ((words != "the path") | ~np.isin(failed.path, right.path))
    if ignored:
        verb = "has" if len(ignored) == 1 else "have"
        summary = (
            f"{listed(list(ignored))} {verb} no effect: both values gave one answer on "
            f"all {min(ignored.values())} pairs of problems"
        )
        evidence = {"pairs_with_one_answer": {words.removeprefix("the "): count for words, count in ignored.items()}}
        examination.claim("flag_ignored", summary, evidence, explained, Trials.join(shown))
