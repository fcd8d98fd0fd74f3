"""From a plan to a finished run directory."""

import logging
import shutil
import sys
import tempfile
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path

from lambertbench._runner.compiling import compile_for
from lambertbench._runner.executors import cluster, local
from lambertbench._runner.plan import Plan
from lambertbench._runner.sweep import sweep
from lambertbench._storage.directory import claimed
from lambertbench._storage.run import Run

_log = logging.getLogger("lambertbench")


def execute(
    plan: Plan,
    out: Path | None,
    jobs: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    then: Callable[[Run], object] | None = None,
) -> Run:
    """Make or finish the run in `out`, or in a temporary directory. `then` is called while `out` is still locked."""
    with ExitStack() as stack, ExitStack() as on_failure:
        if scheduler:
            for configured in chain.from_iterable(plan.solvers):
                configured.solver.pack()
        executor = stack.enter_context(cluster(scheduler) if scheduler else local(jobs))
        path = out or Path(tempfile.mkdtemp(prefix="lambertbench-run-"))
        if out is None:
            on_failure.callback(shutil.rmtree, path, ignore_errors=True)
        directory = stack.enter_context(claimed(path, plan.fingerprint))
        finished = directory.finished_run()
        stale = fresh or directory.work.exists()  # a fresh run that was interrupted is still to replace it
        if finished and finished.manifest["fingerprint"] == plan.fingerprint and not stale:
            cure = "; --fresh measures it again" if plan.measures else ""
            _log.warning(f"{path} already holds this very run{cure}.")
        else:
            directory.begin(fresh)
            if directory.chunk_path(0).exists():
                _log.warning(f"Going on from the finished chunks in {path}.")
            elif finished:
                _log.warning(f"The run in {path} will be replaced once this one is whole.")
            if not scheduler:
                compile_for(plan, jobs)
            with _progress(plan.rows) as advance:
                finished = sweep(plan, directory, executor, advance)
        if out is None:
            on_failure.pop_all()
            weakref.finalize(finished, shutil.rmtree, path, ignore_errors=True)
        elif then:
            then(finished)
        return finished


@contextmanager
def _progress(rows: int) -> Iterator[Callable[[int], None]]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda _rows: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=2) as progress:
        bar = progress.add_task("Grading", total=rows)
        yield lambda done: progress.update(bar, advance=done, refresh=True)
