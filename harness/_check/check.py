"""A whole check: learn the call, ask the list of problems, and have the outcomes judged."""

import logging
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from time import monotonic
from typing import Any

from lambertbench._adapters.isolated import IsolatedSolver
from lambertbench._adapters.naming import locate
from lambertbench._adapters.resolve import ConfiguredSolver, open_solver, with_jacobians
from lambertbench._check.changes import LastCheck
from lambertbench._check.experiments.state import are_identical, asked_in_two_orders
from lambertbench._check.judging import Asking, judged
from lambertbench._check.problem_list import SAMPLES, listed_suites, write_suites
from lambertbench._check.result import Check
from lambertbench._check.scope import Scope
from lambertbench._check.size import SECONDS, chosen_size
from lambertbench._check.subject import SOLVER_FILE, Subject, keeping_the_last_solver_file, prepare
from lambertbench._interface.solver import Jacobians, Limits
from lambertbench._parallel import thread_pool
from lambertbench._runner.best_settings import best_settings, settings_in_words
from lambertbench._runner.compiling import compiled_meanwhile
from lambertbench._runner.execute import execute
from lambertbench._runner.plan import Plan
from lambertbench._storage.directory import check_usable
from lambertbench._storage.run import MANIFEST, Run
from lambertbench._suites.model import Suite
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
_SLOW_LOADING_SECONDS = 7.0
"""A second process would never repay a loading that takes longer than this."""
_DEATHS_A_CHUNK, _MOST_DEATHS = 2, 200
"""Each hang costs seconds. After so many, the rest of a case is not asked, and the other cases still are."""


@dataclass(frozen=True)
class CheckOptions:
    scope: Scope
    problems: int | None = None
    seconds: float = SECONDS
    python: str | None = None
    others: Sequence[str | os.PathLike[str]] = ()
    is_tuned: bool = False


def check_solver(
    solver: str | Callable[..., Any], out: Path, options: CheckOptions, then: Callable[[Run], object] | None
) -> Check:
    """`then` draws the report. Without one there is no call for peers."""
    check_usable(out)
    scope = options.scope
    with ExitStack() as stack:
        stack.enter_context(keeping_the_last_solver_file(out))
        stack.enter_context(_each_warning_once())
        wait_for_precise = stack.enter_context(compiled_meanwhile("precise"))
        # The peers load while the call is learnt: one of them compiles for many seconds.
        opening = [
            _opening(name, stack) for package, name in _PEERS.items() if then and find_spec(package) and name != solver
        ]
        is_again = (out / MANIFEST).exists() and (out / SOLVER_FILE).exists()
        _log.info("Seeing whether the last call still holds" if is_again else "Learning how it is called")
        reading = stack.enter_context(thread_pool(1)).submit(_last_check, out)
        subject = prepare(solver, out, options.python, options.others)
        limits = Limits(_timeout(subject), give_up_after=_MOST_DEATHS)
        configured = _opened(subject, limits, options.is_tuned, stack)
        in_two_orders = asked_in_two_orders(configured)
        last = reading.result()
        count = _count(configured, options, last)
        if is_stateful := not are_identical(*in_two_orders):
            # The timing asked as often as it needed to. From here on, one new process gets every call in a fixed order.
            configured.solver.restart()

        suites = listed_suites(scope, count, out)
        company = [
            ConfiguredSolver("precise", open_solver(locate("precise"), {}, limits), {}),
            *filter(None, (peer.result() for peer in opening)),
        ]
        plan = _plan([*suites, *scope.suites], configured, company, limits, options)
        checks: list[Check] = []

        def judge(run: Run) -> None:
            write_suites(suites, out)
            seconds = options.seconds if options.problems is None else None
            asking = Asking(subject, configured, scope, count, seconds, in_two_orders)
            checks.append(judged(run, asking, last, has_report=bool(then)))
            if then:
                _log.info("Drawing the report")
                then(checks[0].run)

        others = [each.label for each in company if each.label != configured.label]
        _log.info(f"Running {sum(map(problem_count, plan.suites)):,} problems, beside {', '.join(others) or 'nothing'}")
        wait_for_precise()
        execute(plan, out, jobs=1 if is_stateful else None, fresh=True, then=judge)
    return checks[0]


def _last_check(out: Path) -> LastCheck | None:
    """This is read while the solver's workers start. Arrow would load pandas later, with both of those waiting."""
    import_module("pandas")
    return LastCheck.in_directory(out)


def _opened(subject: Subject, limits: Limits, is_tuned: bool, stack: ExitStack) -> ConfiguredSolver:
    began = monotonic()
    opened = stack.enter_context(closing(open_solver(locate(str(subject.file)), {}, limits)))
    if monotonic() - began > _SLOW_LOADING_SECONDS:
        opened.turn = threading.Lock()
    if isinstance(opened, IsolatedSolver):
        subject.location = replace(subject.location, convention=opened.convention)
        opened.patience.tries_again = True
    configured = ConfiguredSolver(opened.identity.name, opened, {})
    opened.check_settings({})
    if is_tuned:
        configured = best_settings(configured)
        subject.settings = configured.settings
    return configured


def _count(configured: ConfiguredSolver, options: CheckOptions, last: LastCheck | None) -> int:
    """Decide how many problems of the list to take. The user's own suites are no part of it, and are asked whole."""
    scope = options.scope
    if not (scope.is_whole or scope.uses):
        return 0
    is_alike = last and last.record.get("seconds") == options.seconds and last.record.get("uses") == scope.names
    before = last.record["problems"] if last and is_alike else None
    return options.problems or chosen_size(configured, scope, options.seconds, before)


def _plan(
    suites: list[Suite],
    configured: ConfiguredSolver,
    company: list[ConfiguredSolver],
    limits: Limits,
    options: CheckOptions,
) -> Plan:
    solvers = [configured, *(each for each in company if each.label != configured.label)]
    own = [each for each in solvers if each is configured or each.label == "precise"]
    if configured.solver.identity.jacobians is not Jacobians.NONE:
        # They are graded on the samples alone, since each problem is then asked twice.
        [solvers] = with_jacobians([solvers])
    tuned = [each for each in solvers if each.label != configured.label or options.is_tuned]
    return Plan(
        suites,
        [solvers if suite.name in SAMPLES or not options.scope.is_whole else own for suite in suites],
        limits,
        best_settings={each.label: settings_in_words(each.settings) for each in tuned if each.label != "precise"},
        deaths_a_chunk=_DEATHS_A_CHUNK,
    )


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
