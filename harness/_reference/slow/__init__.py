"""The reference in mpmath: slow, and sure."""

import threading

import numpy as np

from lambertbench._core.geometry import Flaw, geometry_of
from lambertbench._core.problems import Floats, Problems
from lambertbench._reference.answers import ReferenceAnswers
from lambertbench._reference.slow.adaptive_precision import ExactProblem, converged_answer
from lambertbench._reference.slow.jacobian import jacobian_columns
from lambertbench._reference.slow.numbers import head_and_tail, nearest_double

# The context's precision and mpmath's caches of constants are shared, and pure Python gains nothing from threads.
_ONE_AT_A_TIME = threading.Lock()


def answers_to(problems: Problems) -> ReferenceAnswers:
    answers = ReferenceAnswers._blank(len(problems))
    answers.fell_back[:] = True
    geometry = geometry_of(problems)
    for row in np.flatnonzero(geometry.flaw == Flaw.NONE).tolist():
        with _ONE_AT_A_TIME:
            answer = converged_answer(ExactProblem.of(problems, geometry, row))
            answers.min_tof[row] = answer.min_tof
            if answer.velocities is not None:
                v1, v2 = answer.velocities
                answers.v1[row], answers.v1_tail[row] = zip(*map(head_and_tail, v1), strict=True)
                answers.v2[row], answers.v2_tail[row] = zip(*map(head_and_tail, v2), strict=True)
                answers.condition[row] = nearest_double(answer.condition)
                answers.exists[row] = True
    return answers


def jacobians_of(problems: Problems) -> Floats:
    """Return heads and tails, (n, 2, 6, 7), with NaN where there are none."""
    jacobians, geometry = np.full((len(problems), 2, 6, 7), np.nan), geometry_of(problems)
    for row in np.flatnonzero(geometry.flaw == Flaw.NONE).tolist():
        with _ONE_AT_A_TIME:
            if columns := jacobian_columns(ExactProblem.of(problems, geometry, row)):
                jacobians[row] = np.transpose([[head_and_tail(entry) for entry in column] for column in columns])
    return jacobians
