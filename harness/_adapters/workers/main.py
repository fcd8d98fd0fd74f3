"""The main loop of a worker process: it holds one solver, and obeys one request at a time."""

import json
import os
import pickle
import sys
import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lambertbench._adapters.projects.paths import CopyPaths
from lambertbench._adapters.python.calling import Caller
from lambertbench._adapters.python.declaration import Declaration, declaration_of
from lambertbench._adapters.python.loading import load, version_of
from lambertbench._adapters.python.location import Code, PluginLocation
from lambertbench._adapters.python.returned import reply_to
from lambertbench._adapters.python.signature import Job, PluginConvention
from lambertbench._adapters.routines.convention import Calls, Convention
from lambertbench._adapters.routines.location import RoutineLocation
from lambertbench._adapters.routines.routine import routine_class
from lambertbench._adapters.routines.signature import Contents
from lambertbench._adapters.workers.shared_buffer import SharedBuffer
from lambertbench.solvers._face import BadInputError

Location = PluginLocation | RoutineLocation

_TRACE_BYTES = 2**24  # an endless loop would fill the disk


@dataclass(frozen=True)
class Description:
    declaration: Declaration
    convention: PluginConvention | Convention | None
    """None for a routine whose call is still to be learnt."""
    version: str | None
    called: str
    contents: Contents | None = None
    interrupts: bool = False
    """It can end most calls that hang, and live on."""
    empty_call_seconds: float | None = None


class RequestHandler:
    """Its public methods are the requests."""

    def __init__(self, buffer: SharedBuffer) -> None:
        self._buffer = buffer
        self._caller: Any = None

    def load(self, location: Location, copy: CopyPaths | None) -> Description | str:
        """The solver's description, or why it cannot be loaded."""
        self._buffer.scratch.mkdir()
        if copy:
            location = location.relocated(copy)
        if copy and copy.home:
            os.chdir(copy.copy_of(copy.home))
            os.environ["PWD"] = os.environ["OLDPWD"] = str(Path.cwd())
        try:
            return self._load_plugin(location) if isinstance(location, PluginLocation) else self._load_routine(location)
        except BaseException as error:
            if isinstance(location, RoutineLocation) and isinstance(error, BadInputError):
                return copy.in_users_paths(str(error)) if copy else str(error)
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(location.file)]
            return reply_to(error)[1] + (f" (line {lines[-1]})" if lines else "")

    def _load_plugin(self, location: PluginLocation) -> Description:
        function = load(location)
        declaration = location.declaration or declaration_of(function)
        self._caller = caller = Caller(function, declaration.batch, self._buffer)
        version, empty_call = declaration.version or version_of(function), caller.empty_call_seconds()
        return Description(
            declaration, PluginConvention.of(function), version, caller.called, empty_call_seconds=empty_call
        )

    def _load_routine(self, location: RoutineLocation) -> Description:
        self._caller = routine = routine_class(location)(location, self._buffer)
        contents = routine.contents
        return Description(
            Declaration(), routine.location.convention, contents.version, routine.called, contents, routine.interrupts
        )

    def run(self, job: Job | Calls, seconds: float) -> None:
        if isinstance(job, Calls):
            self._caller.patience = seconds
        self._caller.run(job)

    def jacobians(self, job: Job | Calls, seconds: float) -> Any:
        if isinstance(job, Calls):
            self._caller.patience = seconds
        return self._caller.jacobians(job)

    def code(self) -> Code:
        code: Code = self._caller.code()
        return code

    def try_calls(self, name: str, convention: Convention, calls: Calls, patience: float) -> list[Any]:
        """Everything that a routine gives back, for a convention that is only a guess."""
        self._caller.patience = patience
        return list(self._caller.calls(name, convention, calls, everything=True))

    def trace(self, job: Job, log: Path, warm_up: bool) -> None:
        """Run one problem. What the plug-in gives its `trace` parameter goes to `log` at once, and survives a crash."""
        if warm_up:
            self._caller.run(job)  # compile now, or the repeated call would be traced twice
        with log.open("wb", buffering=0) as file:

            def keep(**quantities: Any) -> None:
                if file.tell() < _TRACE_BYTES:
                    file.write(json.dumps({name: float(value) for name, value in quantities.items()}).encode() + b"\n")

            self._caller.run(Job(job.leading, job.columns, {**job.constants, "trace": keep}))


def main(buffer: str) -> None:
    # The pipes move to private descriptors, so that nothing a plug-in prints or reads can touch them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    handler = RequestHandler(SharedBuffer(Path(buffer)))
    while requests.peek(1):
        request, arguments = pickle.load(requests)
        pickle.dump(getattr(handler, request)(*arguments), replies)
        replies.flush()
