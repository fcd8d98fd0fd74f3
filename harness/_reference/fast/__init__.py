"""The reference in compiled double-double arithmetic. It marks the rows that it cannot certify."""

import threading
from dataclasses import fields
from functools import cache, partial
from typing import Any

import numba
import numpy as np

from lambertbench._compiler.disk_cache import python_callable
from lambertbench._core.problems import Floats, Mask, Problems
from lambertbench._parallel import in_threads
from lambertbench._reference import SOURCE_DIGEST
from lambertbench._reference.answers import ReferenceAnswers
from lambertbench._reference.fast.kepler import store_misses
from lambertbench._reference.fast.solving import Inputs, Outputs, solve_row

_INPUT_TYPES = ("f8", "f8", "f8", "f8", "i8", "i1", "i1", "f8")
_ROWS_A_TASK = 4096
"""A task of this many rows is short enough to share out evenly, and for Ctrl-C to be heard."""

_COMPILING = threading.Lock()


def fast_reference(problems: Problems, threads: int = 1, jacobians: Floats | None = None) -> ReferenceAnswers:
    """Where `fell_back` is set, the rest of the row means nothing yet."""
    answers = ReferenceAnswers._blank(len(problems))
    if numba.config.DISABLE_JIT:  # someone is debugging a solver; Python's floats raise where ours rely on infinity
        answers.fell_back[:] = True
        return answers
    columns = (getattr(problems, field.name) for field in fields(problems))
    inputs = tuple(
        np.require(column, kind, ["C", "A", "W"]) for column, kind in zip(columns, _INPUT_TYPES, strict=True)
    )
    outputs = tuple(getattr(answers, field.name) for field in fields(answers))
    with _COMPILING:
        solve_from = partial(_compiled(jacobians is not None), inputs, outputs, jacobians)
    in_threads(solve_from, range(0, len(problems), _ROWS_A_TASK), threads)
    return answers


def fast_jacobians(problems: Problems, threads: int = 1) -> tuple[Floats, Mask]:
    """Return heads and tails, (n, 2, 6, 7) and NaN where there are none, and the rows that cannot be certified."""
    jacobians = np.full((len(problems), 2, 6, 7), np.nan)
    return jacobians, fast_reference(problems, threads, jacobians).fell_back


def misses(problems: Problems, v1: Floats, v2: Floats) -> Floats:
    found = np.full(len(problems), np.nan)
    if not numba.config.DISABLE_JIT:
        columns = (problems.mu, problems.r1, problems.r2, problems.tof, v1, v2)
        with _COMPILING:
            propagate = _compiled_misses()
        propagate(*(np.require(column, "f8", ["C", "A", "W"]) for column in columns), found)
    return found


def _solve_slice(problems: Inputs, answers: Outputs, jacobians: Floats | None, start: int) -> None:
    for row in range(start, min(start + _ROWS_A_TASK, len(problems[0]))):
        answers[-1][row] = not solve_row(problems, answers, jacobians, row)


@cache
def _compiled(with_jacobians: bool) -> Any:
    column, vectors = "f8[::1]", "f8[:, ::1]"
    inputs = f"Tuple(({column}, {vectors}, {vectors}, {column}, i8[::1], i1[::1], i1[::1], {vectors}))"
    outputs = f"Tuple(({vectors}, {vectors}, {vectors}, {vectors}, {column}, b1[::1], {column}, b1[::1]))"
    jacobians = "f8[:, :, :, ::1]" if with_jacobians else "none"
    return python_callable(_solve_slice, f"void({inputs}, {outputs}, {jacobians}, i8)", SOURCE_DIGEST)


@cache
def _compiled_misses() -> Any:
    column, vectors = "f8[::1]", "f8[:, ::1]"
    signature = f"void({column}, {vectors}, {vectors}, {column}, {vectors}, {vectors}, {column})"
    return python_callable(store_misses, signature, SOURCE_DIGEST)
