"""One problem through one plug-in, for `lambertbench solve`."""

from contextlib import closing

import numpy as np

from lambertbench._adapters.naming import locate
from lambertbench._adapters.resolve import open_solver
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Floats, Problems
from lambertbench._interface.answers import Reply
from lambertbench._interface.solver import Limits, SolveRequest, attempt
from lambertbench.solvers._face import LambertError, UnsupportedError


def solve_one(spec: str, problems: Problems) -> tuple[Floats, Floats, int | None]:
    """Return v1, v2 and the iteration count, if the solver gives one."""
    with closing(open_solver(locate(spec), {}, Limits())) as solver:
        solver.check_settings({})
        answers = attempt(solver, SolveRequest(problems, geometry_of(problems), {}))
    if answers.reply[0] != Reply.ANSWERED:
        raise (UnsupportedError if answers.reply[0] == Reply.UNSUPPORTED else LambertError)(answers.message[0])
    if not np.isfinite([answers.v1, answers.v2]).all():
        raise LambertError(f"{spec} gave NaN or infinity as its answer")
    return answers.v1[0], answers.v2[0], int(answers.iterations[0]) if answers.iterations[0] >= 0 else None
