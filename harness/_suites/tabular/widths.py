"""Rows with more or fewer cells than the header. A lost number, or a decimal comma, shifts all that follow it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from lambertbench._suites.faults import Faults, quoted
from lambertbench._suites.tabular.header import ALIGNED, Header
from lambertbench._suites.tabular.numbers import FINITE

Row = tuple[int, list[str]]
Doubt = tuple[int, str]
"""A line and a cause, for a row that may yet be sound."""
SPLIT_NUMBER = r"(^|,) *[-+]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)? *(,|$)"
"""Two cells that would be one number with a decimal comma."""
_COMMA_CURE = "; decimal commas need semicolons between the cells"
_NUMERIC = ("revs", "normalx", "iterations", "seconds")


def fitted(rows: Iterable[Row], header: Header, faults: Faults, doubts: list[Doubt]) -> Iterator[Row]:
    """Give each row the header's width. Empty cells are added to its end or left off, where that hides no shift."""
    width, fields, has_commas = len(header.typed), header.fields, header.delimiter == ","
    lengths, first_of_length = Counter[int](), dict[int, int]()
    with_numbers, open_ended, split = set[int](), list[tuple[int, int, int]](), list[tuple[int, int]]()
    keeps_blanks = has_points = False
    for line, cells in rows:
        length = len(cells)
        while len(cells) > width and not cells[-1].strip():
            cells.pop()
        if len(cells) > width and fields.get(width - 1) == "message" and not FINITE.fullmatch(cells[width - 1]):
            cells[width - 1 :], length = [header.delimiter.join(cells[width - 1 :])], width
        if len(cells) > width:
            cure = _COMMA_CURE if has_commas else ""
            faults.add(line, f"this row has {len(cells)} cells, but the header has {width}{cure}")
            continue
        if (last := _last_number(cells)) is not None and len(cells) > 1:
            lengths[length] += 1
            first_of_length.setdefault(length, line)
            with_numbers.update(at for at in range(last + 1) if at not in with_numbers and FINITE.fullmatch(cells[at]))
            keeps_blanks |= length >= width and not cells[-1].strip()
            has_points = has_points or any("." in cell for cell in cells)
            if last < width - 1:
                open_ended.append((line, length, last + 1))
            if length > width and has_commas and re.search(SPLIT_NUMBER, ",".join(cells)):
                split.append((line, length))
        yield line, cells + [""] * (width - len(cells))

    # Some programs end every row with a delimiter.
    headed = len(header.split(header.text)) if header.delimiter else width
    usual = max(width, max(lengths, key=lambda length: (lengths[length], length == headed), default=0))
    for line, length, following in open_ended:
        if length < usual and (following in with_numbers or (keeps_blanks and fields.get(following) in _NUMERIC)):
            others = f"the header has {width}" if length < width else f"most have {usual}"
            cause = f"this row has {length} cells, but {others}"
            if length == width - 1 and width - 1 in with_numbers:  # it lacks just one number
                faults.add(line, cause)
            else:
                doubts.append((line, cause))
    for line, length in split:
        if length > usual or not (has_points or length == headed):
            doubts.append((line, f"this row has {length} cells, but the header has {width}{_COMMA_CURE}"))
    # If no row is full, an extra word in an aligned header may be no column at all, as in `# columns: mu r1x ...`.
    if header.delimiter == ALIGNED and 0 < (widest := max(lengths, default=0)) < width:
        extra = next((at for at in range(width) if at not in fields), width)
        if extra < min(widest, max(fields)):
            cause = f"this row has {widest} cells, but the header has {width}, counting {quoted(header.typed[extra])}"
            faults.add(first_of_length[widest], cause)


def _last_number(cells: list[str]) -> int | None:
    return next((at for at in reversed(range(len(cells))) if FINITE.fullmatch(cells[at])), None)
