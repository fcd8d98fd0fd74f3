"""`lambertbench.check`: from a solver as its author wrote it to its faults."""

from __future__ import annotations

import math
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from numbers import Real
from pathlib import Path
from typing import Any

from lambertbench._api.run import draw_report
from lambertbench._check.check import CheckOptions, check_solver
from lambertbench._check.result import Check
from lambertbench._check.scope import scope_of
from lambertbench._check.size import SECONDS
from lambertbench._check.subject import DraftWrittenError
from lambertbench._runner.plan import PathName
from lambertbench.solvers._face import BadInputError, whole_number

_MOST_PROBLEMS = 2_000_000
"""A check holds all its outcomes in memory."""


def check(
    solver: PathName | Callable[..., Any],
    out: PathName | None = None,
    seconds: float | None = None,
    *,
    python: PathName | None = None,
    with_files: PathName | Iterable[PathName] = (),
    best_settings: bool = False,
    report: bool = True,
    uses: PathName | Iterable[PathName] | None = None,
    within: str | float | None = None,
    problems: int | None = None,
) -> Check:
    """Learn how a solver is called, examine it, and say what is wrong and why, as ``lambertbench check`` does.

    Parameters
    ----------
    solver : str, path or callable
        A function or class; a solver's name; "file:routine" or "module:routine"; a file alone; "command:..."; or a
        solver file. The file may be in Python, MATLAB, JavaScript, Julia, C, C++ or Fortran.
    out : str or path, optional
        The run directory, which also gets ``solver.yaml``, ``findings.json`` and ``failing.yaml``. Without it no
        report is drawn, and the files last only as long as the result. If it holds an earlier check, the result says
        what has changed since.
    seconds : float, optional
        About how long the solver may be kept at work, by default 12. It chooses `problems` from a few sizes.
    python : str or path, optional
        The interpreter, or the folder, of the environment in which to run it.
    with_files : str or path, or a list of them
        More sources, in the order in which they are built, or folders to search.
    best_settings : bool
        Give it the best of a few values of ``maxiter``, ``atol`` and ``rtol``, in place of its own.
    report : bool
        Whether to draw the report, and to run the installed peers for it.
    uses : str or path, or a list of them, optional
        Ask only these uses, such as "interplanetary", or suites or tables, and say whether it is fit for each.
    within : str or float, optional
        The requirement: a speed such as "1 mm/s", or a relative error. By default, what ``correct`` means in a run.
    problems : int, optional
        Ask the first so many problems of the fixed list. For one count, the findings are the same on every run.

    Returns
    -------
    Check
        The findings, worst first, with the verdict and the run.

    Raises
    ------
    BadInputError
        If the solver cannot be called. The message says what was tried.

    Examples
    --------
    >>> import lambertbench as lb
    >>> def careless(r1, r2, tof, mu):
    ...     solution = lb.solve(mu, r1, r2, tof)
    ...     return solution.v1, -solution.v2
    >>> [finding.cause for finding in lb.check(careless, problems=200).findings]
    ['one_end_wrong']
    """
    if not (isinstance(solver, str | os.PathLike) or callable(solver)):
        raise BadInputError(f"a solver is a name, a file or a function, not {solver!r}")
    if seconds is not None and (
        isinstance(seconds, bool) or not isinstance(seconds, Real) or not 0 < seconds < math.inf
    ):
        raise BadInputError(f"seconds must be a positive number, not {seconds!r}")
    others = _as_list(with_files)
    if wrong := [each for each in (out, python, *others) if not isinstance(each, str | os.PathLike | None)]:
        raise BadInputError(f"out, python and with_files are paths, and {wrong[0]!r} is none")
    if problems is not None and (problems := whole_number("problems", problems, 1)) > _MOST_PROBLEMS:
        raise BadInputError(f"a check asks at most {_MOST_PROBLEMS:,} problems; `run` takes larger suites")
    wanted = _as_list(() if uses is None else uses)
    if wrong := [each for each in wanted if not isinstance(each, str | os.PathLike)]:
        raise BadInputError(f"a use is a name or the path of a suite, and {wrong[0]!r} is neither")
    scope = scope_of(list(map(os.fspath, wanted)), within)
    options = CheckOptions(
        scope, problems, float(seconds or SECONDS), None if python is None else os.fspath(python), others, best_settings
    )
    with ExitStack() as on_failure:
        folder = Path(tempfile.mkdtemp(prefix="lambertbench-check-") if out is None else out)
        if out is None:
            on_failure.callback(shutil.rmtree, folder, ignore_errors=True)
        try:
            result = check_solver(
                os.fspath(solver) if isinstance(solver, os.PathLike) else solver,
                folder,
                options,
                draw_report if report and out is not None else None,
            )
        except DraftWrittenError as error:
            cure = "Give `out`, to get a solver.yaml that you can complete." if out is None else error.cure
            raise BadInputError(f"{error.reason}\n{cure}") from None
        on_failure.pop_all()
    if out is None:
        weakref.finalize(result.run, shutil.rmtree, folder, ignore_errors=True)
    return result


def _as_list(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
