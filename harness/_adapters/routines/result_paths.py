"""Paths into what a call gave, such as `result[0]`, by which a convention says where its results are."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from lambertbench._adapters.routines.convention import Convention, Results, VectorPath

Vector = list[float]

_STEP = re.compile(r"""\.?([^\W\d]\w*(?:\(\))?)|\[(-?\d+)\]|\[(\d+):(\d+)\]|\['(.*?)'\]|\["(.*?)"\]""")
INDEX = re.compile(r"\{(?:(-?\d+)\*)?(revs|any)([+-]\d+)?\}")
"""This matches an index that depends on the count of revolutions, or that follows no rule."""


@lru_cache(maxsize=4096)
def steps(path: str, revs: int = 0) -> tuple[str | int | slice, ...]:
    """Turn a path such as `result.v1[{2*revs-1}]` into keys and indices, which count from 0, or raise ValueError."""
    text = INDEX.sub(lambda index: str(int(index[1] or 1) * revs + int(index[3] or 0)), path)
    found = list(_STEP.finditer(text))
    if not found or "".join(step[0] for step in found) != text:
        raise ValueError(f"{path!r} is not a path such as result[0], result.v1 or result[{{2*revs-1}}][0:3]")
    return tuple(map(_step, found))


def _step(found: re.Match[str]) -> str | int | slice:
    name, index, start, stop, single_quoted, double_quoted = found.groups()
    if index:
        return int(index)
    if start:
        return slice(int(start), int(stop))
    return name or single_quoted or double_quoted


def value_at(values: Any, path: str, revs: int = 0) -> Any:
    """Return None if it is absent. The step `T` transposes a matrix."""
    try:
        for step in steps(path, revs):
            if step == "T" and type(values) is list:
                values = [list(column) for column in zip(*values, strict=True)]
            elif isinstance(values, str):
                return None
            else:
                values = values[step]
    except (LookupError, TypeError, ValueError):
        return None
    return values


def as_vector(value: Any) -> Vector | None:
    """Read a row, a column, or x, y and z. A vector in the plane gets its zero."""
    if type(value) is dict:
        value = [value[axis] for axis in "xyz" if axis in value]
    if type(value) is not list:
        return None
    if len(value) == 3 and type(value[0]) is type(value[1]) is type(value[2]) is float:  # nearly all are
        return value
    if len(value) == 1:
        return as_vector(value[0])
    numbers = [item[0] if type(item) is list and len(item) == 1 else item for item in value[:4]]
    if len(numbers) in (2, 3) and all(type(number) in (float, int) for number in numbers):
        return [*numbers, 0.0][:3]
    return None


def vector_at(values: Any, place: VectorPath, revs: int = 0) -> Vector | None:
    if isinstance(place, str):
        return as_vector(value_at(values, place, revs))
    return as_vector([value_at(values, path, revs) for path in place])


def paths_of(results: Results | None) -> Iterator[str]:
    for place in vars(results).values() if results else ():
        yield from (place,) if isinstance(place, str) else place or ()


def paths_read(convention: Convention) -> list[str]:
    return [path for results in (convention.results, convention.low, convention.high) for path in paths_of(results)]
