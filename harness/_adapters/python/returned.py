"""Making sense of whatever a plug-in returns or raises."""

from contextlib import suppress
from ctypes import ArgumentError
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from lambertbench._core.problems import Floats
from lambertbench._interface.answers import Reply
from lambertbench.solvers._face import UnsupportedError

BUGS = (
    TypeError,
    NameError,
    AttributeError,
    ImportError,
    SyntaxError,
    LookupError,
    SystemError,
    OSError,
    ArgumentError,
)


class Returned(NamedTuple):
    v1: Floats
    v2: Floats
    iterations: Any
    reported_tpi: Any
    status: Any
    """Zero, or the failure code of a solver that reports failure without raising."""
    message: Any = None
    seconds: float | None = None
    """From a peer's adapter alone: the time of the peer's own batch call, without the translation round it."""


def as_stored(value: Any) -> tuple[bytes, bytes, int, float, Any, Any]:
    """As `understand`, for one problem, with each velocity as the bytes of three doubles."""
    v1, v2, count, tpi, status, message, _ = understand(value, (3,))
    return np.asarray(v1, np.float64).tobytes(), np.asarray(v2, np.float64).tobytes(), count, tpi, status, message


def understand(value: Any, shape: tuple[int, ...]) -> Returned:
    """Read (v1, v2[, iterations[, time per iteration]]), or an object with `.v1` and `.v2`. Else raise TypeError."""
    iterations: Any
    tpi: Any = None
    status = message = None
    if type(value) is Returned:
        return value
    if type(value) is not tuple and hasattr(value, "v1") and hasattr(value, "v2"):
        v1, v2 = value.v1, value.v2
        iterations, status, message = (getattr(value, name, None) for name in ("iterations", "status", "message"))
    elif (isinstance(value, (tuple, list)) or (isinstance(value, np.ndarray) and value.ndim)) and 2 <= len(value) <= 4:
        v1, v2, iterations, tpi = (*value, None, None)[:4]
    else:
        raise TypeError(f"the solver returned {_sketch(value)}, not (v1, v2)")
    if len(shape) == 1:
        iterations = int(iterations) if _is_number(iterations) and 0 <= iterations < 2**62 else -1
        tpi = float(tpi) if _is_number(tpi) else np.nan
    else:
        iterations = np.nan_to_num(_per_problem(iterations, shape[0]), nan=-1, posinf=-1).clip(-1, 2**62)
        tpi = _per_problem(tpi, shape[0])
    return Returned(_velocity("v1", v1, shape), _velocity("v2", v2, shape), iterations, tpi, status, message)


def jacobian_in(value: Any, shape: tuple[int, ...]) -> Floats:
    """The attribute `jacobian`, or the item of a tuple that has this shape. NaN if there is none."""
    items: list[Any] = [getattr(value, "jacobian", None), *(value if isinstance(value, tuple | list) else ())]
    for item in items:
        with suppress(TypeError, ValueError, OverflowError):
            if np.shape(item) == shape:
                return np.asarray(item, np.float64)
    return np.full(shape, np.nan)


def reply_to(error: BaseException) -> tuple[Reply, str]:
    """What an exception amounts to, and its text."""
    try:
        text = " ".join(str(error).split())
    except Exception:
        text = ""
    message = f"{type(error).__name__}: {text}" if text else type(error).__name__
    if isinstance(error, MemoryError):
        return Reply.CRASHED, message
    if isinstance(error, UnsupportedError):
        return Reply.UNSUPPORTED, text
    failed_to_compile = type(error).__module__.startswith("numba.")
    is_bug = isinstance(error, BUGS) or failed_to_compile or not isinstance(error, Exception)
    return Reply.BUG if is_bug else Reply.REFUSED, message


def _velocity(name: str, value: Any, shape: tuple[int, ...]) -> Floats:
    if type(value) is np.ndarray and value.shape == shape and value.dtype.kind == "f":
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


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) or (
        value is not None and not isinstance(value, bool) and isinstance(value, Real)
    )


def _per_problem(value: Any, count: int) -> Floats:
    try:
        return np.broadcast_to(np.asarray(value, np.float64), count)
    except (TypeError, ValueError):
        return np.full(count, np.nan)


def _sketch(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} of shape {value.shape}"
    if isinstance(value, (tuple, list)):
        return f"a {type(value).__name__} of {len(value)}"
    return "None" if value is None else f"a {type(value).__name__}"
