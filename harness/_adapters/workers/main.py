"""The main loop of a worker process: it holds one solver, and obeys one request at a time."""

import json
import os
import pickle
import sys
import traceback
from dataclasses import replace
from pathlib import Path
from typing import Any

from lambertbench._adapters.code import Code
from lambertbench._adapters.location import Location
from lambertbench._adapters.projects.paths import CopyPaths
from lambertbench._adapters.python.routine import routine_class
from lambertbench._adapters.routines.convention import Calls, Convention
from lambertbench._adapters.routines.drivers.lambertbench_observer import error_text
from lambertbench._adapters.routines.results import CallResult
from lambertbench._adapters.routines.routine import Description, Routine
from lambertbench._adapters.workers.shared_buffer import SharedBuffer
from lambertbench._core.problems import Floats
from lambertbench.solvers._face import BadInputError

_TRACE_BYTES = 2**24  # an endless loop would fill the disk


class RequestHandler:
    """Its public methods are the requests."""

    _routine: Routine

    def __init__(self, buffer: SharedBuffer) -> None:
        self._buffer = buffer

    def load(self, location: Location, copy: CopyPaths | None) -> Description | str:
        """Return the solver's description, or why it cannot be loaded."""
        self._buffer.scratch.mkdir()
        kind = routine_class(location)
        if copy:
            location = kind.relocated(location, copy)
        if copy and copy.home:
            os.chdir(copy.copy_of(copy.home))
            os.environ["PWD"] = os.environ["OLDPWD"] = str(Path.cwd())
        try:
            self._routine = kind(location, self._buffer)
        except BaseException as error:
            if isinstance(error, BadInputError) and not location.is_plugin:  # it is ours, and already a sentence
                return copy.in_users_paths(str(error)) if copy else str(error)
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(location.file)]
            return error_text(error, None) + (f" (line {lines[-1]})" if lines else "")
        return self._routine.description()

    def run(self, calls: Calls, seconds: float) -> None:
        self._routine.patience = seconds
        self._routine.run(calls)

    def jacobians(self, calls: Calls, seconds: float) -> Floats:
        self._routine.patience = seconds
        return self._routine.jacobians(calls)

    def code(self) -> Code:
        return self._routine.code()

    def try_calls(self, name: str, convention: Convention, calls: Calls, seconds: float) -> list[CallResult]:
        """Return everything that a routine gives back, for a convention that is only a guess."""
        self._routine.patience = seconds
        return list(self._routine.calls(name, convention, calls, everything=True))

    def trace(self, call: Calls, log: Path, warm_up: bool) -> None:
        """Run one problem. What the plug-in gives its `trace` parameter goes to `log` at once, and survives a crash."""
        if warm_up:
            self._routine.run(call)  # compile now, or the repeated call would be traced twice
        with log.open("wb", buffering=0) as file:

            def keep(**quantities: Any) -> None:
                if file.tell() < _TRACE_BYTES:
                    file.write(json.dumps({name: float(value) for name, value in quantities.items()}).encode() + b"\n")

            self._routine.run(replace(call, settings={**call.settings, "trace": keep}))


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
