"""Errors that are there on every kind of problem: too few bits, too few iterations, or too loose a tolerance."""

from dataclasses import replace

import numpy as np

from lambertbench._check.examination import FEW, Examination, apart, cured, figure, passes
from lambertbench._check.experiments.knobs import with_higher_limit, with_tighter_tolerance
from lambertbench._core.outcomes import Outcome
from lambertbench._core.problems import Floats, Mask, Problems
from lambertbench._hunt.trials import Trials

_SINGLE_ROUNDING = 2.0**-24
_FLOOR_LOSS, _FLOOR_SHARE = 1e3, 0.25
"""There is a floor if this share of the easy problems lose three digits, which rounding alone does not do there."""


def single_precision(examination: Examination) -> None:
    """A floor near 1e-7 could be a tolerance. It takes one of the marks that only 32-bit numbers leave."""
    solver, easy = examination.configured.solver, examination.easy
    near = easy[easy.error < 1e-2]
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
    explained = examination.failures.error < 2 * _SINGLE_ROUNDING if at_the_end else examination.open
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
    rows = np.flatnonzero(examination.open & ~failures.died & (failures.outcome != Outcome.REFUSED))
    if len(rows) < FEW:
        return
    before, explained = failures[rows], np.zeros_like(examination.open)
    for change, after in with_higher_limit(examination, before.problems):
        if (mended := _mended(before, after)).any():
            still_wandering = (apart(before, after) > 1e-3) | (after.outcome == Outcome.REFUSED)
            explained[rows] = passes(after) | (after.error < before.error / 10) | still_wandering
            summary = (
                f"it runs out of iterations and answers all the same: with {change}, {mended.sum()} "
                f"of {len(rows)} bad answers become correct"
            )
            evidence = {"change": change, "bad_answers_examined": len(rows), "then_correct": int(mended.sum())}
            examination.claim("returns_unconverged", summary, evidence, explained, before[mended])
            return
    _by_its_count(examination, rows)


def _mended(before: Trials, after: Trials) -> Mask:
    """Mark the mended answers, if they are too many or too much better to be rounding that fell more luckily."""
    mended, changed = cured(before, after) & np.isfinite(before.error), apart(before, after) > 0
    is_real = mended.sum() >= max(FEW, changed.sum() / 4) or (mended & cured(before, after, 1e6)).sum() >= FEW
    return mended if is_real else np.zeros_like(mended)


def _by_its_count(examination: Examination, rows: np.ndarray) -> None:
    """Bad answers pile up at one count of iterations, which no call exceeds and which good answers seldom reach."""
    counts, good = examination.failures.iterations[rows], examination.easy.iterations[passes(examination.easy)]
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


def loose_tolerance(examination: Examination) -> None:
    failures, easy = examination.failures, examination.easy
    rows = np.flatnonzero(examination.open & ~failures.died & (failures.outcome != Outcome.REFUSED))
    if len(rows) < FEW:
        return
    near = easy[(easy.error < 1e-2) & ~_claimed_easy(examination)]
    has_floor = len(near) >= FEW and bool((near.loss > _FLOOR_LOSS).mean() >= _FLOOR_SHARE)
    before, explained = failures[rows], np.zeros_like(examination.open)
    evidence: dict[str, object] = {"easy_problems": len(near)}
    parts = []
    if has_floor:
        middle, worst = np.quantile(near.error, [0.5, 1.0])
        explained[rows] = (before.loss <= 1000 * near.loss.max()) | (before.error <= 30 * worst)
        explained[rows] |= ~before.exists & (before.coordinates.time > 1 - 100 * worst)
        evidence |= {"floor": figure(middle), "largest_error_on_easy_problems": figure(worst)}
        parts.append(f"even on easy problems the error is about {middle:.0e}, and up to {worst:.0e}")
    for change, after in with_tighter_tolerance(examination, before.problems, any_threshold=has_floor):
        if (mended := _mended(before, after)).any():
            explained[rows] |= passes(after) | (after.error < before.error / 10)
            explained[rows] |= has_floor & (
                (after.outcome == Outcome.REFUSED) | (apart(before, after) > before.error / 2)
            )
            evidence |= {"change": change, "bad_answers_examined": len(rows), "then_correct": int(mended.sum())}
            parts.append(f"with {change}, {mended.sum()} of {len(rows)} bad answers become correct")
            break
    if explained.sum() >= FEW:
        typical = near[near.faulty & (near.error <= 10 * np.median(near.error))] if has_floor else near[:0]
        examination.claim("loose_tolerance", "; ".join(parts), evidence, explained, typical if len(typical) else None)


def _claimed_easy(examination: Examination) -> Mask:
    """Mark the easy problems whose failure already has a cause. They are the first of the failures."""
    easy: Trials = examination.easy
    claimed = np.zeros(len(easy), bool)
    claimed[easy.faulty] = ~examination.open[: easy.faulty.sum()]
    return claimed
