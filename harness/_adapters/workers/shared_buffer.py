"""Memory that a worker shares with its supervisor, so that what it has answered survives its death."""

import mmap
import struct
from enum import IntEnum
from pathlib import Path

import numpy as np

from lambertbench._interface.answers import Answers

CAPACITY = 4096
"""Problems in one job."""
MESSAGE_BYTES = 400

_RECORD = np.dtype(
    [
        ("reply", "i1"),
        ("v1", "f8", 3),
        ("v2", "f8", 3),
        ("iterations", "i8"),
        ("seconds", "f8"),
        ("reported_tpi", "f8"),
        ("message", f"S{MESSAGE_BYTES}"),
    ]
)
NUMBERS = struct.Struct("=b24s24sq2d")
"""A record but for its message. Each velocity is given as the bytes of three doubles."""
_HEADER_BYTES = 40


class Gauge(IntEnum):
    """The counters in the header."""

    ROW = 0
    """The first problem not yet answered."""
    CALLS = 1
    """Calls begun. Each change restarts the time limit."""
    UNTIMED = 2
    """Not zero during import and compilation."""
    CALIBRATION = 3
    """Its nanoseconds during this job, or zero."""
    CALLING = 4
    """The problem in hand, where a compiled loop has answers that it has not yet stored; else zero."""


class SharedBuffer:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.scratch = path.with_suffix(".d")
        """A folder that the worker may make, and that goes with it."""
        with path.open("r+b") as file:
            self._memory = memoryview(mmap.mmap(file.fileno(), 0))
        self.gauges = self._memory[:_HEADER_BYTES].cast("q")
        self.record_bytes = self._memory[_HEADER_BYTES : -8 * CAPACITY]
        self.records = np.frombuffer(self.record_bytes, _RECORD)
        self.shares = np.frombuffer(self._memory[-8 * CAPACITY :])
        """Each problem's part of the time of a pass, where that is not simply its own time."""

    @classmethod
    def create(cls, path: Path) -> "SharedBuffer":
        # Written out in full: a page of a sparse file that the disk cannot supply would be a bus error.
        path.write_bytes(bytes(_HEADER_BYTES + CAPACITY * (_RECORD.itemsize + 8)))
        return cls(path)

    def clear(self, count: int) -> None:
        self.gauges[Gauge.ROW] = self.gauges[Gauge.CALIBRATION] = self.gauges[Gauge.CALLING] = 0
        self.records[:count] = (0, np.nan, np.nan, -1, np.nan, np.nan, b"")
        self.shares[:count] = np.nan

    def answers(self, count: int) -> Answers:
        records = self.records[:count]
        message = np.full(count, None, object)
        said = np.flatnonzero(np.frombuffer(self.record_bytes, np.uint8)[NUMBERS.size :: _RECORD.itemsize][:count])
        message[said] = [text.decode(errors="ignore") for text in records["message"][said].tolist()]
        return Answers(
            reply=records["reply"].copy(),
            v1=records["v1"].copy(),
            v2=records["v2"].copy(),
            iterations=records["iterations"].copy(),
            seconds=records["seconds"].copy(),
            batch_share=np.where(np.isnan(self.shares[:count]), records["seconds"], self.shares[:count]),
            calibration=np.full(count, 1e-9 * self.gauges[Gauge.CALIBRATION] or np.nan),
            reported_tpi=records["reported_tpi"].copy(),
            message=message,
            given=np.empty((count, 0)),
            only_v1=np.zeros(count, bool),
        )
