"""Adding up the chunks of a run, for the manifest that says what it did."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from typing import cast

import numpy as np

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.tolerance import tolerance_fields
from lambertbench._grading.distance import relative_error
from lambertbench._reference import reference
from lambertbench._runner.chunk import Summary
from lambertbench._runner.machine import library_versions
from lambertbench._runner.miscalled import miscall_warning
from lambertbench._runner.plan import Plan, as_json_value, settings_record, solver_record
from lambertbench._runner.probing import Probe
from lambertbench._sources.listed import ProblemTable
from lambertbench._sources.source import Axis
from lambertbench._storage.manifest import (
    FORMAT,
    FORMAT_VERSION,
    AxisRecord,
    CaseRecord,
    ExpectRecord,
    MachineRecord,
    Manifest,
    SuiteRecord,
    WorkedExampleRecord,
)
from lambertbench._suites.model import Case, Suite
from lambertbench._suites.slices import problem_count, slices_of

_HOPELESS_SECONDS = 5.0
"""A solver that hangs on the easiest problems is waited for this long in all, since more would teach nothing."""
_PROBE_DIED = (
    "It crashed or hung on a problem whose last bits were changed to measure its noise. "
    "No outcome was affected, but it was probed no further."
)


class Totals:
    """This adds up the chunks' summaries."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._started = plan, _now()
        self._configured = {configured.label: configured for solvers in plan.solvers for configured in solvers}
        self._solvers = {label: solver_record(configured) for label, configured in self._configured.items()}
        for label, configured in self._configured.items():
            if seconds := configured.solver.identity.empty_call_seconds:
                self._solvers[label]["empty_call_seconds"] = seconds
        for label, words in plan.best_settings.items():
            self._solvers[label]["best_settings"] = words
        self._first_refusals: dict[str, str | None] = {}
        self._machines: dict[str, MachineRecord] = {}
        self._fallbacks = 0
        self._calibrations: dict[str, dict[str, list[float | None]]] = {suite.name: {} for suite in plan.suites}
        self.probed = frozenset(() if plan.probe is Probe.NONE else self._solvers)
        """These solvers are still probed for noise. One death in a probe ends that."""

    def crash_budget(self, label: str) -> int:
        left = self._patience(label) - deaths(self._solvers[label]["outcomes"])
        return min(left, self._plan.deaths_a_chunk or left)

    def _patience(self, label: str) -> int:
        limits = self._plan.limits
        if self._configured[label].solver.hangs_everywhere:
            return min(limits.give_up_after, math.ceil(_HOPELESS_SECONDS / limits.timeout))
        return limits.give_up_after

    def add(self, suite: Suite, solvers: Sequence[ConfiguredSolver], summary: Summary) -> None:
        self._machines[summary["machine"]["host"]] = summary["machine"]
        self._fallbacks += summary["fallbacks"]
        for configured, counts in zip(solvers, summary["counts_by_solver"], strict=True):
            record, hint = self._solvers[configured.label], configured.solver.identity.hint
            record["outcomes"] = dict(Counter(record["outcomes"]) + Counter(counts["outcomes"]))
            self._first_refusals[record["label"]] = self._first_refusals.get(record["label"]) or counts["first_refusal"]
            record["sharp"] += counts["sharp"]
            record["timed_problems"] += counts["timed_problems"]
            record["timed_seconds"] += counts["timed_seconds"]
            self._calibrations[suite.name].setdefault(configured.label, []).append(counts["calibration"])
            gave_up = (
                f"The harness gave up on it after {self._patience(configured.label)} crashes and time-outs, "
                "and skipped its remaining problems; --give-up-after sets that number."
            )
            if counts["probe_died"]:
                self.probed -= {configured.label}
            for note, applies in (
                (hint, counts["could_not_be_asked"]),
                (gave_up, "skipped" in counts["outcomes"] and self.crash_budget(configured.label) <= 0),
                (_PROBE_DIED, counts["probe_died"]),
            ):
                if note and applies and note not in record["notes"]:
                    record["notes"].append(note)

    def manifest(self) -> Manifest:
        plan = self._plan
        for label, record in self._solvers.items():
            if warning := miscall_warning(self._configured[label], record["outcomes"], self._first_refusals.get(label)):
                record["warning"] = warning
        return Manifest(
            format=FORMAT,
            format_version=FORMAT_VERSION,
            fingerprint=plan.fingerprint,
            started=self._started,
            finished=_now(),
            problems=sum(map(problem_count, plan.suites)),
            rows=plan.rows,
            reference_fallbacks=self._fallbacks,
            limits=asdict(plan.limits),
            solvers=list(self._solvers.values()),
            versions=library_versions(),
            machines=self._machines,
            suites=[_suite_record(suite, solvers, self._calibrations[suite.name]) for suite, solvers in plan],
        )


def deaths(outcomes: dict[str, int]) -> int:
    return outcomes.get("crashed", 0) + outcomes.get("timed_out", 0)


def _suite_record(
    suite: Suite, solvers: Sequence[ConfiguredSolver], yardsticks: dict[str, list[float | None]]
) -> SuiteRecord:
    return SuiteRecord(
        name=suite.name,
        origin=suite.origin,
        text=suite.text,
        **tolerance_fields(suite.tolerance),
        settings={configured.label: settings_record(configured, repr) for configured in solvers},
        cases=[_case_record(case) for case in suite.cases],
        chunks=[len(suite_slice) for suite_slice in slices_of(suite)],
        yardsticks=yardsticks,
        sweeps={configured.label: configured.swept_from for configured in solvers if configured.swept_from},
    )


def _case_record(case: Case) -> CaseRecord:
    return CaseRecord(
        id=case.id,
        kind=case.problems.kind,
        count=case.problems.count,
        axes=[_axis_record(axis) for axis in case.problems.axes],
        source=case.source,
        units=asdict(case.units) if case.units else None,
        expect=_expect_record(case),
        known_failures=dict(case.known_failures),
        worked_example=cast(WorkedExampleRecord, asdict(case.worked_example)) if case.worked_example else None,
        reading=list(case.problems.reading) if isinstance(case.problems, ProblemTable) else [],
    )


def _axis_record(axis: Axis) -> AxisRecord:
    record = AxisRecord(name=axis.name, values=as_json_value(axis.values), scale=axis.scale)
    if axis.magnify:
        record["magnify"] = list(axis.magnify)
    return record


def _expect_record(case: Case) -> ExpectRecord | None:
    if (expect := case.expect) is None:
        return None
    truth = reference(case.problems.rows(0, 1).problems)
    ends = ((expect.v1, truth.v1, truth.v1_tail), (expect.v2, truth.v2, truth.v2_tail))
    error = max(float(relative_error(np.array([printed]), head, tail)[0]) for printed, head, tail in ends if printed)
    return ExpectRecord(
        v1=as_json_value(expect.v1),
        v2=as_json_value(expect.v2),
        within=expect.within,
        error=error if np.isfinite(error) else None,
        met=error <= expect.within,
    )


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
