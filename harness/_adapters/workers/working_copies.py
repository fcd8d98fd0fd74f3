"""The private copies of one solver's project, a copy for each of its workers."""

import logging
import os
import socket
import threading
from dataclasses import replace
from pathlib import Path

from lambertbench._adapters.location import Location
from lambertbench._adapters.projects.private_copy import PrivateCopy
from lambertbench._adapters.projects.project import Project
from lambertbench._adapters.python.routine import routine_class
from lambertbench._core.text import one_line, printable
from lambertbench.solvers._face import BadInputError

_log = logging.getLogger("lambertbench")


class WorkingCopies:
    def __init__(self, location: Location, project: Project | None) -> None:
        self._location, self.project = location, project
        self._copies: list[PrivateCopy] = []
        self._lock = threading.Lock()
        if project is None:
            try:
                self._adopt(routine_class(location).project(location))
            except BadInputError as error:
                raise BadInputError(f"cannot load {location}: {printable(str(error))}") from None

    def take(self) -> PrivateCopy | None:
        """Return a fresh copy, which is free again once its worker has ended. A solver that runs in place has none."""
        if self.project is None:
            return None
        with self._lock:
            if not (copy := next((each for each in self._copies if not each.is_taken), None)):
                self._copies.append(copy := PrivateCopy(self.project))
            copy.is_taken = True
        copy.restore(self.project)
        return copy

    def include(self, missed: set[Path]) -> None:
        """Have these files and folders in every copy from now on."""
        assert self.project
        location = self._location
        # A cluster's machine may have the user's folder, and no right to look into it.
        if absent := sorted(path for path in missed if not os.access(path, os.F_OK) and not self.project.has(path)):
            raise BadInputError(
                f"{location} reads {absent[0]}, which {socket.gethostname()} does not have; "
                "to send it to a cluster, add it to `with` in the solver file"
            )
        with self._lock:
            project = self.project.with_missed(missed)
            language = location.language
            if language.routine.loads_sources_as_it_runs:
                for file in missed:
                    if file.suffix.lower() in language.suffixes:
                        project = project.with_sources(language.routine.sources(replace(location, file=file)))
            self._adopt(project)

    def remove(self) -> None:
        for copy in self._copies:
            copy.remove()

    def _adopt(self, project: Project | None) -> None:
        if project and project.warning and project.warning != (self.project and self.project.warning):
            _log.warning(one_line(project.warning))
        self.project = project
