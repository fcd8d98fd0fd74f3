"""Cutting delimited or aligned text into cells."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.csv

from lambertbench._suites.faults import Faults, refusal
from lambertbench._suites.tabular.cells import Cells, by_column, units_among
from lambertbench._suites.tabular.header import ALIGNED, COMMENT_MARKS, WORD, Header, best_header, find_header, unquoted
from lambertbench._suites.tabular.layout import VECTORS, Request
from lambertbench._suites.tabular.widths import Doubt, fitted

_UNDERLINE = re.compile(r"[-=_+|: \t]+(?=\n)")
_NOT_A_ROW = re.compile(rf"\n(?: *(?:{'|'.join(COMMENT_MARKS)}).*| +(?=\n))")
_FIRST_LINE = re.compile(r"(\n*)(.*)")
_BRACKETED = re.compile(r"(?<![^\s,;|])[\[({][-+0-9.eEdD,; ]+[\])}](?![^\s,;|])")
_PROSE_CHARACTERS = 2000  # comments further below the header than this are about rows, and not about the table


@dataclass(frozen=True)
class DelimitedText:
    text: str

    def best_header(self, request: Request) -> Header | None:
        return best_header(self.text, request)

    def cells(self, request: Request, faults: Faults) -> Cells:
        header = find_header(self.text, request, faults)
        body = self.text[header.end :].rstrip("\n")
        prose = self.text[: header.end].split("\n")[: header.line - 1]
        prose += re.findall(r"(?m)^ *[#%!].*", body[:_PROSE_CHARACTERS])
        if underline := _UNDERLINE.match(body):
            body = body[underline.end() :]
        body, units = _without_units(body, header, faults)
        if any(own in header.layout.columns for own in VECTORS):
            body = "\n".join(line if '"' in line else _BRACKETED.sub(r'"\g<0>"', line) for line in body.split("\n"))
        doubts: list[Doubt] = []
        if (columns := _regular(body, header)) is not None:
            lines = header.line + 1 + np.arange(len(columns[0]))
        else:
            rows = fitted(_records(body, header, faults.file), header, faults, doubts)
            columns, lines = by_column(rows, len(header.typed))
        return Cells(header, columns, lines, faults, units, prose, doubts)


def _without_units(body: str, header: Header, faults: Faults) -> tuple[str, list[str]]:
    """The first line under the header, even a comment, gives units if it has some, and no number."""
    first = _FIRST_LINE.match(body)
    assert first is not None
    blank_lines, typed = first.groups()
    line = re.sub(r"^ *(?:[#%!]+|//)", lambda mark: " " * len(mark[0]), typed)
    if line.count('"') % 2 or header.has_numbers(line):
        return body, []
    units = units_among(next((cells for _, cells in _records(line, header, faults.file)), []), header)
    width, is_comment = len(header.typed), line != typed
    is_full = width <= len(units) or (header.delimiter != ALIGNED and not is_comment)
    is_prose = not is_full or (header.layout.is_own_format and any(units[width:]))
    if not units or (is_comment and is_prose):
        return body, []
    if not is_full or any(units[width:]):
        cause = f"this row of units has {len(units)} cells, but the header has {width}; write - for none"
        raise refusal(faults.file, header.line + 1 + len(blank_lines), cause)
    header.layout.is_own_format &= is_comment  # our format has bare numbers, and any comment
    rest = body[first.end() :]
    if underline := _UNDERLINE.match(rest, 1):
        rest = f"\n{rest[underline.end() :]}"
    return blank_lines + rest, units


def _regular(body: str, header: Header) -> list[pa.ChunkedArray] | None:
    """Use Arrow's much faster reader, if every line is one full row, a comment or empty."""
    if header.delimiter == ALIGNED or f'{header.delimiter} "' in body or body.count('"') % 2:
        return None
    body = _NOT_A_ROW.sub(lambda line: line[0] if _is_row(line[0].strip(), header) else "\n", f"\n{body}")[1:]
    names = [str(position) for position in range(len(header.typed))]
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(body.encode()),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(delimiter=header.delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return list(table.columns) if len(table) == body.count("\n") + (not body.endswith("\n")) else None


def _records(body: str, header: Header, file: str) -> Iterator[tuple[int, list[str]]]:
    lines = enumerate(body.split("\n"), header.line + 1)
    width, delimiter, spans = len(header.typed), header.delimiter, header.spans
    lined_up = True
    for number, line in lines:
        start = line.lstrip()
        # `#1` may be an id, but only at the start of a full row.
        if not start or (start.startswith(COMMENT_MARKS) and not _is_row(start, header)):
            continue
        if delimiter == ALIGNED:
            cells = [unquoted(word) for word in WORD.findall(line)] if '"' in line else line.split()
            line = line.expandtabs()
            if len(cells) != width:
                cells = _under_names(line, spans) or cells
            elif lined_up and any(line[left:right].isspace() for left, right in spans):
                # A gap in one column and two words in another also add up to the header's width.
                placed = _under_names(line, spans)
                cells, lined_up = placed or cells, placed is not None
            yield number, cells
        elif '"' in line:
            more = chain([f"{line}\n"], (f"{later}\n" for _, later in lines), _unclosed())
            try:
                cells = next(csv.reader(more, delimiter=delimiter, skipinitialspace=True))
            except csv.Error:
                raise refusal(file, number, "a quotation mark opens here, and is never closed") from None
            if any(header.has_numbers(later) for cell in cells for later in cell.split("\n")[1:]):
                raise refusal(file, number, "a quotation mark opens here, and takes in the next row")
            yield number, cells
        else:
            yield number, line.split(delimiter)


def _unclosed() -> Iterator[str]:
    raise csv.Error
    yield


def _is_row(line: str, header: Header) -> bool:
    starts_with_name = header.fields.get(0, "id") in ("id", "regime", "message")
    return starts_with_name and not re.match(r"[#%!/]+\s", line) and header.has_numbers(line)


def _under_names(line: str, spans: list[tuple[int, int]]) -> list[str] | None:
    """Cut an aligned row with gaps or spaces in them, if each starts or ends where its column's name does."""
    cells = [""] * len(spans)
    for phrase in re.finditer(r"\S+(?: \S+)*", line):
        under = [at for at, (start, end) in enumerate(spans) if phrase.start() == start or phrase.end() == end]
        if len(under) != 1 or cells[under[0]] or phrase[0] == line.strip():
            return None
        cells[under[0]] = unquoted(phrase[0])
    return cells
