"""One pair of solvers on one suite: which problems regressed or improved, in each measure."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lambertbench._compare.gate import Measure
from lambertbench._compare.rules import LEAST_NOISE, Rules, rank_change
from lambertbench._compare.run_side import SuiteProblems
from lambertbench._compare.sides import SolverResults
from lambertbench._compare.timing import TimeChange
from lambertbench._core.outcomes import OUTCOMES, Outcome
from lambertbench._core.problems import ROUNDING, Floats, Integers, Mask

ROW_MEASURES = (Measure.OUTCOMES, Measure.ACCURACY, Measure.ITERATIONS, Measure.JACOBIANS)
"""These are judged problem by problem, the gravest first."""
ROW_VERDICTS = ("regressed", "improved", "noise")
CHANGE_COLUMNS = (
    *("case", "problem", "measure", "verdict"),
    *(side + name for name in ("outcome", "error", "iterations") for side in ("base_", "")),
    *("angle_deg", "tof"),
    *("base_jacobian_error", "jacobian_error"),
)


@dataclass(frozen=True)
class VerdictCounts:
    """Problems, for one measure. `noise` counts those that look worse, but no more so than rounding can make them."""

    compared: int
    regressed: int
    improved: int
    noise: int
    lost: int = 0
    """Answers on which BASE reported the measure, and NEW does not."""

    @property
    def verdict(self) -> str:
        if self.lost and not self.regressed:
            return "inconclusive"
        return "regressed" if self.regressed else "improved" if self.improved else "unchanged"


@dataclass(frozen=True)
class SolverComparison:
    suite: str
    base_solver: str
    solver: str
    counts: Mapping[Measure, VerdictCounts]
    time: TimeChange
    rows: Integers
    """These rows of NEW's suite were compared."""
    changes: pd.DataFrame
    """They are sorted by measure and verdict, the worst first. The index is the problem's row in NEW's suite."""

    @property
    def verdicts(self) -> dict[str, str]:
        return {str(measure): count.verdict for measure, count in self.counts.items()} | {"time": self.time.verdict}

    @property
    def title(self) -> str:
        return self.solver if self.solver == self.base_solver else f"{self.base_solver} → {self.solver}"


def row_verdicts(
    base: SolverResults, new: SolverResults, rules: Rules, inputs: SuiteProblems, rows: Integers
) -> tuple[dict[Measure, VerdictCounts], pd.DataFrame]:
    """`rows` gives each result's row in `inputs`."""
    less, more = rules.worse_accuracy(base, new), rules.worse_accuracy(new, base)
    steps, extra = rank_change(base, new), new.iterations - base.iterations
    with np.errstate(all="ignore"):
        growth = new.error / np.maximum(base.error, LEAST_NOISE * ROUNDING * np.fmax(rules.condition, 1))
        # Of two problems with one change of outcome, the one with the larger error comes first.
        severity = steps + np.nan_to_num(new.error).clip(0, 1) / 2
    worse, better = rules.worse_outcome(base, new, less), rules.worse_outcome(new, base, more)
    tried = ~np.isin(np.maximum(base.outcome, new.outcome), (Outcome.DEGENERATE, Outcome.UNSUPPORTED, Outcome.SKIPPED))
    slower, quicker = rules.more_iterations(base, new), rules.more_iterations(new, base)
    masks: dict[Measure, tuple[Mask, Mask, Mask, Mask, Floats]] = {
        Measure.OUTCOMES: (tried, worse, better, steps > 0, severity),
        Measure.ACCURACY: (~np.isnan(np.maximum(base.error, new.error)), less, more, growth > rules.factor, growth),
        Measure.ITERATIONS: (~np.isnan(extra), slower, quicker, extra > 0, extra),
    }
    has_jacobian, had_jacobian = ~np.isnan(new.jacobian_loss), ~np.isnan(base.jacobian_loss)
    if had_jacobian.any() or has_jacobian.any():
        with np.errstate(all="ignore"):
            growth = new.jacobian_loss / np.maximum(base.jacobian_loss, LEAST_NOISE)
        worse, better = rules.worse_jacobian(base, new), rules.worse_jacobian(new, base)
        masks[Measure.JACOBIANS] = (had_jacobian & has_jacobian, worse, better, growth > rules.factor, growth)
    counts, picks = {}, []
    for measure, (compared, regressed, improved, looks_worse, size) in masks.items():
        groups = [np.flatnonzero(group) for group in (regressed, improved, looks_worse & ~regressed)]
        counts[measure] = VerdictCounts(int(compared.sum()), *map(len, groups))
        for group, sign in zip(groups, (-1, 1, -1), strict=True):
            picks.append(group[np.argsort(sign * size[group], kind="stable")])
    lost = ~np.isnan(base.iterations) & np.isnan(new.iterations) & ~np.isnan(new.error)
    counts[Measure.ITERATIONS] = replace(counts[Measure.ITERATIONS], lost=int(lost.sum()))
    if Measure.JACOBIANS in counts:
        lost = had_jacobian & ~has_jacobian & ~np.isnan(new.error)
        counts[Measure.JACOBIANS] = replace(counts[Measure.JACOBIANS], lost=int(lost.sum()))
    return counts, _changes(picks, base, new, inputs, rows)


def _changes(
    picks: list[Integers], base: SolverResults, new: SolverResults, inputs: SuiteProblems, rows: Integers
) -> pd.DataFrame:
    picked = np.concatenate(picks)
    measure, verdict = np.divmod(np.repeat(np.arange(len(picks)), list(map(len, picks))), len(ROW_VERDICTS))
    index, rows = inputs.index, rows[picked]

    def words(codes: Integers, vocabulary: tuple[str, ...]) -> "pd.Categorical[str]":
        return pd.Categorical.from_codes(codes, pd.Index(list(map(str, vocabulary))))

    columns = (
        words(index.case[rows], index.cases),
        index.problem.take(rows).to_pandas().array,
        words(measure, ROW_MEASURES),
        words(verdict, ROW_VERDICTS),
        *(words(side.outcome[picked].astype(np.int64), OUTCOMES) for side in (base, new)),
        *(side.error[picked] for side in (base, new)),
        *(side.iterations[picked] for side in (base, new)),
        inputs.angle_deg[rows],
        inputs.problems.tof[rows],
        *(side.jacobian_error[picked] for side in (base, new)),
    )
    return pd.DataFrame(dict(zip(CHANGE_COLUMNS, columns, strict=True)), index=rows, copy=False)
