"""A solver's own noise: what becomes of its answers when the last bits of a problem change.

Such a probe moves the true answer by about one rounding times the condition number, which no comparison counts, so it
is graded against the problem's own reference.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa

from lambertbench._core.geometry import Geometry, geometry_of
from lambertbench._core.hashing import input_digests, scrambled
from lambertbench._core.outcomes import OUTCOMES, SHARP_LOSS, Outcome
from lambertbench._core.problems import Columns, Floats, Integers, Mask, Problems
from lambertbench._grading.grade import Grades
from lambertbench._interface.answers import Answers, Reply
from lambertbench._interface.solver import Solver, SolveRequest, attempt
from lambertbench._runner.probing import PROBED_IN_FULL, PROBED_SHARE, PROBES, Probe
from lambertbench._storage.arrow import known, words
from lambertbench._storage.results import NOISE
from lambertbench._suites.model import Suite
from lambertbench._suites.slices import LARGEST_CHUNK


@dataclass(frozen=True)
class Noise(Columns):
    """This is what each problem's probes gave. The ranges cover those that gave an answer, and are NaN if none did."""

    outcomes: Integers
    """There is a bit for each Outcome, and none is set where the problem was not probed."""
    least_error: Floats
    most_error: Floats
    least_iterations: Floats
    most_iterations: Floats

    @classmethod
    def unmeasured(cls, count: int) -> Self:
        return cls(np.zeros(count, np.int64), *np.full((4, count), np.nan))

    def columns(self) -> dict[str, pa.Array]:
        probed = self.outcomes != 0
        sets = np.unique(self.outcomes[probed])
        names = [" ".join(name for bit, name in enumerate(OUTCOMES) if bits >> bit & 1) for bits in sets.tolist()]
        counts = (known(column).cast(pa.int64()) for column in (self.least_iterations, self.most_iterations))
        outcomes = words(names, np.searchsorted(sets, self.outcomes), ~probed)
        return dict(zip(NOISE, (outcomes, known(self.least_error), known(self.most_error), *counts), strict=True))


def cases_probed_in_full(suite: Suite, probe: Probe) -> set[str]:
    cases = sorted(suite.cases, key=lambda case: case.problems.count)
    totals = np.cumsum([case.problems.count for case in cases])
    return {case.id for case, total in zip(cases, totals, strict=True) if probe is Probe.ALL or total <= PROBED_IN_FULL}


def rows_to_probe(in_full: Mask, positions: Integers, answers: Answers, grades: Grades) -> Integers:
    """Of a large case, choose a sample that is the same in every run, and rows that differ from their neighbours."""
    tried = grades.outcome >= Outcome.CORRECT
    lot = scrambled(positions.astype(np.uint64)) / 2.0**64
    quarter = PROBED_SHARE / 4  # one quarter is drawn by lot, and one goes to each of the three kinds of oddity
    chosen = in_full | (lot < quarter)
    outcome, loss, iterations = grades.outcome, np.nan_to_num(grades.loss), answers.iterations
    with np.errstate(over="ignore"):
        oddities = (
            (outcome != np.roll(outcome, 1)).astype(int) + (outcome != np.roll(outcome, -1)),
            np.log2(np.maximum(loss / np.maximum(_beside(loss), SHARP_LOSS / 4), 1)),
            iterations - _beside(iterations.astype(np.float64)),
        )
    allowed = int(np.ceil((~in_full).sum() * quarter))
    for oddity in oddities:
        odd = np.flatnonzero(tried & ~chosen & (oddity > 0))
        chosen[odd[np.argsort(lot[odd] - oddity[odd], kind="stable")[:allowed]]] = True
    return np.flatnonzero(chosen & tried)


def measure_noise(
    solver: Solver, request: SolveRequest, rows: Integers, grade_rows: Callable[[Integers, Answers], Grades]
) -> Noise | None:
    """Return None if a probe crashed or hung. `grade_rows` grades answers as if to the problems in these rows."""
    noise, step = Noise.unmeasured(len(request.problems)), LARGEST_CHUNK // PROBES
    for start in range(0, len(rows), step):
        part = rows[start : start + step]
        repeated = np.tile(part, PROBES)
        probes = _nudged(request.problems[part], request.geometry[part])
        answers = attempt(solver, SolveRequest(*probes, request.settings, crash_budget=1))
        if answers.died.any():
            return None
        grades = grade_rows(repeated, answers)
        outcome = np.where(answers.reply == Reply.UNSUPPORTED, 0, 1 << grades.outcome.astype(np.int64))
        counted = np.where(np.isnan(grades.error) | (answers.iterations < 0), np.nan, answers.iterations)
        outcome, error, counted = (column.reshape(PROBES, -1) for column in (outcome, grades.error, counted))
        ranges = (extreme.reduce(column) for column in (error, counted) for extreme in (np.fmin, np.fmax))
        # A probe that fell outside the solver's domain says nothing, and the rest are too few to vouch for the row.
        noise[part] = Noise(np.where(outcome.all(axis=0), np.bitwise_or.reduce(outcome), 0), *ranges)
    return noise


def _nudged(problems: Problems, geometry: Geometry) -> tuple[Problems, Geometry]:
    """Make PROBES copies, in which each number of r1, r2 and tof is itself or a double beside it. Zeros stay."""
    draws = np.arange(PROBES, dtype=np.uint64)[:, None] + input_digests(problems)
    steps = scrambled(draws.ravel()).astype("<u8").view(np.uint8).reshape(-1, 8).astype(np.int64) % 3 - 1
    copies, kind = Problems.join([problems] * PROBES), Geometry.join([geometry] * PROBES)

    def moved(values: Floats, by: Integers) -> Floats:
        beside = (values.view(np.int64) + by).view(np.float64)
        return np.where((values != 0) & (beside != 0) & np.isfinite(beside), beside, values)

    r1, r2, tof = moved(copies.r1, steps[:, :3]), moved(copies.r2, steps[:, 3:6]), moved(copies.tof, steps[:, 6])
    probes = replace(copies, r1=r1, r2=r2, tof=tof)
    found = geometry_of(probes)
    # At 180°, or in a polar plane, a last bit can make it another transfer altogether: there only the time moves.
    other = (found.flaw != kind.flaw) | (found.opposite != kind.opposite) | (found.long_way != kind.long_way)
    other |= (found.turn != kind.turn) | (found.sense != kind.sense)
    r1[other], r2[other], found[other] = copies.r1[other], copies.r2[other], kind[other]
    return probes, found


def _beside(values: Floats) -> Floats:
    return np.maximum(np.roll(values, 1), np.roll(values, -1))
