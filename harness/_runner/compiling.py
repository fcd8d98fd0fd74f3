"""Compiling what a run needs on all its cores. numba compiles one function at a time in a process."""

from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import ExitStack, contextmanager, suppress
from functools import partial

from lambertbench._adapters.built_in import BuiltInSolver
from lambertbench._compiler.disk_cache import is_cached
from lambertbench._core.problems import Problems
from lambertbench._parallel import NO_POOL, process_pool, side_by_side
from lambertbench._reference import misses, reference
from lambertbench._runner.machine import cores_for
from lambertbench._runner.plan import Plan
from lambertbench.solvers._face import BUILT_IN, load_solver


@contextmanager
def compiled_meanwhile(name: str) -> Iterator[Callable[[], object]]:
    """Have another process compile a built-in solver, if it needs that. Yields a function that waits for it."""
    load, compiling = partial(load_solver, name), []
    with ExitStack() as stack:
        if cores_for(None) > 1 and not is_cached(load):
            with suppress(*NO_POOL):
                compiling.append(stack.enter_context(process_pool(1)).submit(load))
        yield partial(wait, compiling)


def compile_for(plan: Plan, jobs: int | None) -> None:
    """Fill the disk cache, from which the run then loads each kernel."""
    names = {
        each.solver.identity.name
        for solvers in plan.solvers
        for each in solvers
        if isinstance(each.solver, BuiltInSolver)
    }
    if not names:
        return
    # The longest come first: the reference, and then `precise`, which leads the catalogue.
    loads: list[Callable[[], None]] = [load_reference]
    loads += [partial(load_solver, name) for name in BUILT_IN if name in names]
    list(side_by_side([load for load in loads if not is_cached(load)], cores_for(jobs), imports=["numba"]))


def load_reference() -> None:
    problem = Problems.of(1.0, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 1.0)
    answers = reference(problem)
    misses(problem, answers.v1, answers.v2)
