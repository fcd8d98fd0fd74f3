"""Answers in a table: beside their problems, or from a solver in another language."""

import os
from dataclasses import replace
from pathlib import Path
from statistics import median_high

import numpy as np
import pyarrow as pa

from lambertbench._core.problems import Integers, Mask
from lambertbench._sources.listed import AnswerTable
from lambertbench._suites.limits import TABLE_BYTES
from lambertbench._suites.tabular.formats import cells_of
from lambertbench._suites.tabular.layout import Request
from lambertbench._suites.tabular.leftovers import description
from lambertbench._suites.tabular.numbers import odd_number, significant_digits
from lambertbench._suites.tabular.reader import TableReader
from lambertbench._suites.tabular.scales import KM_AND_S, Scales, scales_of
from lambertbench._suites.text import read_bytes

ABOUT_ANSWERS = ("iterations", "seconds", "message")
_VELOCITIES = ("v1x", "v1y", "v1z", "v2x", "v2y", "v2z")
_ROWS_SAMPLED = 2000  # these are enough to tell how many digits a file prints


def read_answers(path: str | os.PathLike[str], in_km_and_s: bool = False) -> AnswerTable:
    file = str(Path(path))
    return parse_answers(read_bytes(Path(path), file, TABLE_BYTES), file, in_km_and_s)


def parse_answers(data: bytes, file: str, in_km_and_s: bool = False) -> AnswerTable:
    """Velocities with a unit are converted if the problems are known to be `in_km_and_s`."""
    request = Request(("id", "v1", "v2"), ABOUT_ANSWERS, own_format=("id", "v1", "v2"))
    reader = TableReader(cells_of(data, file, request), request)
    if "id" not in reader.columns:
        reader.use("id", reader.candidates("id")[0])
    scales = scales_of(reader, np.empty(0), KM_AND_S) if in_km_and_s else Scales(None, {})
    if not in_km_and_s and len({place.unit for name, place in reader.places.items() if name[0] == "v"} - {""}) > 1:
        reader.doubt(reader.header.line, "the velocities have several units, and the problems none; use theirs")
    answers = answers_in(reader, reader.ids(), scales)
    reader.faults.raise_any()
    return replace(answers, reading=tuple(description(reader)))


def answers_in(reader: TableReader, ids: pa.Array, scales: Scales, nan_is_refusal: bool = False) -> AnswerTable:
    """A table of reference data has no better way than NaN to say that there is no solution; a solver has."""
    names = [name for name in _VELOCITIES if name in reader.columns]
    reader.check_decimal_marks(names)
    given, blanks, _ = (np.column_stack(part) for part in zip(*map(reader.numbers, names), strict=True))
    empty: Mask = np.logical_and.reduce(blanks, axis=1)
    reader.refuse(
        blanks.any(axis=1) & ~empty,
        lambda row: f"{names[blanks[row].argmax()]} has no value; give every component, or none for a refusal",
    )
    if nan_is_refusal and (nans := np.isnan(given).all(axis=1) & ~empty).any():
        reader.notes.append(f"Rows of NaN are read as having no solution: {nans.sum():,}.")
        empty |= nans
    values = np.zeros((len(reader), len(_VELOCITIES)))
    for name, column in zip(names, given.T, strict=True):
        values[:, _VELOCITIES.index(name)] = scales.applied(name, column)
    values[empty] = np.nan
    iterations, seconds = _iterations(reader), reader.numbers("seconds")[0]
    reader.refuse_cells("seconds", np.isinf(seconds), "must be finite, not {}")
    seconds[seconds < 0] = np.nan
    v1, v2 = (half.copy() for half in np.hsplit(values, 2))
    digits = _digits(reader, names, np.flatnonzero(np.isfinite(values).all(axis=1)))
    return AnswerTable(ids, v1, v2, empty, iterations, seconds, reader.texts("message"), reader.lines, digits)


def _iterations(reader: TableReader) -> Integers:
    """Programs print a negative count or NaN where they have none."""
    is_guessed = reader.is_own_format and "iterations" in reader.places and not reader.places["iterations"].is_own
    if is_guessed and not all(map(_is_count, reader.columns["iterations"].unique().to_pylist())):
        reader.drop("iterations")
    values = reader.numbers("iterations")[0]
    known = values >= 0
    good = known & (values < 2**31) & (values == np.floor(values))
    reader.refuse_cells("iterations", known & ~good, "must be a count, not {}")
    return np.where(good, values, -1).astype(np.int64)


def _is_count(cell: str) -> bool:
    try:
        value = odd_number(cell) if cell else None
    except ValueError:
        return False
    return value is None or not value >= 0 or (value < 2**31 and value.is_integer())


def _digits(reader: TableReader, names: list[str], rows: Integers) -> int | None:
    sample = rows[:: len(rows) // _ROWS_SAMPLED + 1]
    columns = [reader.columns[name].take(sample).to_pylist() for name in names]
    longest = [digits for row in zip(*columns, strict=True) if (digits := max(map(significant_digits, row)))]
    return median_high(longest) if longest else None
