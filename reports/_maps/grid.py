"""Pooling a grid's rows into planes, a chunk at a time."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lambertbench._core.text import counted
from lambertbench.reports._maps.lattice import ANGLE_AXIS, RATIO_AXIS, TIME_AXIS, Lattice
from lambertbench.reports._maps.planes import PIXEL, Layer, Plane
from lambertbench.reports._statistics.rows import AnswerRows, Array, Floats, ProblemRows, floats, problem_record

_TIMES = {
    "tof": "flight time {} TU",
    "time_gooding": "Gooding's time {}",
    "time_over_parabolic": "{} times the parabolic time",
    "time_over_minimum": "{} times the minimum time",
}


class GridMaps:
    def __init__(self, lattice: Lattice, zoom: float = 1.0) -> None:
        self._lattice, self._shape = lattice, lattice.shape(zoom)
        self._layers: dict[str, Layer] = {}
        self._shared: dict[str, Any] = {}
        # Cells that differ only in time lie on one spoke, and share r2.
        self._spokes = np.zeros((len(lattice.axes[RATIO_AXIS]) * len(lattice.axes[ANGLE_AXIS]), 3))

    def add(self, problems: ProblemRows, answers: Mapping[str, AnswerRows], rows: Array, cells: Array) -> None:
        """Take these rows, which are these cells of the lattice."""
        times = self._lattice.axes[TIME_AXIS]
        spoke, moment = np.divmod(cells, len(times))
        r2x, r2y = (floats(problems.frame, column)[rows] for column in ("r2x", "r2y"))
        self._spokes[spoke] = np.column_stack([r2x, r2y, problems.tof[rows] / times[moment]])
        self._shared = self._shared or problem_record(problems.frame.iloc[rows[0]].to_dict())
        places = self._lattice.pixels_of(cells, self._shape)
        for solver, solved in answers.items():
            if solver not in self._layers:
                self._layers[solver] = Layer(np.zeros(math.prod(self._shape), PIXEL))
            _keep_worst(self._layers[solver], places, solved, rows, cells)

    def planes(self) -> list[Plane]:
        lattice = self._lattice
        across, up, cut = (lattice.scales[axis] for axis in lattice.roles)
        slabs = np.arange(len(cut.values)) * self._shape[0] // len(cut.values)
        planes = []
        for slab in range(self._shape[0]):
            values = cut.values[slabs == slab]
            layers = {
                solver: Layer(layer.pixels.reshape(self._shape)[slab], layer.messages)
                for solver, layer in self._layers.items()
            }
            name = f"{lattice.suite}-{lattice.case}" + (f"-{slab + 1}" if self._shape[0] > 1 else "")
            title = f"{lattice.suite}/{lattice.case}: {self._setting(values)}"
            curves = lattice.curves(values, self._shared["revs"])
            planes.append(Plane(name, title, self._note(values), across, up, layers, curves, self))
        return planes

    def describe(self, plane: Plane) -> tuple[dict[str, Any], dict[str, dict[str, Array]]]:
        _, angles, times = self._lattice.axes
        cells = {solver: layer.pixels["cell"] for solver, layer in plane.layers.items()}
        # Each number is sent as its difference from a guess that the page can make too: mostly zeros, which pack well.
        first = next(iter(cells.values()))
        across, left_column = first[0], first.T[0]
        up = left_column - left_column[0]
        arrays, used_spokes, used_times = {}, np.zeros(len(self._spokes), bool), np.zeros(len(times), bool)
        for solver, layer in plane.layers.items():
            spoke, moment = np.divmod(cells[solver], len(times))
            used_spokes[spoke] = used_times[moment] = True
            tof_rest = layer.pixels["tof"] - times[moment] * self._spokes[spoke, 2]
            offset = cells[solver] - across - up[:, None]
            arrays[solver] = {"cell": np.abs(offset) * 2 + (offset < 0), "tof": tof_rest}
        spokes, moments = np.flatnonzero(used_spokes), np.flatnonzero(used_times)
        details = np.column_stack([angles[spokes % len(angles)], self._spokes[spokes]])
        record = {
            "shared": self._shared,
            "across": across.tolist(),
            "up": up.tolist(),
            "timeCount": len(times),
            "spokes": dict(zip(spokes.tolist(), details.tolist(), strict=True)),
            "times": dict(zip(moments.tolist(), times[moments].tolist(), strict=True)),
        }
        return record, arrays

    def _setting(self, cut_values: Floats) -> str:
        """Say what is the same all over a plane."""
        lattice, shared = self._lattice, self._shared
        _, up, cut = lattice.roles
        fixed = {cut: cut_values} | ({up: lattice.scales[up].values} if self._shape[1] == 1 else {})
        phrases = {
            RATIO_AXIS: "radius ratio {}",
            ANGLE_AXIS: "transfer angle {}°",
            TIME_AXIS: _TIMES[lattice.time_name],
        }
        words = [
            phrases[axis].format(" to ".join(dict.fromkeys(f"{end:.6g}" for end in values[[0, -1]])))
            for axis, values in sorted(fixed.items())
        ]
        if shared["revs"]:
            words += [counted(shared["revs"], "revolution"), f"{shared['path']} path"]
        if shared["direction"] != "prograde":
            words.append(shared["direction"])
        return ", ".join(words)

    def _note(self, cut_values: Floats) -> str:
        across, up, _ = (len(self._lattice.scales[axis].values) for axis in self._lattice.roles)
        cells = " by ".join(f"{count:,}" for count in (across, up, len(cut_values)) if count > 1) or "1"
        pooled = (across, up, len(cut_values)) != (self._shape[2], self._shape[1], 1)
        if max(self._lattice.strides) > 1:
            return f"Some of {cells} cells, with mu = 1 and |r1| = 1. Each pixel shows the worst that was asked."
        return f"{cells} cells, with mu = 1 and |r1| = 1." + (" Each pixel shows its worst cell." if pooled else "")


def _keep_worst(layer: Layer, places: Array, answers: AnswerRows, rows: Array, cells: Array) -> None:
    badness, worst = answers.badness[rows], layer.pixels["badness"]
    np.maximum.at(worst, places, badness)
    leading = np.flatnonzero(badness == worst[places])
    rows = rows[leading]
    pixels = np.empty(len(rows), PIXEL)
    pixels["badness"], pixels["cell"] = badness[leading], cells[leading]
    with np.errstate(over="ignore"):
        for name in ("outcome", "error", "loss", "iterations", "seconds"):
            pixels[name] = getattr(answers, name)[rows]
        pixels["tof"], pixels["condition"] = answers.problems.tof[rows], answers.problems.condition[rows]
    wordings, messages = pd.factorize(answers.frame["message"].iloc[rows])
    pixels["message"] = np.array([*map(layer.message_code, messages), 0], np.uint8)[wordings]
    # As plain bytes a pixel is copied whole, and many times faster.
    layer.pixels.view(f"V{PIXEL.itemsize}")[places[leading]] = pixels.view(f"V{PIXEL.itemsize}")
