"""A suite's problems as a table, for a solver that runs elsewhere."""

import json
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._sources.listed import ProblemTable
from lambertbench._storage.arrow import append_csv, as_text
from lambertbench._storage.files import named_output
from lambertbench._suites.model import Suite
from lambertbench._suites.reference_rows import with_reference_answers
from lambertbench._suites.slices import input_columns, labelled_problems, slices_of
from lambertbench._suites.tabular.layout import VECTORS
from lambertbench.solvers._face import BadInputError


def export(suite: Suite, path: Path, with_answers: bool = False) -> int:
    """Returns the number of rows. The file is JSON if its name says so, and else CSV."""
    if (suffix := path.suffix.lower()) in (".xlsx", ".xls", ".ods", ".parquet"):
        raise BadInputError(f"export writes CSV or JSON, so {path} would have the wrong ending")
    inputs = [
        Path(suite.origin),
        *(case.problems.path for case in suite.cases if isinstance(case.problems, ProblemTable)),
    ]
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise BadInputError(f"{path} is the suite, or a table that it reads; choose another --out")
    if any("/" in case.id for case in suite.cases):  # only then can two ids be the same
        exported_ids(suite)
    with named_output(path) as draft, draft.open("wb") as file:
        count = 0
        for problems, labels in map(labelled_problems, slices_of(suite)):
            table = pa.table({"id": _ids(labels), **input_columns(problems)})
            if with_answers:
                table = with_reference_answers(table, problems, labels["regime"])
            if suffix == ".json":
                _append_json(file, table)
            else:
                append_csv(file, table)
            count += len(table)
        if not count:
            raise BadInputError(f"every problem of {suite.origin} is degenerate, so there are no answers to write")
        if suffix == ".json":
            file.write(b"\n]\n")
    return count


def _append_json(file: BinaryIO, table: pa.Table) -> None:
    """A record on each line, with a list for each vector, or null."""
    for row in table.to_pylist():
        record: dict[str, Any] = {}
        for key, value in row.items():
            if key[:-1] in VECTORS:
                record[key[:-1]] = None if value is None else [*record.get(key[:-1], ()), value]
            else:
                record[key] = bool(value) if key == "exists" else value
        file.write((",\n" if file.tell() else "[\n").encode() + json.dumps(record, allow_nan=False).encode())


def _ids(labels: pa.Table) -> pa.ChunkedArray:
    return pc.binary_join_element_wise(labels["case"], labels["problem"], "/")


def exported_ids(suite: Suite) -> pa.ChunkedArray:
    parts = (_ids(labelled_problems(suite_slice)[1]).combine_chunks() for suite_slice in slices_of(suite))
    ids = pa.chunked_array(list(map(as_text, parts)), pa.string())
    if len(counts := pc.value_counts(ids)) < len(ids):
        twice = counts.filter(pc.greater(counts.field("counts"), 1))[0]["values"]
        raise BadInputError(f"{suite.origin}: two problems would have the id {twice}; take the / out of a case's id")
    return ids
