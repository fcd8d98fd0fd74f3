"""The verdict on the whole list: how the solver did, and what it was not asked, and why."""

from collections import Counter

from lambertbench._core.outcomes import Outcome
from lambertbench._core.text import counted, listed, one_line, percent, shortened
from lambertbench._hunt.trials import Trials
from lambertbench._interface.solver import CANNOT_ASK

_FEW_UNASKED = 0.05
"""Few solvers can be asked exactly 180°, or a polar plane. More than this share is a whole part left out."""
_MOST_REASONS = 3


def verdict_of(label: str, trials: Trials, faults: int) -> str:
    posed = trials[trials.outcome != Outcome.DEGENERATE]
    asked, unasked = posed[posed.asked], posed[~posed.asked]
    share, right = len(unasked) / max(len(posed), 1), int(asked.passed.sum())
    scope = counted(len(asked), "problem")
    if faults:
        parts = [f"is right on {right:,}", *deeds(asked[asked.faulty], "loses digits on")]
        sentences = [f"{label} has {counted(faults, 'fault')}: of {scope}, it {listed(parts)}."]
    elif share > _FEW_UNASKED:
        sentences = [
            f"{label} could be checked only in part: it is right on {right:,} of the {scope} that it was asked."
        ]
    else:
        sentences = [f"No fault was found in {label}, on {scope}."]
    if excused := len(asked) - right - int(asked.faulty.sum()):
        sentences.append(f"On {excused:,} it fails, but they are too ill-conditioned to hold against it.")
    if len(unasked):
        sentences.append(f"{len(unasked):,} more ({percent(share)}) went unasked: {unasked_reasons(unasked)}.")
    return " ".join(sentences)


def deeds(failures: Trials, slight: str) -> list[str]:
    """Count the failures of each kind, in words that can follow "it". `slight` is the deed for an inaccurate answer."""
    kinds = {
        "is silently wrong on": failures.silent,
        "hangs or crashes on": failures.died,
        "refuses": failures.outcome == Outcome.REFUSED,
        slight: failures.outcome == Outcome.INACCURATE,
    }
    return [f"{deed} {rows.sum():,}" for deed, rows in kinds.items() if rows.any()]


def unasked_reasons(unasked: Trials) -> str:
    skipped = int((unasked.outcome == Outcome.SKIPPED).sum())
    reasons = Counter(
        shortened(one_line(message or "it does not support them").removeprefix(CANNOT_ASK), 200)
        for message in unasked.message[unasked.outcome != Outcome.SKIPPED]
    )
    reasons["their case was given up after it hung or crashed there"] = skipped
    commonest = (+reasons).most_common(_MOST_REASONS)
    if len(commonest) == 1:
        return commonest[0][0]
    parts = [f"{reason} ({count:,})" for reason, count in commonest]
    if others := len(unasked) - sum(count for _, count in commonest):
        parts.append(f"other reasons ({others:,})")
    return "; ".join(parts)
