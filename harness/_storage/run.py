"""Opening a finished run."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, reduce
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lambertbench._storage.manifest import FORMAT, FORMAT_VERSION, Manifest, check_manifest, check_version
from lambertbench._storage.results import LATER_COLUMNS, SCHEMA
from lambertbench.solvers._face import BadInputError

if TYPE_CHECKING:
    import pandas as pd

MANIFEST = "manifest.json"
RESULTS = "results.parquet"
UNFINISHED = ".unfinished"
_PLACE = ("suite", "case", "cell")
_WORDS = ("solver", "outcome", "message", "timing")


class Run:
    """A finished run, as `run` and `open_run` return it.

    Attributes
    ----------
    directory : pathlib.Path
        Where it is stored. A run made without ``out`` is in a temporary directory, which goes when the run does.
    manifest : dict
        What was run, how and where: the content of ``manifest.json``.
    results : pandas.DataFrame
        One row for each problem and solver, read on first use.

    Examples
    --------
    >>> import lambertbench as lb
    >>> run = lb.run("blacksburg", ["precise", "p_secant_plain"], jobs=1)
    >>> len(run.results) == run.manifest["rows"]
    True
    >>> run.select(["solver", "outcome"], case="intercept").values.tolist()
    [['precise', 'correct'], ['p_secant_plain', 'refused']]
    """

    def __init__(self, directory: Path, manifest: Manifest) -> None:
        self.directory = directory
        self.manifest = manifest
        self._home = directory.absolute()
        self._stamp = _stamp(self._home / MANIFEST)

    def __repr__(self) -> str:
        return f"<Run of {self.manifest['rows']:,} rows in {self.directory}>"

    @cached_property
    def results(self) -> "pd.DataFrame":
        """One row for each problem and solver, all in memory."""
        return cast("pd.DataFrame", pa.concat_tables(self.batches()).to_pandas())

    def select(self, columns: Sequence[str] | None = None, **where: Any) -> "pd.DataFrame":
        """Read some of the results, without loading the rest.

        Parameters
        ----------
        columns : sequence of str, optional
            The columns to return. By default, all.
        **where
            By column, the value that a row must have, or a list of values: ``solver="precise", revs=[1, 2]``.

        Returns
        -------
        pandas.DataFrame
            The rows that meet every condition, in the order of `results`.

        Raises
        ------
        BadInputError
            If a column is unknown, a value is of the wrong type, or the results are damaged.
        """
        tables = list(self.batches(columns, **where)) or [SCHEMA.empty_table().select(_names(columns) or SCHEMA.names)]
        return cast("pd.DataFrame", pa.concat_tables(tables).to_pandas())

    def batches(self, columns: Sequence[str] | None = None, **where: Any) -> Iterator[pa.Table]:
        """Read the results a part at a time, for runs too large for memory.

        Parameters
        ----------
        columns : sequence of str, optional
            The columns to return. By default, all.
        **where
            Conditions on the rows, as for `select`.

        Yields
        ------
        pyarrow.Table
            One or more rows, all of one solver and one suite.
        """
        names, wanted = _names(columns), {name: _values(name, value) for name, value in where.items()}
        with self._opened() as file:
            for group in range(file.num_row_groups):
                if not wanted:
                    yield _read(file, group, names)
                elif _may_hold(file, group, wanted):
                    keys = _read(file, group, list(wanted))
                    mask = reduce(pc.and_, (pc.is_in(keys[name], values) for name, values in wanted.items()))
                    if pc.any(mask).as_py():
                        yield _read(file, group, names).filter(mask)

    @contextmanager
    def _opened(self, encoded: Sequence[str] = ()) -> Iterator[pq.ParquetFile]:
        try:
            with pq.ParquetFile(self._home / RESULTS, read_dictionary=encoded, page_checksum_verification=True) as file:
                self._check_not_replaced()
                yield file
        except (OSError, KeyError, pa.ArrowException) as error:
            raise BadInputError(f"{self.directory / RESULTS} is damaged: {error}") from None

    def _check_not_replaced(self) -> None:
        if _stamp(self._home / MANIFEST) == self._stamp:
            return
        if read_manifest(self._home).get("fingerprint") != self.manifest["fingerprint"]:
            raise BadInputError(f"another run has since replaced the one in {self.directory}; give each its own `out`")


def chunks_of(
    run: Run, shared: Sequence[str], own: Sequence[str], **where: Any
) -> Iterator[tuple[pa.Table, dict[str, pa.Table]]]:
    """Yield for each chunk the columns that its solvers share, which are read once, and by solver its own.

    A solver's own words come as dictionaries. `where` only skips chunks that cannot meet it.
    """
    wanted = {name: _values(name, value) for name, value in where.items()}
    with run._opened(_WORDS) as file:
        groups = (group for group in range(file.num_row_groups) if _may_hold(file, group, wanted))
        tables = ((group, file.read_row_group(group, columns=[*_PLACE, "solver", *own])) for group in groups)
        for _, chunk in groupby(tables, lambda pair: [pair[1][name][0].as_py() for name in _PLACE]):
            parts = dict(chunk)
            answers = {table["solver"][0].as_py(): table.select(own) for table in parts.values()}
            yield file.read_row_group(min(parts), columns=list(shared)), answers


def _read(file: pq.ParquetFile, group: int, names: list[str] | None) -> pa.Table:
    table = file.read_row_group(group, columns=names)
    if absent := [name for name in names or () if name in LATER_COLUMNS and name not in table.column_names]:
        nulls = pa.nulls(file.metadata.row_group(group).num_rows, pa.float64())
        columns = dict(zip(table.column_names, table.columns, strict=True)) | dict.fromkeys(absent, nulls)
        return pa.table({name: columns[name] for name in names or () if name in columns})
    return table


def _names(columns: Sequence[str] | None) -> list[str] | None:
    if columns is None:
        return None
    names = [columns] if isinstance(columns, str) else list(columns)
    if unknown := [name for name in names if name not in SCHEMA.names]:
        raise BadInputError(f"the results have no column {unknown[0]!r}; they have {', '.join(SCHEMA.names)}")
    return names


def _values(column: str, value: Any) -> pa.Array:
    _names([column])
    values = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    kind = SCHEMA.field(column).type
    with suppress(pa.ArrowException, TypeError, OverflowError):
        given = pa.array(values)
        if pa.types.is_null(given.type) or pa.types.is_string(given.type) == pa.types.is_string(kind):
            return given.cast(kind)
    raise BadInputError(f"the column {column} holds values of type {kind}, not {value!r}")


def _may_hold(file: pq.ParquetFile, group: int, wanted: Mapping[str, pa.Array]) -> bool:
    """Say False if the row group's statistics rule it out. Only columns with few values, such as labels, have them."""
    stored, columns = file.schema.names, file.metadata.row_group(group)
    for name in wanted:
        if name in stored and (known := columns.column(stored.index(name)).statistics) and known.has_min_max:
            values = wanted[name].to_pylist()
            if not any(value is None or known.min <= value <= known.max for value in values):
                return False
    return True


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


def open_run(directory: str | os.PathLike[str]) -> Run:
    """Open a run directory that `run` or the command line wrote.

    Parameters
    ----------
    directory : path
        The directory that holds ``manifest.json`` and ``results.parquet``.

    Returns
    -------
    Run
        Its results are read only when they are asked for.

    Raises
    ------
    BadInputError
        If the directory holds no run, or one that is unfinished, damaged or of a newer format.

    Examples
    --------
    >>> import lambertbench as lb
    >>> made = lb.run("blacksburg", "precise", jobs=1)
    >>> lb.open_run(made.directory).results["outcome"].unique().tolist()
    ['correct']
    """
    directory = Path(directory)
    manifest = read_manifest(directory)
    check_manifest(manifest, directory / MANIFEST)
    if not (directory / RESULTS).is_file():
        raise BadInputError(f"{directory} is incomplete: {RESULTS} is missing")
    try:
        footer = pq.read_metadata(directory / RESULTS)
    except (OSError, pa.ArrowException) as error:
        raise BadInputError(f"{directory / RESULTS} is truncated or damaged: {error}") from None
    if footer.num_rows != manifest["rows"]:
        raise BadInputError(
            f"{directory / RESULTS} is truncated, or from another run: "
            f"it has {footer.num_rows:,} rows, and {MANIFEST} counts {manifest['rows']:,}"
        )
    return Run(directory, manifest)


def read_manifest(directory: Path) -> Manifest:
    path = directory / MANIFEST
    if not directory.is_dir():
        raise BadInputError(
            f"{directory} is not a run directory: " + ("it is a file" if directory.exists() else "not found")
        )
    if not path.is_file():
        if (directory / UNFINISHED).is_dir():
            raise BadInputError(f"{directory} holds an unfinished run; repeat its command to finish it")
        raise BadInputError(f"{directory} is not a lambertbench run directory: it has no {MANIFEST}")
    try:
        manifest = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise BadInputError(f"{path} is truncated or damaged: {error}") from None
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise BadInputError(f"{directory} is not a lambertbench run directory: its {MANIFEST} is another program's")
    check_version(manifest, FORMAT_VERSION, path, directory)
    return cast(Manifest, manifest)
