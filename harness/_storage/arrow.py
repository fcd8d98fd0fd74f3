"""numpy columns as Arrow arrays, and Arrow tables as CSV that keeps every bit and holds no spreadsheet formula."""

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from lambertbench._core.problems import Floats, Mask
from lambertbench._core.text import FORMULA_START


def numbers(column: NDArray[Any], unknown: Mask | None = None) -> pa.Array:
    return pa.array(np.ascontiguousarray(column), mask=unknown)


def known(column: Floats) -> pa.Array:
    """Convert a column of doubles, in which NaN becomes null."""
    return numbers(column, np.isnan(column))


def words(vocabulary: Sequence[str], codes: NDArray[Any], unknown: Mask | None = None) -> pa.Array:
    return pa.array(vocabulary, pa.string()).take(numbers(codes, unknown))


def as_text(strings: pa.Array) -> pa.Array:
    """Put an apostrophe before whatever a spreadsheet would evaluate."""
    return pc.replace_substring_regex(strings, FORMULA_START, r"'\1")


def append_csv(file: BinaryIO, table: pa.Table) -> None:
    """Write the rows, after the header if the file is empty. Text is quoted only if some needs it, for C's sake."""
    if file.tell() == 0:
        file.write(",".join(table.column_names).encode() + b"\n")
    plain = True
    for index, field in enumerate(table.schema):
        if pa.types.is_string(field.type):
            distinct = pc.unique(table[index])  # most columns hold a few words, and matching is slow
            if not as_text(distinct).equals(distinct):
                table = table.set_column(index, field.name, as_text(table[index]))
            plain &= not pc.any(pc.match_substring_regex(distinct, '[",\r\n]')).as_py()
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none" if plain else "needed")
    pyarrow.csv.write_csv(table, file, options)
