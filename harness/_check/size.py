"""How many problems of the list a solver is asked. This is the one thing in a check that a clock decides."""

import math

import numpy as np

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._check.problem_list import first_problems
from lambertbench._check.scope import Scope
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Floats, Problems
from lambertbench._interface.solver import SolveRequest, attempt

SIZES = (60, 500, 4000, 32_000, 256_000)
"""They are far apart, so that a busy machine seldom changes the choice."""
SECONDS = 12.0
_WORK_A_SECOND = 2.5
"""The solver may work so many seconds for each of `--seconds`, as on two cores, and with some problems unasked."""
_PROBLEMS_A_SECOND = 4000
"""No more are asked, however fast the solver: the grading, the peers and the report must keep up."""
_TIMED, _LEAST_MULTIPLE = (12, 60, 500), 40
"""More problems show a few slow calls among fast ones. They are timed while this multiple of them is affordable."""
_TRIES, _MOST_SLOWING = 3, 4
"""A problem's time is the least of so many. A busy machine is taken to slow a call by no more than this factor."""


def chosen_size(configured: ConfiguredSolver, scope: Scope, seconds: float, last: int | None) -> int:
    """`last` is the size that an earlier check chose for as many seconds. It stays, unless the solver is far slower."""
    size, start = SIZES[0], first_problems(scope, _TIMED[-1])
    for count in _TIMED:
        problems = start[:count]
        times = _times(configured, problems)
        if last and count >= min(last, _TIMED[1]) and last <= _affordable(times / _MOST_SLOWING, seconds):
            return last
        for _ in range(_TRIES - 1):
            if _affordable(times / _MOST_SLOWING, seconds) > _affordable(times, seconds):
                times = np.fmin(times, _times(configured, problems))
        if (size := _affordable(times, seconds)) < _LEAST_MULTIPLE * count:
            break
    return size


def _times(configured: ConfiguredSolver, problems: Problems) -> Floats:
    """A call that hangs has no time. It costs little in all, since a case ends after a few."""
    request = SolveRequest(problems, geometry_of(problems), configured.settings, crash_budget=1)
    return attempt(configured.solver, request).seconds


def _affordable(times: Floats, seconds: float) -> int:
    timed = times[np.isfinite(times)]
    mean = float(timed.mean()) if timed.size else 0.0
    most = seconds * min(_PROBLEMS_A_SECOND, _WORK_A_SECOND / mean if mean > 0 else math.inf)
    return max(size for size in SIZES if size <= max(most, SIZES[0]))
