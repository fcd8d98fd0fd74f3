"""Causes that the failures show as they stand, and the failures that are left."""

from collections import Counter

import numpy as np

from lambertbench._check.examination import FEW, TOLERANCE, Examination, figure
from lambertbench._core.geometry import geometry_of
from lambertbench._core.outcomes import SHARP_LOSS, USABLE_ERROR, Outcome
from lambertbench._core.problems import ROUNDING, Mask
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.grouping import Group, grouped_by_region
from lambertbench._core.text import listed, one_line, shortened

_MOST_REGIONS = 3
"""A sentence names no more regions than this, and the failures without a cause make no more findings."""
_LOPSIDED, _CLEARLY_LOPSIDED = 100, 1e3
"""Rounding seldom makes one end's error so many times the other's."""
_RECOGNISABLE_ERROR, _GROSS_ERROR, _SHARP_ERROR = 1e-2, 1e-3, 1e-12
"""An end is roughly right below the first, plainly wrong above the second, and plainly right below the third."""
_NEARLY_ALL = 0.9
_MESSAGE_CHARACTERS = 90
_DEEDS = {
    Outcome.WRONG: "is wrong",
    Outcome.WRONG_BRANCH: "gives another transfer than was asked",
    Outcome.NON_FINITE: "returns NaN or infinity",
    Outcome.PHANTOM: "answers where no transfer exists",
    Outcome.CRASHED: "crashes",
    Outcome.TIMED_OUT: "hangs",
    Outcome.REFUSED: "fails with a programming error",
    Outcome.INACCURATE: "loses digits",
}


def one_end_wrong(examination: Examination) -> None:
    """At an extreme one end may rightly be the more sensitive, so it must show on ordinary problems, or grossly."""
    failures = examination.failures
    with np.errstate(all="ignore"):
        errors = np.nan_to_num(failures.end_errors, nan=np.inf)
        good, bad = errors.min(axis=1), errors.max(axis=1)
        lopsided = examination.open & (bad > _LOPSIDED * good) & (good < _RECOGNISABLE_ERROR)
        is_right = good <= np.maximum(USABLE_ERROR, SHARP_LOSS * ROUNDING * failures.condition)
    has_like_radii = np.abs(np.log10(failures.coordinates.ratio)) < 1
    is_gross = (bad > _GROSS_ERROR) & (good < _SHARP_ERROR) & has_like_radii
    clear = lopsided & is_right & (bad > _CLEARLY_LOPSIDED * good) & (~failures.zones.is_near_singularity | is_gross)
    if clear.sum() < FEW:
        return
    wrong_end = int(np.mean(errors[clear].argmax(axis=1)) >= 0.5)
    right_end = 1 - wrong_end
    # The evidence is stored as JSON, which has no infinity.
    wrong, right = (figure(np.median(np.minimum(each[clear], 1e300))) for each in (bad, good))
    names = ("v1", "v2")
    summary = f"{names[right_end]} is right and {names[wrong_end]} is not: "
    summary += f"their errors are about {right:.0e} and {wrong:.0e}"
    evidence = {
        "wrong_end": names[wrong_end],
        "its_error": wrong,
        "error_of_the_other": right,
        "problems": int(clear.sum()),
    }
    explained, easy = lopsided, examination.easy
    # Where the wrong end is wrong everywhere, it hides whatever else is wrong with the same answers.
    if (easy.faulty & (easy.end_errors[:, wrong_end] > TOLERANCE)).sum() >= _NEARLY_ALL * np.isfinite(easy.error).sum():
        explained = lopsided | (examination.open_answers & (errors[:, right_end] <= errors[:, wrong_end]))
    examination.claim("one_end_wrong", summary, evidence, explained, failures[clear])


def misses_solutions(examination: Examination) -> None:
    failures = examination.failures
    rows = examination.open & (failures.outcome == Outcome.REFUSED) & failures.exists
    if not rows.any():
        return
    groups = _groups(examination, rows)
    messages = Counter(shortened(one_line(message or ""), _MESSAGE_CHARACTERS) for message in failures.message[rows])
    [(commonest, _)] = messages.most_common(1)
    summary = f"it refuses transfers that exist {_where(groups)}, saying “{commonest}”"
    evidence = {
        "places": {str(group.region): round(examination.weights[rows][group.rows].sum()) for group in groups},
        "messages": dict(messages.most_common(3)),
    }
    examination.claim("misses_solutions", summary, evidence, rows)


def unexplained(examination: Examination) -> None:
    """Make a finding of each of the first regions, and one of all the rest."""
    left = np.flatnonzero(examination.open)
    if not len(left):
        return
    groups, alone = _groups(examination, examination.open), _MOST_REGIONS - 1
    for together in filter(None, [*([group] for group in groups[:alone]), groups[alone:]]):
        rows: Mask = np.zeros_like(examination.open)
        rows[left] = np.any([group.rows for group in together], axis=0)
        trials = examination.failures[rows]
        deeds = [deed for outcome, deed in _DEEDS.items() if outcome in trials.outcome]
        evidence: dict[str, object] = {"place": _where(together)}
        if np.isfinite(trials.error).any():
            evidence["largest_error"] = figure(trials.error[np.isfinite(trials.error)].max())
        examination.claim("unexplained", f"{evidence['place']} it {listed(deeds[:3], 'or')}", evidence, rows)


def _groups(examination: Examination, rows: Mask) -> list[Group]:
    asked = Coordinates.of(examination.asked, geometry_of(examination.asked))
    return grouped_by_region(examination.failures[rows].coordinates, asked)


def _where(groups: list[Group]) -> str:
    words = [str(group.region) for group in groups[:_MOST_REGIONS]]
    if len(groups) > _MOST_REGIONS:
        words.append("elsewhere")
    if len(words) > 1 and not groups[0].region.name:  # its ranges have an "and" of their own
        return f"{words[0]}, and also {listed(words[1:])}"
    return listed(words)
