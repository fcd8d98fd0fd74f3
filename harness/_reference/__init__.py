"""The answers that solvers are graded against. Nothing here comes from `lambertbench.solvers`."""

import hashlib
from pathlib import Path

from lambertbench._core.problems import Floats, Problems
from lambertbench._reference.answers import ReferenceAnswers
from lambertbench._reference.jacobians import ReferenceJacobians, reference_jacobians

__all__ = [
    "SOURCE_DIGEST",
    "ReferenceAnswers",
    "ReferenceJacobians",
    "misses",
    "reference",
    "reference_jacobians",
    "slow_reference",
]

SOURCE_DIGEST = hashlib.sha256(
    "".join(path.read_text(encoding="utf-8") for path in sorted(Path(__file__).parent.rglob("*.py"))).encode()
).hexdigest()
"""This hash of the reference's code keeps anything made by another version from being taken for this one's."""


def reference(problems: Problems, threads: int = 1) -> ReferenceAnswers:
    """Solve valid problems in double-double arithmetic, and in mpmath those that it cannot certify."""
    from lambertbench._reference.fast import fast_reference  # loads numba

    answers = fast_reference(problems, threads)
    if (doubtful := answers.fell_back.nonzero()[0]).size:
        answers[doubtful] = slow_reference(problems[doubtful])
    return answers


def slow_reference(problems: Problems) -> ReferenceAnswers:
    """Solve valid problems in mpmath, at whatever precision each needs: 50 digits at the least."""
    from lambertbench._reference.slow import answers_to  # loads mpmath

    return answers_to(problems)


def misses(problems: Problems, v1: Floats, v2: Floats) -> Floats:
    """Find how far from r2 each v1 arrives, over |r2|, or NaN where v1 is not finite. v2 only shortens the search."""
    from lambertbench._reference import fast  # loads numba

    return fast.misses(problems, v1, v2)
