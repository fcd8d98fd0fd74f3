"""Feeding a run's rows to the report's aggregates, a chunk at a time."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from lambertbench._core.coarse_to_fine import finest_strides
from lambertbench._storage.manifest import SuiteRecord
from lambertbench._storage.run import Run, chunks_of
from lambertbench.reports._face import ANSWER_COLUMNS, PROBLEM_COLUMNS, Lattice, RunStatistics

_FEWEST_CELLS = 100
"""Fewer of a grid's `first` cells make no picture, and are drawn among the scattered problems."""


def empty_statistics(suites: Sequence[SuiteRecord], labels: Sequence[str]) -> RunStatistics:
    singles = frozenset(
        (suite["name"], case["id"])
        for suite in suites
        for case in suite["cases"]
        if case["kind"] == "single" and case["count"] == 1
    )
    return RunStatistics(labels, list(_grids(suites)), singles)


def run_statistics(run: Run, labels: Sequence[str]) -> RunStatistics:
    statistics = empty_statistics(run.manifest["suites"], labels)
    for problems, answers in chunks_of(run, PROBLEM_COLUMNS, ANSWER_COLUMNS):
        # One frame is cut up for the solvers, since each takes 2 ms to make.
        together, rows = _frame(pa.concat_tables(answers.values())), len(problems)
        frames = {solver: together.iloc[place * rows : (place + 1) * rows] for place, solver in enumerate(answers)}
        statistics.add(_frame(problems), frames)
    return statistics


def _grids(suites: Sequence[SuiteRecord]) -> Iterator[tuple[Lattice, int]]:
    for suite in suites:
        for case in suite["cases"]:
            shape = [len(axis["values"]) for axis in case["axes"]]
            if case["kind"] == "grid" and case["count"] >= max(min(math.prod(shape), _FEWEST_CELLS), 2):
                axes = tuple(np.array(axis["values"], float) for axis in case["axes"])
                landmarks = tuple(tuple(axis.get("magnify", ())) for axis in case["axes"])
                time_name, strides = case["axes"][-1]["name"], finest_strides(shape, case["count"])
                yield Lattice(suite["name"], case["id"], axes, time_name, landmarks, strides), len(suite["settings"])


def _frame(group: pa.Table) -> pd.DataFrame:
    frame: pd.DataFrame = group.to_pandas(split_blocks=True, use_threads=False)
    return frame
