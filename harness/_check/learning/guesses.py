"""Ways in which a routine might be called, the likeliest first.

Each choice in a guess has a cost, which says how surprising it would be, and guesses are tried in the order of their
total. The costs only set that order: a trial decides, so a poor cost wastes time and cannot give a wrong convention.
"""

import heapq
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import chain, permutations, product
from typing import Any

from lambertbench._adapters.routines.convention import OMITTED, Argument, Convention, Value
from lambertbench._adapters.routines.language import Language
from lambertbench._adapters.routines.signature import Parameter, Signature
from lambertbench._check.learning.claims import QUOTED, values_tested, words_documented
from lambertbench._check.learning.names import is_named, kind_of
from lambertbench._check.learning.trial_problems import System

WORD_PAIRS = (
    ("prograde", "retrograde"), ("pro", "retro"), ("short", "long"), ("S", "L"), ("s", "l"), ("ccw", "cw"),
    ("low", "high"), ("left", "right"), ("L", "H"), ("l", "r"), ("P", "R"), ("p", "r"), ("posigrade", "retrograde"),
)  # fmt: skip
_USUAL, _PLAUSIBLE, _ODD, _UNLIKELY, _FAR_FETCHED, _NEVER = 0.0, 1.0, 2.0, 3.0, 6.0, math.inf
"""These are the costs. A fraction of one is added for each step down a list that is already in order."""
_MOST_PARAMETERS, _MOST_FOR_A_ROLE, _MOST_ASSIGNMENTS = 14, 7, 400
"""The assignments of roles grow as the fourth power of the parameters, and no search gets through more than these."""
_HIDDEN_COUNTS = (4, 5, 3, 6, 7)
"""A routine that hides its signature is tried with so many arguments, in this order."""
_MOST_WORDS = 24
_OTHER_NAMES = ("revs", "path", "direction", "prograde", "retrograde", "short", "long", "tolerance", "limit", "quiet")
_Option = tuple[float, Any]
"""This is a cost, and the choice that has it."""


@dataclass(frozen=True)
class Guess:
    convention: Convention
    system: System


def guesses(language: Language, signature: Signature, systems: Sequence[System]) -> Iterator[Guess]:
    """Yield every order of the arguments, in every form and system of units, with every value for the others."""
    hidden = ([Parameter(f"argument{k + 1}") for k in range(count)] for count in _HIDDEN_COUNTS)
    lists = hidden if signature.parameters is None else [signature.parameters]
    assignments = sorted(
        ((cost + _ODD * k, roles, each) for k, each in enumerate(lists) for cost, roles in _assignments(each)),
        key=lambda entry: entry[0],
    )[:_MOST_ASSIGNMENTS]
    forms = _forms(language, signature)
    choices: list[list[list[_Option]]] = []
    waiting = []
    for index, (cost, roles, parameters) in enumerate(assignments):
        # A routine that is given its mu should work in the first system. One with a fixed mu works in its own alone.
        step = 0.6 if "mu" in roles.values() else 0.2
        worlds = [(step * k, system) for k, system in enumerate(systems)]
        fills = [_fills(language, each, signature) for each in parameters if each.name not in roles]
        choices.append([forms, worlds, *fills])
        waiting.append((cost, index, (0,) * len(choices[-1]), 0))
    while waiting:
        cost, index, picks, first = heapq.heappop(waiting)
        form, system, *rest = (options[pick][1] for options, pick in zip(choices[index], picks, strict=True))
        yield _guess(assignments[index][2], assignments[index][1], form, system, iter(rest))
        for axis, options in enumerate(choices[index][first:], first):  # each combination is reached just once
            if (pick := picks[axis] + 1) < len(options):
                step = options[pick][0] - options[pick - 1][0]
                heapq.heappush(waiting, (cost + step, index, (*picks[:axis], pick, *picks[axis + 1 :]), axis))


def _guess(
    parameters: Sequence[Parameter], roles: dict[str, Any], form: dict[str, str], system: System, fills: Iterator[Any]
) -> Guess:
    arguments = []
    for parameter in parameters:
        argument = Argument(parameter.name, by=parameter.by, constructor=parameter.constructor)
        if gets := roles.get(parameter.name):
            arguments.append(replace(argument, gets=gets, form=form.get("vector" if gets in ("r1", "r2") else gets)))
        else:
            argument = replace(argument, **next(fills))
            is_vector = argument.gets in ("normal", "output") and not argument.form
            arguments.append(replace(argument, form=form.get("vector")) if is_vector else argument)
    tick = timedelta.resolution.total_seconds() if "timedelta" in form.get("tof", "") else 0.0
    units = replace(system.units, mu=None if "mu" in roles.values() else system.mu, time_step=tick)
    convention = Convention(tuple(arguments), units=units)
    return Guess(convention, replace(system, units=units, planar=system.planar or convention.is_planar))


def _assignments(parameters: Sequence[Parameter]) -> Iterator[tuple[float, dict[str, str]]]:
    """Yield each way to give r1, r2, tof and perhaps mu to the parameters, after its cost."""
    singles: list[tuple[Parameter, ...]] = [(each,) for each in parameters[:_MOST_PARAMETERS]]
    vectors = [*singles, *_components(parameters)]
    groups = {"r1": vectors, "r2": vectors, "tof": singles, "mu": singles}
    costs = {role: {group: _cost(group, role) for group in groups[role]} for role in groups}
    likely = {
        role: sorted((group for group in each if each[group] < _NEVER), key=each.__getitem__)[:_MOST_FOR_A_ROLE]
        for role, each in costs.items()
    }
    place = {each.name: k for k, each in enumerate(parameters)}
    ends = permutations(dict.fromkeys(likely["r1"] + likely["r2"]), 2)
    likely["mu"].append(())  # it may be fixed inside
    for (r1, r2), tof, mu in product(ends, likely["tof"], likely["mu"]):
        chosen = {"r1": r1, "r2": r2, "tof": tof, "mu": mu}
        roles = {
            each.name: role + ("xyz"[axis] if len(group) > 1 else "")
            for role, group in chosen.items()
            for axis, each in enumerate(group)
        }
        if len(roles) < sum(map(len, chosen.values())):  # one parameter would have two roles
            continue
        cost = sum(costs[role][group] if group else 1.5 * _PLAUSIBLE for role, group in chosen.items())
        if place[r1[0].name] > place[r2[0].name]:
            cost += _UNLIKELY
        cost += 0.3 * abs(place[r2[0].name] - place[r1[-1].name] - 1)  # the two positions are seldom apart
        left_over = [each for each in parameters if each.name not in roles]
        cost += sum(_UNLIKELY for each in left_over if is_named(each.name, "mu", "tof"))
        cost += sum(_PLAUSIBLE for each in left_over if each.required)
        yield cost, roles


def _components(parameters: Sequence[Parameter]) -> Iterator[tuple[Parameter, ...]]:
    """Yield runs of numbers that may be one vector, such as x1, y1, z1."""
    for start in range(len(parameters) - 1):
        for size in (3, 2):
            run = tuple(parameters[start : start + size])
            names = [each.name.lower() for each in run]
            spelled = [names[0].replace("x", axis) for axis in "xyz"[:size]] == names and "x" in names[0]
            unnamed = (
                size == len(run) == 3 and len(parameters) >= 7 and not any(kind_of(p) == "vector" for p in parameters)
            )
            if spelled or (unnamed and all(kind_of(each) in ("real", "") for each in run)):
                yield run
                break


def _cost(group: tuple[Parameter, ...], role: str) -> float:
    parameter, is_vector = group[0], role in ("r1", "r2")
    name, kind = parameter.name, kind_of(parameter)
    if len(group) > 1:
        if name.lower().replace("x", "y") != group[1].name.lower():
            return _FAR_FETCHED
        return _UNLIKELY if is_named(name.lower().replace("x", ""), "velocity") else _USUAL
    if kind in ("boolean", "text", "other") or kind in (("real", "integer") if is_vector else ("vector",)):
        return _NEVER
    if is_named(name, role):
        return _USUAL
    if is_named(name, *{"tof": ("time",), "mu": ("mass",)}.get(role, ("r1", "r2", "vector"))):
        cost = _UNLIKELY + 0.5 if is_named(name, *_OTHER_NAMES) else _PLAUSIBLE
    else:
        cost = _FAR_FETCHED + 1 if is_named(name, "mu", "tof", "r1", "r2", "velocity", *_OTHER_NAMES) else _UNLIKELY
    if not parameter.required:
        cost += _ODD
    if kind == "integer":
        cost += _UNLIKELY
    if parameter.by == "global":
        cost += _UNLIKELY
    return cost


def _forms(language: Language, signature: Signature) -> list[_Option]:
    """List the ways to write the vectors, the time and mu."""
    usual, *others = language.syntax.forms
    forms: list[_Option] = [(_USUAL, {"vector": usual} if others else {})]
    for k, name in enumerate(others):
        forms.append((_ODD + 0.5 * k + (_UNLIKELY if name == "plane" else _USUAL), {"vector": name}))
    text = signature.source + signature.documentation + str(signature.parameters)
    for k, form in enumerate(signature.forms):
        is_mentioned = re.findall(r"(\w+)\(", form["vector"])[0] in text or "tof" in form
        forms.append(((_PLAUSIBLE if is_mentioned else _UNLIKELY) + 0.1 * k, form))
    if language.duration_form:
        more = _PLAUSIBLE / 2 if re.search("timedelta|total_seconds", text) else _UNLIKELY
        forms += [(cost + more, form | {"tof": language.duration_form}) for cost, form in forms if "tof" not in form]
    return sorted(forms, key=lambda option: option[0])


def _fills(language: Language, parameter: Parameter, signature: Signature) -> list[_Option]:
    """List what to give a parameter that is none of the four, as the fields of its Argument."""
    name, kind = parameter.name, kind_of(parameter)
    output, normal = {"gets": "output"}, {"gets": "normal"}
    if is_named(name, "more") and kind in ("boolean", ""):
        return _in_order([True, False if parameter.required else OMITTED])
    if not parameter.required and parameter.omissible:
        others = _fills(language, replace(parameter, required=True), signature)[: _others_to_try(parameter)]
        others = [(_UNLIKELY + cost, fields) for cost, fields in others if fields != {"value": parameter.default}]
        return [(_USUAL, {}), *others]
    if not parameter.required:
        return _in_order([parameter.default])
    if is_named(name, "normal") and kind in ("vector", ""):
        return [(_USUAL, normal), (_ODD, {"value": 0})]
    if kind == "vector":
        return [(_USUAL, output), (_PLAUSIBLE, {"value": []}), (_ODD, normal)]
    if kind == "other" and not parameter.choices:
        return [(_USUAL, output)]
    if is_named(name, "velocity") and not kind:
        starts = [(_ODD, {"value": 0}), (_ODD + 0.5, {"value": [0.0, 1.0, 0.0]})]
        return [(_USUAL, output), (_PLAUSIBLE, {"value": []}), *starts]
    theirs = [parameter.example.value] if parameter.example else []
    return _in_order(distinct([*theirs, *_likely_values(language, parameter, signature)]))


def _others_to_try(parameter: Parameter) -> int:
    """Count the values to try for a parameter that has a default."""
    if parameter.default is None and not is_named(parameter.name, "quiet", "file"):
        return 4  # a default of None is often no default at all
    if is_named(parameter.name, "direction", "prograde", "retrograde", "short", "long"):
        return 2  # the solver may work only in the other direction
    return 0


def _in_order(values: Sequence[Value]) -> list[_Option]:
    """The cost grows more slowly than the place in the list, so that even the last of a long list is reached."""
    return [(0.7 * place**0.8, {"value": value}) for place, value in enumerate(values)]


def _likely_values(language: Language, parameter: Parameter, signature: Signature) -> list[Value]:
    name, kind = parameter.name, kind_of(parameter)
    by_name: dict[str, list[Value]] = {
        "tolerance": [1e-12, 1e-8, 1e-5] if kind != "integer" else [],
        "limit": [250],
        "upper": [4 * math.pi**2],
        "lower": [-4 * math.pi],
        "guess": [0.0, 0.1, 1.0] if kind != "integer" else [],
        "quiet": [False] if kind != "text" else [],
        "file": list(language.log_names if kind == "text" else language.log_files),
        "scale": [1.0],
        "revs": [0, 1],
    }
    values = next((values for role, values in by_name.items() if values and is_named(name, role)), [])
    values = [value for value in values if kind != "text" or isinstance(value, str | dict)]
    flags = [value for family in flag_values(language, parameter, signature) for value in family]
    by_kind: dict[str, list[Value]] = {"real": [0.0, 1.0, 1e-12, 250.0], "integer": [250], "": [1e-12, 250, None]}
    others = by_kind.get(kind, [])
    return distinct([*values, *(flags[:3] if values else flags[:8]), *others, *flags[8:]]) or [0]


def flag_values(language: Language, parameter: Parameter, signature: Signature) -> list[list[Value]]:
    """List the values that a flag may take, in families of one type. Those that its source tests for come first."""
    if parameter.choices:
        return [list(parameter.choices)]
    name, kind = parameter.name, kind_of(parameter)
    numbers, words = values_tested(parameter, signature)
    default = [parameter.default] if kind == "text" and not parameter.required else []
    partners = [word for pair in WORD_PAIRS if parameter.default in pair or set(words) & set(pair) for word in pair]
    mentioned = re.findall(QUOTED, signature.documentation + signature.source)[:_MOST_WORDS]
    documented = words_documented(parameter, signature)
    families: dict[str, list[Value]] = {
        "boolean": [True, False],
        "integer": distinct([*numbers, 1, 0, -1, 2] if is_named(name, "direction") else [*numbers, 0, 1, -1, 2]),
        "text": distinct([*default, *words, *documented, *partners, *mentioned, *chain(*WORD_PAIRS)]),
    }
    if kind in families:
        return [families[kind]]
    if kind == "real":
        return [[float(number) for number in families["integer"]]]
    if kind:
        return []
    order = list(families)
    if numbers or language.flags_are_numbers:
        order.insert(0, "integer")
    if words:
        order.insert(0, "text")
    return [families[each] for each in dict.fromkeys(order)]


def distinct(values: Sequence[Value]) -> list[Value]:
    """Drop the repeats. True and 1 are two values."""
    return list({repr(value): value for value in values}.values())
