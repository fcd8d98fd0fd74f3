"""A porkchop's plan, and where the solvers would have spoilt it. Rows are read a chunk at a time."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._core.outcomes import GOOD, SILENT_FAILURES, STOPPED
from lambertbench._core.problems import Floats, Integers
from lambertbench._grading.speeds import errors_m_s
from lambertbench._reference import reference
from lambertbench._sources.bodies import DAY_S
from lambertbench._storage.manifest import CaseRecord
from lambertbench._storage.results import INPUT_COLUMNS, VELOCITIES, problems_in, velocities_in
from lambertbench._storage.run import Run
from lambertbench.reports._face import CODES, NAMES, Block, Chart, Dates, Table, miss_figure, porkchop_figure

_PIXELS = 300
"""A figure has room for about so many dates along each axis."""
_WINDOW = 1.1
"""The launch window is the dates whose C3 is within this factor of the least."""
_LARGEST_DRAWN = 1e303
"""A colour scale cannot reach infinity."""
_MISSED = ("inaccurate", "wrong", "wrong_branch")
_KINDS = {
    "wrong": ("inaccurate", *SILENT_FAILURES),
    "no answer": ("refused", *STOPPED),
    "unsupported": ("unsupported",),
    "right": GOOD,
}


class _DateGrid:
    """A porkchop's cells, and the pixels that hold a square of them each."""

    def __init__(self, case: CaseRecord) -> None:
        self.depart, self.arrive = (np.array(axis["values"], "datetime64") for axis in case["axes"])
        self._strides = [math.ceil(len(axis) / _PIXELS) for axis in (self.depart, self.arrive)]
        self.dates = Dates(self.depart[:: self._strides[0]], self.arrive[:: self._strides[1]])
        self.shape = len(self.dates.depart), len(self.dates.arrive)

    def pixels(self, cells: Integers) -> tuple[Integers, Integers]:
        leaving, landing = np.divmod(cells, len(self.arrive))
        return leaving // self._strides[0], landing // self._strides[1]


def porkchop_blocks(
    name: str, run: Run, suite: str, case: CaseRecord, chunks: Iterable[pd.DataFrame]
) -> Iterator[Block]:
    lattice = _DateGrid(case)
    yield from _plan_blocks(name, lattice, chunks)
    yield from _solver_blocks(name, lattice, _misses(run, suite, case["id"], lattice))


def _plan_blocks(name: str, lattice: _DateGrid, chunks: Iterable[pd.DataFrame]) -> Iterator[Block]:
    c3, arrival = np.full((2, *lattice.shape), np.nan)
    cheapest, leaders = np.full(len(lattice.depart), np.inf), []
    for chunk in chunks:
        pixels = lattice.pixels(chunk["cell"].to_numpy())
        np.fmin.at(c3, pixels, chunk["c3"].to_numpy())
        np.fmin.at(arrival, pixels, chunk["arrival_dv"].to_numpy())
        if len(clear := chunk[chunk["clears_surface"]]):
            np.fmin.at(cheapest, clear["cell"].to_numpy() // len(lattice.arrive), clear["c3"].to_numpy())
            leaders.append(clear.loc[clear[["c3", "total_dv"]].idxmin()])
    if not leaders:
        yield "Between these dates no transfer exists that clears the Sun."
        return
    rows = pd.concat(leaders)
    best = {"least C3": rows.iloc[rows["c3"].argmin()], "least total speed": rows.iloc[rows["total_dv"].argmin()]}
    least, window = best["least C3"], lattice.depart[_window(cheapest)]
    yield (
        f"The least launch energy is C3 = {least['c3']:.2f} km²/s², leaving on {least['depart']} and arriving on "
        f"{least['arrive']} at {least['arrival_dv']:.2f} km/s. The best window, in which each departure has a C3 "
        f"within {_WINDOW - 1:.0%} of that, is {window[0]} to {window[1]}. The figures are the reference's; "
        "transfers.csv has them all."
    )
    frame = pd.DataFrame(
        {
            "plan": plan,
            "depart": row["depart"],
            "arrive": row["arrive"],
            "days": row["tof"] / DAY_S,
            "C3 (km²/s²)": row["c3"],
            "departure speed (km/s)": row["launch_dv"],
            "arrival speed (km/s)": row["arrival_dv"],
        }
        for plan, row in best.items()
    )
    caption = "The cheapest transfers. Speeds are relative to the planets, outside their gravity."
    yield Table(f"best-{name}", caption, frame, dict.fromkeys(frame.select_dtypes("number").columns, ".4g"))
    if np.isfinite(c3).sum() > 1:
        caption = "Launch energy and arrival speed, by the dates of departure and arrival."
        yield Chart(f"porkchop-{name}", caption, partial(porkchop_figure, lattice.dates, c3, arrival, best, window))


def _window(cheapest: Floats) -> list[int]:
    """Find the first and last of the unbroken run of cheap departures around the cheapest."""
    centre = int(cheapest.argmin())
    dear = np.array([-1, *np.flatnonzero(cheapest > _WINDOW * cheapest[centre]), len(cheapest)])
    return [dear[dear < centre].max() + 1, dear[dear > centre].min() - 1]


class _Misses:
    """One solver's outcomes on a porkchop. A pixel keeps its worst cell."""

    def __init__(self, lattice: _DateGrid) -> None:
        self._lattice = lattice
        self.outcomes = np.full(lattice.shape, CODES["empty"])
        self.sizes = np.full(lattice.shape, np.nan)
        self.counts: Counter[str] = Counter()
        self.worst: tuple[float, int] | None = None

    def add(self, rows: pa.Table) -> None:
        codes = pc.index_in(rows["outcome"], pa.array(NAMES)).to_numpy().astype(np.int64)
        self.counts.update(dict(zip(NAMES, np.bincount(codes).tolist(), strict=False)))
        np.maximum.at(self.outcomes, self._lattice.pixels(rows["cell"].to_numpy()), codes)
        if len(missed := rows.filter(pc.is_in(rows["outcome"], pa.array(_MISSED)))):
            sizes = np.minimum(errors_m_s(*velocities_in(missed), reference(problems_in(missed))), _LARGEST_DRAWN)
            cells = missed["cell"].to_numpy()
            np.fmax.at(self.sizes, self._lattice.pixels(cells), sizes)
            self.worst = max(self.worst or (0.0, 0), (float(sizes.max()), int(cells[sizes.argmax()])))

    def record(self) -> dict[str, Any]:
        counts = {kind: sum(self.counts[outcome] for outcome in outcomes) for kind, outcomes in _KINDS.items()}
        if self.worst is None:
            return counts | {"largest miss (m/s)": np.nan, "depart": None, "arrive": None}
        leaving, landing = divmod(self.worst[1], len(self._lattice.arrive))
        dates = {"depart": str(self._lattice.depart[leaving]), "arrive": str(self._lattice.arrive[landing])}
        return counts | {"largest miss (m/s)": self.worst[0]} | dates


def _misses(run: Run, suite: str, case: str, lattice: _DateGrid) -> dict[str, _Misses]:
    solvers: dict[str, _Misses] = {}
    columns = ["solver", "cell", "outcome", *INPUT_COLUMNS, *VELOCITIES]
    for rows in run.batches(columns, suite=suite, case=case):
        if (label := rows["solver"][0].as_py()) not in solvers:
            solvers[label] = _Misses(lattice)
        solvers[label].add(rows)
    return solvers


def _solver_blocks(name: str, lattice: _DateGrid, solvers: dict[str, _Misses]) -> Iterator[Block]:
    frame = pd.DataFrame({"solver": label, **misses.record()} for label, misses in solvers.items())
    frame = frame.sort_values(["wrong", "right"], ascending=[False, True], kind="stable")
    yield Table(
        f"misses-{name}", "Each solver's cells, and where its velocity was furthest from the reference's.", frame
    )
    failing = frame.loc[frame[[kind for kind in _KINDS if kind != "right"]].any(axis=1), "solver"]
    if failing.empty:
        yield "Every solver was right in every cell."
        return
    maps = {label: (solvers[label].outcomes, solvers[label].sizes) for label in failing}
    caption = "The cells that each solver got wrong or left unanswered. A solver that is right everywhere is left out."
    yield Chart(f"misses-{name}", caption, partial(miss_figure, lattice.dates, maps))
