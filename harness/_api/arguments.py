"""Users' arguments as arrays. What spoils a whole call raises; what spoils one row is left for that row's status."""

import os
import re
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lambertbench._core.problems import DIRECTIONS, HIGH, LOW, PATHS, Codes, Floats, Integers, Problems
from lambertbench._core.stray_planes import STRAY_PLANE, stray_angles
from lambertbench.solvers._face import TIGHT, BadInputError, Problem, code_of, glimpse, real_array, whole_number

DIRECTION_CODES = {word: code for code, word in enumerate(DIRECTIONS)}
PATH_CODES = {word: code for code, word in enumerate(PATHS)} | {"long_period": LOW, "short_period": HIGH}

ProblemArrays = tuple[Floats, Floats, Floats, Floats, Integers, Codes, Codes, Floats]


def problems_from(
    mu: ArrayLike,
    r1: ArrayLike,
    r2: ArrayLike,
    tof: ArrayLike,
    revs: ArrayLike = 0,
    direction: ArrayLike = "prograde",
    path: ArrayLike = "low",
    normal: ArrayLike | None = None,
) -> Problems:
    """Make the problems that these arguments describe, in arrays of their own."""
    count, columns = columns_from(mu, r1, r2, tof, revs, direction, path, normal)
    return Problems(*(np.array(column, order="C") for column in spread(count, columns)))


def problem_from(*arguments: Any) -> Problem:
    """Make one problem from the eight arguments of `problems_from`."""
    count, columns = columns_from(*arguments)
    if count != 1:
        raise BadInputError(f"these arguments describe {count} problems, not one; `solve_many` takes a batch")
    fields: list[Any] = [tuple(column[0].tolist()) if column.ndim == 2 else column.item() for column in columns]
    return Problem(*fields)


def tightened(solver: str, settings: Mapping[str, Any] | None) -> dict[str, Any]:
    """Whoever asks for an answer wants the method's best, whatever tolerances its source uses."""
    if not isinstance(solver, str):
        raise BadInputError(f"solver must be the name of a built-in solver, not {glimpse(solver)}")
    if not isinstance(settings, Mapping | None):
        raise BadInputError(f"settings must be a dict such as {TIGHT}, not {glimpse(settings)}")
    return {**TIGHT, **(settings or {})}


def spread(count: int, columns: ProblemArrays) -> list[NDArray[Any]]:
    """Make read-only views with a row for each problem."""
    return [np.broadcast_to(column, (count, *column.shape[1:])) for column in columns]


def thread_count(threads: int | None) -> int:
    """None stands for every processor that this process may use."""
    if threads is not None:
        return whole_number("threads", threads, 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def columns_from(
    mu: ArrayLike,
    r1: ArrayLike,
    r2: ArrayLike,
    tof: ArrayLike,
    revs: ArrayLike,
    direction: ArrayLike,
    path: ArrayLike,
    normal: ArrayLike | None,
) -> tuple[int, ProblemArrays]:
    """Return the count of problems, and their columns without needless copies. Each has so many rows, or one."""
    if any(map(_has_words, (mu, r1, r2, tof))):
        from lambertbench._suites.typed_problem import in_numbers

        mu, r1, r2, tof = in_numbers(mu, r1, r2, tof)
    columns = (
        _one_axis("mu", real_array("mu", mu)),
        _vectors("r1", r1),
        _vectors("r2", r2),
        _one_axis("tof", real_array("tof", tof)),
        _one_axis("revs", _counts(revs)),
        _one_axis("direction", _codes("direction", direction, DIRECTION_CODES)),
        _one_axis("path", _codes("path", path, PATH_CODES)),
        _normals(normal),
    )
    names = ("mu", "r1", "r2", "tof", "revs", "direction", "path", "normal")
    lengths = {name: len(column) for name, column in zip(names, columns, strict=True) if len(column) != 1}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise BadInputError(f"each argument needs one row for each problem, or one for all, but {found}")
    count = next(iter(lengths.values()), 1)
    if normal is not None and not np.isnan(columns[7]).all():
        _warn_of_stray_planes(Problems(*spread(count, columns)))
    return count, columns


def _has_words(value: Any) -> bool:
    """Say whether the value holds a body's name or a unit. Only the start of a long list is looked at."""
    if isinstance(value, list | tuple):
        return any(map(_has_words, value[:3]))
    return isinstance(value, str) and re.search(r"[^\W\d_eE]|[a-zA-Z]{2}", value) is not None


def _warn_of_stray_planes(problems: Problems) -> None:
    if stray_angles(problems).any():  # one wording, so that Python shows it once
        warnings.warn(f"the transfer's plane is not that of `normal`: {STRAY_PLANE}", RuntimeWarning, stacklevel=5)


def _one_axis(name: str, array: NDArray[Any]) -> NDArray[Any]:
    if array.ndim > 1:
        raise BadInputError(f"{name} must be one value or have shape (n,), not {array.shape}")
    return np.atleast_1d(array)


def _vectors(name: str, value: ArrayLike) -> Floats:
    array = real_array(name, value)
    if array.shape == (0,):
        return array.reshape(0, 3)
    if array.ndim not in (1, 2) or array.shape[-1] not in (2, 3):
        raise BadInputError(
            f"{name} must have shape (3,) or (n, 3), or be planar, as (2,) or (n, 2), not {array.shape}"
        )
    if array.shape[-1] == 2:
        array = np.concatenate([array, np.where(np.isnan(array[..., :1]), np.nan, 0.0)], axis=-1)
    return np.atleast_2d(array)


def _normals(value: ArrayLike | None) -> Floats:
    if value is None:
        return np.full((1, 3), np.nan)
    normals = _vectors("normal", value)
    missing = np.isnan(normals)
    if not missing.any():
        return normals
    # Three NaNs mean no normal. One or two are a fault, which must not pass for that.
    return np.where(missing & ~missing.all(axis=1, keepdims=True), np.inf, normals)


def _counts(value: ArrayLike) -> Integers:
    if type(value) is np.ndarray and value.dtype == np.int64:
        return np.require(value, np.int64, "A")
    counts = np.clip(np.nan_to_num(real_array("revs", value), nan=-1, posinf=-1), -1, 2.0**62)
    if (fractional := counts != np.floor(counts)).any():
        raise BadInputError(f"revs counts complete revolutions, so it cannot be {np.extract(fractional, counts)[0]}")
    return np.asarray(counts, np.int64)


def _equal(words: NDArray[Any], word: Any) -> NDArray[np.bool_]:
    """Compare as `words == word` does. Short words are compared as integers, which is several times as fast."""
    if words.dtype.kind != "U" or words.ndim != 1 or words.itemsize not in (8, 16):
        return np.asarray(words == word, bool)
    parts = np.ascontiguousarray(words).view(np.uint64).reshape(len(words), -1)
    wanted = np.array([word], words.dtype).view(np.uint64)
    return np.asarray((parts[:, 0] == wanted[0]) & (parts[:, -1] == wanted[-1]))


def _codes(name: str, value: Any, codes: Mapping[str, int]) -> Codes:
    if isinstance(value, str):
        return np.array([code_of(name, value, codes)], np.int8)
    words = value if isinstance(value, np.ndarray) and value.dtype.kind == "U" else np.asarray(value, object)
    found = np.full(words.shape, -1, np.int8)
    # A batch has few distinct words, so a pass for each beats a look-up for each row.
    while (unread := found < 0).any():
        word = words.flat[unread.argmax()]
        code = code_of(name, word, codes)
        try:
            # Adding to the -1 of unread rows is several times as fast as assigning through a mask.
            found += _equal(words, word).astype(np.int8) * np.int8(code + 1)
        except (TypeError, ValueError):  # pandas' NA will not be compared
            raise BadInputError(f"{name} must be one of {', '.join(codes)} in every row") from None
    return found
