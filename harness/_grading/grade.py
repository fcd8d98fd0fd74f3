"""Giving each answer its error, its loss and its outcome."""

from dataclasses import dataclass, replace

import numpy as np

from lambertbench._core.geometry import Flaw, Geometry, length
from lambertbench._core.outcomes import NEAR_ERROR, SHARP_LOSS, USABLE_ERROR, Outcome
from lambertbench._core.problems import HIGH, LOW, MINIMUM_TIME_BAND, ROUNDING, Codes, Columns, Floats, Mask, Problems
from lambertbench._core.tolerance import Speed, Tolerance
from lambertbench._grading.distance import conserves_energy, distance_to_other_branches, error_against, relative_error
from lambertbench._grading.speeds import errors_m_s
from lambertbench._interface.answers import Answers, Reply
from lambertbench._reference import ReferenceAnswers, reference


@dataclass(frozen=True)
class Grades(Columns):
    """`error` and `loss` are NaN unless there is both a finite answer and a transfer to hold it against."""

    outcome: Codes
    error: Floats
    loss: Floats
    end_errors: Floats
    """These are the errors of v1 and of v2, (n, 2), of which `error` is the worse."""


def grade(
    problems: Problems, geometry: Geometry, truth: ReferenceAnswers, answers: Answers, tolerance: Tolerance
) -> Grades:
    pace = np.ones(len(problems))
    if answers.given.shape[1]:  # a conversion's rounding is not the solver's
        given, answers = answers.as_given(problems)
        pace = given.tof / problems.tof * length(problems.r1) / length(given.r1)
        problems, truth = given, reference(given)
    if answers.only_v1.any():
        unknown = np.where(truth.exists[:, None], truth.v2, answers.v1)
        answers = replace(answers, v2=np.where(answers.only_v1[:, None], unknown, answers.v2))
    reply = answers.reply
    finite = (reply == Reply.ANSWERED) & np.isfinite(answers.v1).all(axis=1) & np.isfinite(answers.v2).all(axis=1)
    first, second = (
        relative_error(answers.v1, truth.v1, truth.v1_tail),
        relative_error(answers.v2, truth.v2, truth.v2_tail),
    )
    error = np.where(finite, np.maximum(first, second), np.nan)
    with np.errstate(over="ignore", invalid="ignore"):
        loss = error / (np.maximum(truth.condition, 1) * ROUNDING)
        at_minimum = (problems.revs > 0) & (np.abs(problems.tof / truth.min_tof.clip(1e-300) - 1) <= MINIMUM_TIME_BAND)
    sharp = loss <= SHARP_LOSS

    if isinstance(tolerance, Speed):
        correct = finite & (pace * errors_m_s(answers.v1, answers.v2, truth) <= tolerance.m_s)
        excused = np.zeros_like(sharp)
    else:
        correct, excused = (error <= tolerance) | (sharp & (error <= USABLE_ERROR)), sharp
    # An answer that came with a complaint is no silent failure: unless it is right, it is a refusal.
    withdrawn = answers.complained & ~correct & ~sharp
    error[withdrawn] = loss[withdrawn] = np.nan
    finite &= ~withdrawn
    correct |= ((reply == Reply.REFUSED) | withdrawn) & (~truth.exists | at_minimum)
    if (rows := at_minimum & finite & ~correct).any():
        correct[rows] = _is_limiting_transfer(problems[rows], truth.min_tof[rows], answers[rows], tolerance, pace[rows])

    other_branch = np.zeros(len(problems), bool)
    wrong = finite & truth.exists & ~correct & ~sharp
    if wrong.any() and (rows := wrong & conserves_energy(problems, answers)).any():
        distance = distance_to_other_branches(problems[rows], geometry[rows], truth[rows], answers[rows])
        other_branch[rows] = (distance <= NEAR_ERROR) & (distance < error[rows])

    rules = {
        Outcome.DEGENERATE: geometry.flaw != Flaw.NONE,
        Outcome.UNSUPPORTED: reply == Reply.UNSUPPORTED,
        Outcome.SKIPPED: reply == Reply.SKIPPED,
        Outcome.CRASHED: reply == Reply.CRASHED,
        Outcome.TIMED_OUT: reply == Reply.TIMED_OUT,
        Outcome.CORRECT: correct,
        Outcome.REFUSED: (reply != Reply.ANSWERED) | withdrawn,
        Outcome.NON_FINITE: ~finite,
        Outcome.PHANTOM: ~truth.exists,
        Outcome.ILL_CONDITIONED: excused,
        Outcome.WRONG_BRANCH: other_branch,
        Outcome.INACCURATE: (error <= NEAR_ERROR) | sharp,
    }
    outcome = np.select(list(rules.values()), [np.int8(outcome) for outcome in rules], np.int8(Outcome.WRONG))
    return Grades(outcome, error, loss, np.column_stack([first, second]))


def _is_limiting_transfer(
    problems: Problems, min_tof: Floats, answers: Answers, tolerance: Tolerance, pace: Floats
) -> Mask:
    """Say whether each answer is the transfer at which the two paths meet, as nearly as rounding can say.

    The paths part as the square root of the spare time, so that transfer is the midpoint of the two just above the
    minimum. Their spread there covers a flight time at the band's edge, solved with as much error again. `pace` turns
    these velocities into those of the problems as they were posed.
    """
    edge = replace(problems, tof=min_tof * (1 + 2 * MINIMUM_TIME_BAND))
    low, high = (reference(replace(edge, path=np.full_like(edge.path, path))) for path in (LOW, HIGH))
    v1, v2 = (low.v1 + high.v1) / 2, (low.v2 + high.v2) / 2
    spread = error_against(low, v1, v2) + SHARP_LOSS * ROUNDING * low.condition
    if isinstance(tolerance, Speed):
        is_within: Mask = 1000 * pace * np.maximum(length(answers.v1 - v1), length(answers.v2 - v2)) <= tolerance.m_s
        return is_within
    error = np.maximum(relative_error(answers.v1, v1), relative_error(answers.v2, v2))
    return error <= np.maximum(tolerance, np.minimum(spread, USABLE_ERROR))
