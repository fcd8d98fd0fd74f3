"""Cutting a suite's problems into slices, and making the problems of one."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
import pyarrow as pa

from lambertbench._core.problems import DIRECTIONS, PATHS, Problems
from lambertbench._sources.source import Rows, repeated
from lambertbench._storage.arrow import known, numbers, words
from lambertbench._storage.results import NORMAL, PROBLEM_FLOATS
from lambertbench._suites.model import Case, Suite

LARGEST_CHUNK = 32_768
_SMALLEST_CHUNK = 64
"""A chunk is large enough to be worth a file of its own, and small enough to need little memory."""
_CHUNKS_WANTED = 16
"""With so many chunks, a small suite with a slow solver still fills the cores, shows progress and can be resumed."""
_CHUNK_OF_ONE_CASE = 2000
"""A suite that is cut by case may have only one, which must still be shared among the cores."""


@dataclass(frozen=True)
class CaseSlice:
    """The rows from `start` to `stop` of one case."""

    case: Case
    start: int
    stop: int

    def rows(self) -> Rows:
        return self.case.problems.rows(self.start, self.stop)


@dataclass(frozen=True)
class SuiteSlice:
    """Consecutive problems of a suite, from its row `start`."""

    start: int
    case_slices: tuple[CaseSlice, ...]

    def __len__(self) -> int:
        return sum(case_slice.stop - case_slice.start for case_slice in self.case_slices)


def problem_count(suite: Suite) -> int:
    return sum(case.problems.count for case in suite.cases)


def slices_of(suite: Suite) -> Iterator[SuiteSlice]:
    """The cuts depend on the suite alone, so that a run can be resumed with other cores."""
    starts = [0, *accumulate(case.problems.count for case in suite.cases)]
    size = min(max(-(-starts[-1] // _CHUNKS_WANTED), _SMALLEST_CHUNK), LARGEST_CHUNK)
    cuts = list(range(0, starts[-1], size))
    if suite.is_cut_by_case:
        cuts = [cut for first, last in pairwise(starts) for cut in range(first, last, _CHUNK_OF_ONE_CASE)]
    for start, stop in pairwise([*cuts, starts[-1]]):
        case_slices = []
        for index in range(bisect_right(starts, start) - 1, bisect_right(starts, stop - 1)):
            first, last = max(start, starts[index]), min(stop, starts[index + 1])
            if first < last:
                case_slices.append(CaseSlice(suite.cases[index], first - starts[index], last - starts[index]))
        yield SuiteSlice(start, tuple(case_slices))


def labelled_problems(suite_slice: SuiteSlice) -> tuple[Problems, pa.Table]:
    """Give the problems, and a table of their case, problem, regime, cell and, where a source gives it, angle_deg."""
    problems, labels = [], []
    for case_slice in suite_slice.case_slices:
        rows, count = case_slice.rows(), case_slice.stop - case_slice.start
        problems.append(rows.problems)
        columns = {
            "case": repeated(case_slice.case.id, count),
            "problem": rows.ids.cast(pa.string()),
            "regime": pa.nulls(count, pa.string()) if rows.regime is None else rows.regime.cast(pa.string()),
            "cell": numbers(rows.cell),
            "angle_deg": numbers(np.full(count, np.nan) if rows.angle_deg is None else rows.angle_deg),
        }
        labels.append(pa.table(columns))
    return Problems.join(problems), pa.concat_tables(labels).combine_chunks()


def input_columns(problems: Problems) -> dict[str, pa.Array]:
    """Give the columns that define a problem, in the order that tables have them."""
    floats = (problems.mu, *problems.r1.T, *problems.r2.T, problems.tof)
    return {
        **dict(zip(PROBLEM_FLOATS, map(numbers, floats), strict=True)),
        "revs": numbers(problems.revs),
        "direction": words(DIRECTIONS, problems.direction),
        "path": words(PATHS, problems.path),
        **dict(zip(NORMAL, map(known, problems.normal.T), strict=True)),
    }
