"""The solver again, with its iteration limit raised or its tolerance tightened.

Where these are no arguments but numbers in its source, a copy of the source is changed. The user's is never touched.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from lambertbench._adapters.isolated import IsolatedSolver
from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._check.examination import TOLERANCE, Examination, passes
from lambertbench._check.learning.names import is_named
from lambertbench._core.problems import Problems
from lambertbench._core.text import listed
from lambertbench._hunt.trials import TrialRunner, Trials
from lambertbench.solvers._face import BadInputError

_ASSIGNED = r"(?:\s*::?\s*\w+)?\s*(?:=|[ \t]|['\"]\s*[:,])\s*"
_WHOLE, _SMALL = r"(?P<number>\d+)(?![\w.])", r"(?P<number>\d*\.?\d*[eEdD]-\d+|0?\.0+\d+)(?![\d.])"
_NAMED_LIMIT = (
    rf"(?i)\b(?:\w*max\w*(?:it|step|count|loop)\w*|\w*it\w*(?:max|lim)\w*|"
    rf"n_?iter\w*|[nik]_?max|limit){_ASSIGNED}{_WHOLE}"
)
_LOOP_LIMIT = (
    rf"(?i)(?:\bin\s+range\((?:\d+,\s*)?|\bfor\s+\w+\s*(?:=|in)\s*1\s*:\s*|\bdo\s+(?:\d+,?\s+)?\w+\s*=\s*\d\s*,\s*"
    rf"|(?:\b(?:while|for)\b.*\b[ijkn]|\b(?:it|iter\w*|count\w*|loops?|steps?))\s*(?:[<>]=?|\.[lg][te]\.)\s*){_WHOLE}"
)
_NAMED_TOLERANCE = rf"(?i)\b\w*(?:tol|prec|accura)\w*{_ASSIGNED}{_SMALL}"
_ANY_THRESHOLD = rf"(?i)(?:[<>]=?|\.[lg][te]\.|\b\w*(?:eps|thresh|err)\w*{_ASSIGNED})\s*{_SMALL}"
_MOST_VARIANTS = 4
"""Each edited copy must be loaded, and perhaps compiled."""
_MOST_NAMED = 2
_LIMIT_FACTOR, _TOLERANCE_FACTOR = 20, 1e-6
"""A change must be so large that what it mends cannot be put down to chance."""
_TIGHTEST = 1e-13
"""A tolerance nearer to the rounding than this might never be met."""
_Edit = tuple[str, re.Match[str], str]
"""This is a file's name, the place in it, and the new number."""


def with_higher_limit(examination: Examination, problems: Problems) -> Iterator[tuple[str, Trials]]:
    """Yield each change in words, with the trials of these problems after it."""
    settings = _settings(examination, "limit", lambda value: max(_LIMIT_FACTOR * int(value or 250), 1000))
    named, loops = (_edits(examination, each, _raised) for each in (_NAMED_LIMIT, _LOOP_LIMIT))
    # A loop of three may be over the components of a vector, so each of those is tried alone.
    short = [edit for edit in loops if int(edit[1]["number"]) <= 3]
    groups = [named, [edit for edit in loops if edit not in short], *([edit] for edit in short)]
    return _variants(examination, problems, settings, groups)


def with_tighter_tolerance(
    examination: Examination, problems: Problems, any_threshold: bool
) -> Iterator[tuple[str, Trials]]:
    settings = _settings(examination, "tolerance", lambda value: max(float(value or 0) * _TOLERANCE_FACTOR, _TIGHTEST))
    patterns = (_NAMED_TOLERANCE, _ANY_THRESHOLD) if any_threshold else (_NAMED_TOLERANCE,)
    return _variants(examination, problems, settings, [_edits(examination, each, _tightened) for each in patterns])


def _raised(text: str) -> str | None:
    return str(max(_LIMIT_FACTOR * int(text), 300)) if 1 <= int(text) <= 5000 else None


def _tightened(text: str) -> str | None:
    with suppress(ValueError):
        if 1e-12 < (value := float(text.lower().replace("d", "e"))) < 0.5:
            return f"{max(value * _TOLERANCE_FACTOR, _TIGHTEST):.0e}".replace("e", "d" if "d" in text.lower() else "e")
    return None


def _settings(examination: Examination, kind: str, altered: Callable[[Any], Any]) -> dict[str, Any]:
    values = examination.subject.defaults
    names = (name for name in sorted(examination.configured.solver.identity.settings) if is_named(name, kind))
    return {name: altered(values.get(name)) for name in names if type(values.get(name)) in (int, float, type(None))}


def _edits(examination: Examination, pattern: str, altered: Callable[[str], str | None]) -> list[_Edit]:
    solver = examination.configured.solver
    files = solver.bundle.code.own_files if isinstance(solver, IsolatedSolver) else {}
    texts = {name: content.decode("latin-1") for name, content in files.items() if b"\0" not in content}
    found = ((name, match) for name, text in texts.items() for match in re.finditer(pattern, text))
    return [(name, match, new) for name, match in found if (new := altered(match["number"]))]


def _variants(
    examination: Examination, problems: Problems, settings: dict[str, Any], groups: list[list[_Edit]]
) -> Iterator[tuple[str, Trials]]:
    configured = examination.configured
    if settings and (
        trials := _trials(examination, replace(configured, settings={**configured.settings, **settings}), problems)
    ):
        yield listed([f"{name}={value:g}" for name, value in settings.items()]), trials
    for edits in [group for group in groups if group][:_MOST_VARIANTS]:
        assert isinstance(configured.solver, IsolatedSolver)
        bundle = configured.solver.bundle
        files = {name: bundle.code.own_files[name] for name, _, _ in edits}
        for name, match, new in reversed(edits):
            files[name] = files[name][: match.start("number")] + new.encode() + files[name][match.end("number") :]
        project = bundle.project.with_contents(files)
        with suppress(BadInputError):  # the change may not compile
            with closing(IsolatedSolver(bundle.location, {}, bundle.limits, project)) as copy:
                trials = _trials(examination, replace(configured, solver=copy), problems)
            if trials:
                yield _edits_in_words(edits), trials


def _edits_in_words(edits: list[_Edit]) -> str:
    words = []
    for name, match, new in edits[:_MOST_NAMED]:
        line = match.string.count("\n", 0, match.end()) + 1
        words.append(f"{new} for {match['number']} at {Path(name).name}:{line}")
    if len(edits) > _MOST_NAMED:
        words.append(f"{len(edits) - _MOST_NAMED} more")
    return listed(words)


def _trials(examination: Examination, variant: ConfiguredSolver, problems: Problems) -> Trials | None:
    """Return None if the change broke it: it must still answer the easy problems that it answered."""
    runner = TrialRunner(variant, TOLERANCE)
    runner.deadline = examination.runner.deadline
    before = examination.easy[examination.easy.error < 1e-2][:8]
    with suppress(BadInputError):  # a built-in solver may not take the value
        after = runner(before.problems, crash_budget=1)
        if (passes(after) | (after.error <= 2 * before.error)).sum() >= 0.75 * len(before):
            return runner(problems, crash_budget=2)
    return None
