"""What the reference says about a batch of problems."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from lambertbench._core.problems import Columns, Floats, Mask


@dataclass(frozen=True)
class ReferenceAnswers(Columns):
    """These are the exact answers to n problems. Where `exists` is False, the velocities and the condition are NaN."""

    v1: Floats
    """This is the departure velocity, (n, 3), rounded to doubles."""
    v2: Floats
    """This is the arrival velocity, (n, 3), rounded to doubles."""
    v1_tail: Floats
    """This is what that rounding dropped, so the value is v1 + v1_tail."""
    v2_tail: Floats
    condition: Floats
    """A relative change in r1, r2 and tof is magnified so many times in the velocities."""
    exists: Mask
    min_tof: Floats
    """This is the least flight time that has a transfer, rounded up. It is zero without complete revolutions."""
    fell_back: Mask
    """The answer came from mpmath."""

    @classmethod
    def _blank(cls, count: int) -> Self:
        v1, v2, v1_tail, v2_tail = (np.full((count, 3), np.nan) for _ in range(4))
        exists, fell_back = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
        return cls(v1, v2, v1_tail, v2_tail, np.full(count, np.nan), exists, np.zeros(count), fell_back)
