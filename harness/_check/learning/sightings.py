"""Where, among a routine's results, its transfers with complete revolutions are seen, and the rule of those places."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from lambertbench._adapters.routines.convention import Convention, Results, VectorPath
from lambertbench._adapters.routines.result_paths import vector_at
from lambertbench._check.learning.leaves import RECOGNISABLE, distance, vectors
from lambertbench._check.learning.search import Learner
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import PATHS, Problems

OTHER_PATH = {"low": "high", "high": "low"}
_OTHER_WORDS = OTHER_PATH | {"left": "right", "right": "left", "short": "long", "long": "short"}


@dataclass(frozen=True)
class Sighting:
    """One of the two transfers that a problem has, found among the results."""

    problem: int
    revs: int
    way: str
    path: str
    v1: VectorPath | None
    v2: VectorPath | None


def revolving_problems(learner: Learner, convention: Convention, few: bool) -> Problems:
    kinds = [(long_way, retrograde) for retrograde in (False, True) for long_way in (False, True)]
    problems = Problems.join([learner.problems.with_revolutions([1, 2, 3], *kind) for kind in kinds])
    direct = replace(problems, revs=0 * problems.revs)
    return problems[convention.askable(direct, geometry_of(direct))][: 2 if few else None]


def sightings(learner: Learner, convention: Convention, few: bool = False) -> list[Sighting]:
    problems = revolving_problems(learner, convention, few)
    results, long_way = learner.call(convention, problems, most_hangs=1 if few else 3), geometry_of(problems).long_way
    leaves, found = [list(vectors(each.values)) for each in results], []
    for code, path in enumerate(PATHS):
        asked = replace(problems, path=np.full_like(problems.path, code))
        truths = [learner.truth(convention, asked, end) for end in (0, 1)]
        for row, revs in enumerate(problems.revs.tolist()):
            ends = [_nearest(leaves[row], truth[row], convention, end) for end, truth in enumerate(truths)]
            if ends[learner.end]:
                found.append(Sighting(row, revs, "long" if long_way[row] else "short", path, *ends))
    return found


def _nearest(
    leaves: list[tuple[VectorPath, list[float]]], truth: np.ndarray, convention: Convention, end: int
) -> VectorPath | None:
    """Find where the velocity is, preferring the place of the direct transfer's, or one of the same make."""
    assert convention.results
    usual = str(convention.results.v2 if end else convention.results.v1)
    places = [place for place, vector in leaves if distance(vector, truth) < RECOGNISABLE]
    return min(places, key=lambda place: (str(place) != usual, shape(str(place)) != shape(usual)), default=None)


def shape(path: str) -> list[str]:
    return re.split(r"\d+", path)


def placed(convention: Convention, seen: list[Sighting]) -> Convention:
    """Add the places of the two paths, where they are not that of the direct transfer."""
    direct = convention.results
    assert direct
    for path in PATHS:
        part = [each for each in seen if each.path == path]
        v1, v2 = (_pattern([(each.revs, getattr(each, end)) for each in part]) for end in ("v1", "v2"))
        if len({each.revs for each in part}) == 1 and isinstance(v1, str) and v1 != direct.v1 and "{" not in v1:
            v1, v2 = _at_any_index(direct.v1, v1), None  # one count of revolutions shows no rule
        if v1 and direct.v2 and not v2:
            v2 = carried(direct.v2, direct.v1, v1)
        elif v2 and direct.v2 and not v1:
            v1 = carried(direct.v1, direct.v2, v2)
        if v1 and v1 != direct.v1:
            convention = replace(convention, **{path: Results(v1, direct.v2 and v2)})  # type: ignore[arg-type]
    return convention


def with_the_other_place(learner: Learner, convention: Convention, seen: list[Sighting]) -> Convention | None:
    """If one path alone was seen, and a vector that is no transfer always stands beside it, that is the other."""
    paths = {each.path for each in seen}
    known, direct = placed(convention, seen), convention.results
    assert direct
    if len(paths) != 1:
        return None
    [path] = paths
    own = getattr(known, path) or direct
    problems = revolving_problems(learner, convention, few=False)
    results, rows = learner.call(convention, problems, most_hangs=3), [each.problem for each in seen]
    # These are the transfers that a list may rightly hold beside this one, by either end.
    known_transfers = [
        learner.truth(convention, replace(problems, revs=0 * problems.revs + revs, path=0 * problems.path + code), end)
        for revs, code, end in product(range(problems.revs.max() + 2), (0, 1), (0, 1))
    ]
    given = (problems.r1 / convention.units.length, problems.r2 / convention.units.length)

    def is_stray(row: int, place: VectorPath) -> bool:
        vector = vector_at(results[row].values, place, int(problems.revs[row]))
        twins = (vector_at(results[row].values, each, int(problems.revs[row])) for each in (own.v1, own.v2) if each)
        if vector and own is not direct and vector in twins:  # it lists the one path twice
            return True
        return bool(vector) and all(distance(vector, each[row]) >= RECOGNISABLE for each in (*known_transfers, *given))

    for v1 in _neighbours(own.v1):
        v2 = own.v2 and _moved_alike(own.v2, own.v1, v1)
        if v1 != own.v2 and all(is_stray(row, place) for row in rows for place in filter(None, (v1, v2))):
            return replace(known, **{path: own, OTHER_PATH[path]: Results(v1, v2)})  # type: ignore[arg-type]
    return None


def _neighbours(place: VectorPath) -> Iterator[str]:
    """Yield the places that differ from this by one in an index, or by a word such as `low` for `high`."""
    if not isinstance(place, str):
        return
    for index in re.finditer(r"(?<=\[)(\d+)(?=\])|revs([+-]\d+)?(?=\})", place):
        for step in (1, -1):
            number = int(index[1] or index[2] or 0) + step
            moved = str(number) if index[1] else f"revs{number:+}".removesuffix("+0")
            if not moved.startswith("-"):
                yield place[: index.start()] + moved + place[index.end() :]
    for word in re.finditer("|".join(_OTHER_WORDS), place):
        yield place[: word.start()] + _OTHER_WORDS[word[0]] + place[word.end() :]


def _moved_alike(place: VectorPath, before: VectorPath, after: str) -> VectorPath:
    for word, other in _OTHER_WORDS.items():
        if isinstance(place, str) and str(before).replace(word, other) == after:
            return place.replace(word, other)
    return carried(place, before, after)


def in_a_list(learner: Learner, convention: Convention, is_claimed: bool = False) -> Convention | None:
    """If the direct transfer heads a list that grows with the revolutions, the others are sought anywhere in it.

    Where a list of solutions `is_claimed`, it need not be seen to grow.
    """
    direct = convention.results
    assert direct
    problems = Problems.join([learner.problems.easy(1), revolving_problems(learner, convention, few=True)])
    easy, *slow = (result.values for result in learner.call(convention, problems))
    for index in re.finditer(r"(?<=\[)0(?=\])", direct.v1 if isinstance(direct.v1, str) else ""):
        second, anywhere = (
            f"{index.string[: index.start()]}{each}{index.string[index.end() :]}" for each in (1, "{any}")
        )
        has_grown = any(vector_at(values, second) for values in slow)
        if second != direct.v2 and not vector_at(easy, second) and (has_grown or is_claimed):
            places = Results(anywhere, direct.v2 and carried(direct.v2, direct.v1, anywhere))
            return replace(convention, low=places, high=places)
    return None


def _at_any_index(direct: VectorPath, place: str) -> str:
    """Free the index in which a place differs from that of the direct transfer."""
    ours, theirs = (re.split(r"(?<=\[)(\d+)(?=\])", str(each)) for each in (place, direct))
    if ours[::2] != theirs[::2]:
        return place
    return "".join(part if part == other else "{any}" for part, other in zip(ours, theirs, strict=True))


def _pattern(seen: list[tuple[int, VectorPath | None]]) -> VectorPath | None:
    """Write one path for all, in which each index is constant, or grows with the revolutions, or follows no rule."""
    places = [(revs, place) for revs, place in seen if place]
    commonest = max((place for _, place in places), key=[place for _, place in places].count, default=None)
    if not isinstance(commonest, str) or len({place for _, place in places}) == 1:
        return commonest
    words = shape(commonest)
    rows = np.array([[revs, *map(int, re.findall(r"\d+", str(p)))] for revs, p in places if shape(str(p)) == words])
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
