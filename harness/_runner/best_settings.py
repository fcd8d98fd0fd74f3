"""Giving a solver the best of a few settings, so that our choice of them does not decide a ranking."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Problems
from lambertbench._core.tolerance import relative_or_default
from lambertbench._grading.grade import grade
from lambertbench._grading.ranking import TOLERANCES, merit
from lambertbench._interface.solver import SolveRequest, attempt
from lambertbench._reference import reference
from lambertbench._runner.plan import Plan
from lambertbench._sources.regimes import REGIMES, draw
from lambertbench._sources.uses import USES
from lambertbench.solvers._face import BadInputError

_TUNED = ("maxiter", *TOLERANCES)
_CANDIDATES = [{}, *({"maxiter": 250, "atol": size, "rtol": size} for size in (1e-7, 1e-10, 1e-13))]
_SEED, _EACH = 2015, 40
"""So many problems of each regime and use come from a seed of their own, so no solver is tuned on what will rank it."""
_CRASH_BUDGET = 3
"""A setting that kills the solver this often has lost, and each further death would cost a new process."""


def best_settings(configured: ConfiguredSolver, tolerance: float = 1e-9) -> ConfiguredSolver:
    """Choose what scores highest: its defaults, three tolerances, or the settings that it has. The first wins a tie.

    Only `maxiter`, `atol` and `rtol` are changed. The solver is not asked anything if it takes none of them.
    """
    takes = configured.solver.identity.settings
    fixed = {name: value for name, value in configured.settings.items() if name not in _TUNED}
    options = [fixed | {name: value for name, value in option.items() if name in takes} for option in _CANDIDATES]
    candidates: list[Mapping[str, Any]] = []
    for settings in (*options, dict(configured.settings)):
        if _runs_with(configured, settings) and all(_tuned(settings) != _tuned(other) for other in candidates):
            candidates.append(settings)
    if len(candidates) < 2:
        return configured
    problems = Problems.join([draw(regime, _SEED, 0, _EACH) for regime in (*REGIMES, *USES)])
    geometry, truth = geometry_of(problems), reference(problems)

    def points(settings: Mapping[str, Any]) -> float:
        answers = attempt(configured.solver, SolveRequest(problems, geometry, settings, _CRASH_BUDGET))
        grades = grade(problems, geometry, truth, answers, tolerance)
        return float(merit(grades.outcome, grades.loss, truth.exists).sum())

    return replace(configured, settings=max(candidates, key=points))


def with_best_settings(plan: Plan) -> Plan:
    """Make one choice for each solver, in all the suites. An entry that has such settings of its own keeps them."""
    chosen: dict[str, dict[str, Any]] = {}
    pinned = {
        configured.label
        for suite, solvers in plan
        for configured in solvers
        if configured.swept_from
        or any(suite.settings.get(name) != value for name, value in _tuned(configured.settings).items())
    }

    def tuned(configured: ConfiguredSolver, tolerance: float) -> ConfiguredSolver:
        if configured.label in pinned or configured.solver.identity.settings.isdisjoint(_TUNED):
            return configured
        if configured.label not in chosen:
            chosen[configured.label] = _tuned(best_settings(configured, tolerance).settings)
        fixed = {name: value for name, value in configured.settings.items() if name not in _TUNED}
        return replace(configured, settings=fixed | chosen[configured.label])

    entered: list[Sequence[ConfiguredSolver]] = [
        [tuned(configured, relative_or_default(suite.tolerance)) for configured in solvers] for suite, solvers in plan
    ]
    return replace(
        plan, solvers=entered, best_settings={label: settings_in_words(own) for label, own in chosen.items()}
    )


def settings_in_words(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in settings.items()) or "its defaults"


def _tuned(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: settings[name] for name in _TUNED if name in settings}


def _runs_with(configured: ConfiguredSolver, settings: Mapping[str, Any]) -> bool:
    try:
        configured.solver.check_settings(settings)
    except BadInputError:  # such as a tolerance that has no default
        return False
    return True
