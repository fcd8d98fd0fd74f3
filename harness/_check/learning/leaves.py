"""Everything in a call's results that could be a velocity or a flag, by its path."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from lambertbench._adapters.routines.convention import VectorPath
from lambertbench._adapters.routines.result_paths import Vector, as_vector
from lambertbench._core.problems import Floats

_MOST_ITEMS = 24
"""Only the start of a long list is searched. It may be the whole history of the iteration."""
RECOGNISABLE = 2e-2
"""Within this relative error, a velocity is taken for that of a transfer. Three digits are ample."""


def _children(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, item in value.items():
            plain = re.fullmatch(r"[^\W\d]\w*(\(\))?", key)
            yield (f"{path}.{key}" if path else key) if plain else f"{path}[{key!r}]", item
    elif isinstance(value, list):
        yield from ((f"{path}[{index}]", item) for index, item in enumerate(value[:_MOST_ITEMS]))


def scalars(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict | list):
        for child in _children(path, value):
            yield from scalars(child[1], child[0])
    else:
        yield path, value


def vectors(value: Any, path: str = "") -> Iterator[tuple[VectorPath, Vector]]:
    """Yield whole vectors; then the columns of a matrix, and any three numbers in a row."""
    # A list of one is looked into, and so is a dict that holds much besides x, y and z.
    is_whole = len(value) != 1 if isinstance(value, list) else isinstance(value, dict) and len(value) <= 4
    if path and is_whole and (vector := as_vector(value)) is not None:
        yield path, vector
        return
    children = list(_children(path, value))
    for inner, item in children:
        yield from vectors(item, inner)
    rows = [item for _, item in children if isinstance(item, list)]
    if isinstance(value, list) and len(rows) == len(value) == 3 and len({len(row) for row in rows}) == 1:
        for index, column in enumerate(zip(*rows, strict=True)):
            if vector := as_vector(list(column)):
                yield f"{path}.T[{index}]", vector
    for size in (3, 2):
        for start in range(len(children) - size + 1):
            run = children[start : start + size]
            if all(type(item) in (int, float) for _, item in run) and (vector := as_vector([item for _, item in run])):
                yield (
                    f"{path}[{start}:{start + size}]" if isinstance(value, list) else tuple(name for name, _ in run),
                    vector,
                )


def jacobians(value: Any, path: str = "") -> Iterator[str]:
    """Yield the paths of the matrices that have six rows of seven."""
    if isinstance(value, list) and [isinstance(row, list) and len(row) for row in value] == [7] * 6:
        yield path
    for inner, item in _children(path, value):
        yield from jacobians(item, inner)


def distance(vector: Vector | Floats | None, truth: Floats) -> float:
    """Return the relative distance, which is infinite if either is missing or not finite."""
    if vector is None:
        return np.inf
    with np.errstate(all="ignore"):
        error = float(np.linalg.norm(np.array(vector, float) - truth) / np.linalg.norm(truth))
    return error if np.isfinite(error) else np.inf
