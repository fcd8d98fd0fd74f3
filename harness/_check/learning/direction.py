"""What chooses the way round, and what it really chooses.

Where the short way is prograde, `short` and `prograde` are one thing. So each value is also tried where the short way
is retrograde: the two ways that it takes name its meaning.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lambertbench._adapters.routines.convention import OMITTED, Convention, Value
from lambertbench._adapters.routines.signature import Parameter
from lambertbench._adapters.routines.syntax import Syntax
from lambertbench._adapters.routines.words import SENSES, WAYS
from lambertbench._check.learning.guesses import WORD_PAIRS, flag_values
from lambertbench._check.learning.leaves import RECOGNISABLE, distance
from lambertbench._check.learning.names import is_named, kind_of
from lambertbench._check.learning.search import Learner
from lambertbench._core.problems import LONG, PROGRADE, RETROGRADE, SHORT, Problems

_Ways = tuple[int | None, int | None]
"""These are the ways taken where the short way is prograde, and where it is retrograde; None for no transfer."""
_MEANINGS: dict[_Ways, str] = {
    (SHORT, LONG): "prograde",
    (LONG, SHORT): "retrograde",
    (SHORT, SHORT): "short",
    (LONG, LONG): "long",
}
_OPPOSITE = {"prograde": "retrograde", "retrograde": "prograde", "short": "long", "long": "short"}
_ROUNDS_IF_FRAIL = 6
"""A routine that often gives up is asked this many times as much, to be sure of some answers."""


def learn_direction(learner: Learner, convention: Convention, notes: list[str]) -> Convention:
    convention = _with_normal_settled(learner, convention)
    usual = _ways(learner, convention)
    flags = sorted(learner.flags(convention), key=lambda each: not is_named(each.name, "direction", *_OPPOSITE))
    seen: dict[str, list[tuple[Value, _Ways]]] = {}
    for flag in flags:
        for values in flag_values(learner.probe.location.language, flag, learner.signature):
            if kind_of(flag) != "text" and isinstance(values[0], str) and not _may_take_words(flag, learner):
                continue
            ways = [(value, _ways(learner, convention.changed(flag.name, value=value))) for value in values]
            seen[flag.name] = seen.get(flag.name) or ways
            tried = [*ways, (learner.present_value(convention, flag.name), usual)]
            if table := _table(tried, partial=is_named(flag.name, "direction", *_OPPOSITE)):
                return convention.changed(flag.name, gets="direction", values=table, value=OMITTED)
    for quantity in ("tof", "normal"):
        if argument := convention.argument(quantity):
            negated = _ways(learner, convention.changed(argument.name, sign={"": -1}))
            if table := _table([(1, usual), (-1, negated)], partial=False):
                return convention.changed(argument.name, sign=table)
    for flag in flags:
        if table := _table_by_name(flag, seen.get(flag.name, []), usual):
            return convention.changed(flag.name, gets="direction", values=table, value=OMITTED)
        if is_named(flag.name, "direction"):
            notes.append(f"`{flag.name}` may choose the direction, but no value that was tried changed it.")
    if meaning := _MEANINGS.get(usual):
        return replace(convention, only=(meaning,))
    notes.append("Where the short way is retrograde it gave neither way steadily, so that is not asked.")
    return replace(convention, only=("short", "prograde") if usual[0] != LONG else ("long", "retrograde"))


def _may_take_words(flag: Parameter, learner: Learner) -> bool:
    return flag.required or is_named(flag.name, "direction") or "'" in learner.signature.source.replace('"', "'")


def _ways(learner: Learner, convention: Convention) -> _Ways:
    found: list[int | None] = []
    for short_is_prograde in (True, False):
        rounds = _ROUNDS_IF_FRAIL if learner.is_frail else 1
        problems = Problems.join([learner.problems.both_ways(short_is_prograde) for _ in range(rounds)])
        results = learner.call(convention, problems[:1])
        if results[0].is_bug and "UnboundLocalError" not in results[0].kinds:
            return None, None
        results += learner.call(convention, problems[1:])
        votes = Counter[int]()
        for way in (SHORT, LONG):
            truth = learner.truth(convention, replace(problems, direction=np.full_like(problems.direction, way)))
            errors = [distance(learner.velocity(convention.results, r), v) for r, v in zip(results, truth, strict=True)]
            votes[way] = sum(error < RECOGNISABLE for error in errors)
        (way, most), (_, least) = votes.most_common()
        found.append(way if most > 2 * least else None)
    return found[0], found[1]


def _table(tried: list[tuple[Value, _Ways]], partial: bool) -> dict[str, Value] | None:
    """Take the first value for each meaning whose opposite has one too."""
    table: dict[str, Value] = {}
    for value, ways in tried:
        if meaning := _MEANINGS.get(ways):
            table.setdefault(meaning, value)
    if pairs := {word: table[word] for word in _OPPOSITE if word in table and _OPPOSITE[word] in table}:
        return pairs
    # A method that cannot go the long way at all still shows its flag: one value for each sense.
    halves = {ways: value for value, ways in reversed(tried)}
    if partial and (SHORT, None) in halves and (None, SHORT) in halves:
        return {"prograde": halves[SHORT, None], "retrograde": halves[None, SHORT]}
    return None


def _table_by_name(flag: Parameter, tried: list[tuple[Value, _Ways]], usual: _Ways) -> dict[str, Value] | None:
    """A flag that plainly claims to choose, and does not or does it wrongly, is held to its claim."""
    for first, second in _claims(flag, [value for value, _ in tried]):
        ways = {repr(value): each for value, each in tried}
        meanings = [_MEANINGS.get(ways.get(repr(value), usual)) for _, value in (first, second)]
        if meanings[0] != meanings[1] and None in meanings:  # one value works, and shows what the pair means
            works = 1 - meanings.index(None)
            meaning = str(meanings[works])
            return {meaning: (first, second)[works][1], _OPPOSITE[meaning]: (first, second)[1 - works][1]}
        return dict((first, second))
    return None


def _claims(flag: Parameter, values: list[Value]) -> Iterator[tuple[tuple[str, Value], tuple[str, Value]]]:
    worded: dict[str, Value] = {}
    takes_words = flag.choices or flag.required or any(flag.default in pair for pair in WORD_PAIRS)
    for value in values[:4] if takes_words else ():
        text = value.get("code", "") if isinstance(value, dict) else value
        for word in _OPPOSITE:
            if isinstance(text, str) and is_named(text, word):
                worded.setdefault(word, value)
    for word in _OPPOSITE:
        if word in worded and _OPPOSITE[word] in worded:
            yield (word, worded[word]), (_OPPOSITE[word], worded[_OPPOSITE[word]])
        if is_named(flag.name, word) and kind_of(flag) in ("boolean", "integer", ""):
            yes, no = (1, 0) if kind_of(flag) == "integer" else (True, False)
            yield (word, yes), (_OPPOSITE[word], no)


def _with_normal_settled(learner: Learner, convention: Convention) -> Convention:
    """A normal is given the problem's own only if that does what ours does: fix the plane at 180°, and the pole."""
    declared = {each.name: each for each in learner.signature.parameters or ()}
    for argument in convention.arguments:
        if argument.gets == "normal" or (not argument.gets and is_named(argument.name, "normal")):
            form = getattr(convention.argument("r1"), "form", None)
            absent = None if argument.name in declared and not declared[argument.name].required else OMITTED
            trial = convention.changed(argument.name, gets="normal", form=form, value=absent)
            if _obeys_normal(learner, trial):
                return trial
            if argument.gets:
                return convention.changed(argument.name, gets=None, form=None, value=[0.0, 0.0, 1.0])
    return convention


def _obeys_normal(learner: Learner, convention: Convention) -> bool:
    problems = learner.problems.both_ways(True)[:3]
    down = np.cross(problems.r2, problems.r1)
    r2 = np.vstack([problems.r2[:2], -2 * problems.r1[2]])
    problems = replace(problems, r2=r2, tof=2 * problems.tof, normal=down / np.linalg.norm(down, axis=1)[:, None])
    results, plain = learner.call(convention, problems), learner.problems.both_ways(True)[:1]
    results += learner.call(convention, plain)
    asked = Problems.join([problems, plain])

    def follows(direction: int, rows: slice) -> bool:
        truth = learner.truth(convention, replace(asked, direction=np.full_like(asked.direction, direction)))
        pairs = list(zip(results, truth, strict=True))[rows]
        return all(distance(learner.velocity(convention.results, r), v) < RECOGNISABLE for r, v in pairs)

    return any(follows(direction, slice(None)) for direction in (PROGRADE, RETROGRADE))


def misnamed_direction(convention: Convention, syntax: Syntax) -> str | None:
    """Return the name of a flag that is named for the sense of motion, but chooses the short or the long way."""
    argument = convention.argument("direction")
    if argument is None or not argument.values or set(argument.values) != set(WAYS):
        return None
    texts = [syntax.written(value) for value in argument.values.values()]
    if is_named(argument.name, *SENSES) or all(is_named(text, *SENSES) for text in texts):
        return argument.name
    return None
