"""One solver on one suite, run no sooner and no more often than its items need."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import pyarrow.compute as pc

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._interface.solver import Limits
from lambertbench._runner.execute import execute
from lambertbench._runner.plan import Plan
from lambertbench._runner.probing import Probe
from lambertbench._storage.run import Run
from lambertbench._suites.model import Case, Suite

if TYPE_CHECKING:
    from lambertbench._compare.comparison import ComparisonDetails

UNASKED = ("unsupported", "degenerate")


@dataclass(frozen=True)
class SolverOnSuite:
    suite: Suite
    configured: ConfiguredSolver
    limits: Limits
    baseline: str | None = None

    def run(self, case: Case) -> Run:
        return execute(Plan([replace(self.suite, cases=(case,))], [[self.configured]], self.limits), None)

    @cached_property
    def details(self) -> "ComparisonDetails":
        """The whole suite is run, since the noise of one case can speak for another, as in `lambertbench compare`."""
        from lambertbench._compare.compare import compare_sides
        from lambertbench._compare.gate import Gate

        assert self.baseline
        run = execute(Plan([self.suite], [[self.configured]], self.limits, Probe.AUTO), None)
        return compare_sides(self.baseline, run, None, Gate())

    @cached_property
    def supported_cases(self) -> set[str]:
        """The cases of which the solver was asked anything, in the run that is held against the baseline."""
        tables = self.details.new.run.batches(["case", "outcome"])
        asked = (table.filter(~pc.field("outcome").isin(UNASKED)) for table in tables)
        return {case for table in asked for case in table["case"].unique().to_pylist()}
