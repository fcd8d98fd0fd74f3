"""Random numbers that depend only on a key, a name and a row number."""

import hashlib
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from lambertbench._core.hashing import GOLDEN_GAMMA, scrambled
from lambertbench._core.problems import Floats, Integers
from lambertbench._core.reproducible_math import exp2, log2, sincos_deg

_LEAST_TILT = 1e-3  # from a polar plane, so that rounding the vectors cannot turn the short way into the long


class RandomStreams:
    """Each name has an independent stream: SplitMix64, started from a hash."""

    def __init__(self, key: str, start: int, stop: int) -> None:
        self._key = key
        self.rows: Integers = np.arange(start, stop, dtype=np.int64)
        self._counters = np.arange(start, stop, dtype=np.uint64) * GOLDEN_GAMMA - GOLDEN_GAMMA  # `scrambled` adds one

    def from_the_start(self, count: int) -> "RandomStreams":
        """Give the first rows of the same streams, for numbers that all rows must share."""
        return RandomStreams(self._key, 0, count)

    def uniform(self, name: str, low: float = 0.0, high: float = 1.0) -> Floats:
        digest = hashlib.sha256(f"{self._key}/{name}".encode()).digest()
        bits = scrambled(self._counters + np.uint64(int.from_bytes(digest[:8], "big")))
        fraction = (bits >> np.uint64(11)).view(np.int64) / float(1 << 53)
        return low + (high - low) * fraction

    def log_uniform(self, name: str, low: float, high: float) -> Floats:
        return exp2(self.uniform(name, *_exponents(low, high)))

    def choice(self, name: str, count: int) -> Integers:
        return self.uniform(name, 0, count).astype(np.int64)

    def one_of(self, name: str, *options: ArrayLike) -> Floats:
        """Choose for each row among numbers, or among columns that have a value for each row."""
        columns = np.stack([np.broadcast_to(option, self.rows.shape) for option in options]).astype(np.float64)
        chosen: Floats = columns[self.choice(name, len(options)), np.arange(len(self.rows))]
        return chosen

    def sign(self, name: str) -> Floats:
        return 2.0 * self.choice(name, 2) - 1


@cache
def _exponents(low: float, high: float) -> list[float]:
    return [float(exponent) for exponent in log2(np.array([low, high], np.float64))]


def random_frame(streams: RandomStreams, sense: Floats) -> tuple[Floats, Floats]:
    """Draw the unit vector to r1 and the one 90° ahead of it, as (3, n), uniformly over all orientations."""
    cos_i = sense * streams.uniform("tilt", _LEAST_TILT, 1)
    sin_i = np.sqrt((1 - cos_i) * (1 + cos_i))
    sin_node, cos_node = sincos_deg(streams.uniform("node", 0, 360))
    sin_u, cos_u = sincos_deg(streams.uniform("latitude", 0, 360))
    node = np.array([cos_node, sin_node, np.zeros_like(cos_i)])
    summit = np.array([-sin_node * cos_i, cos_node * cos_i, sin_i])
    return node * cos_u + summit * sin_u, summit * cos_u - node * sin_u
