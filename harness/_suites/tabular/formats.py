"""Any kind of table as delimited text, so that one set of rules reads them all."""

import re
from dataclasses import dataclass
from pathlib import Path

from lambertbench._core.text import listed
from lambertbench._suites import limits
from lambertbench._suites.faults import Faults, advice, quoted, refusal
from lambertbench._suites.tabular.header import best_header
from lambertbench._suites.tabular.layout import Request
from lambertbench._suites.tabular.questions import flow
from lambertbench._suites.tabular.records import json_tables, parquet_table
from lambertbench._suites.text import read_bytes, text_of, tidied

_JSON = re.compile(r'(\s*//.*\n)*\s*(\[\s*[\]{\[]|\{\s*["}])')


@dataclass(frozen=True)
class TableText:
    text: str
    faults: Faults
    notes: tuple[str, ...] = ()


class _RecordFaults(Faults):
    """For a file that has records, and no lines: the header is the text's first line."""

    def add(self, line: int | None, cause: str) -> None:
        super().add(None, f"{self.place(line)}: {cause}" if line and line > 1 else cause)

    def place(self, line: int) -> str:
        return f"record {line - 1}"


def table_text(path: Path, request: Request, sheet: str | None = None) -> TableText:
    """The kind is told from the contents. `sheet` names a workbook's sheet, or a list in a JSON object."""
    file = str(path)
    data = read_bytes(path, file, limits.TABLE_BYTES)
    faults: Faults = _RecordFaults(file)
    if data.startswith(b"PK\x03\x04"):
        from lambertbench._suites.tabular.workbook import sheets_of

        tables, faults = sheets_of(data, file), Faults(file)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal(file, None, "this is an old or encrypted spreadsheet; save it as .xlsx or CSV")
    elif data.startswith(b"PAR1"):
        tables = {"": parquet_table(data, file)}
    elif _JSON.match(text := text_of(data, file)):
        tables = json_tables(text, file)
    else:
        return TableText(text, Faults(file))
    name = _chosen(tables, request, sheet, file)
    return TableText(tidied(tables[name]), faults, (f"The rows are those of {quoted(name)}.",) * (len(tables) > 1))


def _chosen(tables: dict[str, str], request: Request, sheet: str | None, file: str) -> str:
    if not tables:
        raise refusal(file, None, "there are no rows in it")
    if sheet is not None:
        if sheet not in tables:
            raise refusal(file, None, f"there is no sheet or list {quoted(sheet)}; {advice(sheet, tables)}")
        return sheet
    headers = {name: header for name, text in tables.items() if (header := best_header(text, request))}
    if len(fitting := [name for name, header in headers.items() if header.names(request)]) > 1:
        lines = "".join(f"\n    sheet: {flow(name)}" for name in fitting)
        cause = f"{listed([quoted(name) for name in fitting])} each hold a table"
        raise refusal(file, None, f"{cause}. Keep one, or add one of these to the table's case:{lines}")
    return next(iter(fitting or sorted(headers, key=lambda name: -len(headers[name].fields)) or tables))
