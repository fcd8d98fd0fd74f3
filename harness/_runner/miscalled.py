"""A solver that is called wrongly fails everywhere, and its counts would be slander. A run says so before all else."""

import numpy as np

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.geometry import geometry_of
from lambertbench._core.outcomes import GOOD
from lambertbench._core.problems import Problems
from lambertbench._core.text import one_line, shortened
from lambertbench._grading.grade import grade
from lambertbench._interface.answers import Reply
from lambertbench._interface.solver import SolveRequest, attempt
from lambertbench._reference import reference

# Two short elliptic arcs each in canonical units, round the Earth in km, and round the Sun in km.
_SIZES = np.repeat([1.0, 7000.0, 1.5e8], 2)
_MU = np.repeat([1.0, 398600.4418, 1.32712440018e11], 2)
_EASIEST = Problems.of(
    _MU,
    np.outer(_SIZES, (1.0, 0.1, 0.2)),
    _SIZES[:, None] * np.tile([(0.8, 0.7, 0.3), (0.5, 1.0, 0.1)], (3, 1)),
    np.tile([0.7, 1.1], 3) * np.sqrt(_SIZES**3 / _MU),
)
_PLAINLY_WRONG = 1e-2
"""No loose tolerance explains so large an error on so easy a problem."""
_CURE = "If its conventions are not ours, its counts say nothing of it: `lambertbench check {}` learns its own."


def miscall_warning(configured: ConfiguredSolver, outcomes: dict[str, int], first_refusal: str | None) -> str | None:
    """Only a solver that did badly in the run is asked anything more."""
    identity = configured.solver.identity
    asked = sum(outcomes.values()) - sum(outcomes.get(kind, 0) for kind in ("degenerate", "unsupported", "skipped"))
    near = sum(outcomes.get(kind, 0) for kind in (*GOOD, "inaccurate"))
    if identity.called in ("compiled", "reported") or 2 * near >= asked:
        return None
    cure = _CURE.format(identity.spec or "FILE:FUNCTION")
    if configured.solver.hangs_everywhere:
        return f"{configured.label} hangs even on the easiest problems. {cure}"
    if outcomes.get("refused") == asked > 1:
        return f"{configured.label} refused every problem that it was asked, saying {_quoted(first_refusal)} {cure}"
    geometry = geometry_of(_EASIEST)
    answers = attempt(configured.solver, SolveRequest(_EASIEST, geometry, configured.settings, crash_budget=2))
    errors = grade(_EASIEST, geometry, reference(_EASIEST), answers, 1e-9).error
    tried = ~np.isin(answers.reply, (Reply.UNSUPPORTED, Reply.SKIPPED))
    failed = tried & ~(errors < _PLAINLY_WRONG)
    if not failed.any() or 2 * failed.sum() < tried.sum():
        return None
    row = int(failed.argmax())
    if answers.reply[row] != Reply.ANSWERED:
        how = f"saying {_quoted(answers.message[row])}"
    elif np.isfinite(errors[row]):
        how = f"with a relative error of {errors[row]:.2g}."
    else:
        how = "with NaN or infinity."
    return f"{configured.label} fails even the easiest problems, {how} {cure}"


def _quoted(message: str | None) -> str:
    return f"“{shortened(one_line(message or 'nothing'), 300)}”."
