"""Inside a worker: the interface of a loaded solver, and the loop that answers problems through it."""

import os
import shutil
import signal
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import median
from typing import NoReturn

import numpy as np

from lambertbench._adapters.code import Code, code_in, is_own
from lambertbench._adapters.location import Location
from lambertbench._adapters.projects.mentions import report_missing
from lambertbench._adapters.projects.paths import CopyPaths, is_file, is_folder, normal
from lambertbench._adapters.projects.project import Project
from lambertbench._adapters.python.declaration import Declaration
from lambertbench._adapters.python.returned import jacobian_in
from lambertbench._adapters.routines.convention import COLUMNS, Calls, Convention
from lambertbench._adapters.routines.results import INTERRUPTED, CallResult, read, read_jacobian
from lambertbench._adapters.routines.signature import Contents
from lambertbench._adapters.routines.syntax import call_text
from lambertbench._adapters.workers.shared_buffer import Gauge, SharedBuffer
from lambertbench._core.problems import Floats
from lambertbench._interface.answers import Reply
from lambertbench._interface.calibration import calibration_seconds
from lambertbench.solvers._face import BadInputError


@dataclass(frozen=True)
class Description:
    """What a worker tells of the solver that it has loaded."""

    convention: Convention | None
    """It is None for a routine whose call is still to be learnt."""
    contents: Contents
    called: str
    interrupts: bool
    declaration: Declaration = field(default_factory=Declaration)
    required_settings: frozenset[str] = frozenset()
    hint: str | None = None
    """This says how it could be asked more."""
    can_trace: bool = False
    empty_call_seconds: float | None = None


class Routine(ABC):
    contents: Contents
    called = "interpreted"
    """This says how its time is taken: see SolverRecord."""
    interrupts = False
    """Whether it tries to end a call after `patience` seconds. Otherwise its process is ended."""
    loads_sources_as_it_runs = False
    patience = 0.0

    def __init__(self, location: Location, buffer: SharedBuffer) -> None:
        self.location, self.buffer = location, buffer
        self.scratch = buffer.scratch
        """Our own files go here. The working directory is the solver's folder in its private copy."""
        self.calibrations: list[float] = []

    @classmethod
    def project(cls, location: Location) -> Project | None:
        """Find the files that its private copy must have, without running any. Return None if it runs in place."""
        assert location.file
        return cls._project_in(location.file.parent, cls.sources(location), location)

    @staticmethod
    def _project_in(home: Path, sources: Iterable[Path], location: Location) -> Project:
        folders, named = filter(Path.is_dir, location.others), filter(Path.is_file, location.others)
        return Project.of(home, folders, [*sources, *named])

    @classmethod
    def sources(cls, location: Location) -> Iterable[Path]:
        """Return its file, and those that its imports and includes reach."""
        return filter(None, [location.file])

    @classmethod
    def relocated(cls, location: Location, copy: CopyPaths) -> Location:
        """Return the location as it is found in a private copy."""

        def moved(path: Path) -> Path:
            inside = copy.copy_of(path)
            return inside if is_file(inside) or is_folder(inside) else path

        def carried(word: str) -> str:
            path = copy.copy_of(normal(location.folder / word))
            return str(path) if is_file(path) else word

        copy.copy_of(location.folder).mkdir(parents=True, exist_ok=True)
        return replace(
            location,
            file=location.file and moved(location.file),
            folder=copy.copy_of(location.folder),
            others=tuple(map(moved, location.others)),
            project=tuple(map(copy.copy_of, location.project)),
            command=tuple(map(carried, location.command)),
            copy=copy,
        )

    @classmethod
    def call_line(cls, location: Location, convention: Convention, call: Calls, digits: int) -> str:
        """Write one call as the solver's user would type it, with its numbers to so many digits."""
        numbers = [float(f"{number:.{digits}g}") for number in call.numbers[0].tolist()]
        syntax, outputs = location.language.syntax, cls.outputs_shown(location, convention)
        return call_text(syntax, location.name or "", convention, int(call.words[0]), numbers, outputs)

    @classmethod
    def outputs_shown(cls, location: Location, convention: Convention) -> Sequence[str]:
        """Return the names of the results to ask for, in a language whose caller must name them."""
        return ()

    @abstractmethod
    def calls(self, name: str, convention: Convention, calls: Calls, everything: bool) -> Iterator[CallResult]:
        """Make the calls, and stop after one that is interrupted. Without `everything`, report only what is read."""

    def files(self) -> Iterable[Path]:
        """Return the files that its code came from."""
        return self.sources(self.location)

    def code(self) -> Code:
        original_of = self.location.copy.original_of if self.location.copy else Path
        return code_in({path: "/".join(original_of(path).parts[1:]) for path in self.files()}, self.is_own)

    def is_own(self, path: Path) -> bool:
        return is_own(path)

    def description(self) -> Description:
        return Description(self.location.convention, self.contents, self.called, self.interrupts)

    def run(self, calls: Calls) -> None:
        """Answer into the shared buffer."""
        assert self.location.convention
        self.calibrations = [calibration_seconds()]
        self.answer(self.location.convention.configured(calls.settings), calls)
        self.buffer.gauges[Gauge.CALIBRATION] = round(1e9 * median([*self.calibrations, calibration_seconds()]))

    def answer(self, convention: Convention, calls: Calls) -> None:
        for row, result in enumerate(self.calls(self.location.name or "", convention, calls, everything=False)):
            self.record(convention, result, calls, row)
            self.buffer.gauges[Gauge.ROW] = row + 1

    def record(self, convention: Convention, result: CallResult, calls: Calls, row: int) -> None:
        reply, message, v1, v2, iterations = read(convention, result, calls, row)
        if INTERRUPTED in result.kinds:
            reply, message = Reply.TIMED_OUT, time_limit_message(self.patience)
        self.buffer.store(row, reply, v1, v2, iterations, result.seconds, result.reported_tpi, message)

    def jacobians(self, calls: Calls) -> Floats:
        """Return them in the units of the problems. There are fewer if a call was interrupted."""
        assert self.location.convention
        convention, found = self.location.convention.configured(calls.settings).with_jacobian(), []
        for row, result in enumerate(self.calls(self.location.name or "", convention, calls, everything=False)):
            found.append(jacobian_in([read_jacobian(convention, result, calls, row)], (6, 7)))
            self.buffer.gauges[Gauge.ROW] = row + 1
        by_position = np.full((len(calls), 6), 1 / convention.units.length)
        by_time = calls.numbers[:, COLUMNS["tof"][0]] / calls.problems.tof  # its sign may be a flag
        per_unit = np.column_stack([by_position, by_time])[: len(found), None]
        jacobians: Floats = np.reshape(found, (-1, 6, 7)) * per_unit * convention.units.velocity
        return jacobians

    def heard(self, message: str) -> str:
        """Return the solver's message in the user's own paths, and pass it on if it tells of a missing file."""
        if not (message and self.location.copy):
            return message
        report_missing(self.scratch, message)
        return self.location.copy.in_users_paths(message)


def time_limit_message(seconds: float) -> str:
    return f"stopped at the time limit of {seconds:g} s"


def installed(location: Location, cure: str, *programs: str) -> str:
    """Return the program that the user chose, or else the first of these that there is."""
    if found := location.program or next(filter(None, map(shutil.which, programs)), None):
        return found
    raise BadInputError(f"{location.language.name} needs {programs[-1]}, which is not on the PATH; install {cure}")


def die_as(status: int) -> NoReturn:
    """End this worker as its child ended, so that the supervisor sees one kind of crash."""
    if status < 0:
        if -status != signal.SIGKILL:
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    os._exit(status)
