"""What to give a tolerance, a limit or a starting value that has no default: its author's value before any of ours."""

from lambertbench._adapters.routines.convention import Convention
from lambertbench._adapters.routines.signature import Parameter
from lambertbench._check.learning.leaves import RECOGNISABLE
from lambertbench._check.learning.names import is_named
from lambertbench._check.learning.search import Learner
from lambertbench._check.learning.spread import Spread, spread_of_problems
from lambertbench._core.text import listed

_TOLERANCES = (1e-12, 1e-14, 1e-10, 1e-8)
"""These are tried for a tolerance that has no default and no example."""
_EASY_PROBLEMS = 6


def with_authors_values(learner: Learner, convention: Convention) -> Convention:
    """The search may have come upon a value of ours first. The author's takes its place, if it solves at all."""
    for parameter in _constants(learner, convention):
        if parameter.example and learner.present_value(convention, parameter.name) != parameter.example.value:
            theirs = convention.changed(parameter.name, value=parameter.example.value)
            if (learner.errors(theirs, learner.problems.easy(_EASY_PROBLEMS)) < RECOGNISABLE).mean() >= 0.5:
                convention = theirs
    return convention


def with_best_tolerance(learner: Learner, convention: Convention) -> Convention:
    """Where the choice is ours, it must be the one that suits the solver best."""
    names = [name for name in chosen_by_us(learner, convention) if is_named(name, "tolerance")]
    names = [name for name in names if learner.present_value(convention, name) in _TOLERANCES]
    if not names:
        return convention
    problems, plain = spread_of_problems(learner, convention)
    trials = [convention.configured(dict.fromkeys(names, tolerance)) for tolerance in _TOLERANCES]
    return max(trials, key=lambda trial: (Spread.of(learner, trial, problems, plain).errors < 1e-9).sum())


def chosen_by_us(learner: Learner, convention: Convention) -> list[str]:
    """Name the tolerances, limits and starting values for which the author gives no value that works."""
    return [
        each.name
        for each in _constants(learner, convention)
        if is_named(each.name, "tolerance", "limit", "guess", "upper", "lower")
        and not _has_its_example(each, learner, convention)
    ]


def notes_on_constants(learner: Learner, convention: Convention) -> list[str]:
    places: dict[str, list[str]] = {}
    for each in _constants(learner, convention):
        if each.example and _has_its_example(each, learner, convention):
            places.setdefault(each.example.place, []).append(each.name)
    notes = [f"{listed(names)} as its author has {_it_or_them(names)}, in {place}" for place, names in places.items()]
    if ours := chosen_by_us(learner, convention):
        notes.append(f"{listed(ours)} as we chose {_it_or_them(ours)}, having found no default or example that works")
    return notes


def _it_or_them(names: list[str]) -> str:
    return "it" if len(names) == 1 else "them"


def _constants(learner: Learner, convention: Convention) -> list[Parameter]:
    return [each for each in learner.signature.parameters or () if each.required and each.name in convention.settings]


def _has_its_example(parameter: Parameter, learner: Learner, convention: Convention) -> bool:
    return bool(parameter.example and parameter.example.value == learner.present_value(convention, parameter.name))
