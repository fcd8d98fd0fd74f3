"""`lambertbench.run`: from suites and solvers to a run directory."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from lambertbench._adapters.resolve import Choice, open_solvers, with_jacobians
from lambertbench._interface.limits import GIVE_UP_AFTER, MEMORY_GB, TIMEOUT_SECONDS
from lambertbench._interface.solver import Limits
from lambertbench._parallel import helpers_started
from lambertbench._runner.best_settings import with_best_settings
from lambertbench._runner.execute import execute
from lambertbench._runner.machine import cores_for
from lambertbench._runner.plan import PathName, Plan, load_suites
from lambertbench._runner.probing import Probe
from lambertbench._storage.run import Run
from lambertbench.solvers._face import BadInputError, whole_number

_LEAST_ROWS_FOR_HELPERS = 100_000
"""A run of this size nearly always has enough maps to share out, so the helpers that draw them are started early."""


def run(
    suite: PathName | Iterable[PathName],
    solvers: Choice | Iterable[Choice] | None = None,
    out: PathName | None = None,
    *,
    report: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float = TIMEOUT_SECONDS,
    memory_gb: float = MEMORY_GB,
    give_up_after: int = GIVE_UP_AFTER,
    fresh: bool = False,
    probe: str = "auto",
    best_settings: bool = False,
    envelope: bool | None = None,
    jacobian: bool = False,
) -> Run:
    """Grade solvers on one or more suites, as ``lambertbench run`` does.

    Parameters
    ----------
    suite : str or path, or a list of them
        A suite's file, or the name of a bundled suite.
    solvers : str, callable or dict, or a list of them, optional
        Each is a name, "file.py:function", "module:function", a function, or a dict of ``solver``, ``label`` and
        ``settings``. The default is the suite's own list, or else every built-in solver.
    out : str or path, optional
        The run directory. Without it no report is drawn, and the files last only as long as the returned run.
    report : bool
        Whether to draw the report.
    jobs : int, optional
        How many cores to use. By default, all.
    scheduler : str, optional
        The address of a Dask scheduler, to run on its cluster.
    timeout : float
        The seconds that a plug-in may take over one problem.
    memory_gb : float
        The memory that a plug-in's process may use.
    give_up_after : int
        After this many crashes or time-outs, a plug-in's remaining problems are skipped.
    fresh : bool
        Start again, even if `out` holds all or part of this very run.
    probe : str
        On which problems to measure rounding noise, which `compare` allows for: "auto", "all" or "none".
    best_settings : bool
        Give each solver the best of a few values of ``maxiter``, ``atol`` and ``rtol``, its defaults among them, in
        place of the suite's. Use it to rank other people's solvers.
    envelope : bool, optional
        Whether to search for each solver's safe envelope, and keep it in the manifest. By default, only when a
        report is drawn of a run that includes the suite ``edges``.
    jacobian : bool
        Grade the Jacobians of every solver that has them, as the setting ``jacobian: true`` does. Without it, those
        of ``precise`` and of peers are not asked for.

    Returns
    -------
    Run
        The results, with a row for each solver on each problem.

    Raises
    ------
    BadInputError
        If a suite, a solver or an argument cannot be used. A solver's failures are results, and raise nothing.

    Examples
    --------
    >>> import lambertbench as lb
    >>> finished = lb.run("published", "precise")
    >>> set(finished.results["outcome"])
    {'correct'}
    """
    suites = load_suites([suite] if isinstance(suite, (str, os.PathLike)) or not isinstance(suite, Iterable) else suite)
    choices: list[Choice] | None = None
    if solvers is not None:
        choices = [solvers] if isinstance(solvers, (str, Mapping)) or not isinstance(solvers, Iterable) else [*solvers]
        if not choices:
            raise BadInputError("the list of solvers is empty; leave it out to run the suite's own")
    jobs = None if jobs is None else whole_number("jobs", jobs, 1)
    if not isinstance(out, str | os.PathLike | None):
        raise BadInputError(f"out is the name of a directory, not {out!r}")
    if probe not in list(Probe):
        raise BadInputError(f"probe is one of {', '.join(Probe)}, not {probe!r}")
    limits = Limits(timeout, memory_gb, give_up_after)
    with open_solvers(suites, choices, limits) as configured:
        if jacobian:
            configured = with_jacobians(configured)
        plan = Plan(suites, configured, limits, Probe(probe))
        if best_settings:
            plan = with_best_settings(plan)
        report = report and out is not None
        if envelope is None:
            envelope = report and any(suite.origin == "edges" for suite in suites)

        def finish(finished: Run) -> None:
            if envelope:
                from lambertbench._envelope.recording import add_envelopes

                add_envelopes(finished, plan, cores=cores_for(jobs))
            if report:
                draw_report(finished, jobs)

        finished = execute(plan, None if out is None else Path(out), jobs, scheduler, fresh, finish)
        if out is None:
            finish(finished)
        return finished


def draw_report(finished: Run, jobs: int | None = None) -> None:
    is_large = finished.manifest["rows"] >= _LEAST_ROWS_FOR_HELPERS
    with helpers_started(cores_for(jobs) if is_large else 1, ["lambertbench.reports"]):
        from lambertbench._report import write_report  # matplotlib is slow to load

        write_report(finished, jobs)
