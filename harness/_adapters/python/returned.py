"""The shapes in which a plug-in may return its answer."""

from contextlib import suppress
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from lambertbench._core.problems import Floats


class Returned(NamedTuple):
    """For a batch, each field has a row for each problem, or one value for all."""

    v1: Floats
    v2: Floats
    iterations: Any
    reported_tpi: Any
    status: Any
    """It is zero, or the failure code of a solver that reports failure without raising."""
    message: Any = None
    seconds: float | None = None
    """A peer's adapter gives here the time of the peer's own batch call, without the translation round it."""


def unpacked(value: Any, shape: tuple[int, ...]) -> Returned | None:
    """Read (v1, v2[, iterations[, time per iteration]]), or an object with `.v1` and `.v2`.

    Return None if None stands for the whole or for a velocity. Raise TypeError for any other shape.
    """
    if value is None or type(value) is Returned:
        return value
    tpi = status = message = None
    if type(value) is not tuple and hasattr(value, "v1") and hasattr(value, "v2"):
        v1, v2 = value.v1, value.v2
        iterations, status, message = (getattr(value, name, None) for name in ("iterations", "status", "message"))
        if len(shape) == 1:
            status, message = status or None, str(message) if message else None
        else:
            status, message = (np.broadcast_to(np.asarray(each, object), shape[0]) for each in (status, message))
    elif (isinstance(value, (tuple, list)) or (isinstance(value, np.ndarray) and value.ndim)) and 2 <= len(value) <= 4:
        v1, v2, iterations, tpi = (*value, None, None)[:4]
    else:
        raise TypeError(f"the solver returned {_sketch(value)}, not (v1, v2)")
    if v1 is None or v2 is None:
        return None
    return Returned(_velocity("v1", v1, shape), _velocity("v2", v2, shape), iterations, tpi, status, message)


def as_number(value: Any) -> float:
    """Return NaN for whatever is no number."""
    if type(value) in (int, float):
        return value  # type: ignore[no-any-return]
    return float(value) if value is not None and type(value) is not bool and isinstance(value, Real) else np.nan


def as_numbers(value: Any, count: int) -> Floats:
    try:
        return np.broadcast_to(np.asarray(value, np.float64), count)
    except (TypeError, ValueError):
        return np.full(count, np.nan)


def jacobian_in(value: Any, shape: tuple[int, ...]) -> Floats:
    """Return the attribute `jacobian`, or the item of a tuple that has this shape; or NaN if there is none."""
    items: list[Any] = [getattr(value, "jacobian", None), *(value if isinstance(value, tuple | list) else ())]
    for item in items:
        with suppress(TypeError, ValueError, OverflowError):
            if np.shape(item) == shape:
                return np.asarray(item, np.float64)
    return np.full(shape, np.nan)


def _velocity(name: str, value: Any, shape: tuple[int, ...]) -> Floats:
    if type(value) is np.ndarray and value.shape == shape and value.dtype.char == "d":
        return value
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            array = np.reshape([float(number) for number in array.flat], array.shape)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if len(shape) == 1:
        array = array.squeeze()  # a column or row vector is no less an answer
    if array.shape != shape or array.dtype.kind not in "fiu":
        raise TypeError(f"the solver returned {_sketch(value)} as {name}, not real numbers of shape {shape}")
    return array.astype(np.float64)


def _sketch(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} of shape {value.shape}"
    if isinstance(value, (tuple, list)):
        return f"a {type(value).__name__} of {len(value)}"
    return f"a {type(value).__name__}"
