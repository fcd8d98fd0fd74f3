"""A solver's answers beside the reference's, as `lambertbench solve` prints them."""

import math
from collections.abc import Sequence
from typing import Any

from lambertbench._api.solutions import Solution
from lambertbench._api.solve import solve_problem
from lambertbench._core.problems import DIRECTIONS, PATHS, ROUNDING, Problems
from lambertbench._grading.distance import error_against
from lambertbench._reference import ReferenceAnswers, reference, slow_reference
from lambertbench.solvers._face import (
    BUILT_IN,
    BadInputError,
    LambertError,
    NoSolutionError,
    Problem,
    limits,
    no_solution,
)

Record = dict[str, Any]

_ERROR = "{error:.1e} against the reference (condition {condition:.3g}, loss {loss:.3g})"
_FEW = 50
"""mpmath has answered so many problems before the compiled reference has loaded."""


def checked_answers(problems: Sequence[Problem], solver: str) -> list[Record]:
    """A record for each problem: the answer and its error, or a `message`, or both if the answer cannot be right."""
    if solver not in BUILT_IN:
        limits(problems[0])  # a plug-in and the reference are asked only valid problems
    attempts = [_attempt(problem, solver) for problem in problems]
    exact = (slow_reference if len(problems) <= _FEW else reference)(_batch_of(problems))
    return [
        {"solver": solver, "direction": DIRECTIONS[problem.direction]}
        | {"revs": problem.revs, "path": PATHS[problem.path]}
        | (_graded(attempt, problem, exact[row : row + 1]) if isinstance(attempt, Solution) else _refused(attempt))
        for row, (problem, attempt) in enumerate(zip(problems, attempts, strict=True))
    ]


def as_text(record: Record) -> str:
    revs = record["revs"]
    turns = "no complete revolution"
    if revs:
        turns = f"{revs} complete {'revolutions' if revs > 1 else 'revolution'}, {record['path']} path"
    heading = f"{record['solver']}: {record['direction']}, {turns}"
    if "v1" not in record:
        return f"{heading}\n  no answer"
    lines = {key: ", ".join(map(repr, record[key])) for key in ("v1", "v2")}
    lines |= {key: f"{record[key]:.15g}" for key in ("p", "a", "e", "iterations") if record[key] is not None}
    lines["error"] = "unknown: the reference has no transfer here"
    if record["condition"] is not None:
        lines["error"] = _ERROR.format(**record)
    return "\n".join([heading, *(f"  {key:<11}{text}" for key, text in lines.items())])


def without_infinities(value: Any) -> Any:
    """JSON has no word for infinity or NaN but null."""
    if isinstance(value, dict):
        return {key: without_infinities(item) for key, item in value.items()}
    if isinstance(value, list):
        return [without_infinities(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _batch_of(problems: Sequence[Problem]) -> Problems:
    return Problems.of(*zip(*problems, strict=True))


def _attempt(problem: Problem, solver: str) -> Solution | LambertError:
    try:
        if solver in BUILT_IN:
            return solve_problem(problem, solver, None)
        from lambertbench._adapters.single import solve_one

        v1, v2, iterations = solve_one(solver, _batch_of([problem]))
    except BadInputError:
        raise
    except LambertError as error:
        return error
    return Solution(
        v1, v2, -1 if iterations is None else iterations, problem.revs, PATHS[problem.path], (problem.mu, *problem.r1)
    )


def _refused(error: LambertError) -> Record:
    if isinstance(error, NoSolutionError):
        return {"message": str(error), "max_revs": error.max_revs, "min_tof": error.min_tof}
    return {"message": str(error)}


def _graded(solution: Solution, problem: Problem, exact: ReferenceAnswers) -> Record:
    record: Record = {"v1": solution.v1.tolist(), "v2": solution.v2.tolist()}
    record |= {"p": solution.p, "a": solution.a, "e": solution.e}
    record["iterations"] = solution.iterations if solution.iterations >= 0 else None
    record |= dict.fromkeys(("error", "condition", "loss"))
    if exact.exists[0]:
        error, condition = float(error_against(exact, solution.v1, solution.v2)[0]), float(exact.condition[0])
        record |= {"error": error, "condition": condition, "loss": error / (max(condition, 1) * ROUNDING)}
    elif problem.tof < exact.min_tof[0] * (1 - 100 * ROUNDING):
        record |= _refused(no_solution(problem))
    return record
