"""The one fixed list of a check's problems. It takes one from each case of the bundled suites in turn, without end."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from lambertbench._check.scope import USES_SUITE, Scope
from lambertbench._core.problems import Problems
from lambertbench._sources.grid import Grid
from lambertbench._storage.files import is_edited, write_keeping_edits
from lambertbench._suites.faults import Faults
from lambertbench._suites.model import Case, Suite
from lambertbench._suites.reading import bundled_suite, parse_suite
from lambertbench._suites.tree import compose, value_of
from lambertbench._suites.writing import suite_text

SUITES_FOLDER = "suites"
SAMPLES = (USES_SUITE, "gauntlet")
"""The peers are asked these too."""
_SUITES = (*SAMPLES, "special", "edges", "maps")
_bundled = cache(bundled_suite)


def first_problems(scope: Scope, count: int) -> Problems:
    """Give the problems at the start of the list, one from each case in turn."""
    cases, parts = [case for _, case in _cases(scope)], []
    for case, share in zip(cases, _shares(list(map(_size, cases)), count), strict=True):
        source = replace(case.problems, first=share) if isinstance(case.problems, Grid) else case.problems
        if share:
            parts.append(source.rows(0, share).problems)
    turns = np.concatenate([np.arange(len(part)) for part in parts])
    return Problems.join(parts)[np.argsort(turns, kind="stable")]


def listed_suites(scope: Scope, count: int, out: Path) -> list[Suite]:
    """Make the suites that hold the first problems of the list. Their files are to lie in `out`."""
    cases = _cases(scope)
    names = [(suite.name, case.id) for suite, case in cases]
    shares = dict(zip(names, _shares([_size(case) for _, case in cases], count), strict=True))
    suites = []
    for name in _SUITES:
        entries = value_of(compose(_bundled(name).text, Faults(name)))["cases"]
        if entries := [_cut_to(entry, share) for entry in entries if (share := shares.get((name, entry["id"])))]:
            text = suite_text(name, entries, tolerance=scope.tolerance)
            suites.append(replace(parse_suite(text, str(_file(out, name)), None), is_cut_by_case=True))
    return suites


def write_suites(suites: list[Suite], out: Path) -> None:
    """Write their files, and remove those of ours that an earlier check left and this one does not use."""
    for suite in suites:
        write_keeping_edits(_file(out, suite.name), suite.text)
    for name in set(_SUITES) - {suite.name for suite in suites}:
        if (file := _file(out, name)).is_file() and not is_edited(file):
            file.unlink()


def _file(out: Path, name: str) -> Path:
    return out / SUITES_FOLDER / f"{name}.yaml"


def _cases(scope: Scope) -> list[tuple[Suite, Case]]:
    if scope.is_whole:
        return [(suite, case) for suite in map(_bundled, _SUITES) for case in suite.cases]
    return [(_bundled(USES_SUITE), case) for case in _bundled(USES_SUITE).cases if case.id in scope.uses]


def _size(case: Case) -> float:
    return case.problems.count if isinstance(case.problems, Grid) else math.inf


def _shares(sizes: list[float], count: int) -> list[int]:
    """Deal so many problems to the cases, one at a time. A case that has no more is passed over."""
    shares, limits = np.zeros(len(sizes), np.int64), np.array(sizes, float)
    while (left := count - shares.sum()) and (waiting := np.flatnonzero(shares < limits)).size:
        if rounds := int(min(left // len(waiting), (limits - shares)[waiting].min())):
            shares[waiting] += rounds
        else:
            shares[waiting[:left]] += 1
    return list(shares.tolist())


def _cut_to(entry: dict[str, Any], count: int) -> dict[str, Any]:
    kind, key = ("grid", "first") if "grid" in entry else ("random", "count")
    return entry | {kind: entry[kind] | {key: count}}
