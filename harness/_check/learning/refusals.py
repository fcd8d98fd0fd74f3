"""From a spread of problems, some of them hard or impossible: how a routine says no, and what else it reports."""

import math
import re
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from lambertbench._adapters.routines.convention import COLUMNS, Calls, Convention, Refusals
from lambertbench._adapters.routines.result_paths import steps, value_at, vector_at
from lambertbench._adapters.routines.results import CallResult
from lambertbench._check.learning.leaves import RECOGNISABLE, distance, scalars
from lambertbench._check.learning.names import is_named
from lambertbench._check.learning.revolutions import carried
from lambertbench._check.learning.search import Learner
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Floats, Mask, Problems
from lambertbench._sources.regimes import REGIMES, draw

_TOLERANCES = (1e-12, 1e-14, 1e-10, 1e-8)
"""These are tried for a tolerance that has no default."""
_TELLING = 0.6
"""A result is taken for a status if most of the answers that it marks as unusual are bad."""
_ZEROS, _FAILURE = r"\b(zeros|zero (vector|velocit|array))", r"\b(fail|no solution|converge)"
_DOCUMENTED_ZEROS = re.compile(rf"(?i){_ZEROS}[^.]{{0,60}}{_FAILURE}|{_FAILURE}[^.]{{0,60}}{_ZEROS}")
_WORDS_FOR_SUCCESS = re.compile(r"(?i)\s*(ok|success.*|converged|solved|done|good|)\W*")


@dataclass(frozen=True)
class Spread:
    calls: Calls
    results: list[CallResult]
    errors: Floats
    plain: Mask
    """These are the problems on which no solver has a reason to complain."""

    @classmethod
    def of(cls, learner: Learner, convention: Convention, problems: Problems, plain: Mask) -> "Spread":
        calls = convention.calls(problems, geometry_of(problems), {})
        results = learner.call(convention, problems, most_hangs=4)
        truth = learner.truth(convention, replace(problems, tof=np.abs(problems.tof)))
        found = map(
            learner.velocity, map(convention.results_for, calls.words.tolist()), results, problems.revs.tolist()
        )
        errors = np.array([distance(*pair) for pair in zip(found, truth, strict=True)])
        return cls(calls, results, np.where(problems.tof > 0, errors, np.inf), plain)

    def column(self, convention: Convention, path: str) -> list[Any]:
        """Return the value at a path of the direct transfer, or at its counterpart for each row's own solution."""
        assert convention.results
        rows = zip(self.results, self.calls.words.tolist(), self.calls.problems.revs.tolist(), strict=True)
        return [
            value_at(result.values, str(carried(path, convention.results.v1, own.v1)), revs)
            for result, words, revs in rows
            if (own := convention.results_for(words))
        ]


def learn_refusals(learner: Learner, convention: Convention, notes: list[str]) -> tuple[Convention, Spread]:
    problems, plain = spread_of_problems(learner, convention)
    spread = Spread.of(learner, convention, problems, plain)
    chosen = [e.name for e in convention.arguments if e.value in _TOLERANCES and is_named(e.name, "tolerance")]
    chosen = [name for name in chosen if any(p.name == name and p.required for p in learner.signature.parameters or ())]
    for tolerance in _TOLERANCES[1:] if chosen else ():  # the choice is ours, so it must be the one that suits it best
        trial = convention.configured(dict.fromkeys(chosen, tolerance))
        other = Spread.of(learner, trial, problems, plain)
        if (other.errors < 1e-9).sum() > (spread.errors < 1e-9).sum():
            convention, spread = trial, other

    assert convention.results
    good = [result for result, error in zip(spread.results, spread.errors, strict=True) if error < RECOGNISABLE]
    own = tuple(str(place) for place in (convention.results.v1, convention.results.v2) if isinstance(place, str))
    paths = [path for path, _ in scalars(good[0].values if good else {}) if not path.startswith(own)]
    given = {argument.name for argument in convention.arguments if argument.gets not in (None, "output")}
    paths = [path for path in paths if given.isdisjoint(re.split(r"\W", path))]  # nor an echo of one
    # A number with no telling name counts only if it stands near the velocities.
    depth = max(len(steps(path)) for path in own or ("result.v1",))
    paths = [path for path in paths if len(steps(path)) <= max(depth, 2) or is_named(path, "status", "iterations")]
    status, success = _status(spread, convention, paths)
    iterations = _iterations(spread, convention, [path for path in paths if path != status])
    direct = convention.results
    for key in ("results", "low", "high"):
        if results := getattr(convention, key):
            its_iterations, its_status = (
                path and carried(path, direct.v1, results.v1) for path in (iterations, status)
            )
            convention = replace(convention, **{key: replace(results, iterations=its_iterations, status=its_status)})
    documentation = learner.signature.documentation
    refusals = Refusals(
        success,
        nan=bool(re.search(r"(?i)\bnans?\b|not.a.number", documentation)),
        zeros=bool(_DOCUMENTED_ZEROS.search(documentation)),
        printed=_printed(spread, good, learner),
    )
    return replace(convention, refusals=refusals), spread


def spread_of_problems(learner: Learner, convention: Convention) -> tuple[Problems, Mask]:
    source = learner.problems
    plain = [source.easy(3), source.both_ways(True), source.both_ways(False)]
    plain += [source.posed(np.array([50.0, 120, 230, 300, 250]), np.array([0.6, 0.8, 0.7, 3, 8]))]
    plain += [replace(each := source.with_revolutions([1, 2], False, False), path=each.path + path) for path in (0, 1)]
    impossible = source.posed(np.array([70.0, 200, 120]), np.array([0.3, 0.6, 0.9]), [1, 2, 1])
    hard = Problems.join([draw(regime, 0, 0, 2) for regime in REGIMES])
    extreme = source.posed(np.array([1e-7, 180 - 1e-9, 360 - 1e-7, 90, 270]), np.array([1, 1, 1e3, 1e-7, 1e9]))
    backwards = source.easy(1)
    backwards = replace(backwards, tof=-backwards.tof)
    if any(argument.sign for argument in convention.arguments):  # then a negative time may have a meaning
        backwards = backwards[:0]
    problems = Problems.join([*plain, impossible, backwards, convention.units.given(hard)[0], extreme])
    asked = convention.askable(replace(problems, tof=np.abs(problems.tof)), geometry_of(problems))
    return problems[asked], (np.arange(len(problems)) < sum(map(len, plain)))[asked]


def _status(spread: Spread, convention: Convention, paths: list[str]) -> tuple[str | None, tuple[Any, ...]]:
    """Find a result that is the same whenever a plain problem is solved, and otherwise when the answer is bad."""
    candidates: list[tuple[float, str, tuple[Any, ...]]] = []
    returned = np.array([result.error is None for result in spread.results])
    for path in paths:
        values, named = spread.column(convention, path), is_named(path, "status")
        on_plain = compress(values, spread.plain & (spread.errors < RECOGNISABLE))
        usual = tuple(dict.fromkeys(value for value in on_plain if not isinstance(value, list | dict)))
        if not usual or any(isinstance(value, float) and value not in (0, 1, -1) for value in usual):
            continue
        if len(usual) > 1 and named and {True, False} == set(usual):  # it is honest even where it is nearly right
            usual = (values[int(np.argmin(spread.errors))],)
        differs = returned & np.array([value is not None and value not in usual for value in values])
        telling = float(np.mean(spread.errors[differs] > 1e-9)) if differs.any() else 0.0
        if len(usual) > (3 if named and telling else 1) or (is_named(path, "iterations", "revs") and not named):
            continue
        is_text = isinstance(usual[0], str) and bool(_WORDS_FOR_SUCCESS.fullmatch(usual[0]))
        is_flag = path.startswith("result") and (usual[0] in (0, 1) or is_text) and not differs.any()
        is_telling = telling >= _TELLING
        # Telling failures apart counts for most, and a name for nearly as much. The rest only settles ties.
        merit = (3 * telling if is_telling else 0) + 2 * named + 0.5 * is_flag + 0.1 * isinstance(usual[0], int)
        if is_telling or named or is_flag:
            candidates.append((merit, path, usual))
    _, best, success = max(candidates, key=lambda each: each[0], default=(0.0, None, ()))
    return best, success


def _iterations(spread: Spread, convention: Convention, paths: list[str]) -> str | None:
    solved, found = spread.errors < RECOGNISABLE, []
    for path in paths:
        values = [value for value, fine in zip(spread.column(convention, path), solved, strict=True) if fine]
        if all(type(value) in (int, float) and 0 <= value < 1e9 and value % 1 == 0 for value in values):
            varies, named = len(set(values)) > 1, is_named(path, "iterations")
            is_echo = any(path == each.name and each.value == values[0] and not varies for each in convention.arguments)
            is_unnamed = path.endswith("]") or path == "result"
            is_count = varies and min(values) >= 1 and (is_unnamed or 3 < len(set(values)) <= max(values) < 10_000)
            if (named and not is_echo) or is_count:
                found.append((not named, not varies, path))
    return min(found)[2] if found else None


def _printed(spread: Spread, good: list[CallResult], learner: Learner) -> tuple[str, ...]:
    """Find what it prints when it gives up. If it is silent when all is well, then any text will do."""
    chatter = {word for result in good for word in re.findall(r"[A-Za-z]{3,}", result.printed)}
    words = [word for result in spread.results for word in re.findall(r"[A-Za-z]{3,}", result.printed)]
    if chatter:
        source_words = re.findall(
            r"(?i)\b(?:fail|converge|exceed|error|solution|cannot|unable)\w*", learner.signature.source
        )
        return tuple(word for word in dict.fromkeys([*words, *source_words]) if word not in chatter)[:12]
    prints = re.search(r"(?i)print|disp|console\.|cout|cerr|write|puts", learner.signature.source)
    return ("",) if words or prints or not learner.signature.source else ()


def changed_inputs(convention: Convention, spread: Spread) -> tuple[int, dict[str, Any]] | None:
    """Return the first call after which an argument no longer held what it was given, and the evidence."""
    changes: list[tuple[int, str, Any, Any]] = []
    for argument in convention.arguments:
        if argument.gets in ("r1", "r2", "mu", "tof"):
            for row, result in enumerate(spread.results):
                before = spread.calls.numbers[row, COLUMNS[argument.gets]]
                after = vector_at(result.values, argument.name) or value_at(result.values, argument.name)
                if isinstance(after, list | float) and np.size(after) == len(before) and not _holds(after, before):
                    changes.append((row, argument.name, before.squeeze().tolist(), after))
    if not changes:
        return None
    row, name, before, after = min(changes, key=lambda change: change[0])
    names, rows = sorted({change[1] for change in changes}), {change[0] for change in changes}
    after = [each if math.isfinite(each) else str(each) for each in np.ravel(after).tolist()]
    return row, {
        "arguments": names,
        "calls": len(spread.results),
        "changed": len(rows),
        "argument": name,
        "before": before,
        "after": after,
    }


def _holds(after: Any, before: Floats) -> bool:
    """The routine's own vector type may round what it is given, to 32 bits or in a change of frame."""
    with np.errstate(all="ignore"):
        gaps = (np.abs(np.ravel(after) - each).max() for each in (before, before.astype(np.float32)))
        return any(gap <= 1e-14 * np.abs(before).max() for gap in gaps)
