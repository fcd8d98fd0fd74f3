"""The table of cells: what every kind of file is read into, before any cell is given a meaning."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Self

import numpy as np
import pyarrow as pa

from lambertbench._core.problems import Integers
from lambertbench._suites.faults import Faults
from lambertbench._suites.tabular.header import (
    LINES_SEARCHED,
    Header,
    best_row_header,
    check_numbering,
    check_rows_above,
    checked_header,
)
from lambertbench._suites.tabular.layout import Request, quantity_of
from lambertbench._suites.tabular.names import spelt_unit
from lambertbench._suites.tabular.widths import Doubt, Row, fitted

_BLOCK = 20_000  # so many rows are held as Python strings at a time


@dataclass(frozen=True)
class Cells:
    header: Header
    columns: list[pa.ChunkedArray]
    """They hold text, so that a number keeps the digits with which it was written."""
    lines: Integers
    """The line on which each row starts."""
    faults: Faults
    units: Sequence[str] = ()
    """The cells of a row of units, if there is one."""
    prose: Sequence[str] = ()
    """The titles and comments round the header."""
    doubts: Sequence[Doubt] = ()
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class CutTable:
    """A table that comes already cut into cells. Its names, if it has any, are in one of its rows."""

    columns: list[pa.ChunkedArray]
    lengths: Integers
    """How many cells each row has. The columns are padded with blanks."""

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[str]]) -> Self:
        columns = [pa.chunked_array([column], pa.string()) for column in zip_longest(*rows, fillvalue="")]
        return cls(columns, np.array([len(row) for row in rows], np.int64))

    def rows(self, start: int = 0, stop: int | None = None) -> list[list[str]]:
        padded = zip(*(column[start:stop].to_pylist() for column in self.columns), strict=True)
        return [list(row[:length]) for row, length in zip(padded, self.lengths[start:stop], strict=False)]

    def best_header(self, request: Request) -> Header | None:
        return best_row_header(self.rows(stop=LINES_SEARCHED), request)

    def cells(self, request: Request, faults: Faults) -> Cells:
        header = checked_header(self.best_header(request), request, faults)
        start, width = header.line, len(header.typed)
        above, first = self.rows(stop=max(start - 1, 0)), next(iter(self.rows(start, start + 1)), [])
        check_rows_above(above, header, request, faults)
        if not any(header.typed):
            check_numbering(first, header, faults)
        faults.raise_any()
        units = [] if header.are_numbers(first) else units_among(first, header)
        if units:
            header.layout.is_own_format, start = False, start + 1  # our format has bare numbers
        doubts: list[Doubt] = []
        if (self.lengths[start:] == width).all():
            columns, lines = (
                [column[start:] for column in self.columns[:width]],
                np.arange(start, len(self.lengths)) + 1,
            )
        else:
            columns, lines = by_column(fitted(enumerate(self.rows(start), start + 1), header, faults, doubts), width)
        return Cells(header, columns, lines, faults, units, [" ".join(row) for row in above], doubts)


def units_among(cells: Iterable[str], header: Header) -> list[str]:
    """Give the cells without their brackets if they are a row of units, and otherwise nothing."""
    bare = [re.sub(r"^[\[({](.*)[\])}]$", r"\1", cell.strip()).strip() for cell in cells]
    has_unit = any(spelt_unit(quantity_of(own), bare[at]) for at, own in header.fields.items() if at < len(bare))
    return bare if has_unit or {*bare} - {""} == {"-"} else []


def by_column(rows: Iterator[Row], width: int) -> tuple[list[pa.ChunkedArray], Integers]:
    """Give the cells of each column, and the line of each row."""
    lines: list[int] = []
    parts: list[list[pa.Array]] = [[] for _ in range(width)]
    while block := list(islice(rows, _BLOCK)):
        lines += [line for line, _ in block]
        for position, part in enumerate(parts):
            part.append(pa.array([cells[position] for _, cells in block], pa.string()))
    return [pa.chunked_array(part, pa.string()) for part in parts], np.array(lines, np.int64)
