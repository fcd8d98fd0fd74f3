"""A whole check: learn the call, run the suites, hunt, and find the causes."""

import logging
import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import asdict, replace
from importlib.util import find_spec
from pathlib import Path
from time import monotonic
from typing import Any

from lambertbench._adapters.isolated import IsolatedSolver
from lambertbench._adapters.naming import locate
from lambertbench._adapters.resolve import ConfiguredSolver, open_solver, with_jacobians
from lambertbench._check.examination import TOLERANCE, Examination, trials_in
from lambertbench._check.findings import findings_of
from lambertbench._check.result import Check, verdict_of, write_files
from lambertbench._check.subject import Subject, keeping_the_last_solver_file, prepare
from lambertbench._check.workload import (
    ENVELOPE_SHARE,
    EXPERIMENT_SHARE,
    HUNT_SHARE,
    RUN_SHARE,
    SAMPLES,
    SECONDS,
    Workload,
    workload_of,
)
from lambertbench._envelope.recording import envelope_record
from lambertbench._hunt.search import FailureSearch
from lambertbench._hunt.trials import TrialRunner
from lambertbench._interface.solver import Jacobians, Limits
from lambertbench._runner.best_settings import best_settings, settings_in_words
from lambertbench._runner.compiling import compiled_meanwhile
from lambertbench._runner.execute import execute
from lambertbench._runner.machine import usable_cores
from lambertbench._runner.plan import Plan
from lambertbench._storage.directory import check_usable, rewrite_manifest
from lambertbench._storage.manifest import CheckRecord
from lambertbench._storage.run import Run
from lambertbench._suites.slices import problem_count
from lambertbench.solvers._face import BadInputError

_log = logging.getLogger("lambertbench")
_PEERS = {
    "lamberthub": "lamberthub:izzo2015",
    "satkit": "satkit",
    "pykep_rust": "pykep-rust",
    "pykep": "pykep",
    "ivlam": "ivlam",
}
"""One solver is taken from each package."""
_PLUGIN_TIMEOUT = 1.0
"""Nothing was learnt of a plug-in's speed, so it gets this many seconds for a call."""
_TIMES_THE_SLOWEST = 20
"""A hard problem may rightly take this many times as long as the slowest plain one."""
_SLACK_SECONDS, _OVERRUN = 10, 3
"""A step is cut short only once it has taken this much more than, and this many times, its share of the time."""
_HUNTED_A_SECOND = 2000


def check_solver(
    solver: str | Callable[..., Any],
    out: Path,
    seconds: float | None,
    python: str | None,
    others: Sequence[str | os.PathLike[str]],
    is_tuned: bool,
    then: Callable[[Run], object] | None,
) -> Check:
    """`then` draws the report. Without one there is no call for peers."""
    check_usable(out)
    with ExitStack() as stack:
        stack.enter_context(keeping_the_last_solver_file(out))
        stack.enter_context(_each_warning_once())
        wait_for_precise = stack.enter_context(compiled_meanwhile("precise"))
        # The peers load while the call is learnt: one of them compiles for many seconds.
        opening = [
            _opening(name, stack) for package, name in _PEERS.items() if then and find_spec(package) and name != solver
        ]
        _log.info("Learning how it is called")
        subject = prepare(solver, out, python, others)
        limits = Limits(_timeout(subject))
        began = monotonic()
        opened = stack.enter_context(closing(open_solver(locate(str(subject.file)), {}, limits)))
        if monotonic() - began > RUN_SHARE * (seconds or SECONDS) + 2:  # a second process would never repay its loading
            opened.turn = threading.Lock()
        if isinstance(opened, IsolatedSolver):
            subject.location = replace(subject.location, convention=opened.convention)
        configured = ConfiguredSolver(opened.identity.name, opened, {})
        opened.check_settings({})
        if is_tuned:
            configured = best_settings(configured)
            subject.settings = configured.settings
        workload = workload_of(configured, seconds, limits.timeout, out)
        company = [
            ConfiguredSolver("precise", open_solver(locate("precise"), {}, limits), {}),
            *filter(None, (peer.result() for peer in opening)),
        ]
        solvers = [configured, *(each for each in company if each.label != configured.label)]
        own = [each for each in solvers if each is configured or each.label == "precise"]
        if opened.identity.jacobians is not Jacobians.NONE:
            # They are graded on the samples alone, since each problem is then asked twice.
            [solvers] = with_jacobians([solvers])
        plan = Plan(
            workload.suites,
            [solvers if suite.name in SAMPLES else own for suite in workload.suites],
            Limits(limits.timeout, give_up_after=workload.deaths),
        )
        tuned = [each for each in solvers if each.label != configured.label or is_tuned]
        plan = replace(
            plan,
            best_settings={each.label: settings_in_words(each.settings) for each in tuned if each.label != "precise"},
        )
        checks: list[Check] = []

        def examine(run: Run) -> None:
            opened.seconds_left = math.inf
            checks.append(_examined(subject, configured, workload, run))
            if then:
                _log.info("Drawing the report")
                then(checks[0].run)

        _log.info(
            f"Running {sum(map(problem_count, plan.suites)):,} problems, beside "
            f"{', '.join(each.label for each in solvers[1:]) or 'nothing'}"
        )
        wait_for_precise()
        # The sample on which the workload was sized may have misled.
        opened.seconds_left = usable_cores() * (_SLACK_SECONDS + _OVERRUN * RUN_SHARE * workload.seconds)
        execute(plan, out, fresh=True, then=examine)
    return checks[0]


@contextmanager
def _each_warning_once() -> Iterator[None]:
    """A check loads its solver twice, to learn the call and to run it."""
    said: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        was_said = record.getMessage() in said
        said.add(record.getMessage())
        return not was_said

    _log.addFilter(is_new)
    try:
        yield
    finally:
        _log.removeFilter(is_new)


def _timeout(subject: Subject) -> float:
    if subject.learnt is None:
        return _PLUGIN_TIMEOUT
    seconds = max(subject.location.language.least_timeout, _TIMES_THE_SLOWEST * subject.learnt.slowest)
    return float(f"{seconds:.1g}")


def _opening(name: str, stack: ExitStack) -> "Future[ConfiguredSolver | None]":
    """A broken peer is no reason to give up on the user's solver."""
    future: Future[ConfiguredSolver | None] = Future()

    def open_peer() -> None:
        peer = None
        try:
            with suppress(BadInputError):
                peer = best_settings(ConfiguredSolver(name, open_solver(locate(name), {}, Limits()), {}))
                peer.solver.turn = threading.Lock()
        finally:
            future.set_result(peer)

    def close_peer(done: "Future[ConfiguredSolver | None]") -> None:
        if peer := done.result():
            peer.solver.close()

    # A daemon, so that a solver which cannot be called is told so at once.
    threading.Thread(target=open_peer, daemon=True).start()
    stack.callback(future.add_done_callback, close_peer)
    return future


def _examined(subject: Subject, configured: ConfiguredSolver, workload: Workload, run: Run) -> Check:
    _log.info("Hunting for worse")
    runner = TrialRunner(configured, TOLERANCE)
    search = FailureSearch(runner, configured.solver.identity.domain, seed=0, most=_HUNTED_A_SECOND * workload.seconds)
    runner.deadline = monotonic() + HUNT_SHARE * workload.seconds
    search.go_on()

    _log.info("Telling the causes apart")
    # The size of the experiments keeps them to their share. This is for a solver that hangs in them.
    deadline = monotonic() + _SLACK_SECONDS + _OVERRUN * EXPERIMENT_SHARE * workload.seconds
    examination = Examination(subject, configured, workload.experiment_size, deadline)
    examination.take_failures(trials_in(run, configured.label), search.worst)
    findings = findings_of(examination)

    record = next(each for each in run.manifest["solvers"] if each["label"] == configured.label)
    _log.info("Finding where it is safe")
    record["envelope"] = envelope_record(run, configured, TOLERANCE, seconds=ENVELOPE_SHARE * workload.seconds)
    verdict, notes = verdict_of(record, findings, search.asked), [*record["notes"], *examination.notes]
    if record["envelope"]["limits"]:
        notes.append(record["envelope"]["sentence"])
    write_files(run.directory, findings, configured.settings)
    stored = CheckRecord(
        solver=configured.label,
        call=subject.lines(),
        verdict=verdict,
        notes=notes,
        findings=[asdict(f) for f in findings],
    )
    run.manifest["check"] = stored
    rewrite_manifest(run)
    return Check(findings, verdict, subject.lines(), notes, run)
