"""Holding on to the worst rows of a stream."""

import numpy as np
import pandas as pd

from lambertbench.reports._statistics.rows import AnswerRows, Array, Floats

_MOST_PARTS = 16
"""Beaten rows are cleared out after so many chunks, which bounds the memory."""


class WorstRows:
    """The worst row that has been offered for each of a fixed number of slots."""

    def __init__(self, slots: int) -> None:
        self._worst = np.full(slots, -np.inf)
        self._parts: list[dict[str, Array]] = []

    def __bool__(self) -> bool:
        return bool(self._parts)

    def offer(self, answers: AnswerRows, rows: Array, slots: Array, badness: Floats) -> None:
        before = self._worst[slots]
        np.maximum.at(self._worst, slots, badness)
        leading = np.flatnonzero((badness == self._worst[slots]) & (badness > before))
        leading = leading[np.unique(slots[leading], return_index=True)[1]]
        if not leading.size:
            return
        columns = answers.problems.columns | {"message": answers.frame["message"].array}
        columns |= {name: getattr(answers, name) for name in ("outcome", "error", "loss", "iterations", "seconds")}
        part = {name: np.asarray(column[rows[leading]]) for name, column in columns.items()}
        self._parts.append(part | {"slot": slots[leading], "badness": badness[leading]})
        if len(self._parts) > _MOST_PARTS:
            self._parts = [self._unbeaten()]

    def rows(self) -> pd.DataFrame:
        """Give the rows, the worst first. `outcome` holds codes."""
        return pd.DataFrame(self._unbeaten()).sort_values("badness", ascending=False, kind="stable", ignore_index=True)

    def _unbeaten(self) -> dict[str, Array]:
        columns = {name: np.concatenate([part[name] for part in self._parts]) for name in self._parts[0]}
        unbeaten = columns["badness"] == self._worst[columns["slot"]]
        return {name: column[unbeaten] for name, column in columns.items()}
