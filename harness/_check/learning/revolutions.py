"""What asks for complete revolutions, what chooses between their two paths, and where each is among the results."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lambertbench._adapters.routines.convention import OMITTED, Convention, Results, Value, VectorPath
from lambertbench._adapters.routines.signature import Parameter
from lambertbench._check.learning.guesses import flag_values
from lambertbench._check.learning.leaves import RECOGNISABLE, distance, vectors
from lambertbench._check.learning.names import is_named, kind_of
from lambertbench._check.learning.search import Learner
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import PATHS, Problems

_OTHER = {"low": "high", "high": "low"}


@dataclass(frozen=True)
class _Sighting:
    """One of the two transfers that a problem has, found among the results."""

    revs: int
    way: str
    path: str
    v1: VectorPath | None
    v2: VectorPath | None


def learn_revolutions(learner: Learner, convention: Convention, notes: list[str]) -> Convention:
    language, flags = learner.probe.location.language, learner.flags(convention)
    counts = [each for each in flags if kind_of(each) in ("integer", "real", "")]
    counts.sort(key=lambda each: not is_named(each.name, "revs"))
    for count in [*counts, None]:
        trial = convention if count is None else convention.changed(count.name, gets="revs", value=OMITTED)
        others = sorted((each for each in flags if each is not count), key=lambda each: not is_named(each.name, "path"))
        choices = [(each, values) for each in others for values in flag_values(language, each, learner.signature)]
        # A flag's value for the direct transfer may be no value for either path.
        settings = (
            trial.changed(f.name, value=v) for f, values in choices if is_named(f.name, "path") for v in values[:4]
        )
        tries = [trial, *(settings if count and is_named(count.name, "revs") else ())]
        # Unasked, a transfer with revolutions in the place of the direct one is a fault and no convention.
        few = not (learner.is_frail and count and is_named(count.name, "revs"))
        seen = (sighting for each in tries for sighting in _sightings(learner, each, few))
        if any(count or sighting.v1 != getattr(convention.results, "v1", None) for sighting in seen):
            if learnt := _with_paths(learner, trial, choices):
                is_a_list = "{" in repr((learnt.low, learnt.high))
                return replace(learnt, most_revs=language.most_listed_revs if is_a_list else None)
            notes.append("With complete revolutions it gives now one path and now the other, so those are not asked.")
            return convention
    for count in counts:
        if re.search("(?i)rev|^M$", count.name) and is_named(count.name, "revs"):
            trial = convention.changed(count.name, gets="revs", value=OMITTED)
            if not is_named(count.name, "most") and _answers_all_the_same(learner, trial):
                return replace(trial, only=(*trial.only, "low"))
            notes.append(f"`{count.name}` may count revolutions, but gave no transfer with any, so none are asked.")
    return convention


def _with_paths(
    learner: Learner, convention: Convention, choices: list[tuple[Parameter, list[Value]]]
) -> Convention | None:
    usual = _sightings(learner, convention)
    if _gives_both(usual):
        return _placed(convention, usual)
    for flag, values in choices:
        tried = []
        for value in values:
            trial = convention.changed(flag.name, value=value)
            tried.append((value, _sightings(learner, trial) if _sightings(learner, trial, few=True) else []))
            direct = learner.present_value(convention, flag.name)
            if table := _table([*tried, (direct, usual)] if value == values[-1] else tried):
                chosen = convention.changed(flag.name, gets="path", value=OMITTED, values={**table, "direct": direct})
                return _placed(chosen, [each for _, seen in tried for each in seen])
    if count := convention.argument("revs"):
        negated = _sightings(learner, convention.changed(count.name, sign={"": -1}))
        if table := _table([(1, usual), (-1, negated)]):
            return _placed(convention.changed(count.name, sign={**table, "direct": 1}), usual + negated)
    if (path := _steady_path(usual)) is None:
        return None
    for flag, values in choices:  # one that plainly claims to choose is held to its claim
        if is_named(flag.name, "path") and (table := _table_by_name(flag, values, path)):
            direct = learner.present_value(convention, flag.name)
            return _placed(
                convention.changed(flag.name, gets="path", value=OMITTED, values={**table, "direct": direct}), usual
            )
    return replace(_placed(convention, usual), only=(*convention.only, path))


def _table_by_name(flag: Parameter, values: list[Value], usual: str) -> dict[str, Value] | None:
    if values == [True, False] and re.search("(?i)low|high|left|right|branch", flag.name):
        if named := re.search("low|high", flag.name.lower()):
            when_true = named[0]
        else:
            when_true = _OTHER[usual] if flag.default is False else usual
        return {when_true: True, _OTHER[when_true]: False}
    return {"low": "low", "high": "high"} if flag.default in PATHS else None


def _problems(learner: Learner, convention: Convention, few: bool) -> Problems:
    kinds = [(long_way, retrograde) for retrograde in (False, True) for long_way in (False, True)]
    problems = Problems.join([learner.problems.with_revolutions([1, 2, 3], *kind) for kind in kinds])
    direct = replace(problems, revs=0 * problems.revs)
    return problems[convention.askable(direct, geometry_of(direct))][: 2 if few else None]


def _sightings(learner: Learner, convention: Convention, few: bool = False) -> list[_Sighting]:
    problems = _problems(learner, convention, few)
    results, long_way = learner.call(convention, problems, most_hangs=1 if few else 3), geometry_of(problems).long_way
    leaves, found = [list(vectors(each.values)) for each in results], []
    for code, path in enumerate(PATHS):
        asked = replace(problems, path=np.full_like(problems.path, code))
        truths = [learner.truth(convention, asked, end) for end in (0, 1)]
        for row, revs in enumerate(problems.revs.tolist()):
            ends = [_nearest(leaves[row], truth[row], convention, end) for end, truth in enumerate(truths)]
            if ends[learner.end]:
                found.append(_Sighting(revs, "long" if long_way[row] else "short", path, *ends))
    return found


def _nearest(
    leaves: list[tuple[VectorPath, list[float]]], truth: np.ndarray, convention: Convention, end: int
) -> VectorPath | None:
    """Find where the velocity is, preferring the place of the direct transfer's, or one of the same make."""
    assert convention.results
    usual = str(convention.results.v2 if end else convention.results.v1)
    places = [place for place, vector in leaves if distance(vector, truth) < RECOGNISABLE]
    return min(places, key=lambda place: (str(place) != usual, _shape(str(place)) != _shape(usual)), default=None)


def _shape(path: str) -> list[str]:
    return re.split(r"\d+", path)


def _gives_both(seen: list[_Sighting]) -> bool:
    """Tell whether one call gives both paths."""
    kinds = [(each.revs, each.way, each.path) for each in seen]
    lows, highs = ([each for each in kinds if each[2] == path] for path in PATHS)
    places = [{(each.revs, each.v1, each.v2) for each in seen if each.path == path} for path in PATHS]
    return min(len(lows), len(highs)) >= 3 and len(places[0] | places[1]) > len({each.revs for each in seen})


def _steady_path(seen: list[_Sighting]) -> str | None:
    """Return the path that nearly all take. A stray one is the solver's fault, and not its convention."""
    paths = [each.path for each in seen]
    return next((path for path in PATHS if paths and paths.count(path) >= 0.8 * len(paths)), None)


def _table(tried: list[tuple[Value, list[_Sighting]]]) -> dict[str, Value] | None:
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


def _placed(convention: Convention, seen: list[_Sighting]) -> Convention:
    """Add the places of the two paths, where they are not that of the direct transfer."""
    direct = convention.results
    assert direct
    for path in PATHS:
        part = [each for each in seen if each.path == path]
        v1, v2 = (_pattern([(each.revs, getattr(each, end)) for each in part]) for end in ("v1", "v2"))
        if v1 and direct.v2 and not v2:
            v2 = carried(direct.v2, direct.v1, v1)
        elif v2 and direct.v2 and not v1:
            v1 = carried(direct.v1, direct.v2, v2)
        if v1 and v1 != direct.v1:
            convention = replace(convention, **{path: Results(v1, direct.v2 and v2)})  # type: ignore[arg-type]
    return convention


def _pattern(seen: list[tuple[int, VectorPath | None]]) -> VectorPath | None:
    """Write one path for all, in which each index is constant, or grows with the revolutions, or follows no rule."""
    places = [(revs, place) for revs, place in seen if place]
    commonest = max((place for _, place in places), key=[place for _, place in places].count, default=None)
    if not isinstance(commonest, str) or len({place for _, place in places}) == 1:
        return commonest
    words = _shape(commonest)
    rows = np.array([[revs, *map(int, re.findall(r"\d+", str(p)))] for revs, p in places if _shape(str(p)) == words])
    indices = [next(_rules(rows[:, 0], column), "{any}") for column in rows[:, 1:].T]
    return "".join(word + index for word, index in zip(words, [*indices, ""], strict=True))


def _rules(revs: np.ndarray, indices: np.ndarray) -> Iterator[str]:
    """Yield each rule that fits. A list has one or two solutions for a revolution, of one, three or six entries."""
    for slope in (0, 1, 2, 3, 6, 12):
        if len(offsets := set((indices - slope * revs).tolist())) == 1:
            [offset] = offsets
            if slope == 0:
                yield str(offset)
            else:
                term = "revs" if slope == 1 else f"{slope}*revs"
                yield f"{{{term}{offset:+}}}" if offset else f"{{{term}}}"


def carried(place: VectorPath, direct: VectorPath, other: VectorPath) -> VectorPath:
    """Return the counterpart of a place, in the solution at `other` instead of that at `direct`."""
    if not (isinstance(place, str) and isinstance(direct, str) and isinstance(other, str)):
        return place
    parts = [re.findall(r"\[[^\]]*\]|[^\[]+", path) for path in (place, direct, other)]
    if len(parts[1]) == len(parts[2]):
        for index, (before, after) in enumerate(zip(parts[1], parts[2], strict=True)):
            if before != after and parts[0][index : index + 1] == [before]:
                parts[0][index] = after
    return "".join(parts[0])


def _answers_all_the_same(learner: Learner, convention: Convention) -> bool:
    """Tell whether it answers with what is neither path. One that refuses may never have claimed any revolutions."""
    results = learner.call(convention, _problems(learner, convention, few=False)[:6])
    answers = [learner.velocity(convention.results, result) for result in results if not result.printed]
    return sum(bool(each and any(each) and np.isfinite(each).all()) for each in answers) >= 3
