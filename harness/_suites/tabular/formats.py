"""Any kind of table as cells, so that one set of rules reads them all."""

import re
from collections.abc import Mapping

from lambertbench._core.text import listed
from lambertbench._suites.faults import Faults, advice, quoted, refusal
from lambertbench._suites.tabular.cells import Cells, CutTable
from lambertbench._suites.tabular.delimited import DelimitedText
from lambertbench._suites.tabular.layout import Request
from lambertbench._suites.tabular.questions import flow
from lambertbench._suites.tabular.records import json_tables, parquet_table
from lambertbench._suites.text import text_of, tidied

_JSON = re.compile(r'(\s*//.*\n)*\s*(\[\s*[\]{\[]|\{\s*["}])')
_Tables = Mapping[str, CutTable | DelimitedText]


class _RecordFaults(Faults):
    """These are for a file that has records, and no lines. Its names count as the first line."""

    def add(self, line: int | None, cause: str) -> None:
        super().add(None, f"{self.place(line)}: {cause}" if line and line > 1 else cause)

    def place(self, line: int) -> str:
        return f"record {line - 1}"


def cells_of(data: bytes, file: str, request: Request, sheet: str | None = None) -> Cells:
    """The kind is told from the contents. `sheet` names a workbook's sheet, or a list in a JSON object."""
    faults: Faults = _RecordFaults(file)
    tables: _Tables
    if data.startswith(b"PK\x03\x04"):
        from lambertbench._suites.tabular.workbook import sheets_of

        # People type titles, comments and even whole delimited rows into a sheet, so it gets all the rules for text.
        tables = {name: DelimitedText(tidied(text)) for name, text in sheets_of(data, file).items()}
        faults = Faults(file)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal(file, None, "this is an old or encrypted spreadsheet; save it as .xlsx or CSV")
    elif data.startswith(b"PAR1"):
        tables = {"": parquet_table(data, file)}
    elif _JSON.match(text := text_of(data, file)):
        tables = json_tables(text, file)
    else:
        return DelimitedText(text).cells(request, Faults(file))
    name = _chosen(tables, request, sheet, file)
    cells = tables[name].cells(request, faults)
    if len(tables) > 1:
        cells.notes.append(f"The rows are those of {quoted(name)}.")
    return cells


def _chosen(tables: _Tables, request: Request, sheet: str | None, file: str) -> str:
    if not tables:
        raise refusal(file, None, "there are no rows in it")
    if sheet is not None:
        if sheet not in tables:
            raise refusal(file, None, f"there is no sheet or list {quoted(sheet)}; {advice(sheet, tables)}")
        return sheet
    headers = {name: header for name, table in tables.items() if (header := table.best_header(request))}
    if len(fitting := [name for name, header in headers.items() if header.names(request)]) > 1:
        lines = "".join(f"\n    sheet: {flow(name)}" for name in fitting)
        cause = f"{listed([quoted(name) for name in fitting])} each hold a table"
        raise refusal(file, None, f"{cause}. Keep one, or add one of these to the table's case:{lines}")
    return next(iter(fitting or sorted(headers, key=lambda name: -len(headers[name].fields)) or tables))
