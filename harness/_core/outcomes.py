"""The verdicts, and the thresholds between them."""

from enum import IntEnum

SHARP_LOSS = 100.0
"""An answer is sharp if it is at most this many times worse than rounding the inputs."""
USABLE_ERROR = 1e-4
"""Past this, even a sharp answer is of no use."""
NEAR_ERROR = 1e-6
"""Within this, an answer is recognisably that transfer."""


class Outcome(IntEnum):
    """The outcomes are in order of precedence: the first that applies is the verdict. Each is stored in lower case."""

    DEGENERATE = 0
    UNSUPPORTED = 1
    SKIPPED = 2
    CRASHED = 3
    TIMED_OUT = 4
    CORRECT = 5
    REFUSED = 6
    NON_FINITE = 7
    PHANTOM = 8
    ILL_CONDITIONED = 9
    WRONG_BRANCH = 10
    INACCURATE = 11
    WRONG = 12


OUTCOMES = tuple(outcome.name.lower() for outcome in Outcome)
SILENT_FAILURES = ("wrong", "wrong_branch", "non_finite", "phantom")
GOOD = ("correct", "ill_conditioned")
"""These answers are as good as was asked, or as the problem allows."""
STOPPED = ("crashed", "timed_out", "skipped")
BLAMELESS = (*GOOD, "degenerate")
"""These outcomes say nothing against the solver."""
