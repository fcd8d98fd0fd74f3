"""What a solver said, before it is judged."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self

import numpy as np
from numpy.typing import NDArray

from lambertbench._core.problems import Codes, Columns, Floats, Integers, Mask, Problems


class Reply(IntEnum):
    SKIPPED = 0
    ANSWERED = 1
    REFUSED = 2
    BUG = 3
    """A programming error, which unlike a refusal is never the right reply."""
    UNSUPPORTED = 4
    CRASHED = 5
    TIMED_OUT = 6
    COMPLAINED = 7
    """A worker stores an answer that came with a complaint under this. `Answers` has it as answered, and marks it."""


@dataclass(frozen=True)
class Answers(Columns):
    """Unknown numbers are NaN, or -1 for `iterations`."""

    reply: Codes
    v1: Floats
    v2: Floats
    iterations: Integers
    seconds: Floats
    batch_share: Floats
    """This problem's part of the time of one pass over its batch."""
    calibration: Floats
    """The seconds that a fixed piece of work took at about the same time."""
    reported_tpi: Floats
    message: NDArray[np.object_]
    given: Floats
    """Where units were converted: mu, r1, r2, tof, v1 and v2 as the solver saw them. Otherwise it has no columns."""
    only_v1: Mask
    """The solver returns no v2."""
    complained: Mask
    """It said that something was amiss. Its numbers may be right all the same; if not, it has refused."""

    @classmethod
    def blank(cls, count: int, reply: Reply = Reply.SKIPPED) -> Self:
        return cls(
            np.full(count, reply, np.int8),
            np.full((count, 3), np.nan),
            np.full((count, 3), np.nan),
            np.full(count, -1, np.int64),
            np.full(count, np.nan),
            np.full(count, np.nan),
            np.full(count, np.nan),
            np.full(count, np.nan),
            np.full(count, None, object),
            np.empty((count, 0)),
            np.zeros(count, bool),
            np.zeros(count, bool),
        )

    def as_given(self, problems: Problems) -> tuple[Problems, Self]:
        """Return the problems that the solver was really given, and its answers to those."""
        mu, r1, r2, tof, v1, v2 = map(np.ascontiguousarray, np.hsplit(self.given, (1, 4, 7, 8, 11)))
        given = Problems.of(
            mu.ravel(), r1, r2, tof.ravel(), problems.revs, problems.direction, problems.path, problems.normal
        )
        unasked = np.isin(self.reply, (Reply.UNSUPPORTED, Reply.SKIPPED))  # the change may have ruined them
        given[unasked] = problems[unasked]
        return given, replace(self, v1=v1, v2=v2, given=self.given[:, :0])

    @property
    def died(self) -> Mask:
        died: Mask = (self.reply == Reply.CRASHED) | (self.reply == Reply.TIMED_OUT)
        return died
