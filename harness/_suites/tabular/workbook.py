"""The sheets of an .xlsx file as CSV, a line for each row."""

import io
import re
import warnings
import zipfile
from typing import Any

import openpyxl

from lambertbench._errors import FileError
from lambertbench._suites import limits
from lambertbench._suites.faults import refusal
from lambertbench._suites.tabular.numbers import UNCOMPUTED

_ASKS_TO_BE_COMPUTED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
"""Set by programs that cannot compute formulas, and store 0 or nothing for each. openpyxl reads its absence as true."""


def sheets_of(data: bytes, file: str) -> dict[str, str]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > limits.WORKBOOK_BYTES:
                cause = f"the spreadsheet unpacks to more than the limit of {limits.WORKBOOK_BYTES >> 20} MiB"
                raise refusal(file, None, f"{cause}; save it as CSV")
            values = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
            sheets = (name for name in archive.namelist() if "worksheets/" in name)
            has_formulas = any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in sheets)
            formulas = openpyxl.load_workbook(io.BytesIO(data)) if has_formulas else values
            books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
            zero_is_blank = any(_ASKS_TO_BE_COMPUTED.search(archive.read(name)) for name in books)
            return {
                sheet.title: _as_csv(sheet, formulas[sheet.title], zero_is_blank, file) for sheet in values.worksheets
            }
    except FileError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise refusal(file, None, f"this is no readable .xlsx spreadsheet ({error}); save it as that or CSV") from None


def _as_csv(sheet: Any, formulas: Any, zero_is_blank: bool, file: str) -> str:
    if sheet.max_row * sheet.max_column > limits.WORKBOOK_CELLS:
        raise refusal(file, None, f"a sheet spans more than {limits.WORKBOOK_CELLS:,} cells; save it as CSV")
    rows = [
        [_text(cell, formulas.cell(cell.row, cell.column), zero_is_blank) for cell in row]
        for row in sheet.iter_rows(min_row=1, min_col=1)
    ]
    # Cells that are merged downward share their value, unless they are a header's, over a row of units.
    for merged in sheet.merged_cells.ranges:
        first, column = merged.min_row - 1, merged.min_col - 1
        if first < len(rows) and any(isinstance(cell.value, int | float) for cell in sheet[first + 1]):
            for row in rows[first : merged.max_row]:
                row[column] = rows[first][column]
    return "\n".join(",".join(row) if any(row) else "" for row in rows)


def _text(cell: Any, formula: Any, zero_is_blank: bool) -> str:
    value = cell.value
    if formula.data_type == "f" and ((value is None and cell.data_type != "str") or (zero_is_blank and value == 0)):
        return UNCOMPUTED
    if value is None:
        return ""
    text = " ".join(str(value).split())
    return '"{}"'.format(text.replace('"', '""')) if re.search('[,"]', text) else text
