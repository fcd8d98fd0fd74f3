"""From the names that a user gives to solvers that are ready to run."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lambertbench._adapters.location import Kind, Location
from lambertbench._adapters.naming import locate, runnable
from lambertbench._errors import Fault, FileError, Place
from lambertbench._interface.solver import Jacobians, Limits, Solver
from lambertbench._suites.faults import advice, quoted
from lambertbench._suites.model import SolverEntry, Suite, Sweep
from lambertbench.solvers._face import BUILT_IN, BadInputError

Choice = str | Callable[..., Any] | Mapping[str, Any]
"""A user chooses a solver by a name, a function, or {"solver": either, "label": ..., "settings": ...}."""

_COMMON_SETTINGS = {"maxiter", "atol", "rtol"}


@dataclass(frozen=True)
class ConfiguredSolver:
    """A solver as it is entered for one suite."""

    label: str
    solver: Solver
    settings: Mapping[str, Any]
    jacobian: bool = False
    """Whether its Jacobians are graded."""
    swept_from: str | None = None
    """The label that it shares with the other steps of its sweep."""


@dataclass(frozen=True)
class _Selection:
    solver: str | Callable[..., Any]
    label: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    folder: Path | None = None
    place: Place | None = None
    sweep: Sweep = ()
    step: str | None = None
    """The only step of its sweep that is wanted, as its label ends."""


def check_name(entry: SolverEntry) -> None:
    """Raise BadInputError if it can name no solver. No code is loaded."""
    runnable(locate(entry.spec, entry.folder))


def open_solver(location: Location, settings: Mapping[str, Any], limits: Limits) -> Solver:
    """Load a solver, and warm it up with these settings. The caller closes it."""
    if location.kind is Kind.BUILT_IN:
        from lambertbench._adapters.built_in import BuiltInSolver

        return BuiltInSolver(str(location.name))
    if location.kind is Kind.SOLVER_FILE:
        assert location.file
        return _open_solver_file(location.file, settings, limits)
    from lambertbench._adapters.isolated import IsolatedSolver

    opened = IsolatedSolver(runnable(location), settings, limits)
    if location.file and location.folder != Path():  # so that the spec names it on a command line too
        spec = f"{location.file}:{location.name}" if location.name else str(location.file)
        opened.identity = replace(opened.identity, spec=spec)
    return opened


def _open_solver_file(path: Path, settings: Mapping[str, Any], limits: Limits) -> Solver:
    from lambertbench._adapters.routines.solver_file import read_solver_file

    location, label = read_solver_file(path)
    taken = location.convention.settings - _COMMON_SETTINGS if location.convention else ()
    opened = open_solver(location, {name: value for name, value in settings.items() if name in taken}, limits)
    opened.identity = replace(opened.identity, name=label or opened.identity.name, spec=str(path), keeps_defaults=True)
    return opened


@contextmanager
def open_solvers(
    suites: Sequence[Suite], choices: Sequence[Choice] | None, limits: Limits
) -> Iterator[list[list[ConfiguredSolver]]]:
    """Open the solvers for each suite: those chosen, else the suite's own, else all that are built in."""
    with ExitStack() as stack:
        opened: dict[tuple[object, Path], Solver] = {}
        owners: dict[str, tuple[object, str]] = {}

        def enter(selection: _Selection, suite: Suite) -> list[ConfiguredSolver]:
            sweep = selection.sweep or suite.sweep
            settings = {**suite.settings, **(sweep[0] if sweep else {}), **selection.settings}
            settings = {name: value for name, value in settings.items() if not (name == "jacobian" and value is True)}
            location = locate(selection.solver, selection.folder)
            name = location.text or id(selection.solver)
            key = (name, location.folder.resolve())
            if key not in opened:
                opened[key] = stack.enter_context(closing(open_solver(location, settings, limits)))
            solver = opened[key]
            owner = (name, solver.identity.code_digest)  # suites in two folders may well name the same code
            steps = [_configured(solver, selection, suite, step) for step in _steps(solver, selection, suite)]
            if selection.step is not None:
                labels = ", ".join(step.label for step in steps)
                if not (steps := [step for step in steps if step.label == f"{step.swept_from}@{selection.step}"]):
                    raise BadInputError(f"the sweep has no step {selection.step}; choose one of {labels}")
            for step in steps:
                if owners.setdefault(step.label, owner) != owner:
                    raise BadInputError(f"two different solvers are called {step.label}; give one a label")
            return steps

        yield [_enter_all(suite, choices, enter) for suite in suites]


def with_jacobians(entered: Sequence[Sequence[ConfiguredSolver]]) -> list[list[ConfiguredSolver]]:
    graded = [[replace(each, jacobian=_has_jacobians(each.solver)) for each in own] for own in entered]
    if not any(each.jacobian for own in graded for each in own):
        raise BadInputError(
            "none of these solvers has Jacobians; precise, ivlam and a plug-in that takes `jacobian` do"
        )
    return graded


def _has_jacobians(solver: Solver) -> bool:
    return solver.identity.jacobians is not Jacobians.NONE


def _steps(solver: Solver, selection: _Selection, suite: Suite) -> Sweep:
    """Return its own sweep, or as much of the suite's as it takes and has not fixed, or else one empty step."""
    if selection.sweep:
        return selection.sweep
    free = solver.identity.settings - selection.settings.keys()
    if solver.identity.keeps_defaults:
        free -= _COMMON_SETTINGS
    steps = [{name: value for name, value in step.items() if name in free} for step in suite.sweep]
    return tuple(step for place, step in enumerate(steps) if step not in steps[:place]) or ({},)


def _configured(solver: Solver, selection: _Selection, suite: Suite, step: Mapping[str, Any]) -> ConfiguredSolver:
    identity, own = solver.identity, {**selection.settings, **step}
    label, takes = selection.label or identity.name, _settings_of(solver)
    if unknown := sorted(own.keys() - takes):
        raise BadInputError(
            f"{label} has no setting {', '.join(unknown)}; it takes {', '.join(sorted(takes)) or 'none'}"
        )
    shared = _COMMON_SETTINGS - own.keys() if identity.keeps_defaults else set()
    settings = {name: value for name, value in {**suite.settings, **own}.items() if name in takes - shared}
    jacobian = identity.jacobians is Jacobians.GRADED
    if _has_jacobians(solver) and isinstance(settings.get("jacobian"), bool):
        jacobian = settings.pop("jacobian")
    solver.check_settings(settings)
    if not step:
        return ConfiguredSolver(label, solver, settings, jacobian)
    values = ",".join(
        dict.fromkeys(f"{value:g}" if isinstance(value, float) else str(value) for value in step.values())
    )
    return ConfiguredSolver(f"{label}@{values}", solver, settings, jacobian, label)


def _settings_of(solver: Solver) -> frozenset[str]:
    return solver.identity.settings | ({"jacobian"} if _has_jacobians(solver) else set())


def _enter_all(
    suite: Suite, choices: Sequence[Choice] | None, enter: Callable[[_Selection, Suite], list[ConfiguredSolver]]
) -> list[ConfiguredSolver]:
    selections = (
        [_selection(choice, suite) for choice in choices] if choices else list(map(_suite_selection, suite.solvers))
    )
    solvers: dict[str, ConfiguredSolver] = {}
    faults: list[Fault] = []
    for selection in selections or map(_Selection, BUILT_IN):
        try:
            for configured in enter(selection, suite):
                if solvers.setdefault(configured.label, configured) is not configured:
                    raise BadInputError(f"solver {configured.label} is listed twice; give each a label of its own")
        except BadInputError as error:
            if selection.place is None:
                raise
            faults.append(Fault(selection.place, str(error)))
    if not faults and not choices:
        taken = _COMMON_SETTINGS.union(*(_settings_of(configured.solver) for configured in solvers.values()))
        for name in sorted(set(suite.settings).union(*suite.sweep) - taken):
            place = suite.settings_places.get(name, Place(suite.origin))
            faults.append(Fault(place, f"no solver takes the setting {quoted(name)}; {advice(name, sorted(taken))}"))
    if faults:
        raise FileError(faults)
    return list(solvers.values())


def _suite_selection(entry: SolverEntry) -> _Selection:
    return _Selection(entry.spec, entry.label, entry.settings, entry.folder, entry.place, entry.sweep)


def _selection(choice: Choice, suite: Suite) -> _Selection:
    if isinstance(choice, Mapping):
        solver, label, settings = choice.get("solver"), choice.get("label"), choice.get("settings") or {}
        fits = isinstance(label, str | None) and isinstance(settings, Mapping)
        fits = fits and all(isinstance(name, str) for name in settings)
        if fits and choice.keys() <= {"solver", "label", "settings"} and (isinstance(solver, str) or callable(solver)):
            return _Selection(solver, label, settings)
    elif isinstance(choice, str):
        for entry in suite.solvers:
            if entry.label == choice:
                return _suite_selection(entry)
        solver, at, step = choice.rpartition("@")
        if at and not {"/", "\\", ":"} & set(step) and (suite.sweep or any(entry.sweep for entry in suite.solvers)):
            listed = [entry for entry in suite.solvers if entry.sweep and (entry.label or entry.spec) == solver]
            return replace(_suite_selection(listed[0]) if listed else _selection(solver, suite), step=step)
        label, equals, spec = choice.partition("=")
        if equals and label and spec and not {"/", "\\"} & set(label):
            return _Selection(spec, label)
        return _Selection(choice)
    elif callable(choice):
        return _Selection(choice)
    raise BadInputError(f"a solver is a name, a function, or a dict of solver, label and settings, not {choice!r}")
