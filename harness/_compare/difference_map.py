"""The panels of the difference map."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from lambertbench._compare.comparison import ComparisonDetails
from lambertbench._compare.run_side import SuiteProblems
from lambertbench._compare.verdicts import SolverComparison
from lambertbench._core.geometry import geometry_of, parabolic_time
from lambertbench._core.problems import Codes, Integers
from lambertbench.reports._face import STATES, LatticePanel, ScatterPanel, difference_map

_MOST_PANELS = 12
"""So many panels are still legible in one picture."""

_Axes = Mapping[str, Mapping[str, Sequence[Any]]]
"""This gives the values along each axis of each case."""


def map_file(details: ComparisonDetails, format: str) -> bytes:
    """Panels with the most regressions come first. Those where nothing changed are drawn only if all are so."""
    suite_problems = cache(details.new.suite_problems)
    axes = details.new.axes
    candidates = []
    for match in details.matches:
        counts = details.new.suites[match.suite].counts
        states = _states(match, sum(counts.values()))
        for case, rows in _parts(counts, axes[match.suite]):
            own = states[rows]
            weight = [int(np.count_nonzero(own >= STATES.index(state))) for state in ("iterations", "improved")]
            candidates.append((weight, match, case, rows, own))
    candidates.sort(key=lambda candidate: candidate[0], reverse=True)
    wanted = [candidate for candidate in candidates if any(candidate[0])] or candidates
    panels = [
        _panel(match, suite_problems(match.suite), axes[match.suite], case, rows, own)
        for _, match, case, rows, own in wanted[:_MOST_PANELS]
    ]
    return difference_map(panels, len(wanted) - len(panels), format)


def _states(match: SolverComparison, count: int) -> Codes:
    states, changes = np.full(count, STATES.index("not compared"), np.int8), match.changes
    states[match.rows] = STATES.index("unchanged")
    states[changes.index[changes["verdict"] == "improved"]] = STATES.index("improved")
    for state in ("iterations", "accuracy", "outcomes"):
        states[changes.index[(changes["verdict"] == "regressed") & (changes["measure"] == state)]] = STATES.index(state)
    return states


def _parts(counts: Mapping[str, int], axes: _Axes) -> Iterator[tuple[str | None, Integers]]:
    """Yield the rows of each case that fills a plane, and then those of all the others together."""
    start, loose = 0, []
    for case, count in counts.items():
        rows = np.arange(start, start := start + count)
        if sum(len(values) > 1 for values in axes[case].values()) > 1:
            yield case, rows
        else:
            loose.append(rows)
    if loose:
        yield None, np.concatenate(loose)


def _panel(
    match: SolverComparison, inputs: SuiteProblems, axes: _Axes, case: str | None, rows: Integers, states: Codes
) -> LatticePanel | ScatterPanel:
    if case is not None:
        return LatticePanel(match.title, f"{match.suite}, {case}", states, axes[case], inputs.cell[rows])
    problems = inputs.problems[rows]
    with np.errstate(all="ignore"):
        time = problems.tof / parabolic_time(problems, geometry_of(problems))
    return ScatterPanel(match.title, match.suite, states, inputs.angle_deg[rows], time)
