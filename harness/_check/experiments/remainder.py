"""Causes that the failures show as they stand, and the failures that are left."""

import re
from collections import Counter
from itertools import chain

import numpy as np

from lambertbench._check.examination import FEW, Examination, figure
from lambertbench._check.experiments.convergence import floor_of
from lambertbench._core.geometry import length, unit
from lambertbench._core.outcomes import SHARP_LOSS, USABLE_ERROR, Outcome
from lambertbench._core.problems import ROUNDING, Floats, Mask
from lambertbench._core.regions.grouping import grouped_by_region
from lambertbench._core.text import one_line, shortened
from lambertbench._hunt.trials import Trials

_MOST_FINDINGS = 2
"""Wrong answers without a cause are split by region into no more findings than this, and so are inaccurate ones."""
_LOPSIDED, _CLEARLY_LOPSIDED = 100, 1e3
"""Rounding seldom makes one end's error so many times the other's."""
_RECOGNISABLE_ERROR, _GROSS_ERROR, _SHARP_ERROR = 1e-2, 1e-3, 1e-12
"""An end is roughly right below the first, plainly wrong above the second, and plainly right below the third."""
_NEARLY_ALL = 0.9
_ABOVE_THE_FLOOR = 1000
"""An error so many times the floor, beyond what the problem's condition explains, is of another kind."""
_MESSAGE_CHARACTERS = 90


def one_end_wrong(examination: Examination) -> None:
    """At an extreme one end may rightly be the more sensitive, so it must show on ordinary problems, or grossly."""
    easy, listed = examination.easy, len(examination.failures)
    failures = Trials.join([examination.failures, easy[easy.faulty]])
    errors = np.nan_to_num(failures.end_errors, nan=np.inf, posinf=np.inf)
    good, bad = errors.min(axis=1), errors.max(axis=1)
    lopsided = (failures.outcome != Outcome.REFUSED) & (bad > _LOPSIDED * good) & (good < _RECOGNISABLE_ERROR)
    lopsided &= _are_of_two_orbits(failures, errors)
    lopsided[:listed] &= examination.open
    is_right = good <= np.maximum(USABLE_ERROR, SHARP_LOSS * ROUNDING * failures.condition)
    has_like_radii = np.abs(np.log10(failures.coordinates.ratio)) < 1
    is_gross = (bad > _GROSS_ERROR) & (good < _SHARP_ERROR) & has_like_radii
    clear = lopsided & is_right & (bad > _CLEARLY_LOPSIDED * good) & (~failures.zones.is_near_singularity | is_gross)
    if clear.sum() < FEW or not lopsided[:listed].any():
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
    explained = lopsided[:listed]
    # Where the wrong end is wrong everywhere, it hides whatever else is wrong with the same answers.
    is_wrong_there = easy.faulty & (easy.end_errors[:, wrong_end] > examination.tolerance)
    if is_wrong_there.sum() >= _NEARLY_ALL * np.isfinite(easy.error).sum():
        explained = explained | (examination.open_answers & (errors[:, right_end] <= errors[:, wrong_end])[:listed])
    examination.claim("one_end_wrong", summary, evidence, explained, failures[clear])


def _are_of_two_orbits(trials: Trials, errors: Floats) -> Mask:
    """Tell where the better end, flown to the other, does not give the solver's velocity there.

    If it does, both ends belong to one orbit, and one is merely the more sensitive to what is wrong with that.
    """
    problems, is_first_better = trials.problems, (errors[:, 0] <= errors[:, 1])[:, None]
    start, stop = (
        np.where(is_first_better, problems.r1, problems.r2),
        np.where(is_first_better, problems.r2, problems.r1),
    )
    better, worse = np.where(is_first_better, trials.v1, trials.v2), np.where(is_first_better, trials.v2, trials.v1)
    # On any conic, v = (mu / h²) h × (e + r / |r|).
    pole = np.cross(start, better)
    flown = better + (problems.mu / length(pole))[:, None] * np.cross(unit(pole), unit(stop) - unit(start))
    gap, bad = length(worse - flown) / length(flown), errors.max(axis=1)
    rows: Mask = np.isinf(bad) | (np.abs(gap / bad - 1) < 0.5)
    return rows


def misses_solutions(examination: Examination) -> None:
    failures = examination.failures
    rows = examination.open & (failures.outcome == Outcome.REFUSED) & failures.exists
    if rows.any():
        messages = Counter(map(quoted_message, failures.message[rows]))
        kinds = Counter(_without_numbers(each) for each in messages.elements())
        commonest = max(messages, key=lambda each: (kinds[_without_numbers(each)], messages[each]))
        evidence = {"messages": dict(messages.most_common(3))}
        examination.claim("misses_solutions", f"it says “{commonest}”", evidence, rows)


def _without_numbers(message: str) -> str:
    return " ".join(re.findall(r"[A-Za-z]{3,}", message))


def quoted_message(message: str | None) -> str:
    """An address in memory is another on every run."""
    return shortened(one_line(re.sub(r"\b0x[0-9a-fA-F]{6,}", "0x…", message or "")), _MESSAGE_CHARACTERS)


def unexplained(examination: Examination) -> None:
    """Say what was seen, and name no cause. A floor of error is one finding, and so is each of the first regions."""
    failures = examination.failures
    examination.claim("unexplained", "", {}, failures.died)
    examination.claim("unexplained", "", {}, failures.outcome == Outcome.REFUSED)
    if (floor := floor_of(examination)) and floor.largest > examination.tolerance:
        rows = failures.error < np.minimum(_ABOVE_THE_FLOOR * floor.median * np.fmax(failures.condition, 1), 1)
        if any("floor" in claim.evidence for claim in examination.claims):  # these are not the floor itself
            examination.claim("unexplained", "", {}, rows)
        else:
            examination.claim("unexplained", str(floor), floor.evidence, rows)
    if not len(left := np.flatnonzero(examination.open)):
        return
    findings: dict[bool, list[Mask]] = {True: [], False: []}
    for group in grouped_by_region(examination.at[left], examination.asked_at):
        # Wrong answers are not put with those that only lose digits somewhere else.
        alike = findings[bool((failures.outcome[left[group.rows]] == Outcome.INACCURATE).all())]
        if not alike or (len(alike) < _MOST_FINDINGS and group.rows.sum() >= FEW):
            alike.append(np.zeros_like(examination.open))
        alike[-1][left[group.rows]] = True
    for rows in chain(*findings.values()):
        examination.claim("unexplained", "", {}, rows)
