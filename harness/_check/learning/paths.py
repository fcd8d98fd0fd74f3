"""What chooses between the two paths with complete revolutions: a flag, a sign, or a place among the results."""

import re
from dataclasses import replace

import numpy as np

from lambertbench._adapters.routines.convention import OMITTED, Convention, Value
from lambertbench._adapters.routines.signature import Parameter
from lambertbench._check.learning.claims import (
    claims_both_paths,
    claims_path,
    declines,
    has_known_values,
    sign_claims_path,
)
from lambertbench._check.learning.leaves import RECOGNISABLE, distance
from lambertbench._check.learning.search import Learner
from lambertbench._check.learning.sightings import (
    OTHER_PATH,
    Sighting,
    in_a_list,
    placed,
    revolving_problems,
    sightings,
    with_the_other_place,
)
from lambertbench._core.problems import PATHS

Choices = list[tuple[Parameter, list[Value]]]
"""These are the flags that may choose the path, each with a family of values."""
_Tried = list[tuple[Value, list[Sighting]]]
_NEARLY_ALL = 0.8
"""If this share take one path, a stray one is the solver's fault, and not its convention."""


def working_paths(learner: Learner, convention: Convention, choices: Choices) -> Convention | None:
    """Find the means by which it gives both paths rightly, if it has one."""
    usual = sightings(learner, convention)
    if _gives_both(usual):
        return placed(convention, usual)
    for flag, values in choices:
        tried: _Tried = []
        for value in values:
            trial = convention.changed(flag.name, value=value)
            is_worth_more = claims_path(flag, learner.signature) or sightings(learner, trial, few=True)
            tried.append((value, sightings(learner, trial) if is_worth_more else []))
            direct = learner.present_value(convention, flag.name)
            if table := _table([*tried, (direct, usual)] if value == values[-1] else tried):
                return placed(_by_flag(learner, convention, flag, table), [each for _, seen in tried for each in seen])
    if count := convention.argument("revs"):
        negated = sightings(learner, convention.changed(count.name, sign={"": -1}))
        if table := _table([(1, usual), (-1, negated)]):
            return placed(convention.changed(count.name, sign={**table, "direct": 1}), usual + negated)
    return None


def claimed_paths(learner: Learner, convention: Convention, choices: Choices) -> Convention:
    """It does not give both paths rightly. If anything claims that it does, both are asked all the same."""
    usual, signature = sightings(learner, convention), learner.signature
    if listed := with_the_other_place(learner, convention, usual):
        return listed
    for flag, values in choices:
        if by_flag := _held_to_flag(learner, convention, flag, values):
            return by_flag
    if (count := convention.argument("revs")) and sign_claims_path(count.name, signature):
        negated = sightings(learner, convention.changed(count.name, sign={"": -1}))
        sign, path = (1, _commoner_path(usual)) if len(usual) >= len(negated) else (-1, _commoner_path(negated))
        signs = {path: sign, OTHER_PATH[path]: -sign, "direct": 1}
        return placed(convention.changed(count.name, sign=signs), usual + negated)
    if claims_both_paths(signature) and (listed := in_a_list(learner, convention)):
        return listed
    # It promises neither path, so whichever it gives is graded.
    convention = replace(placed(convention, usual), either_path=True)
    if steady := _steady_path(usual):
        return replace(convention, only=(*convention.only, steady))
    return convention


def _by_flag(learner: Learner, convention: Convention, flag: Parameter, table: dict[str, Value]) -> Convention:
    direct = learner.present_value(convention, flag.name)
    return convention.changed(flag.name, gets="path", value=OMITTED, values={**table, "direct": direct})


def _held_to_flag(learner: Learner, convention: Convention, flag: Parameter, values: list[Value]) -> Convention | None:
    """One value gives a path. Another is taken for the other path: one that does something else, or else any other."""
    is_claimed = claims_path(flag, learner.signature)
    if not (has_known_values(flag, learner.signature) or (is_claimed and flag.default in PATHS)):
        return None
    trials = [(value, convention.changed(flag.name, value=value)) for value in values[:6]]
    tried = [(value, sightings(learner, trial)) for value, trial in trials if _is_valid(learner, trial)]
    value, seen = max(tried, key=lambda each: (_steady_path(each[1]) is not None, len(each[1])), default=(None, []))
    others = [each for each in tried if each[0] != value]
    if not (seen and others):
        return None
    other, other_seen = max(others, key=lambda each: _kinds(each[1]) != _kinds(seen))
    if not is_claimed and not _answers_otherwise(learner, convention.changed(flag.name, value=other), other_seen, seen):
        return None
    path = _commoner_path(seen)
    if _kinds(other_seen) == _kinds(seen) and _says(flag, value) == OTHER_PATH[path]:
        value, other = other, value  # both do the same, so only the name can say which is at fault
    return placed(_by_flag(learner, convention, flag, {path: value, OTHER_PATH[path]: other}), seen + other_seen)


def _is_valid(learner: Learner, trial: Convention) -> bool:
    """A value for the path leaves the direct transfer alone, and is no programming error with revolutions."""
    results = learner.call(trial, revolving_problems(learner, trial, few=True))
    if all(each.is_wrong_call or declines(each.error) for each in results):
        return False
    return bool((learner.errors(trial, learner.problems.easy(3)) < RECOGNISABLE).any())


def _answers_otherwise(learner: Learner, trial: Convention, seen: list[Sighting], usual: list[Sighting]) -> bool:
    """Tell whether a flag without a telling name gives other transfers, or numbers that are not the direct transfer."""
    if seen:
        return {each.path for each in seen} != {each.path for each in usual}
    problems = revolving_problems(learner, trial, few=True)
    answers = [learner.velocity(trial.results, result) for result in learner.call(trial, problems)]
    direct = learner.truth(trial, replace(problems, revs=0 * problems.revs))
    return all(
        answer and any(answer) and RECOGNISABLE < distance(answer, truth) < np.inf
        for answer, truth in zip(answers, direct, strict=True)
    )


def _says(flag: Parameter, value: Value) -> str | None:
    """Return the path that a value names in so many words, as `"low"` and `low_path=True` do."""
    if named := re.search("low|high", value.lower() if isinstance(value, str) else flag.name.lower()):
        return named[0] if value else OTHER_PATH[named[0]]
    return None


def _kinds(seen: list[Sighting]) -> list[tuple[int, str, str]]:
    return [(each.revs, each.way, each.path) for each in seen]


def _gives_both(seen: list[Sighting]) -> bool:
    """Tell whether one call gives both paths."""
    return len({each.problem for each in seen}) < len(seen)


def _commoner_path(seen: list[Sighting]) -> str:
    return max(PATHS, key=[each.path for each in seen].count)


def _steady_path(seen: list[Sighting]) -> str | None:
    path = _commoner_path(seen)
    return path if seen and [each.path for each in seen].count(path) >= _NEARLY_ALL * len(seen) else None


def _table(tried: _Tried) -> dict[str, Value] | None:
    """Some define the low path by the empty focus, and then a flag's meaning turns over with the way."""
    table: dict[str, Value] = {}
    by_way: dict[str, Value] = {}
    for value, seen in tried:
        if path := _steady_path(seen):
            table.setdefault(path, value)
        for way in ("short", "long"):
            if len(part := [each for each in seen if each.way == way]) >= 3 and len({e.path for e in part}) == 1:
                by_way.setdefault(f"{way} {part[0].path}", value)
    if len(table) == 2:
        return {path: table[path] for path in PATHS}
    return dict(sorted(by_way.items(), reverse=True)) if len(by_way) == 4 else None
