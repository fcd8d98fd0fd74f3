"""Which solvers and problems of the two sides are the same, and what one has that the other lacks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._compare.sides import ProblemIndex, Side
from lambertbench._core.problems import Integers, Mask
from lambertbench._suites.faults import advice, quoted
from lambertbench.solvers._face import BadInputError

_IDS_LISTED = 5
"""A sentence names so many problems, and counts the rest."""


@dataclass(frozen=True)
class Gap:
    """A suite, a solver in a suite, or some problems of a case, that could not be compared."""

    kind: str
    """`missing` from NEW, `added` in NEW, or `inputs_changed`."""
    suite: str
    solver: str | None = None
    case: str | None = None
    count: int = 0
    problems: tuple[str, ...] = ()
    """These are the ids of the first few."""

    @property
    def fails(self) -> bool:
        return self.kind != "added"


def check_pairs(pairs: Mapping[str, str], base: Side, new: Side) -> None:
    for labels, side in ((pairs.keys(), base), (pairs.values(), new)):
        for label in labels:
            if label not in side.timing:
                raise BadInputError(f"{side.name} has no solver {quoted(label)}; {advice(label, list(side.timing))}")


def match_solvers(
    suite: str, base: Side, new: Side, pairs: Mapping[str, str] | None
) -> tuple[list[tuple[str, str]], list[Gap]]:
    """With `pairs`, no other solver is looked at."""
    before, after = base.suites[suite].settings, new.suites[suite].settings
    wanted = [(label, pairs[label] if pairs else label) for label in before if not pairs or label in pairs]
    gaps = [Gap("missing", suite, label) for _, label in wanted if label not in after]
    gaps += [Gap("added", suite, label) for label in after if not pairs and label not in before]
    return [pair for pair in wanted if pair[1] in after], gaps


def match_problems(suite: str, base: ProblemIndex, new: ProblemIndex) -> tuple[Integers, Integers, list[Gap]]:
    """Find the rows of BASE and of NEW that hold the same problems, in NEW's order."""
    if base.cases == new.cases and np.array_equal(base.case, new.case) and base.problem.equals(new.problem):
        partner = np.arange(len(new.case))
    else:
        numbers = {case: str(number) for number, case in enumerate({*base.cases, *new.cases})}
        base_keys, new_keys = (
            pc.binary_join_element_wise(
                pa.array([numbers[case] for case in index.cases]).take(index.case), index.problem, "/"
            )
            for index in (base, new)
        )
        partner = pc.index_in(new_keys, base_keys).fill_null(-1).to_numpy().astype(np.int64)
    found = partner >= 0
    missing, same = np.ones(len(base.case), bool), found.copy()
    missing[partner[found]] = False
    same[found] = base.inputs[partner[found]] == new.inputs[found]
    kinds = (("missing", base, missing), ("inputs_changed", new, found & ~same), ("added", new, ~found))
    return partner[same], np.flatnonzero(same), [gap for kind in kinds for gap in _gaps(suite, *kind)]


def _gaps(suite: str, kind: str, index: ProblemIndex, which: Mask) -> Iterator[Gap]:
    rows = np.flatnonzero(which)
    for case, first, count in zip(*np.unique(index.case[rows], return_index=True, return_counts=True), strict=True):
        ids = index.problem.take(rows[first : first + min(count, _IDS_LISTED)]).to_pylist()
        yield Gap(kind, suite, None, index.cases[case], int(count), tuple(ids))
