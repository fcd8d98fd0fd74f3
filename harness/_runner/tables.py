"""Writing the rows of finished chunks, in order, to the run's tables."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.problems import Problems
from lambertbench._runner.chunk import Chunk
from lambertbench._sources.source import repeated
from lambertbench._storage.arrow import append_csv, numbers
from lambertbench._storage.directory import TRANSFERS
from lambertbench._storage.files import whole_file
from lambertbench._storage.results import SCHEMA, velocities_in
from lambertbench._storage.run import RESULTS
from lambertbench._suites.model import Case, Suite
from lambertbench._suites.slices import SuiteSlice, input_columns

_LABELS = ("suite", "case", "problem", "cell")
_FEW_VALUES = [field.name for field in SCHEMA if pa.types.is_string(field.type) and field.name != "problem"]


def is_mission(case: Case) -> bool:
    return hasattr(case.problems, "plan")


class Tables:
    def __init__(self, results: pq.ParquetWriter, transfers: tuple[pq.ParquetWriter, BinaryIO] | None) -> None:
        self._results, self._transfers = results, transfers

    def append(
        self,
        suite: Suite,
        solvers: Sequence[ConfiguredSolver],
        suite_slice: SuiteSlice,
        made: tuple[Problems, pa.Table],
        chunk: Chunk,
    ) -> None:
        problems, labels = made
        asked = labels["angle_deg"].to_numpy()
        shared = {
            **_columns(labels),
            **input_columns(problems),
            "suite": repeated(suite.name, len(problems)),
            "exists": chunk.truth["exists"],
            "condition": chunk.truth["condition"],
            "angle_deg": numbers(np.where(np.isnan(asked), chunk.truth["angle_deg"].to_numpy(), asked)),
            "machine": repeated(chunk.summary["machine"]["host"], len(problems)),
        }
        for configured, verdicts in zip(solvers, chunk.verdicts, strict=True):
            columns = shared | _columns(verdicts) | {"solver": repeated(configured.label, len(problems))}
            self._results.write_table(pa.table(columns, schema=SCHEMA))
        if self._transfers:
            self._append_plans(
                suite_slice, pa.table({name: shared[name] for name in _LABELS}), chunk.truth, *self._transfers
            )

    @staticmethod
    def _append_plans(
        suite_slice: SuiteSlice, labels: pa.Table, truth: pa.Table, parquet: pq.ParquetWriter, csv: BinaryIO
    ) -> None:
        offset = 0
        for case_slice in suite_slice.case_slices:
            count, mission = case_slice.stop - case_slice.start, case_slice.case.problems
            if hasattr(mission, "plan"):
                rows = truth.slice(offset, count)
                v1, v2 = velocities_in(rows)
                plan = mission.plan(case_slice.start, case_slice.stop, v1, v2, rows["exists"].to_numpy())
                blank = {field.name: pa.nulls(count, field.type) for field in parquet.schema}
                table = pa.table(blank | _columns(labels.slice(offset, count)) | _columns(plan), schema=parquet.schema)
                parquet.write_table(table)
                append_csv(csv, table.drop_columns("cell"))
            offset += count


@contextmanager
def tables_in(folder: Path, suites: Sequence[Suite]) -> Iterator[Tables]:
    sources: list[Any] = [case.problems for suite in suites for case in suite.cases if is_mission(case)]
    with ExitStack() as stack:

        def parquet(name: str, schema: pa.Schema) -> pq.ParquetWriter:
            draft = stack.enter_context(whole_file(folder / name))
            writer = pq.ParquetWriter(
                draft, schema, use_dictionary=_FEW_VALUES, write_statistics=_FEW_VALUES, write_page_checksum=True
            )
            return stack.enter_context(writer)

        transfers = None
        if sources:
            schemas = [pa.schema(map(SCHEMA.field, _LABELS)), *(source.plan_columns for source in sources)]
            csv = stack.enter_context(stack.enter_context(whole_file(folder / TRANSFERS[1])).open("wb"))
            transfers = (parquet(TRANSFERS[0], pa.unify_schemas(schemas)), csv)
        yield Tables(parquet(RESULTS, SCHEMA), transfers)


def _columns(table: pa.Table) -> dict[str, pa.ChunkedArray]:
    return dict(zip(table.column_names, table.columns, strict=True))
