"""A run directory as one side of a comparison, read a suite and a solver at a time."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lambertbench._compare.sides import ProblemIndex, SolverResults, SuiteSetup
from lambertbench._core.hashing import input_digests
from lambertbench._core.outcomes import OUTCOMES
from lambertbench._core.problems import Floats, Integers, Problems
from lambertbench._core.tolerance import stored_tolerance
from lambertbench._runner.chunk import TIMING
from lambertbench._storage.manifest import CaseRecord, SuiteRecord
from lambertbench._storage.results import INPUT_COLUMNS, LATER_COLUMNS, NOISE, SCHEMA, problems_in
from lambertbench._storage.run import MANIFEST, RESULTS, Run
from lambertbench.solvers._face import BadInputError

_JACOBIAN = ("jacobian_error", "jacobian_loss")


@dataclass(frozen=True)
class SuiteProblems:
    """A suite's problems in full. A run stores them; a baseline keeps only their index."""

    index: ProblemIndex
    problems: Problems
    condition: Floats
    angle_deg: Floats
    cell: Integers


class RunSide:
    def __init__(self, run: Run) -> None:
        self.run, self.name = run, str(run.directory)
        next(run.batches(["suite"]), None)  # it refuses a directory that a later run has taken over
        suites, solvers = run.manifest["suites"], run.manifest["solvers"]
        with self._reading():
            self.suites: Mapping[str, SuiteSetup] = {suite["name"]: _setup(suite) for suite in suites}
            self.axes = {suite["name"]: {case["id"]: _axes(case) for case in suite["cases"]} for suite in suites}
            self.folders = {suite["name"]: Path(suite["origin"]).parent for suite in suites}
            self.timing: Mapping[str, str] = {each["label"]: TIMING[each["called"]] for each in solvers}
            self.specs = {each["label"]: each["spec"] or "" for each in solvers}
            if unknown := {label for setup in self.suites.values() for label in setup.settings} - {*self.timing}:
                raise ValueError(f"{MANIFEST} does not describe the solver {', '.join(sorted(unknown))}")
        # New libraries do not make a new machine: what they do to the time is worth seeing.
        machines = {
            host: {key: value for key, value in record.items() if key != "versions"}
            for host, record in run.manifest["machines"].items()
        }
        self.machine = hashlib.sha256(json.dumps(machines, sort_keys=True).encode()).hexdigest()[:16]

    def problem_index(self, suite: str) -> ProblemIndex:
        return self.suite_problems(suite).index

    def suite_problems(self, suite: str) -> SuiteProblems:
        with self._reading():
            names = ("case", "problem", "condition", "angle_deg", "cell", *INPUT_COLUMNS)
            table = self._read(suite, next(iter(self.suites[suite].settings)), names)
            problems = problems_in(table)
            cases, digests = tuple(self.suites[suite].counts), input_digests(problems).astype(np.uint32)
            index = ProblemIndex(cases, _codes(table["case"], cases), table["problem"].combine_chunks(), digests)
            condition, angle = _floats(table["condition"]), _floats(table["angle_deg"])
            return SuiteProblems(index, problems, condition, angle, table["cell"].to_numpy())

    def results(self, suite: str, solver: str) -> SolverResults:
        with self._reading():
            table = self._read(suite, solver, ("outcome", "error", "iterations", "seconds", *NOISE, *_JACOBIAN))
            seen, least_error, most_error, fewest, most = (table[name] for name in NOISE)
            sets = pc.unique(seen).drop_null().to_pylist()
            bits = np.array([*(sum(1 << OUTCOMES.index(word) for word in text.split()) for text in sets), 0], np.int64)
            error = _floats(table["error"])
            iterations = np.where(np.isnan(error), np.nan, _floats(table["iterations"]))
            return SolverResults(
                _codes(table["outcome"], OUTCOMES).astype(np.int8),
                bits[pc.index_in(seen, pa.array(sets, pa.string())).fill_null(-1).to_numpy()],
                error,
                np.fmin(error, _floats(least_error)),
                np.fmax(error, _floats(most_error)),
                iterations,
                np.fmin(iterations, _floats(fewest)),
                np.fmax(iterations, _floats(most)),
                _floats(table["seconds"]),
                self._calibration(suite, solver, len(table)),
                *(_floats(table[name]) for name in _JACOBIAN),
            )

    def _calibration(self, suite: str, solver: str, count: int) -> Floats:
        record = next(each for each in self.run.manifest["suites"] if each["name"] == suite)
        if sum(record["chunks"]) != count:
            raise ValueError(f"the chunks of {suite} do not add up to its problems")
        return np.repeat(np.array(record["yardsticks"][solver], np.float64), record["chunks"])

    @cached_property
    def _columns(self) -> list[str]:
        return list(pq.read_schema(self.run.directory / RESULTS).names)

    def _read(self, suite: str, solver: str, names: Sequence[str]) -> pa.Table:
        if lacking := [name for name in names if name not in (*self._columns, *LATER_COLUMNS)]:
            raise ValueError(f"{RESULTS} lacks the column {', '.join(lacking)}")
        batches = list(self.run.batches(names, suite=suite, solver=solver))
        table = pa.concat_tables(batches) if batches else SCHEMA.empty_table()
        if len(table) != (count := sum(self.suites[suite].counts.values())):
            raise ValueError(f"{solver} has {len(table):,} rows for the {count:,} problems of {suite}")
        return table.cast(pa.schema(map(SCHEMA.field, names)))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except BadInputError:
            raise
        except KeyError as error:
            raise BadInputError(f"{self.name} is damaged: {MANIFEST} lacks, or has the unknown word, {error}") from None
        except (OSError, pa.ArrowException, ValueError, LookupError, TypeError, StopIteration) as error:
            raise BadInputError(f"{self.name} is damaged: {error}") from None


def _setup(suite: SuiteRecord) -> SuiteSetup:
    counts = {case["id"]: case["count"] for case in suite["cases"]}
    return SuiteSetup(stored_tolerance(suite), counts, suite["settings"])


def _axes(case: CaseRecord) -> dict[str, list[Any]]:
    """The values along each axis; none for a case that fills no lattice."""
    return {axis["name"]: axis["values"] for axis in case["axes"]}


def _floats(column: pa.ChunkedArray) -> Floats:
    return np.asarray(column.to_numpy(), np.float64)


def _codes(column: pa.ChunkedArray, vocabulary: Sequence[str]) -> Integers:
    codes = pc.index_in(column, pa.array(vocabulary, pa.string()))
    if codes.null_count:
        raise ValueError(f"{RESULTS} has the unknown word {column.filter(codes.is_null())[0]}")
    return np.asarray(codes.to_numpy(), np.int64)
