"""A table that lists all the solutions of each problem, in an order of its author's own."""

import numpy as np
import pyarrow as pa

from lambertbench._core.problems import Floats, Integers, Problems
from lambertbench._core.text import listed
from lambertbench._suites.tabular import evidence
from lambertbench._suites.tabular.reader import TableReader

_TRANSFER = {"revs": "revolutions", "direction": "direction", "path": "path"}


def left_to_orbits(reader: TableReader, problems: Problems, v1: Floats) -> dict[str, np.ndarray]:
    """The fields in which only its own orbit tells one solution from the next, each with its value in every row.

    There are none unless a problem comes several times, with another transfer each time.
    """
    if not np.isfinite(v1).any() or not (fields := [field for field in _TRANSFER if _is_open(reader, field)]):
        return {}
    entries = _same_problem(reader, problems, [field for field in _TRANSFER if field not in fields])
    if entries.max() + 1 == len(entries):
        return {}
    flown, is_known = evidence.transfers_flown(problems, v1)
    entries, orbits = entries[is_known], {field: getattr(flown, field)[is_known] for field in fields}
    repeats = len(entries) - _distinct(entries)
    if not repeats or _distinct(entries, *orbits.values()) - _distinct(entries) < evidence.TO_SETTLE * repeats:
        return {}
    varies = {field: _distinct(entries, values) > _distinct(entries) for field, values in orbits.items()}
    # What is the same in all of a problem's solutions is settled for the whole table, as in any other.
    fields = [field for field in fields if varies[field] or (field != "direction" and not reader.candidates(field))]
    if "revs" in fields:
        cause = "this entry in a list of solutions has no orbit to be known by; remove it, or add a column `revs`"
        reader.refuse(~is_known & _is_repeated(_same_problem(reader, problems, [])), lambda row: cause)
    for field in fields:
        reader.drop(field)
    known_by = listed([_TRANSFER[field] for field in fields])
    reader.notes.append(f"The rows list several solutions of a problem, so each has the {known_by} of its own orbit.")
    return {field: getattr(flown, field) for field in fields}


def _is_open(reader: TableReader, field: str) -> bool:
    """A count of revolutions that stands beside a list of solutions, and not in it, may be their greatest."""
    titles = [reader.title(index) for index in reader.candidates(field)]
    velocity = next(place for name, place in reader.places.items() if name.startswith("v1"))
    solutions, dot, _ = reader.title(velocity.index).rpartition(".")
    if not titles:
        return field not in reader.request.stated
    return field == "revs" and bool(dot) and not titles[0].startswith(solutions + dot)


def _same_problem(reader: TableReader, problems: Problems, fields: list[str]) -> Integers:
    """A number from 0 for each row, which is the same for those that ask the same in their numbers and in `fields`."""
    numbers = np.column_stack([problems.mu, problems.r1, problems.r2, problems.tof])
    if len(np.unique(numbers @ np.sqrt(np.arange(2.0, 10.0)))) == len(numbers):  # much faster, and most tables end here
        return np.arange(len(numbers))
    words = [reader.cells[index].combine_chunks() for field in fields for index in reader.candidates(field)]
    codes = [cells.dictionary_encode().indices.to_numpy() for cells in words]
    return np.unique(np.column_stack([numbers, *codes]), axis=0, return_inverse=True)[1].ravel()


def _distinct(*columns: np.ndarray) -> int:
    return len(np.unique(np.column_stack(columns), axis=0))


def _is_repeated(entries: Integers) -> np.ndarray:
    return np.asarray(np.bincount(entries)[entries] > 1)


def number_entries(reader: TableReader) -> None:
    """A problem's id stands in the row of each of its solutions, which become `id-1`, `id-2` and so on."""
    ids, seen = reader.columns["id"].to_pylist(), dict[str, int]()
    if len({*ids}) < len(ids):
        for row, name in enumerate(ids):
            seen[name] = seen.get(name, 0) + 1
            ids[row] = name and f"{name}-{seen[name]}"
        reader.columns["id"] = pa.chunked_array([ids], pa.string())
