"""A baseline's columns as short text: 32-bit integers, a byte plane after another, through zlib and Base64."""

import base64
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lambertbench._compare.sides import SolverResults
from lambertbench._core.outcomes import OUTCOMES
from lambertbench._core.problems import Floats, Integers

_STEPS_A_DOUBLING = 4
"""Errors and times are kept to within 9%."""
_SMALLEST, _LARGEST = -64, 1000
"""Sizes are clipped to these powers of two."""


def packed_bytes(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content, 6)).decode("ascii")


def unpacked_bytes(text: str, most: int) -> bytes:
    stream = zlib.decompressobj()
    content = stream.decompress(base64.b64decode(text, validate=True), most + 1)
    if not stream.eof:
        raise ValueError("a packed column has the wrong length")
    return content


def packed(columns: Sequence[NDArray[Any]]) -> str:
    planes = np.array(columns).astype("<i4").view(np.uint8).reshape(len(columns), -1, 4).transpose(0, 2, 1)
    return packed_bytes(planes.tobytes())


def unpacked(text: str, columns: int, count: int) -> Integers:
    planes = np.frombuffer(unpacked_bytes(text, 4 * columns * count), np.uint8).reshape(columns, 4, count)
    return np.ascontiguousarray(planes.transpose(0, 2, 1)).view("<i4").squeeze(-1).astype(np.int64)


def packed_results(results: SolverResults) -> tuple[str, str]:
    """Pack the results, and apart from them the times, which alone differ between two runs of the same code."""
    errors = [_steps(column) for column in (results.error, results.least_error, results.most_error)]
    counts = [_counts(column) for column in (results.iterations, results.least_iterations, results.most_iterations)]
    ranges = [column for value, least, most in (errors, counts) for column in (value, value - least, most - value)]
    times = [_steps(results.seconds), _steps(results.calibration)]
    return packed([results.outcome, results.probe_outcomes, *ranges]), packed(times)


def packed_jacobians(results: SolverResults) -> str | None:
    graded = not np.isnan(results.jacobian_error).all()
    return packed([_steps(results.jacobian_error), _steps(results.jacobian_loss)]) if graded else None


def unpacked_results(text: str, seconds: str, jacobians: str | None, count: int) -> SolverResults:
    outcome, probe_outcomes, error, below, above, iterations, fewer, more = unpacked(text, 8, count)
    if ((outcome < 0) | (outcome >= len(OUTCOMES)) | (probe_outcomes >> len(OUTCOMES) != 0)).any():
        raise ValueError("it holds an unknown outcome")
    errors = map(_sizes, (error, error - below, error + above))
    counts = (np.where(each > 0, each - 1, np.nan) for each in (iterations, iterations - fewer, iterations + more))
    columns = [*errors, *counts, *_sizes(unpacked(seconds, 2, count))]
    sizes = np.full((2, count), np.nan) if jacobians is None else _sizes(unpacked(jacobians, 2, count))
    columns += list(np.where(sizes >= 2.0**_LARGEST, np.inf, sizes))
    return SolverResults(outcome.astype(np.int8), probe_outcomes, *columns)


def _steps(sizes: Floats) -> Integers:
    """Zero stands for unknown."""
    doublings = np.log2(sizes.clip(2.0**_SMALLEST, 2.0**_LARGEST)) - _SMALLEST
    return np.asarray(np.nan_to_num(np.rint(doublings * _STEPS_A_DOUBLING) + 1), np.int64)


def _sizes(steps: Integers) -> Floats:
    return np.where(steps > 0, np.exp2((steps - 1) / _STEPS_A_DOUBLING + _SMALLEST), np.nan)


def _counts(iterations: Floats) -> Integers:
    return np.asarray(np.nan_to_num(iterations.clip(0, 2**30) + 1), np.int64)
