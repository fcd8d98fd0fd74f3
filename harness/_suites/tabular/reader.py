"""A table's cells by column, read as numbers, words or ids, with a fault for each cell that cannot be."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._core.problems import Floats, Mask
from lambertbench._suites import limits
from lambertbench._suites.faults import quoted
from lambertbench._suites.tabular.cells import Cells
from lambertbench._suites.tabular.layout import VECTORS, Column, Request, quantity_of
from lambertbench._suites.tabular.names import squashed
from lambertbench._suites.tabular.numbers import FINITE, UNCOMPUTED, components, odd_number, plain_numbers
from lambertbench._suites.tabular.questions import Entry, note, question
from lambertbench._suites.tabular.totals import totals_in
from lambertbench._suites.tabular.widths import SPLIT_NUMBER
from lambertbench._suites.text import UNREADABLE, UNREADABLE_CURE

_MOST_NOTES = 20  # one fault in how a table was written can put a doubt on every row


class TableReader:
    def __init__(self, table: Cells, request: Request) -> None:
        self.faults, self.request, self.prose = table.faults, request, table.prose
        self.header = header = table.header
        self.notes = list(table.notes)
        """Sentences on whatever was decided in reading."""
        for line, cause in table.doubts:
            self.doubt(line, cause)
        cells = [pc.utf8_trim_whitespace(column) for column in table.columns]
        self.places = dict(header.layout.columns)
        """The column of each field that is read."""
        self._take_units(table.units)

        # Files that were joined end to end repeat the header.
        read = [place.index for place in self.places.values() if place.is_own or not self.is_own_format]
        again = reduce(pc.and_, (pc.equal(cells[at], header.typed[at]) for at in read))
        filled = reduce(pc.or_, (pc.not_equal(cells[at], "") for at in read))
        self.cells, self.lines, self.columns = cells, table.lines, dict[str, pa.ChunkedArray]()
        self._keep(pc.and_not(filled, again).to_numpy().astype(bool))
        self._leave_out_totals()
        self._check_formulas()
        self._check_spare_cells()
        for name in VECTORS:
            if name in self.columns:
                self._unpack(name)

    @property
    def is_own_format(self) -> bool:
        return self.header.layout.is_own_format

    def ask(self, cause: str, answers: Sequence[Mapping[str, Entry]]) -> bool:
        """Tell whether the question stops the reading. In our own format it is a note, and the column goes unused."""
        if self.is_own_format:
            self.notes.append(note(cause, answers))
        else:
            self.faults.add(self.header.line, question(cause, answers))
        return not self.is_own_format

    def doubt(self, line: int, cause: str) -> None:
        """Do as `ask` does, for a fault whose cure is in the table itself."""
        if not self.is_own_format:
            self.faults.add(line, cause)
        elif len(self.notes) < _MOST_NOTES:
            self.notes.append(note(f"{self.faults.place(line)}: {cause}"))

    def _keep(self, rows: Mask) -> None:
        if not rows.all():
            self.cells, self.lines = [column.filter(rows) for column in self.cells], self.lines[rows]
        self.columns = {name: self.cells[place.index] for name, place in self.places.items()}

    def _take_units(self, units: Sequence[str]) -> None:
        for name, place in self.places.items():
            unit = units[place.index] if place.index < len(units) else ""
            if unit.strip("-–— ") and not (name in self.request.stated and place.unit):
                if place.unit and squashed(place.unit) != squashed(unit):
                    self.doubt(self.header.line, f"{name} has both {quoted(place.unit)} and {quoted(unit)} as unit")
                self.places[name] = replace(place, unit=unit)

    def _check_formulas(self) -> None:
        cause = "is {}; open the file in a spreadsheet program, have it recalculate, and save it"
        needed = [name for name in self.columns if name[0] != "v" or name[:2] in self.request.required]
        uncomputed = {name: np.array(pc.equal(self.columns[name], UNCOMPUTED).to_numpy(), bool) for name in needed}
        if any(rows.any() for rows in uncomputed.values()):
            for name, rows in uncomputed.items():
                self.refuse_cells(name, rows, cause)
            raise self.faults.error()

    def _leave_out_totals(self) -> None:
        numeric = [place.index for name, place in self.places.items() if quantity_of(name) in ("mu", "r", "tof", "v")]
        # In a table of numbers alone, the label takes the place of the first.
        labels = [at for at in range(len(self.cells)) if at == min(numeric) or at not in numeric]
        if "id" in self.request.required:  # answers, where a row without numbers is a refusal
            labels = self.candidates("id")
        found = totals_in([self.cells[at] for at in sorted(numeric)], [self.cells[at] for at in labels])
        places = [self.faults.place(line).capitalize() for line in self.lines[found.kept - 1 :].tolist()]
        self.notes += [f"{place} holds totals, and is left out." for place in places[1:]]
        for row, flaw in found.doubtful.items():
            self.doubt(int(self.lines[row]), f"this row is labelled as a total, but {flaw}; remove it, or rename it")
        self._keep(np.arange(len(self)) < found.kept)
        if found.may_end_in_summary and "tof" in self.places:
            cause = "may sum up the rows above it"
            if not all(self.cell(name, -1) for name in self.places if quantity_of(name) in ("mu", "r", "tof")):
                self.faults.add(int(self.lines[-1]), f"this row {cause}; remove it, or start it with `# `")
                raise self.faults.error()
            self.notes.append(f"{places[0]} {cause}, but is not labelled as a total, so it is read as a problem.")

    def _check_spare_cells(self) -> None:
        """A decimal comma pushes a number into a column of remarks that its row left off."""
        last = max(self.header.fields)
        spare = last if self.header.fields[last] == "message" else last + 1
        if self.header.delimiter != "," or spare >= len(self.cells):
            return
        cells = self.cells[spare]
        numbers = _matches(cells, f"^{FINITE.pattern}$")
        if 0 < numbers.sum() <= (~numbers & _matches(cells, ".")).sum():
            split = _matches(pc.binary_join_element_wise(*self.cells[: spare + 1], ","), SPLIT_NUMBER)
            cause = (
                f"has a number under {quoted(self.header.typed[spare])}, as if a decimal comma had shifted its cells"
            )
            for line in self.lines[numbers & split][: limits.FAULTS_LISTED].tolist():
                self.doubt(line, f"this row {cause}; use points, or put a word in that cell")

    def _unpack(self, name: str) -> None:
        """A vector in one cell becomes a column for each component."""
        parts = [components(cell) for cell in self.columns[name].to_pylist()]
        counts = np.array([-1 if part is None else len(part) for part in parts], np.int64)
        if name != "normal" and {*counts.tolist()} - {0} == {6}:
            parts, counts = [part and (part[:3] if name[0] == "r" else part[3:]) for part in parts], counts // 2
            self.notes.append(
                f"{name} is the {'first' if name[0] == 'r' else 'last'} half of a state of six components."
            )
        size = 3 if name == "normal" or (counts == 3).any() else 2
        if name[0] != "v" or name in self.request.required:
            if name not in self.request.stated and counts.max(initial=0) == 1:
                title = self.title(self.places[name].index)
                self.ask(
                    f"{quoted(title)} may be {name}, but holds no vectors", [{name: [*"XYZ"]}, {"ignore": [title]}]
                )
                raise self.faults.error()
            like = "[1, 0, 0]" if size == 3 else "[1, 0, 0] or [1, 0]"
            self.refuse_cells(name, (counts != size) & (counts != 0), f"must be a vector like {like}, not {{}}")
            self.faults.raise_any()
        for at, axis in enumerate("xyz"[:size]):
            column = [part[at] if part and len(part) == size else "" for part in parts]
            self.columns[name + axis] = pa.chunked_array([column], pa.string())
        del self.columns[name]

    def use(self, name: str, index: int) -> None:
        """Read a column whose name alone did not decide it."""
        self.places[name], self.columns[name] = Column(index), self.cells[index]

    def drop(self, name: str) -> None:
        for own in (name, *(name + axis for axis in "xyz")):
            self.places.pop(own, None)
            self.columns.pop(own, None)

    def candidates(self, name: str) -> list[int]:
        """List the columns that are named as this field."""
        rivals = [found[0] for found in self.header.layout.rivals.get(name, ())]
        return [self.places[name].index] if name in self.places else rivals

    @property
    def unused(self) -> list[int]:
        """The columns that are not read, but for those that `columns` ignores and those that are empty and nameless."""
        taken = {place.index for place in self.places.values()} | self.header.layout.ignored
        left = (at for at in range(len(self.cells)) if at not in taken)
        return [at for at in left if self.header.typed[at] or _matches(self.cells[at], ".").any()]

    def title(self, index: int) -> str:
        """Name a column as `columns` would."""
        return self.header.typed[index] or str(index + 1)

    def __len__(self) -> int:
        return len(self.lines)

    def cell(self, name: str, row: int) -> str:
        return str(self.columns[name][row].as_py())

    def refuse(self, rows: Mask, cause: Callable[[int], str]) -> None:
        found = np.flatnonzero(rows)
        for row in found[: limits.FAULTS_LISTED].tolist():
            self.faults.add(int(self.lines[row]), cause(row))
        self.faults.count_unlisted(len(found[limits.FAULTS_LISTED :]))

    def refuse_cells(self, name: str, rows: Mask, cause: str) -> None:
        """`cause` has {} where the cell goes."""
        self.refuse(rows, lambda row: f"{name} {cause.format(quoted(self.cell(name, row)))}")

    def numbers(self, name: str) -> tuple[Floats, Mask, Mask]:
        """Give the values, the rows that are blank, and those refused: both are NaN. An absent column is all blank."""
        refused = np.zeros(len(self), bool)
        if name not in self.columns:
            return np.full(len(self), np.nan), ~refused, refused
        cells = self.columns[name]
        (values, odd), blank = plain_numbers(cells), np.array(pc.equal(cells, "").to_numpy(), bool)
        causes: dict[int, str] = {}
        for row, cell in zip(np.flatnonzero(odd).tolist(), cells.filter(odd).to_pylist(), strict=True):
            try:
                value = odd_number(cell)
            except ValueError as error:
                refused[row], causes[row] = True, f"{name}: {error}"
                if len(causes) == limits.FAULTS_LISTED:
                    refused[row:] = odd[row:]  # the table is lost, so the rest need not be read
                    break
            else:
                values[row], blank[row] = np.nan if value is None else value, value is None
        self.refuse(refused, causes.__getitem__)
        return values, blank, refused

    def check_decimal_marks(self, names: Sequence[str]) -> None:
        """`1,234` and `1.234` are read as decimals, unless the rest of the table leaves room for thousands."""
        names = [name for name in names if name in self.columns]
        if not any(pc.any(pc.match_substring(self.columns[name], ",")).as_py() for name in names):
            return
        doubtful = {name: self._matches(name, r"^\D?[1-9]\d{0,2}[,.]\d{3}$") for name in names}
        mixed = any(self._matches(name, r"\.").any() for name in names)
        settled = self.header.delimiter == ";" or any(
            (self._matches(name, ",") & ~doubtful[name]).any() for name in names
        )
        cause = "may be a decimal or have a thousands separator; use one decimal mark throughout, and no separator"
        for name in names if mixed or not settled else ():
            self.refuse_cells(name, doubtful[name], f"{{}} {cause}")

    def _matches(self, name: str, pattern: str) -> Mask:
        return _matches(self.columns[name], pattern)

    def texts(self, name: str) -> pa.Array:
        """A blank is null."""
        if name not in self.columns:
            return pa.nulls(len(self), pa.string())
        return pc.if_else(pc.equal(self.columns[name], ""), None, self.columns[name]).combine_chunks()

    def ids(self) -> pa.Array:
        ids = self.columns["id"].combine_chunks()
        blank = pc.equal(ids, "").to_numpy(zero_copy_only=False)
        self.refuse(blank, lambda row: "this row has no id")
        self.refuse(self._matches("id", UNREADABLE), lambda row: f"the id {UNREADABLE_CURE}")
        # Codes are given out in order of first appearance.
        codes = ids.dictionary_encode().indices.to_numpy()
        is_first = np.diff(np.maximum.accumulate(codes), prepend=-1) > 0
        first_lines = self.lines[is_first]
        self.refuse(
            ~is_first & ~blank,
            lambda row: (
                f"duplicate id {quoted(self.cell('id', row))}, first used on "
                + self.faults.place(first_lines[codes[row]])
            ),
        )
        return ids


def _matches(cells: pa.ChunkedArray, pattern: str) -> Mask:
    return np.array(pc.match_substring_regex(cells, pattern).to_numpy(), bool)
