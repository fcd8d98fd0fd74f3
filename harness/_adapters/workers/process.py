"""Supervising one worker process: its clock, its memory and its end."""

import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import threading
import time
import uuid
from contextlib import suppress
from typing import Any

import cloudpickle
import psutil

from lambertbench._adapters.projects.paths import MISSED, PRINTED
from lambertbench._adapters.projects.private_copy import FilesMissedError, PrivateCopy
from lambertbench._adapters.routines.convention import Calls
from lambertbench._adapters.routines.routine import time_limit_message
from lambertbench._adapters.workers.shared_buffer import Gauge, SharedBuffer
from lambertbench._adapters.workers.watchdog import end_group, start_apart, watchdog
from lambertbench._interface.answers import Reply

UNTIMED_SECONDS = 600.0
"""Even an import or a compilation must end some time."""
# How often the clock, the worker's children and its stand-ins are looked at. The last two take milliseconds each.
_POLL_SECONDS, _CHILDREN_SECONDS, _STAND_IN_SECONDS = 0.02, 0.25, 0.25
_MOST_SAID_BYTES = 20_000
_GONE = object()
_BOOT = (
    "import sys; sys.path[:] = sys.argv[2:]; from lambertbench._adapters.workers.main import main; main(sys.argv[1])"
)
# Each worker has one core; a library that spread over the others would spoil their timings.
_ENVIRONMENT = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")}


class WorkerDiedError(Exception):
    def __init__(self, reply: Reply, message: str, out_of_memory: bool = False) -> None:
        super().__init__(message)
        self.reply, self.out_of_memory = reply, out_of_memory


class Worker:
    def __init__(self, memory_bytes: float, copy: PrivateCopy | None = None) -> None:
        self.copy = copy
        self.buffer = SharedBuffer.create(watchdog().folder / uuid.uuid4().hex)
        self.grace_seconds = 0.0
        """The time that it gets to interrupt a call by itself, which saves loading the solver again."""
        self._memory_bytes = memory_bytes
        command = [sys.executable, "-c", _BOOT, str(self.buffer.path), *map(os.path.abspath, sys.path)]
        environment = _ENVIRONMENT | dict(os.environ) | {"PYTHONWARNINGS": ""}  # the shell's filters must change no row
        self._process = start_apart(command, subprocess.PIPE, environment)
        watchdog().tell(self._process.pid)
        self._usage = psutil.Process(self._process.pid)
        self._children: list[psutil.Process] = []
        self._look_again = time.monotonic() + _CHILDREN_SECONDS
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._ended = threading.Lock()
        threading.Thread(target=self._listen, daemon=True).start()

    def ask(self, request: str, *arguments: Any, seconds: float = UNTIMED_SECONDS) -> Any:
        """Return the reply to a request, in which no one call may take over `seconds`. Else the worker is ended.

        It is also ended, with FilesMissedError, if the solver needed a file that its private copy lacks.
        """
        assert self._process.stdin
        message = cloudpickle.dumps((request, arguments))  # a setting may be a notebook's function or object
        with suppress(OSError, ValueError):  # it is dead already, which the wait finds out
            self._process.stdin.write(message)
            self._process.stdin.flush()
        try:
            try:
                reply = self._wait(seconds, self.grace_seconds)
            except WorkerDiedError:
                self._check_copy(MISSED, PRINTED)
                raise
            self._check_copy(MISSED)
            return reply
        except BaseException:
            self.end()
            raise

    def run(self, calls: Calls, seconds: float) -> None:
        """Have it answer into the shared buffer."""
        self.ask("run", calls, seconds, seconds=seconds)

    def end(self) -> None:
        """This is safe to call from any thread, and more than once."""
        if not self._ended.acquire(blocking=False):
            return
        strays = self._descendants()  # a child may have left the group
        end_group(self._process.pid)
        for stray in strays:
            with suppress(psutil.Error):
                stray.kill()
        self._process.kill()
        watchdog().tell(-self._process.pid)
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()
        with suppress(OSError):  # Windows keeps a mapped file; the watchdog removes it later
            self.buffer.path.unlink()
        shutil.rmtree(self.buffer.scratch, ignore_errors=True)
        if self.copy:
            self.copy.is_taken = False

    def _check_copy(self, *logs: str) -> None:
        """Raise FilesMissedError if the solver has read a stand-in, or has asked for a file in these logs."""
        if self.copy is None:
            return
        said = b""
        for log in logs:
            with suppress(OSError), (self.buffer.scratch / log).open("rb+") as file:
                # The first complaint, and the last words before a crash, are the likeliest to name the file.
                said += file.read(_MOST_SAID_BYTES)
                file.seek(max(file.tell(), file.seek(0, os.SEEK_END) - _MOST_SAID_BYTES))
                said += file.read()
                file.truncate(0)
        if missed := self.copy.missed(said.decode(errors="replace")):
            raise FilesMissedError(missed)

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe, suppress(Exception):
            while True:
                self._replies.put(pickle.load(pipe))
        self._replies.put(_GONE)

    def _wait(self, seconds: float, grace: float) -> Any:
        gauges = self.buffer.gauges
        calls, timed, untimed, before = -1, 0.0, 0.0, time.monotonic()
        next_check = before + _STAND_IN_SECONDS
        while True:
            try:
                reply = self._replies.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                reply = None if self._process.poll() is None else _GONE
            else:
                if reply is not _GONE:
                    return reply
            if reply is _GONE:
                raise WorkerDiedError(Reply.CRASHED, self._cause_of_death())
            if self._memory() > self._memory_bytes:
                message = f"stopped at the memory limit of {self._memory_bytes / 1e9:g} GB"
                raise WorkerDiedError(Reply.CRASHED, message, out_of_memory=True)
            now = time.monotonic()
            if now > next_check:  # it may never be done with a stand-in's zeros
                self._check_copy()
                next_check = now + _STAND_IN_SECONDS
            # A long gap means that the machine was suspended, which is not the solver's time.
            elapsed, before = min(now - before, 10 * _POLL_SECONDS), now
            if calls != gauges[Gauge.CALLS]:
                calls, timed, untimed = gauges[Gauge.CALLS], 0.0, 0.0
            elif gauges[Gauge.UNTIMED]:
                untimed += elapsed
            else:
                timed += elapsed
            if timed > seconds + grace or untimed > UNTIMED_SECONDS:
                raise WorkerDiedError(
                    Reply.TIMED_OUT, time_limit_message(seconds if timed > seconds else UNTIMED_SECONDS)
                )

    def _memory(self) -> int:
        """Add up the worker and all that it started. Looking for those takes milliseconds, so is done less often."""
        if time.monotonic() > self._look_again:
            self._children, self._look_again = self._descendants(), time.monotonic() + _CHILDREN_SECONDS
        total = 0
        for process in (self._usage, *self._children):
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def _descendants(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            return [*filter(psutil.Process.is_running, {*self._children, *self._usage.children(recursive=True)})]
        return self._children

    def _cause_of_death(self) -> str:
        try:
            status = self._process.wait(timeout=2)
        except subprocess.TimeoutExpired:
            return "its process closed its pipe to the harness"
        with suppress(ValueError):
            if status < 0:
                return f"its process was killed by {signal.Signals(-status).name}"
        return f"its process exited with status {status}"
