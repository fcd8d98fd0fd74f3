"""Everything that a report says of the rows, gathered a chunk at a time in bounded memory."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from lambertbench._core.regions.fitting import BinnedPoints, Histograms
from lambertbench.reports._maps.grid import GridMaps
from lambertbench.reports._maps.lattice import Lattice, affordable_zoom
from lambertbench.reports._maps.planes import REFERENCE, Plane
from lambertbench.reports._maps.scatter import ScatterMap
from lambertbench.reports._outcomes import CODES, FAILURES, FIRST_FAILURE, NAMES, among
from lambertbench.reports._statistics.profiles import LossProfile, PerformanceProfile, seconds_if_correct
from lambertbench.reports._statistics.rows import AnswerRows, Array, ProblemRows, badness
from lambertbench.reports._statistics.timings import Timings
from lambertbench.reports._statistics.worst_rows import WorstRows

_MOST_GROUPS, _OTHER_GROUPS = 48, "all the rest"
_MOST_MESSAGES = 1000
"""A solver may word every refusal anew, so only so many wordings are counted."""
ASKED = "asked"
_CALLS = {"compiled": "compiled loop", "python": "through Python", "batch": "in batches", "reported": "own figures"}
_CALLS |= {"native": _CALLS["compiled"], "interpreted": "in its interpreter", "piped": "through a pipe"}

Case = tuple[str, str]
"""A suite's name, and a case's id."""


class SolverStatistics:
    """One solver's aggregates. A group is a regime, a case, or a suite's single problems."""

    def __init__(self) -> None:
        self.outcomes = np.zeros((_MOST_GROUPS, len(NAMES)), np.int64)
        self.histograms: dict[str, dict[int, Histograms]] = defaultdict(lambda: defaultdict(Histograms))
        """They are kept by ASKED or a kind of failure, and then by group."""
        self.refusals: Counter[str] = Counter()
        self.losses, self.timings, self.worst = LossProfile(), Timings(), WorstRows(_MOST_GROUPS)
        self.timed = False
        self.singles: dict[Case, str] = {}

    def add(self, answers: AnswerRows, binned: BinnedPoints, groups: Array, members: Mapping[int, Array]) -> None:
        outcome = answers.outcome
        self.outcomes += np.bincount(groups * len(NAMES) + outcome, minlength=self.outcomes.size).reshape(
            -1, len(NAMES)
        )
        asked = ~among(outcome, ("degenerate", "unsupported"))
        masks = {ASKED: asked} | {kind: among(outcome, names) for kind, names in FAILURES.items()}
        for kind, mask in masks.items():
            for group, rows in members.items() if mask.any() else ():
                if (chosen := rows[mask[rows]]).size:
                    self.histograms[kind][group].add(binned, chosen, with_ends=kind != ASKED)
        if masks["refused"].any():
            wordings, messages = pd.factorize(answers.frame["message"][masks["refused"]])
            for message, count in zip(messages, np.bincount(wordings[wordings >= 0]).tolist(), strict=True):
                if message in self.refusals or len(self.refusals) < _MOST_MESSAGES:
                    self.refusals[message] += count
        self.losses.add_answers(answers)
        self.timings.add(answers)
        self.timed |= bool((answers.seconds > 0).any())
        # Among right answers a large error may be the problem's doing, so the loss ranks them.
        rows = np.flatnonzero(asked)
        size = np.where(outcome >= FIRST_FAILURE, answers.error, answers.loss)[rows]
        severity = np.where(outcome == CODES["ill_conditioned"], CODES["correct"], outcome)[rows]
        self.worst.offer(answers, rows, groups[rows], badness(severity, size))

    def count(self, *names: str) -> Array:
        """Count these outcomes in each group."""
        counts: Array = self.outcomes[:, [CODES[name] for name in names]].sum(axis=1)
        return counts

    @property
    def graded(self) -> Array:
        graded: Array = self.outcomes.sum(axis=1) - self.count("degenerate")
        return graded

    @property
    def correct(self) -> Array:
        return self.count("correct", "no_transfer")


class RunStatistics:
    def __init__(self, solvers: Sequence[str], grids: Sequence[tuple[Lattice, int]], singles: frozenset[Case]) -> None:
        """`solvers` are in the order of the report; each grid comes with its number of solvers."""
        self.records = {solver: SolverStatistics() for solver in solvers}
        self.groups: dict[str, int] = {}
        self.graded = 0
        """Problems in the whole run: suites may differ in their solvers."""
        self.performance = PerformanceProfile()
        zoom = affordable_zoom(grids)
        self._grids = {(lattice.suite, lattice.case): GridMaps(lattice, zoom) for lattice, _ in grids}
        self._scatter, self._singles = ScatterMap(), singles

    def add(self, frame: pd.DataFrame, solved: Mapping[str, pd.DataFrame]) -> None:
        """Take problems of one suite, and the same rows' answers from each solver."""
        problems = ProblemRows(frame)
        answers = {solver: AnswerRows(solved[solver], problems) for solver in self.records if solver in solved}
        positions, ids = pd.factorize(frame["case"])
        cases = [(str(frame["suite"].iloc[0]), str(case)) for case in ids]
        groups, binned = self._groups(cases, positions, frame["regime"]), BinnedPoints(problems)
        members = {int(group): np.flatnonzero(groups == group) for group in np.flatnonzero(np.bincount(groups))}
        singles = np.flatnonzero(np.array([case in self._singles for case in cases])[positions])
        for solver, own in answers.items():
            self.records[solver].add(own, binned, groups, members)
            self.records[solver].singles.update({cases[positions[row]]: NAMES[own.outcome[row]] for row in singles})
        self.performance.add({solver: seconds_if_correct(own) for solver, own in answers.items()})

        degenerate = next(iter(answers.values())).outcome == CODES["degenerate"]
        self.graded += int(np.count_nonzero(~degenerate))
        layers = answers | {REFERENCE: AnswerRows.of_reference(problems, degenerate)}
        scattered = np.ones(len(frame), bool)
        for position, case in enumerate(cases):
            if case in self._grids:
                rows = np.flatnonzero(positions == position)
                self._grids[case].add(problems, layers, rows, frame["cell"].to_numpy()[rows])
                scattered[rows] = False
        if scattered.any():
            self._scatter.add(problems, layers, np.flatnonzero(scattered))

    def planes(self) -> list[Plane]:
        return [plane for maps in self._grids.values() for plane in maps.planes()] + self._scatter.planes()

    def _groups(self, cases: Sequence[Case], positions: Array, regimes: "pd.Series[str]") -> Array:
        kinds, names = pd.factorize(regimes)
        keys, distinct = pd.factorize(np.where(kinds < 0, positions, len(cases) + kinds))
        labels = [f"{case[0]} singles" if case in self._singles else "/".join(case) for case in cases] + list(names)
        return np.array([self._group(labels[key]) for key in distinct])[keys]

    def _group(self, label: str) -> int:
        if label not in self.groups and len(self.groups) >= _MOST_GROUPS - 1:
            label = _OTHER_GROUPS
        return self.groups.setdefault(label, len(self.groups))


@dataclass(frozen=True)
class SolverInfo:
    """What the manifest says of a solver."""

    label: str
    domain: str
    notes: Sequence[str]
    called: str
    seconds: float
    """This is for one problem, from the throughput over whole batches. It is NaN if nothing was timed."""
    score: float
    best_settings: str | None
    envelope: Mapping[str, Any] | None
    empty_call: float = math.nan
    """The seconds of a call through Python that does nothing, if that is how it was timed."""

    @classmethod
    def of(cls, record: Mapping[str, Any], score: float = math.nan) -> Self:
        timed = record["timed_problems"] and record["timed_seconds"] > 0
        seconds = record["timed_seconds"] / record["timed_problems"] if timed else math.nan
        known = record["label"], record["domain"], record["notes"], _CALLS[record["called"]]
        found = record.get("best_settings"), record.get("envelope"), record.get("empty_call_seconds", math.nan)
        return cls(*known, seconds, score, *found)

    @property
    def compiled(self) -> bool:
        return self.called == _CALLS["compiled"]


def other_clocks(solvers: Iterable[SolverInfo]) -> dict[str, str]:
    """If these solvers were not all timed by one clock, say how each was that was not in a compiled loop."""
    timed = [info for info in solvers if info.seconds > 0]
    mixed = len({info.called for info in timed}) > 1
    return {info.label: info.called for info in timed if mixed and not info.compiled}
