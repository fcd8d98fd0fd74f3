"""From a check's finished run to its findings, its envelope, its verdict and its files."""

import logging
import math
from concurrent.futures import Future
from dataclasses import asdict, dataclass, replace

import numpy as np

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._check.changes import LastCheck, changes_since, write_owners
from lambertbench._check.examination import Examination
from lambertbench._check.experiments.state import are_identical
from lambertbench._check.findings import Finding, findings_of
from lambertbench._check.fitness import answer_line, fitness_of, overview
from lambertbench._check.listed import ListedTrials
from lambertbench._check.result import Check, write_files
from lambertbench._check.scope import Scope
from lambertbench._check.subject import Subject
from lambertbench._check.verdict import verdict_of
from lambertbench._core.problems import Integers
from lambertbench._core.text import counted
from lambertbench._core.tolerance import DEFAULT_TOLERANCE, Tolerance, relative_or_default
from lambertbench._envelope.recording import record_of
from lambertbench._envelope.search import SafeEnvelope, safe_envelope
from lambertbench._hunt.trials import Trials
from lambertbench._parallel import thread_pool
from lambertbench._storage.directory import rewrite_manifest
from lambertbench._storage.manifest import CheckRecord
from lambertbench._storage.run import Run
from lambertbench._suites.slices import problem_count

_log = logging.getLogger("lambertbench")
_EXPERIMENT_SIZES, _LISTED_FOR_EACH_TESTED = (16, 200), 12
"""Fewer failures than the first show no cause, and more than the second show nothing new."""
_LEAST_FOR_AN_ENVELOPE = 2000
"""On a shorter list, the search for an envelope would cost more than all the rest."""


@dataclass(frozen=True)
class Asking:
    """What was asked, and of which solver."""

    subject: Subject
    configured: ConfiguredSolver
    scope: Scope
    count: int
    """So many problems of the list were taken."""
    seconds: float | None
    """That count was chosen for so many seconds. It is None if the user gave the count."""
    in_two_orders: tuple[Trials, Trials]


def judged(run: Run, asking: Asking, last: LastCheck | None, has_report: bool) -> Check:
    configured, scope = asking.configured, asking.scope
    label, units = configured.label, configured.solver.units
    graded = ListedTrials.of(run, label, units)
    record = next(each for each in run.manifest["solvers"] if each["label"] == label)
    notes = list(record["notes"])
    if scope.is_whole and last and not has_report and graded.trials.faulty.any():
        _log.info("Telling the causes apart")  # no finding hangs on the envelope, and the user is waiting to edit again
        findings, owners = _findings(asking, graded, relative_or_default(scope.tolerance), notes)
    elif scope.is_whole:
        findings, owners, envelope = _with_envelope(asking, graded, notes)
        record["envelope"] = record_of(envelope, configured, relative_or_default(scope.tolerance))
        if envelope.envelope:
            notes.append(record["envelope"]["sentence"])
    else:
        findings, owners = _for_uses(asking, graded, notes)

    fitness = fitness_of(graded, scope, asking.subject, units)
    if scope.is_whole:
        verdict, uses = verdict_of(label, graded.trials, len(findings)), overview(label, fitness)
    else:
        verdict, uses = "\n".join(answer_line(label, each) for each in fitness), []
    notes += _notes_on_size(asking)
    call = asking.subject.lines()
    run.manifest["check"] = CheckRecord(
        solver=label,
        call=call,
        verdict=verdict,
        notes=notes,
        findings=list(map(asdict, findings)),
        problems=asking.count,
        seconds=asking.seconds,
        uses=scope.names,
        fitness=list(map(asdict, fitness)),
        overview=uses,
    )
    changes = changes_since(last, run.manifest, graded.trials, findings, owners) if last else []
    run.manifest["check"]["changes"] = changes
    tolerance = _one_tolerance(scope)
    write_files(run.directory, findings, configured.settings, None if tolerance == DEFAULT_TOLERANCE else tolerance)
    write_owners(run.directory, graded, owners)
    rewrite_manifest(run)
    return Check(findings, verdict, call, notes, run, fitness, scope.names, changes)


def _with_envelope(
    asking: Asking, graded: ListedTrials, notes: list[str]
) -> tuple[list[Finding], Integers, SafeEnvelope]:
    """The envelope is sought on one core while the experiments run on another, unless they need what it finds."""
    _log.info("Hunting for where it is safe, and telling the causes apart")
    trials, tolerance = graded.trials, relative_or_default(asking.scope.tolerance)
    with thread_pool(1) as threads:
        search: Future[SafeEnvelope] = threads.submit(_envelope, asking, trials, tolerance)
        if not (trials.faulty.any() and are_identical(*asking.in_two_orders)):
            search.result()
        if trials.faulty.any() or not (hunted := search.result().faults):
            return *_findings(asking, graded, tolerance, notes), search.result()
    # The list showed no failure, but the search did, and that is no pass.
    examination = _examination(asking, tolerance)
    both = Trials.join([trials[trials.graded], hunted])
    examination.take_trials(both, np.zeros(len(both), int))
    findings = [_beyond_the_list(finding) for finding, _ in findings_of(examination)]
    notes += [*examination.notes, "The failures were found in the search for its envelope, and are none of the list's."]
    return findings, np.zeros(len(trials), np.int64), search.result()


def _beyond_the_list(finding: Finding) -> Finding:
    return replace(finding, evidence={key: value for key, value in finding.evidence.items() if key != "outcomes"})


def _envelope(asking: Asking, trials: Trials, tolerance: float) -> SafeEnvelope:
    if asking.count < _LEAST_FOR_AN_ENVELOPE:
        return SafeEnvelope(None, out_of_time=True)
    failed = trials.graded & ~trials.passed
    wanted, most = _LEAST_FOR_AN_ENVELOPE // 2 + asking.count // 32, _LEAST_FOR_AN_ENVELOPE + asking.count // 5
    return safe_envelope(asking.configured, tolerance, trials.problems[failed], wanted, math.inf, most=most)


def _for_uses(asking: Asking, graded: ListedTrials, notes: list[str]) -> tuple[list[Finding], Integers]:
    """Only the faults that show on these problems are findings."""
    subject, trials = asking.subject, graded.trials
    if flag := subject.misnamed_direction or (subject.reversal or [None])[0]:
        notes.append(f"`{flag}` does not mean what it says. The verdict holds only if it is given as shown here.")
    if not trials.faulty.any():
        return [], np.zeros(len(trials), np.int64)
    _log.info("Telling the causes apart")
    tolerance = _one_tolerance(asking.scope)
    if isinstance(tolerance, float):
        return _findings(asking, graded, tolerance, notes)
    # The experiments change a problem's units. So they take a relative error, and one that every failure exceeds.
    least = np.fmin.reduce(trials.error[trials.faulty], initial=2 * DEFAULT_TOLERANCE)
    return _findings(asking, graded, least / 2, notes, rounds_examples=False)


def _one_tolerance(scope: Scope) -> Tolerance | None:
    """Return the requirement, unless the user's suites each have their own."""
    tolerances = {suite.tolerance for suite in scope.suites} | (
        {scope.tolerance} if scope.uses or scope.is_whole else set()
    )
    return tolerances.pop() if len(tolerances) == 1 else None


def _examination(asking: Asking, tolerance: float) -> Examination:
    listed = asking.count + sum(map(problem_count, asking.scope.suites))
    size = int(np.clip(listed // _LISTED_FOR_EACH_TESTED, *_EXPERIMENT_SIZES))
    examination = Examination(asking.subject, asking.configured, size, tolerance)
    examination.in_two_orders = asking.in_two_orders
    return examination


def _findings(
    asking: Asking, graded: ListedTrials, tolerance: float, notes: list[str], rounds_examples: bool = True
) -> tuple[list[Finding], Integers]:
    """Return the findings, and for each problem the number of the one to which it belongs, or 0."""
    examination, asked = _examination(asking, tolerance), np.flatnonzero(graded.trials.graded)
    examination.rounds_examples = rounds_examples
    examination.take_trials(graded.trials[asked], graded.case[asked])
    failed, owners = np.flatnonzero(graded.trials.faulty), np.zeros(len(graded.trials), np.int64)
    found = findings_of(examination, graded.error_m_s[failed])
    found = [(finding, rows) for finding, rows in found if asking.scope.is_whole or rows.any()]
    for number, (_, rows) in enumerate(found, 1):
        owners[failed[rows]] = number
    notes += examination.notes
    return [finding for finding, _ in found], owners


def _notes_on_size(asking: Asking) -> list[str]:
    scope, notes = asking.scope, []
    if asking.count:
        problems = f"The first {counted(asking.count, 'problem')} of the list were taken"
        if asking.seconds:
            problems += f", for its speed. With --problems {asking.count} the findings are the same on any machine"
        notes.append(f"{problems}.")
    if scope.suites and not asking.seconds:
        notes.append("A suite or a table of your own is asked whole, whatever --problems says.")
    return notes
