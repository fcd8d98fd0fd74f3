"""Compiling what a run needs on all its cores. numba compiles one function at a time in a process."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from lambertbench._adapters.built_in import BuiltInSolver
from lambertbench._compiler.disk_cache import is_cached
from lambertbench._core.forking import side_by_side
from lambertbench._core.problems import LOW, PROGRADE, Problems
from lambertbench._reference import misses, reference
from lambertbench._runner.machine import cores_for
from lambertbench._runner.plan import Plan
from lambertbench.solvers._face import NO_VECTOR, loaders

_LOAD = (
    "import sys; sys.path[:] = sys.argv[2:]; from lambertbench.solvers._face import loaders; "
    "[load() for load in loaders(sys.argv[1:2])]"
)


@contextmanager
def compiled_meanwhile(name: str) -> Iterator[Callable[[], object]]:
    """Have another process compile a built-in solver, if it needs that. Yields a function that waits for it."""
    if cores_for(None) < 2 or all(map(is_cached, loaders([name]))):
        yield lambda: None
        return
    command, nowhere = [sys.executable, "-c", _LOAD, name, *map(os.path.abspath, sys.path)], subprocess.DEVNULL
    with subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere) as process:
        try:
            yield process.wait
        finally:
            process.kill()


def compile_for(plan: Plan, jobs: int | None) -> None:
    """Fill the disk cache, from which the run then loads each kernel."""
    names = {
        each.solver.identity.name
        for solvers in plan.solvers
        for each in solvers
        if isinstance(each.solver, BuiltInSolver)
    }
    if not names or threading.active_count() > 1:  # another thread may hold numba's lock, which a copy would wait for
        return
    any_problem = Problems.of(1.0, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 1.0, 0, PROGRADE, LOW, NO_VECTOR)
    loads: list[Callable[[], object]] = [partial(reference, any_problem), *loaders(names)]
    loads.append(partial(misses, any_problem, any_problem.r2, any_problem.r2))
    missing = [partial(_quietly, load) for load in loads if not is_cached(load)]
    list(side_by_side(missing, cores_for(jobs)))


def _quietly(load: Callable[[], object]) -> None:
    """What it returns is of no use to another process."""
    load()
