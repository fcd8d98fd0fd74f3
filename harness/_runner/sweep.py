"""Executing a plan: chunks are worked side by side, and accepted strictly in order.

The order makes the rows the same on any number of cores and after any interruption, also for a solver that the harness
gives up on. Only a few chunks are in memory at once.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._runner.chunk import Chunk, Task
from lambertbench._runner.executors import Executor
from lambertbench._runner.machine import harness_digest
from lambertbench._runner.noise import cases_probed_in_full
from lambertbench._runner.plan import Plan
from lambertbench._runner.tables import is_mission, tables_in
from lambertbench._runner.totals import Totals, deaths
from lambertbench._storage.directory import RunDirectory
from lambertbench._storage.files import whole_file
from lambertbench._storage.run import Run
from lambertbench._suites.model import Suite
from lambertbench._suites.slices import SuiteSlice, labelled_problems, slices_of


@dataclass(frozen=True)
class _Started:
    suite: Suite
    suite_slice: SuiteSlice
    labels: pa.Table
    task: Task
    path: Path
    wait: Callable[[], Chunk] | None
    """This is None for a chunk that an earlier run left at `path`."""


def sweep(plan: Plan, directory: RunDirectory, executor: Executor, advance: Callable[[int], None]) -> Run:
    """`advance` is told the rows of each chunk that is done."""
    totals = Totals(plan)

    def allowances(solvers: Sequence[ConfiguredSolver]) -> dict[str, int]:
        return {configured.label: totals.crash_budget(configured.label) for configured in solvers}

    def start_all() -> Iterator[_Started]:
        in_full = {suite.name: cases_probed_in_full(suite, plan.probe) for suite in plan.suites}
        cuts = ((suite, tuple(solvers), suite_slice) for suite, solvers in plan for suite_slice in slices_of(suite))
        for index, (suite, solvers, suite_slice) in enumerate(cuts):
            with executor.core:
                problems, labels = labelled_problems(suite_slice)
            missions = any(is_mission(case_slice.case) for case_slice in suite_slice.case_slices)
            marks = [
                np.full(case_slice.stop - case_slice.start, case_slice.case.id in in_full[suite.name])
                for case_slice in suite_slice.case_slices
            ]
            task = Task(
                problems,
                suite_slice.start,
                solvers,
                allowances(solvers),
                suite.tolerance,
                missions,
                harness_digest(),
                totals.probed,
                np.concatenate(marks),
            )
            path = directory.chunk_path(index)
            yield _Started(suite, suite_slice, labels, task, path, None if path.exists() else executor.submit(task))

    with tables_in(directory.work, plan.suites) as tables:
        for started in _kept_ahead(start_all(), executor.width):
            task = replace(started.task, crash_budget=allowances(started.task.solvers), probed=totals.probed)
            stored = None if started.wait else _read(started.path)
            chunk = started.wait() if started.wait else stored
            if chunk is None or (started.wait and _went_on_too_long(chunk, started.task, task)):
                chunk = executor.submit(task)()
            for index, configured in enumerate(task.solvers):
                if configured.label in started.task.probed - task.probed:
                    chunk = chunk.without_noise(index)
            with executor.core:
                if chunk is not stored:
                    with whole_file(started.path) as draft:
                        draft.write_bytes(chunk.to_bytes())
                tables.append(started.suite, task.solvers, started.suite_slice, (task.problems, started.labels), chunk)
            totals.add(started.suite, task.solvers, chunk.summary)
            advance(len(task.problems) * len(task.solvers))
    return directory.publish(totals.manifest())


def _kept_ahead(starts: Iterator[_Started], width: Callable[[], int]) -> Iterator[_Started]:
    """Yield in order, with enough already started to keep every core busy."""
    waiting: deque[_Started] = deque()
    for started in starts:
        waiting.append(started)
        while len(waiting) > 2 * width():
            yield waiting.popleft()
    while waiting:
        yield waiting.popleft()


def _went_on_too_long(chunk: Chunk, as_started: Task, as_due: Task) -> bool:
    """Say whether the deaths in earlier chunks, unknown when this one started, should have stopped a solver in it."""
    for configured, counts in zip(as_due.solvers, chunk.summary["counts_by_solver"], strict=True):
        due = as_due.crash_budget[configured.label]
        if due != as_started.crash_budget[configured.label] and deaths(counts["outcomes"]) >= due:
            return True
    return False


def _read(path: Path) -> Chunk | None:
    try:
        return Chunk.from_bytes(path.read_bytes())
    except (OSError, ValueError, KeyError, pa.ArrowException):
        return None
