"""When one solver's result on a problem is worse than another's, by more than noise.

A result is *proven* worse if it and all of its probes are worse than the other result and all of that one's probes.
Otherwise it may be a fluke of rounding, or a fault that only those exact inputs reach. It then counts unless the other
solver was seen to have such flukes nearby. An improvement is the same test, the other way round.

Some roundings survive every probe, and change only with the units. So a few proven results are also held against the
noise on similar problems. Many need no such excuse.
"""

from dataclasses import dataclass

import numpy as np

from lambertbench._compare.neighbours import Neighbours
from lambertbench._compare.sides import SolverResults
from lambertbench._core.outcomes import BLAMELESS, NEAR_ERROR, OUTCOMES, SHARP_LOSS, SILENT_FAILURES, STOPPED, Outcome
from lambertbench._core.problems import ROUNDING, Codes, Floats, Mask

LEAST_NOISE = 4
"""Noise counts as at least so many roundings times the condition number: a probe moves the true answer that far."""
FLUKE_MARGIN = 4
"""An error must lie so many times further out where probes have not proven it."""
_MOST_LUCK = 16
"""By luck, a solver may have so many times less noise on one problem than on those beside it."""
_FEW, _FEW_IN = 8, 200
"""Fewer problems than this, or than one in so many, may all have been unlucky in their rounding."""
_ITERATION_SLACK = 2
"""Rounding can cost a solver so many iterations at its stopping test."""

_LADDER = (BLAMELESS, ("inaccurate",), ("unsupported", "refused"), STOPPED, SILENT_FAILURES)
RANK = np.array([next(rank for rank, names in enumerate(_LADDER) if name in names) for name in OUTCOMES], np.int8)
"""This ranks each Outcome. A higher rank is worse."""

# These give, for every set of outcomes as `SolverResults.outcomes` packs it, its best and its worst rank.
_MEMBERS = (np.arange(1 << len(OUTCOMES))[:, None] >> np.arange(len(OUTCOMES)) & 1).astype(bool)
_BEST_OF_SET = np.where(_MEMBERS, RANK, len(_LADDER)).min(axis=1).astype(np.int8)
_WORST_OF_SET = np.where(_MEMBERS, RANK, 0).max(axis=1).astype(np.int8)
_UNANSWERED = sum(1 << outcome for outcome in (Outcome.REFUSED, Outcome.NON_FINITE, Outcome.PHANTOM))


@dataclass(frozen=True)
class Rules:
    condition: Floats
    neighbours: Neighbours
    factor: float

    def worse_accuracy(self, base: SolverResults, new: SolverResults) -> Mask:
        unit = np.fmax(self.condition, 1) * ROUNDING
        with np.errstate(over="ignore"):
            noise, loss = np.maximum(base.most_error / unit, LEAST_NOISE), new.error / unit
            suspect: Mask = ~np.isnan(base.error) & (loss > self.factor * noise)
            if not suspect.any():
                return suspect
            proven = _all_answered(base, new) & (new.least_error / unit > self.factor * noise)
            # A plainly wrong answer is no measure of the noise on the good ones beside it.
            sound = np.where(base.most_error <= NEAR_ERROR, noise, 0)
            if not _widespread(proven):
                usual = np.minimum(self.neighbours.largest(sound, proven), _MOST_LUCK * noise)
                lucky = proven & (loss <= self.factor * usual)
                suspect, proven = suspect & ~lucky, proven & ~lucky
            doubtful, unprobed = suspect & ~proven, ~(base.probed & new.probed)
            beside = self.neighbours.largest(sound, doubtful & unprobed)
            if (poor := doubtful & unprobed & (base.most_error > NEAR_ERROR / 1000)).any():
                beside = np.where(poor, self.neighbours.largest(noise, poor), beside)
            erratic = noise > FLUKE_MARGIN * np.maximum(base.least_error / unit, LEAST_NOISE)
            flukes = self.neighbours.largest(np.where(erratic, noise, 0), doubtful, wide=True)
            floor = np.maximum(np.maximum(noise, flukes), np.where(unprobed, beside, 0))
            return suspect & (proven | (loss > self.factor * FLUKE_MARGIN * floor))

    def worse_outcome(self, base: SolverResults, new: SolverResults, worse_accuracy: Mask) -> Mask:
        rank, best, worst = RANK[new.outcome], _BEST_OF_SET[base.outcomes], _WORST_OF_SET[base.outcomes]
        suspect: Mask = (rank > RANK[base.outcome]) & (base.outcome != Outcome.SKIPPED)
        if not suspect.any():
            return suspect
        # Whether a solver is asked, and whether it lives, are never put down to rounding.
        certain = suspect & ((new.outcome < Outcome.CORRECT) | (base.outcome == Outcome.UNSUPPORTED))
        suspect &= rank > worst
        proven = suspect & base.probed & new.probed & (_BEST_OF_SET[new.outcomes] > worst)
        # Between two answers the error decides: this keeps an error that sits on the tolerance from ringing.
        by_error = ~np.isnan(base.error) & ~np.isnan(new.error)
        with np.errstate(over="ignore"):
            shaky = base.most_error > SHARP_LOSS * np.fmax(self.condition, 1) * ROUNDING
        if not _widespread(proven):
            for level in np.unique(rank[proven & shaky]):
                lucky = self.neighbours.within_reach(level <= worst, proven & shaky & (rank == level))
                suspect, proven = suspect & (~lucky | worse_accuracy), proven & ~lucky
        unexplained = suspect & ~proven & ~worse_accuracy
        for level in np.unique(rank[unexplained]):
            flukes = (best < level) & (level <= worst)
            unexplained &= ~self.neighbours.within_reach(flukes, unexplained & (rank == level))
            if flukes.any():  # a solver that has them at all may have one wherever it was losing digits
                unexplained &= ~(shaky & (rank == level) & (_BEST_OF_SET[new.outcomes] <= worst) & new.probed)
        like_proven = self.neighbours.within_reach(proven, unexplained & by_error)
        worse: Mask = certain | proven | (suspect & worse_accuracy) | (unexplained & (~by_error | like_proven))
        return worse

    def worse_jacobian(self, base: SolverResults, new: SolverResults) -> Mask:
        """Jacobians are not probed, so a loss is held against the other solver's on similar problems. A sharp one is
        never worse."""
        with np.errstate(over="ignore"):
            margin = self.factor * FLUKE_MARGIN
            suspect = new.jacobian_loss > np.maximum(margin * base.jacobian_loss, SHARP_LOSS)
            # A plainly wrong Jacobian is no measure of the noise on the good ones beside it.
            sound = np.where(base.jacobian_error <= NEAR_ERROR, base.jacobian_loss, 0)
            worse: Mask = suspect & (new.jacobian_loss > margin * self.neighbours.largest(sound, suspect))
        return worse

    def more_iterations(self, base: SolverResults, new: SolverResults) -> Mask:
        more: Mask = new.iterations > base.iterations
        if not more.any():
            return more
        counted = ~np.isnan(base.iterations + new.iterations)
        sure = more & _all_answered(base, new) & (new.least_iterations > base.most_iterations)
        sure |= self.neighbours.crowded(more, counted)
        doubtful = ~sure & (new.iterations > base.most_iterations + _ITERATION_SLACK)
        spread = self.neighbours.largest(base.most_iterations - base.least_iterations, doubtful, wide=True)
        unprobed = ~(base.probed & new.probed)
        most = np.where(unprobed, self.neighbours.largest(base.most_iterations, doubtful), base.most_iterations)
        # Once rounding can keep a solver from stopping for several steps, it can do so for any number.
        steady = spread <= 1
        return sure | (doubtful & steady & (new.iterations > most + _ITERATION_SLACK * (1 + spread)))


def _widespread(rows: Mask) -> bool:
    return bool(rows.sum() >= max(_FEW, len(rows) // _FEW_IN))


def rank_change(base: SolverResults, new: SolverResults) -> Codes:
    change: Codes = RANK[new.outcome] - RANK[base.outcome]
    return change


def _all_answered(base: SolverResults, new: SolverResults) -> Mask:
    """Tell whether both ranges rest on every probe. Ranges of a few can lie apart by chance."""
    answered: Mask = base.probed & new.probed & ((base.outcomes | new.outcomes) & _UNANSWERED == 0)
    return answered
