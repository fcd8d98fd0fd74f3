"""Comparing two sides: match their suites, solvers and problems, and give each pair its verdicts."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np

from lambertbench._compare.baseline import Baseline
from lambertbench._compare.comparison import ComparisonDetails
from lambertbench._compare.gate import Gate
from lambertbench._compare.matching import Gap, check_pairs, match_problems, match_solvers
from lambertbench._compare.neighbours import Neighbours
from lambertbench._compare.rules import Rules
from lambertbench._compare.run_side import RunSide
from lambertbench._compare.sides import Side, SolverResults
from lambertbench._compare.timing import TimeChange, time_change
from lambertbench._compare.verdicts import SolverComparison, row_verdicts
from lambertbench._core.outcomes import Outcome
from lambertbench._core.tolerance import tolerance_in_words
from lambertbench._storage.run import Run, open_run
from lambertbench.solvers._face import BadInputError

RunOrPath = Run | str | os.PathLike[str]


def pairs_from(texts: Iterable[str], base: RunOrPath) -> dict[str, str]:
    """Each text is A=B. A label may itself hold an equals sign, so it is cut after a label that BASE has."""
    labels, pairs = sorted(open_side(base).timing, key=len, reverse=True), {}
    for text in texts:
        first = next((label for label in labels if text.startswith(f"{label}=")), text.partition("=")[0])
        if not first or not text[len(first) + 1 :] or first in pairs:
            raise BadInputError(f"--pair takes BASE_LABEL=NEW_LABEL, and each BASE_LABEL once, not {text!r}")
        pairs[first] = text[len(first) + 1 :]
    return pairs


def open_side(source: RunOrPath) -> Side:
    if isinstance(source, Run):
        return RunSide(source)
    if not isinstance(source, (str, os.PathLike)):
        raise BadInputError(f"a run, a run directory or a baseline is needed, not {source!r}")
    path = Path(source)
    if not path.exists():
        raise BadInputError(f"{path} was not found; it should be a run directory or a baseline")
    return RunSide(open_run(path)) if path.is_dir() else Baseline(path)


def compare_sides(
    base_source: RunOrPath, new_source: RunOrPath, pairs: Mapping[str, str] | None, gate: Gate
) -> ComparisonDetails:
    base, new = open_side(base_source), open_side(new_source)
    if not isinstance(new, RunSide):
        raise BadInputError(f"{new.name} is a baseline, which can only be BASE; NEW must be a run directory")
    labelled = isinstance(pairs, Mapping) and all(isinstance(label, str) for pair in pairs.items() for label in pair)
    if pairs is not None and not labelled:
        raise BadInputError(f"pairs is a dict from labels of base to labels of new, not {pairs!r}")
    check_pairs(pairs or {}, base, new)
    matches: list[SolverComparison] = []
    notes: list[str] = []
    gaps = [
        Gap(kind, name, count=sum(setup.counts.values()))
        for kind, side, other in (("missing", base, new), ("added", new, base))
        for name, setup in side.suites.items()
        if name not in other.suites
    ]
    for suite in new.suites:
        if suite not in base.suites:
            continue
        inputs = new.suite_problems(suite)
        solvers, solver_gaps = match_solvers(suite, base, new, pairs)
        base_rows, rows, problem_gaps = match_problems(suite, base.problem_index(suite), inputs.index)
        gaps += solver_gaps + problem_gaps
        shapes = {case: tuple(map(len, axes.values())) for case, axes in new.axes[suite].items()}
        rules = Rules(inputs.condition[rows], Neighbours(inputs, rows, shapes), gate.factor)
        for base_label, label in solvers:
            before, after = base.results(suite, base_label)[base_rows], new.results(suite, label)[rows]
            time = _time((base, base_label, before), (new, label, after), gate.time_ratio)
            counts, changes = row_verdicts(before, after, rules, inputs, rows)
            matches.append(SolverComparison(suite, base_label, label, counts, time, rows, changes))
        notes += _changed_setup(suite, base, new, solvers)
    return ComparisonDetails(base.name, new, matches, gaps, notes, gate.measures)


def _time(
    base: tuple[Side, str, SolverResults], new: tuple[Side, str, SolverResults], least_ratio: float
) -> TimeChange:
    (base_side, base_label, before), (new_side, label, after) = base, new
    if base_side.machine != new_side.machine:
        return TimeChange("inconclusive", reason="different machines")
    if base_side.timing[base_label] != new_side.timing[label]:
        return TimeChange("inconclusive", reason="timed in different ways")
    alike = (before.outcome == Outcome.REFUSED) == (after.outcome == Outcome.REFUSED)  # giving up is not speed
    base_seconds = np.where(alike, before.seconds, np.nan)
    return time_change(base_seconds, after.seconds, after.calibration / before.calibration, least_ratio)


def _changed_setup(suite: str, base: Side, new: Side, solvers: list[tuple[str, str]]) -> Iterator[str]:
    before, after = base.suites[suite], new.suites[suite]
    if before.tolerance != after.tolerance:
        old_words, new_words = tolerance_in_words(before.tolerance), tolerance_in_words(after.tolerance)
        yield f"The tolerance of {suite} changed from {old_words} to {new_words}."
    for base_label, label in solvers:
        if (was := before.settings[base_label]) != (now := after.settings[label]):
            yield f"The settings of {label} in {suite} changed from {was} to {now}."
