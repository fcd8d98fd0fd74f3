"""Are the derivatives right, where the velocities are?"""

import numpy as np

from lambertbench._check.examination import FEW, Examination, figure
from lambertbench._core.geometry import geometry_of
from lambertbench._core.outcomes import SHARP_LOSS, USABLE_ERROR
from lambertbench._core.problems import ROUNDING, Floats, Problems
from lambertbench._core.text import listed
from lambertbench._grading.jacobians import ask_jacobians
from lambertbench._hunt.trials import Trials
from lambertbench._interface.solver import Jacobians, SolveRequest, attempt
from lambertbench._sources.regimes import REGIMES, draw

ENTRIES = [
    f"dv{end}{axis}/d{by}" for end in "12" for axis in "xyz" for by in ("r1x", "r1y", "r1z", "r2x", "r2y", "r2z", "tof")
]
_MOST_NAMED = 9
_NEGLIGIBLE = 1e-2
"""An entry is not blamed if its error is less than this share of the largest in its Jacobian."""


def wrong_jacobian(examination: Examination) -> None:
    """Only a gross error counts, and only beyond what the error of the velocities and the condition number explain."""
    solver, each = examination.configured.solver, max(examination.size // (3 * len(REGIMES)), 2)
    if solver.identity.jacobians is Jacobians.NONE:
        return
    hard = examination.ask(Problems.join([draw(regime, 3, 0, each) for regime in REGIMES]))
    trials = Trials.join([examination.easy, hard])
    is_easy = (np.arange(len(trials)) < len(examination.easy))[kept := trials.passed & np.isfinite(trials.error)]
    trials = trials[kept]
    request = SolveRequest(trials.problems, geometry_of(trials.problems), examination.configured.settings, 2)
    found, truth, grades = ask_jacobians(solver, request, attempt(solver, request))
    given = np.isfinite(grades.error)
    excused = SHARP_LOSS * truth.condition * np.maximum(trials.error, ROUNDING)
    wrong = given & (grades.error > np.maximum(USABLE_ERROR, excused))
    if wrong.sum() < FEW:
        examination.notes.append(_standing(grades.error, grades.loss))
        return

    # The easy problems show a slip in a formula clear of any rounding.
    rows = np.flatnonzero(wrong & is_easy if (wrong & is_easy).sum() >= FEW else wrong)
    off = np.abs(truth.relative(found - truth.head))[rows].reshape(len(rows), -1)
    off /= off.max(axis=1, keepdims=True)
    worst = int(off.sum(axis=0).argmax())
    blamed = sorted({worst, *np.flatnonzero((off > _NEGLIGIBLE).mean(axis=0) >= 0.5).tolist()})
    values, right = (matrices[rows].reshape(off.shape) for matrices in (found, truth.head))
    factor = _common_factor(values[:, blamed], right[:, blamed])
    evidence = {
        "entries": [ENTRIES[entry] for entry in blamed],
        "factor": factor,
        "jacobians": int(given.sum()),
        "wrong": int(wrong.sum()),
        "wrong_on_easy_problems": int((wrong & is_easy).sum()),
        "median_error": figure(np.median(grades.error[wrong])),
    }
    summary = f"{_fault(blamed, worst, factor)}, in {wrong.sum()} of {given.sum()} Jacobians whose velocities are right"
    if not (wrong & is_easy).any():
        summary += ", though on no easy problem"
    pick = int(off[:, worst].argmax())
    result = f"{ENTRIES[worst]} = {values[pick, worst]:.6g}; it should be {right[pick, worst]:.6g}"
    shown, unexplained = trials[rows[pick : pick + 1]], np.zeros_like(examination.open)
    examination.claim(
        "wrong_jacobian",
        summary,
        evidence,
        unexplained,
        shown,
        count=int(wrong.sum()),
        calls=(shown.problems,),
        result=result,
    )


def _common_factor(values: Floats, right: Floats) -> float | None:
    """Return the factor by which nearly all of the values are off, if there is one."""
    ratios = values[right != 0] / right[right != 0]
    factor = float(np.median(ratios)) if ratios.size else 1.0
    is_common = abs(factor - 1) > 1e-2 and np.mean(np.abs(ratios - factor) <= 1e-3 * abs(factor)) >= 0.9
    return float(f"{factor:.4g}") if is_common else None


def _fault(blamed: list[int], worst: int, factor: float | None) -> str:
    how = {None: "wrong", -1.0: "of the wrong sign"}.get(factor) or f"{factor:g} times the true value"
    if len(blamed) > _MOST_NAMED:
        return f"{len(blamed)} of the {len(ENTRIES)} entries are {how}, and {ENTRIES[worst]} the most"
    return f"{listed([ENTRIES[entry] for entry in blamed])} {'is' if len(blamed) == 1 else 'are'} {how}"


def _standing(errors: Floats, losses: Floats) -> str:
    given, missing = np.isfinite(errors), int(np.isinf(errors).sum())
    if not given.any():
        return "No Jacobian was graded: asked for one, it gave no finite array of shape (6, 7)."
    note = (
        f"Its Jacobians are sharp on {(losses <= SHARP_LOSS).sum()} of {given.sum()} problems, with a median error "
        f"of {np.median(errors[given]):.0e}."
    )
    if missing:
        note += f" On {missing} more it gave velocities, but no Jacobian."
    return note
