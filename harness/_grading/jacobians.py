"""Asking a solver for its Jacobians, and giving each its error and its loss."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lambertbench._core.problems import ROUNDING, Columns, Floats
from lambertbench._interface.answers import Answers, Reply
from lambertbench._interface.solver import Solver, SolveRequest
from lambertbench._reference import ReferenceJacobians, reference, reference_jacobians


@dataclass(frozen=True)
class JacobianGrades(Columns):
    """A grade is NaN where no Jacobian was asked for or exists, and infinite where the solver gave no finite one."""

    error: Floats
    loss: Floats

    @classmethod
    def ungraded(cls, count: int) -> Self:
        return cls(*np.full((2, count), np.nan))


def ask_jacobians(
    solver: Solver, request: SolveRequest, answers: Answers, truth: ReferenceJacobians | None = None
) -> tuple[Floats, ReferenceJacobians, JacobianGrades]:
    """Return its Jacobians, the true ones and the grades. `answers` are its own, and `truth` saves finding them.

    They come from a second call of each problem that it answered, so that they cost its timing nothing.
    """
    problems = request.problems
    if answers.given.shape[1]:  # a conversion's rounding is not the solver's
        problems, truth = answers.as_given(problems)[0], None
    if truth is None:
        truth = reference_jacobians(problems, reference(problems))
    rows = np.flatnonzero((answers.reply == Reply.ANSWERED) & ~np.isnan(truth.condition))
    found, error = np.full_like(truth.head, np.nan), np.full(len(problems), np.nan)
    if rows.size:
        given = solver.jacobians(replace(request, problems=problems[rows], geometry=request.geometry[rows]))
        rows = rows[: len(given)]
        found[rows] = given
        error[rows] = np.nan_to_num(truth[rows].error(given), nan=np.inf, posinf=np.inf)
    with np.errstate(all="ignore"):
        loss = np.where(np.isinf(error), np.inf, error / (np.maximum(truth.condition, 1) * ROUNDING))
    return found, truth, JacobianGrades(error, loss)
