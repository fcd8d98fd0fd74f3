"""An envelope in a sentence that can go into a solver's documentation."""

from lambertbench._core.regions.axes import ANGLE, PATH, RATIO, REVS, TIME, Span
from lambertbench._core.regions.envelope import Envelope
from lambertbench._core.regions.region import Region
from lambertbench._core.text import compact, counted, listed
from lambertbench._envelope.search import SafeEnvelope


def sentence(found: SafeEnvelope, tolerance: float, settings: str) -> str:
    """`settings` are in words, or empty for a solver that was given none."""
    conditions = f"tolerance {compact(tolerance)}" + (f"; {settings}" if settings else "")
    if found.envelope is None:
        cause = (
            "the problems or the time ran out before any ranges were confirmed"
            if found.out_of_time
            else "it fails too widely"
        )
        return f"No safe envelope was found: {cause} ({conditions})."
    *clauses, last = _clauses(found.envelope)
    return f"No failure in {counted(found.trials, 'trial')} with {'; '.join(clauses)}; and {last} ({conditions})."


def _clauses(envelope: Envelope) -> list[str]:
    direct, revolving = envelope.direct, envelope.revolving
    either = direct or revolving
    assert either, "the search keeps only an envelope that holds some problems"
    clauses = [either.phrase(ANGLE), either.phrase(RATIO)]
    if direct:
        clauses.append(direct.phrase(TIME))
    if revolving:
        counts = Region({REVS: (Span(0 if direct else 1, envelope.most_revs),)}).phrase(REVS)
        path = f" on {revolving.phrase(PATH)}" if PATH in revolving.ranges else ""
        clauses.append(f"{counts}{path}, at {TIME.values(revolving.ranges[TIME])} times the minimum time")
    else:
        clauses.append(either.phrase(REVS))
    freedoms = {
        "prograde": envelope.retrograde,
        "in the x-y plane": envelope.any_plane,
        "with mu = |r1| = 1": envelope.any_units,
    }
    if restrictions := [words for words, is_free in freedoms.items() if not is_free]:
        clauses.append(f"only {listed(restrictions)}")
    return clauses
