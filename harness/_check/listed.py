"""What the solver made of the problems of a check's run, read back from its results."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lambertbench._core.geometry import length
from lambertbench._core.outcomes import OUTCOMES
from lambertbench._core.problems import Floats, Integers, Mask
from lambertbench._grading.distance import relative_error
from lambertbench._grading.speeds import errors_m_s
from lambertbench._hunt.trials import Trials, trial_condition
from lambertbench._interface.units import SolverUnits
from lambertbench._reference import reference
from lambertbench._storage.results import INPUT_COLUMNS, VELOCITIES, codes_in, problems_in, velocities_in
from lambertbench._storage.run import Run

LABELS = ("suite", "case", "problem")
_GRADES = ("outcome", "message", "error", "loss", "condition", "exists", "iterations")


@dataclass(frozen=True)
class ListedTrials:
    """There is a row for each of the solver's rows in the results, in their order."""

    trials: Trials
    labels: pa.Table
    case: Integers
    """This is the position of each problem's case among all those of the run."""
    error_m_s: Floats
    """It is NaN where the case has no units, or there is no error."""
    speed_m_s: Floats
    """Likewise, the larger of the two true speeds."""

    @classmethod
    def as_stored(cls, run: Run, label: str) -> Self:
        """Read what the results hold, which is without the errors in m/s and those of each end."""
        rows = pa.concat_tables(run.batches([*LABELS, *INPUT_COLUMNS, *_GRADES, *VELOCITIES], solver=label))
        trials = Trials.unasked(problems_in(rows))
        trials.outcome[:] = codes_in(rows["outcome"], OUTCOMES)
        trials.iterations[:] = rows["iterations"].fill_null(-1).to_numpy()
        trials.v1[:], trials.v2[:] = velocities_in(rows)
        for name in ("message", "error", "loss", "condition", "exists"):
            getattr(trials, name)[:] = rows[name].to_numpy()
        cases = [case for suite in run.manifest["suites"] for case in suite["cases"]]
        case = np.repeat(np.arange(len(cases)), [each["count"] for each in cases])
        return cls(trials, rows.select(LABELS), case, *np.full((2, len(trials)), np.nan))

    @classmethod
    def of(cls, run: Run, label: str, units: SolverUnits | None) -> Self:
        listed = cls.as_stored(run, label)
        has_units = [case["units"] is not None for suite in run.manifest["suites"] for case in suite["cases"]]
        listed._add_errors(np.array(has_units)[listed.case], units or SolverUnits())
        return listed

    def _add_errors(self, has_units: Mask, units: SolverUnits) -> None:
        """As in the run, a conversion to the solver's units is not charged to it."""
        trials = self.trials
        rows = np.flatnonzero(trials.graded & (has_units | trials.faulty))
        given, pace = units.given(trials.problems[rows])
        truth = reference(given)
        v1, v2 = trials.v1[rows] / pace[:, None], trials.v2[rows] / pace[:, None]
        v2 = np.where(np.isfinite(trials.error[rows])[:, None] & np.isnan(v2), truth.v2, v2)  # it returns v1 alone
        ends = relative_error(v1, truth.v1, truth.v1_tail), relative_error(v2, truth.v2, truth.v2_tail)
        trials.end_errors[rows], trials.condition[rows] = np.column_stack(ends), trial_condition(given, truth)
        scale = np.where(has_units[rows], pace, np.nan)
        self.error_m_s[rows] = np.where(np.isnan(trials.error[rows]), np.nan, scale * errors_m_s(v1, v2, truth))
        self.speed_m_s[rows] = 1000 * scale * np.maximum(length(truth.v1), length(truth.v2))

    def name_of(self, row: int) -> str:
        [names] = self.labels.slice(row, 1).to_pylist()
        return str(names["case"]) if (self.case == self.case[row]).sum() == 1 else f"{names['case']}/{names['problem']}"

    def in_suite(self, suite: str, case: str | None = None) -> Mask:
        rows: NDArray[np.bool_] = pc.equal(self.labels["suite"], suite).to_numpy()
        return rows if case is None else rows & pc.equal(self.labels["case"], case).to_numpy()
