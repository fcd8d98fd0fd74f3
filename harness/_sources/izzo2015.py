"""The random problems of section 5 of Izzo, "Revisiting Lambert's problem" (2015)."""

from collections.abc import Callable

import numpy as np

from lambertbench._core.problems import HIGH, LOW, PROGRADE, Floats, Integers, Problems
from lambertbench._core.reproducible_math import LN2, angle_of, log2, polynomial
from lambertbench._core.triangle import Triangle
from lambertbench._sources.random import RandomStreams

_SERIES_RANGE = 0.05
"""Within this of the parabola the closed form cancels, and the 21 terms of the series are ample."""
# Battin's Q, the hypergeometric function 4/3 F(3, 1; 5/2; z).
_Q = (4 / 3 * np.cumprod([1.0, *((3 + n) / (2.5 + n) for n in range(20))])).tolist()


def _direct(streams: RandomStreams) -> Problems:
    x = streams.uniform("x", -0.99, 3)
    return _with_root(streams.uniform("lambda", -0.999, 0.999), x, np.zeros(len(x), np.int64))


def _revolutions(streams: RandomStreams) -> Problems:
    lam, x = streams.uniform("lambda", -0.999, 0.999), streams.uniform("x", -0.999, 0.999)
    return _with_root(lam, x, 1 + streams.choice("revs", 50))


def _with_root(lam: Floats, x: Floats, revs: Integers) -> Problems:
    """The paper draws no positions, since the iteration sees only λ. These are on the unit circle."""
    half_sine, half_cosine = (1 - lam * lam) / (1 + lam * lam), 2 * lam / (1 + lam * lam)
    y = np.sqrt(1 - lam * lam * (1 - x * x))
    time = _flight_time(lam, x, y, revs)
    rising = 3 * time * x - 2 + 2 * lam * lam * lam * x / y > 0
    r2 = np.column_stack([half_cosine * half_cosine - half_sine * half_sine, 2 * half_sine * half_cosine, 0 * x])
    tof = time * Triangle(np.ones(len(x)), half_sine, half_cosine).time_unit
    return Problems.of(1.0, (1.0, 0.0, 0.0), r2 + 0.0, tof, revs, PROGRADE, np.where(rising | (revs == 0), LOW, HIGH))


def _flight_time(lam: Floats, x: Floats, y: Floats, revs: Integers) -> Floats:
    """Evaluate equation (18), or (20) beside the parabola."""
    u, eta = (1 - x) * (1 + x), y - lam * x
    root, z = np.sqrt(np.abs(u)), (1 - lam - x * eta) / 2
    sine, cosine = eta * root, x * y + lam * u
    with np.errstate(all="ignore"):
        psi = np.where(u > 0, angle_of(sine, cosine), LN2 * log2(np.abs(sine + cosine)))
        closed = ((psi + revs * np.pi) / root - x + lam * y) / u
    series = (eta * eta * eta * polynomial(_Q, z) + 4 * lam * eta) / 2
    return np.where((revs == 0) & (np.abs(z) < _SERIES_RANGE), series, closed)


def _propagation(streams: RandomStreams) -> Problems:
    """The paper takes every transfer between each pair of positions. This takes one of them, at random."""
    r1, r2 = (np.array([streams.uniform(name + axis, -4, 4) for axis in "xyz"]) for name in ("r1", "r2"))
    tof = streams.uniform("time", 0.1, 100)
    n1, n2 = _length(r1), _length(r2)
    way = np.where(r1[0] * r2[1] > r1[1] * r2[0], 1.0, -1.0)
    triangle = Triangle(n2 / n1, _length(r1 / n1 - r2 / n2) / 2, way * _length(r1 / n1 + r2 / n2) / 2)
    time = tof / (triangle.time_unit * n1 * np.sqrt(n1))
    most = np.floor(time / np.pi).astype(np.int64)
    most -= (most > 0) & (time < triangle.exact_minimum_time(np.maximum(most, 1)))
    solution = (streams.uniform("solution") * (2 * most + 1)).astype(np.int64)
    return Problems.of(1.0, r1.T, r2.T, tof, (solution + 1) // 2, PROGRADE, np.where(solution % 2, HIGH, LOW))


def _length(vectors: Floats) -> Floats:
    x, y, z = vectors
    length: Floats = np.sqrt(x * x + y * y + z * z)
    return length


IZZO_TESTS: dict[str, Callable[[RandomStreams], Problems]] = {
    "izzo_direct": _direct,
    "izzo_revolutions": _revolutions,
    "izzo_propagation": _propagation,
}
