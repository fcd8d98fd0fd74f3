"""Errors that are there on every kind of problem: too few bits, too few iterations, or too loose a tolerance."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lambertbench._check.examination import FEW, Examination, apart, cured, figure, simplest_first
from lambertbench._check.experiments.knobs import (
    Ask,
    with_higher_limit,
    with_our_tolerance_tightened,
    with_tighter_tolerance,
)
from lambertbench._core.outcomes import Outcome
from lambertbench._core.problems import Floats, Mask, Problems
from lambertbench._hunt.trials import Trials

_SINGLE_ROUNDING = 2.0**-24
_NEAR = 1e-2
"""An answer with a smaller error is recognisably the right transfer."""
_FLOOR_LOSS, _FLOOR_SHARE = 1e3, 0.25
"""There is a floor if this share of the easy problems lose three digits, which rounding alone does not do there."""
_CONTROLLED, _CONTROLS = 12, 4
"""So many mended problems are each nudged so many times, to tell a cure from rounding that fell more luckily."""


def single_precision(examination: Examination) -> None:
    """A floor near 1e-7 could be a tolerance. It takes one of the marks that only 32-bit numbers leave."""
    solver, easy = examination.configured.solver, examination.easy
    near = easy[easy.error < _NEAR]
    if len(near) < FEW or not 3e-9 < (floor := np.median(near.error)) < 1e-4:
        return
    problems = near.problems[:24] if solver.units is None else solver.units.given(near.problems[:24])[0]
    whole, rounded = examination.ask(problems), examination.ask(_in_single(problems, examination))
    velocities = np.hstack([whole.v1, whole.v2]) / (solver.units.velocity if solver.units else 1)
    shares = {
        "its velocities are 32-bit numbers": (
            np.abs(_single(velocities) - velocities) <= 1e-15 * np.abs(velocities)
        ).all(axis=1),
        "its answers are the same for inputs rounded to 32 bits": apart(whole, rounded) < 1e-14,
        "the floor goes for inputs that are 32-bit numbers": rounded.error < 1e-3 * floor,
    }
    if not (marks := [words for words, rows in shares.items() if rows.mean() >= 0.8]):
        return
    # Rounding the answer explains no more than that; 32-bit arithmetic can fail in any way.
    at_the_end = len(marks) == 1 and marks[0].startswith("its velocities") and near.error.max() < 2 * _SINGLE_ROUNDING
    explained = examination.failures.error < 2 * _SINGLE_ROUNDING if at_the_end else ~examination.failures.died
    summary = f"the error on easy problems is about {floor:.0e}, and {marks[0]}"
    examination.claim(
        "single_precision", summary, {"floor": figure(floor), "marks": marks}, explained, near[near.faulty]
    )


def _single(values: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return values.astype(np.float32).astype(np.float64)


def _in_single(problems: Problems, examination: Examination) -> Problems:
    units = examination.configured.solver.units
    size, time = (units.length, units.time) if units else (1.0, 1.0)
    r1, r2 = (_single(vector / size) * size for vector in (problems.r1, problems.r2))
    mu = problems.mu if units and units.mu else _single(problems.mu)
    return replace(problems, mu=mu, r1=r1, r2=r2, tof=_single(problems.tof / time) * time)


def returns_unconverged(examination: Examination) -> None:
    failures = examination.failures
    among = examination.open & ~failures.died & (failures.outcome != Outcome.REFUSED)
    # With a higher limit, each call may take many times as long.
    if len(rows := examination.sample(among, max(examination.size // 2, 16))) < FEW:
        return
    before = failures[rows]
    for change, ask in with_higher_limit(examination):
        after = ask(before.problems)
        if (mended := _mended(examination, before, after, ask)).any():
            was_cut_short = _much_better(before, after)
            # Where the limit is the main fault, so is an answer that still wanders. Elsewhere that may be rounding.
            if 4 * mended.sum() >= (apart(before, after) > 0).sum():
                was_cut_short |= (apart(before, after) > 1e-3) | (after.outcome == Outcome.REFUSED)
            explained = examination.like_those(among, rows, was_cut_short)
            summary = (
                f"it runs out of iterations and answers all the same: with {change}, {mended.sum()} "
                f"of {len(rows)} bad answers become correct"
            )
            evidence = {"change": change, "bad_answers_examined": len(rows), "then_correct": int(mended.sum())}
            examination.claim("returns_unconverged", summary, evidence, explained, before[mended], tested=rows)
            return
    _by_its_count(examination, np.flatnonzero(among))


def _much_better(before: Trials, after: Trials) -> Mask:
    rows: Mask = cured(before, after, 10) | (100 * after.error < before.error)
    return rows


def _mended(examination: Examination, before: Trials, after: Trials, ask: Ask) -> Mask:
    """Mark the mended answers, if enough of them fail before and pass after however their last bits are nudged."""
    mended = cured(before, after) & np.isfinite(before.error)
    rows = np.flatnonzero(mended)
    rows = rows[simplest_first(before[rows])][:_CONTROLLED]
    if len(rows) >= FEW:
        problems = examination.nudged(before.problems[np.tile(rows, _CONTROLS)])
        unchanged = examination.ask(problems)
        holds = unchanged.faulty & cured(unchanged, ask(problems), 10)
        if holds.reshape(_CONTROLS, -1).all(axis=0).sum() >= FEW:
            return mended
    return np.zeros_like(mended)


def _by_its_count(examination: Examination, rows: np.ndarray) -> None:
    """Bad answers pile up at one count of iterations, which no call exceeds and which good answers seldom reach."""
    counts, good = examination.failures.iterations[rows], examination.easy.iterations[examination.easy.passed]
    limit = max(examination.failures.iterations.max(), good.max(initial=0))
    at_limit = counts == limit
    is_heap = at_limit.sum() >= max(2 * FEW, 4 * (counts == limit - 1).sum(), len(counts) / 10)
    # A solver that is noisy may reach its limit on the noise, with an answer no worse than its neighbours'.
    is_gross = np.nanmax(examination.failures.error[rows[at_limit]], initial=0) > 1e-6
    if limit > 0 and is_heap and is_gross and len(good) and (good == limit).mean() < 0.5:
        explained = np.zeros_like(examination.open)
        explained[rows[at_limit]] = True
        summary = (
            f"{at_limit.sum()} of {len(rows)} bad answers came after exactly "
            f"{limit} iterations, the most that it ever takes"
        )
        evidence = {"limit": int(limit), "bad_answers_examined": len(rows), "at_the_limit": int(at_limit.sum())}
        examination.claim("returns_unconverged", summary, evidence, explained)


def our_own_tolerance(examination: Examination) -> None:
    """What a tighter tolerance mends is no finding if the tolerance was our choice. So each such failure is tried."""
    failures, among = examination.failures, examination.open_answers
    for change, ask in with_our_tolerance_tightened(examination) if among.any() else ():
        some = failures[examination.sample(among)]
        if cured(some, ask(some.problems), 10).any():
            excused = np.flatnonzero(among)[cured(failures[among], ask(failures.problems[among]), 10)]
            examination.open[excused] = False
            examination.notes.append(
                f"{len(excused):,} of the failures come of the tolerance that we chose: they pass with {change}, "
                "and belong to no finding."
            )


def loose_tolerance(examination: Examination) -> None:
    """A floor of error may as well come of a wrong formula. Only a tighter tolerance that mends answers shows it.

    And it shows nothing of an answer that is far off. There the iteration has stalled, and was only let run longer.
    """
    failures = examination.failures
    among = examination.open_answers & (failures.error < _NEAR)
    if len(rows := examination.sample(among)) < FEW:
        return
    before, floor = failures[rows], floor_of(examination)
    for change, ask in with_tighter_tolerance(examination, has_floor=floor is not None):
        after = ask(before.problems)
        if (mended := _mended(examination, before, after, ask)).any():
            explained = examination.like_those(among, rows, _much_better(before, after))
            summary = f"with {change}, {mended.sum()} of {len(rows)} bad answers become correct"
            evidence = {"change": change, "bad_answers_examined": len(rows), "then_correct": int(mended.sum())}
            if floor:
                summary, evidence = f"{floor}; {summary}", floor.evidence | evidence
            examination.claim("loose_tolerance", summary, evidence, explained, before[mended], tested=rows)
            return


@dataclass(frozen=True)
class Floor:
    """An error that is there even on easy problems."""

    problems: int
    lossy: int
    """So many of those show it, and the figures are theirs."""
    median: float
    largest: float

    def __str__(self) -> str:
        which = "easy problems" if self.lossy == self.problems else f"{self.lossy} of {self.problems} easy problems"
        return f"even on {which} the error is about {self.median:.0e}, and up to {self.largest:.0e}"

    @property
    def evidence(self) -> dict[str, Any]:
        return {"easy_problems": self.problems, "floor": self.median, "largest_error_on_easy_problems": self.largest}


def floor_of(examination: Examination) -> Floor | None:
    near = examination.easy[examination.easy.error < _NEAR]
    lossy = near[near.loss > _FLOOR_LOSS]
    if len(lossy) < max(FEW, _FLOOR_SHARE * len(near)):
        return None
    return Floor(len(near), len(lossy), figure(np.median(lossy.error)), figure(lossy.error.max()))
