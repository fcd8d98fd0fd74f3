"""Whether a solver got slower.

Problems that were timed one after another met the same machine, so they are not separate evidence. The problems are cut
into blocks, each block gives one ratio, and a sign test over the blocks gives an interval. A spell of slowness
that covers a whole run is taken out by the calibration: a fixed piece of work, timed beside the solver.
"""

import math
from dataclasses import dataclass

import numpy as np

from lambertbench._core.problems import Floats

_BLOCKS = 16
"""So many blocks let a sign test reach its significance with a few of them spoilt."""
_SIGNIFICANCE = 0.005
"""This is the chance left out at each end of the interval, which so has 99% confidence."""


@dataclass(frozen=True)
class TimeChange:
    verdict: str
    ratio: float | None = None
    """This is NEW's time over BASE's, on the typical problem, allowing for the machine's speed."""
    interval: tuple[float, float] | None = None
    reason: str | None = None
    """Why it is inconclusive."""


def time_change(base: Floats, new: Floats, machine: Floats, least_ratio: float) -> TimeChange:
    """`machine` is NEW's calibration time over BASE's, or NaN."""
    timed = (base > 0) & (new > 0)
    clocked = np.log(new[timed] / base[timed])
    logs = clocked - np.nan_to_num(np.log(machine[timed]))
    count = min(_BLOCKS, len(logs))
    tails = np.cumsum([math.comb(count, below) for below in range(count)]) / 2**count
    if not (outside := int((tails <= _SIGNIFICANCE).sum())):
        return TimeChange("inconclusive", reason="too few timed problems")
    blocks = np.sort([np.median(block) for block in np.array_split(logs, count)])
    low, middle, high, least = blocks[outside - 1], np.median(blocks), blocks[-outside], math.log(least_ratio)
    figures = math.exp(middle), (math.exp(low), math.exp(high))
    # The clock itself must agree, since a profiler or a busy neighbour can slow the calibration alone.
    if middle >= least and low > least / 2 and np.median(clocked) > least / 4:
        return TimeChange("regressed", *figures)
    if middle <= -least and high < -least / 2 and np.median(clocked) < -least / 4:
        return TimeChange("improved", *figures)
    if -least < low and high < least:
        return TimeChange("unchanged", *figures)
    return TimeChange("inconclusive", *figures, reason="the times vary too much")
