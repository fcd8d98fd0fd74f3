"""How often a fault does harm, how badly and where; and by that, the order of the findings."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Any

import numpy as np

from lambertbench._check.examination import FEW, Claim, Examination, figure
from lambertbench._core.outcomes import Outcome
from lambertbench._core.problems import Floats
from lambertbench._core.regions.axes import REVS, TIME, Span
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.fitting import Histograms, region_of_most
from lambertbench._core.regions.grouping import EVERYWHERE, Group, grouped_by_region, is_ordinary
from lambertbench._core.regions.named import SINGULARITIES
from lambertbench._core.regions.region import ANY_REVOLUTIONS, Region
from lambertbench._core.text import compact, listed, percent
from lambertbench._core.tolerance import Speed

_MISLEADS_EVERYWHERE = ("direction_means_way", "direction_reversed", "keeps_state", "wrong_jacobian")
_CARELESS = ("accepts_bad_input", "changes_inputs")
_MOST_REGIONS, _MOST_DEEDS = 3, 3
_MOST_PROBLEMS = 0.6
_BESIDE = 0.3
"""A failure within this distance of a singularity, in radians or as a share of the time, widens its region."""
_NO_TRANSFER = Region({TIME: (Span(0, 0.999),), REVS: ANY_REVOLUTIONS}, "whose revolutions do not fit in the time")
_DEEDS = {
    Outcome.WRONG: "is wrong",
    Outcome.WRONG_BRANCH: "gives another transfer than was asked",
    Outcome.NON_FINITE: "returns NaN or infinity",
    Outcome.PHANTOM: "answers where no transfer exists",
    Outcome.CRASHED: "crashes",
    Outcome.TIMED_OUT: "hangs",
    Outcome.REFUSED: "refuses transfers that exist",
    Outcome.INACCURATE: "loses digits",
}


class Gravity(IntEnum):
    """The gravest comes first."""

    MISLEADS_EVERYWHERE = auto()
    WRONG_ON_ORDINARY_PROBLEMS = auto()
    NO_ANSWER_TO_ORDINARY_PROBLEMS = auto()
    WRONG_AT_AN_EXTREME = auto()
    NO_ANSWER_AT_AN_EXTREME = auto()
    CARELESS = auto()
    LOSES_DIGITS = auto()


@dataclass(frozen=True)
class Harm:
    rank: tuple[Gravity, int, int]
    """The lowest is the worst."""
    sentence: str
    evidence: dict[str, Any]


def harm_of(claim: Claim, examination: Examination, errors_m_s: Floats) -> Harm:
    """`errors_m_s` has a value for each failure, which is NaN where the problem has no units."""
    trials, at = examination.failures[claim.rows], examination.at[claim.rows]
    ordinary = is_ordinary(at)
    is_silent, is_slight = trials.silent, trials.outcome == Outcome.INACCURATE
    kinds = {
        Gravity.WRONG_ON_ORDINARY_PROBLEMS: is_silent & ordinary,
        Gravity.NO_ANSWER_TO_ORDINARY_PROBLEMS: ~is_silent & ~is_slight & ordinary,
        Gravity.WRONG_AT_AN_EXTREME: is_silent,
        Gravity.NO_ANSWER_AT_AN_EXTREME: ~is_silent & ~is_slight,
    }
    gravity, worst = next(
        ((kind, rows) for kind, rows in kinds.items() if rows.any()), (Gravity.LOSES_DIGITS, ordinary)
    )
    if claim.cause in _MISLEADS_EVERYWHERE:
        gravity = Gravity.MISLEADS_EVERYWHERE
    elif claim.cause in _CARELESS:
        gravity = Gravity.CARELESS
    rank = gravity, -int(worst.sum()), -claim.count
    if not len(trials):
        return Harm(rank, "", {})

    if _NO_TRANSFER.contains(at).all():
        groups = [Group(_NO_TRANSFER, np.ones(len(at), bool))]
    else:
        groups = grouped_by_region(at, examination.asked_at)
    places = [place for group in groups[:_MOST_REGIONS] for place in _places(group, at, examination.asked_at)]
    phrases = [
        f"on {percent(share)} of {'those' if k else 'the problems'} {_words(region)}"
        for k, (region, share) in enumerate(places)
    ]
    if len(groups) > _MOST_REGIONS:
        phrases.append("elsewhere")
    deeds = [deed for outcome, deed in _DEEDS.items() if outcome in trials.outcome][:_MOST_DEEDS]
    if not trials.exists.any() and deeds == [_DEEDS[Outcome.REFUSED]]:
        deeds = ["fails with a programming error, where it should refuse,"]
    sentence = f"it {listed(deeds, 'or')} {'; '.join(phrases[:-1])}{'; and ' if phrases[:-1] else ''}{phrases[-1]}"
    evidence: dict[str, Any] = {
        "ordinary": int(ordinary.sum()),
        "regions": [{"region": _words(region), "share": figure(share)} for region, share in places],
    }
    if claim.cause in ("unexplained", "misses_solutions"):
        evidence["place"] = listed([str(group.region) for group in groups[:_MOST_REGIONS]])
        evidence["places"] = {str(group.region): int(group.rows.sum()) for group in groups}
    if (errors := trials.error[np.isfinite(trials.error)]).size:
        evidence["largest_error"] = figure(errors.max())
        sentence += f". The relative error is up to {compact(evidence['largest_error'])}"
    if (speeds := errors_m_s[claim.rows][np.isfinite(errors_m_s[claim.rows])]).size:
        evidence["largest_error_m_s"] = figure(speeds.max())
        sentence += f", and {Speed(evidence['largest_error_m_s'])} where the problems have units"
    return Harm(rank, sentence, evidence)


def _places(group: Group, failures: Coordinates, asked: Coordinates) -> Iterator[tuple[Region, float]]:
    """Yield the regions that say where a group lies, each with the share of its problems that fail."""
    region, own = group.region, failures[group.rows]
    for singularity in SINGULARITIES:
        if singularity.neighbourhood.name == region.name:
            region = singularity.narrowed_to(own[singularity.distance(own) < _BESIDE])
    # A region round one or two failures would hold nothing else, and one round most problems says little.
    if not region.name and (len(own) < FEW or region.contains(asked).mean() > _MOST_PROBLEMS):
        region = Region(name=EVERYWHERE)
    most = region_of_most(Histograms.of(own), Histograms.of(asked)) if region.name == EVERYWHERE else None
    for each in filter(None, (region, most)):
        yield each, float(each.contains(failures).sum() / max(each.contains(asked).sum(), 1))


def _words(region: Region) -> str:
    """Word it to follow "the problems", as an envelope does."""
    if region.name == EVERYWHERE:
        return "of all kinds"
    return region.name or f"with {str(region).removeprefix('for ')}"
