"""Regressions and gaps, in words that say where."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lambertbench._compare.gate import Measure
from lambertbench._compare.matching import Gap
from lambertbench._compare.verdicts import SolverComparison
from lambertbench._core.text import counted

_WORST_LISTED = 5
"""A regression keeps so many of its problems as examples, and counts the rest."""


@dataclass(frozen=True)
class Regression:
    """The regressions of one solver, in one measure and one case. Time is judged over a whole suite."""

    match: SolverComparison
    measure: Measure
    case: str | None = None
    count: int = 0
    angle_deg: tuple[float, float] | None = None
    tof: tuple[float, float] | None = None
    worst: tuple[dict[str, Any], ...] = ()
    rows: tuple[int, ...] = ()
    """Where the worst are in NEW's suite."""

    @property
    def sentence(self) -> str:
        match = self.match
        if not (self.angle_deg and self.tof):
            return f"{match.title} on {match.suite}: time regressed, {match.time.ratio:.2f} times slower."
        worst, which = self.worst[0], "Worst: problem" if self.count > 1 else "Problem"
        return (
            f"{match.title} on {match.suite}, case {self.case}: {self.measure} regressed "
            f"on {counted(self.count, 'problem')}, at angle {_span(self.angle_deg, '°')} and tof {_span(self.tof)}. "
            f"{which} {worst['problem']}, {change_words(self.measure, worst)}."
        )


def regressions_of(match: SolverComparison) -> Iterator[Regression]:
    regressed = match.changes[match.changes["verdict"] == "regressed"]
    groups = regressed.groupby(["measure", "case"], observed=True, sort=False)
    worst: dict[Any, dict[int, dict[str, Any]]] = {}
    heads = groups.head(_WORST_LISTED).drop(columns="verdict")
    for row, record in zip(heads.index.tolist(), _records(heads), strict=True):
        worst.setdefault((record.pop("measure"), record.pop("case")), {})[row] = record
    extents = pd.concat([groups["angle_deg"].agg(["min", "max"]), groups["tof"].agg(["min", "max", "size"])], axis=1)
    for (measure, case), (low, high, shortest, longest, count) in zip(
        extents.index, extents.to_numpy().tolist(), strict=True
    ):
        rows, records = zip(*worst[measure, case].items(), strict=True)
        yield Regression(match, Measure(measure), case, int(count), (low, high), (shortest, longest), records, rows)
    if match.time.verdict == "regressed":
        yield Regression(match, Measure.TIME)


def gap_sentence(gap: Gap) -> str:
    what = {"missing": "Missing from NEW", "added": "Added in NEW", "inputs_changed": "Inputs changed"}[gap.kind]
    if gap.solver is not None:
        return f"{what}: solver {gap.solver}, in {gap.suite}."
    if gap.case is None:
        return f"{what}: suite {gap.suite}, of {counted(gap.count, 'problem')}."
    ids = ", ".join(gap.problems) + (", ..." if gap.count > len(gap.problems) else "")
    return f"{what}: {counted(gap.count, 'problem')} of {gap.suite}, case {gap.case} ({ids})."


def _records(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Give the rows as strict JSON holds them, with null for a number that is not finite."""
    for row in table.to_dict("records"):
        plain = {str(name): None if _is_unknown(value) else value for name, value in row.items()}
        yield plain | {name: int(count) for name in ("base_iterations", "iterations") if (count := plain[name])}


def _is_unknown(value: Any) -> bool:
    return isinstance(value, float) and not math.isfinite(value)


def change_words(measure: Measure, row: dict[str, Any]) -> str:
    if measure is Measure.OUTCOMES:
        return f"{row['base_outcome']} → {row['outcome']}"
    if measure is Measure.ACCURACY:
        return f"error {row['base_error']:.1e} → {row['error'] or math.inf:.1e}"
    if measure is Measure.JACOBIANS:
        after = "no Jacobian" if row["jacobian_error"] is None else f"{row['jacobian_error']:.1e}"
        return f"error {row['base_jacobian_error']:.1e} → {after}"
    return f"{row['base_iterations']:g} → {row['iterations']:g} iterations"


def _span(ends: tuple[float, float], unit: str = "") -> str:
    return " to ".join(dict.fromkeys(f"{end:.6g}{unit}" for end in ends))
