"""Finding the envelopes of a run's solvers, and keeping them in its manifest."""

from dataclasses import asdict
from functools import partial

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.outcomes import BLAMELESS, OUTCOMES
from lambertbench._core.problems import Problems
from lambertbench._core.tolerance import relative_or_default
from lambertbench._envelope.describe import sentence
from lambertbench._envelope.search import SECONDS, TRIALS, SafeEnvelope, safe_envelope
from lambertbench._grading.ranking import count
from lambertbench._parallel import side_by_side
from lambertbench._runner.best_settings import settings_in_words
from lambertbench._runner.plan import Plan, settings_record
from lambertbench._storage.directory import rewrite_manifest
from lambertbench._storage.manifest import EnvelopeRecord
from lambertbench._storage.results import INPUT_COLUMNS, problems_in
from lambertbench._storage.run import Run
from lambertbench._suites.slices import problem_count

# The search finds for itself what a solver does not support, and a skipped problem says nothing.
_FAILURES = [outcome for outcome in OUTCOMES if outcome not in (*BLAMELESS, "unsupported", "skipped")]
_MOST_FAILURES = 1_000_000
"""More failures than this are thinned out, so that they fit in memory."""


def add_envelopes(run: Run, plan: Plan, trials: int = TRIALS, seconds: float = SECONDS, cores: int = 1) -> None:
    """Find an envelope for each solver that lacks one, with the settings and tolerance of its largest suite.

    Each solver gets the whole budget of `trials` and `seconds`.
    """
    entries = {
        configured.label: (configured, relative_or_default(suite.tolerance))
        for suite, solvers in sorted(plan, key=lambda pair: problem_count(pair[0]))
        for configured in solvers
    }
    lacking = [each for each in run.manifest["solvers"] if "envelope" not in each and each["called"] != "reported"]
    # A plug-in's processes belong to this one, so only the built-in solvers are searched in other processes.
    for built_in, width in ((True, cores), (False, 1)):
        solvers = [solver for solver in lacking if (solver["called"] == "compiled") == built_in]
        searches = [partial(envelope_record, run, *entries[solver["label"]], trials, seconds) for solver in solvers]
        for solver, envelope in zip(solvers, side_by_side(searches, width, [__name__]), strict=True):
            solver["envelope"] = envelope
            rewrite_manifest(run)


def envelope_record(
    run: Run, configured: ConfiguredSolver, tolerance: float, trials: int = TRIALS, seconds: float = SECONDS
) -> EnvelopeRecord:
    """Find an envelope that leaves out every problem that the solver failed in the run under the same conditions."""
    settings = settings_record(configured, repr)
    alike = [
        suite["name"]
        for suite in run.manifest["suites"]
        if suite["settings"].get(configured.label) == settings and suite["tolerance"] >= tolerance
    ]
    share = min(_MOST_FAILURES / max(_failure_count(run, configured.label), 1), 1)
    batches = run.batches(INPUT_COLUMNS, solver=configured.label, suite=alike, outcome=_FAILURES) if alike else ()
    failures = [problems_in(batch)[:: round(1 / share)] for batch in batches]
    found = safe_envelope(configured, tolerance, Problems.join(failures) if failures else None, trials, seconds)
    return record_of(found, configured, tolerance)


def record_of(found: SafeEnvelope, configured: ConfiguredSolver, tolerance: float) -> EnvelopeRecord:
    settings = settings_record(configured, repr)
    return EnvelopeRecord(
        limits=asdict(found.envelope) if found.envelope else None,
        trials=found.trials,
        tolerance=tolerance,
        settings=settings,
        sentence=sentence(found, tolerance, settings_in_words(settings) if settings else ""),
    )


def _failure_count(run: Run, label: str) -> int:
    return sum(count(solver, *_FAILURES) for solver in run.manifest["solvers"] if solver["label"] == label)
