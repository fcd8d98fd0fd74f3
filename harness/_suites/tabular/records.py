"""JSON and Parquet as cells, a row for each record. A record within a record gives columns like `expected.v1`."""

import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._suites import limits
from lambertbench._suites.faults import quoted, refusal
from lambertbench._suites.tabular.cells import CutTable
from lambertbench._suites.tabular.names import name_of
from lambertbench._suites.text import UNREADABLE, tidied

Record = dict[str, Any]
_BYTES_A_CELL = 8
"""The size of a Parquet file's contents is judged as if every cell were a double."""


class _Number(str):
    """A number as it was typed, so that its digits can be counted."""


def json_tables(text: str, file: str) -> dict[str, CutTable]:
    """Find each list of records in the document, by the keys that lead to it."""

    def record(pairs: list[tuple[str, Any]]) -> Record:
        if len(found := dict(pairs)) < len(pairs):
            raise refusal(file, None, f"duplicate key {quoted(Counter(key for key, _ in pairs).most_common(1)[0][0])}")
        return found

    decoder = json.JSONDecoder(parse_float=_Number, parse_int=_Number, parse_constant=_Number, object_pairs_hook=record)
    documents, at, text = [], 0, text.rstrip()
    try:
        while at < len(text):  # JSON Lines has many
            while text[at].isspace():
                at += 1
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
        whole = documents[0] if len(documents) == 1 else documents
        return dict(_tables(whole, "", {})) or dict(_tables([whole] if isinstance(whole, dict) else [], "", {}))
    except json.JSONDecodeError as error:
        raise refusal(file, error.lineno, f"this is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise refusal(file, None, "the nesting is too deep") from None


def _tables(node: Any, name: str, shared: Record) -> Iterator[tuple[str, CutTable]]:
    if isinstance(node, list) and node and all(isinstance(row, list) for row in node):
        yield name, CutTable.of_rows([list(map(_cell, row)) for row in node])
    elif isinstance(node, list) and any(isinstance(item, dict) for item in node):
        yield name, _grid((item if isinstance(item, dict) else {"not a record": item} for item in node), shared)
    elif isinstance(node, dict) and node:
        values = list(node.values())
        if _is_by_column(node):
            columns = [value if isinstance(value, dict) else dict(enumerate(value)) for value in values]
            rows = ({key: column.get(row) for key, column in zip(node, columns, strict=True)} for row in columns[0])
            yield name, _grid(rows, shared)
        elif _has_position(node) and not any(map(_is_table, values)):
            yield name, _grid([node], shared)
        elif len(keyed := [key for key in node if isinstance(node[key], dict) and _has_position(node[key])]) > 1:
            beside = _beside({key: value for key, value in node.items() if key not in keyed})
            yield name, _grid(({"id": key} | node[key] for key in keyed), shared | beside)
        else:
            for key, value in node.items():
                yield from _tables(value, f"{name}.{key}" if name else key, shared | _beside(node))


def _is_table(node: Any) -> bool:
    return isinstance(node, list) and any(isinstance(item, dict) for item in node)


def _has_position(record: Record) -> bool:
    return any((name := name_of(key)) and name.field == "r" for key, _ in _flat(record))


def _is_by_column(node: Record) -> bool:
    """Tell whether it holds a list or a mapping for each column, as pandas writes a frame."""
    if not all(isinstance(value, list | dict) for value in node.values()) or len(set(map(len, node.values()))) > 1:
        return False
    return any((name := name_of(key)) and name.field in "rv" for key in node)


def _beside(node: Record) -> Record:
    """What stands beside a list holds for all its records, such as `mu`. Prose and names do not."""
    found = {}
    for key, value in _flat(node):
        name = name_of(key)
        is_prose = type(value) is str and " " in value
        if "unit" in key.lower() or (name and name.field not in ("id", "v") and not is_prose and not _is_table(value)):
            found[key] = value
    return found


def _flat(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _rows(record: Record) -> list[Record]:
    """A problem with a list of solutions is a row for each."""
    flat = dict(_flat(record))
    velocities = [key for key, value in flat.items() if _is_list_of_velocities(key, value)]
    if len({len(flat[key]) for key in velocities}) == 1:  # as in `v1: [[...], [...]]`
        solutions = zip(*(flat.pop(key) for key in velocities), strict=True)
        flat["solutions"] = [dict(zip(velocities, solution, strict=True)) for solution in solutions]
    lists = [key for key, value in flat.items() if _is_table(value) and all(isinstance(item, dict) for item in value)]
    if len(lists) != 1:
        return [flat]
    return [flat | dict(_flat(item, f"{lists[0]}.")) for item in flat.pop(lists[0])]


def _is_list_of_velocities(key: str, value: Any) -> bool:
    is_list = isinstance(value, list) and bool(value) and all(isinstance(item, list) and item[1:] for item in value)
    return is_list and (name := name_of(key)) is not None and name.field == "v"


def _grid(records: Iterable[Record], shared: Record) -> CutTable:
    rows = [shared | row for record in records for row in _rows(record)]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    return CutTable.of_rows([list(map(_cell, keys)), *([_cell(row.get(key)) for key in keys] for row in rows)])


def _cell(value: Any) -> str:
    if value is None or isinstance(value, _Number):
        return value or ""
    text = _words(value)
    if not text.isascii():
        text = re.sub("[\ud800-\udfff]", UNREADABLE, tidied(text))  # JSON can escape half of a character
    return " ".join(text.split())


def _words(value: Any) -> str:
    if isinstance(value, list):
        return _words(value[0]) if len(value) == 1 else f"[{'; '.join(map(_words, value))}]"
    return str(value)


def parquet_table(data: bytes, file: str) -> CutTable:
    import pyarrow.parquet as pq

    try:
        source = pq.ParquetFile(io.BytesIO(data))
        if source.metadata.num_rows * source.metadata.num_columns * _BYTES_A_CELL > limits.TABLE_BYTES:
            raise refusal(file, None, f"it unpacks to more than the limit of {limits.TABLE_BYTES >> 20:,} MiB")
        table = source.read()
        while any(pa.types.is_struct(kind) for kind in table.schema.types):
            table = table.flatten()
        named = zip(table.column_names, map(_column_cells, table.columns), strict=True)
        columns = [pa.chunked_array([[_cell(name)], *cells.chunks], pa.string()) for name, cells in named]
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise refusal(file, None, f"this is no readable Parquet file: {error}") from None
    return CutTable(columns, np.full(len(table) + 1, len(columns)))


def _column_cells(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_floating(column.type):
        column = column.cast(pa.float64())  # the shortest digits of a 32-bit number are another double
    elif pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        column = pc.replace_substring_regex(pc.replace_substring_regex(column, "[\ufeff\u200b]", ""), r"[\s\pZ]+", " ")
    elif not pa.types.is_integer(column.type):
        return pa.chunked_array([list(map(_cell, column.to_pylist()))], pa.string())
    return column.cast(pa.string()).fill_null("")
