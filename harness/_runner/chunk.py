"""The unit of work, here or on a cluster: one slice of a suite through the reference and every solver."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self, TypedDict

import numpy as np
import pyarrow as pa

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.geometry import geometry_of
from lambertbench._core.outcomes import OUTCOMES, SHARP_LOSS, Outcome
from lambertbench._core.problems import Floats, Integers, Mask, Problems
from lambertbench._core.tolerance import Tolerance
from lambertbench._grading.grade import Grades, grade
from lambertbench._grading.jacobians import JacobianGrades, ask_jacobians
from lambertbench._interface.answers import Answers, Reply
from lambertbench._interface.solver import CANNOT_ASK, SolveRequest, attempt
from lambertbench._reference import misses, reference, reference_jacobians
from lambertbench._runner.machine import harness_digest, this_machine
from lambertbench._runner.noise import Noise, measure_noise, rows_to_probe
from lambertbench._storage.arrow import known, numbers, words
from lambertbench._storage.manifest import MachineRecord
from lambertbench._storage.results import VELOCITIES
from lambertbench.solvers._face import BadInputError

TIMING = dict.fromkeys(("compiled", "native", "python", "interpreted", "piped"), "single")
TIMING |= {"batch": "batch_mean", "reported": "reported"}


@dataclass(frozen=True)
class Task:
    problems: Problems
    start: int
    """This is the first problem's row number in its suite."""
    solvers: tuple[ConfiguredSolver, ...]
    crash_budget: Mapping[str, int]
    tolerance: Tolerance
    keep_reference: bool
    """This says whether the reference's velocities are wanted back."""
    harness_digest: str
    probed: frozenset[str]
    """The noise of these solvers is to be measured."""
    probed_in_full: Mask


class OutcomeCounts(TypedDict):
    outcomes: dict[str, int]
    sharp: int
    timed_problems: int
    timed_seconds: float
    calibration: float | None
    could_not_be_asked: bool
    probe_died: bool
    first_refusal: str | None


class Summary(TypedDict):
    machine: MachineRecord
    fallbacks: int
    counts_by_solver: list[OutcomeCounts]


@dataclass(frozen=True)
class Chunk:
    """A chunk is what a task found. Its inputs are left out, since the suite makes them again."""

    truth: pa.Table
    verdicts: tuple[pa.Table, ...]
    """There is one table for each solver."""
    summary: Summary

    def without_noise(self, configured: int) -> Self:
        verdicts = list(self.verdicts)
        columns = {name: verdicts[configured][name] for name in verdicts[configured].column_names}
        verdicts[configured] = pa.table(columns | Noise.unmeasured(len(self.truth)).columns())
        return replace(self, verdicts=tuple(verdicts))

    def to_bytes(self) -> pa.Buffer:
        tables = (self.truth, *self.verdicts)
        columns = {f"{index} {name}": table[name] for index, table in enumerate(tables) for name in table.column_names}
        table, sink = pa.table(columns, metadata={"summary": json.dumps(self.summary)}), pa.BufferOutputStream()
        with pa.ipc.new_file(
            sink, table.schema, options=pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
        ) as file:
            file.write_table(table)
        return sink.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        table = pa.ipc.open_file(content).read_all()
        tables: dict[str, dict[str, Any]] = {}
        for key in table.column_names:
            index, name = key.split()
            tables.setdefault(index, {})[name] = table[key]
        truth, *verdicts = map(pa.table, tables.values())
        return cls(truth, tuple(verdicts), json.loads(table.schema.metadata[b"summary"]))


def work(task: Task) -> Chunk:
    if task.harness_digest != harness_digest():
        raise BadInputError(f"{this_machine()['host']} has another version of lambertbench; install the same on all")
    problems = task.problems
    geometry, truth = geometry_of(problems), reference(problems)
    positions = np.arange(task.start, task.start + len(problems))

    derivatives = reference_jacobians(problems, truth) if any(each.jacobian for each in task.solvers) else None

    def grade_rows(rows: Integers, answers: Answers) -> Grades:
        return grade(problems[rows], geometry[rows], truth[rows], answers, task.tolerance)

    verdicts, counts_by_solver = [], []
    for configured in task.solvers:
        request = SolveRequest(
            problems, geometry, configured.settings, task.crash_budget[configured.label], True, positions
        )
        answers = attempt(configured.solver, request)
        grades = grade(problems, geometry, truth, answers, task.tolerance)
        unmeasured = Noise.unmeasured(len(problems))
        noise: Noise | None = unmeasured
        if configured.label in task.probed and not answers.died.any():
            rows = rows_to_probe(task.probed_in_full, positions, answers, grades)
            noise = measure_noise(configured.solver, request, rows, grade_rows)
        jacobians = JacobianGrades.ungraded(len(problems))
        if configured.jacobian:
            jacobians = ask_jacobians(configured.solver, request, answers, derivatives)[2]
        columns = _verdict_columns(answers, grades, noise or unmeasured, TIMING[configured.solver.identity.called])
        columns |= {"jacobian_error": known(jacobians.error), "jacobian_loss": known(jacobians.loss)}
        verdicts.append(pa.table(columns | {"miss": known(_misses(problems, answers))}))
        counts_by_solver.append(_outcome_counts(answers, grades, probe_died=noise is None))
    columns = {
        "exists": numbers(truth.exists),
        "condition": known(truth.condition),
        "angle_deg": numbers(np.degrees(geometry.angle)),
    }
    if task.keep_reference:
        columns |= zip(VELOCITIES, map(numbers, (*truth.v1.T, *truth.v2.T)), strict=True)
    summary = Summary(machine=this_machine(), fallbacks=int(truth.fell_back.sum()), counts_by_solver=counts_by_solver)
    return Chunk(pa.table(columns), tuple(verdicts), summary)


def _misses(problems: Problems, answers: Answers) -> Floats:
    if answers.given.shape[1]:  # a conversion's rounding is not the solver's
        problems, answers = answers.as_given(problems)
    return misses(problems, answers.v1, answers.v2)


def _verdict_columns(answers: Answers, grades: Grades, noise: Noise, timing: str) -> dict[str, pa.Array]:
    unanswered = answers.reply != Reply.ANSWERED
    velocities = (numbers(column, unanswered) for column in (*answers.v1.T, *answers.v2.T))
    return {
        "outcome": words(OUTCOMES, grades.outcome),
        "message": pa.array(answers.message, pa.string()),
        "error": known(grades.error),
        "loss": known(grades.loss),
        "iterations": numbers(answers.iterations, answers.iterations < 0),
        "seconds": known(answers.seconds),
        "seconds_per_iteration": known(answers.seconds / np.where(answers.iterations > 0, answers.iterations, np.nan)),
        "timing": words([timing], np.zeros(len(answers), np.int8)),
        "reported_tpi": known(answers.reported_tpi),
        **dict(zip(VELOCITIES, velocities, strict=True)),
        **noise.columns(),
    }


def _outcome_counts(answers: Answers, grades: Grades, probe_died: bool) -> OutcomeCounts:
    counts = np.bincount(grades.outcome, minlength=len(OUTCOMES)).tolist()
    shares = answers.batch_share[np.isfinite(answers.batch_share)]
    calibrations = answers.calibration[np.isfinite(answers.calibration)]
    reasons = set(answers.message[answers.reply == Reply.UNSUPPORTED]) - {None}
    return OutcomeCounts(
        outcomes={outcome: count for outcome, count in zip(OUTCOMES, counts, strict=True) if count},
        sharp=int((grades.loss <= SHARP_LOSS).sum()),
        timed_problems=len(shares),
        timed_seconds=float(shares.sum()),
        calibration=float(f"{np.median(calibrations):.3g}") if len(calibrations) else None,
        could_not_be_asked=any(reason.startswith(CANNOT_ASK) for reason in reasons),
        probe_died=probe_died,
        first_refusal=next(iter(answers.message[grades.outcome == Outcome.REFUSED]), None),
    )
