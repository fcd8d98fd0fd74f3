"""A case and a solver as a benchmark of pytest-benchmark."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest

from lambertbench._core.geometry import geometry_of
from lambertbench._core.hashing import scrambled
from lambertbench._core.problems import Problems
from lambertbench._interface.solver import SolveRequest, attempt
from lambertbench._pytest_plugin.solver_on_suite import SolverOnSuite
from lambertbench._suites.model import Case
from lambertbench._suites.slices import LARGEST_CHUNK

_MOST_PROBLEMS = 4096
"""A round of so many problems gives a steady mean, and is soon over even in Python."""
_SMALLEST_BATCH = 1000
"""Below this, the cost of the call into a compiled batch would show, so each solve is timed on its own."""
_SECONDS, _FEWEST_ROUNDS, _MOST_ROUNDS = 0.2, 5, 25
"""A benchmark takes about this long, with rounds enough for pytest-benchmark's statistics."""


class SolverClock:
    """A timer that advances by one mean solve a round, so that neither the harness nor its pipes are timed."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def read(self) -> float:
        return self.seconds


def benchmark_item(parent: pytest.Collector, name: str, subject: SolverOnSuite, case: Case) -> pytest.Function:
    clock = SolverClock()

    def test(benchmark: Any) -> None:
        measure(benchmark, clock, subject, case)

    item = pytest.Function.from_parent(parent, name=name, callobj=test)
    item.add_marker(benchmark_mark(clock, subject.suite.name, case))
    return item


def benchmark_mark(clock: SolverClock, suite: str, case: Case) -> pytest.MarkDecorator:
    return pytest.mark.benchmark(group=f"{suite}: {case.id}", timer=clock.read)


def measure(benchmark: Any, clock: SolverClock, subject: SolverOnSuite, case: Case) -> None:
    run = subject.run(case)
    solver, problems = run.manifest["solvers"][0], _sample(case)
    request = SolveRequest(problems, geometry_of(problems), subject.configured.settings, timed=True)

    def solve() -> float:
        answers = attempt(subject.configured.solver, request)
        seconds = answers.batch_share if len(problems) >= _SMALLEST_BATCH else answers.seconds
        if not (timed := np.isfinite(seconds)).any():
            pytest.skip(f"{subject.configured.label} solves no problem of this case")
        clock.seconds += (mean := float(seconds[timed].mean()))
        return mean * int(timed.sum())

    table = pa.concat_tables(run.batches(["iterations", "seconds_per_iteration", "error"]))
    benchmark.extra_info.update(
        solver=subject.configured.label,
        called=solver["called"],
        problems=case.problems.count,
        outcomes=solver["outcomes"],
        iterations=pc.mean(table["iterations"]).as_py(),
        seconds_per_iteration=pc.quantile(table["seconds_per_iteration"])[0].as_py(),
        worst_error=pc.max(table["error"]).as_py(),
    )
    benchmark.pedantic(solve, rounds=int(np.clip(_SECONDS / max(solve(), 1e-9), _FEWEST_ROUNDS, _MOST_ROUNDS)))


def _sample(case: Case) -> Problems:
    """Take the whole case, or as many problems as a round can afford, spread over it and the same every time."""
    count = case.problems.count
    if count <= _MOST_PROBLEMS:
        return case.problems.rows(0, count).problems
    # An even stride could fall on one column of a grid.
    rows = np.unique(scrambled(np.arange(_MOST_PROBLEMS, dtype=np.uint64)) % np.uint64(count)).astype(np.int64)
    parts = []
    for start in np.unique(rows // LARGEST_CHUNK * LARGEST_CHUNK).tolist():
        stop = min(start + LARGEST_CHUNK, count)
        parts.append(case.problems.rows(start, stop).problems[rows[(rows >= start) & (rows < stop)] - start])
    return Problems.join(parts)
