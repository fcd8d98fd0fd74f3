"""Rows that sum up the others, as spreadsheets have."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._core.problems import Mask
from lambertbench._suites.tabular.numbers import FINITE, plain_numbers, significant_digits

_TOTAL = r"((grand|sub)[ -]?)?(totals?|totale|totaal|sums?|summe|somme|suma|gesamt|σ|∑)( *\(.*\))?"
_STATISTIC = r"average|avg|mean|median|mittelwert|moyenne|count|min(imum)?|max(imum)?"
_ORNAMENT = "[[:punct:][:space:]\u00a0–—：]*"
_MOST_SUBTOTALS = 20
"""Each takes a pass over the rows above it, and one is enough to raise the doubt."""
_COARSEST_ROUNDING = 1e-3
"""A whole number such as 9 may be exact, so its few digits do not excuse any difference."""


@dataclass(frozen=True)
class TotalRows:
    kept: int
    """So many rows are left without the last ones that are labelled as totals, and hold the sums."""
    doubtful: dict[int, str]
    """Other rows with that label, and what is amiss with each."""
    may_end_in_summary: bool
    """The last row that is kept holds the sums without that label, or has one such as `mean`."""


def totals_in(numbers: Sequence[pa.ChunkedArray], labels: Sequence[pa.ChunkedArray]) -> TotalRows:
    """Look in the columns that hold a problem's numbers, and those in which a label may stand."""
    if len(numbers[0]) > 1:  # a word that the first row has too is a remark
        labels = [cells for cells in labels if not _labelled([cells[:1]], _TOTAL)[0]] or numbers[:1]
    rows, last = np.flatnonzero(_labelled(labels, _TOTAL)).tolist(), len(numbers[0]) - 1
    while last > 0 and rows[-1:] == [last] and _holds_sums(numbers, last):
        last = rows.pop() - 1
    if last < 1:
        return TotalRows(last + 1, {}, False)
    doubtful = {row: "is not the last" for row in rows[:_MOST_SUBTOTALS] if row > 1 and _holds_sums(numbers, row)}
    if last in rows:
        return TotalRows(last + 1, doubtful | {last: "does not hold the sums"}, False)
    has_label = _labelled([cells[last : last + 1] for cells in labels], _STATISTIC)[0]
    has_numbers = any(FINITE.fullmatch(cells[last].as_py()) for cells in numbers)
    return TotalRows(last + 1, doubtful, bool(has_label or (last > 1 and has_numbers and _holds_sums(numbers, last))))


def _labelled(columns: Sequence[pa.ChunkedArray], label: str) -> Mask:
    pattern = f"(?i)^{_ORNAMENT}({label}){_ORNAMENT}$"
    return np.array(reduce(pc.or_, (pc.match_substring_regex(cells, pattern) for cells in columns)).to_numpy(), bool)


def _holds_sums(columns: Sequence[pa.ChunkedArray], row: int) -> bool:
    """Tell whether each number in the row is the sum of those above it, to the digits that are printed."""
    for cells in columns:
        total = plain_numbers(cells[row : row + 1])[0][0]
        if not np.isfinite(total):
            continue
        above = plain_numbers(cells[:row])[0]
        with np.errstate(all="ignore"):
            size = np.nansum(np.abs(above))
            last_place = 10 ** (np.floor(np.log10(abs(total))) + 1 - significant_digits(cells[row].as_py()))
            rounding = min((row + 1) * last_place / 2, _COARSEST_ROUNDING * size) if total else 0.0
            if not abs(np.nansum(above) - total) <= rounding + 1e-12 * size:
                return False
    return True
