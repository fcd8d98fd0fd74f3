"""The solver again, with its iteration limit raised or its tolerance tightened.

Where these are no arguments but numbers in its source, a copy of the source is changed. The user's is never touched.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from lambertbench._adapters.isolated import IsolatedSolver
from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._check.examination import Examination
from lambertbench._check.learning.names import is_named
from lambertbench._core.problems import Problems
from lambertbench._core.text import listed
from lambertbench._hunt.trials import Trials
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
_ANY_THRESHOLD = rf"(?i)(?:[<>]=?|\.[lg][te]\.|\b\w*(?:eps|thresh|err|small)\w*{_ASSIGNED})\s*{_SMALL}"
_MOST_VARIANTS = 4
"""Each edited copy must be loaded, and perhaps compiled."""
_MOST_NAMED = 2
_LIMIT_FACTOR, _TOLERANCE_FACTOR = 20, 1e-3
"""A change must be so large that what it mends cannot be put down to chance."""
_TIGHTEST, _LOOSE = 1e-13, 1e-11
"""A tolerance nearer to the rounding than the first might never be met. One under the second is no loose one."""
_TIGHTEST_OF_OURS = 1e-15
_Edit = tuple[str, re.Match[str], str]
"""This is a file's name, the place in it, and the new number."""
Ask = Callable[[Problems], Trials]


@dataclass(frozen=True)
class _Change:
    settings: dict[str, Any] = field(default_factory=dict)
    edits: list[_Edit] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.settings or self.edits)

    def __add__(self, other: "_Change") -> "_Change":
        return _Change(self.settings | other.settings, self.edits + other.edits)

    def __str__(self) -> str:
        words = [f"{name}={value:g}" for name, value in self.settings.items()]
        for name, match, new in self.edits[:_MOST_NAMED]:
            line = match.string.count("\n", 0, match.end()) + 1
            words.append(f"{new} for {match['number']} at {Path(name).name}:{line}")
        if len(self.edits) > _MOST_NAMED:
            words.append(f"{len(self.edits) - _MOST_NAMED} more")
        return listed(words)


def with_higher_limit(examination: Examination) -> Iterator[tuple[str, Ask]]:
    """Yield each change in words, with the means to ask the solver so changed."""
    return _variants(examination, _higher_limits(examination))


def _higher_limits(examination: Examination) -> list[_Change]:
    settings = _settings(examination, "limit", lambda value: max(_LIMIT_FACTOR * int(value or 250), 1000))
    named, loops = (_edits(examination, each, _raised) for each in (_NAMED_LIMIT, _LOOP_LIMIT))
    # A loop of three may be over the components of a vector, so each of those is tried alone.
    short = [edit for edit in loops if int(edit[1]["number"]) <= 3]
    return _changes(settings, [named, [edit for edit in loops if edit not in short], *([edit] for edit in short)])


def with_tighter_tolerance(examination: Examination, has_floor: bool) -> Iterator[tuple[str, Ask]]:
    """A tolerance that we chose ourselves is no fault of the solver's, and is left as it is here."""
    settings = _settings(examination, "tolerance", _tighter)
    ours = examination.subject.chosen_by_us
    settings = {name: value for name, value in settings.items() if value and name not in ours}
    groups = [_edits(examination, _NAMED_TOLERANCE, _tightened)]
    if has_floor:  # most of these are no tolerances, so each is tried alone, the loosest first
        thresholds = _edits(examination, _ANY_THRESHOLD, _tightened)
        groups += [[edit] for edit in sorted(thresholds, key=lambda edit: -_number(edit[1]["number"]))]
    changes = _changes(settings, groups)
    if has_floor and changes:  # a bisection needs more steps to meet a tighter tolerance
        changes[1:1] = [changes[0] + limit for limit in _higher_limits(examination)[:1]]
    return _variants(examination, changes)


def with_our_tolerance_tightened(examination: Examination) -> Iterator[tuple[str, Ask]]:
    settings = _settings(
        examination, "tolerance", lambda value: max(float(value or 0) * _TOLERANCE_FACTOR, _TIGHTEST_OF_OURS)
    )
    ours = {name: value for name, value in settings.items() if name in examination.subject.chosen_by_us}
    return _variants(examination, _changes(ours, []))


def _changes(settings: dict[str, Any], groups: list[list[_Edit]]) -> list[_Change]:
    edited = [_Change(edits=group) for group in groups if group][:_MOST_VARIANTS]
    return [_Change(settings), *edited] if settings else edited


def _tighter(tolerance: float | None) -> float | None:
    if tolerance is None:
        return _TIGHTEST
    return max(min(tolerance * _TOLERANCE_FACTOR, _LOOSE), _TIGHTEST) if _LOOSE <= tolerance < 0.5 else None


def _number(text: str) -> float:
    return float(text.lower().replace("d", "e"))


def _raised(text: str) -> str | None:
    return str(max(_LIMIT_FACTOR * int(text), 300)) if 1 <= int(text) <= 5000 else None


def _tightened(text: str) -> str | None:
    with suppress(ValueError):
        if tighter := _tighter(_number(text)):
            return f"{tighter:.0e}".replace("e", "d" if "d" in text.lower() else "e")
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


def _variants(examination: Examination, changes: list[_Change]) -> Iterator[tuple[str, Ask]]:
    configured = examination.configured
    for change in changes:
        variant = replace(configured, settings={**configured.settings, **change.settings})
        with ExitStack() as stack:
            if change.edits:
                assert isinstance(configured.solver, IsolatedSolver)
                try:
                    variant = replace(variant, solver=stack.enter_context(closing(_edited(configured.solver, change))))
                except BadInputError:  # the change may not compile
                    continue
            if ask := _asking(examination, variant):
                yield str(change), ask


def _edited(solver: IsolatedSolver, change: _Change) -> IsolatedSolver:
    bundle = solver.bundle
    files = {name: bundle.code.own_files[name] for name, _, _ in change.edits}
    for name, match, new in sorted(change.edits, key=lambda edit: -edit[1].start("number")):
        files[name] = files[name][: match.start("number")] + new.encode() + files[name][match.end("number") :]
    copy = IsolatedSolver(bundle.location, {}, bundle.limits, bundle.project.with_contents(files))
    copy.patience = solver.patience
    return copy


def _asking(examination: Examination, variant: ConfiguredSolver) -> Ask | None:
    """Return None if the change broke it: it must still answer the easy problems that it answered."""
    ask = partial(examination.ask, runner=examination.runner_of(variant))
    before = examination.easy[examination.easy.error < 1e-2][:8]
    with suppress(BadInputError):  # a built-in solver may not take the value
        after = ask(before.problems)
        if (after.passed | (after.error <= 2 * before.error)).sum() >= 0.75 * len(before):
            return ask
    return None
