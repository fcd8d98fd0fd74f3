"""One plane for the problems that lie on no grid, placed by angle and by time against the parabolic."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lambertbench._core.text import counted
from lambertbench.reports._maps.axis_scale import ANGLE, TITLES, AxisScale
from lambertbench.reports._maps.planes import PARABOLA, PIXEL, Layer, Plane
from lambertbench.reports._statistics.rows import AnswerRows, Array, ProblemRows, log_of, problem_record
from lambertbench.reports._statistics.worst_rows import WorstRows

_COLUMNS, _MOST_ROWS = 72, 40
"""Cells of 5° and about as tall are large enough to see and to click."""
_STEPS_A_DECADE, _DECADES = 20, 16
"""The range of times is not known until the end, so rows are kept in fine steps, this far each side of the parabola."""
_PARABOLA = _STEPS_A_DECADE * _DECADES


class ScatterMap:
    def __init__(self) -> None:
        self._worst: dict[str, WorstRows] = defaultdict(lambda: WorstRows(2 * _PARABOLA * _COLUMNS))
        self._count = 0
        self._records: dict[tuple[str, str, str], tuple[int, dict[str, Any]]] = {}

    def add(self, problems: ProblemRows, answers: Mapping[str, AnswerRows], rows: Array) -> None:
        step = np.floor(log_of(problems.parabolic_share[rows]) * _STEPS_A_DECADE) + _PARABOLA
        column = np.nan_to_num(problems.angle[rows]) * _COLUMNS // 360
        slots = (step.clip(0, 2 * _PARABOLA - 1) * _COLUMNS + column.clip(0, _COLUMNS - 1)).astype(np.int64)
        self._count += len(rows)
        for solver, solved in answers.items():
            self._worst[solver].offer(solved, rows, slots, solved.badness[rows])

    def planes(self) -> list[Plane]:
        if not self._count:
            return []
        kept = {solver: worst.rows() for solver, worst in self._worst.items()}
        steps = np.concatenate([rows["slot"] // _COLUMNS - _PARABOLA for rows in kept.values()])
        low, high = min(steps.min(), -_STEPS_A_DECADE // 2), max(steps.max(), _STEPS_A_DECADE)
        merged = math.ceil((high - low + 1) / _MOST_ROWS)
        bottom, top = low // merged, high // merged
        layers = {}
        for solver, rows in kept.items():
            step, column = np.divmod(rows["slot"].to_numpy(), _COLUMNS)
            places, worst = np.unique(((step - _PARABOLA) // merged - bottom) * _COLUMNS + column, return_index=True)
            layers[solver] = layer = Layer(np.zeros((top - bottom + 1, _COLUMNS), PIXEL))
            pixels, rows = layer.pixels.reshape(-1), rows.iloc[worst]
            with np.errstate(over="ignore"):
                for name in ("badness", "outcome", "error", "loss", "condition", "iterations", "seconds"):
                    pixels[name][places] = rows[name]
            pixels["message"][places] = [layer.message_code(message) for message in rows["message"]]
            pixels["cell"][places] = self._numbers(rows)
        x = AxisScale(ANGLE, (np.arange(_COLUMNS) + 0.5) * 360 / _COLUMNS)
        y = AxisScale(
            TITLES["time_over_parabolic"], 10 ** ((np.arange(bottom, top + 1) + 0.5) * merged / _STEPS_A_DECADE)
        )
        level = y.fraction(np.ones(1))[0]
        line = np.array([[0, level], [1, level]])
        note = (
            f"{counted(self._count, 'problem')}, of any radius ratio and revolution count. Each cell shows its worst."
        )
        return [Plane("scattered", "Problems on no grid", note, x, y, layers, {PARABOLA: line}, self)]

    def describe(self, plane: Plane) -> tuple[dict[str, Any], dict[str, dict[str, Array]]]:
        arrays = {solver: {"cell": layer.pixels["cell"]} for solver, layer in plane.layers.items()}
        return {"problems": [record for _, record in self._records.values()]}, arrays

    def _numbers(self, rows: pd.DataFrame) -> list[int]:
        """Find where their problems stand in the page's list. Most are there already, from another solver."""
        keys = list(zip(*(rows[name].tolist() for name in ("suite", "case", "problem")), strict=True))
        new = [position for position, key in enumerate(keys) if key not in self._records]
        for position, row in zip(new, rows.iloc[new].to_dict("records"), strict=True):
            self._records.setdefault(keys[position], (len(self._records), problem_record(row)))
        return [self._records[key][0] for key in keys]
