"""Does the same problem, in other units or axes, get another outcome?

An answer that is mostly rounding error can pass or fail by chance. So a change counts only if the problem fails
however its last bits are nudged, and passes however they are nudged after the change.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from lambertbench._check.examination import FEW, Examination, cured, simplest_first
from lambertbench._core.geometry import geometry_of, length
from lambertbench._core.problems import LONG, SHORT, Floats, Mask, Problems
from lambertbench._hunt.trials import Trials

_CONTROLS = 8
"""A result that is as likely as not by chance holds through this many nudges once in 256 times."""
_CONTROLLED = 16
"""No more problems than this are nudged for each change, since a few suffice to show it."""
_Change = Callable[[Problems], Problems]


def unit_dependent(examination: Examination) -> None:
    changes = {
        "|r1| near 1 and mu near 1": _scaling(1, 1),
        "|r1| near 7000 and mu near 4e5": _scaling(7000, 4e5),
        "|r1| near 1e11 and mu near 1e20": _scaling(1e11, 1e20),
        "|r1| near 1 and mu near 1e-8": _scaling(1, 1e-8),
    }
    _examine(examination, "unit_dependent", "scaled by powers of two to", changes)


def frame_dependent(examination: Examination) -> None:
    turn = np.linalg.qr(np.array([[2.0, -1, 1], [1, 3, -1], [-1, 1, 2]]))[0]
    changes = {
        "(x, y, z) as (z, x, y)": _turning(np.eye(3)[[2, 0, 1]]),
        "(x, y, z) as (y, z, x)": _turning(np.eye(3)[[1, 2, 0]]),
        "(x, y, z) as (x, -y, -z)": _turning(np.diag([1.0, -1, -1])),
        "(x, y, z) as (-y, x, z)": _turning(np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]])),
        "oblique axes": _turning(turn * np.linalg.det(turn)),
        "the transfer laid in the x-y plane": _flattened,
    }
    _examine(examination, "frame_dependent", "put with", changes)


def _scaling(size: float, mu: float) -> _Change:
    """Scale by powers of four, so that square roots scale exactly too."""

    def change(problems: Problems) -> Problems:
        lengths, masses = (
            4 ** np.rint(np.log(ratio) / np.log(4)) for ratio in (size / length(problems.r1), mu / problems.mu)
        )
        r1, r2 = problems.r1 * lengths[:, None], problems.r2 * lengths[:, None]
        return replace(problems, mu=problems.mu * masses, r1=r1, r2=r2, tof=problems.tof * np.sqrt(lengths**3 / masses))

    return change


def _turning(matrix: Floats) -> _Change:
    def change(problems: Problems) -> Problems:
        way = np.where(geometry_of(problems).long_way, LONG, SHORT).astype(np.int8)
        r1, r2, normal = (vector @ matrix.T + 0.0 for vector in (problems.r1, problems.r2, problems.normal))
        return replace(
            problems, r1=r1, r2=r2, normal=normal, direction=np.where(problems.has_normal, problems.direction, way)
        )

    return change


def _flattened(problems: Problems) -> Problems:
    """Lay each in the x-y plane by a rotation, whose rounding is then like that of any other problem there."""
    ahead = problems.r1 / length(problems.r1)[:, None]
    with np.errstate(all="ignore"):
        along = np.einsum("ij,ij->i", problems.r2, ahead)
        across = length(problems.r2 - along[:, None] * ahead)
    geometry, zero = geometry_of(problems), np.zeros(len(problems))
    x, y = np.array([0.8, 0.6, 0]), np.array([-0.6, 0.8, 0])
    r2 = np.outer(along, x) + np.outer(np.where(geometry.long_way, -across, across), y)
    way = np.where(geometry.long_way, LONG, SHORT).astype(np.int8)
    flat = replace(
        problems, r1=np.outer(length(problems.r1), x), r2=r2, direction=way, normal=np.outer(zero, x) * np.nan
    )
    flat[geometry.opposite] = problems[geometry.opposite]
    return flat


def _examine(examination: Examination, cause: str, verb: str, changes: Mapping[str, _Change]) -> None:
    among = examination.open & ~examination.failures.died
    # First a few of each kind, since for most solvers this ends the matter.
    scouts = examination.sample(among, examination.size // 3)
    scouts = scouts[simplest_first(examination.failures[scouts])]
    before, shown = examination.failures[scouts], dict[str, Trials]()
    for words, change in changes.items():
        candidates = before[cured(before, examination.ask(change(before.problems)), 1000)][:_CONTROLLED]
        if len(confirmed := candidates[_holds_when_nudged(examination, candidates, change)]):
            shown[words] = confirmed
    if sum(map(len, shown.values())) < FEW:
        return
    rows = np.union1d(scouts, examination.sample(among))
    solved = np.zeros(len(rows), bool)
    for words in shown:  # the other changes were not seen to matter, so what they mend may be luck
        before = examination.failures[rows[~solved]]
        solved[~solved] = cured(before, examination.ask(changes[words](before.problems)))
    words = max(shown, key=lambda each: len(shown[each]))
    summary = f"{solved.sum()} of {len(rows)} failing problems are solved when {verb} {words}, or the like"
    evidence = {
        "failures_examined": len(rows),
        "with_another_outcome": int(solved.sum()),
        "confirmed_against_last_bit_changes": {each: len(trials) for each, trials in shown.items()},
    }
    example = examination.rounder(
        shown[words][:1], lambda trials: cured(trials, examination.ask(changes[words](trials.problems)))
    )
    calls = (example.problems, changes[words](example.problems))
    explained = examination.like_those(among, rows, solved)
    examination.claim(cause, summary, evidence, explained, example, tested=rows, calls=calls)


def _holds_when_nudged(examination: Examination, candidates: Trials, change: _Change) -> Mask:
    holds = np.ones(len(candidates), bool)
    for nudges in (1, _CONTROLS - 1):  # the first alone rules out most
        if holds.any():
            problems = examination.nudged(candidates.problems[np.tile(np.flatnonzero(holds), nudges)])
            before, after = examination.ask(problems), examination.ask(change(problems))
            holds[holds] = (before.faulty & cured(before, after)).reshape(nudges, -1).all(axis=0)
    return holds
