"""A built-in solver behind the solver interface. Its loops are all bounded, so it needs no process of its own."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lambertbench import __version__
from lambertbench._core.problems import Floats, Problems
from lambertbench._interface.answers import Answers, Reply
from lambertbench._interface.calibration import calibration_seconds
from lambertbench._interface.solver import Identity, Iterations, Jacobians, Solver, SolveRequest
from lambertbench.solvers._face import (
    BUILT_IN,
    ERRORS,
    MESSAGES,
    SOURCE_DIGEST,
    Status,
    UnsupportedError,
    check_settings,
    solve_batch,
    time_batch,
    trace,
)

_REPLIES = np.full(max(Status) + 1, Reply.ANSWERED, np.int8)
_MESSAGES = np.full(max(Status) + 1, None, object)
for _status in set(Status) - {Status.SOLVED}:
    _REPLIES[_status] = Reply.UNSUPPORTED if issubclass(ERRORS[_status], UnsupportedError) else Reply.REFUSED
    _MESSAGES[_status] = MESSAGES[_status]


class BuiltInSolver(Solver):
    def __init__(self, name: str) -> None:
        entry = BUILT_IN[name]
        self.identity = Identity(
            name=name,
            spec=name,
            citation=entry.citation,
            domain=entry.domain,
            version=__version__,
            code_digest=SOURCE_DIGEST,
            called="compiled",
            settings=frozenset(entry.defaults),
            jacobians=Jacobians.ON_REQUEST if name == "precise" else Jacobians.NONE,
        )

    def check_settings(self, settings: Mapping[str, Any]) -> None:
        check_settings(self.identity.name, settings)

    def answer(self, request: SolveRequest) -> Answers:
        problems, answers = request.problems, Answers.blank(len(request.problems))
        arguments = (self.identity.name, *_columns(problems), request.settings)
        if request.timed:
            before = calibration_seconds()
            solved, answers.seconds[:], batch_seconds = time_batch(*arguments)
            answers.calibration[:] = (before + calibration_seconds()) / 2
            answers.batch_share[:] = batch_seconds / len(problems)
        else:
            solved = solve_batch(*arguments)
        answers.v1[:], answers.v2[:], answers.iterations[:] = solved.v1, solved.v2, solved.iterations
        answers.reply[:], answers.message[:] = _REPLIES[solved.status], _MESSAGES[solved.status]
        return answers

    def jacobians(self, request: SolveRequest) -> Floats:
        from lambertbench.solvers._face import solve_with_jacobians

        return solve_with_jacobians(_columns(request.problems), request.settings)[1]

    def iterations(self, request: SolveRequest, answers: Answers) -> Iterations:
        return built_in_iterations(self.identity.name, request.problems, request.settings)


def built_in_iterations(name: str, problem: Problems, settings: Mapping[str, Any]) -> Iterations:
    taken = trace(name, *_columns(problem), settings)
    note = "The table is in canonical units: mu = 1 and |r1| = 1." if len(taken.rows) else "It made no iteration."
    return Iterations(taken.columns, taken.rows, taken.guesses, note)


def _columns(problems: Problems) -> tuple[Any, Any, Any, Any, Any, Any, Any, Any]:
    return (
        problems.mu,
        problems.r1,
        problems.r2,
        problems.tof,
        problems.revs,
        problems.direction,
        problems.path,
        problems.normal,
    )
