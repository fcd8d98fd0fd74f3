"""A hash of each problem's inputs. Baselines store it, so it must never change."""

import numpy as np
from numpy.typing import NDArray

from lambertbench._core.problems import Problems

Bits = NDArray[np.uint64]
GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)
"""SplitMix64 advances by this much, which is 2⁶⁴ over the golden ratio."""


def input_digests(problems: Problems) -> Bits:
    digests = np.zeros(len(problems), np.uint64)
    normal = np.where(problems.has_normal[:, None], problems.normal, 0.0)
    for column in (problems.mu, *problems.r1.T, *problems.r2.T, problems.tof, *normal.T):
        digests = scrambled(digests ^ (column + 0.0).view(np.uint64))  # the sum turns −0 into 0
    for codes in (problems.revs, problems.direction, problems.path):
        digests = scrambled(digests ^ codes.astype(np.uint64))
    return digests


def scrambled(bits: Bits) -> Bits:
    """Take one step of Steele, Lea and Flood's SplitMix64."""
    bits = bits + GOLDEN_GAMMA
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(multiplier)
    return bits ^ (bits >> np.uint64(31))
