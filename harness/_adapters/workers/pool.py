"""The worker processes of one solver, started as they are needed and ready to be timed."""

import socket
import threading
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from lambertbench._adapters.code import Code
from lambertbench._adapters.location import Kind, Location
from lambertbench._adapters.projects.private_copy import FilesMissedError
from lambertbench._adapters.projects.project import Project
from lambertbench._adapters.routines.routine import Description
from lambertbench._adapters.workers.process import Worker, WorkerDiedError
from lambertbench._adapters.workers.working_copies import WorkingCopies
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Problems
from lambertbench._core.text import printable
from lambertbench._interface.answers import Reply
from lambertbench._interface.solver import Limits
from lambertbench.solvers._face import BadInputError

WARM_UP_SECONDS = 20.0
"""The least time allowed for a first call, which may import or compile by means that we cannot see."""
_GRACE_SECONDS = 1.0
"""A driver that can interrupt a call gets this much longer to do so, before its process is ended."""
_EASY_PROBLEMS = Problems.of(1.0, (1.0, 0.0, 0.0), [(0.93, 0.47, 0.11), (0.45, 1.1, -0.2)], (0.53, 1.4))


class PoolClosedError(Exception):
    """The run is over, and a thread that was still at work should stop."""


class Pool:
    def __init__(
        self, location: Location, settings: Mapping[str, Any], limits: Limits, project: Project | None = None
    ) -> None:
        """Without a `project`, a routine's own is looked for, and a plug-in runs in place."""
        self._location, self._settings, self._limits = location, settings, limits
        self._copies = WorkingCopies(location, project)
        self._idle: list[Worker] = []
        self._workers: weakref.WeakSet[Worker] = weakref.WeakSet()
        self._lock = threading.Lock()
        self._closed = False
        self.warms_up = True
        self.first_death: WorkerDiedError | None = None
        """How the warm-up call ended, if it ended its process."""
        self.code: Code | None = None
        """What the first worker loaded. Every later one must load the same."""
        self.version: str | None = None
        """The first worker's version must hold likewise. Nothing more can be checked of an installed package."""

    @property
    def project(self) -> Project | None:
        return self._copies.project

    def describe(self) -> Description:
        """Load the plug-in, without calling it, in a worker that is then ended."""
        worker, description = self._load()
        worker.end()
        return description

    def start(self) -> Description:
        worker, description = self._start()
        self._idle.append(worker)
        return description

    @contextmanager
    def worker(self) -> Iterator[Worker]:
        """Lend a worker to this thread alone. It is used again unless the block fails.

        After a FilesMissedError the files are in the project, and the block is to be done again.
        """
        with self._lock:
            worker = self._idle.pop() if self._idle else None
        worker = worker or self._start()[0]
        try:
            yield worker
        except BaseException as error:
            worker.end()
            self._check_open()
            if isinstance(error, FilesMissedError):
                self._copies.include(error.paths)
            raise
        self._idle.append(worker)

    def ask(self, request: str, *arguments: Any, seconds: float) -> Any:
        """Put one request to any worker."""
        while True:
            with suppress(FilesMissedError), self.worker() as worker:
                return worker.ask(request, *arguments, seconds=seconds)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            workers = list(self._workers)
        for worker in workers:
            worker.end()
        self._copies.remove()

    def restart(self) -> None:
        """The next problem goes to a process that has seen none but the warm-up."""
        with self._lock:
            idle, self._idle = self._idle, []
        for worker in idle:
            worker.end()

    @contextmanager
    def idle_ones_held(self) -> Iterator[None]:
        """Within the block, problems go to a new worker. Afterwards all are at work again."""
        with self._lock:
            held, self._idle = self._idle, []
        try:
            yield
        finally:
            self._idle += held

    def hangs_everywhere(self, description: Description) -> bool:
        """Tell whether, having hung in its warm-up, it hangs on another easy problem too."""
        if not self.first_death or self.first_death.reply != Reply.TIMED_OUT:
            return False
        try:
            with suppress(FilesMissedError), self.worker() as worker:
                self._ask_easy(worker, description, 1, self._limits.timeout)
        except WorkerDiedError as death:
            return death.reply == Reply.TIMED_OUT
        return False

    def _ask_easy(self, worker: Worker, description: Description, index: int, seconds: float) -> None:
        assert description.convention
        problem = _EASY_PROBLEMS[index : index + 1]
        problem, _ = description.convention.units.given(problem)
        worker.run(description.convention.calls(problem, geometry_of(problem), self._settings), seconds)
        if (answers := worker.buffer.answers(1)).reply[0] == Reply.TIMED_OUT:
            worker.end()
            raise WorkerDiedError(Reply.TIMED_OUT, answers.message[0])

    def _check_open(self) -> None:
        if self._closed:
            raise PoolClosedError

    def _load(self) -> tuple[Worker, Description]:
        self._check_open()
        copy = self._copies.take()
        with self._lock:
            self._check_open()
            self._workers.add(worker := Worker(self._limits.memory_gb * 1e9, copy))
        try:
            loaded = worker.ask("load", self._location, copy and copy.paths)
        except WorkerDiedError as death:
            loaded = f"on import, {death}"
        if not isinstance(loaded, Description):
            worker.end()
            message = f"cannot load {self._location}: {printable(loaded)}"
            if self._location.is_plugin and self._location.kind is not Kind.PEER:
                message += " (`lambertbench check` takes a solver as its author wrote it)"
            raise BadInputError(message)
        if loaded.interrupts:
            worker.grace_seconds = _GRACE_SECONDS
        return worker, loaded

    def _start(self) -> tuple[Worker, Description]:
        while True:
            try:
                return self._load_and_warm_up()
            except FilesMissedError as error:
                self._copies.include(error.paths)

    def _load_and_warm_up(self) -> tuple[Worker, Description]:
        worker, description = self._load()
        try:
            if self.warms_up and description.convention:
                self._ask_easy(worker, description, 0, max(WARM_UP_SECONDS, self._limits.timeout))
            code: Code = worker.ask("code")
        except WorkerDiedError as death:
            if not self.warms_up:
                raise BadInputError(f"cannot load {self._location}: after import, {death}") from None
            self.warms_up, self.first_death = False, death
            return self._start()
        version = description.contents.version
        self.code, self.version = self.code or code, self.version or version
        if version != self.version:
            worker.end()
            raise BadInputError(
                f"{socket.gethostname()} has version {version} of {self._location}, "
                f"and the run began with {self.version}; install the same on all"
            )
        for name, content in code.own_files.items():
            if self.code.own_files.get(name, content) != content:
                worker.end()
                raise BadInputError(
                    f"{name} changed during the run; run again, to grade one version of {self._location}"
                )
        return worker, description
