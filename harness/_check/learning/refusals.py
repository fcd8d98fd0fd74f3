"""From a spread of problems: how a routine says no, and what else it reports."""

import math
import re
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from lambertbench._adapters.routines.convention import COLUMNS, Convention
from lambertbench._adapters.routines.result_paths import steps, value_at, vector_at
from lambertbench._check.learning.leaves import RECOGNISABLE, scalars
from lambertbench._check.learning.names import is_named
from lambertbench._check.learning.search import Learner
from lambertbench._check.learning.sentinels import sentinels
from lambertbench._check.learning.sightings import carried
from lambertbench._check.learning.spread import Spread, spread_of_problems
from lambertbench._core.problems import Floats

_TELLING = 0.6
"""A result is taken for a status if most of the answers that it marks as unusual are bad."""
_WORDS_FOR_SUCCESS = re.compile(r"(?i)\s*(ok|success.*|converged|solved|done|good|)\W*")


def learn_refusals(learner: Learner, convention: Convention) -> tuple[Convention, Spread]:
    spread = Spread.of(learner, convention, *spread_of_problems(learner, convention))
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
    return replace(convention, refusals=replace(sentinels(learner, convention, spread), success=success)), spread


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
