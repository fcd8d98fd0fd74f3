"""How good each solver's Jacobians are, and where."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lambertbench._core.outcomes import NEAR_ERROR, SHARP_LOSS
from lambertbench.reports._content.blocks import Maps, Section, Table
from lambertbench.reports._maps.colours import colour_scale
from lambertbench.reports._statistics.rows import ANSWER_COLUMNS, Floats, floats
from lambertbench.reports._statistics.run import RunStatistics
from lambertbench.reports._statistics.work_precision import Quantiles

JACOBIAN_COLUMNS = ("outcome", "jacobian_error", "jacobian_loss")
_KINDS = {"correct": "sharp", "inaccurate": "blunt", "wrong": "wrong", "refused": "not given"}
"""Each kind is under the outcome in whose colour it is mapped."""


class JacobianStatistics:
    def __init__(self, maps: RunStatistics) -> None:
        """`maps` is empty. It is given the Jacobians' grades as if they were those of velocities."""
        self._maps = maps
        self._counts: dict[str, Counter[str]] = defaultdict(Counter)
        self._errors: dict[str, Quantiles] = defaultdict(Quantiles)

    def add(self, problems: pd.DataFrame, solved: Mapping[str, pd.DataFrame]) -> None:
        frames = {}
        for solver, frame in solved.items():
            error, loss = floats(frame, "jacobian_error"), floats(frame, "jacobian_loss")
            outcomes = _outcomes(frame, error, loss, problems["exists"].to_numpy(bool))
            self._counts[solver].update({str(name): count for name, count in outcomes.value_counts().items()})
            self._errors[solver].add(error[given := np.isfinite(error)])
            sizes = {"error": np.where(given, error, np.nan), "loss": np.where(given, loss, np.nan)}
            words = {"outcome": outcomes, "message": "These are the Jacobian's outcome, error and loss."}
            frames[solver] = pd.DataFrame({**dict.fromkeys(ANSWER_COLUMNS, np.nan), **sizes, **words})
        self._maps.add(problems, frames)

    def section(self, solvers: Sequence[str]) -> Section:
        table = pd.DataFrame(
            {
                "solver": solver,
                **{words: self._counts[solver][outcome] for outcome, words in _KINDS.items()},
                "median error": self._errors[solver].at(0.5),
                "worst error": self._errors[solver].at(1.0),
            }
            for solver in solvers
        )
        caption = (
            f"Jacobians, on the problems that have a transfer. A sharp one has a loss of at most {SHARP_LOSS:g}, "
            f"a blunt one is within {NEAR_ERROR:g}, and the rest are wrong."
        )
        tints = {"wrong": ["silent" if count else "" for count in table["wrong"]]}
        planes = [
            replace(plane, name=f"jacobian-{plane.name}", title=f"{plane.title} (Jacobians)")
            for plane in self._maps.planes()
        ]
        scales = [scale for quantity in ("error", "loss") if (scale := colour_scale(planes, quantity)).ramps]
        blocks = [Table("jacobians", caption, table, dict.fromkeys(("median error", "worst error"), ".1e"), tints)]
        key = "On these maps a sharp Jacobian counts as correct, and one that was not given as refused."
        return Section("Jacobians", (*blocks, *((key, Maps(planes, scales)) if planes and scales else ())))


def _outcomes(frame: pd.DataFrame, error: Floats, loss: Floats, exists: np.ndarray) -> "pd.Series[str]":
    declined = frame["outcome"].isin(("refused", "crashed", "timed_out")).to_numpy(bool) & exists
    rules = {
        "refused": declined | np.isinf(error),
        "correct": loss <= SHARP_LOSS,
        "inaccurate": error <= NEAR_ERROR,
        "wrong": error > NEAR_ERROR,
        "unsupported": frame["outcome"].isin(("unsupported", "skipped")).to_numpy(bool),
    }
    return pd.Series(np.select(list(rules.values()), list(rules), "degenerate"))
