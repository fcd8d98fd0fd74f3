"""Per-problem outcomes, errors and times of one side of a comparison: a run or a baseline."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lambertbench._core.problems import Codes, Columns, Floats, Integers, Mask
from lambertbench._core.tolerance import Tolerance


@dataclass(frozen=True)
class SolverResults(Columns):
    """One solver's results. The ranges cover each problem and its probes. Unknown numbers are NaN."""

    outcome: Codes
    probe_outcomes: Integers
    """A bit for each Outcome; zero where the problem was not probed."""
    error: Floats
    least_error: Floats
    most_error: Floats
    iterations: Floats
    """They are known only where the error is."""
    least_iterations: Floats
    most_iterations: Floats
    seconds: Floats
    calibration: Floats
    """The seconds that a fixed piece of work took beside the solver."""
    jacobian_error: Floats
    jacobian_loss: Floats

    @property
    def probed(self) -> Mask:
        probed: Mask = self.probe_outcomes != 0
        return probed

    @property
    def outcomes(self) -> Integers:
        return self.probe_outcomes | 1 << self.outcome.astype(np.int64)


@dataclass(frozen=True)
class ProblemIndex:
    """The problems of one suite, in order."""

    cases: tuple[str, ...]
    case: Integers
    """This is the position of each problem's case in `cases`."""
    problem: pa.Array
    inputs: NDArray[np.uint32]
    """A hash of each problem's numbers."""


@dataclass(frozen=True)
class SuiteSetup:
    """How one suite was run."""

    tolerance: Tolerance
    counts: Mapping[str, int]
    """This is the number of problems in each case."""
    settings: Mapping[str, Mapping[str, Any]]
    """These are the settings of each solver that ran it, by label."""


class Side(Protocol):
    """A run or a baseline. Nothing that it names is ever imported."""

    name: str
    suites: Mapping[str, SuiteSetup]
    machine: str
    """Times can be compared only if this is the same on both sides."""
    timing: Mapping[str, str]
    """How each solver was timed."""

    def problem_index(self, suite: str) -> ProblemIndex: ...

    def results(self, suite: str, solver: str) -> SolverResults: ...
