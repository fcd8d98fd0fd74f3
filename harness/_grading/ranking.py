"""Putting solvers in order."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from lambertbench._core.outcomes import GOOD, OUTCOMES, SHARP_LOSS, SILENT_FAILURES, Outcome
from lambertbench._core.problems import Codes, Floats, Integers, Mask
from lambertbench._core.text import listed
from lambertbench._storage.manifest import Manifest, SolverRecord
from lambertbench._storage.results import codes_in
from lambertbench._storage.run import Run, chunks_of

TOLERANCES = ("atol", "rtol")

_FULL, _NOT_SHARP, _INACCURATE, _SILENT = 100, 90, 50, -400
"""A silent failure loses as many points as five refusals, since nothing warns its user."""
_BY_OUTCOME = dict.fromkeys(GOOD, _FULL) | {"inaccurate": _INACCURATE} | dict.fromkeys(SILENT_FAILURES, _SILENT)
_POINTS = np.array([_BY_OUTCOME.get(outcome, 0) for outcome in OUTCOMES], np.float64)
_POINTS_RULE = (
    f"The score is a mean of points: {_FULL} for a sharp answer, {_NOT_SHARP} for another correct one, {_INACCURATE} "
    f"for an inaccurate one, 0 for a refusal, a crash or an unsupported problem, and {_SILENT} for a silent failure."
)

_Group = str | tuple[str, str | None]
"""A group is a regime or a use; or else a suite with one of its cases, or with None for all its single problems."""


def count(solver: SolverRecord, *outcomes: str) -> int:
    return sum(solver["outcomes"].get(outcome, 0) for outcome in outcomes)


def graded(solver: SolverRecord) -> int:
    """Count the problems that a solver is judged on: `unsupported` ones too, so that claiming less gains nothing."""
    return sum(solver["outcomes"].values()) - count(solver, "degenerate")


def seconds_per_solve(solver: SolverRecord) -> float | None:
    """Return the mean time of a solve, from the throughput over whole batches."""
    return solver["timed_seconds"] / solver["timed_problems"] if solver["timed_problems"] else None


def settings_advice(manifest: Manifest) -> str | None:
    """Warn if the order may be the doing of tolerances that the solvers' authors did not choose."""
    if len(manifest["solvers"]) < 2:
        return None
    given = {
        label for suite in manifest["suites"] for label, own in suite["settings"].items() if own.keys() & TOLERANCES
    }
    labels = [
        solver["label"]
        for solver in manifest["solvers"]
        if solver["label"] in given and solver["called"] != "compiled" and "best_settings" not in solver
    ]
    cure = "--best-settings gives each solver the best of a few, its defaults among them."
    return f"{listed(labels)} ran at the suite's tolerances, which can decide a ranking; {cure}" if labels else None


def merit(outcome: Codes | Integers, loss: Floats, exists: Mask) -> Floats:
    """Return the points that each answer earns."""
    points = _POINTS[outcome]
    points[(outcome == Outcome.CORRECT) & (loss > SHARP_LOSS)] = _NOT_SHARP
    # Where there is no transfer, saying nothing is as good as refusing, so that refusing everything gains nothing.
    points[(outcome == Outcome.UNSUPPORTED) & ~exists] = _FULL
    return points


@dataclass(frozen=True)
class Standing:
    solver: SolverRecord
    score: float
    """The score is NaN if the run graded nothing."""


@dataclass(frozen=True)
class Ranking:
    standings: tuple[Standing, ...]
    """The best comes first."""
    rule: str


_rankings: WeakKeyDictionary[Run, Ranking] = WeakKeyDictionary()


def ranking(run: Run) -> Ranking:
    """Rank from the results, so that a stored run of any age is ranked alike. They are read only once."""
    if run not in _rankings:
        _rankings[run] = _ranking(run)
    return _rankings[run]


def _ranking(run: Run) -> Ranking:
    points, sizes = _group_totals(run)
    regimes = [group for group in sizes if isinstance(group, str)]
    cases = [group for group in sizes if not isinstance(group, str)]

    def score(solver: SolverRecord, groups: Sequence[_Group]) -> float:
        means = [points[solver["label"], group] / sizes[group] for group in groups]
        return round(math.fsum(means) / len(means), 9) if means else math.nan

    def order(solver: SolverRecord) -> tuple[float, ...]:
        scores = (-score(solver, groups) for groups in (regimes, cases) if groups)
        return not count(solver, *GOOD, "inaccurate"), *scores

    solvers = sorted(run.manifest["solvers"], key=order)
    weights = "Every case weighs the same, whatever its size."
    if regimes:
        weights = "Every regime and use weighs the same" + (
            "; grids and other cases only break ties." if cases else "."
        )
    return Ranking(tuple(Standing(s, score(s, regimes or cases)) for s in solvers), f"{_POINTS_RULE} {weights}")


def _group_totals(run: Run) -> tuple[dict[tuple[str, _Group], float], dict[_Group, int]]:
    """Add up each solver's points in each group, and the group's graded problems. One not given earns nothing."""
    points: dict[tuple[str, _Group], float] = defaultdict(float)
    sizes: dict[_Group, int] = defaultdict(int)
    singles = {(suite["name"], c["id"]) for suite in run.manifest["suites"] for c in suite["cases"] if c["count"] == 1}
    for problems, answers in chunks_of(run, ("suite", "case", "regime", "exists"), ("outcome", "loss")):
        suite, exists = problems["suite"][0].as_py(), problems["exists"].to_numpy().astype(bool)
        by_case, by_regime = (
            problems[name].combine_chunks().dictionary_encode(null_encoding="encode") for name in ("case", "regime")
        )
        groups: list[_Group] = [
            (suite, None if (suite, case) in singles else case) for case in by_case.dictionary.to_pylist()
        ]
        names, regime = by_regime.dictionary.to_pylist(), by_regime.indices.to_numpy()
        has_regime = np.array([bool(name) for name in names])[regime]
        place = np.where(has_regime, len(groups) + regime, by_case.indices.to_numpy())
        outcomes = {solver: codes_in(own["outcome"], OUTCOMES) for solver, own in answers.items()}
        is_graded = next(iter(outcomes.values())) != Outcome.DEGENERATE  # the same for every solver
        for group, size in zip([*groups, *names], np.bincount(place, is_graded), strict=False):
            if size:
                sizes[group] += int(size)
        for solver, outcome in outcomes.items():
            earned = merit(outcome, answers[solver]["loss"].to_numpy(), exists)
            for group, total in zip([*groups, *names], np.bincount(place, earned), strict=False):
                points[solver, group] += float(total)
    return points, sizes
