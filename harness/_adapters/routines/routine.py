"""Inside a worker: the interface of a loaded routine, and the loop that answers problems through it."""

import os
import pkgutil
import signal
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import median
from typing import NoReturn

import numpy as np

from lambertbench._adapters.projects.mentions import report_missing
from lambertbench._adapters.projects.project import Project
from lambertbench._adapters.python.calling import cut_message
from lambertbench._adapters.python.loading import code_in
from lambertbench._adapters.python.location import Code, is_own
from lambertbench._adapters.python.returned import jacobian_in
from lambertbench._adapters.routines.convention import COLUMNS, Calls, Convention
from lambertbench._adapters.routines.location import NATIVE, RoutineLocation, below_root
from lambertbench._adapters.routines.results import INTERRUPTED, CallResult, read, read_jacobian
from lambertbench._adapters.routines.signature import Contents
from lambertbench._adapters.workers.shared_buffer import Gauge, SharedBuffer
from lambertbench._core.problems import Floats
from lambertbench._interface.answers import Reply
from lambertbench._interface.calibration import calibration_seconds

_CLASSES = {
    "Python": "python:PythonRoutine",
    "JavaScript": "interpreters:JavaScriptRoutine",
    "Julia": "interpreters:JuliaRoutine",
    "MATLAB": "matlab:MatlabRoutine",
    "command": "command:CommandRoutine",
    **dict.fromkeys(NATIVE, "native.routine:NativeRoutine"),
}


class Routine(ABC):
    contents: Contents
    called = "interpreted"
    """How its time is taken: see SolverRecord."""
    interrupts = False
    """Whether it tries to end a call after `patience` seconds. Otherwise its process is ended."""
    patience = 0.0

    def __init__(self, location: RoutineLocation, buffer: SharedBuffer) -> None:
        self.location, self.buffer = location, buffer
        self.scratch = buffer.scratch
        """For our own files. The working directory is the solver's folder in its private copy."""

    @classmethod
    def project(cls, location: RoutineLocation) -> Project | None:
        """Find the files that its private copy must have, without running any. None if it runs in place."""
        assert location.file
        return cls._project_in(location.file.parent, cls.sources(location), location)

    @staticmethod
    def _project_in(home: Path, sources: Iterable[Path], location: RoutineLocation) -> Project:
        """With the other files and folders that the user named."""
        folders, named = filter(Path.is_dir, location.others), filter(Path.is_file, location.others)
        return Project.of(home, folders, [*sources, *named])

    @classmethod
    def sources(cls, location: RoutineLocation) -> Iterable[Path]:
        """Its file, and those that its imports and includes reach."""
        return filter(None, [location.file])

    @abstractmethod
    def calls(self, name: str, convention: Convention, calls: Calls, everything: bool) -> Iterator[CallResult]:
        """It ends after a call that it interrupted. Without `everything`, only what is read need be reported."""

    @abstractmethod
    def files(self) -> Iterable[Path]:
        """Those that its code came from."""

    def code(self) -> Code:
        original_of = self.location.copy.original_of if self.location.copy else Path
        return code_in({path: below_root(original_of(path)) for path in self.files()}, self.is_own)

    def is_own(self, path: Path) -> bool:
        return is_own(path)

    def run(self, calls: Calls) -> None:
        """Answer into the shared buffer."""
        assert self.location.convention
        convention, before = self.location.convention.configured(calls.settings), calibration_seconds()
        self.answer(convention, calls)
        self.buffer.gauges[Gauge.CALIBRATION] = round(1e9 * median([before, calibration_seconds()]))

    def answer(self, convention: Convention, calls: Calls) -> None:
        for row, result in enumerate(self.calls(self.location.name or "", convention, calls, everything=False)):
            self.record(convention, result, calls, row)
            self.buffer.gauges[Gauge.ROW] = row + 1

    def record(self, convention: Convention, result: CallResult, calls: Calls, row: int) -> None:
        reply, message, v1, v2, iterations = read(convention, result, calls, row)
        if INTERRUPTED in result.kinds:
            reply, message = Reply.TIMED_OUT, f"stopped at the time limit of {self.patience:g} s"
        self.buffer.records[row] = (reply, v1, v2, iterations, result.seconds, np.nan, cut_message(message))

    def jacobians(self, calls: Calls) -> Floats:
        """In the units of the problems. It ends after a call that it interrupted."""
        assert self.location.convention
        convention, found = self.location.convention.configured(calls.settings).with_jacobian(), []
        for row, result in enumerate(self.calls(self.location.name or "", convention, calls, everything=False)):
            found.append(jacobian_in([read_jacobian(convention, result, calls, row)], (6, 7)))
            self.buffer.gauges[Gauge.ROW] = row + 1
        per_unit = np.full((len(calls), 1, 7), 1 / convention.units.length)
        per_unit[:, 0, 6] = calls.numbers[:, COLUMNS["tof"][0]] / calls.problems.tof  # its sign may be a flag
        jacobians: Floats = np.reshape(found, (-1, 6, 7)) * per_unit[: len(found)] * convention.units.velocity
        return jacobians

    def heard(self, message: str) -> str:
        """Return the solver's message in the user's own paths, and pass it on if it tells of a missing file."""
        if not (message and self.location.copy):
            return message
        report_missing(self.scratch, message)
        return self.location.copy.in_users_paths(message)


def routine_class(location: RoutineLocation) -> type[Routine]:
    kind: type[Routine] = pkgutil.resolve_name(f"lambertbench._adapters.routines.{_CLASSES[location.language]}")
    return kind


def die_as(status: int) -> NoReturn:
    """End this worker as its child ended, so that the supervisor sees one kind of crash."""
    if status < 0:
        if -status != signal.SIGKILL:
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    os._exit(status)
