"""The outcomes as a map shows them: how bad each is, and its colour.

Blues are right, greys say nothing of an answer, and every failure is warm or black: those three stay apart for
colour-blind readers.
"""

import numpy as np

from lambertbench._core.outcomes import SILENT_FAILURES, STOPPED

# From least to worst. `empty`, `no_transfer` (a correct refusal) and `unmeasured` (correct, but without the quantity
# that is drawn) are not outcomes in the results, but need colours of their own.
COLOURS = {
    "empty": "#ffffff",
    "degenerate": "#a3a3a3",
    "no_transfer": "#e6e2fa",
    "unmeasured": "#8fb8ad",
    "correct": "#7fbfe6",
    "ill_conditioned": "#1f5fb4",
    "unsupported": "#cfcfcf",
    "skipped": "#6b6b6b",
    "refused": "#f2d93d",
    "inaccurate": "#f0962d",
    "timed_out": "#8a8a1f",
    "crashed": "#5c3d10",
    "phantom": "#7b1a6b",
    "non_finite": "#000000",
    "wrong_branch": "#e0559f",
    "wrong": "#b81414",
}
NAMES = tuple(COLOURS)
CODES = {name: code for code, name in enumerate(NAMES)}
WORDS = {name: name.replace("_", " ") for name in NAMES} | {
    "empty": "no problem",
    "no_transfer": "no transfer exists",
    "unmeasured": "correct, no figure",
    "ill_conditioned": "ill-conditioned",
    "non_finite": "non-finite",
}

MISSED = ("inaccurate", "wrong")
"""Failures that their error describes."""
FAILURES = {
    "silent": SILENT_FAILURES,
    "inaccurate": ("inaccurate",),
    "refused": ("refused",),
    "stopped": STOPPED,
}
"""The kinds of failure, in the order in which they are told."""
FIRST_FAILURE = CODES["skipped"]
FIRST_SILENT = CODES["phantom"]


def among(codes: np.ndarray, names: tuple[str, ...]) -> np.ndarray:
    """A few comparisons of adjacent bytes are many times faster than a look-up, or than `np.isin`."""
    codes, found = np.ascontiguousarray(codes), np.zeros(codes.shape, bool)
    for name in names:
        found |= codes == CODES[name]
    return found
