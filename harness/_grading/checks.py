"""The checks that decide a run's exit status."""

from collections.abc import Iterator
from enum import StrEnum

from lambertbench._core.outcomes import BLAMELESS, GOOD, OUTCOMES, SILENT_FAILURES
from lambertbench._storage.manifest import Manifest


class Requirement(StrEnum):
    CORRECT = "correct"
    CORRECT_IN_DOMAIN = "correct-in-domain"
    NO_SILENT = "no-silent"

    @property
    def forbidden(self) -> tuple[str, ...]:
        if self is Requirement.NO_SILENT:
            return SILENT_FAILURES
        allowed = BLAMELESS if self is Requirement.CORRECT else (*BLAMELESS, "unsupported")
        return tuple(outcome for outcome in OUTCOMES if outcome not in allowed)


def failed_checks(manifest: Manifest, requirement: Requirement | None) -> Iterator[str]:
    """Yield a sentence for each `expect` that was missed, and for each solver that falls short of the requirement."""
    for suite in manifest["suites"]:
        for case in suite["cases"]:
            if (expect := case["expect"]) and not expect["met"]:
                miss = "no transfer exists"
                if expect["error"] is not None:
                    miss = f"it is {expect['error']:.2g} from the reference, and must be within {expect['within']:g}"
                yield f"{suite['origin']}: the `expect` of case {case['id']} is not met: {miss}"
    if requirement is None:
        return
    for solver in manifest["solvers"]:
        counts = solver["outcomes"]
        faults = [f"{counts[outcome]:,} {outcome}" for outcome in requirement.forbidden if counts.get(outcome)]
        if not faults and not any(counts.get(outcome) for outcome in (*GOOD, "inaccurate")):
            faults = ["it solved no problem"]
        if faults:
            yield f"{solver['label']} fails --require {requirement}: {', '.join(faults)}"
