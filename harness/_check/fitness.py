"""Whether a solver is good enough for a use, or for the user's own problems."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from lambertbench._check.examination import figure
from lambertbench._check.listed import ListedTrials
from lambertbench._check.scope import USES_SUITE, Scope
from lambertbench._check.subject import Subject
from lambertbench._check.verdict import deeds, unasked_reasons
from lambertbench._core.outcomes import Outcome
from lambertbench._core.problems import ROUNDING, Mask
from lambertbench._core.text import compact, counted, listed
from lambertbench._core.tolerance import Speed, Tolerance
from lambertbench._interface.units import SolverUnits
from lambertbench._sources.uses import USES
from lambertbench._suites.writing import case_entry


@dataclass(frozen=True)
class Fitness:
    """Whether a solver is fit for one use, suite or table.

    Attributes
    ----------
    use : str
        Such as "interplanetary", or the file of a suite or a table.
    is_fit : bool
        Whether every problem that has a transfer was asked, and answered within the requirement.
    within : str
        The requirement, in words.
    reason : str
        What it did on these problems.
    worst_error : float or None
        The largest relative error of any answer.
    worst_error_m_s : float or None
        The largest error in m/s, if the problems have units.
    worst : dict or None
        The problem with that error, in a suite's keys, with the ``call`` that reproduces it.

    Examples
    --------
    >>> import lambertbench as lb
    >>> [fitness] = lb.check("precise", uses="ballistic", within="1 mm/s", problems=50).fitness
    >>> fitness.is_fit, fitness.worst_error_m_s < 1e-9
    (True, True)
    """

    use: str
    is_fit: bool
    within: str
    reason: str
    worst_error: float | None = None
    worst_error_m_s: float | None = None
    worst: dict[str, Any] | None = None


def fitness_of(graded: ListedTrials, scope: Scope, subject: Subject, units: SolverUnits | None) -> list[Fitness]:
    groups = [
        (use, graded.in_suite(USES_SUITE, use), scope.tolerance) for use in (USES if scope.is_whole else scope.uses)
    ]
    groups += [(suite.origin, graded.in_suite(suite.name), suite.tolerance) for suite in scope.suites]
    return [
        _fitness(name, graded, rows, tolerance, subject, units or SolverUnits()) for name, rows, tolerance in groups
    ]


def _fitness(
    name: str, graded: ListedTrials, rows: Mask, tolerance: Tolerance, subject: Subject, units: SolverUnits
) -> Fitness:
    trials = graded.trials
    rows = rows & (trials.outcome != Outcome.DEGENERATE)
    # Where there is no transfer, it need not be asked, and any error will do. But it must not make one up.
    unasked = rows & ~trials.graded & trials.exists
    failed = rows & trials.graded & ~trials.passed & (trials.exists | (trials.outcome != Outcome.REFUSED))
    asked, parts = int((rows & trials.graded).sum()), []
    if failed.any():
        parts.append(f"of {counted(asked, 'problem')}, it {listed(deeds(trials[failed], 'falls short on'))}")
    elif asked:
        parts.append(f"it meets that on the {counted(asked, 'problem')} asked")
    if unasked.any():
        parts.append(
            f"{counted(int(unasked.sum()), 'problem')} with a transfer went unasked: {unasked_reasons(trials[unasked])}"
        )
    if isinstance(tolerance, Speed):
        parts += _beyond_doubles(graded, failed, tolerance)
    within = str(tolerance) if isinstance(tolerance, Speed) else f"a relative error of {compact(tolerance)}"
    is_fit = asked > 0 and not (failed | unasked).any()
    reason = "; ".join(parts) or "none of its problems was asked"

    answered = np.flatnonzero(rows & ~np.isnan(trials.error))
    if not answered.size:
        return Fitness(name, is_fit, within, reason)
    speeds = graded.error_m_s[answered]
    has_units = not np.isnan(speeds).any()
    row = int(answered[np.argmax(speeds if has_units else trials.error[answered])])
    call = subject.call_line(units.given(trials.problems[row : row + 1])[0])
    worst = case_entry(graded.name_of(row), trials.problems, row) | {"call": call}
    largest = [float(min(each.max(), 1e300)) for each in (trials.error[answered], speeds)]
    return Fitness(name, is_fit, within, reason, largest[0], largest[1] if has_units else None, worst)


def _beyond_doubles(graded: ListedTrials, failed: Mask, bound: Speed) -> Iterator[str]:
    """Rounding the inputs, or the answer itself, moves a velocity by this much, whatever the method."""
    floors = graded.speed_m_s * np.fmax(graded.trials.condition, 1) * ROUNDING
    if (rows := failed & (floors > bound.m_s)).any():
        most = Speed(figure(min(floors[rows].max(), 1e300)))
        yield f"no solver in doubles could be sure to meet it on {rows.sum():,}, where rounding costs up to {most}"


def worst_in_words(fitness: Fitness) -> str:
    """Give the worst error, as a speed where there is one."""
    if fitness.worst_error_m_s is None:
        return f"{compact(figure(fitness.worst_error))} of the velocity"
    return f"{compact(figure(fitness.worst_error_m_s))} m/s"


def answer_line(label: str, fitness: Fitness) -> str:
    """Say in one line whether it is fit, why, and what is the worst that it does."""
    line = (
        f"{label} is {'fit' if fitness.is_fit else 'not fit'} for {fitness.use} to {fitness.within}: {fitness.reason}."
    )
    if fitness.worst:
        line += f" The worst error is {worst_in_words(fitness)}, on {fitness.worst['id']}: {fitness.worst['call']}"
    return line


def overview(label: str, uses: list[Fitness]) -> list[str]:
    """Say which of the uses it is fit for, and then give a line to each."""
    fit, unfit = ([each.use for each in uses if each.is_fit is wanted] for wanted in (True, False))
    which = "all six uses" if not unfit else listed(fit) if fit else "none of the six uses"
    lines = [f"{label} is fit for {which}, to {uses[0].within}."]
    for each in sorted(uses, key=lambda each: not each.is_fit):
        worst = f"; the worst error is {worst_in_words(each)}" if each.worst else ""
        lines.append(f"{each.use}: {'fit' if each.is_fit else 'not fit'}: {each.reason}{worst}")
    return lines
