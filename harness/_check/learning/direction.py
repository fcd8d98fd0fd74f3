"""What chooses the way round, and what it really chooses.

Where the short way is prograde, `short` and `prograde` are one thing. So each value is also tried where the short way
is retrograde: the two ways that it takes name its meaning.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lambertbench._adapters.routines.convention import OMITTED, Convention, Value
from lambertbench._adapters.routines.signature import Parameter, Signature
from lambertbench._adapters.routines.syntax import Syntax
from lambertbench._adapters.routines.words import OPPOSITES, SENSES, WAYS
from lambertbench._check.learning.claims import (
    claims_direction,
    claims_revolutions,
    declines,
    has_known_values,
    sign_claims_direction,
)
from lambertbench._check.learning.guesses import WORD_PAIRS, flag_values
from lambertbench._check.learning.leaves import RECOGNISABLE, distance
from lambertbench._check.learning.names import is_named, kind_of
from lambertbench._check.learning.search import Learner
from lambertbench._core.geometry import plane_normal, unit
from lambertbench._core.problems import LONG, PROGRADE, RETROGRADE, SHORT, Problems

_Ways = tuple[int | None, int | None]
"""These are the ways taken where the short way is prograde, and where it is retrograde; None for no transfer."""
_WAYS_OF = {"prograde": (SHORT, LONG), "retrograde": (LONG, SHORT), "short": (SHORT, SHORT), "long": (LONG, LONG)}
_MEANINGS: dict[_Ways, str] = {ways: meaning for meaning, ways in _WAYS_OF.items()}
_ROUNDS_IF_FRAIL = 6
"""A routine that often gives up is asked this many times as much, to be sure of some answers."""
_IN_THE_PLANE = 0.99
"""A wrong answer still shows which way it goes round if its pole and the plane's have this cosine."""


class _Motion(NamedTuple):
    """What a routine did with one value of a flag."""

    ways: _Ways = (None, None)
    """The transfers that it gave."""
    turns: _Ways = (None, None)
    """The ways round that its answers went, right or wrong."""
    is_invalid: bool = False
    """It made a programming error of the value, or said that it does not support it."""


_Tried = list[tuple[Value, _Motion]]


def learn_direction(learner: Learner, convention: Convention, notes: list[str]) -> Convention:
    """A direction that works is learnt from trials. One that does not is still asked, if anything claims it."""
    convention = _with_normal_settled(learner, convention)
    usual, signature = _motion(learner, convention), learner.signature
    flags = sorted(learner.flags(convention), key=lambda each: not is_named(each.name, "direction", *OPPOSITES))
    families: dict[str, list[_Tried]] = {flag.name: [] for flag in flags}
    for flag in flags:
        for values in flag_values(learner.probe.location.language, flag, signature):
            if kind_of(flag) != "text" and isinstance(values[0], str) and not _may_take_words(flag, learner):
                continue
            tried = [(value, _motion(learner, convention.changed(flag.name, value=value))) for value in values]
            tried.append((learner.present_value(convention, flag.name), usual))
            families[flag.name].append(tried)
            if table := _table([(value, motion.ways) for value, motion in tried]):
                return convention.changed(flag.name, gets="direction", values=table, value=OMITTED)
    signs: dict[str, _Tried] = {}
    for argument in filter(None, map(convention.argument, ("tof", "normal"))):
        signs[argument.name] = [(1, usual), (-1, _motion(learner, convention.changed(argument.name, sign={"": -1})))]
        if table := _table([(sign, motion.ways) for sign, motion in signs[argument.name]]):
            return convention.changed(argument.name, sign=table)

    flags = [each for each in flags if not claims_revolutions(each, signature)]
    for flag in sorted(flags, key=lambda each: not claims_direction(each, signature)):
        if table := next(_faulty_tables(flag, families[flag.name], usual, signature), None):
            return convention.changed(flag.name, gets="direction", values=table, value=OMITTED)
    for name, tried in signs.items():
        if sign_claims_direction(name, signature) and (table := _table_by_claim(tried, WAYS)):
            return convention.changed(name, sign=table)
    for flag in flags:
        if claims_direction(flag, signature):
            notes.append(f"`{flag.name}` may choose the direction, but no value that was tried gave the other one.")
    # With no means to be told the direction, it must still give one way or the other for any two positions.
    preferred = SENSES if re.search("(?i)prograde", signature.documentation) else WAYS
    return replace(convention, only=(_meanings_of(usual.turns, preferred)[0],))


def _may_take_words(flag: Parameter, learner: Learner) -> bool:
    return flag.required or is_named(flag.name, "direction") or "'" in learner.signature.source.replace('"', "'")


def _motion(learner: Learner, convention: Convention) -> _Motion:
    ways: list[int | None] = []
    turns: list[int | None] = []
    errors: list[str | None] = []
    for short_is_prograde in (True, False):
        rounds = _ROUNDS_IF_FRAIL if learner.is_frail else 1
        problems = Problems.join([learner.problems.both_ways(short_is_prograde) for _ in range(rounds)])
        results = learner.call(convention, problems[:1])
        if short_is_prograde and results[0].is_wrong_call:
            return _Motion(is_invalid=True)
        results += learner.call(convention, problems[1:])
        answers = [learner.velocity(convention.results, result) for result in results]
        votes = Counter[int]()
        for way in (SHORT, LONG):
            truth = learner.truth(convention, replace(problems, direction=np.full_like(problems.direction, way)))
            votes[way] = sum(distance(*pair) < RECOGNISABLE for pair in zip(answers, truth, strict=True))
        ways.append(_clear_winner(votes))
        turns.append(_clear_winner(votes if votes.total() else _turns(problems, answers, learner.end)))
        errors += [result.error for result in results]
    return _Motion((ways[0], ways[1]), (turns[0], turns[1]), all(map(declines, errors)))


def _turns(problems: Problems, answers: list[list[float] | None], end: int) -> Counter[int]:
    velocities = np.array([answer or [np.nan] * 3 for answer in answers], float)
    with np.errstate(all="ignore"):
        poles = unit(np.cross(problems.r2 if end else problems.r1, velocities))
        cosines = (poles * plane_normal(problems)).sum(axis=1)
    votes = Counter({SHORT: int((cosines > _IN_THE_PLANE).sum()), LONG: int((cosines < -_IN_THE_PLANE).sum())})
    # A placeholder may lie in one problem's plane by chance.
    return votes if 2 * votes.total() > len(problems) else Counter({SHORT: 0, LONG: 0})


def _clear_winner(votes: Counter[int]) -> int | None:
    (way, most), (_, least) = votes.most_common()
    return way if most > 2 * least else None


def _table(tried: list[tuple[Value, _Ways]]) -> dict[str, Value] | None:
    """Take the first value for each meaning whose opposite has one too."""
    table: dict[str, Value] = {}
    for value, ways in tried:
        if meaning := _MEANINGS.get(ways):
            table.setdefault(meaning, value)
    return {word: table[word] for word in OPPOSITES if word in table and OPPOSITES[word] in table} or None


def _meanings_of(ways: _Ways, preferred: Sequence[str]) -> list[str]:
    """List the meanings that agree with the ways that are known."""
    agreeing = [
        word for word in _WAYS_OF if all(way in (None, own) for way, own in zip(ways, _WAYS_OF[word], strict=True))
    ]
    return sorted(agreeing, key=lambda word: word not in preferred)


def _faulty_tables(
    flag: Parameter, families: list[_Tried], usual: _Motion, signature: Signature
) -> Iterator[dict[str, Value]]:
    """Yield tables for a flag that chooses the direction, or claims to, although some of its transfers are bad."""
    is_claimed, is_known = claims_direction(flag, signature), has_known_values(flag, signature)
    preferred = WAYS if is_named(flag.name, *WAYS) else SENSES
    for tried in families:
        yield from filter(None, [_table_in_part([(value, motion.ways) for value, motion in tried], preferred)])
    for tried in families if is_claimed or is_known else ():
        yield from filter(None, [_table_in_part([(value, motion.turns) for value, motion in tried], preferred)])
    for tried in families[:1]:
        invalid = [value for value, motion in tried if motion.is_invalid]
        table = _table_by_name(flag, [(value, motion.ways) for value, motion in tried[:-1]], usual.ways)
        if table and not any(value in invalid for value in table.values()):
            yield table
    for tried in families if is_claimed and is_known else ():
        yield from filter(None, [_table_by_claim(tried, preferred)])


def _table_in_part(tried: list[tuple[Value, _Ways]], preferred: Sequence[str]) -> dict[str, Value] | None:
    """Find two values that are opposites as far as their ways are known, and that are seen to differ.

    A method that cannot go the long way at all still shows its flag: one value for each sense.
    """
    fullest_first = sorted(tried, key=lambda each: each[1].count(None))
    for (value, ways), (other, other_ways) in combinations(fullest_first, 2):
        pairs = list(zip(ways, other_ways, strict=True))
        are_halves = ways.count(None) == other_ways.count(None) == 1 and (None, None) not in pairs
        if are_halves or (SHORT, LONG) in pairs or (LONG, SHORT) in pairs:
            for word in _meanings_of(ways, preferred):
                if OPPOSITES[word] in _meanings_of(other_ways, preferred):
                    return {word: value, OPPOSITES[word]: other}
    return None


def _table_by_claim(tried: _Tried, preferred: Sequence[str]) -> dict[str, Value] | None:
    """One value works. Another is taken for its opposite: one that does something else, or failing that any other."""
    valid = [(value, motion) for value, motion in tried if not motion.is_invalid and value != OMITTED]
    value, motion = min(valid, key=lambda each: each[1].ways.count(None), default=(None, _Motion()))
    others = [each for each in valid if each[0] != value]
    if motion.ways == (None, None) or not others:
        return None
    other, _ = next((each for each in others if each[1].ways != motion.ways), others[0])
    word = _meanings_of(motion.ways, preferred)[0]
    return {word: value, OPPOSITES[word]: other}


def _table_by_name(flag: Parameter, tried: list[tuple[Value, _Ways]], usual: _Ways) -> dict[str, Value] | None:
    """A flag that plainly claims to choose, and does not or does it wrongly, is held to its claim."""
    for first, second in _claims(flag, [value for value, _ in tried]):
        ways = {repr(value): each for value, each in tried}
        meanings = [_MEANINGS.get(ways.get(repr(value), usual)) for _, value in (first, second)]
        if meanings[0] != meanings[1] and None in meanings:  # one value works, and shows what the pair means
            works = 1 - meanings.index(None)
            meaning = str(meanings[works])
            return {meaning: (first, second)[works][1], OPPOSITES[meaning]: (first, second)[1 - works][1]}
        return dict((first, second))
    return None


def _claims(flag: Parameter, values: list[Value]) -> Iterator[tuple[tuple[str, Value], tuple[str, Value]]]:
    worded: dict[str, Value] = {}
    takes_words = flag.choices or flag.required or any(flag.default in pair for pair in WORD_PAIRS)
    for value in values[:4] if takes_words else ():
        text = value.get("code", "") if isinstance(value, dict) else value
        for word in OPPOSITES:
            if isinstance(text, str) and is_named(text, word):
                worded.setdefault(word, value)
    for word in OPPOSITES:
        if word in worded and OPPOSITES[word] in worded:
            yield (word, worded[word]), (OPPOSITES[word], worded[OPPOSITES[word]])
        if is_named(flag.name, word) and kind_of(flag) in ("boolean", "integer", ""):
            yes, no = (1, 0) if kind_of(flag) == "integer" else (True, False)
            yield (word, yes), (OPPOSITES[word], no)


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


def reversed_direction(convention: Convention) -> tuple[str, str] | None:
    """Return a flag whose name or values say one direction and give the opposite, with the direction that they say."""
    argument = convention.argument("direction")
    for meaning, value in (argument.values or {}).items() if argument else ():
        assert argument
        text = argument.name if value is True else value
        if isinstance(text, str) and meaning in OPPOSITES and is_named(text, OPPOSITES[meaning]):
            return argument.name, OPPOSITES[meaning]
    return None


def swapped_ends(convention: Convention) -> tuple[str, str] | None:
    """Return the parameters that are named for the start and the end, if it solves only with those exchanged."""
    start, end = convention.argument("r1"), convention.argument("r2")
    if not (start and end) or (is_named(start.name, "r1") and is_named(end.name, "r2")):
        return None
    return (end.name, start.name) if is_named(start.name, "r2") and is_named(end.name, "r1") else None
