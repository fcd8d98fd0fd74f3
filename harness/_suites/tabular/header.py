"""Finding the line that names the columns, and what separates them."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice

from lambertbench._suites.faults import Faults, nearest, quoted
from lambertbench._suites.tabular.layout import CHOICES, VECTORS, Layout, Request, by_axis, layout_of
from lambertbench._suites.tabular.names import squashed
from lambertbench._suites.tabular.numbers import looks_numeric
from lambertbench._suites.tabular.questions import Entry, columns_line, question

ALIGNED = " "
COMMENT_MARKS = ("#", "%", "!", "//")
_DELIMITERS = (",", ";", "\t", "|", ALIGNED)
WORD = re.compile(r'"(?:[^"]|"")*"|\S+')
_ALIGNED_NAME = re.compile(rf"(?:{WORD.pattern})(?: [(\[][^()\[\]]*[)\]])?")  # a unit stays with its name
_STATE = re.compile(r"(?i)state|(?<![a-z])(rv|sv|posvel)(?![a-z]{2})")
LINES_SEARCHED = 1000
"""No table has more titles than this above its header, and a file without one is not searched to its end."""
_LONGEST_LINE = 100_000  # a longer one is no header, and would be slow to split in every way
_FEWEST_NUMBERS, _FEWEST_SOLID_NUMBERS = 4, 6  # in a row of two velocities, with two components or three


@dataclass(frozen=True)
class Header:
    line: int
    typed: list[str]
    layout: Layout
    end: int = 0
    """Where the rows start in the text. This and the fields below are for a table that is text."""
    text: str = ""
    delimiter: str = ""
    is_comment: bool = False

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Where each name of an aligned header starts and ends."""
        return [name.span() for name in _ALIGNED_NAME.finditer(self.text.expandtabs())]

    @property
    def fields(self) -> dict[int, str]:
        """The field of each column that has one, by its position and in that order."""
        return dict(sorted((column.index, own) for own, column in self.layout.columns.items()))

    def split(self, line: str) -> list[str]:
        """Cut a line roughly, without heeding quotation marks."""
        return line.split(None if self.delimiter == ALIGNED else self.delimiter)

    def has_numbers(self, line: str) -> bool:
        return self.are_numbers(self.split(line))

    def are_numbers(self, cells: Iterable[str]) -> bool:
        """Tell whether these cells have as many numbers as the shortest row would."""
        if any(own in self.layout.columns for own in VECTORS):
            cells = [piece for cell in cells for piece in re.split(r"[\s,;|\[\]()]+", cell)]
        is_solid = any(f"{own}z" in self.layout.columns for own in VECTORS)
        return sum(map(looks_numeric, cells)) >= (_FEWEST_SOLID_NUMBERS if is_solid else _FEWEST_NUMBERS)

    def names(self, request: Request) -> bool:
        return all(map(self.layout.has, request.required))

    @property
    def is_mostly_words(self) -> bool:
        return self.layout.is_own_format or sum(map(looks_numeric, self.typed)) <= len(self.typed) // 2


def best_header(text: str, request: Request) -> Header | None:
    """A table whose columns the case gives by number needs no header, and then gets one without names."""
    header = _own_header(text, request) or _named_header(text, request)
    if (nameless := _nameless_header(text, request)) is None:
        return header
    is_above = header and header.line <= nameless.line and header.delimiter == nameless.delimiter
    is_prose = header and header.is_comment and len(header.typed) != len(nameless.typed)
    return header if header and is_above and not is_prose and header.names(request) else nameless


def best_row_header(rows: Sequence[list[str]], request: Request) -> Header | None:
    """Do the same for a table that comes already cut into cells."""
    named = (Header(number, row, layout_of(row, request)) for number, row in enumerate(rows, 1) if _may_be_own(row))
    if request.own_format and (own := next((header for header in named if header.layout.is_own_format), None)):
        return own
    best = None
    for number, row in enumerate(rows, 1):
        if best and best.names(request):
            if best.are_numbers(row):
                break
        elif _numbers_every_column(request):
            blanks = [""] * len(row)
            nameless = Header(number - 1, blanks, layout_of(blanks, request))
            if nameless.names(request) and nameless.are_numbers(row):
                return nameless
        if any(map(_has_name, row)) and (header := Header(number, row, layout_of(row, request))).is_mostly_words:
            best = _better(best, header, request)
    return best


def _may_be_own(texts: Iterable[str]) -> bool:
    """Every header in our own format has `r2z` or `v2z`, and this is much quicker to look for."""
    return any(re.search(r"(?i)2[\W_]*z", text) for text in texts)


def _better(best: Header | None, other: Header, request: Request) -> Header | None:
    """Prefer the one with more of the required columns. One that has none is no header."""

    def found(header: Header) -> int:
        return sum(len(header.layout.fields_of(own)) or own in header.layout.rivals for own in request.required)

    def rank(header: Header) -> tuple[bool, int, bool, int]:
        return header.names(request), found(header), not header.is_comment, len(header.layout.columns)

    return other if found(other) and (best is None or rank(other) > rank(best)) else best


def _has_name(text: str) -> bool:
    """Tell whether it has a letter that no number has."""
    return bool(re.search(r"[^\W\d_eEdD]", text))


def _numbers_every_column(request: Request) -> bool:
    numbered = {own for own, entry in request.stated.items() if entry.column.isdecimal()}
    return all(own in numbered or f"{own}x" in numbered for own in request.required)


def _first_lines(text: str) -> Iterator[tuple[int, re.Match[str]]]:
    return enumerate(islice(re.finditer(r"(?m)^(.*)$", text), LINES_SEARCHED), 1)


def _own_header(text: str, request: Request) -> Header | None:
    """Find a header in our own format. Whatever stands above it is a title."""
    lines = ((number, match) for number, match in _first_lines(text) if request.own_format and _may_be_own([match[1]]))
    found = (header for header in _candidates(lines, request) if header.layout.is_own_format)
    return next((header for header in found if not header.is_comment or _heads_rows(header, text)), None)


def _heads_rows(comment: Header, text: str) -> bool:
    """Tell whether the next line with a letter or a digit, comments aside, is no header itself."""
    row = re.compile(rf"(?m)^(?! *(?:{'|'.join(COMMENT_MARKS)})).*[^\W_].*").search(text, comment.end)
    return row is not None and not re.search(r"(?i)2[\W_]*z|z[\W_]*2", row[0])


def _nameless_header(text: str, request: Request) -> Header | None:
    """Make one that fits the first row of numbers, if the case numbers a column for every field that is needed."""
    if not _numbers_every_column(request):
        return None
    for number, match in _first_lines(text):
        line = match[1]
        if line.lstrip().startswith(COMMENT_MARKS) or len(line) > _LONGEST_LINE:
            continue
        for delimiter in (";", "\t", "|", ",", ALIGNED):  # a comma may be a decimal mark, or stand within a vector
            typed = [""] * len(_cells(line, delimiter))
            layout = layout_of(typed, request)
            header = Header(number - 1, typed, layout, match.start(), delimiter.join(typed), delimiter)
            if _separates(line, delimiter) and header.names(request) and header.has_numbers(line.replace('"', "")):
                return header
    return None


def _named_header(text: str, request: Request) -> Header | None:
    """Find the line with most of the required columns. It may be a comment, as `numpy.savetxt` writes it."""
    best = None
    for number, match in _first_lines(text):
        is_comment = match[1].lstrip().startswith(COMMENT_MARKS)
        if best and best.names(request) and not is_comment and best.has_numbers(match[1]):
            break
        for header in _candidates([(number, match)], request):
            best = _better(best, header, request)
    return best


def find_header(text: str, request: Request, faults: Faults) -> Header:
    header = checked_header(best_header(text, request), request, faults)
    above = text[: header.end].split("\n")[: header.line - 1]
    rows = [[] if line.lstrip().startswith(COMMENT_MARKS) else header.split(line) for line in above]
    check_rows_above(rows, header, request, faults)
    if not any(header.typed):
        check_numbering(_cells(text[header.end :].partition("\n")[0], header.delimiter), header, faults)
    if header.is_comment:
        _check_comments(text, header, request, faults)
    faults.raise_any()
    return header


def checked_header(header: Header | None, request: Request, faults: Faults) -> Header:
    """Raise unless it has one column for each field that is needed."""
    if header is None or (len(header.typed) < len(request.required) and not header.names(request)):
        faults.add(1, _without_header(request))
        raise faults.error()
    for name in header.layout.unfound:
        guess = nearest(name, header.typed)
        advice = f"; is it {quoted(guess)}?" if guess else ""
        faults.add(header.line, f"`columns` names {quoted(name)}, but there is no such column{advice}")
    faults.raise_any()
    if not header.layout.is_own_format:
        _check_rivals(header, request, faults)
        _check_absence(header, request, faults)
    faults.raise_any()
    return header


def _without_header(request: Request) -> str:
    names = ",".join(by_axis(request.required))
    cause = f"no line names the columns; the table needs a row for each problem, under a header like {names}"
    if "id" in request.required:  # a file of answers has no case
        return cause
    numbers = map(str, count(1))
    example = {own: list(islice(numbers, 3)) if own in VECTORS else next(numbers) for own in (*request.required, "mu")}
    return f"{cause}. Or else number the columns in the table's case, like this:\n    {columns_line(example)}"


def _candidates(lines: Iterable[tuple[int, re.Match[str]]], request: Request) -> Iterator[Header]:
    for number, match in lines:
        line = match[1]
        if len(line) > _LONGEST_LINE or not _has_name(line):
            continue
        mark = re.match(r" *(?:[#%!]+|//)(?![,;\t|])", line)
        if mark:
            line = " " * mark.end() + line[mark.end() :]
        for delimiter in (delimiter for delimiter in _DELIMITERS if _separates(line, delimiter)):
            typed = _cells(line, delimiter)
            header = Header(number, typed, layout_of(typed, request), match.end() + 1, line, delimiter, bool(mark))
            if header.is_mostly_words:
                yield header


def _separates(line: str, delimiter: str) -> bool:
    only_lines_up = delimiter == "\t" and re.search(r"\S *\t *\t\s*\S", line)
    return delimiter in line + ALIGNED and not only_lines_up


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == ALIGNED:
        cells = [unquoted(name).strip() for name in _ALIGNED_NAME.findall(line)]
    else:
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def unquoted(word: str) -> str:
    return word[1:-1].replace('""', '"') if len(word) > 1 and word[0] == word[-1] == '"' else word


def _check_rivals(header: Header, request: Request, faults: Faults) -> None:
    for own, candidates in header.layout.rivals.items():
        if own[0] == "v" and own[:2] not in request.required:
            continue
        names = [[header.typed[index] for index in candidate] for candidate in candidates]
        if len({squashed(name[0]) for name in names}) == 1:
            faults.add(header.line, f"duplicate column {quoted(names[0][0])}")
        elif own not in (*CHOICES, "iterations"):
            cause = f"{own} may be {' or '.join(quoted(name[0]) for name in names)}"
            faults.add(header.line, question(cause, [{own: name if name[1:] else name[0]} for name in names]))


def _check_absence(header: Header, request: Request, faults: Faults) -> None:
    layout = header.layout
    strangers = {squashed(typed): typed for at, typed in enumerate(header.typed) if at not in header.fields}
    vectors = [own for own in (*request.required, "normal") if own in VECTORS]
    is_solid = any(f"{own}z" in layout.columns for own in vectors if own != "normal")
    missing = [own for own in request.required if not layout.has(own)]
    for own in vectors:
        if layout.fields_of(own) not in ([], [own]):
            axes = "xyz" if is_solid or own == "normal" else "xy"
            missing += [own + axis for axis in axes if own + axis not in layout.columns]
    for own in missing:
        guess = nearest(own, strangers)
        example: Entry = strangers[guess] if guess else "NAME"
        cause = f"there is no column `{own}`" + (f"; {quoted(strangers[guess])} may be meant" if guess else "")
        if own in VECTORS:
            cause, example = f"there is no column `{own}`, nor `{own}x`, `{own}y` and `{own}z`", ["X", "Y", "Z"]
        answers: list[dict[str, Entry]] = [{own: example}]
        if own.startswith("normal"):
            answers.append(
                {"ignore": [header.typed[layout.columns[part].index] for part in layout.fields_of("normal")]}
            )
        if own in ("r1", "r2") and len(states := [name for name in strangers.values() if _STATE.search(name)]) == 2:
            cause = f"there are no columns `r1` and `r2`; {' and '.join(map(quoted, states))} may start with them"
            answers = [dict(zip(("r1", "r2"), order, strict=True)) for order in (states, states[::-1])]
        faults.add(header.line, question(cause, answers))


def check_numbering(first_row: list[str], header: Header, faults: Faults) -> None:
    """pandas names the columns of an array 0, 1, 2 and so on."""
    cells = [cell for cell in first_row if cell]
    if any(cells == [str(first + index) for index in range(len(cells))] for first in (0, 1)):
        cause = "this line may number the columns; if so, start it with `# `, and if not, write a header above it"
        faults.add(header.line + 1, cause)


def check_rows_above(rows: Iterable[list[str]], header: Header, request: Request, faults: Faults) -> None:
    """Sorting a file moves its header down, and the rows above it would pass for titles."""
    fields = [own for name in request.required if name != "id" for own in header.layout.fields_of(name)]
    positions = [header.layout.columns[own].index for own in fields]
    for number, cells in enumerate(rows, 1):
        is_row = len(cells) > max(positions, default=0) and all(looks_numeric(cells[at]) for at in positions)
        if any(own in VECTORS for own in fields) and len(cells) >= len(header.typed):
            is_row = is_row or header.are_numbers(cells)
        if is_row:
            faults.add(number, f"this row is above the header on line {header.line}; put the header first")
            return


def _check_comments(text: str, header: Header, request: Request, faults: Faults) -> None:
    """Where the header is a comment, a later comment may be that of a second table."""

    def order(of: Header) -> list[tuple[str, str]]:
        return [(own, squashed(of.typed[index])) for index, own in of.fields.items()]

    comments: dict[str, re.Match[str]] = {}
    for match in re.compile(rf"\n( *(?:{'|'.join(COMMENT_MARKS)}).*)").finditer(text, header.end - 1):
        comments.setdefault(match[1], match)
    for other in _candidates(islice(enumerate(comments.values()), LINES_SEARCHED), request):
        is_alike = other.delimiter == header.delimiter and 2 * len(other.fields) > len(header.fields)
        is_alike &= other.layout.is_own_format or not header.layout.is_own_format
        if is_alike and other.names(request) and order(other) != order(header):
            line = text.count("\n", 0, other.end - 1) + 1
            faults.add(line, f"these columns are not those of the header on line {header.line}; keep one order")
            return
