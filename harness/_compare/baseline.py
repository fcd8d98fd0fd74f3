"""Baseline files: a run's per-problem outcomes, errors and times, in JSON that is small enough to commit."""

import json
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pyarrow as pa
from pydantic import BaseModel, Field, ValidationError

from lambertbench._compare.packing import (
    packed,
    packed_bytes,
    packed_jacobians,
    packed_results,
    unpacked,
    unpacked_bytes,
    unpacked_results,
)
from lambertbench._compare.sides import ProblemIndex, Side, SolverResults, SuiteSetup
from lambertbench._core.outcomes import OUTCOMES, SHARP_LOSS
from lambertbench._core.tolerance import stored_tolerance, tolerance_fields
from lambertbench._sources.source import numbered
from lambertbench._storage.files import is_stream, write_output
from lambertbench._storage.manifest import check_version
from lambertbench._suites.limits import PROBLEMS
from lambertbench.solvers._face import BadInputError

FORMAT = "lambertbench-baseline"
FORMAT_VERSION = 1
_BYTES_OF_IDS = 2**30
"""A damaged or hostile file may not unpack to more than this."""


class _Solver(BaseModel):
    settings: dict[str, Any]
    summary: dict[str, str]
    """A line for each case, for whoever reads the diff. A comparison does not use it."""
    results: str
    seconds: str
    jacobians: str | None = None
    """This is there only if they were graded."""


class _Suite(BaseModel):
    tolerance: float
    tolerance_m_s: float | None = None
    cases: dict[str, Annotated[int, Field(ge=0, le=PROBLEMS)]]
    problems: str | None
    """The ids; None where each is its row number within its case."""
    inputs: str
    solvers: dict[str, _Solver]


class _File(BaseModel):
    format: str
    format_version: int
    machine: str
    timing: dict[str, str]
    suites: dict[str, _Suite]


class Baseline:
    def __init__(self, path: Path) -> None:
        self.name = str(path)
        content = _parsed(path)
        with self._reading():
            self._file = _File.model_validate(content)
            if unknown := {label for suite in self._file.suites.values() for label in suite.solvers} - {
                *self._file.timing
            }:
                raise ValueError(f"`timing` lacks {', '.join(sorted(unknown))}")
        self.machine = self._file.machine
        self.timing: Mapping[str, str] = self._file.timing
        self.suites: Mapping[str, SuiteSetup] = {
            name: SuiteSetup(
                stored_tolerance(vars(suite)),
                suite.cases,
                {label: each.settings for label, each in suite.solvers.items()},
            )
            for name, suite in self._file.suites.items()
        }

    def problem_index(self, suite: str) -> ProblemIndex:
        stored = self._file.suites[suite]
        counts = list(stored.cases.values())
        with self._reading():
            inputs = unpacked(stored.inputs, 1, sum(counts))[0].astype(np.uint32)
            ids = _row_numbers(counts)
            if stored.problems is not None:
                ids = pa.array(json.loads(unpacked_bytes(stored.problems, _BYTES_OF_IDS)), pa.string())
            if len(ids) != len(inputs) or ids.null_count:
                raise ValueError(f"the ids of {suite} do not match its cases")
            return ProblemIndex(tuple(stored.cases), np.repeat(np.arange(len(counts)), counts), ids, inputs)

    def results(self, suite: str, solver: str) -> SolverResults:
        stored = self._file.suites[suite].solvers[solver]
        with self._reading():
            count = sum(self.suites[suite].counts.values())
            return unpacked_results(stored.results, stored.seconds, stored.jacobians, count)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except ValidationError as error:
            fault = error.errors()[0]
            raise BadInputError(f"{self.name} is damaged: {'.'.join(map(str, fault['loc']))}: {fault['msg']}") from None
        except (ValueError, TypeError, zlib.error, pa.ArrowException) as error:
            raise BadInputError(f"{self.name} is damaged: {error}") from None


def check_replaceable(path: Path) -> None:
    """Only a baseline is overwritten, though it may be a damaged one, as a merge leaves it."""
    if path.is_dir():
        raise BadInputError(f"{path} is a directory, and a baseline is one file, such as baseline.json")
    if path.exists() and not is_stream(path) and (content := path.read_bytes()):
        try:
            whole = json.loads(content)
        except (ValueError, RecursionError):
            whole = None
        if whole is not None or not _begins_as_baseline(content):
            try:
                _parsed(path)
            except BadInputError as error:
                raise BadInputError(f"{error}. Nothing was overwritten") from None


def write_baseline(side: Side, path: Path) -> None:
    check_replaceable(path)
    suites = {name: _stored_suite(side, name) for name in side.suites}
    file = _File(
        format=FORMAT, format_version=FORMAT_VERSION, machine=side.machine, timing=dict(side.timing), suites=suites
    )
    write_output(path, json.dumps(file.model_dump(exclude_defaults=True), indent=1) + "\n")


def _parsed(path: Path) -> Any:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise BadInputError(f"cannot read {path}: {error.strerror or error}") from None
    try:
        parsed = json.loads(content)
    except (ValueError, RecursionError) as error:
        if _begins_as_baseline(content):
            raise BadInputError(f"{path} is truncated or damaged: {error}") from None
        parsed = None
    if not isinstance(parsed, dict) or parsed.get("format") != FORMAT:
        raise BadInputError(f"{path} is neither a lambertbench baseline nor a run directory")
    check_version(parsed, FORMAT_VERSION, path, path)
    return parsed


def _begins_as_baseline(content: bytes) -> bool:
    opening, start = b'{"format":"%s"' % FORMAT.encode(), b"".join(content[:200].split())
    return opening in start or opening.startswith(start)


def _stored_suite(side: Side, name: str) -> _Suite:
    setup, index, solvers = side.suites[name], side.problem_index(name), {}
    ends = np.cumsum(list(setup.counts.values())).tolist()
    for label, settings in setup.settings.items():
        results = side.results(name, label)
        text, seconds = packed_results(results)
        summary = {
            case: _summary(results[end - count : end])
            for (case, count), end in zip(setup.counts.items(), ends, strict=True)
        }
        solvers[label] = _Solver(
            settings=dict(settings), summary=summary, results=text, seconds=seconds, jacobians=packed_jacobians(results)
        )
    plain = index.problem.equals(_row_numbers(list(setup.counts.values())))
    ids = None if plain else packed_bytes(json.dumps(index.problem.to_pylist()).encode())
    return _Suite(
        **tolerance_fields(setup.tolerance),
        cases=dict(setup.counts),
        problems=ids,
        inputs=packed([index.inputs]),
        solvers=solvers,
    )


def _summary(results: SolverResults) -> str:
    counts = np.bincount(results.outcome, minlength=len(OUTCOMES)).tolist()
    parts = [", ".join(f"{count} {name}" for name, count in zip(OUTCOMES, counts, strict=True) if count)]
    if not np.isnan(results.error).all():
        parts.append(f"worst error {np.nanmax(results.error):.0e}")
    if not np.isnan(results.iterations).all():
        parts.append(f"mean iterations {np.nanmean(results.iterations):.1f}")
    if graded := np.count_nonzero(~np.isnan(results.jacobian_loss)):
        parts.append(f"{np.count_nonzero(results.jacobian_loss <= SHARP_LOSS)} of {graded} Jacobians sharp")
    return "; ".join(parts)


def _row_numbers(counts: list[int]) -> pa.Array:
    return numbered(np.concatenate([np.arange(count, dtype=np.int64) for count in (0, *counts)]))
