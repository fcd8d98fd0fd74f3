"""The worst regressions as a suite of their own."""

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from lambertbench._adapters.naming import spec_seen_from
from lambertbench._compare.comparison import ComparisonDetails
from lambertbench._compare.regressions import Regression, change_words
from lambertbench._core.tolerance import Speed, Tolerance, relative_or_default
from lambertbench._suites.limits import NAME_CHARACTERS
from lambertbench._suites.writing import case_entry, suite_text

HEADER = "# The worst regressions that `lambertbench compare` found, bit for bit."
_UNNAMED = "# A function, or graded answers, cannot be named in a suite: give `run` the solver with --solver."
_MOST_CASES = 50
"""The suite is for a person to read and debug."""


def regression_suite(details: ComparisonDetails, folder: Path) -> str | None:
    """Take the worst problem of every regression, then the second worst, and so on. `folder` will hold the suite."""
    chosen: dict[tuple[str, int], tuple[Regression, dict[str, Any]]] = {}
    for rank in zip_longest(
        *(zip(regression.rows, regression.worst, strict=True) for regression in details.regressions)
    ):
        for regression, pick in zip(details.regressions, rank, strict=True):
            if pick and len(chosen) < _MOST_CASES:
                chosen.setdefault((regression.match.suite, pick[0]), (regression, pick[1]))
    if not chosen:
        return None
    entries: dict[str, dict[str, Any]] = {}
    suites = list(dict.fromkeys(suite for suite, _ in chosen))
    for suite in suites:
        problems = details.new.suite_problems(suite).problems
        for (owner, row), (regression, change) in chosen.items():
            if owner == suite:
                name = f"{suite + '/' if len(suites) > 1 else ''}{regression.case}/{change['problem']}"
                name = name[: NAME_CHARACTERS - len(f" ({_MOST_CASES})")]
                if name in entries:
                    name += f" ({len(entries)})"
                source = f"{regression.match.solver}: {change_words(regression.measure, change)}"
                entries[name] = case_entry(name, problems, row) | {"source": source}
    solvers = list(_solvers(details, [regression for regression, _ in chosen.values()], folder))
    shared = {
        name: value
        for name, value in solvers[0]["settings"].items()
        if all(solver["settings"].get(name) == value for solver in solvers)
    }
    for solver in solvers:
        solver["settings"] = {name: value for name, value in solver["settings"].items() if name not in shared}
    named = [{key: value for key, value in solver.items() if value} for solver in solvers if solver["solver"]]
    tolerance = _strictest([details.new.suites[suite].tolerance for suite in suites])
    comments = [HEADER, _UNNAMED] if len(named) < len(solvers) else [HEADER]
    return "\n".join([*comments, suite_text("regressions", entries.values(), named, shared, tolerance)])


def _strictest(tolerances: list[Tolerance]) -> Tolerance:
    """A speed will do only if every suite has one, since only then is every problem sure to have units."""
    speeds = [each for each in tolerances if isinstance(each, Speed)]
    return min(speeds) if len(speeds) == len(tolerances) else min(map(relative_or_default, tolerances))


def _solvers(details: ComparisonDetails, regressions: list[Regression], folder: Path) -> Iterator[dict[str, Any]]:
    """A solver that had other settings in another suite is entered once with each."""
    seen: dict[str, list[Any]] = {}
    for regression in regressions:
        suite, label = regression.match.suite, regression.match.solver
        settings, earlier = details.new.suites[suite].settings[label], seen.setdefault(label, [])
        if settings not in earlier:
            spec = details.new.specs[label]
            yield {
                "solver": spec and spec_seen_from(folder, spec, details.new.folders[suite]),
                "label": f"{label} ({suite})" if earlier else None if label == spec and ":" not in spec else label,
                "settings": settings,
            }
            earlier.append(settings)
