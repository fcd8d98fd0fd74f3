"""A routine in an interpreter of its own, called through a driver.

The driver first says what it loaded. Then it is sent blocks, each after its length in ten digits. The lines of a block
are: the routine's name; the names that are wanted from its results, or `*`; the seconds after which it may interrupt a
call and drop the rest; a count of templates; the templates; and for each call its template's index and its numbers.
It answers each call with one line of JSON. None of this uses a stream that the solver can print to or read from.
"""

import json
import os
import subprocess
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lambertbench._adapters.projects.paths import PRINTED
from lambertbench._adapters.routines.convention import Calls, Convention
from lambertbench._adapters.routines.result_paths import paths_read, steps
from lambertbench._adapters.routines.results import INTERRUPTED, CallResult
from lambertbench._adapters.routines.routine import Routine, die_as
from lambertbench._adapters.routines.syntax import Passed, passed_by_driver
from lambertbench._adapters.workers.shared_buffer import Gauge
from lambertbench.solvers._face import BadInputError

DRIVERS = Path(__file__).parent / "drivers"
PIPES = ("{requests}", "{replies}")
"""In a driver's command, these stand for the paths of its pipes. Without them it gets its standard streams."""
# Enough is shown of a failure to load to find its cause, without filling the screen.
_MOST_LAST_WORDS, _MOST_NOTES = 600, 5


class DrivenRoutine(Routine):
    loads_sources_as_it_runs = True

    def start(self, command: Sequence[str], environment: Mapping[str, str] | None = None) -> Any:
        """Start the driver, and return what it says first."""
        (their_requests, requests), (replies, their_replies) = os.pipe(), os.pipe()
        streams: dict[str, Any] = {"stdin": their_requests, "stdout": their_replies}
        if any(PIPES[0] in word for word in command):
            streams = {"stdin": subprocess.DEVNULL, "pass_fds": (their_requests, their_replies)}
            for pipe, descriptor in zip(PIPES, streams["pass_fds"], strict=True):
                command = [word.replace(pipe, f"/dev/fd/{descriptor}") for word in command]
        log = self.scratch / PRINTED
        with log.open("wb") as errors:
            try:
                self._process = subprocess.Popen(command, env=environment, stderr=errors, **streams)
            except OSError as error:
                raise BadInputError(f"cannot run {command[0]}: {error.strerror}") from None
        os.close(their_requests)
        os.close(their_replies)
        self._requests, self._replies = os.fdopen(requests, "wb"), os.fdopen(replies, "rb")
        while not (line := self._replies.readline()).startswith(b"{"):
            if not line:
                said = self.heard(" ".join(log.read_text(errors="replace").split()))[-_MOST_LAST_WORDS:]
                raise BadInputError(f"{Path(command[0]).name} ended with status {self._process.wait()}. {said}")
        first = self._parsed(line)
        if "error" in first:
            skipped = (f"skipped {note}" for note in first.get("notes", [])[:_MOST_NOTES])
            raise BadInputError("; ".join([first["error"], *skipped]))
        return first

    @abstractmethod
    def template(self, passed: Passed, name: str, convention: Convention) -> str:
        """Write the expression from which the driver takes the arguments of a call."""

    def calls(self, name: str, convention: Convention, calls: Calls, everything: bool) -> Iterator[CallResult]:
        codes, indices = (each.tolist() for each in np.unique(calls.words, return_inverse=True))
        passed = [passed_by_driver(self.location.language.syntax, convention, code) for code in codes]
        templates = [self.template(each, name, convention) for each in passed]
        names = [[*each.constructor.by_position, *each.routine.by_position] for each in passed]
        rows = (" ".join(map(repr, (index, *row))) for index, row in zip(indices, calls.numbers.tolist(), strict=True))
        wanted = "*" if everything else _wanted(convention)
        self.send("\n".join([name, wanted, str(self.patience), str(len(templates)), *templates, *rows]))
        for index in indices:
            self.buffer.gauges[Gauge.CALLS] += 1
            reply = self.receive()
            if values := reply.get("values"):
                values |= zip(names[index], values.pop("arguments", ()), strict=False)
                values |= values.pop("keywords", {})
            yield (result := CallResult(**reply))
            if INTERRUPTED in result.kinds:
                break
        os.truncate(self.scratch / PRINTED, 0)  # or a solver that prints would fill the disk

    def send(self, block: str) -> None:
        encoded = block.encode()
        try:
            self._requests.write(b"%010d%b" % (len(encoded), encoded))
            self._requests.flush()
        except OSError:
            die_as(self._process.wait())

    def receive(self) -> Any:
        while (line := self._replies.readline()).endswith(b"\n"):
            if "untimed" not in (reply := self._parsed(line)):
                return reply
            self.buffer.gauges[Gauge.UNTIMED] = reply["untimed"]
        return die_as(self._process.wait())

    def _parsed(self, line: bytes) -> Any:
        reply = json.loads(line.decode(errors="replace"))
        for key in ("error", "printed", "warning"):
            if reply.get(key):
                reply[key] = self.heard(reply[key])
        if "notes" in reply:
            reply["notes"] = tuple(map(self.heard, reply["notes"]))
        return reply


def _wanted(convention: Convention) -> str:
    """Name the attributes that are read, so that the driver need not call every getter of a result."""
    paths = paths_read(convention)
    names = {str(step).removesuffix("()") for path in paths for step in steps(path) if isinstance(step, str)}
    if {steps(path)[0] for path in paths} - {"result", "self"}:
        names |= {"arguments", "keywords"}
    return " ".join(sorted(names | {"result"}))
