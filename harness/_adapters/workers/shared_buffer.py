"""Memory that a worker shares with its supervisor, so that what it has answered survives its death."""

import mmap
import struct
from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path

import numpy as np

from lambertbench._interface.answers import Answers, Reply

CAPACITY = 4096
"""A worker is sent at most this many problems at a time."""
_MESSAGE_BYTES = 400

_RECORD = np.dtype(
    [
        ("reply", "i1"),
        ("v1", "f8", 3),
        ("v2", "f8", 3),
        ("iterations", "i8"),
        ("seconds", "f8"),
        ("reported_tpi", "f8"),
        ("message", f"S{_MESSAGE_BYTES}"),
    ]
)
_PACKED = struct.Struct(f"=b3d3dq2d{_MESSAGE_BYTES}s")
"""This is the same record. Storing one through it takes a third of the time that numpy does."""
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
        self._record_bytes = self._memory[_HEADER_BYTES : -8 * CAPACITY]
        self.records = np.frombuffer(self._record_bytes, _RECORD)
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

    def store(
        self,
        row: int,
        reply: Reply,
        v1: Sequence[float],
        v2: Sequence[float],
        iterations: int,
        seconds: float,
        reported_tpi: float,
        message: str,
    ) -> None:
        fields = (reply, *v1, *v2, iterations, seconds, reported_tpi, message.encode(errors="replace"))
        _PACKED.pack_into(self._record_bytes, row * _PACKED.size, *fields)

    def answers(self, count: int) -> Answers:
        records = self.records[:count]
        message = np.full(count, None, object)
        first_letters = np.frombuffer(self._record_bytes, np.uint8)[_PACKED.size - _MESSAGE_BYTES :: _PACKED.size]
        said = np.flatnonzero(first_letters[:count])
        message[said] = [text.decode(errors="ignore") for text in records["message"][said].tolist()]
        complained = records["reply"] == Reply.COMPLAINED
        return Answers(
            reply=np.where(complained, np.int8(Reply.ANSWERED), records["reply"]),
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
            complained=complained,
        )
